#include "cli/cells.h"

#include "cli/inputs.h"
#include "cli/manifest.h"
#include "recipe/binder.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#define DIGITS "0123456789"

char *lower_case(zone *z, const char *text)
{
    char *lower = zone_keep_text(z, text, strlen(text));
    for (char *c = lower; c && *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return lower;
}

const char *cell_text(zone *z, const doc *cell)
{
    if (cell->kind == DOC_NUMBER)
        return zone_format(z, "%.15g", cell->number);
    if (cell->kind != DOC_TEXT)
        zone_fail(z, KILN_BAD_INPUT, "\"%.80s\" takes text or a number, not %s", cell->key, doc_kind_name(cell));
    return cell->kind == DOC_TEXT ? cell->text : NULL;
}

/* A copy with plain characters for the typographer's minus and times signs. */
static char *plain_signs(zone *z, const char *text)
{
    char *plain = zone_keep(z, strlen(text) + 1, 1), *to = plain;
    while (plain && *text) {
        const bool minus = strncmp(text, "\xe2\x88\x92", 3) == 0, times = strncmp(text, "\xc3\x97", 2) == 0;
        *to++ = (char)(minus ? '-' : times ? 'x' : *text);
        text += minus ? 3 : times ? 2 : 1;
    }
    return plain;
}

/* Such as 1,250, where the mark is a comma. */
static bool may_group_thousands(const char *text, char mark)
{
    text += strspn(text, "+-");
    const size_t before = strspn(text, DIGITS);
    return before >= 1 && before <= 3 && text[0] != '0' && text[before] == mark &&
           strspn(text + before + 1, DIGITS) == 3;
}

/* The length of a group of thousands with its mark before it, or 0. */
static size_t group_length(const char *text, const char *mark)
{
    const size_t length = strlen(mark);
    return strncmp(text, mark, length) == 0 && strspn(text + length, DIGITS) == 3 ? length + 3 : 0;
}

/* Takes out the marks between thousands where they can be nothing else: 1 250, 1'250, 1,250,000 or 1.250,5. */
static void drop_grouping(char *text)
{
    static const char *const marks[] = { ",", ".", " ", "'", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x99" };
    text += strspn(text, "+-");
    char *first = text + strspn(text, DIGITS);
    for (size_t i = 0; i < COUNT_OF(marks) && first > text && first - text <= 3 && text[0] != '0'; i++) {
        const size_t step = group_length(first, marks[i]);
        const char *end = first;
        while (group_length(end, marks[i]))
            end += step;
        const bool has_fraction = *end && strchr(",.", *end), may_be_point = strchr(",.", marks[i][0]);
        if (!step || *end == marks[i][0] || (may_be_point && end == first + step && !has_fraction))
            continue;
        for (const char *group = first + step; group <= end; group += step, first += 3)
            memmove(first, group - 3, 3);
        memmove(first, end, strlen(end) + 1);
        return;
    }
}

/* A decimal comma is always understood. Semicolons between cells show that it is the file's habit. */
static bool read_number(zone *z, const char *key, const char *text, char separator, double *number)
{
    char *plain = plain_signs(z, text), *end;
    if (!plain)
        return false;
    drop_grouping(plain);
    if (may_group_thousands(plain, separator == ';' ? '.' : ','))
        return zone_fail(
            z, KILN_BAD_INPUT,
            "\"%.80s\" is %.40s, which may be thousands or a fraction; leave the mark out, or write four decimals", key,
            text);
    if ((end = strchr(plain, ',')))
        *end = '.';
    *number = strtod(plain, &end);
    const bool has_digits = end > plain && strspn(plain, DIGITS "+-.eE") >= (size_t)(end - plain);
    if (same_text(end, "%") || same_text(end, " %"))
        *number /= 100;
    else if (*end)
        return zone_fail(z, KILN_BAD_INPUT, "\"%.80s\" takes one number, with no unit, not \"%.60s\"", key, text);
    return has_digits || zone_fail(z, KILN_BAD_INPUT, "\"%.80s\" takes a number, not \"%.60s\"", key, text);
}

static bool read_whole(zone *z, const char *key, const char *text, char separator, uint32_t low, uint32_t high,
                       uint32_t *whole)
{
    double number;
    if (!text || !read_number(z, key, text, separator, &number))
        return false;
    if (number != floor(number) || number < low || number > high)
        return zone_fail(z, KILN_BAD_INPUT, "\"%.80s\" takes a whole number from %u to %u, not %.60s", key, low, high,
                         text);
    *whole = (uint32_t)number;
    return true;
}

bool cell_whole(zone *z, const doc *cell, char separator, uint32_t low, uint32_t high, uint32_t *number)
{
    return read_whole(z, cell->key, cell_text(z, cell), separator, low, high, number);
}

bool cell_size(zone *z, const doc *cell, char separator, int *width, int *height)
{
    const char *sides[2] = { NULL, NULL };
    if (cell->kind == DOC_ARRAY && cell->count == 2 && cell->items[0].kind == DOC_NUMBER &&
        cell->items[1].kind == DOC_NUMBER) {
        sides[0] = cell_text(z, &cell->items[0]);
        sides[1] = cell_text(z, &cell->items[1]);
    } else if ((sides[0] = cell_text(z, cell))) {
        char *text = plain_signs(z, sides[0]), *times = text ? strpbrk(text, "xX") : NULL;
        sides[0] = text;
        sides[1] = times ? times + 1 + strspn(times + 1, " ") : text;
        if (times)
            times[times > text && times[-1] == ' ' ? -1 : 0] = 0;
    }
    uint32_t pixels[2];
    for (int i = 0; i < 2; i++)
        if (!read_whole(z, cell->key, sides[i], separator, 1, INT32_MAX, &pixels[i]))
            return false;
    *width = (int)pixels[0];
    *height = (int)pixels[1];
    return true;
}

/* Mends the spelling of *name, and gives its row; NULL for a parameter that has none, such as a call's. */
static const param_def *find_loosely(zone *z, const recipe_graph *graph, const char **name)
{
    for (size_t i = 0; graph->parameters.items && i < graph->parameters.count; i++) {
        const param_def *def = &graph->parameters.items[i].def;
        if (same_loose_name(def->name, *name)) {
            *name = def->name;
            return def;
        }
    }
    const char *dot = strrchr(*name, '.'), *key = dot ? zone_keep_text(z, *name, (size_t)(dot - *name)) : NULL;
    for (const graph_node *node = graph->nodes.items; key && node < ARRAY_END(&graph->nodes); node++) {
        for (int i = 0; node->where.node && i < node->def->param_count && same_loose_name(node->where.node, key); i++) {
            if (same_loose_name(node->def->params[i].name, dot + 1)) {
                *name = zone_format(z, "%s.%s", node->where.node, node->def->params[i].name);
                return &node->def->params[i];
            }
        }
    }
    return NULL;
}

/* Numbers with spaces or semicolons between may have decimal commas. Gives them as a comma list. */
static const char *as_comma_list(zone *z, const char *key, char *text, char separator)
{
    const char *comma = strchr(text, ',');
    if (!strpbrk(text, " ;")) {
        const bool is_pair = comma && !strchr(comma + 1, ',') && !strchr(text, '.');
        const bool below_one = comma && strspn(text, "+-0") == (size_t)(comma - text);
        if (is_pair && separator && (separator != ',' || below_one))
            zone_fail(
                z, KILN_BAD_INPUT,
                "\"%.80s\" is %.40s, which may be one number or two; write a decimal point, or a space between two",
                key, text);
        return text;
    }
    char *to = text;
    for (const char *at = text; *at;) {
        const size_t gap = strspn(at, " ;,");
        *to++ = (char)(gap == 0 ? *at : gap == 1 && *at == ',' ? '.' : ',');
        at += MAX(gap, 1);
    }
    *to = 0;
    return text;
}

/* The cell as --set would take it. */
static const char *as_setting(zone *z, const doc *cell, const param_def *def, char separator)
{
    char *text = plain_signs(z, cell->text);
    if (!text)
        return NULL;
    const bool is_one_number = def && (def->type == PARAM_SCALAR || def->type == PARAM_INT);
    const size_t hex_digits = strspn(text, DIGITS "abcdefABCDEF");
    double number;
    if (is_one_number && !strchr("[{#", text[0]))
        return read_number(z, cell->key, text, separator, &number) ? zone_format(z, "%.17g", number) : NULL;
    if (def && def->type == PARAM_COLOR && !text[hex_digits] && (hex_digits == 6 || hex_digits == 8))
        return zone_format(z, "#%s", text);
    return text[strspn(text, DIGITS "+-.,eE ;")] ? cell->text : as_comma_list(z, cell->key, text, separator);
}

static const char *choice_like(zone *z, const param_def *def, const char *text)
{
    const char *found = text, *choice;
    for (int i = 0, length; (choice = param_choice(def, i, &length)); i++) {
        if (!(choice = zone_keep_text(z, choice, (size_t)length)) || same_text(choice, text))
            return choice;
        found = same_loose_name(choice, text) ? choice : found;
    }
    return found;
}

/* The row of a heading that is spelt exactly, found without reading every name. */
static const param_def *find_exactly(zone *z, doc_index *index, const recipe_graph *graph, const char *name)
{
    const scope *root = graph->root;
    const doc *entry = doc_find(z, index, root->declarations, name);
    if (entry)
        return &graph->parameters.items[entry - root->declarations->items].def;
    const char *dot = strrchr(name, '.'), *key = dot ? zone_keep_text(z, name, (size_t)(dot - name)) : NULL;
    entry = key && root->bound ? doc_find(z, index, root->node_table, key) : NULL;
    const uint32_t bound = entry ? root->bound[entry - root->node_table->items] : 0;
    const op_def *def = bound ? graph->nodes.items[bound - 1].def : NULL;
    for (int i = 0; def && i < def->param_count; i++)
        if (same_text(def->params[i].name, dot + 1))
            return &def->params[i];
    return NULL;
}

typedef struct parameter_cell {
    const char *text; /* as --set would take it; NULL if the cell has only one reading */
    bool is_known;
} parameter_cell;

static bool read_cell(zone *z, doc_index *index, const doc *cell, char separator, const recipe_graph *graph,
                      recipe_setting *setting, parameter_cell *read)
{
    const size_t prefix = strlen(PARAMETER_PREFIX);
    const char *name = cell->key + (strncasecmp(cell->key, PARAMETER_PREFIX, prefix) == 0 ? prefix : 0);
    const param_def *def = find_exactly(z, index, graph, name);
    if (!def)
        def = find_loosely(z, graph, &name);
    /* Setting binds the recipe anew, which frees its rows and their names. */
    if (!name || !(name = zone_keep_text(z, name, strlen(name))))
        return false;
    *setting = (recipe_setting){ name, *cell };
    read->is_known = def || strchr(name, '.');
    if (cell->kind != DOC_TEXT || (def && def->type == PARAM_TEXT))
        return true;
    const char *text = read->text = as_setting(z, cell, def, separator);
    if (text && def && def->choices)
        text = choice_like(z, def, text);
    if (text && def && def->type == PARAM_BOOL) /* spreadsheets write TRUE */
        text = lower_case(z, text);
    if (!text || zone_failed(z))
        return false;
    input_read_setting(z, text, &setting->value);
    return true;
}

/* What looks like a number may be meant as text, and spreadsheets capitalise words as they are typed. */
static bool set_otherwise(zone *z, kiln_recipe *recipe, const char *name, const char *text)
{
    const char *lower = text ? lower_case(z, text) : NULL;
    doc value;
    if (!lower)
        return false;
    input_read_setting(z, lower, &value);
    return kiln_set_text(recipe, name, text, NULL) == KILN_OK || recipe_set(recipe, name, &value, NULL) == KILN_OK;
}

bool cells_set(zone *z, const doc *cells, size_t count, char separator, kiln_recipe *recipe)
{
    doc_index index = { 0 };
    recipe_setting *settings = ZONE_NEW(z, recipe_setting, count);
    parameter_cell *read = ZONE_NEW(z, parameter_cell, count);
    for (size_t i = 0; i < count; i++)
        if (zone_failed(z) || !read_cell(z, &index, &cells[i], separator, &recipe->graph, &settings[i], &read[i]))
            return false;
    kiln_error error;
    for (size_t done = 0; (done += recipe_set_many(recipe, settings + done, count - done, &error)) < count; done++)
        if (!set_otherwise(z, recipe, settings[done].name, read[done].text))
            return zone_fail_at(z, error.status, (place){ .node = error.node }, "%.320s%s", error.message,
                                read[done].is_known ? "" : " (a heading that starts with # is passed over)");
    return !zone_failed(z);
}
