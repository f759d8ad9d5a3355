/* Writes span programs. Values go depth first, the deeper operand before the shallower, which makes long chains
 * through the accumulator and keeps few temporaries alive. */
#include "cpu/matching.h"
#include "cpu/program.h"

struct span_note {
    int slot_program; /* the program that `slot` belongs to */
    uint32_t slot;
    uint32_t height, uses; /* within the value's own program */
    bool pending;          /* a member that has not been written yet */
};

typedef struct writer {
    zone *zone;
    const cpu_program *program;
    const ir_instr *code;
    span_note *notes;
    uint8_t *kinds; /* an operand_kind for each value */
    span_program *spans;
    int id;
    ir_value accumulator;
    ARRAY(uint32_t) free_slots;
} writer;

span_note *span_notes_new(zone *z, const ir_pass *pass)
{
    span_note *notes = zone_alloc(z, pass->count, sizeof *notes + 1); /* the kinds follow */
    for (size_t i = 0; notes && i < pass->count; i++)
        notes[i].slot_program = IN_NO_PROGRAM;
    return notes;
}

/* After a failure these go on with slot 0; span_compile looks at the zone in the end. */
static void write_op(writer *w, uint32_t code, uint32_t operand)
{
    (void)ARRAY_PUSH(w->zone, &w->spans->ops, (span_op){ code, { operand } });
}

static uint32_t add_slot(writer *w, span_slot slot)
{
    const uint32_t index = (uint32_t)w->spans->slots.count;
    if (slot.kind == SLOT_PLANE)
        (void)ARRAY_PUSH(w->zone, &w->spans->moving, index);
    if (slot.kind == SLOT_ROW_NUMBER)
        (void)ARRAY_PUSH(w->zone, &w->spans->row_numbers, index);
    return ARRAY_PUSH(w->zone, &w->spans->slots, slot) ? index : 0;
}

static uint32_t take_temporary(writer *w)
{
    if (w->free_slots.count)
        return w->free_slots.items[--w->free_slots.count];
    return add_slot(w, (span_slot){ SLOT_TEMPORARY, .index = w->spans->temporary_count++ });
}

static void return_temporary(writer *w, uint32_t slot)
{
    (void)ARRAY_PUSH(w->zone, &w->free_slots, slot);
}

static bool is_number(const writer *w, ir_value value)
{
    return w->code[value].op == IR_CONST || (w->code[value].variance == IR_PER_ROW && w->id != IN_ROW_PROGRAM);
}

static bool has_slot(const writer *w, ir_value value)
{
    return w->notes[value].slot_program == w->id;
}

static bool is_temporary(const writer *w, ir_value value)
{
    return w->program->values[value].program == w->id && w->program->values[value].plane == NO_PLANE;
}

static uint32_t slot_of(writer *w, ir_value value)
{
    span_note *note = &w->notes[value];
    if (has_slot(w, value))
        return note->slot;
    const ir_instr *instr = &w->code[value];
    const cpu_value *values = w->program->values;
    if (instr->op == IR_CONST)
        note->slot = add_slot(w, (span_slot){ SLOT_CONSTANT, .number = float_from_bits(instr->bits) });
    else if (instr->op == IR_NEIGHBOUR)
        note->slot = add_slot(w, (span_slot){ SLOT_PLANE, values[instr->args[0]].plane, instr->dx, instr->dy });
    else if (is_temporary(w, value))
        note->slot = take_temporary(w);
    else
        note->slot =
            add_slot(w, (span_slot){ is_number(w, value) ? SLOT_ROW_NUMBER : SLOT_PLANE, values[value].plane });
    note->slot_program = w->id;
    return note->slot;
}

/* Stores the accumulator, unless it is stored already or the next op has all the reads that are left. */
static void save_accumulator(writer *w, int next_reads)
{
    const ir_value held = w->accumulator;
    if (held != NO_VALUE && !has_slot(w, held) && w->notes[held].uses > (uint32_t)next_reads)
        write_op(w, SPAN_STORE, slot_of(w, held));
}

static void load(writer *w, ir_value value, int reads)
{
    save_accumulator(w, w->accumulator == value ? reads : 0);
    if (w->accumulator != value)
        write_op(w, SPAN_LOAD | (is_number(w, value) ? SPAN_WITH_NUMBER : 0), slot_of(w, value));
    w->accumulator = value;
}

static void release_args(writer *w, const ir_instr *instr)
{
    for (int a = 0; a < instr->arg_count; a++) {
        const ir_value arg = instr->args[a];
        if (w->kinds[arg] == OPERAND_FUSED)
            release_args(w, &w->code[arg]);
        else if (is_temporary(w, arg) && --w->notes[arg].uses == 0 && has_slot(w, arg))
            return_temporary(w, w->notes[arg].slot);
    }
}

/* A call takes a whole span for each argument, so a number is spread over a temporary. */
static uint32_t span_of(writer *w, ir_value value)
{
    if (!is_number(w, value))
        return slot_of(w, value);
    load(w, value, 0);
    const uint32_t slot = take_temporary(w);
    write_op(w, SPAN_STORE, slot);
    return slot;
}

static void write_call(writer *w, ir_value value)
{
    const ir_instr *instr = &w->code[value];
    const bool has_parts = instr->op == IR_NOISE || instr->op == IR_VORONOI;
    span_call call = { .instr = instr,
                       .twin = w->program->values[value].twin,
                       .flat = cpu_noise_is_flat(w->program->pass, value) };
    save_accumulator(w, 0);
    for (int a = 0; a < instr->arg_count; a++)
        call.args[a] = span_of(w, instr->args[a]);
    for (int part = 0; part < IR_MAX_PARTS; part++) {
        const ir_value result = w->program->values[value].parts[part];
        call.results[part] = result ? slot_of(w, result) : part == 0 && !has_parts ? slot_of(w, value) : NO_SLOT;
    }
    write_op(w, SPAN_CALL, (uint32_t)w->spans->calls.count);
    (void)ARRAY_PUSH(w->zone, &w->spans->calls, call);
    for (int a = 0; a < instr->arg_count; a++)
        if (is_number(w, instr->args[a]))
            return_temporary(w, call.args[a]);
    w->accumulator = NO_VALUE;
}

static void write_fusion(writer *w, const fusion_match *match)
{
    span_op op = { SPAN_FUSED + (uint32_t)match->fusion };
    load(w, match->accumulator, match->accumulator_reads);
    for (int i = 0; i < MOST_OPERANDS; i++)
        op.operands[i] = match->operands[i] == NO_VALUE ? 0 : slot_of(w, match->operands[i]);
    (void)ARRAY_PUSH(w->zone, &w->spans->ops, op);
}

static void write_arithmetic(writer *w, ir_value value)
{
    const ir_instr *instr = &w->code[value];
    fusion_match match;
    if (fusion_choose(w->code, w->kinds, value, w->accumulator, &match)) {
        write_fusion(w, &match);
    } else if (instr->arg_count == 1) {
        load(w, instr->args[0], 1);
        write_op(w, SPAN_CODE(instr->op, 0), 0);
    } else {
        const bool reversed = w->accumulator == instr->args[1] && w->accumulator != instr->args[0];
        const ir_value operand = instr->args[!reversed];
        const int form =
            (is_number(w, operand) ? SPAN_WITH_NUMBER : 0) | (reversed && instr->op >= IR_SUB ? SPAN_OPERAND_FIRST : 0);
        load(w, instr->args[reversed], 1);
        write_op(w, SPAN_CODE(instr->op, form), slot_of(w, operand));
    }
    w->accumulator = value;
    if (!is_temporary(w, value))
        write_op(w, SPAN_STORE, slot_of(w, value));
}

static void write_value(writer *w, ir_value value)
{
    const ir_instr *instr = &w->code[value];
    w->notes[value].pending = false;
    if (instr->op == IR_PART || w->kinds[value] == OPERAND_FUSED)
        return;
    if (instr->op <= IR_SELECT)
        write_arithmetic(w, value);
    else
        write_call(w, value);
    release_args(w, instr);
}

static ir_value deepest_pending_arg(const writer *w, const ir_instr *instr)
{
    ir_value deepest = NO_VALUE;
    for (int a = instr->arg_count; a-- > 0;) {
        const ir_value arg = instr->args[a];
        if (w->notes[arg].pending && (deepest == NO_VALUE || w->notes[arg].height > w->notes[deepest].height))
            deepest = arg;
    }
    return deepest;
}

static void count_uses(writer *w, const ir_value *members, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const ir_instr *instr = &w->code[members[i]];
        span_note *note = &w->notes[members[i]];
        note->pending = true;
        for (int a = 0; a < instr->arg_count; a++) {
            span_note *arg = &w->notes[instr->args[a]];
            arg->uses += is_temporary(w, instr->args[a]);
            if (arg->pending)
                note->height = MAX(note->height, arg->height + 1);
        }
    }
}

/* Readers come first, so that each takes in as much as it can. */
static void find_fusions(writer *w, const ir_value *members, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const ir_instr *instr = &w->code[members[i]];
        for (int a = 0; a < instr->arg_count; a++) {
            const ir_value arg = instr->args[a];
            const bool inner = w->program->pass->optimise && is_temporary(w, arg) && w->notes[arg].uses == 1;
            w->kinds[arg] = is_number(w, arg) ? OPERAND_NUMBER : inner ? OPERAND_INNER : OPERAND_SPAN;
        }
    }
    for (size_t i = count; i-- > 0;)
        if (w->kinds[members[i]] != OPERAND_FUSED)
            fusion_claim(w->code, w->kinds, members[i]);
}

static bool lies_in_ring(const writer *w, span_slot slot)
{
    const cpu_plane *plane = &w->program->planes.items[slot.index];
    return plane->kind == PLANE_OF_PIXELS && plane->rows > 1 && slot.dx == 0 && slot.dy >= 0;
}

/* Rings are too large for the near caches. Asking for their next row at even gaps hides the wait behind arithmetic. */
static void add_prefetches(writer *w)
{
    span_program *spans = w->spans;
    const size_t first = spans->slots.count, count = spans->ops.count;
    for (size_t i = 0, moving = spans->moving.count; i < moving && !zone_failed(w->zone); i++) {
        span_slot below = spans->slots.items[spans->moving.items[i]];
        if (lies_in_ring(w, below))
            add_slot(w, (span_slot){ SLOT_PLANE, below.index, 0, below.dy + 1 });
    }
    const size_t wanted = spans->slots.count - first;
    for (size_t i = 0; i < wanted; i++)
        write_op(w, SPAN_END, 0);
    for (size_t from = count, left = zone_failed(w->zone) ? 0 : wanted; left > 0; left--) {
        const size_t at = (uint64_t)(left - 1) * count / wanted;
        span_op *ops = spans->ops.items;
        memmove(ops + at + left, ops + at, (from - at) * sizeof *ops);
        ops[at + left - 1] = (span_op){ SPAN_PREFETCH, { (uint32_t)(first + left - 1) } };
        from = at;
    }
}

bool span_compile(zone *z, const cpu_program *program, span_note *notes, int id, const ir_value *members,
                  size_t member_count, span_program *spans)
{
    writer w = { z,     program, program->pass->code,    notes, (uint8_t *)(notes + program->pass->count),
                 spans, id,      .accumulator = NO_VALUE };
    return_temporary(&w, take_temporary(&w)); /* ops with no operand name slot 0 */
    count_uses(&w, members, member_count);
    find_fusions(&w, members, member_count);
    ARRAY(ir_value) path = { 0 };
    for (size_t i = 0; i < member_count; i++) {
        if (is_temporary(&w, members[i]) || !notes[members[i]].pending)
            continue;
        for (bool more = ARRAY_PUSH(z, &path, members[i]); more && path.count;) {
            const ir_value next = deepest_pending_arg(&w, &w.code[ARRAY_LAST(&path)]);
            if (next != NO_VALUE)
                more = ARRAY_PUSH(z, &path, next);
            else
                write_value(&w, path.items[--path.count]);
        }
    }
    add_prefetches(&w);
    write_op(&w, SPAN_END, 0);
    zone_free(z, path.items);
    zone_free(z, w.free_slots.items);
    return !zone_failed(z);
}
