#include "formats/json_write.h"

#include "base/c_locale.h"
#include "formats/printer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void write_number(printer *out, double number)
{
    if (!isfinite(number)) {
        zone_fail(out->z, KILN_BAD_INPUT, "JSON cannot hold the number %g", number);
        return;
    }
    /* %g drops trailing zeros, so 15 digits also find every shorter spelling. */
    char text[40];
    const host_locale host = c_locale_enter();
    int digits = 15;
    do
        snprintf(text, sizeof text, "%.*g", digits, number + 0.0);
    while (strtod(text, NULL) != number && ++digits <= 17);
    c_locale_leave(host);
    print_text(out, text);
}

static void write_text(printer *out, const char *text, size_t length)
{
    static const char special[] = "\"\\\n\r\t", letters[] = "\"\\nrt";
    print_text(out, "\"");
    for (size_t i = 0; i < length; i++) {
        const char *found = text[i] ? strchr(special, text[i]) : NULL;
        char spelling[8] = { text[i] };
        if (found)
            snprintf(spelling, sizeof spelling, "\\%c", letters[found - special]);
        else if ((unsigned char)text[i] < ' ')
            snprintf(spelling, sizeof spelling, "\\u%04x", (unsigned char)text[i]);
        print_text(out, spelling);
    }
    print_text(out, "\"");
}

/* Lines of code, and the nodes of a subroutine, a mesh's stack or a scene. */
static bool is_listing(const doc *value)
{
    static const char *const keys[] = { "code", "operators", "filters", "nodes", "children" };
    for (size_t i = 0; value->key && doc_count(value) && i < COUNT_OF(keys); i++)
        if (same_text(value->key, keys[i]))
            return doc_at(value, 0)->kind != DOC_NUMBER;
    return false;
}

static bool takes_several_lines(const doc *value, int depth)
{
    if (is_listing(value) || (depth <= 1 && value->kind == DOC_OBJECT && value->count))
        return true;
    DOC_FOR_EACH (item, value)
        if ((depth <= 1 && item->kind == DOC_OBJECT) || takes_several_lines(item, depth + 1))
            return true;
    return false;
}

static void start_line(printer *out, int depth)
{
    print_text(out, "\n");
    for (int i = 0; i < depth; i++)
        print_text(out, "  ");
}

static void write_value(printer *out, const doc *value, int depth);

static void write_container(printer *out, const doc *container, int depth)
{
    const bool is_object = container->kind == DOC_OBJECT, tall = takes_several_lines(container, depth);
    print_text(out, is_object ? "{" : "[");
    DOC_FOR_EACH (item, container) {
        const bool first = item == container->items;
        print_text(out, first ? "" : ",");
        if (tall)
            start_line(out, depth + 1);
        else if (is_object || !first)
            print_text(out, " ");
        if (is_object) {
            write_text(out, item->key, strlen(item->key));
            print_text(out, ": ");
        }
        write_value(out, item, depth + 1);
    }
    if (tall)
        start_line(out, depth);
    print_text(out, !is_object ? "]" : tall || !container->count ? "}" : " }");
}

static void write_value(printer *out, const doc *value, int depth)
{
    switch (value->kind) {
    case DOC_NULL:
        print_text(out, "null");
        break;
    case DOC_BOOL:
        print_text(out, value->number != 0 ? "true" : "false");
        break;
    case DOC_NUMBER:
        write_number(out, value->number);
        break;
    case DOC_TEXT:
        write_text(out, value->text, value->count);
        break;
    case DOC_ARRAY:
    case DOC_OBJECT:
        write_container(out, value, depth);
        break;
    }
}

bool json_write(zone *z, const doc *root, bytes *text)
{
    printer out = { z };
    write_value(&out, root, 0);
    print_text(&out, "\n");
    *text = printed(&out);
    return !zone_failed(z);
}
