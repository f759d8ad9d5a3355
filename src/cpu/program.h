/* A pass, compiled for the CPU.
 *
 * Values that depend only on the column or only on the row are computed once for a tile. The rest is split into stages,
 * which take turns to advance by a band of rows; a wider stage runs ahead of a narrower one by the difference in their
 * margins. What one stage hands to another lies in a plane: a ring of just the rows that are still to be read. */
#pragma once

#include "cpu/kernels.h"
#include "ir/plan.h"

#define NO_PLANE UINT32_MAX

typedef enum plane_kind { PLANE_OF_PIXELS, PLANE_OF_COLUMNS, PLANE_OF_ROWS } plane_kind;

typedef struct cpu_plane {
    plane_kind kind;
    ir_margin margin;
    int rows;
    int only_stage; /* if no other stage reads it, it shares memory with other stages' planes; else -1 */
} cpu_plane;

typedef enum slot_kind {
    SLOT_TEMPORARY,
    SLOT_CONSTANT,
    SLOT_ROW_NUMBER, /* this row's entry in a plane of rows */
    SLOT_PLANE,
} slot_kind;

typedef struct span_slot {
    slot_kind kind;
    uint32_t index; /* of the temporary or the plane */
    int dx, dy;
    float number;
} span_slot;

typedef struct span_program {
    ARRAY(span_op) ops;
    ARRAY(span_call) calls;
    ARRAY(span_slot) slots;
    ARRAY(uint32_t) moving, row_numbers; /* the slots of those two kinds */
    uint32_t temporary_count;
} span_program;

typedef struct cpu_stage {
    ir_margin margin;
    ARRAY(ir_value) blocks; /* blurs and axis-aligned lattices, which take a band at once, before the spans run */
    span_program spans;
    ARRAY(uint32_t) targets; /* those of the pass that are stored from here */
} cpu_stage;

/* Where a value of the pass is computed and kept. */
typedef struct cpu_value {
    int program; /* a stage's index, or one of these: */
    uint32_t plane;
    ir_value parts[IR_MAX_PARTS]; /* of noise or voronoi; 0 for a part that nothing reads */
    const ir_instr *twin;
} cpu_value;

enum { IN_COLUMN_PROGRAM = -1, IN_ROW_PROGRAM = -2, IN_NO_PROGRAM = -3 };

typedef struct cpu_program {
    const ir_pass *pass;
    cpu_value *values;
    ARRAY(cpu_plane) planes;
    ARRAY(cpu_stage) stages;
    span_program columns, rows;
    uint32_t x_plane, y_plane;
    ir_margin widest;
    int band; /* rows */
    size_t most_slots, most_temporaries;
    size_t kept_size; /* bytes that calls keep for each span of a row */
} cpu_program;

bool cpu_compile(zone *z, const ir_plan *plan, const ir_pass *pass, cpu_program *program);

/* True for noise whose z is 0, and so on a lattice plane in every octave. */
bool cpu_noise_is_flat(const ir_pass *pass, ir_value noise);

typedef struct span_note span_note;

/* Writes the span program that computes `members`, the values whose `program` is `id`.
 * `notes`, from span_notes_new, is scratch memory for all the programs of one pass. */
span_note *span_notes_new(zone *z, const ir_pass *pass);
bool span_compile(zone *z, const cpu_program *program, span_note *notes, int id, const ir_value *members,
                  size_t member_count, span_program *spans);
