/* Short versions of what the C library has long ones of. The texts that they work on are a few bytes each. */
#include "base/common.h"

#include <stdlib.h>

char *getenv(const char *name)
{
    (void)name;
    return NULL;
}

size_t strlen(const char *text)
{
    size_t length = 0;
    while (text[length])
        length++;
    return length;
}

void *memchr(const void *bytes, int wanted, size_t size)
{
    for (const unsigned char *at = bytes; size--; at++)
        if (*at == (unsigned char)wanted)
            return (void *)at;
    return NULL;
}

char *strchr(const char *text, int wanted)
{
    for (; *text != (char)wanted; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

char *strstr(const char *text, const char *wanted)
{
    for (const size_t length = strlen(wanted); strncmp(text, wanted, length) != 0; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

static size_t span_of(const char *text, const char *set, bool inside)
{
    size_t length = 0;
    while (text[length] && (strchr(set, text[length]) != NULL) == inside)
        length++;
    return length;
}

size_t strspn(const char *text, const char *set)
{
    return span_of(text, set, true);
}

size_t strcspn(const char *text, const char *set)
{
    return span_of(text, set, false);
}

static void swap(char *a, char *b, size_t size)
{
    while (size--) {
        const char kept = a[size];
        a[size] = b[size];
        b[size] = kept;
    }
}

/* Shell sort. kiln's comparisons leave no ties, so every sort gives the same order. */
void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    char *first = items;
    for (size_t gap = count; gap > 1;) {
        gap = gap * 4 / 9 | 1;
        for (size_t i = gap; i < count; i++)
            for (size_t j = i; j >= gap && compare(first + (j - gap) * size, first + j * size) > 0; j -= gap)
                swap(first + (j - gap) * size, first + j * size, size);
    }
}
