#include "language/run.h"

#include "language/builtins.h"

#include <stdio.h>

/* A scalar always fills all four lanes of its op_vec. */
static op_vec evaluate(runner *r, const syntax *node);

/* Keeps a function's locals out of the frame of evaluate, which every level of the tree pays for. */
#define SEPARATE static __attribute__((noinline))

static const op_vec nothing;

static bool is_over(const runner *r)
{
    return r->stopped || zone_failed(r->ir->zone);
}

op_vec run_fail(runner *r, const syntax *where, const char *message)
{
    script_fail(r->ir->zone, r->script, where->offset, KILN_BAD_INPUT, message);
    return nothing;
}

SEPARATE void fail_on_steps(runner *r, const syntax *where)
{
    char message[160];
    snprintf(message, sizeof message,
             "unrolling the recipe's loops and calls takes more than %d steps for each of the \"instructions\" limit "
             "of %llu",
             STEPS_PER_INSTRUCTION, (unsigned long long)r->ir->zone->limits.instructions);
    script_fail(r->ir->zone, r->script, where->offset, KILN_OVER_LIMIT, message);
}

/* Work on many lanes at once counts as steps too. */
static void charge_for(runner *r, size_t lanes)
{
    r->op->effort->steps += lanes / 16;
}

/* ---- Variables ---- */

static void push(runner *r, op_vec value, int width)
{
    for (int i = 0; i < width; i++)
        (void)ARRAY_PUSH(r->ir->zone, &r->stack, value.lane[i]);
}

static ir_value *lanes_of(const runner *r, const syntax *variable)
{
    return r->stack.items + (variable->flags & GLOBAL ? 0 : r->frame_start) + variable->value;
}

static op_vec gather(const ir_value *lanes, int width)
{
    op_vec value = op_splat(lanes[0]);
    memcpy(value.lane, lanes, (size_t)width * sizeof *lanes);
    return value;
}

/* The elements that an index may pick: itself if it is known. An index outside the array picks the nearer end. */
typedef struct candidates {
    int first, last;
    ir_value index; /* as a float */
} candidates;

static candidates candidates_of(runner *r, ir_value index, size_t count)
{
    candidates c = { 0, (int)count - 1, ir_clamp(r->ir, index, 0, (double)count - 1) };
    float known;
    if (ir_known(r->ir, c.index, &known))
        c.first = c.last = (int)known;
    r->op->effort->steps += (uint64_t)(c.last - c.first);
    return c;
}

static size_t element_count(const syntax *indexing)
{
    const syntax *whole = indexing->child[0];
    return whole->length ? whole->length : whole->type.width / indexing->type.width;
}

static op_vec read_element(runner *r, const syntax *indexing, const ir_value *lanes, ir_value index)
{
    const int width = indexing->type.width;
    const candidates c = candidates_of(r, index, element_count(indexing));
    op_vec value = gather(lanes + c.first * width, width);
    for (int at = c.first + 1; at <= c.last; at++)
        for (int i = 0; i < width; i++)
            value.lane[i] = ir_select(r->ir, ir_equal_k(r->ir, c.index, at), lanes[at * width + i], value.lane[i]);
    return gather(value.lane, width);
}

static void write_element(runner *r, const syntax *indexing, ir_value *lanes, ir_value index, op_vec value)
{
    const int width = indexing->type.width;
    const candidates c = candidates_of(r, index, element_count(indexing));
    for (int at = c.first; at <= c.last; at++)
        for (int i = 0; i < width; i++)
            lanes[at * width + i] =
                ir_select(r->ir, ir_equal_k(r->ir, c.index, at), value.lane[i], lanes[at * width + i]);
}

static op_vec read_table(runner *r, const param_value *table, ir_value index)
{
    const candidates c = candidates_of(r, index, MAX(table->count, 1));
    ir_value value = ir_const(r->ir, table->count ? (float)table->table[c.first] : 0);
    for (int at = c.first + 1; at <= c.last; at++)
        value = ir_select(r->ir, ir_equal_k(r->ir, c.index, at), ir_const(r->ir, (float)table->table[at]), value);
    return op_splat(value);
}

static ir_value index_of(runner *r, const syntax *indexing)
{
    return convert_lane(r->ir, evaluate(r, indexing->child[1]).lane[0], indexing->child[1]->type.base, TYPE_FLOAT);
}

SEPARATE op_vec evaluate_index(runner *r, const syntax *node)
{
    const syntax *whole = node->child[0];
    const op_vec vector = whole->length ? nothing : evaluate(r, whole);
    const ir_value index = index_of(r, node);
    if (is_over(r))
        return nothing;
    return whole->flags & IS_TABLE ? read_table(r, &r->op->args[whole->value].literal, index)
                                   : read_element(r, node, whole->length ? lanes_of(r, whole) : vector.lane, index);
}

static op_vec swizzled(const syntax *node, op_vec vector)
{
    op_vec picked;
    for (int i = 0; i < 4; i++)
        picked.lane[i] = vector.lane[node->value >> 2 * i & 3];
    return gather(picked.lane, node->type.width);
}

/* A target's indices are evaluated once. It has at most three: into an array, a matrix and a vector. */
typedef struct indices {
    ir_value into[3];
} indices;

static int level_of(const syntax *indexing)
{
    return indexing->child[0]->length ? 0 : indexing->type.width > 1 ? 1 : 2;
}

static void pin(runner *r, const syntax *target, indices *pinned)
{
    if (target->kind != SYNTAX_VARIABLE)
        pin(r, target->child[0], pinned);
    if (target->kind == SYNTAX_INDEX)
        pinned->into[level_of(target)] = index_of(r, target);
}

static op_vec load(runner *r, const syntax *target, const indices *pinned)
{
    if (is_over(r))
        return nothing;
    if (target->kind == SYNTAX_VARIABLE)
        return gather(lanes_of(r, target), target->type.width);
    const syntax *whole = target->child[0];
    const op_vec vector = load(r, whole, pinned);
    if (target->kind == SYNTAX_SWIZZLE)
        return swizzled(target, vector);
    return read_element(r, target, whole->length ? lanes_of(r, whole) : vector.lane, pinned->into[level_of(target)]);
}

static void store(runner *r, const syntax *target, const indices *pinned, op_vec value)
{
    for (; target->kind != SYNTAX_VARIABLE && !is_over(r); target = target->child[0]) {
        const syntax *whole = target->child[0];
        op_vec vector = load(r, whole, pinned);
        if (target->kind == SYNTAX_INDEX)
            write_element(r, target, whole->length ? lanes_of(r, whole) : vector.lane, pinned->into[level_of(target)],
                          value);
        else
            for (int i = 0; i < target->type.width; i++)
                vector.lane[target->value >> 2 * i & 3] = value.lane[i];
        value = vector;
    }
    if (!target->length && !is_over(r))
        memcpy(lanes_of(r, target), value.lane, target->type.width * sizeof *value.lane);
}

SEPARATE op_vec evaluate_assignment(runner *r, const syntax *node)
{
    indices pinned = { 0 };
    pin(r, node->child[0], &pinned);
    const op_vec old = r->old_value = load(r, node->child[0], &pinned), value = evaluate(r, node->child[1]);
    store(r, node->child[0], &pinned, value);
    return node->value ? old : value;
}

static void run_declaration(runner *r, const syntax *node)
{
    charge_for(r, (size_t)node->length * node->type.width);
    for (uint32_t i = 0; i < MAX(node->length, 1u); i++)
        push(r, node->count ? evaluate(r, node->child[i]) : nothing, node->type.width);
}

/* ---- Control flow ---- */

/* The pixels that have reached this place go on at the junction instead. */
static void leave_for(runner *r, junction *j)
{
    if (is_over(r))
        return;
    r->stopped = true;
    charge_for(r, j->count);
    if (j->lanes) {
        for (size_t i = 0; i < j->count; i++)
            if (j->lanes[i] != r->stack.items[i])
                j->lanes[i] = ir_select(r->ir, j->taken, j->lanes[i], r->stack.items[i]);
        j->taken = ir_max(r->ir, j->taken, r->reached);
    } else if ((j->lanes = zone_alloc_raw(r->ir->zone, j->count, sizeof *j->lanes))) {
        memcpy(j->lanes, r->stack.items, j->count * sizeof *j->lanes);
        j->taken = r->reached;
    }
}

/* Goes on with the pixels that are here and those that wait at the junction. */
static void arrive_at(runner *r, junction *j)
{
    r->stack.count = j->count;
    if (!j->lanes)
        return;
    leave_for(r, j);
    memcpy(r->stack.items, j->lanes, j->count * sizeof *j->lanes);
    zone_free(r->ir->zone, j->lanes);
    j->lanes = NULL;
    r->reached = j->taken;
    r->stopped = false;
}

/* Sends the pixels where the condition is 0 to the junction, and goes on with the others. */
static void divert_unless(runner *r, ir_value condition, junction *j)
{
    const ir_value reached = r->reached;
    r->reached = ir_mul(r->ir, reached, ir_one_minus(r->ir, condition));
    leave_for(r, j);
    r->reached = ir_mul(r->ir, reached, condition);
    r->stopped = false;
}

static void run_both(runner *r, const syntax *node, ir_value condition, op_vec sides[2])
{
    const ir_value reached = r->reached;
    const uint64_t jumps = r->jumps;
    junction otherwise = { r->stack.count }, end = { r->stack.count };
    divert_unless(r, condition, &otherwise);
    sides[0] = evaluate(r, node->child[1]);
    leave_for(r, &end);
    arrive_at(r, &otherwise);
    sides[1] = evaluate(r, node->child[2]);
    /* Between these two the condition alone decides, which is cheaper than the whole way here. */
    const bool both_arrive = end.lanes && !r->stopped;
    const ir_value either = both_arrive && r->jumps != jumps ? ir_max(r->ir, end.taken, r->reached) : reached;
    end.taken = both_arrive ? condition : end.taken;
    arrive_at(r, &end);
    r->reached = both_arrive ? either : r->reached;
}

SEPARATE op_vec evaluate_choice(runner *r, const syntax *node)
{
    const op_vec condition = evaluate(r, node->child[0]);
    const bool is_single = node->child[0]->type.width == 1;
    op_vec sides[2];
    float known;
    if (is_single && ir_known(r->ir, condition.lane[0], &known))
        return evaluate(r, node->child[known != 0 ? 1 : 2]);
    if (is_single && node->flags & HAS_EFFECTS)
        run_both(r, node, condition.lane[0], sides);
    else
        for (int i = 0; i < 2; i++)
            sides[i] = evaluate(r, node->child[1 + i]);
    for (int i = 0; i < node->type.width; i++)
        sides[0].lane[i] = ir_select(r->ir, condition.lane[i], sides[0].lane[i], sides[1].lane[i]);
    return sides[0];
}

SEPARATE void fail_on_loop(runner *r, const syntax *loop, bool varies)
{
    char message[200];
    snprintf(message, sizeof message,
             "this loop is unbounded: it has not ended after %d rounds, the most there may be; %s", MAX_ITERATIONS,
             varies ? "its end varies over the image, so give it a constant bound too, as in i < 16 && i < n"
                    : "make it end sooner, or use passes");
    run_fail(r, loop, message);
}

SEPARATE void run_loop(runner *r, const syntax *node)
{
    junction end = { r->stack.count }, next = end, *outer_break = r->on_break, *outer_continue = r->on_continue;
    const ir_value reached = r->reached;
    const uint64_t returns = r->returns;
    r->on_break = &end;
    r->on_continue = &next;
    for (int round = 0; !is_over(r); round++) {
        const ir_value condition = evaluate(r, node->child[0]).lane[0];
        float known;
        if (!ir_known(r->ir, condition, &known))
            divert_unless(r, condition, &end);
        else if (known == 0)
            break;
        if (round == MAX_ITERATIONS)
            fail_on_loop(r, node, end.lanes || r->returns != returns);
        evaluate(r, node->child[2]);
        arrive_at(r, &next);
        evaluate(r, node->child[1]);
    }
    arrive_at(r, &end);
    r->reached = r->returns == returns ? reached : r->reached;
    r->on_break = outer_break;
    r->on_continue = outer_continue;
}

static void run_block(runner *r, const syntax *node)
{
    const size_t top = r->stack.count;
    for (uint32_t i = 0; i < node->count && !is_over(r); i++)
        evaluate(r, node->child[i]);
    r->stack.count = top;
}

static void run_jump(runner *r, const syntax *node)
{
    const op_vec result = node->count ? evaluate(r, node->child[0]) : nothing;
    if (node->count && !is_over(r))
        memcpy(r->stack.items + r->frame_start, result.lane, sizeof result.lane);
    r->jumps++;
    r->returns += node->kind == SYNTAX_RETURN;
    leave_for(r, node->kind == SYNTAX_RETURN  ? r->on_return
                 : node->kind == SYNTAX_BREAK ? r->on_break
                                              : r->on_continue);
}

/* Runs a body whose result and arguments lie on the stack from `start` on, and gives the result. */
static op_vec run_frame(runner *r, const syntax *body, size_t start)
{
    junction end = { r->stack.count }, *outer_return = r->on_return;
    const size_t outer_start = r->frame_start;
    const ir_value reached = r->reached;
    const uint64_t jumps = r->jumps, returns = r->returns;
    r->on_return = &end;
    r->frame_start = start;
    r->reached = ir_const(r->ir, 1);
    evaluate(r, body);
    arrive_at(r, &end);
    r->on_return = outer_return;
    r->frame_start = outer_start;
    r->reached = reached;
    r->jumps = jumps;
    r->returns = returns;
    return is_over(r) ? nothing : gather(r->stack.items + start, RESULT_LANES);
}

SEPARATE op_vec evaluate_call(runner *r, const syntax *node)
{
    const syntax *function = node->child[0], **args = node->child + 1;
    const size_t start = r->stack.count, count = node->count - 1;
    indices pinned[MAX_ARGUMENTS] = { 0 };
    push(r, nothing, RESULT_LANES);
    for (size_t i = 0; i < count; i++) {
        const bool is_target = function->child[i]->flags & COPIED_OUT;
        if (is_target)
            pin(r, args[i], &pinned[i]);
        push(r, is_target ? load(r, args[i], &pinned[i]) : evaluate(r, args[i]), args[i]->type.width);
    }
    const op_vec result = run_frame(r, function->child[count], start);
    for (size_t i = 0; i < count && !is_over(r); i++)
        if (function->child[i]->flags & COPIED_OUT)
            store(r, args[i], &pinned[i],
                  gather(r->stack.items + start + function->child[i]->value, args[i]->type.width));
    r->stack.count = start;
    return result;
}

/* ---- Values ---- */

SEPARATE op_vec evaluate_constructor(runner *r, const syntax *node)
{
    op_vec made = nothing;
    int filled = 0;
    for (uint32_t i = 0; i < node->count; i++) {
        const value_type type = node->child[i]->type;
        const op_vec part = evaluate(r, node->child[i]);
        for (int lane = 0; lane < type.width && filled < node->type.width; lane++)
            made.lane[filled++] = convert_lane(r->ir, part.lane[lane], type.base, node->type.base);
    }
    if (filled > 1)
        return made;
    return node->type.base == TYPE_MATRIX ? op_xyzw(made.lane[0], 0, 0, made.lane[0]) : op_splat(made.lane[0]);
}

SEPARATE op_vec evaluate_builtin(runner *r, const syntax *node)
{
    op_vec args[4] = { 0 };
    for (uint32_t i = node->value >= DO_FIELD; i < node->count; i++)
        args[i] = evaluate(r, node->child[i]);
    if (is_over(r))
        return nothing;
    /* These emit up to hundreds of instructions each. */
    r->op->effort->steps += node->value >= DO_HASH ? 32 : node->value >= DO_POW ? 4 : 0;
    return node->value < DO_HASH ? builtin_compute(r->ir, node, args)
           : node->value < DO_DX ? draw_random(r, node, args)
                                 : read_elsewhere(r, node, args);
}

SEPARATE op_vec evaluate_given(runner *r, given_name name)
{
    ir_builder *ir = r->ir;
    switch (name) {
    case GIVEN_UV:
        return r->uv;
    case GIVEN_POINT:
        return gather(r->frame.q, 3);
    case GIVEN_PIXEL:
        return op_xyzw(ir_to_int(ir, ir_floor(ir, ir_pixel_x(ir))), ir_to_int(ir, ir_floor(ir, ir_pixel_y(ir))), 0, 0);
    case GIVEN_RESOLUTION:
        return op_xyzw(ir_const(ir, (float)r->frame.width), ir_const(ir, (float)r->frame.height), 0, 0);
    case GIVEN_BAKE_SEED:
        return op_splat(ir_const_bits(ir, r->op->seed));
    case GIVEN_RANDOM:
        return draw_for_pass(r);
    default:
        return op_splat(ir_const_bits(ir, (uint32_t)(name == GIVEN_PASS ? r->pass : r->pass_count)));
    }
}

static op_vec dispatch(runner *r, const syntax *node)
{
    switch (node->kind) {
    case SYNTAX_LITERAL:
        return op_splat(ir_const_bits(r->ir, node->value));
    case SYNTAX_VARIABLE:
        return gather(lanes_of(r, node), node->type.width);
    case SYNTAX_PARAMETER:
        return read_parameter(r, node->value);
    case SYNTAX_GIVEN:
        return evaluate_given(r, node->value);
    case SYNTAX_OLD_VALUE:
        return r->old_value;
    case SYNTAX_CONSTRUCT:
        return evaluate_constructor(r, node);
    case SYNTAX_SWIZZLE:
        return swizzled(node, evaluate(r, node->child[0]));
    case SYNTAX_INDEX:
        return evaluate_index(r, node);
    case SYNTAX_LENGTH:
        return op_splat(ir_const_bits(r->ir, (uint32_t)r->op->args[node->value].literal.count));
    case SYNTAX_BUILTIN:
        return evaluate_builtin(r, node);
    case SYNTAX_CALL:
        return evaluate_call(r, node);
    case SYNTAX_ASSIGN:
        return evaluate_assignment(r, node);
    case SYNTAX_CHOOSE:
        return evaluate_choice(r, node);
    case SYNTAX_DECLARE:
        run_declaration(r, node);
        return nothing;
    case SYNTAX_BLOCK:
        run_block(r, node);
        return nothing;
    case SYNTAX_LOOP:
        run_loop(r, node);
        return nothing;
    default:
        run_jump(r, node);
        return nothing;
    }
}

static op_vec evaluate(runner *r, const syntax *node)
{
    if (is_over(r))
        return nothing;
    if (++r->op->effort->steps / STEPS_PER_INSTRUCTION > r->ir->zone->limits.instructions) {
        fail_on_steps(r, node);
        return nothing;
    }
    r->depth++;
    const op_vec value = dispatch(r, node);
    r->depth--;
    return node->type.width == 1 ? op_splat(value.lane[0]) : value;
}

op_vec run_script(runner *r, const script *s)
{
    const script *outer = r->script;
    const size_t start = r->stack.count;
    r->script = s;
    push(r, nothing, RESULT_LANES);
    const op_vec result = run_frame(r, s->body, start);
    r->stack.count = start;
    r->script = outer;
    return result;
}
