/* Sets parameters: edits the document and binds it again, and takes the edits back if that fails. */
#include "base/text.h"
#include "recipe/binder.h"

/* A value to replace: `holder` itself, or what the keys lead to from it, which may not exist yet. */
typedef struct edit_site {
    doc *holder;
    const char *keys[2];
    bool is_node;
} edit_site;

typedef struct edit {
    edit_site site;
    /* From the holder down to the value. Adding a member moves its siblings and leaves the old ones be, so these copies
     * are all that undoing needs. */
    doc *path[3], before[3];
    int depth;
} edit;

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
    return name && (!def || text_after(parameter, "input_"));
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

static bool find_site(zone *z, doc_index *index, kiln_recipe *recipe, const char *name, edit_site *site)
{
    const doc *declared = doc_find(z, index, recipe->graph.root->declarations, name);
    if (declared) {
        const bool bare = declared->kind != DOC_OBJECT || reference_in(declared);
        *site = (edit_site){ (doc *)declared, { bare ? NULL : "default" } };
        return true;
    }
    const char *dot = strrchr(name, '.');
    const char *node_name = dot ? zone_keep_text(z, name, (size_t)(dot - name)) : NULL;
    const doc *node = node_name ? doc_find(z, index, recipe->graph.root->node_table, node_name) : NULL;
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
    *site = (edit_site){ (doc *)node, { "parameters", canonical_name(node, dot + 1) }, true };
    return true;
}

/* A value that was set has a key of its own, by which it is known wherever it moves. */
static set_value *find_set_value(const kiln_recipe *recipe, const doc *member)
{
    for (size_t i = recipe->set_values.count; member->line == 0 && i-- > 0;)
        if (recipe->set_values.items[i].key == member->key)
            return &recipe->set_values.items[i];
    return NULL;
}

bool recipe_has_set(const kiln_recipe *recipe, const doc *member)
{
    return find_set_value(recipe, member) != NULL;
}

static void free_if_set(kiln_recipe *recipe, const doc *member)
{
    set_value *found = find_set_value(recipe, member);
    if (found) {
        zone_free(&recipe->zone, found->block);
        *found = recipe->set_values.items[--recipe->set_values.count];
    }
}

static bool make_edit(kiln_recipe *recipe, edit *e, doc value)
{
    zone *z = &recipe->zone;
    e->before[0] = *(e->path[0] = e->site.holder);
    for (; e->depth < 2 && e->site.keys[e->depth]; e->depth++) {
        doc *member = doc_put(z, e->path[e->depth], e->site.keys[e->depth]);
        if (!member)
            return false;
        e->before[e->depth + 1] = *(e->path[e->depth + 1] = member);
    }
    doc *slot = e->path[e->depth];
    value.key = slot->key;
    void *block =
        ARRAY_RESERVE(z, &recipe->set_values, recipe->set_values.count + 1) ? doc_copy(z, slot, &value) : NULL;
    if (!block)
        return false;
    doc_forget_places(slot);
    recipe->set_values.items[recipe->set_values.count++] = (set_value){ slot->key, block };
    return true;
}

static void undo_edit(kiln_recipe *recipe, const edit *e)
{
    if (e->path[0] && e->path[e->depth]->key != e->before[e->depth].key)
        free_if_set(recipe, e->path[e->depth]);
    for (int depth = e->depth; e->path[0] && depth >= 0; depth--)
        *e->path[depth] = e->before[depth];
}

static bool is_idle(const scope *root, const edit_site *site)
{
    const size_t index = site->is_node ? (size_t)(site->holder - root->node_table->items) : 0;
    return site->is_node && (!root->calls || (!root->bound[index] && !root->calls[index]));
}

/* All of them or none. */
static kiln_status set_together(kiln_recipe *recipe, recipe_setting *settings, size_t count, kiln_error *error)
{
    zone z = recipe_call_zone(recipe);
    doc_index index = { 0 };
    edit *edits = ZONE_NEW(&z, edit, count);
    bool done = edits != NULL;
    for (size_t i = 0; done && i < count; i++)
        done = find_site(&z, &index, recipe, settings[i].name, &edits[i].site) && edits[i].site.holder;
    for (size_t i = 0; done && i < count; i++)
        done = make_edit(recipe, &edits[i], settings[i].value);
    done = done && recipe_bind(recipe, NULL, true, &z.error) == KILN_OK;
    for (size_t i = count; edits && i-- > 0;) {
        if (done)
            free_if_set(recipe, &edits[i].before[edits[i].depth]);
        else
            undo_edit(recipe, &edits[i]);
        settings[i].is_idle = done && is_idle(recipe->graph.root, &edits[i].site);
    }
    zone_move_error(&recipe->zone, &z);
    if (z.error.status == KILN_BAD_INPUT)
        z.error.status = KILN_BAD_OPTION;
    return zone_close(&z, error);
}

size_t recipe_set_many(kiln_recipe *recipe, recipe_setting *settings, size_t count, kiln_error *error)
{
    if (count == 0 || set_together(recipe, settings, count, error) == KILN_OK)
        return count;
    /* Finds the one at fault, in steps that double as long as they succeed. */
    size_t done = 0;
    for (size_t step = 1; step && done < count && count > 1;) {
        step = MIN(step, count - done);
        const bool is_set = set_together(recipe, settings + done, step, error) == KILN_OK;
        done += is_set ? step : 0;
        step = is_set ? 2 * step : step / 2;
    }
    return done;
}

kiln_status recipe_set(kiln_recipe *recipe, const char *name, const doc *value, kiln_error *error)
{
    if (recipe && name && value)
        return set_together(recipe, &(recipe_setting){ name, *value }, 1, error);
    error_set(error, KILN_BAD_OPTION, (place){ 0 }, "setting a parameter takes a recipe, a name and a value");
    return KILN_BAD_OPTION;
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
