/* malloc for zones, which ask for few and large blocks: first fit from a list of gaps in order of address. */
#include "base/common.h"

#include <stdlib.h>

enum { PAGE = 1 << 16, HEADER = 16 };

/* Heads a block in use as well, of which it keeps the size. */
typedef struct gap {
    size_t size;
    struct gap *next;
} gap;

static gap *gaps;

static void join_next(gap *g)
{
    if ((char *)g + g->size == (char *)g->next)
        *g = (gap){ g->size + g->next->size, g->next->next };
}

static void add_gap(gap *freed)
{
    gap **link = &gaps, *before = NULL;
    for (; *link && *link < freed; link = &before->next)
        before = *link;
    freed->next = *link;
    *link = freed;
    join_next(freed);
    if (before)
        join_next(before);
}

static bool grow(size_t size)
{
    const size_t pages = size / PAGE + 1, first = __builtin_wasm_memory_grow(0, pages);
    if (first == SIZE_MAX)
        return false;
    gap *added = (gap *)(first * PAGE); /* NOLINT(performance-no-int-to-ptr) */
    added->size = pages * PAGE;
    add_gap(added);
    return true;
}

void *malloc(size_t size)
{
    if (size > SIZE_MAX / 2)
        return NULL;
    size = (size + 2 * HEADER - 1) / HEADER * HEADER;
    do {
        for (gap **link = &gaps, *found; (found = *link); link = &found->next) {
            if (found->size < size)
                continue;
            *link = found->next;
            if (found->size > size) {
                *link = (gap *)(void *)((char *)found + size);
                **link = (gap){ found->size - size, found->next };
            }
            found->size = size;
            return (char *)found + HEADER;
        }
    } while (grow(size));
    return NULL;
}

void free(void *block)
{
    if (block)
        add_gap((gap *)(void *)((char *)block - HEADER));
}
