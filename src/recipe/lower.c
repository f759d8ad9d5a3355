#include "recipe/lower.h"

#include <math.h>

enum { TABLE_NUMBERS_PER_INSTRUCTION = 32 };

typedef struct lowered {
    const op_frame *frame;
    uint32_t node;
    op_vec value;
    size_t end; /* of the program, once the node was in it */
} lowered;

struct lowering {
    ir_builder *ir;
    const recipe_graph *graph;
    uint32_t seed;
    op_effort effort;
    uint64_t table_numbers;         /* read so far; a table is read again for each frame */
    ARRAY(const op_frame *) frames; /* each distinct one once, so that pointers can be compared */
    ARRAY(lowered) done;
    hash_index frame_index, done_index;
    ARRAY(uint32_t) waiting; /* nodes whose inputs are being lowered */
};

lowering *lowering_begin(ir_builder *ir, const recipe_graph *graph, uint32_t seed)
{
    lowering *l = ZONE_KEEP(ir->zone, lowering, 1);
    if (l)
        *l = (lowering){ ir, graph, seed };
    return l;
}

static const op_frame *intern_frame(lowering *l, const op_frame *frame)
{
    zone *z = l->ir->zone;
    const uint64_t hash = hash_bytes(0, frame, sizeof *frame);
    for (hash_probe probe = { .hash = hash }; hash_index_next(&l->frame_index, &probe);)
        if (memcmp((const char *)l->frames.items[probe.position], (const char *)frame, sizeof *frame) == 0)
            return l->frames.items[probe.position];
    op_frame *kept = ZONE_KEEP(z, op_frame, 1);
    if (!kept || !ARRAY_PUSH(z, &l->frames, kept) || !hash_index_add(z, &l->frame_index, hash, l->frames.count - 1))
        return NULL;
    *kept = *frame;
    return kept;
}

static uint64_t lowered_hash(uint32_t node, const op_frame *frame)
{
    return hash_add((uint64_t)node << 40, (uintptr_t)frame);
}

static const op_vec *find_lowered(const lowering *l, uint32_t node, const op_frame *frame)
{
    for (hash_probe probe = { .hash = lowered_hash(node, frame) }; hash_index_next(&l->done_index, &probe);) {
        const lowered *found = &l->done.items[probe.position];
        if (found->node == node && found->frame == frame)
            return &found->value;
    }
    return NULL;
}

static op_vec constant_lanes(ir_builder *ir, const double lanes[4])
{
    op_vec value;
    for (int i = 0; i < 4; i++)
        value.lane[i] = i > 0 && lanes[i] == lanes[i - 1] ? value.lane[i - 1] : ir_const(ir, (float)lanes[i]);
    return value;
}

static op_vec literal_value(ir_builder *ir, const param_def *def, const op_arg *arg)
{
    op_vec value = constant_lanes(ir, arg->literal.lanes);
    const bool is_one_number = arg->declared_lanes == 1 || def->type >= PARAM_SCALAR;
    for (int i = 0; arg->declared_lanes && i < (is_one_number ? 4 : arg->declared_lanes); i++)
        value.lane[i] = ir_uniform(ir, arg->declared, is_one_number ? 0 : i, (float)arg->literal.lanes[i]);
    if (param_is_constant(def))
        ir_known(ir, value.lane[0], NULL);
    return value;
}

static op_vec lower_node(lowering *l, uint32_t node, const op_frame *frame);

static op_vec evaluate_field(op_context *op, int param, const op_frame *frame)
{
    const op_arg *arg = &op->args[param];
    if (arg->node == NO_NODE)
        return literal_value(op->ir, &op->def->params[param], arg);
    const op_vec value = lower_node(op->lowering, arg->node, frame);
    return op->def->params[param].type == PARAM_SCALAR ? op_splat(value.lane[0]) : value;
}

/* A constant that comes from a node is rounded and checked as a literal was when it was loaded. */
static op_vec accept_constant(ir_builder *ir, const param_def *def, op_vec value)
{
    double lanes[4];
    for (int i = 0; i < 4; i++) {
        float number;
        ir_known(ir, value.lane[i], &number);
        lanes[i] = isnan(number) ? 0 : number;
        /* A count or a size has only x and y, and a node cannot leave the other two out as a literal can. */
        if (i >= 2 && def->type == PARAM_VECTOR && def->flags & PARAM_BOUNDED)
            lanes[i] = CLAMP(lanes[i], def->min, def->max);
    }
    return param_accept(ir->zone, def, lanes) ? constant_lanes(ir, lanes) : op_splat(0);
}

static op_vec argument_value(lowering *l, const param_def *def, const op_arg *arg, const op_frame *frame)
{
    if (arg->node == NO_NODE)
        return literal_value(l->ir, def, arg);
    const op_vec *value = def->flags & PARAM_FIELD ? NULL : find_lowered(l, arg->node, frame);
    if (!value)
        return op_splat(0);
    return param_is_constant(def)      ? accept_constant(l->ir, def, *value)
           : def->type == PARAM_SCALAR ? op_splat(value->lane[0])
                                       : *value;
}

static void run_operator(lowering *l, uint32_t index, const op_frame *frame)
{
    zone *z = l->ir->zone;
    const graph_node *node = &l->graph->nodes.items[index];
    op_context op = { l->ir,          node->def,           node->args, frame,
                      node->resource, node->window,        l->seed,    .evaluate = evaluate_field,
                      .lowering = l,  .effort = &l->effort };
    for (int i = 0; i < node->def->param_count; i++)
        op.values[i] = argument_value(l, &node->def->params[i], &node->args[i], frame);
    for (int i = 0; i < node->def->param_count; i++)
        l->table_numbers += node->args[i].literal.table ? node->args[i].literal.count : 0;
    if (l->table_numbers / TABLE_NUMBERS_PER_INSTRUCTION > z->limits.instructions)
        zone_fail(z, KILN_OVER_LIMIT, "tables, read anew under each transform, pass the \"instructions\" limit of %llu",
                  (unsigned long long)z->limits.instructions);
    if (l->done.count >= z->limits.nodes)
        zone_fail(
            z, KILN_OVER_LIMIT,
            "transforms expand the recipe past the \"nodes\" limit of %llu, as each evaluates all of its input anew; "
            "put a `raster` in front of those that share an input",
            (unsigned long long)z->limits.nodes);
    if (!zone_failed(z)) {
        const op_vec value = node->def->lower(&op);
        const lowered result = { frame, index, value, l->ir->code.count };
        if (ARRAY_PUSH(z, &l->done, result))
            hash_index_add(z, &l->done_index, lowered_hash(index, frame), l->done.count - 1);
    }
    zone_locate(z, node->where);
}

static bool is_read_at(lowering *l, const param_def *def, const op_frame *frame)
{
    if (!(def->flags & PARAM_TILE))
        return !(def->flags & PARAM_FIELD);
    const op_frame tile = op_grid_frame(l->ir, frame->width, frame->height);
    return intern_frame(l, &tile) == frame;
}

static uint32_t first_unlowered_input(lowering *l, const graph_node *node, const op_frame *frame)
{
    for (int i = 0; i < node->def->param_count; i++) {
        const uint32_t input = node->args[i].node;
        if (input != NO_NODE && is_read_at(l, &node->def->params[i], frame) && !find_lowered(l, input, frame))
            return input;
    }
    return NO_NODE;
}

/* Inputs at the same frame wait on a list. Only a change of frame recurses, and the nesting limit bounds that. */
static op_vec lower_node(lowering *l, uint32_t node, const op_frame *frame)
{
    zone *z = l->ir->zone;
    if (l->effort.depth > z->limits.nesting)
        zone_fail(z, KILN_OVER_LIMIT, "transforms and rasters lie more than the \"nesting\" limit of %llu deep",
                  (unsigned long long)z->limits.nesting);
    if (zone_failed(z) || !(frame = intern_frame(l, frame)))
        return op_splat(0);
    const size_t outer_count = l->waiting.count;
    l->effort.depth++;
    if (!find_lowered(l, node, frame))
        (void)ARRAY_PUSH(z, &l->waiting, node);
    while (l->waiting.count > outer_count && !zone_failed(z)) {
        const uint32_t input = first_unlowered_input(l, &l->graph->nodes.items[ARRAY_LAST(&l->waiting)], frame);
        if (input != NO_NODE)
            (void)ARRAY_PUSH(z, &l->waiting, input);
        else
            run_operator(l, l->waiting.items[--l->waiting.count], frame);
    }
    l->effort.depth--;
    const op_vec *value = find_lowered(l, node, frame);
    return value && !zone_failed(z) ? *value : op_splat(0);
}

op_vec lower_image(lowering *l, uint32_t node, int width, int height)
{
    const op_frame frame = op_grid_frame(l->ir, width, height);
    return lower_node(l, node, &frame);
}

op_vec lower_solid(lowering *l, uint32_t node, int width, int height)
{
    op_frame frame = op_grid_frame(l->ir, width, height);
    for (int axis = 0; axis < 3; axis++)
        frame.q[axis] = ir_point(l->ir, axis);
    return lower_node(l, node, &frame);
}

const graph_node *lowering_author_of(const lowering *l, ir_value value)
{
    const lowered *first = l->done.items;
    for (size_t left = l->done.count; left > 1; left -= left / 2)
        first += first[left / 2 - 1].end <= value ? left / 2 : 0;
    return first ? &l->graph->nodes.items[first->node] : NULL;
}
