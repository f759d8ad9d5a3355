/* Writes span programs. Values go depth first, the deeper operand before the shallower, which makes long chains
 * through the accumulator and keeps few temporaries alive. */
#include "cpu/program.h"

#define NO_VALUE UINT32_MAX

struct span_note {
    int slot_program; /* the program that `slot` belongs to */
    uint32_t slot;
    uint32_t height, uses; /* within the value's own program */
    bool absorbed;         /* a product that the one addition that reads it computes */
    bool pending;          /* a member that has not been written yet */
};

typedef struct writer {
    zone *zone;
    const cpu_program *program;
    const ir_instr *code;
    span_note *notes;
    span_program *spans;
    int id;
    ir_value accumulator;
    ARRAY(uint32_t) free_slots;
} writer;

span_note *span_notes_new(zone *z, const ir_pass *pass)
{
    span_note *notes = ZONE_NEW(z, span_note, pass->count);
    for (size_t i = 0; notes && i < pass->count; i++)
        notes[i].slot_program = IN_NO_PROGRAM;
    return notes;
}

/* After a failure these go on with slot 0; span_compile looks at the zone in the end. */
static void write_op(writer *w, uint32_t code, uint32_t slot, uint32_t other)
{
    (void)ARRAY_PUSH(w->zone, &w->spans->ops, (span_op){ code, slot, other });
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

/* Stores the accumulator, unless it is stored already or the next op is its only reader. */
static void save_accumulator(writer *w, bool about_to_be_read)
{
    const ir_value held = w->accumulator;
    if (held != NO_VALUE && !has_slot(w, held) && w->notes[held].uses > about_to_be_read)
        write_op(w, SPAN_STORE, slot_of(w, held), 0);
}

static void load(writer *w, ir_value value)
{
    save_accumulator(w, w->accumulator == value);
    if (w->accumulator != value)
        write_op(w, SPAN_LOAD | (is_number(w, value) ? SPAN_WITH_NUMBER : 0), slot_of(w, value), 0);
    w->accumulator = value;
}

static void release_args(writer *w, const ir_instr *instr)
{
    for (int a = 0; a < instr->arg_count; a++) {
        const ir_value arg = instr->args[a];
        if (is_temporary(w, arg) && --w->notes[arg].uses == 0 && has_slot(w, arg))
            return_temporary(w, w->notes[arg].slot);
    }
}

/* Gives arguments `first` onward a whole span each, which for a number is a temporary that drop_spans returns. */
static void make_spans(writer *w, const ir_instr *instr, int first, uint32_t *slots)
{
    for (int a = first; a < instr->arg_count; a++) {
        if (is_number(w, instr->args[a])) {
            load(w, instr->args[a]);
            write_op(w, SPAN_STORE, slots[a] = take_temporary(w), 0);
            continue;
        }
        if (w->accumulator == instr->args[a])
            save_accumulator(w, false);
        slots[a] = slot_of(w, instr->args[a]);
    }
}

static void drop_spans(writer *w, const ir_instr *instr, int first, const uint32_t *slots)
{
    for (int a = first; a < instr->arg_count; a++)
        if (is_number(w, instr->args[a]))
            return_temporary(w, slots[a]);
}

static void write_call(writer *w, ir_value value)
{
    const ir_instr *instr = &w->code[value];
    const bool has_parts = instr->op == IR_NOISE || instr->op == IR_VORONOI;
    span_call call = { .instr = instr, .flat = cpu_noise_is_flat(w->program->pass, value) };
    make_spans(w, instr, 0, call.args);
    save_accumulator(w, false);
    for (int part = 0; part < IR_MAX_PARTS; part++) {
        const ir_value result = w->program->values[value].parts[part];
        call.results[part] = result ? slot_of(w, result) : part == 0 && !has_parts ? slot_of(w, value) : NO_SLOT;
    }
    write_op(w, SPAN_CALL, 0, (uint32_t)w->spans->calls.count);
    (void)ARRAY_PUSH(w->zone, &w->spans->calls, call);
    drop_spans(w, instr, 0, call.args);
    w->accumulator = NO_VALUE;
}

static bool is_scaling(const writer *w, ir_value value)
{
    const ir_instr *instr = &w->code[value];
    return instr->op == IR_MUL && is_temporary(w, value) && w->notes[value].uses == 1 &&
           is_number(w, instr->args[0]) != is_number(w, instr->args[1]);
}

/* An absorbed product's span, or its number. Any other value is its own span. */
static ir_value factor_of(const writer *w, ir_value term, bool number)
{
    const ir_value *args = w->code[term].args;
    return w->notes[term].absorbed ? args[is_number(w, args[0]) != number] : term;
}

/* Blends are sums of scaled values, and this way no product is stored. */
static void write_sum(writer *w, const ir_instr *instr)
{
    const ir_value a = instr->args[0], b = instr->args[1];
    const bool swap =
        factor_of(w, a, false) != w->accumulator && (factor_of(w, b, false) == w->accumulator || !w->notes[b].absorbed);
    const ir_value first = swap ? b : a, second = swap ? a : b;
    load(w, factor_of(w, first, false));
    if (w->notes[first].absorbed)
        write_op(w, SPAN_CODE(IR_MUL, SPAN_WITH_NUMBER), slot_of(w, factor_of(w, first, true)), 0);
    const uint32_t operand = slot_of(w, factor_of(w, second, false));
    if (w->notes[second].absorbed)
        write_op(w, SPAN_ADD_SCALED, operand, slot_of(w, factor_of(w, second, true)));
    else
        write_op(w, SPAN_CODE(IR_ADD, is_number(w, second) ? SPAN_WITH_NUMBER : 0), operand, 0);
    for (int i = 0; i < 2; i++)
        if (w->notes[instr->args[i]].absorbed)
            release_args(w, &w->code[instr->args[i]]);
}

static void write_arithmetic(writer *w, ir_value value)
{
    const ir_instr *instr = &w->code[value];
    if (instr->op == IR_SELECT) {
        uint32_t slots[IR_MAX_ARGS] = { 0 };
        make_spans(w, instr, 1, slots);
        load(w, instr->args[0]);
        write_op(w, SPAN_SELECT, slots[1], slots[2]);
        drop_spans(w, instr, 1, slots);
    } else if (w->notes[instr->args[0]].absorbed || (instr->op == IR_ADD && w->notes[instr->args[1]].absorbed)) {
        write_sum(w, instr);
    } else if (instr->arg_count == 1) {
        load(w, instr->args[0]);
        write_op(w, SPAN_CODE(instr->op, 0), 0, 0);
    } else {
        const bool reversed = w->accumulator == instr->args[1] && w->accumulator != instr->args[0];
        const ir_value operand = instr->args[!reversed];
        const int form =
            (is_number(w, operand) ? SPAN_WITH_NUMBER : 0) | (reversed && instr->op >= IR_SUB ? SPAN_OPERAND_FIRST : 0);
        load(w, instr->args[reversed]);
        write_op(w, SPAN_CODE(instr->op, form), slot_of(w, operand), 0);
    }
    w->accumulator = value;
    if (!is_temporary(w, value))
        write_op(w, SPAN_STORE, slot_of(w, value), 0);
}

static void write_value(writer *w, ir_value value)
{
    const ir_instr *instr = &w->code[value];
    w->notes[value].pending = false;
    if (instr->op == IR_PART || w->notes[value].absorbed)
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

bool span_compile(zone *z, const cpu_program *program, span_note *notes, int id, const ir_value *members,
                  size_t member_count, span_program *spans)
{
    writer w = { z, program, program->pass->code, notes, spans, id, .accumulator = NO_VALUE };
    return_temporary(&w, take_temporary(&w)); /* ops with no operand name slot 0 */
    count_uses(&w, members, member_count);
    for (size_t i = 0; i < member_count; i++)
        for (int a = 0; a < 2 && w.code[members[i]].op == IR_ADD; a++)
            notes[w.code[members[i]].args[a]].absorbed = is_scaling(&w, w.code[members[i]].args[a]);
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
    write_op(&w, SPAN_END, 0, 0);
    zone_free(z, path.items);
    zone_free(z, w.free_slots.items);
    return !zone_failed(z);
}
