/* Sets a parameter: edits the document and binds it again, and takes the edit back if that fails. */
#include "base/text.h"
#include "recipe/binder.h"

/* A value to replace: `holder` itself, or what the keys lead to from it, which may not exist yet. */
typedef struct edit_site {
    doc *holder;
    const char *keys[2];
} edit_site;

static const char *canonical_name(const doc *node, const char *parameter)
{
    const doc *name = operator_member_of(node);
    const op_def *def = doc_is(name, DOC_TEXT) ? op_find(name->text) : NULL;
    for (int i = 0; def && i < def->param_count; i++)
        if (def->params[i].alias && same_text(def->params[i].alias, parameter))
            return def->params[i].name;
    return parameter;
}

/* True too for a call, whose parameters are checked later. */
static bool node_takes(const doc *node, const char *parameter)
{
    const doc *name = operator_member_of(node);
    const op_def *def = doc_is(name, DOC_TEXT) ? op_find(name->text) : NULL;
    for (int i = 0; def && i < def->param_count; i++)
        if (same_text(def->params[i].name, canonical_name(node, parameter)))
            return true;
    return name && (!def || strncmp(parameter, "input_", strlen("input_")) == 0);
}

static bool fail_to_find(zone *z, const kiln_recipe *recipe, const char *name, const char *node_name)
{
    const doc *table = node_name ? node_table_of(&recipe->root) : doc_get(&recipe->root, "parameters");
    suggestion nearest = { .wanted = node_name ? node_name : name };
    DOC_FOR_EACH (member, table)
        suggestion_offer(&nearest, member->key);
    for (int i = 0; i < 2 && node_name; i++)
        DOC_FOR_EACH (member, doc_get(&recipe->root, i ? "materials" : "meshes"))
            suggestion_offer(&nearest, member->key);
    return zone_fail(z, KILN_BAD_OPTION, "the recipe has no %s \"%.80s\" to set%s",
                     node_name ? (recipe->graph.model.meshes.count ? "node, mesh or material" : "node")
                               : "declared parameter",
                     nearest.wanted, suggestion_phrase(&nearest, "; give a declared parameter, or NODE.PARAMETER"));
}

static bool find_site(zone *z, kiln_recipe *recipe, const char *name, edit_site *site)
{
    const doc *declared = doc_get(doc_get(&recipe->root, "parameters"), name);
    if (declared) {
        const bool bare = declared->kind != DOC_OBJECT || reference_in(declared);
        *site = (edit_site){ (doc *)declared, { bare ? NULL : "default" } };
        return true;
    }
    const char *dot = strrchr(name, '.');
    const char *node_name = dot ? zone_keep_text(z, name, (size_t)(dot - name)) : NULL;
    const doc *node = node_name ? doc_get(node_table_of(&recipe->root), node_name) : NULL;
    bool in_parameters;
    const doc *entry = node_name && !node_takes(node, dot + 1)
                           ? model_find_site(z, &recipe->graph.model, node_name, dot + 1, &in_parameters)
                           : NULL;
    if (entry)
        *site = (edit_site){ (doc *)entry, { in_parameters ? "parameters" : dot + 1, in_parameters ? dot + 1 : NULL } };
    if (entry || zone_failed(z))
        return entry != NULL;
    if (!doc_is(node, DOC_OBJECT))
        return fail_to_find(z, recipe, name, node_name);
    *site = (edit_site){ (doc *)node, { "parameters", canonical_name(node, dot + 1) } };
    return true;
}

static size_t packed_size(const doc *value)
{
    size_t size = (value->key ? strlen(value->key) + 1 : 0) + (value->kind == DOC_TEXT ? value->count + 1 : 0);
    size = (size + 15) / 8 * 8;
    DOC_FOR_EACH (item, value)
        size += sizeof(doc) + packed_size(item);
    return size;
}

static const char *pack_text(char **next, const char *text, size_t length)
{
    char *copy = memcpy(*next, text, length + 1);
    *next += length + 1;
    return copy;
}

/* Copies what lies below a value into one block, which can then be freed alone. The copy has no place in the file. */
static void pack(char **next, doc *to, const doc *from)
{
    *to = *from;
    to->line = to->column = 0;
    if (doc_count(from)) {
        to->items = (doc *)(void *)*next;
        *next += from->count * sizeof(doc);
    }
    if (from->kind == DOC_TEXT)
        to->text = pack_text(next, from->text, from->count);
    if (from->key)
        to->key = pack_text(next, from->key, strlen(from->key));
    *next += -(uintptr_t)*next % 8;
    for (size_t i = 0; i < doc_count(from); i++)
        pack(next, &to->items[i], &from->items[i]);
}

static void free_if_set(kiln_recipe *recipe, const doc *value)
{
    const void *memory = value->kind == DOC_TEXT ? (const void *)value->text : doc_count(value) ? value->items : NULL;
    for (size_t i = 0; i < recipe->set_values.count; i++) {
        if (recipe->set_values.items[i] == memory) {
            zone_free(&recipe->zone, recipe->set_values.items[i]);
            recipe->set_values.items[i] = recipe->set_values.items[--recipe->set_values.count];
            return;
        }
    }
}

static bool copy_value(kiln_recipe *recipe, const doc *value, doc *copy)
{
    doc unnamed = *value;
    unnamed.key = NULL;
    unnamed.line = unnamed.column = 0;
    *copy = unnamed;
    if (value->kind != DOC_TEXT && !doc_count(value))
        return true;
    char *next = zone_alloc(&recipe->zone, packed_size(&unnamed), 1);
    if (!next || !ARRAY_PUSH(&recipe->zone, &recipe->set_values, next))
        return false;
    pack(&next, copy, &unnamed);
    return true;
}

static void edit(zone *z, kiln_recipe *recipe, const edit_site *site, const doc *value)
{
    /* Adding a member moves its siblings and leaves the old ones be, so these copies are all that undoing needs. */
    doc *path[3] = { site->holder }, before[3] = { *site->holder }, copy;
    int depth = 0;
    for (; depth < 2 && site->keys[depth] && path[depth]; depth++)
        if ((path[depth + 1] = doc_put(&recipe->zone, path[depth], site->keys[depth])))
            before[depth + 1] = *path[depth + 1];

    if (path[depth] && copy_value(recipe, value, &copy)) {
        copy.key = path[depth]->key;
        *path[depth] = copy;
        const bool bound = recipe_bind(recipe, NULL, path[depth], &z->error) == KILN_OK;
        free_if_set(recipe, bound ? &before[depth] : &copy);
        if (bound)
            return;
    }
    zone_move_error(&recipe->zone, z);
    for (; depth >= 0; depth--)
        if (path[depth])
            *path[depth] = before[depth];
}

kiln_status recipe_set(kiln_recipe *recipe, const char *name, const doc *value, kiln_error *error)
{
    if (!recipe || !name || !value) {
        error_set(error, KILN_BAD_OPTION, (place){ 0 }, "setting a parameter takes a recipe, a name and a value");
        return KILN_BAD_OPTION;
    }
    zone z = recipe_call_zone(recipe);
    edit_site site = { 0 };
    if (find_site(&z, recipe, name, &site) && site.holder)
        edit(&z, recipe, &site, value);
    if (z.error.status == KILN_BAD_INPUT)
        z.error.status = KILN_BAD_OPTION;
    return zone_close(&z, error);
}

kiln_status kiln_set(kiln_recipe *recipe, const char *name, const double *values, size_t count, kiln_error *error)
{
    if (!recipe || !values || count == 0 || count > UINT32_MAX)
        return recipe_set(recipe, name, NULL, error);
    if (count == 1)
        return recipe_set(recipe, name, &(doc){ DOC_NUMBER, .number = values[0] }, error);
    zone z = recipe_call_zone(recipe);
    doc *items = ZONE_NEW(&z, doc, count);
    for (size_t i = 0; items && i < count; i++)
        items[i] = (doc){ DOC_NUMBER, .number = values[i] };
    if (items)
        recipe_set(recipe, name, &(doc){ DOC_ARRAY, (uint32_t)count, .items = items }, &z.error);
    return zone_close(&z, error);
}

kiln_status kiln_set_text(kiln_recipe *recipe, const char *name, const char *text, kiln_error *error)
{
    return recipe_set(recipe, name, text ? &(doc){ DOC_TEXT, (uint32_t)strlen(text), .text = text } : NULL, error);
}
