/* Builds the graph from the outputs upstream. A work list stands in for recursion, so a chain may be of any length. */
#include "recipe/binder.h"

enum { STEPS_PER_NODE = 16 };

bool binder_spend(binder *b, uint64_t steps)
{
    zone *z = b->zone;
    return (b->steps += steps) / STEPS_PER_NODE <= z->limits.nodes ||
           zone_fail(z, KILN_OVER_LIMIT, "the recipe's calls and references expand past the \"nodes\" limit of %llu",
                     (unsigned long long)z->limits.nodes);
}

/* An error inside an imported file is placed at the call in the recipe's own. */
static place place_in_recipe(const scope *s, place where)
{
    for (; s->file->import; s = s->caller)
        if (s->call)
            where = doc_place(s->call, where.node);
    return where;
}

static uint32_t push_node(binder *b, scope *s, const op_def *def, place where, const doc *entry)
{
    zone *z = b->zone;
    if (b->graph->nodes.count >= MIN(z->limits.nodes, INT32_MAX)) {
        zone_fail(z, KILN_OVER_LIMIT,
                  "the recipe has more than the \"nodes\" limit of %llu nodes, counting each call's own",
                  (unsigned long long)z->limits.nodes);
        return NO_NODE;
    }
    const graph_node node = { def, ZONE_KEEP(z, op_arg, (size_t)def->param_count), where, .window = s->file->window };
    if (!node.args || !ARRAY_PUSH(z, &b->pending, (pending_node){ s, entry }) || !ARRAY_PUSH(z, &b->graph->nodes, node))
        return NO_NODE;
    return (uint32_t)b->graph->nodes.count - 1;
}

uint32_t add_node(binder *b, scope *s, const op_def *def, const doc *entry)
{
    const char *name = s->name ? zone_format(b->zone, "%.60s/%s", s->name, entry->key) : entry->key;
    return push_node(b, s, def, place_in_recipe(s, doc_place(entry, name)), entry);
}

uint32_t add_conversion(binder *b, const op_def *def, uint32_t input)
{
    const uint32_t node = push_node(b, b->root, def, b->graph->nodes.items[input].where, NULL);
    if (node != NO_NODE)
        b->graph->nodes.items[node].args[0].node = input;
    return node;
}

uint32_t bind_node(binder *b, scope *s, const doc *given)
{
    op_arg arg;
    if (!bind_arg(b, s, &(param_def){ given->key ? given->key : "value", PARAM_COLOR, { 0, 0, 0, 1 } }, given, &arg))
        return NO_NODE;
    const uint32_t node = arg.node != NO_NODE ? arg.node : push_node(b, s, &op_literal, doc_place(given, NULL), NULL);
    if (node != NO_NODE && arg.node == NO_NODE)
        b->graph->nodes.items[node].args[0] = arg;
    return node;
}

static const doc *given_for(binder *b, const doc *parameters, const param_def *def)
{
    const doc *given = binder_member(b, parameters, def->name);
    return given || !def->alias ? given : binder_member(b, parameters, def->alias);
}

/* Puts a node in front of an input that has input_scale, input_rotate or input_offset. */
static bool bind_input_transform(binder *b, scope *s, const doc *entry, const param_def *def, op_arg *input)
{
    const doc *parameters = doc_get(entry, "parameters");
    const param_def *defs = op_input_transform.params;
    if (!given_for(b, parameters, &defs[1]) && !given_for(b, parameters, &defs[2]) &&
        !given_for(b, parameters, &defs[3]))
        return true;
    const uint32_t node = add_node(b, s, &op_input_transform, entry);
    if (node == NO_NODE)
        return false;
    b->pending.items[node].entry = NULL;
    op_arg *args = b->graph->nodes.items[node].args;
    for (int i = 0; i < op_input_transform.param_count; i++)
        if (!bind_arg(b, s, &defs[i], given_for(b, parameters, i == 0 ? def : &defs[i]), &args[i]))
            return false;
    input->node = node;
    return true;
}

/* Binds the "parameters" object of `entry` against table rows. */
static bool bind_args(binder *b, scope *s, const doc *entry, const param_def *defs, int count, op_arg *args)
{
    const doc *parameters = doc_get(entry, "parameters");
    if (!expect_object(b->zone, parameters))
        return false;
    warn_of_unknown_parameters(b, parameters, defs, count, entry->key);
    for (int i = 0; i < count; i++) {
        if (!bind_arg(b, s, &defs[i], given_for(b, parameters, &defs[i]), &args[i]))
            return false;
        if (defs[i].type <= PARAM_SCALAR && same_text(defs[i].name, "input") &&
            !bind_input_transform(b, s, entry, &defs[i], &args[i]))
            return false;
    }
    return !zone_failed(b->zone);
}

static bool bind_pending(binder *b, uint32_t index)
{
    const pending_node pending = b->pending.items[index];
    const graph_node node = b->graph->nodes.items[index];
    const op_def *def = node.def;
    b->current = pending.scope;
    bool bound = bind_args(b, pending.scope, pending.entry, def->params, def->param_count, node.args) &&
                 (!def->check || def->check(b->zone, node.args)) && finish_filter_node(b, index);
    if (bound && def->request) {
        const imported_recipe *import = pending.scope->file->import;
        resource_request request = def->request(node.args);
        request.directory = import ? import->directory : b->recipe->directory;
        if (request.path || request.text)
            bound = (b->graph->nodes.items[index].resource = recipe_resource(b->zone, b->recipe, request)) != NULL;
    }
    zone_locate(b->zone, doc_place(pending.entry, node.where.node));
    return bound;
}

static bool bind_parameters(binder *b)
{
    const doc *parameters = doc_get(&b->recipe->root, "parameters");
    DOC_FOR_EACH (entry, parameters) {
        declared_parameter declared;
        if (!declare_parameter(b, entry, &declared) || !ARRAY_PUSH(b->zone, &b->graph->parameters, declared))
            return false;
    }
    return true;
}

static bool bind_all(binder *b)
{
    if (!(b->root = open_file_scope(b, &b->recipe->root, NULL, NULL, NULL)) || !check_imports(b) ||
        !bind_parameters(b) || !bind_outputs(b) || !bind_model(b))
        return false;
    for (uint32_t i = 0; i < b->pending.count; i++)
        if (b->pending.items[i].entry && !bind_pending(b, i))
            return false;
    b->current = b->root;
    return check_graph(b->zone, b->graph) && try_filter_nodes(b);
}

static void name_imported_file(const binder *b)
{
    const kiln_error inner = b->zone->error;
    if (b->current && b->current->file->import)
        error_set(&b->zone->error, inner.status, place_in_recipe(b->current, (place){ .node = inner.node }),
                  "in %s:%d:%d: %s", b->current->file->import->path, inner.line, inner.column, inner.message);
}

kiln_status recipe_bind(kiln_recipe *recipe, const kiln_load_options *options, bool is_edited, kiln_error *error)
{
    /* The graph's zone counts only its own memory, so that a call can add the two up. */
    recipe_graph graph = { .zone = zone_open(&recipe->zone.allocator, &recipe->zone.limits) };
    binder b = { recipe, &graph, &graph.zone, options, is_edited };
    recipe_unmark_resources(recipe);
    if (!bind_all(&b) || zone_failed(&graph.zone)) {
        name_imported_file(&b);
        return zone_close(&graph.zone, error);
    }
    zone_free(&graph.zone, b.pending.items);
    zone_free(&graph.zone, b.members.members.items);
    zone_free(&graph.zone, b.members.hashes.slots);
    graph.root = b.root;
    zone_close(&recipe->graph.zone, NULL);
    recipe->graph = graph;
    recipe_drop_unwanted_resources(recipe);
    return KILN_OK;
}
