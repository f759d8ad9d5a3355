#include "formats/json.h"

#include "base/c_locale.h"
#include "formats/code_page.h"
#include "formats/encoding.h"

#include <errno.h>
#include <jansson.h>

/* jansson keeps no positions but does keep the order of members, so a cursor follows the conversion through the
 * text, one token for each key and value. */
typedef struct cursor {
    const char *at, *end;
    int line, column;
} cursor;

static bool is_space(char c)
{
    return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

static bool is_closing(char c)
{
    return c == ']' || c == '}';
}

static bool lies_between_tokens(char c)
{
    return is_space(c) || is_closing(c) || c == ',' || c == ':';
}

/* The position after the string that opens at `quote`. */
static const char *skip_string(const char *quote, const char *end)
{
    const char *at = quote + 1;
    while (at < end && *at != '"')
        at += *at == '\\' && at + 1 < end ? 2 : 1;
    return MIN(at + 1, end);
}

static void advance_to(cursor *c, const char *target)
{
    for (; c->at < target; c->at++) {
        c->line += *c->at == '\n';
        c->column = *c->at == '\n' ? 1 : c->column + ((*c->at & 0xc0) != 0x80);
    }
}

static place next_token(cursor *c)
{
    const char *at = c->at;
    while (at < c->end && lies_between_tokens(*at))
        at++;
    advance_to(c, at);
    const place start = { .line = c->line, .column = c->column };
    if (*at == '"')
        at = skip_string(at, c->end);
    else if (*at == '{' || *at == '[')
        at++;
    else
        while (at < c->end && !lies_between_tokens(*at))
            at++;
    advance_to(c, at);
    return start;
}

static bool convert(zone *z, cursor *c, json_t *from, doc *to);

static bool convert_items(zone *z, cursor *c, json_t *from, doc *to)
{
    to->count = (uint32_t)(json_array_size(from) + json_object_size(from));
    to->items = ZONE_KEEP(z, doc, to->count);
    if (!to->items)
        return false;
    void *member = json_object_iter(from);
    for (uint32_t i = 0; i < to->count; i++) {
        json_t *item = json_array_get(from, i);
        if (member) {
            const char *key = json_object_iter_key(member);
            if (!(to->items[i].key = zone_keep_text(z, key, strlen(key))))
                return false;
            next_token(c);
            item = json_object_iter_value(member);
            member = json_object_iter_next(from, member);
        }
        if (!convert(z, c, item, &to->items[i]))
            return false;
    }
    return true;
}

static bool convert(zone *z, cursor *c, json_t *from, doc *to)
{
    const place start = next_token(c);
    to->line = start.line;
    to->column = start.column;
    if (json_is_object(from) || json_is_array(from)) {
        to->kind = json_is_object(from) ? DOC_OBJECT : DOC_ARRAY;
        return convert_items(z, c, from, to);
    }
    if (json_is_string(from)) {
        to->kind = DOC_TEXT;
        to->count = (uint32_t)json_string_length(from);
        to->text = zone_keep_text(z, json_string_value(from), to->count);
        return to->text != NULL;
    }
    to->kind = json_is_number(from) ? DOC_NUMBER : json_is_boolean(from) ? DOC_BOOL : DOC_NULL;
    to->number = json_is_true(from) ? 1 : json_number_value(from);
    return true;
}

/* The end of the comment that starts at `at`, or `at` if none does or it never closes. */
static char *comment_end(char *at)
{
    if (at[0] == '/' && at[1] == '/')
        return at + strcspn(at, "\r\n");
    char *close = at[0] == '/' && at[1] == '*' ? strstr(at + 2, "*/") : NULL;
    return close ? close + 2 : at;
}

/* A carriage return alone ends a line too. */
static char blank_for(const char *at)
{
    return at[0] == '\n' || (at[0] == '\r' && at[1] != '\n') ? '\n' : ' ';
}

/* Overwrites comments and trailing commas with spaces, which keeps every line where it was. */
static void blank_extensions(char *at, const char *end)
{
    char *trailing_comma = NULL, previous = '[';
    while (at < end) {
        char *after_comment = comment_end(at);
        if (after_comment > at) {
            for (; at < after_comment; at++)
                *at = blank_for(at);
        } else if (is_space(*at)) {
            *at = blank_for(at);
            at++;
        } else if (at[0] == '/' && at[1] == '*') {
            return; /* never closed: the parser will point at it */
        } else {
            if (trailing_comma && is_closing(*at))
                *trailing_comma = ' ';
            trailing_comma = *at == ',' && !strchr("[{,:", previous) ? at : NULL;
            previous = *at;
            at += *at == '"' ? skip_string(at, end) - at : 1;
        }
    }
}

/* What people and their editors do to JSON. */
static const char *likely_mend(bytes text, const json_error_t *error, bool doubtful)
{
    const size_t end = MIN((size_t)MAX(error->position, 0), text.size);
    if (doubtful)
        return "; the file is not text, or is in a legacy code page and must be saved as UTF-8";
    if (strstr(error->text, "invalid escape"))
        return "; write \\\\ for a backslash, or / between folders";
    if (end && text.data[end - 1] >= 0x80)
        return "; an editor may have put in a curly quote, a long dash or a no-break space";
    return end && text.data[end - 1] == '\'' ? "; JSON takes double quotes" : "";
}

static bool fail_to_parse(zone *z, bytes text, const json_error_t *error, bool doubtful)
{
    const place where = { .line = MAX(error->line, 1), .column = MAX(error->column, 1) };
    switch (json_error_code(error)) {
    case json_error_duplicate_key:
        return zone_fail_at(z, KILN_BAD_INPUT, where, "%s; rename or remove one of the two", error->text);
    case json_error_null_character:
    case json_error_null_byte_in_key:
        return zone_fail_at(z, KILN_BAD_INPUT, where, "a text holds the character \\u0000; remove it");
    case json_error_premature_end_of_input:
        return zone_fail_at(z, KILN_BAD_INPUT, where, "malformed JSON: %s; the file is empty or cut short",
                            error->text);
    default:
        return zone_fail_at(z, KILN_BAD_INPUT, where, "malformed JSON: %s%s", error->text,
                            likely_mend(text, error, doubtful));
    }
}

bool json_read(zone *z, bytes text, doc *root)
{
    if (text.size > MIN(z->limits.file_size, INT32_MAX))
        return zone_fail(z, KILN_OVER_LIMIT, "%zu bytes of JSON are more than the \"file_size\" limit", text.size);
    if (!text_decode(z, text, &text))
        return false;
    char *plain = zone_alloc(z, text.size + 1, 1);
    if (!plain)
        return false;
    if (text.size)
        memcpy(plain, text.data, text.size);
    blank_extensions(plain, plain + text.size);
    bool doubtful;
    text.data = (const uint8_t *)plain;
    if (!code_page_guess(z, &text, &doubtful))
        return false;
    if (text.data != (const uint8_t *)plain)
        zone_free(z, plain);
    plain = (char *)text.data;

    /* jansson reads past a token's buffer if it cannot grow that, and reports other refusals as bad syntax. */
    if (!zone_expect_malloc(z, 4 * MIN(text.size, SIZE_MAX / 4) + 1))
        return false;
    json_error_t error;
    const host_locale host = c_locale_enter();
    errno = 0;
    json_t *tree =
        json_loadb(plain, text.size, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL | JSON_DECODE_ANY, &error);
    if (!tree && errno == ENOMEM)
        zone_fail(z, KILN_NO_MEMORY, "out of memory while reading JSON");
    c_locale_leave(host);
    cursor c = { plain, plain + text.size, 1, 1 };
    *root = (doc){ 0 };
    const bool done = tree ? convert(z, &c, tree, root) && (!doubtful || code_page_check(z, root))
                           : fail_to_parse(z, text, &error, doubtful);
    json_decref(tree);
    zone_free(z, plain);
    return done;
}
