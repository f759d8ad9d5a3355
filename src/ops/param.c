#include "ops/param.h"

#include "base/c_locale.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

static bool has_four_lanes(const param_def *def)
{
    return def->type == PARAM_VECTOR || def->type == PARAM_COLOR;
}

const char *param_type_name(param_type type)
{
    static const char *const names[] = {
        "vector", "color", "scalar", "int", "bool", "choice", "table", "text", "mesh"
    };
    return names[type];
}

param_value param_default(const param_def *def)
{
    param_value value = { 0 };
    for (int lane = 0; lane < 4; lane++)
        value.lanes[lane] = def->initial[has_four_lanes(def) ? lane : 0];
    return value;
}

const char *param_choice(const param_def *def, int index, int *length)
{
    const char *name = def->choices;
    for (; name && index > 0; index--)
        name = strchr(name, '|') ? strchr(name, '|') + 1 : NULL;
    *length = name ? (int)strcspn(name, "|") : 0;
    return name;
}

static bool fail_on_choice(zone *z, const param_def *def, const char *given)
{
    return zone_fail(z, KILN_BAD_INPUT, "\"%s\" has no choice %s; it takes %s", def->name, given, def->choices);
}

static bool accept_choice_number(zone *z, const param_def *def, double number)
{
    int length;
    if (number >= 0 && number <= (def->max > 0 ? def->max : 255) && param_choice(def, (int)number, &length))
        return true;
    char given[64];
    const host_locale host = c_locale_enter();
    snprintf(given, sizeof given, def->max > 0 ? "%g (only 0 to %g have numbers)" : "%g", number, (double)def->max);
    c_locale_leave(host);
    return fail_on_choice(z, def, given);
}

bool param_accept(zone *z, const param_def *def, double lanes[4])
{
    if (!has_four_lanes(def)) {
        const double x = def->type == PARAM_SCALAR ? lanes[0]
                         : def->type == PARAM_BOOL ? lanes[0] != 0
                                                   : trunc(lanes[0]);
        lanes[0] = lanes[1] = lanes[2] = lanes[3] = x;
    }
    if (def->type == PARAM_CHOICE)
        return accept_choice_number(z, def, lanes[0]);
    for (int lane = 0; lane < 4; lane++) {
        if (!(fabs(lanes[lane]) <= FLT_MAX))
            return zone_fail(z, KILN_BAD_INPUT, "\"%s\" is %g, which single precision cannot hold", def->name,
                             lanes[lane]);
        if (def->flags & PARAM_BOUNDED && ((float)lanes[lane] < def->min || (float)lanes[lane] > def->max))
            return zone_fail(z, KILN_BAD_INPUT, "\"%s\" is %g; it must be from %g to %g", def->name, lanes[lane],
                             (double)def->min, (double)def->max);
    }
    return true;
}

static bool read_choice_name(zone *z, const param_def *def, const doc *literal, param_value *value)
{
    int length;
    const char *name;
    for (int index = 0; (name = param_choice(def, index, &length)); index++) {
        if ((uint32_t)length == literal->count && memcmp(name, literal->text, literal->count) == 0) {
            *value = (param_value){ .lanes = ALL_LANES(index) };
            return true;
        }
    }
    char given[64];
    snprintf(given, sizeof given, "\"%.60s\"", literal->text);
    return fail_on_choice(z, def, given);
}

static int hex_digit(char c)
{
    return c <= '9' ? c - '0' : (c | 0x20) - 'a' + 10;
}

/* "#rgb", "#rrggbb" or "#rrggbbaa". */
static bool read_hex_color(const doc *literal, double lanes[4])
{
    if (literal->kind != DOC_TEXT || literal->text[0] != '#')
        return false;
    const char *digits = literal->text + 1;
    const size_t count = strspn(digits, "0123456789abcdefABCDEF"), width = count == 3 ? 1 : 2;
    if (digits[count] || (count != 3 && count != 6 && count != 8))
        return false;
    lanes[3] = 1;
    for (size_t lane = 0; lane < count / width; lane++)
        lanes[lane] = (16 * hex_digit(digits[lane * width]) + hex_digit(digits[lane * width + width - 1])) / 255.0;
    return true;
}

bool param_is_hex_color(const doc *literal)
{
    double lanes[4];
    return read_hex_color(literal, lanes);
}

static bool fail_on_kind(zone *z, const param_def *def, const doc *found, const char *wanted)
{
    const place where = doc_place(found, NULL);
    if (found->kind == DOC_TEXT)
        return zone_fail_at(z, KILN_BAD_INPUT, where, "\"%s\" takes %s, not the text \"%.60s\"", def->name, wanted,
                            found->text);
    const bool empty = found->kind == DOC_ARRAY && found->count == 0;
    return zone_fail_at(z, KILN_BAD_INPUT, where, "\"%s\" takes %s, not %s", def->name, wanted,
                        empty ? "an empty array" : doc_kind_name(found));
}

static bool read_lanes(zone *z, const param_def *def, const doc *literal, double lanes[4])
{
    if (has_four_lanes(def) && read_hex_color(literal, lanes))
        return param_accept(z, def, lanes);
    const bool listed = literal->kind == DOC_ARRAY && literal->count > 0;
    const doc *numbers = listed ? literal->items : literal;
    const size_t count = listed ? literal->count : 1;
    for (size_t i = 0; i < count; i++)
        if (numbers[i].kind != DOC_NUMBER && !(numbers[i].kind == DOC_BOOL && def->type == PARAM_BOOL))
            return fail_on_kind(z, def, &numbers[i],
                                listed                     ? "only numbers inside its array"
                                : def->type == PARAM_BOOL  ? "true or false"
                                : def->type == PARAM_COLOR ? "\"#rrggbb\", an array of numbers or a reference"
                                                           : "a number, an array of numbers or {\"$ref\": ...}");
    for (size_t lane = 0; lane < 4; lane++)
        if (count == 1 || lane < count)
            lanes[lane] = numbers[count == 1 ? 0 : lane].number;
    return param_accept(z, def, lanes);
}

/* Appends to table[*count], or only counts if table is NULL. Rows are arrays, and a colour stands for four numbers. */
static bool flatten(zone *z, const param_def *def, const doc *rows, int depth, double *table, size_t *count)
{
    DOC_FOR_EACH (item, rows) {
        double numbers[4] = { item->kind == DOC_NUMBER ? item->number : 0 };
        const size_t found = item->kind == DOC_NUMBER ? 1 : read_hex_color(item, numbers) ? 4 : 0;
        if (!found && (item->kind != DOC_ARRAY || depth == 2))
            return fail_on_kind(z, def, item, "only numbers");
        if (!found && !flatten(z, def, item, depth + 1, table, count))
            return false;
        if (fabs(numbers[0]) > FLT_MAX)
            return fail_on_kind(z, def, item, "numbers that single precision can hold");
        if (table)
            memcpy(table + *count, numbers, found * sizeof(double));
        *count += found;
    }
    return true;
}

static bool read_table(zone *z, const param_def *def, const doc *literal, param_value *value)
{
    size_t count = 0;
    if (literal->kind != DOC_ARRAY || literal->count == 0)
        return fail_on_kind(z, def, literal, "an array of numbers, written out");
    if (!flatten(z, def, literal, 0, NULL, &count))
        return false;
    value->shortest_row = UINT32_MAX;
    DOC_FOR_EACH (row, literal) {
        size_t length = 0;
        flatten(z, def, row, 1, NULL, &length);
        value->shortest_row = MIN(value->shortest_row, (uint32_t)length);
        value->longest_row = MAX(value->longest_row, (uint32_t)length);
    }
    if (value->shortest_row == 0)
        value->longest_row = 0;
    double *table = ZONE_KEEP(z, double, count);
    value->table = table;
    return table && flatten(z, def, literal, 0, table, &value->count);
}

static bool read_literal(zone *z, const param_def *def, const doc *literal, param_value *value)
{
    if (def->type == PARAM_TABLE)
        return read_table(z, def, literal, value);
    if (def->type == PARAM_MESH)
        return fail_on_kind(z, def, literal, "{\"$ref\": \"#/meshes/NAME\"}");
    if (def->type == PARAM_CHOICE && literal->kind == DOC_TEXT)
        return read_choice_name(z, def, literal, value);
    if (def->type != PARAM_TEXT)
        return read_lanes(z, def, literal, value->lanes);
    if (literal->kind != DOC_TEXT)
        return fail_on_kind(z, def, literal, "text");
    value->text = literal->text;
    value->count = literal->count;
    return true;
}

bool param_read(zone *z, const param_def *def, const doc *literal, param_value *value)
{
    *value = param_default(def);
    if (read_literal(z, def, literal, value))
        return true;
    zone_locate(z, doc_place(literal, NULL));
    return false;
}
