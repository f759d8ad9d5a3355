#include "formats/printer.h"

#include "base/c_locale.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void print_bytes(printer *out, const char *text, size_t length)
{
    if (length && ARRAY_RESERVE(out->z, &out->text, out->text.count + length) && out->text.items) {
        memcpy(out->text.items + out->text.count, text, length);
        out->text.count += length;
    }
}

void print_text(printer *out, const char *text)
{
    print_bytes(out, text, strlen(text));
}

void print_digits(printer *out, uint64_t number, int least_digits)
{
    char digits[20], *first = digits + sizeof digits;
    for (; number || least_digits > 0; number /= 10, least_digits--)
        *--first = (char)('0' + number % 10);
    print_bytes(out, first, (size_t)(digits + sizeof digits - first));
}

void print_exact(printer *out, double number, bool is_float)
{
    char text[40];
    const host_locale host = c_locale_enter();
    snprintf(text, sizeof text, " %.*g", is_float ? 9 : 15, number + 0.0);
    if (!is_float && strtod(text, NULL) != number)
        snprintf(text, sizeof text, " %.17g", number);
    c_locale_leave(host);
    print_text(out, text);
}

void print_rounded(printer *out, double number)
{
    if (!(fabs(number) < 1e9)) {
        print_exact(out, number, true);
        return;
    }
    const uint64_t scaled = (uint64_t)(fabs(number) * 1e7 + 0.5);
    uint64_t fraction = scaled % 10000000;
    print_text(out, number < 0 && scaled ? " -" : " ");
    print_digits(out, scaled / 10000000, 1);
    if (!fraction)
        return;
    int decimals = 7;
    for (; fraction % 10 == 0; fraction /= 10)
        decimals--;
    print_text(out, ".");
    print_digits(out, fraction, decimals);
}
