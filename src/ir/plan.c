#include "ir/plan.h"

#include <stdlib.h>

/* A checkpoint is worth its memory traffic from this cost on; a pass gets at most about this many. */
enum { CHEAPEST_CHECKPOINT = 20, CHECKPOINTS_PER_PASS = 24 };

/* What the planner knows about one value of the program. */
typedef struct note {
    uint32_t depth;           /* the most rasters on a path from here to an output, this one included */
    uint32_t raster_plus_one; /* for a raster: its index in the plan */
    /* These hold for the pass being cut. */
    uint32_t visit, recalled_plus_one;
    ir_value renamed;
    ir_margin margin;
    bool needed;
} note;

typedef struct planner {
    const ir_builder *ir;
    zone *zone;
    const ir_memory *memory;
    ir_plan *plan;
    note *notes;
    ARRAY(ir_value) reached; /* by the pass being cut, in program order */
    uint32_t visit;
    uint64_t visited;
} planner;

typedef struct pending_raster {
    uint32_t depth;
    int width, height;
    ir_value value;
} pending_raster;

static int compare_values(const void *a, const void *b)
{
    return (*(const ir_value *)a > *(const ir_value *)b) - (*(const ir_value *)a < *(const ir_value *)b);
}

static int compare_passes(const pending_raster *a, const pending_raster *b)
{
    return a->depth != b->depth   ? (a->depth > b->depth ? 1 : -1)
           : a->width != b->width ? a->width - b->width
                                  : a->height - b->height;
}

static int compare_pending(const void *left, const void *right)
{
    const pending_raster *a = left, *b = right;
    return compare_passes(a, b) ? compare_passes(a, b) : compare_values(&a->value, &b->value);
}

static bool reach(planner *p, ir_value value)
{
    note *n = &p->notes[value];
    if (n->visit == p->visit)
        return true;
    *n = (note){ .depth = n->depth, .raster_plus_one = n->raster_plus_one, .visit = p->visit };
    return ARRAY_PUSH(p->zone, &p->reached, value);
}

/* Lists all that the targets lead to without passing through a raster. */
static bool reach_from_targets(planner *p, const ir_pass *pass)
{
    p->visit++;
    p->reached.count = 0;
    for (size_t t = 0; t < pass->targets.count; t++) {
        const ir_output *values = &pass->targets.items[t].values;
        for (int c = 0; c < values->channel_count; c++) {
            if (!reach(p, values->channels[c]))
                return false;
            p->notes[values->channels[c]].needed = true;
        }
    }
    for (size_t i = 0; i < p->reached.count; i++) {
        const ir_instr *instr = ir_at(p->ir, p->reached.items[i]);
        for (int a = 0; a < instr->arg_count; a++)
            if (!reach(p, instr->args[a]))
                return false;
    }
    if (p->reached.count)
        qsort(p->reached.items, p->reached.count, sizeof(ir_value), compare_values);
    p->visited += p->reached.count;
    return p->visited <= p->zone->limits.instructions ||
           zone_fail(p->zone, KILN_OVER_LIMIT,
                     "the recipe's passes add up to more than the \"instructions\" limit of %llu",
                     (unsigned long long)p->zone->limits.instructions);
}

static bool can_be_checkpoint(const ir_instr *instr)
{
    return instr->variance == IR_GENERAL && instr->op != IR_NOISE && instr->op != IR_VORONOI &&
           instr->op != IR_NEIGHBOUR;
}

static ir_planned_raster checkpoint_raster(const ir_instr *instr, const ir_pass *pass, ir_margin margin)
{
    return (ir_planned_raster){
        .key = hash_add(hash_add(instr->hash, (uint64_t)pass->width), (uint64_t)pass->height),
        .grid = { pass->width + 2 * margin.x, pass->height + 2 * margin.y, IR_FLOAT32, false },
        .margin = margin,
    };
}

/* If the memory has the value, notes that it is to be fetched instead of computed. */
static bool try_to_recall(planner *p, const ir_pass *pass, const ir_instr *instr, note *n)
{
    ir_margin margin = n->margin;
    if (!p->memory || !can_be_checkpoint(instr) ||
        !p->memory->recall(p->memory->self, checkpoint_raster(instr, pass, margin).key, &margin))
        return true;
    ir_planned_raster raster = checkpoint_raster(instr, pass, margin);
    raster.remembered = true;
    n->recalled_plus_one = (uint32_t)p->plan->rasters.count + 1;
    return ARRAY_PUSH(p->zone, &p->plan->rasters, raster);
}

static bool need_raster(planner *p, ir_value value)
{
    const ir_instr *instr = ir_at(p->ir, value);
    if (p->notes[value].raster_plus_one)
        return true;
    ir_planned_raster raster = { .key = instr->hash, .grid = *(const ir_grid *)instr->data };
    raster.picture = instr->op == IR_PICTURE ? instr : NULL;
    raster.remembered = p->memory && p->memory->recall(p->memory->self, raster.key, &raster.margin);
    p->notes[value].raster_plus_one = (uint32_t)p->plan->rasters.count + 1;
    return ARRAY_PUSH(p->zone, &p->plan->rasters, raster);
}

/* Goes from readers to what they read, so each value's margin is final when its turn comes. */
static bool spread_needs(planner *p, ir_pass *pass)
{
    for (size_t i = p->reached.count; i-- > 0;) {
        const ir_instr *instr = ir_at(p->ir, p->reached.items[i]);
        note *n = &p->notes[p->reached.items[i]];
        if (!n->needed)
            continue;
        pass->count++;
        if (!try_to_recall(p, pass, instr, n))
            return false;
        if (n->recalled_plus_one)
            continue;
        if (instr->raster && !need_raster(p, instr->raster))
            return false;
        const ir_margin wanted = { n->margin.x + abs(instr->dx), n->margin.y + abs(instr->dy) };
        if (instr->arg_count && MAX(wanted.x, wanted.y) > IR_MAX_MARGIN)
            return zone_fail(p->zone, KILN_OVER_LIMIT, "the filters reach more than %d pixels past the image",
                             IR_MAX_MARGIN);
        for (int a = 0; a < instr->arg_count; a++) {
            note *arg = &p->notes[instr->args[a]];
            arg->needed = true;
            arg->margin = (ir_margin){ MAX(arg->margin.x, wanted.x), MAX(arg->margin.y, wanted.y) };
        }
    }
    return true;
}

static ir_instr renamed_instr(const planner *p, ir_value value)
{
    const uint32_t recalled_plus_one = p->notes[value].recalled_plus_one;
    ir_instr instr = *ir_at(p->ir, value);
    if (recalled_plus_one) {
        const ir_margin margin = p->plan->rasters.items[recalled_plus_one - 1].margin;
        return (ir_instr){ IR_FETCH,         IR_GENERAL,     .raster = recalled_plus_one - 1,
                           .bits = IR_CLAMP, .dx = margin.x, .dy = margin.y };
    }
    for (int a = 0; a < instr.arg_count; a++)
        instr.args[a] = p->notes[instr.args[a]].renamed;
    if (instr.raster)
        instr.raster = p->notes[instr.raster].raster_plus_one - 1;
    return instr;
}

static bool copy_code(planner *p, ir_pass *pass)
{
    pass->code = ZONE_KEEP(p->zone, ir_instr, pass->count);
    pass->margins = ZONE_KEEP(p->zone, ir_margin, pass->count);
    if (!pass->code || !pass->margins)
        return false;
    ir_value next = 0;
    for (size_t i = 0; i < p->reached.count; i++) {
        note *n = &p->notes[p->reached.items[i]];
        if (!n->needed)
            continue;
        n->renamed = next++;
        const ir_instr instr = pass->code[n->renamed] = renamed_instr(p, p->reached.items[i]);
        /* The results of one instruction are computed together. */
        const ir_margin margin = pass->margins[n->renamed] =
            instr.op == IR_PART ? pass->margins[instr.args[0]] : n->margin;
        const double columns = instr.variance & IR_PER_COLUMN ? pass->width + 2.0 * margin.x : 1;
        const double rows = instr.variance & IR_PER_ROW ? pass->height + 2.0 * margin.y : 1;
        pass->cost += ir_cost(pass->code, n->renamed) * columns * rows;
    }
    for (size_t t = 0; t < pass->targets.count; t++) {
        ir_output *values = &pass->targets.items[t].values;
        for (int c = 0; c < values->channel_count; c++)
            values->channels[c] = p->notes[values->channels[c]].renamed;
    }
    return true;
}

/* Nobody knows which parameter will change next, so checkpoints go wherever enough cost has piled up since the last. */
static bool add_checkpoints(planner *p, ir_pass *pass)
{
    double *unsaved = ZONE_NEW(p->zone, double, pass->count);
    if (!unsaved)
        return false;
    const double enough = MAX(pass->cost / pass->width / pass->height / CHECKPOINTS_PER_PASS, CHEAPEST_CHECKPOINT);
    for (ir_value value = 0; value < pass->count; value++) {
        const ir_instr *instr = &pass->code[value];
        if (instr->variance != IR_GENERAL || instr->op == IR_FETCH)
            continue;
        unsaved[value] = ir_cost(pass->code, value);
        for (int a = 0; a < instr->arg_count; a++) {
            unsaved[value] += unsaved[instr->args[a]];
            if (instr->op != IR_PART) /* any one part is as dear as all of them */
                unsaved[instr->args[a]] = 0;
        }
        if (unsaved[value] < enough || !can_be_checkpoint(instr))
            continue;
        unsaved[value] = 0;
        ir_planned_raster raster = checkpoint_raster(instr, pass, pass->margins[value]);
        raster.checkpoint = true;
        const ir_target target = { { { value }, 1 }, true, (uint32_t)p->plan->rasters.count };
        if (!ARRAY_PUSH(p->zone, &p->plan->rasters, raster) || !ARRAY_PUSH(p->zone, &pass->targets, target))
            return false;
    }
    zone_free(p->zone, unsaved);
    return true;
}

static bool add_pass(planner *p, ir_pass pass, bool with_checkpoints)
{
    pass.optimise = p->ir->optimise;
    if (!reach_from_targets(p, &pass) || !spread_needs(p, &pass) || !copy_code(p, &pass))
        return false;
    if (p->memory && with_checkpoints && !add_checkpoints(p, &pass))
        return false;
    p->plan->cost += pass.cost;
    return ARRAY_PUSH(p->zone, &p->plan->passes, pass);
}

/* Rasters of one depth and size share a pass, and so their subexpressions. Depth counts from the outputs, so each is
 * made as late as possible and memory follows the graph's width, not its length. */
static bool add_raster_passes(planner *p)
{
    ARRAY(pending_raster) pending = { 0 };
    for (ir_value value = (ir_value)p->ir->code.count; value-- > 0;) {
        const ir_instr *instr = ir_at(p->ir, value);
        const uint32_t depth = p->notes[value].depth;
        for (int a = 0; depth && a < instr->arg_count; a++)
            p->notes[instr->args[a]].depth = MAX(p->notes[instr->args[a]].depth, depth);
        if (depth && instr->raster)
            p->notes[instr->raster].depth = MAX(p->notes[instr->raster].depth, depth + 1);
        const ir_grid *grid = instr->data;
        if (depth && instr->op == IR_RASTER &&
            !ARRAY_PUSH(p->zone, &pending, (pending_raster){ depth, grid->width, grid->height, value }))
            return false;
    }
    if (pending.count)
        qsort(pending.items, pending.count, sizeof(pending_raster), compare_pending);

    for (size_t first = 0, end = 0; first < pending.count; first = end) {
        ir_pass pass = { .width = pending.items[first].width, .height = pending.items[first].height };
        bool transient = true;
        for (; end < pending.count && compare_passes(&pending.items[first], &pending.items[end]) == 0; end++) {
            const ir_value value = pending.items[end].value;
            const uint32_t index = p->notes[value].raster_plus_one - 1;
            if (!p->notes[value].raster_plus_one || p->plan->rasters.items[index].remembered)
                continue;
            transient &= p->plan->rasters.items[index].grid.transient;
            if (!ARRAY_PUSH(p->zone, &pass.targets,
                            (ir_target){ { { ir_at(p->ir, value)->args[0] }, 1 }, true, index }))
                return false;
        }
        if (pass.targets.count && !add_pass(p, pass, !transient))
            return false;
    }
    zone_free(p->zone, pending.items);
    return true;
}

static void use_raster(ir_planned_raster *raster, size_t pass)
{
    raster->first_pass = MIN(raster->first_pass, pass);
    raster->last_pass = pass;
}

/* Passes were planned from the outputs back. */
static void put_in_running_order(ir_plan *plan)
{
    ir_pass *passes = plan->passes.items;
    for (size_t i = 0, j = plan->passes.count - 1; i < j; i++, j--) {
        const ir_pass swapped = passes[i];
        passes[i] = passes[j];
        passes[j] = swapped;
    }
    for (size_t i = 0; i < plan->rasters.count; i++)
        plan->rasters.items[i].first_pass = SIZE_MAX;
    for (size_t i = 0; i < plan->passes.count; i++) {
        for (size_t t = 0; t < passes[i].targets.count; t++)
            if (passes[i].targets.items[t].is_raster)
                use_raster(&plan->rasters.items[passes[i].targets.items[t].index], i);
        for (size_t v = 0; v < passes[i].count; v++)
            if (ir_reads_raster(passes[i].code[v].op))
                use_raster(&plan->rasters.items[passes[i].code[v].raster], i);
    }
}

bool ir_make_plan(const ir_builder *ir, const ir_output *outputs, size_t output_count, int width, int height,
                  const ir_memory *memory, ir_plan *plan)
{
    zone *z = ir->zone;
    *plan = (ir_plan){ 0 };
    planner p = { .ir = ir, .zone = z, .memory = memory, .plan = plan, .notes = ZONE_NEW(z, note, ir->code.count) };
    if (!p.notes)
        return false;
    ir_pass last = { .width = width, .height = height };
    for (uint32_t i = 0; i < output_count; i++) {
        for (int c = 0; c < outputs[i].channel_count; c++)
            p.notes[outputs[i].channels[c]].depth = 1;
        if (!ARRAY_PUSH(z, &last.targets, (ir_target){ outputs[i], false, i }))
            return false;
    }
    if (!add_pass(&p, last, true) || !add_raster_passes(&p))
        return false;
    put_in_running_order(plan);
    zone_free(z, p.notes);
    zone_free(z, p.reached.items);
    return plan->cost <= (double)z->limits.work ||
           zone_fail(
               z, KILN_OVER_LIMIT,
               "this bake takes about %.3g steps, over the \"work\" limit of %.3g; bake it smaller or raise the limit",
               plan->cost, (double)z->limits.work);
}
