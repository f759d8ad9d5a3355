/* Sorts the values of a pass into stages, and decides which of them need planes. */
#include "cpu/twins.h"

#include <stdlib.h>

typedef struct ranked_value {
    ir_margin margin;
    ir_value value;
} ranked_value;

/* How a value is read from outside the span program that makes it. */
typedef struct readers {
    bool any, in_other_stages;
    int earliest_row; /* counted from the band that the last stage is at */
} readers;

static int widest_first(const void *left, const void *right)
{
    const ranked_value *a = left, *b = right;
    if (!same_margin(a->margin, b->margin))
        return a->margin.y != b->margin.y ? b->margin.y - a->margin.y : b->margin.x - a->margin.x;
    return (a->value > b->value) - (a->value < b->value);
}

static bool is_block(const ir_pass *pass, ir_value value)
{
    bool turned;
    const ir_instr *instr = &pass->code[value];
    return instr->op == IR_BLUR ||
           (pass->optimise && ir_is_axis_aligned(pass->code, instr->op == IR_PART ? instr->args[0] : value, &turned));
}

bool cpu_noise_is_flat(const ir_pass *pass, ir_value noise)
{
    const ir_instr *instr = &pass->code[noise], *z = &pass->code[instr->args[2]];
    if (!pass->optimise || instr->op != IR_NOISE || z->op != IR_CONST || float_from_bits(z->bits) != 0)
        return false;
    const ir_octave *octaves = instr->data;
    for (size_t i = 0; i < ir_octave_count(instr); i++)
        if (octaves[i].offset[2] != 0)
            return false;
    return true;
}

static bool open_stage(zone *z, cpu_program *p, ir_margin margin)
{
    p->widest = (ir_margin){ MAX(p->widest.x, margin.x), MAX(p->widest.y, margin.y) };
    return (p->stages.count && same_margin(ARRAY_LAST(&p->stages).margin, margin)) ||
           ARRAY_PUSH(z, &p->stages, (cpu_stage){ .margin = margin });
}

static bool assign_programs(zone *z, cpu_program *p, ranked_value *ranked)
{
    const ir_pass *pass = p->pass;
    for (ir_value value = 0; value < pass->count; value++)
        ranked[value] = (ranked_value){ pass->margins[value], value };
    qsort(ranked, pass->count, sizeof *ranked, widest_first);
    for (size_t i = 0; i < pass->count; i++) {
        const ir_value value = ranked[i].value;
        const ir_instr *instr = &pass->code[value];
        cpu_value *home = &p->values[value];
        home->plane = NO_PLANE;
        if (instr->op == IR_PART)
            p->values[instr->args[0]].parts[instr->bits] = value;
        if (instr->op == IR_CONST || instr->op == IR_NEIGHBOUR || instr->op == IR_X || instr->op == IR_Y) {
            home->program = IN_NO_PROGRAM;
        } else if (instr->variance != IR_GENERAL) {
            home->program = instr->variance == IR_PER_ROW ? IN_ROW_PROGRAM : IN_COLUMN_PROGRAM;
        } else {
            if (!open_stage(z, p, ranked[i].margin))
                return false;
            home->program = (int)p->stages.count - 1;
            if (instr->op != IR_PART && is_block(pass, value) && !ARRAY_PUSH(z, &ARRAY_LAST(&p->stages).blocks, value))
                return false;
        }
    }
    return open_stage(z, p, (ir_margin){ 0, 0 });
}

static void note_reader(const cpu_program *p, readers *all, ir_value value, int stage, int row)
{
    readers *r = &all[value];
    r->earliest_row = r->any ? MIN(r->earliest_row, row) : row;
    r->any = true;
    r->in_other_stages |= stage != p->values[value].program;
}

static void find_readers(const cpu_program *p, readers *all)
{
    const ir_pass *pass = p->pass;
    for (ir_value reader = 0; reader < pass->count; reader++) {
        const ir_instr *instr = &pass->code[reader];
        const int program = p->values[reader].program, row = pass->margins[reader].y;
        for (int a = 0; program != IN_NO_PROGRAM && instr->op != IR_PART && a < instr->arg_count; a++) {
            const ir_value value = instr->args[a];
            const ir_instr *arg = &pass->code[value];
            if (arg->op == IR_NEIGHBOUR)
                note_reader(p, all, arg->args[0], program, row + MIN(arg->dy, 0));
            else if (arg->op != IR_CONST && (p->values[value].program != program || is_block(pass, value)))
                note_reader(p, all, value, program, row - (instr->op == IR_BLUR ? instr->dy : 0));
        }
    }
}

static bool assign_targets(zone *z, cpu_program *p, const ir_plan *plan, readers *all)
{
    for (uint32_t t = 0; t < p->pass->targets.count; t++) {
        const ir_target *target = &p->pass->targets.items[t];
        const bool checkpoint = target->is_raster && plan->rasters.items[target->index].checkpoint;
        const int index = checkpoint ? p->values[target->values.channels[0]].program : (int)p->stages.count - 1;
        cpu_stage *stage = &p->stages.items[index];
        if (!ARRAY_PUSH(z, &stage->targets, t))
            return false;
        for (int c = 0; c < target->values.channel_count; c++)
            note_reader(p, all, target->values.channels[c], index, stage->margin.y);
    }
    return true;
}

static cpu_plane plane_for(const cpu_program *p, ir_value value, const readers *r)
{
    const ir_variance variance = p->pass->code[value].variance;
    const ir_margin margin = p->pass->margins[value];
    if (variance != IR_GENERAL)
        return (cpu_plane){ variance == IR_PER_ROW ? PLANE_OF_ROWS : PLANE_OF_COLUMNS, p->widest, 1, -1 };
    if (r->in_other_stages)
        return (cpu_plane){ PLANE_OF_PIXELS, margin, p->band + margin.y - r->earliest_row, -1 };
    /* A stage stores each row as soon as its spans have run, so for that one row is enough. */
    return (cpu_plane){ PLANE_OF_PIXELS, margin, is_block(p->pass, value) ? p->band : 1, p->values[value].program };
}

/* Lattices do better on tall bands, but many tall planes crowd each other out of the cache. */
static int choose_band(const cpu_program *p, const readers *all)
{
    enum { MANY_PLANES = 16 };
    size_t shared = 0;
    for (ir_value value = 0; value < p->pass->count; value++)
        shared += all[value].in_other_stages && p->pass->code[value].variance == IR_GENERAL;
    return shared > MANY_PLANES ? BAND / 2 : BAND;
}

static bool assign_planes(zone *z, cpu_program *p, const ranked_value *ranked, const readers *all)
{
    p->band = choose_band(p, all);
    p->x_plane = p->y_plane = NO_PLANE;
    for (int inside_stages = 0; inside_stages < 2; inside_stages++) {
        for (size_t i = 0; i < p->pass->count; i++) {
            const ir_value value = ranked[i].value;
            const ir_op op = p->pass->code[value].op;
            const cpu_plane plane = plane_for(p, value, &all[value]);
            if (!all[value].any || (plane.only_stage >= 0) != inside_stages)
                continue;
            p->values[value].plane = (uint32_t)p->planes.count;
            if (op == IR_X || op == IR_Y)
                *(op == IR_X ? &p->x_plane : &p->y_plane) = p->values[value].plane;
            if (!ARRAY_PUSH(z, &p->planes, plane))
                return false;
        }
    }
    return true;
}

/* Noise that is aligned but for its z gets memory for its rails, for as long as that stays in the cache. */
static void find_layered_noise(cpu_program *p, span_program *spans)
{
    enum { MOST_KEPT = 256 << 10 };
    for (size_t i = 0; p->pass->optimise && i < spans->calls.count; i++) {
        span_call *call = &spans->calls.items[i];
        const ir_instr *code = p->pass->code, *noise = call->instr;
        if (noise->op != IR_NOISE || code[noise->args[0]].variance != IR_PER_COLUMN ||
            code[noise->args[1]].variance != IR_PER_ROW)
            continue;
        size_t size = sizeof(kept_noise);
        for (int field = 0; field < 3; field++)
            size += call->results[field] == NO_SLOT ? 0 : ir_octave_count(noise) * sizeof(kept_rails);
        call->layered = p->kept_size + size <= MOST_KEPT;
        call->kept_at = p->kept_size;
        p->kept_size += call->layered ? size : 0;
    }
}

static bool compile_spans(zone *z, cpu_program *p, const ranked_value *ranked)
{
    const ir_pass *pass = p->pass;
    span_note *notes = span_notes_new(z, pass);
    ir_value *members = ZONE_NEW(z, ir_value, pass->count);
    if (!notes || !members)
        return false;
    size_t next = 0;
    for (int id = IN_ROW_PROGRAM; id < (int)p->stages.count; id++) {
        /* Stages lie one after another in `ranked`; values of the other two programs may be anywhere. */
        size_t count = 0;
        for (next = id > 0 ? next : 0; next < pass->count; next++) {
            const ir_value value = ranked[next].value;
            if (id >= 0 && p->values[value].program > id)
                break;
            if (p->values[value].program == id && !is_block(pass, value))
                members[count++] = value;
        }
        span_program *spans = id == IN_ROW_PROGRAM      ? &p->rows
                              : id == IN_COLUMN_PROGRAM ? &p->columns
                                                        : &p->stages.items[id].spans;
        if (!span_compile(z, p, notes, id, members, count, spans))
            return false;
        find_layered_noise(p, spans);
        p->most_slots = MAX(p->most_slots, spans->slots.count);
        p->most_temporaries = MAX(p->most_temporaries, spans->temporary_count);
    }
    zone_free(z, members);
    zone_free(z, notes);
    return true;
}

bool cpu_compile(zone *z, const ir_plan *plan, const ir_pass *pass, cpu_program *program)
{
    *program = (cpu_program){ .pass = pass, .values = ZONE_NEW(z, cpu_value, pass->count) };
    ranked_value *ranked = ZONE_NEW(z, ranked_value, pass->count);
    readers *all = ZONE_NEW(z, readers, pass->count);
    if (!program->values || !ranked || !all || !cpu_join_twins(z, program) || !assign_programs(z, program, ranked))
        return false;
    find_readers(program, all);
    if (!assign_targets(z, program, plan, all) || !assign_planes(z, program, ranked, all) ||
        !compile_spans(z, program, ranked))
        return false;
    zone_free(z, all);
    zone_free(z, ranked);
    return true;
}
