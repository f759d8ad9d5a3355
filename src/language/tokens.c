#include "language/tokens.h"

#include "base/c_locale.h"

#include <float.h>
#include <stdarg.h>
#include <stdio.h>

enum { MAX_CODE_SIZE = 1 << 20 };

/* A single string counts as an array of one line. */
static const doc *line_at(const doc *text, size_t index)
{
    return text->kind == DOC_ARRAY ? doc_at(text, index) : index == 0 ? text : NULL;
}

bool script_fail(zone *z, const script *s, uint32_t offset, kiln_status status, const char *message)
{
    place in_code = { 0, 1 }, in_file = doc_place(s->text, NULL);
    const doc *line;
    for (size_t i = 0; (line = line_at(s->text, i)); i++) {
        in_code = (place){ in_code.line + 1, 1 };
        in_file = (place){ line->line, line->column + (line->line > 0) };
        for (uint32_t at = 0; at < MIN(offset, line->count); at++) {
            const char c = line->text[at];
            const int width = (c & 0xc0) != 0x80, escape = (unsigned char)c < ' ' || c == '"' || c == '\\';
            in_code = c == '\n' ? (place){ in_code.line + 1, 1 } : (place){ in_code.line, in_code.column + width };
            in_file.column += line->line > 0 ? width + escape : 0;
        }
        if (offset <= line->count)
            break;
        offset -= line->count + 1;
    }
    char file[160] = "";
    if (s->path)
        snprintf(file, sizeof file, "in %.120s:%d:%d: ", s->path, in_file.line, in_file.column);
    return zone_fail_at(z, status, s->path ? (place){ 0 } : in_file, "%s%s, line %d, column %d: %s", file, s->title,
                        MAX(in_code.line, 1), in_code.column, message);
}

bool scan_fail(scanner *s, uint32_t offset, const char *format, ...)
{
    if (!zone_failed(s->zone)) {
        char message[256];
        va_list arguments;
        va_start(arguments, format);
        c_vsnprintf(message, sizeof message, format, arguments);
        va_end(arguments);
        script_fail(s->zone, s->script, offset, KILN_BAD_INPUT, message);
    }
    s->token = (token){ TOKEN_END, offset };
    return false;
}

bool scan_begin(scanner *s, zone *z, script *source)
{
    size_t size = 0;
    const doc *line;
    for (size_t i = 0; (line = line_at(source->text, i)); i++) {
        if (line->kind != DOC_TEXT)
            return zone_fail_at(z, KILN_BAD_INPUT, doc_place(line, NULL),
                                "%s: code is text or an array of lines of text, not %s", source->title,
                                doc_kind_name(line));
        size += (size_t)line->count + 1;
    }
    if (size > MAX_CODE_SIZE)
        return script_fail(z, source, 0, KILN_BAD_INPUT, "the code is longer than 1 MiB");
    char *code = zone_alloc(z, size + 1, 1);
    if (!code)
        return false;
    *s = (scanner){ z, source, code };
    for (size_t i = 0; (line = line_at(source->text, i)); i++) {
        if (i > 0)
            *code++ = '\n';
        memcpy(code, line->text, line->count);
        code += line->count;
    }
    scan_next(s);
    return true;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_in_name(char c)
{
    return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

static const char *skip_blanks(scanner *s, const char *at)
{
    for (;;) {
        at += strspn(at, " \t\r\n");
        if (at[0] != '/' || (at[1] != '/' && at[1] != '*'))
            return at;
        const char *end = at[1] == '/' ? at + strcspn(at, "\n") : strstr(at + 2, "*/");
        if (!end) {
            scan_fail(s, (uint32_t)(at - s->code), "this comment is never closed");
            return at;
        }
        at = at[1] == '/' ? end : end + 2;
    }
}

/* Appends digits to *number, and gives their count. strtod would heed the locale. */
static int read_digits(const char **at, int radix, double *number)
{
    const size_t count = strspn(*at, radix == 16 ? "0123456789abcdefABCDEF" : "0123456789");
    for (const char *end = *at + count; *at < end; ++*at)
        *number = *number * radix + (is_digit(**at) ? **at - '0' : (**at | 0x20) - 'a' + 10);
    return (int)count;
}

/* Reads what may follow the whole part of a float. */
static const char *read_fraction(const char *at, double *number)
{
    double exponent = 0, scale = 1;
    at += *at == '.';
    const int decimals = read_digits(&at, 10, number);
    const bool has_exponent = (*at | 0x20) == 'e', negative = has_exponent && at[1] == '-';
    if (has_exponent && is_digit(at[1 + (negative || at[1] == '+')])) {
        at += 1 + (negative || at[1] == '+');
        read_digits(&at, 10, &exponent);
    }
    exponent = (negative ? -exponent : exponent) - decimals;
    for (int i = 0; i < 300 && (i < exponent || i < -exponent); i++)
        scale *= 10;
    *number = exponent < 0 ? *number / scale : *number * scale;
    return at + ((*at | 0x20) == 'f');
}

static const char *read_number(scanner *s, const char *start)
{
    token *t = &s->token;
    const bool hex = start[0] == '0' && (start[1] | 0x20) == 'x';
    const char *at = hex ? start + 2 : start;
    double number = 0;
    const int digits = read_digits(&at, hex ? 16 : 10, &number);
    t->base = !hex && (*at == '.' || (*at | 0x20) == 'e') ? TYPE_FLOAT : (*at | 0x20) == 'u' ? TYPE_UINT : TYPE_INT;
    at = t->base == TYPE_FLOAT ? read_fraction(at, &number) : at + (t->base == TYPE_UINT);
    if (is_in_name(*at) || (hex && !digits) || (t->base != TYPE_FLOAT && !hex && digits > 1 && *start == '0'))
        scan_fail(s, t->offset, "malformed number; write one such as 12, 12u, 0xff, 1.5 or 2e-3");
    else if (!(number <= (t->base == TYPE_FLOAT ? 0x1.fffffefffffffp127 : UINT32_MAX)))
        scan_fail(s, t->offset, "this number does not fit in 32 bits");
    else
        t->bits = t->base == TYPE_FLOAT ? float_bits((float)MIN(number, FLT_MAX)) : (uint32_t)number;
    return at;
}

static const char *read_mark(scanner *s, const char *at)
{
    const bool doubled = at[0] == at[1] && strchr("+-&|<>", at[0]);
    if (!strchr("+-*/%&|^<>=!~?:;,.()[]{}", at[0]))
        scan_fail(s, s->token.offset, "%s",
                  at[0] == '#' ? "there is no preprocessor; use a const or a function"
                               : "this character has no meaning in a filter");
    if (doubled)
        return at + 2 + ((at[0] == '<' || at[0] == '>') && at[2] == '=');
    return at + 1 + (at[1] == '=' && strchr("+-*/%&|^<>=!", at[0]));
}

void scan_next(scanner *s)
{
    const char *start = skip_blanks(s, s->code + s->after_token), *end = start;
    token *t = &s->token;
    s->after_previous = s->after_token;
    *t = (token){ TOKEN_END, (uint32_t)(start - s->code) };
    if (!*start || zone_failed(s->zone))
        return;
    t->kind = is_digit(start[*start == '.']) ? TOKEN_NUMBER : is_in_name(*start) ? TOKEN_NAME : TOKEN_MARK;
    if (t->kind == TOKEN_NAME)
        while (is_in_name(*end))
            end++;
    else
        end = t->kind == TOKEN_NUMBER ? read_number(s, start) : read_mark(s, start);
    s->after_token = (uint32_t)(end - s->code);
    if ((size_t)(end - start) >= sizeof t->text)
        scan_fail(s, t->offset, "a name or number may be at most %zu characters long", sizeof t->text - 1);
    else if (t->kind != TOKEN_END)
        memcpy(t->text, start, (size_t)(end - start));
}

bool scan_is(const scanner *s, const char *text)
{
    return !zone_failed(s->zone) && same_text(s->token.text, text);
}

bool scan_accept(scanner *s, const char *text)
{
    const bool found = scan_is(s, text);
    if (found)
        scan_next(s);
    return found;
}

void scan_fail_to_find(scanner *s, const char *what)
{
    if (s->token.kind == TOKEN_END)
        scan_fail(s, s->after_previous, "expected %s, but the code ends", what);
    else
        scan_fail(s, s->token.offset, "expected %s, not \"%s\"", what, s->token.text);
}

void scan_expect(scanner *s, const char *text)
{
    if (scan_accept(s, text))
        return;
    if (*text == ';')
        scan_fail(s, s->after_previous, "expected \";\" here");
    else
        scan_fail_to_find(s, (char[]){ '"', *text, '"', 0 });
}
