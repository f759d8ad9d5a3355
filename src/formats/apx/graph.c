/* Follows each Save up its page, through Loads and subroutines, and writes the operators that it comes to.
 * A subroutine's body is written again for each call, since calls differ in size and in the bytes they replace. */
#include "formats/apx/pages.h"
#include "recipe/binder.h"

/* The walk recurses, and so needs a bound that any thread's stack can hold. */
enum { LONGEST_CHAIN = 1000, COLOR_PARAMETER = 2, SEED_TARGET = -1 };

typedef enum progress { UNSEEN, UNDER_WAY, DONE } progress;

typedef struct outcome {
    progress progress;
    apx_texture texture;
} outcome;

/* A node in a subroutine's body. */
typedef struct member {
    const apx_node *node;
    size_t first_open; /* the call's input that stands in for the first one that it lacks */
} member;

typedef struct body {
    progress progress;
    ARRAY(member) members;
    hash_index index;
    size_t open_inputs;
    apx_texture failure; /* holds if it has a problem */
} body;

/* One expansion of a body. */
typedef struct call {
    const apx_node *subroutine;
    const body *body;
    const apx_page *page; /* of the outermost call, which sets the size */
    uint8_t bytes[APX_PARAMETER_BYTES];
    apx_texture *inputs;
    outcome *outcomes; /* for each member */
} call;

typedef struct apx_graph {
    apx_project *p;
    apx_pages pages;
    outcome *outcomes; /* for each node, outside any call */
    body **bodies;     /* for each node that is a Subroutine, once one calls it */
    int depth;
    uint64_t visits;
} graph;

static size_t index_of(const graph *g, const apx_node *node)
{
    return (size_t)(node - g->pages.nodes.items);
}

static apx_texture failure_at(const graph *g, const apx_node *node, const char *what)
{
    const char *subject = what ? apx_describe_node(g->p->z, &g->pages, node) : NULL;
    const char *problem = subject ? zone_format(g->p->z, "%s %s", subject, what) : NULL;
    return (apx_texture){ problem ? problem : "memory ran out", xml_place(node->element) };
}

/* Counts a step of the walk. Gives what stops it, or NULL. */
static const char *obstacle_at(graph *g, const apx_node *node)
{
    zone *z = g->p->z;
    if (++g->visits > 4 * z->limits.nodes)
        zone_fail_at(z, KILN_OVER_LIMIT, xml_place(node->element),
                     "the project's subroutines expand past the \"nodes\" limit of %llu",
                     (unsigned long long)z->limits.nodes);
    return apx_failed(g->p) ? "" : g->depth >= LONGEST_CHAIN ? "lies more than 1000 nodes above the Save" : NULL;
}

/* ---- The shape of subroutines ---- */

static const member *member_for(const body *b, const apx_node *node)
{
    for (hash_probe probe = { .hash = hash_add(0, (uintptr_t)node) }; hash_index_next(&b->index, &probe);)
        if (b->members.items[probe.position].node == node)
            return &b->members.items[probe.position];
    return NULL;
}

static const apx_node *subroutine_of(const graph *g, const apx_node *caller)
{
    return apx_find_node(&g->pages, xml_word(g->p->z, caller->element, "Subroutine"), APX_SUBROUTINE);
}

static const body *body_of(graph *g, const apx_node *subroutine);

/* The count of inputs that a node takes from the grid. Sets *failure if it can take none. */
static size_t inputs_needed(graph *g, const apx_node *node, apx_texture *failure)
{
    if (node->kind == APX_OPERATOR && !node->filter.entry)
        *failure = failure_at(
            g, node,
            zone_format(g->p->z, "uses the filter \"%.60s\", which is not one of apEx's own", node->filter.label));
    if (node->kind != APX_CALL)
        return node->kind == APX_OPERATOR ? (size_t)node->filter.input_count : node->kind != APX_LOAD;
    const apx_node *subroutine = subroutine_of(g, node);
    const body *b = subroutine ? body_of(g, subroutine) : NULL;
    if (!b)
        *failure = failure_at(g, node, "calls a subroutine that is not in the project");
    else if (b->progress != DONE)
        *failure = failure_at(g, node, "calls a subroutine that it is part of, which makes a cycle");
    else if (b->failure.problem)
        *failure = b->failure;
    return b && !failure->problem ? b->open_inputs : 0;
}

/* Open inputs are numbered depth first: those above a node, from the left, and then its own. */
static void add_member(graph *g, body *b, const apx_node *node)
{
    zone *z = g->p->z;
    const size_t index = b->members.count;
    if (b->failure.problem || member_for(b, node))
        return;
    const char *obstacle = node->kind == APX_LOAD || node->kind == APX_SAVE
                               ? "is part of a subroutine, which apEx does not support either"
                               : obstacle_at(g, node);
    if (obstacle || !ARRAY_PUSH(z, &b->members, (member){ node }) ||
        !hash_index_add(z, &b->index, hash_add(0, (uintptr_t)node), index)) {
        b->failure = failure_at(g, node, obstacle);
        return;
    }
    g->depth++;
    size_t missing = inputs_needed(g, node, &b->failure), cursor = 0;
    for (const apx_node *input; missing && (input = apx_next_input(&g->pages, node, &cursor)); missing--)
        add_member(g, b, input);
    g->depth--;
    b->members.items[index].first_open = b->open_inputs;
    b->open_inputs += missing;
    if (b->open_inputs > g->pages.nodes.count && !b->failure.problem)
        b->failure = failure_at(g, node, "leaves more inputs open than the project has nodes");
}

static const body *body_of(graph *g, const apx_node *subroutine)
{
    body **b = &g->bodies[index_of(g, subroutine)];
    if (!*b && (*b = ZONE_KEEP(g->p->z, body, 1))) {
        (*b)->progress = UNDER_WAY;
        add_member(g, *b, subroutine);
        (*b)->progress = DONE;
    }
    return *b;
}

/* ---- The bytes that a call replaces ---- */

static int size_of_parameter(const graph *g, const xml *parameter)
{
    return apx_integer(g->p, parameter, "Type", 0) == COLOR_PARAMETER ? 4 : 1;
}

static int parameter_offset(const graph *g, const apx_node *node, int index)
{
    if (node->kind == APX_OPERATOR)
        return apx_parameter_offset(&node->filter, index);
    const apx_node *subroutine = subroutine_of(g, node);
    int offset = 0;
    XML_FOR_EACH (parameter, subroutine ? subroutine->element : NULL, "SubParameter") {
        if (index-- == 0)
            return offset < APX_PARAMETER_BYTES ? offset : -1;
        offset += size_of_parameter(g, parameter);
    }
    return -1;
}

static void read_bytes(const graph *g, const call *c, const apx_node *node, uint8_t *values, uint8_t *seed)
{
    apx_read_bytes(g->p, node->element, values);
    *seed = (uint8_t)apx_integer(g->p, node->element, "Seed", 0);
    if (!c)
        return;
    int from = 0;
    XML_FOR_EACH (parameter, c->subroutine->element, "SubParameter") {
        if (from >= APX_PARAMETER_BYTES)
            break;
        XML_FOR_EACH (target, parameter, "ParamTarget") {
            if (!same_text(xml_word(g->p->z, target, "Target"), node->guid))
                continue;
            const int index = apx_integer(g->p, target, "TargetParameter", 0);
            const int to = index < 0 ? -1 : parameter_offset(g, node, index);
            if (index == SEED_TARGET || to >= 0)
                *(to >= 0 ? &values[to] : seed) = c->bytes[from];
        }
        from += size_of_parameter(g, parameter);
    }
}

/* ---- Values ---- */

/* `c` is NULL outside subroutines. The result lasts for the translation. */
static const apx_texture *texture_of(graph *g, const call *c, const apx_node *node);

/* Kept out of the walk, whose stack frames must stay small. */
__attribute__((noinline)) static void write_operator(graph *g, const call *c, const apx_node *node,
                                                     const apx_texture *inputs, apx_texture *result)
{
    apx_project *p = g->p;
    const apx_page *own = &g->pages.pages.items[node->page], *page = c ? c->page : own;
    if (!page->width || !page->height) {
        *result = failure_at(g, node, "has no size: a page's xres and yres must be from 0 to 15");
        return;
    }
    const char *page_name = apx_plain_name(p, page->name), *name = apx_plain_name(p, node->name);
    const char *key =
        zone_format(p->z, "%s%s%s", page_name, *page_name ? "_" : "", *name ? name : node->filter.entry->key);
    apx_operator op = { node->element,        key ? key : "",         node->filter,
                        .width = page->width, .height = page->height, .hdr = own->hdr };
    memcpy(op.inputs, inputs, (size_t)node->filter.input_count * sizeof *inputs);
    read_bytes(g, c, node, op.bytes, &op.seed);
    *result = apx_write_operator(p, &op);
    if (result->problem)
        *result = failure_at(g, node, result->problem);
}

static void expand_call(graph *g, const call *outer, const apx_node *node, apx_texture *inputs, apx_texture *result)
{
    const apx_node *subroutine = subroutine_of(g, node);
    const body *b = subroutine ? body_of(g, subroutine) : NULL;
    call c = { subroutine, b, outer ? outer->page : &g->pages.pages.items[node->page], .inputs = inputs };
    if (!b || !(c.outcomes = ZONE_NEW(g->p->z, outcome, b->members.count))) {
        *result = failure_at(g, node, NULL);
        return;
    }
    read_bytes(g, outer, node, c.bytes, &(uint8_t){ 0 });
    *result = *texture_of(g, &c, subroutine);
    zone_free(g->p->z, c.outcomes);
}

static void follow_load(graph *g, const apx_node *node, apx_texture *result)
{
    const char *guid = xml_word(g->p->z, node->element, "LoadedOp");
    const apx_node *save = apx_find_node(&g->pages, guid, APX_SAVE);
    *result =
        save ? *texture_of(g, NULL, save)
             : failure_at(g, node, zone_format(g->p->z, "names the Save %.40s, which is not in the project", guid));
}

/* Gives false once *result holds the problem of the node or of an input. */
static bool gather_inputs(graph *g, const call *c, const apx_node *node, apx_texture *inputs, size_t count,
                          apx_texture *result)
{
    size_t found = 0, cursor = 0;
    for (const apx_node *input; found < count && (input = apx_next_input(&g->pages, node, &cursor)); found++) {
        inputs[found] = *texture_of(g, c, input);
        if (inputs[found].problem) {
            *result = inputs[found];
            return false;
        }
    }
    const member *m = c ? member_for(c->body, node) : NULL;
    if (m)
        memcpy(inputs + found, c->inputs + m->first_open, (count - found) * sizeof *inputs);
    else if (found < count)
        *result = failure_at(
            g, node,
            zone_format(g->p->z, "needs %zu input%s on top of it and has %zu", count, count == 1 ? "" : "s", found));
    return !result->problem;
}

static void evaluate(graph *g, const call *c, const apx_node *node, apx_texture *result)
{
    const size_t count = inputs_needed(g, node, result);
    if (result->problem)
        return;
    apx_texture *inputs = ZONE_NEW(g->p->z, apx_texture, count + 1);
    if (!inputs) {
        *result = failure_at(g, node, NULL);
    } else if (gather_inputs(g, c, node, inputs, count, result)) {
        if (node->kind == APX_OPERATOR)
            write_operator(g, c, node, inputs, result);
        else if (node->kind == APX_CALL)
            expand_call(g, c, node, inputs, result);
        else if (node->kind == APX_LOAD)
            follow_load(g, node, result);
        else
            *result = inputs[0];
    }
    zone_free(g->p->z, inputs);
}

static const apx_texture *texture_of(graph *g, const call *c, const apx_node *node)
{
    const member *m = c ? member_for(c->body, node) : NULL;
    outcome *o = m ? &c->outcomes[m - c->body->members.items] : &g->outcomes[index_of(g, node)];
    if (o->progress == DONE)
        return &o->texture;
    const char *obstacle = o->progress == UNDER_WAY ? "depends on itself, which makes a cycle" : obstacle_at(g, node);
    if (obstacle) {
        o->texture = failure_at(g, node, obstacle);
        return &o->texture;
    }
    *o = (outcome){ UNDER_WAY };
    g->depth++;
    evaluate(g, c, node, &o->texture);
    g->depth--;
    o->progress = DONE;
    return &o->texture;
}

/* ---- Outputs ---- */

static const char *name_for_save(graph *g, apx_table *taken, const apx_node *save)
{
    const char *page = g->pages.pages.items[save->page].name;
    const char *name = *save->name ? save->name : *page ? page : "texture";
    /* A recipe reads some names as others, as OLL's exporters need. */
    if (!same_text(output_name_of(name), name))
        name = zone_format(g->p->z, "_%s", name);
    return apx_unique_name(g->p, taken, name);
}

static void add_output(graph *g, apx_table *names, const apx_node *save)
{
    apx_project *p = g->p;
    zone *z = p->keep;
    const char *name = name_for_save(g, names, save);
    const apx_texture *t = texture_of(g, NULL, save);
    if (t->problem) {
        apx_warn(p, t->where, "the texture \"%.60s\" (%.32s) is left out: %s", name, save->guid, t->problem);
        return;
    }
    g->outcomes[index_of(g, save)].texture.output = name;
    doc entry = doc_placed(EMPTY_OBJECT, xml_place(save->element));
    doc_add(z, &entry, "$ref", doc_of_text(t->reference));
    doc_add(z, &entry, "size", doc_of_numbers(z, (double[]){ t->width, t->height }, 2));
    doc_add(z, &entry, "channels", doc_of_text("rgba"));
    if (*save->guid)
        doc_add(z, &entry, "alias", doc_of_text(zone_keep_text(z, save->guid, strlen(save->guid))));
    doc_add(z, &p->outputs, name, entry);
}

bool apx_add_textures(apx_project *p)
{
    graph *g = p->graph = ZONE_KEEP(p->z, graph, 1);
    if (!g || !apx_open_library(p) || !apx_read_pages(p, &g->pages))
        return false;
    const size_t count = g->pages.nodes.count;
    g->p = p;
    g->outcomes = ZONE_NEW(p->z, outcome, count);
    g->bodies = ZONE_NEW(p->z, body *, count);
    apx_table names = { 0 };
    for (size_t i = 0; i < count && !apx_failed(p); i++)
        if (g->pages.nodes.items[i].kind == APX_SAVE)
            add_output(g, &names, &g->pages.nodes.items[i]);
    return !apx_failed(p);
}

const apx_texture *apx_find_texture(const apx_project *p, const char *guid)
{
    const apx_node *save = apx_find_node(&p->graph->pages, guid, APX_SAVE);
    return save ? &p->graph->outcomes[index_of(p->graph, save)].texture : NULL;
}
