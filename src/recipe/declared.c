/* The parameters that a recipe, a subroutine or a custom filter declares. */
#include "recipe/binder.h"

#include <float.h>

static const param_def type_row = { "type", PARAM_CHOICE, .choices = "vector|color|scalar|int|bool|choice|table|text" };

static param_type infer_type(const doc *entry, const doc *value)
{
    if (doc_get(entry, "choices"))
        return PARAM_CHOICE;
    if (!value || reference_in(value))
        return PARAM_VECTOR;
    if (value->kind == DOC_TEXT)
        return param_is_hex_color(value) ? PARAM_COLOR : PARAM_TEXT;
    if (value->kind == DOC_ARRAY)
        return value->count <= 4 && doc_is(doc_at(value, 0), DOC_NUMBER) &&
                       doc_is(doc_at(value, value->count - 1), DOC_NUMBER)
                   ? PARAM_VECTOR
                   : PARAM_TABLE;
    return value->kind == DOC_BOOL ? PARAM_BOOL : PARAM_SCALAR;
}

static bool read_choices(zone *z, const doc *entry, param_def *def)
{
    const doc *choices = doc_get(entry, "choices");
    size_t size = 0;
    bool fit = doc_is(choices, DOC_ARRAY) && choices->count > 0 && choices->count <= 256;
    DOC_FOR_EACH (choice, choices) {
        fit &= choice->kind == DOC_TEXT && !strchr(choice->text, '|');
        size += choice->count + 1;
    }
    if (!fit)
        return zone_fail_at(z, KILN_BAD_INPUT, doc_place(choices ? choices : entry, NULL),
                            "parameter \"%.80s\" needs \"choices\": an array of 1 to 256 names without '|'",
                            entry->key);
    char *joined = zone_keep(z, size, 1);
    if (!(def->choices = joined))
        return false;
    DOC_FOR_EACH (choice, choices) {
        memcpy(joined, choice->text, choice->count);
        joined += choice->count;
        *joined++ = choice == doc_at(choices, choices->count - 1) ? '\0' : '|';
    }
    return true;
}

static bool read_bound(zone *z, const doc *entry, const char *key, float *bound, param_def *def)
{
    const doc *given = doc_get(entry, key);
    param_value value;
    if (!given)
        return true;
    if (!param_read(z, &(param_def){ key, PARAM_SCALAR }, given, &value))
        return false;
    *bound = (float)value.lanes[0];
    def->flags |= PARAM_BOUNDED;
    return true;
}

static int lane_count(const param_def *def, const doc *value)
{
    if (def->type >= PARAM_CHOICE || (def->type == PARAM_SCALAR && doc_count(value) > 1))
        return 0;
    if (def->type == PARAM_COLOR || value->kind == DOC_TEXT)
        return 4;
    return def->type == PARAM_VECTOR && value->kind == DOC_ARRAY ? (int)MIN(value->count, 4) : 1;
}

bool declare_parameter(binder *b, const doc *entry, declared_parameter *declared)
{
    zone *z = b->zone;
    /* A bare value is short for { "default": value }. */
    const bool bare = entry->kind != DOC_OBJECT || reference_in(entry);
    const doc *value = bare ? entry : doc_get(entry, "default"), *type = doc_get(entry, "type");
    param_def *def = &declared->def;
    *declared =
        (declared_parameter){ { entry->key, infer_type(entry, value), .min = -FLT_MAX, .max = FLT_MAX }, value };
    if (!bare)
        warn_of_unknown_members(b, entry, "type|default|min|max|choices|description|extras", NULL);
    def->help = doc_get_text(entry, "description");
    param_value read;
    if (type && !param_read(z, &type_row, type, &read))
        return false;
    if (type)
        def->type = (param_type)read.lanes[0];
    def->initial[3] = def->type == PARAM_COLOR;
    if (!read_bound(z, entry, "min", &def->min, def) || !read_bound(z, entry, "max", &def->max, def))
        return false;
    if (def->type == PARAM_CHOICE) {
        def->min = def->max = 0;
        if (!read_choices(z, entry, def))
            return false;
    }
    if (def->min > def->max)
        return zone_fail_at(z, KILN_BAD_INPUT, doc_place(entry, NULL), "parameter \"%.80s\" has a min above its max",
                            entry->key);
    if (!value && (def->flags & PARAM_BOUNDED || (def->type >= PARAM_SCALAR && def->type <= PARAM_CHOICE))) {
        doc *nearest_zero = ZONE_KEEP(z, doc, 1);
        if (!(declared->value = value = nearest_zero))
            return false;
        *nearest_zero = (doc){ DOC_NUMBER, .line = entry->line, entry->column, .number = CLAMP(0, def->min, def->max) };
    }
    if (!value || reference_in(value))
        return true;
    /* Lanes that a short array leaves out are not the author's, so they must not fall foul of the bounds. */
    for (int lane = 0; lane < 4 && def->flags & PARAM_BOUNDED; lane++)
        def->initial[lane] = CLAMP(def->initial[lane], def->min, def->max);
    if (!param_read(z, def, value, &read))
        return false;
    for (int lane = 0; lane < 4; lane++)
        def->initial[lane] = (float)read.lanes[lane];
    declared->lanes = lane_count(def, value);
    return true;
}

const doc *declared_value(binder *b, const declared_parameter *declared, const doc *literal, const param_def *reader)
{
    const param_def *def = &declared->def;
    param_value value;
    if (!param_read(b->zone, def, literal, &value))
        return NULL;
    /* A number given for a scalar may also be a colour, as the inputs of subroutines often are. */
    if (def->type == PARAM_SCALAR || def->type == PARAM_VECTOR || def->type >= PARAM_TABLE)
        return literal;
    doc *made = ZONE_KEEP(b->zone, doc, 5);
    if (!made)
        return NULL;
    for (int i = 0; i < 5; i++)
        made[i] = (doc){ DOC_NUMBER, .key = literal->key, literal->line, literal->column,
                         .number = value.lanes[MAX(i - 1, 0)] };
    if (def->type == PARAM_COLOR) {
        made->kind = DOC_ARRAY;
        made->count = 4;
        made->items = made + 1;
    } else if (def->type == PARAM_CHOICE && (reader->type == PARAM_CHOICE || reader->type == PARAM_TEXT)) {
        int length;
        const char *name = param_choice(def, (int)value.lanes[0], &length);
        made->kind = DOC_TEXT;
        made->count = (uint32_t)length;
        if (!(made->text = zone_keep_text(b->zone, name, made->count)))
            return NULL;
    }
    return made;
}
