/* Running a script emits IR. What is constant is decided on the way, so loops unroll and calls vanish; where a
 * condition varies, both sides run and selects join them. */
#pragma once

#include "language/filter.h"

/* The variables of all the ways that have reached one place in the code. */
typedef struct junction {
    size_t count;
    ir_value *lanes; /* NULL until one has */
    ir_value taken;  /* 1 at the pixels that came */
} junction;

/* Four stored lanes. */
typedef struct stored {
    op_vec rasters;
    ir_grid grid;
    ir_sampler edges;
    bool rasters_made; /* an input is stored when it is first read so */
} stored;

typedef struct runner {
    op_context *op;
    ir_builder *ir;
    const filter *filter;
    const script *script;
    op_frame frame;
    bool on_grid; /* the frame is one whole tile */
    op_vec uv;
    uint32_t seed;
    bool is_trial; /* no pixel will be computed */
    int pass, pass_count;
    stored *inputs, previous;

    ARRAY(ir_value) stack;
    size_t frame_start;
    ir_value reached; /* 1 at the pixels that get here from the start of the function */
    bool stopped;     /* none does */
    junction *on_break, *on_continue, *on_return;
    uint64_t jumps, returns;
    op_vec old_value;
    int depth;
} runner;

/* ---- run.c ---- */

op_vec run_script(runner *r, const script *s);
op_vec run_fail(runner *r, const syntax *where, const char *message);

/* ---- reads.c ---- */

/* A parameter, an input or the previous pass, at the current point. */
op_vec read_parameter(runner *r, uint32_t index);
/* An operator from DO_DX on. */
op_vec read_elsewhere(runner *r, const syntax *call, const op_vec *args);

/* The size that a setting gives, or else that of the frame. */
ir_grid grid_for(runner *r, const filter_raster *raster);
op_vec store_lanes(runner *r, op_vec value, ir_grid grid);
/* Gives false once the zone has recorded why. */
bool read_setting(runner *r, const filter_setting *setting, int most, float lanes[2]);

/* ---- random.c ---- */

/* An operator from DO_HASH to DO_XORSHIFT. */
op_vec draw_random(runner *r, const syntax *call, const op_vec *args);
op_vec draw_for_pass(runner *r);
