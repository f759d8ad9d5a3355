/* Reads the entries of "filters", each into a row of its own, and completes the nodes that use one. */
#include "language/filter.h"
#include "recipe/binder.h"

/* Its filter comes first, so that a node's row leads back to it. */
struct bound_filter {
    filter filter;
    const doc *entry, *defaults[OP_MAX_PARAMS];
    scope *file; /* where those defaults are looked up */
};

/* How much longer code takes to compile than to read. */
enum { COMPILING = 32 };

static const param_def storage_row = { "storage", PARAM_CHOICE, .choices = "float|unorm16|half" };
static const param_def edges_row = { "edges", PARAM_CHOICE, .choices = "wrap|clamp_x|clamp_y|clamp" };

/* A number, an array, a line of code, or a reference to one of the filter's own parameters. */
static bool read_setting(zone *z, const filter *f, const doc *given, filter_setting *setting)
{
    static const char prefix[] = "#/parameters/";
    if (!given)
        return true;
    const char *reference = reference_in(given);
    doc *text = ZONE_KEEP(z, doc, 1);
    if (!text)
        return false;
    *text = *given;
    if (reference && strncmp(reference, prefix, strlen(prefix)) == 0) {
        reference += strlen(prefix);
        *text = (doc){ DOC_TEXT, (uint32_t)strlen(reference), NULL, given->line, given->column, .text = reference };
    }
    setting->given = true;
    setting->code = (script){ zone_format(z, "\"%s\" of %s", given->key, f->code.title), .text = text };
    if (text->kind == DOC_TEXT)
        return setting->code.title != NULL;
    const bool is_size = same_text(given->key, "size");
    const param_def row = { given->key, is_size ? PARAM_VECTOR : PARAM_INT, .max = is_size ? MAX_SIDE : MAX_PASSES,
                            PARAM_BOUNDED };
    param_value value;
    if (!param_read(z, &row, given, &value))
        return false;
    setting->code.text = NULL;
    memcpy(setting->lanes, value.lanes, sizeof setting->lanes);
    return true;
}

static bool read_choice(zone *z, const doc *object, const param_def *row, int *choice)
{
    const doc *given = doc_get(object, row->name);
    param_value value = { 0 };
    const bool read = !given || param_read(z, row, given, &value);
    *choice = (int)value.lanes[0];
    return read;
}

static bool read_raster(zone *z, const filter *f, const doc *object, filter_raster *raster)
{
    int storage, edges;
    if (!read_choice(z, object, &storage_row, &storage) || !read_choice(z, object, &edges_row, &edges))
        return false;
    raster->storage = (ir_storage)storage;
    raster->edges = (ir_sampler)edges;
    return read_setting(z, f, doc_get(object, "size"), &raster->size);
}

static bool read_input(binder *b, struct bound_filter *bound, const doc *input)
{
    zone *z = b->zone;
    filter *f = &bound->filter;
    const int index = f->input_count;
    if (input->kind != (input->key ? DOC_OBJECT : DOC_TEXT))
        return zone_fail(z, KILN_BAD_INPUT, "\"inputs\" is an array of names, or an object with a {...} for each name");
    warn_of_unknown_members(b, input, "default|size|storage|edges|description|extras", NULL);
    const param_def def = { input->key ? input->key : input->text, PARAM_VECTOR, .max = 1,
                            .help = doc_get_text(input, "description") };
    if (!filter_add_parameter(z, f, def, 0))
        return false;
    bound->defaults[index] = doc_get(input, "default");
    return read_raster(z, f, input, &f->inputs[index]);
}

static bool read_inputs(binder *b, struct bound_filter *bound)
{
    static const doc usual = { DOC_TEXT, sizeof "input" - 1, .text = "input" };
    const doc *inputs = doc_get(bound->entry, "inputs");
    if (!(bound->filter.inputs = ZONE_KEEP(b->zone, filter_raster, CLAMP(doc_count(inputs), 1, OP_MAX_PARAMS))))
        return false;
    if (!inputs)
        return doc_get(doc_get(bound->entry, "parameters"), usual.text) || read_input(b, bound, &usual);
    if (inputs->kind != DOC_ARRAY && !expect_object(b->zone, inputs))
        return false;
    DOC_FOR_EACH (input, inputs) {
        if (!read_input(b, bound, input)) {
            zone_locate(b->zone, doc_place(input, NULL));
            return false;
        }
    }
    return true;
}

static bool read_parameters(binder *b, struct bound_filter *bound)
{
    const doc *parameters = doc_get(bound->entry, "parameters");
    if (!expect_object(b->zone, parameters))
        return false;
    DOC_FOR_EACH (entry, parameters) {
        declared_parameter declared;
        if (!declare_parameter(b, entry, &declared))
            return false;
        const size_t listed = doc_is(declared.value, DOC_ARRAY) ? declared.value->count : 0;
        const bool is_short = declared.def.type == PARAM_VECTOR && (listed == 2 || listed == 3);
        if (!filter_add_parameter(b->zone, &bound->filter, declared.def, is_short ? (int)listed : 4)) {
            zone_locate(b->zone, doc_place(entry, NULL));
            return false;
        }
        bound->defaults[bound->filter.def.param_count - 1] = declared.value;
    }
    return true;
}

static bool read_filter(binder *b, struct bound_filter *bound)
{
    zone *z = b->zone;
    const doc *entry = bound->entry;
    filter *f = &bound->filter;
    /* Bare code is short for { "code": code }. */
    const bool bare = entry->kind != DOC_OBJECT;
    f->def = (op_def){ entry->key, .help = doc_get_text(entry, "description") };
    f->code = (script){ zone_format(z, "filter \"%.60s\"", entry->key), .text = bare ? entry : doc_get(entry, "code") };
    if (!f->code.title)
        return false;
    if (!f->code.text)
        return zone_fail(z, KILN_BAD_INPUT, "%s needs \"code\": text, or an array of lines", f->code.title);
    if (!bare)
        warn_of_unknown_members(b, entry, "code|inputs|parameters|passes|size|storage|edges|description|extras", NULL);
    return read_inputs(b, bound) && read_parameters(b, bound) && read_raster(z, f, entry, &f->output) &&
           read_setting(z, f, doc_get(entry, "passes"), &f->passes) && filter_compile(z, f);
}

/* Errors that come after binding must name an imported file themselves. */
static void name_file(filter *f, const char *path)
{
    f->code.path = f->passes.code.path = f->output.size.code.path = path;
    for (int i = 0; i < f->input_count; i++)
        f->inputs[i].size.code.path = path;
}

const op_def *bind_filter(binder *b, scope *file, const doc *entry, const doc *call)
{
    zone *z = b->zone;
    /* A file that is called with arguments may give other defaults each time. */
    const uint64_t hash = hash_add((uintptr_t)entry, file->call ? (uintptr_t)file : 0);
    for (hash_probe probe = { .hash = hash }; hash_index_next(&b->filter_index, &probe);) {
        const struct bound_filter *known = b->filters.items[probe.position];
        if (known->entry == entry && (known->file == file || (!known->file->call && !file->call)))
            return &known->filter.def;
    }
    struct bound_filter *bound = ZONE_KEEP(z, struct bound_filter, 1);
    scope *outer = b->current, *called = ZONE_KEEP(z, scope, 1);
    if (!bound || !called)
        return NULL;
    bound->entry = entry;
    bound->file = file;
    /* An error in "IMPORT/NAME" is placed at the node that names it. */
    *called = *file;
    called->call = file->call ? file->call : call;
    b->current = called;
    if (!binder_spend(b, COMPILING * steps_to_read(entry)) || !read_filter(b, bound)) {
        zone_locate(z, doc_place(entry, NULL));
        return NULL;
    }
    b->current = outer;
    name_file(&bound->filter, file->import ? file->import->path : NULL);
    const bool kept =
        ARRAY_PUSH(z, &b->filters, bound) && hash_index_add(z, &b->filter_index, hash, b->filters.count - 1);
    return kept ? &bound->filter.def : NULL;
}

bool finish_filter_node(binder *b, uint32_t index)
{
    const graph_node node = b->graph->nodes.items[index];
    if (is_expression(node.def)) {
        uint64_t steps = 0;
        for (int i = 0; i < node.def->param_count; i++)
            if (node.args[i].literal.text)
                steps += steps_to_read(&(doc){ DOC_TEXT, (uint32_t)node.args[i].literal.count });
        const filter *f = binder_spend(b, COMPILING * steps) ? filter_from_expression(b->zone, node.args) : NULL;
        b->graph->nodes.items[index].def = f ? &f->def : node.def;
        return f != NULL;
    }
    const struct bound_filter *bound = (const struct bound_filter *)filter_of(node.def);
    scope *outer = b->current;
    for (int i = 0; bound && i < node.def->param_count; i++)
        if (!node.args[i].source && node.args[i].node == NO_NODE && bound->defaults[i] &&
            !bind_arg(b, bound->file, &node.def->params[i], bound->defaults[i], &node.args[i]))
            return false;
    b->current = outer;
    return true;
}

bool try_filter_nodes(binder *b)
{
    uint64_t steps = 0;
    for (size_t i = 0; i < b->graph->nodes.count; i++) {
        const graph_node *node = &b->graph->nodes.items[i];
        const filter *f = filter_of(node->def);
        if (f && !filter_try(b->zone, f, node->args, &steps)) {
            b->current = f->code.path ? b->root : b->pending.items[i].scope;
            zone_locate(b->zone, node->where);
            return false;
        }
    }
    return true;
}
