/* Cuts a program into passes. A pass computes values over one grid and stores them in rasters or in the caller's
 * images; it reads only rasters of earlier passes. Only what an output needs is planned.
 *
 * Inside a pass each value has a margin: how far past the grid's edges its readers need it. Values of one margin
 * form a stage, and since reading another pixel widens the margin, running stages from the widest down is in order. */
#pragma once

#include "ir/ir.h"

typedef struct ir_margin {
    int x, y;
} ir_margin;

static inline bool same_margin(ir_margin a, ir_margin b)
{
    return a.x == b.x && a.y == b.y;
}

/* Values that are stored together, all storable. */
typedef struct ir_output {
    ir_value channels[4];
    int channel_count;
} ir_output;

typedef struct ir_target {
    ir_output values;
    bool is_raster;
    uint32_t index; /* of the raster, or of the output */
} ir_target;

typedef struct ir_pass {
    int width, height;
    ir_instr *code; /* numbered for this pass alone; `raster` is an index into the plan's rasters */
    ir_margin *margins;
    size_t count;
    ARRAY(ir_target) targets;
    double cost; /* instructions times pixels */
    bool optimise;
} ir_pass;

typedef struct ir_planned_raster {
    uint64_t key; /* stands for the content */
    ir_grid grid; /* includes the margin */
    ir_margin margin;
    const ir_instr *picture; /* if the content comes from a picture and not from a pass */
    bool remembered;         /* the memory has it */
    bool checkpoint;         /* stored only for a later bake */
    size_t first_pass, last_pass;
} ir_planned_raster;

/* What earlier bakes have left. `recall` tells whether it has the key with at least that margin, and if so gives the
 * margin it has. */
typedef struct ir_memory {
    bool (*recall)(void *self, uint64_t key, ir_margin *margin);
    void *self;
} ir_memory;

typedef struct ir_plan {
    ARRAY(ir_pass) passes; /* the last one fills the outputs */
    ARRAY(ir_planned_raster) rasters;
    double cost;
} ir_plan;

/* With a memory, what it has is not computed again, and costly values are stored as checkpoints for it to keep. */
bool ir_make_plan(const ir_builder *ir, const ir_output *outputs, size_t output_count, int width, int height,
                  const ir_memory *memory, ir_plan *plan);

/* Roughly the time an instruction takes on one pixel, in additions. */
double ir_cost(const ir_instr *code, ir_value value);

/* True for noise or voronoi whose x and y each follow one image axis; *turned tells whether x follows the rows. */
bool ir_is_axis_aligned(const ir_instr *code, ir_value value, bool *turned);
