/* The part of snprintf that kiln's messages use, at a tenth of the size of the C library's: %s, %c, %d, %u, %f and %g,
 * with a precision and the sizes z and ll. The last digit of a fraction may differ from the C library's. */
#include "base/common.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct sink {
    char *text;
    size_t size, length;
} sink;

static void put(sink *to, char c)
{
    if (++to->length < to->size)
        to->text[to->length - 1] = c;
}

static void put_text(sink *to, const char *text, int most)
{
    while (most-- && *text)
        put(to, *text++);
}

/* The last `decimals` digits go after a point. */
static void put_digits(sink *to, uint64_t digits, int decimals)
{
    if (digits >= 10 || decimals > 0)
        put_digits(to, digits / 10, decimals - 1);
    if (decimals == 1)
        put(to, '.');
    put(to, (char)('0' + digits % 10));
}

static void put_general(sink *to, double size, int precision)
{
    double top = 1;
    for (int i = 0; i < precision; i++)
        top *= 10;
    int exponent = precision - 1;
    for (; size > 0 && size * 10 + 0.5 < top; exponent--)
        size *= 10;
    for (; size + 0.5 >= top; exponent++)
        size /= 10;
    const bool plain = exponent >= -4 && exponent < precision;
    uint64_t digits = (uint64_t)(size + 0.5);
    int decimals = precision - 1 - (plain ? exponent : 0);
    for (; decimals > 0 && digits % 10 == 0; decimals--)
        digits /= 10;
    put_digits(to, digits, decimals);
    if (plain)
        return;
    put_text(to, exponent < 0 ? "e-0" : "e+0", abs(exponent) < 10 ? 3 : 2);
    put_digits(to, (uint64_t)abs(exponent), 0);
}

static void put_real(sink *to, double number, char conversion, int precision)
{
    double size = fabs(number);
    if (number < 0)
        put(to, '-');
    if (!isfinite(number)) {
        put_text(to, isnan(number) ? "nan" : "inf", -1);
    } else if (conversion == 'g' || size > 1e15) {
        put_general(to, size, CLAMP(precision, 1, 17));
    } else {
        for (int i = 0; i < precision; i++)
            size *= 10;
        put_digits(to, (uint64_t)(size + 0.5), precision);
    }
}

static void put_integer(sink *to, int64_t number, bool is_signed)
{
    const bool negative = is_signed && number < 0;
    if (negative)
        put(to, '-');
    put_digits(to, negative ? -(uint64_t)number : (uint64_t)number, 0);
}

int vsnprintf(char *text, size_t size, const char *format, va_list arguments)
{
    sink to = { text, size };
    for (const char *at = format; *at; at++) {
        if (*at != '%' || *++at == '%') {
            put(&to, *at);
            continue;
        }
        int precision = -1, longs = 0;
        if (*at == '.')
            for (precision = 0; *++at == '*' || (*at >= '0' && *at <= '9');)
                precision = *at == '*' ? va_arg(arguments, int) : 10 * precision + (*at - '0');
        for (; *at == 'l' || *at == 'z'; at++)
            longs++;
        if (*at == 's')
            put_text(&to, va_arg(arguments, const char *), precision);
        else if (*at == 'c')
            put(&to, (char)va_arg(arguments, int));
        else if (*at == 'f' || *at == 'g')
            put_real(&to, va_arg(arguments, double), *at, precision < 0 ? 6 : precision);
        else if (longs == 2)
            put_integer(&to, va_arg(arguments, int64_t), *at == 'd');
        else
            put_integer(&to, *at == 'd' ? va_arg(arguments, int) : (int64_t)va_arg(arguments, unsigned), true);
    }
    if (size)
        text[MIN(to.length, size - 1)] = '\0';
    return (int)to.length;
}

int snprintf(char *text, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return length;
}
