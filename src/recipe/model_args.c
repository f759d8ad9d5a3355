/* The values and references that meshes, materials and scene nodes take. */
#include "base/text.h"
#include "recipe/model_binder.h"

enum { DEEPEST_TABLE = 3 };

const doc *member_for(const doc *entry, const param_def *def)
{
    const doc *given = doc_get(entry, def->name);
    return given || !def->alias ? given : doc_get(entry, def->alias);
}

const char *known_members(zone *z, const char *others, const param_def *defs, int count)
{
    for (int i = 0; i < count && others; i++)
        others = zone_format(z, "%s|%s%s%s", others, defs[i].name, defs[i].alias ? "|" : "",
                             defs[i].alias ? defs[i].alias : "");
    return others;
}

const doc *follow_into(model_binder *mb, const doc *given, const char *table_name, const doc *table)
{
    const char *reference = reference_in(given), *prefix = zone_format(mb->z, "#/%s/", table_name);
    if (!prefix)
        return NULL;
    const char *name = reference ? text_after(reference, prefix) : NULL;
    if (!name) {
        const bool is_bare_name = doc_is(given, DOC_TEXT) && !reference;
        zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(given, NULL), "expected {\"$ref\": \"%s%.80s\"}, not %.120s",
                     prefix, is_bare_name ? given->text : "NAME", reference ? reference : doc_kind_name(given));
        return NULL;
    }
    const doc *entry = binder_find_named(mb->b, table, name, strlen(name));
    if (!entry) {
        suggestion nearest = { .wanted = name };
        DOC_FOR_EACH (member, table)
            suggestion_offer(&nearest, member->key);
        zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(given, NULL), "\"%s\" has no entry \"%.80s\"%s", table_name, name,
                     suggestion_phrase(&nearest, ""));
    }
    return entry;
}

bool bind_material_member(model_binder *mb, const doc *entry, uint32_t *material)
{
    const doc *given = doc_get(entry, "material");
    const doc *found = given ? follow_into(mb, given, "materials", mb->materials) : NULL;
    *material = found ? (uint32_t)(found - mb->materials->items) : MODEL_NONE;
    return found || !given;
}

static bool holds_reference(const doc *value, int depth)
{
    if (value->kind != DOC_ARRAY)
        return reference_in(value) != NULL;
    DOC_FOR_EACH (item, value)
        if (depth < DEEPEST_TABLE && holds_reference(item, depth + 1))
            return true;
    return false;
}

/* Replaces the references in `value`, which is a copy, by numbers. `count` counts the numbers passed. */
static bool replace_references(model_binder *mb, const param_def *def, doc *value, int depth, uint32_t *count,
                               model_arg *arg)
{
    if (reference_in(value)) {
        const param_def number = { def->name, PARAM_SCALAR, { def->initial[MIN(*count, 3)] } };
        op_arg bound;
        if (!bind_arg(mb->b, mb->b->root, &number, value, &bound) ||
            (bound.node != NO_NODE && !ARRAY_PUSH(mb->z, &arg->computed, (computed_number){ *count, bound.node })))
            return false;
        *value = (doc){ DOC_NUMBER, 0, value->key, value->line, value->column, .number = bound.literal.lanes[0] };
    }
    *count += value->kind == DOC_NUMBER;
    if (value->kind != DOC_ARRAY || value->count == 0 || depth == DEEPEST_TABLE)
        return true;
    doc *items = ZONE_KEEP(mb->z, doc, value->count);
    if (!items)
        return false;
    value->items = memcpy(items, value->items, value->count * sizeof(doc));
    for (uint32_t i = 0; i < value->count; i++)
        if (!replace_references(mb, def, &items[i], depth + 1, count, arg))
            return false;
    return true;
}

bool bind_model_arg(model_binder *mb, const param_def *def, const doc *given, model_arg *arg)
{
    if (doc_is(given, DOC_ARRAY) && given->count == 1 && reference_in(given->items))
        given = given->items;
    if (doc_is(given, DOC_ARRAY) && holds_reference(given, 0)) {
        doc *plain = ZONE_KEEP(mb->z, doc, 1);
        uint32_t count = 0;
        if (!plain)
            return false;
        *plain = *given;
        if (!replace_references(mb, def, plain, 0, &count, arg))
            return false;
        given = plain;
    }
    return bind_arg(mb->b, mb->b->root, def, given, &arg->bound);
}

bool bind_texture_arg(model_binder *mb, const param_def *def, const doc *given, model_arg *arg, bool *has_alpha)
{
    const char *reference = reference_in(given), *name = reference ? text_after(reference, "#/outputs/") : NULL;
    if (!name)
        return bind_model_arg(mb, def, given, arg);
    const doc *outputs = binder_member(mb->b, &mb->b->recipe->root, "outputs");
    const doc *entry = find_output_entry(mb->b, outputs, name);
    if (!entry)
        entry = follow_into(mb, given, "outputs", outputs);
    if (!entry)
        return false;
    const graph_output *output = &mb->b->graph->outputs.items[entry - outputs->items];
    arg->bound = (op_arg){ output->node, .source = given, .literal = param_default(def) };
    if (has_alpha)
        *has_alpha = output->about.channels == 4;
    return true;
}
