/* Text with numbers in it, built in memory, the same in every locale. */
#pragma once

#include "base/array.h"
#include "formats/file.h"

/* Start with { zone }. After a failure, which the zone records, the text stays as it was. */
typedef struct printer {
    zone *z;
    ARRAY(char) text;
} printer;

void print_text(printer *out, const char *text);
void print_digits(printer *out, uint64_t number, int least_digits);

/* A space, then enough digits to read back the same float, or the same double. */
void print_exact(printer *out, double number, bool is_float);
/* A space, then up to seven decimals: plenty for directions, colours and UVs, and much quicker than printf. */
void print_rounded(printer *out, double number);

static inline bytes printed(const printer *out)
{
    return (bytes){ (const uint8_t *)out->text.items, out->text.count };
}
