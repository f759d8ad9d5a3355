#include "base/array.h"
#include "base/hash.h"
#include "fuzz/mutation.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

mutator mutator_open(unsigned seed)
{
    return (mutator){ zone_open(NULL, NULL), hash_mix32(seed) };
}

size_t mutator_close(mutator *m, bytes result, uint8_t *data, size_t capacity)
{
    const size_t size = result.size <= capacity ? result.size : 0;
    if (size)
        memmove(data, result.data, size);
    zone_close(&m->zone, NULL);
    return size;
}

size_t draw_below(mutator *m, size_t count)
{
    return hash_mix32(m->state++) % MAX(count, 1);
}

double draw_number(mutator *m, double near)
{
    static const double edges[] = { 0,     1e-320, 1e-160, 1e-45,  1e-38,  1e-20,  1e-7,       0.5,
                                    1,     2,      3,      90,     180,    255,    256,        4096,
                                    65535, 65536,  1e6,    1e9,    1e12,   1e19,   1e30,       3e38,
                                    1e39,  1e160,  1e308,  0x1p24, 0x1p31, 0x1p32, 0x1p31 - 1, 0x1p32 - 1 };
    switch (draw_below(m, 6)) {
    case 0:
        return near + (double)draw_below(m, 5) - 2;
    case 1:
        return fmod(near, 1e300) * ldexp(1, (int)draw_below(m, 13) - 6);
    case 2:
        return (double)draw_below(m, 9) / (draw_below(m, 2) ? 1 : 8);
    default:
        return edges[draw_below(m, COUNT_OF(edges))] * (draw_below(m, 4) ? 1 : -1);
    }
}

const char *draw_word(mutator *m)
{
    static zone z;
    static ARRAY(const char *) words;
    bytes file;
    if (!words.count) {
        z = zone_open(NULL, NULL);
        if (!getenv("KILN_FUZZ_WORDS") || !file_read(&z, getenv("KILN_FUZZ_WORDS"), &file))
            return "a";
        for (const char *word = strtok((char *)file.data, "\"\n"); word; word = strtok(NULL, "\"\n"))
            (void)ARRAY_PUSH(&z, &words, word);
    }
    return words.count ? words.items[draw_below(m, words.count)] : "a";
}

static bool is_in_word(int c)
{
    return isalnum(c) || c == '_';
}

static bool is_in_number(int c)
{
    return isdigit(c) || c == '.' || c == '-';
}

static bool is_in_line(int c)
{
    return c != '\n';
}

/* The first run of such characters from a random place on. */
static bytes draw_run(mutator *m, bytes text, bool (*belongs)(int c))
{
    size_t start = draw_below(m, text.size);
    while (start < text.size && !belongs(text.data[start]))
        start++;
    size_t end = start;
    while (start && belongs(text.data[start - 1]))
        start--;
    while (end < text.size && belongs(text.data[end]))
        end++;
    return (bytes){ text.data + start, end - start };
}

static const char *as_text(mutator *m, bytes run)
{
    return zone_keep_text(&m->zone, (const char *)run.data, run.size);
}

static bytes replace(mutator *m, bytes text, bytes old, const char *fresh)
{
    const size_t before = (size_t)(old.data - text.data), after = text.size - before - old.size, size = strlen(fresh);
    uint8_t *result = zone_alloc(&m->zone, before + size + after + 1, 1);
    memcpy(result, text.data, before);
    memcpy(result + before, fresh, size + 1);
    memcpy(result + before + size, old.data + old.size, after);
    return (bytes){ result, before + size + after };
}

bytes mutate_text(mutator *m, bytes text)
{
    const size_t choice = draw_below(m, 10);
    bool (*belongs)(int c) = choice < 4 ? is_in_number : choice < 8 ? is_in_word : is_in_line;
    const bytes old = draw_run(m, text, belongs);
    const char *own = as_text(m, old), *other = as_text(m, draw_run(m, text, belongs));
    zone *z = &m->zone;
    return replace(m, text, old,
                   choice < 3   ? zone_format(z, "%.10g", draw_number(m, strtod(own, NULL)))
                   : choice < 5 ? other
                   : choice < 7 ? draw_word(m)
                   : choice == 7
                       ? zone_format(z, "%s(%s%s%s)", draw_word(m), own, *own & 1 ? ", " : "", *own & 1 ? other : "")
                   : choice == 8 ? zone_format(z, "%s\n%s", own, other)
                                 : "");
}

size_t mutate_text_file(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    mutator m = mutator_open(seed);
    const size_t fresh =
        mutator_close(&m, seed % 4 ? mutate_text(&m, (bytes){ data, size }) : (bytes){ 0 }, data, capacity);
    return fresh ? fresh : LLVMFuzzerMutate(data, size, capacity);
}
