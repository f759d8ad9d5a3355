#include "support/script.h"

#include "base/array.h"
#include "formats/file.h"

#include <stdio.h>
#include <stdlib.h>

/* Cuts the text at the first separator and gives what follows, or NULL. */
static char *cut(char *text, const char *separator)
{
    char *found = text ? strstr(text, separator) : NULL;
    if (found)
        *found = 0;
    return found ? found + strlen(separator) : NULL;
}

const script_case *script_cases(zone *z, const char *path)
{
    ARRAY(script_case) cases = { 0 };
    bytes file;
    if (!file_read(z, path, &file))
        return NULL;
    for (char *title = cut((char *)file.data, "\n## "), *next; title; title = next) {
        next = cut(title, "\n## ");
        char *body = cut(title, "\n"), *count = cut(title, " | "), *note = cut(count, " | ");
        if (!body || !count) {
            zone_fail(z, KILN_BAD_INPUT, "the case \"%s\" needs a count and a command", title);
            return NULL;
        }
        for (char *end = body + strlen(body); end > body && end[-1] == '\n';)
            *--end = 0;
        char *last = strrchr(body, '\n');
        if (last)
            *last = 0;
        const script_case found = { title, strtol(count, NULL, 10), note ? note : "", last ? body : "",
                                    last ? last + 1 : body };
        if (!ARRAY_PUSH(z, &cases, found))
            return NULL;
    }
    return ARRAY_PUSH(z, &cases, (script_case){ 0 }) ? cases.items : NULL;
}

static void write_piece(FILE *file, const char *at, const char *end, long round, long count)
{
    for (; at < end; at++) {
        if (*at == '%' && at[1] && strchr("ipn", at[1]))
            fprintf(file, "%ld", *++at == 'n' ? count : round - (*at == 'p'));
        else if (*at == '@')
            fputs("#/operators/", file);
        else
            putc(*at, file);
    }
}

bool script_write(const char *path, const char *text, long count)
{
    FILE *file = fopen(path, "w");
    for (bool repeats = false; file && *text; repeats = !repeats) {
        const char *end = text + strcspn(text, "`");
        for (long round = 1; round <= (repeats ? count : 1); round++)
            write_piece(file, text, end, round, count);
        text = end + (*end != 0);
    }
    return file && fclose(file) == 0;
}
