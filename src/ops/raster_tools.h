/* For operators that work on a stored tile: they evaluate their input once over the unit square, whatever transforms
 * lie downstream, and what they make repeats from tile to tile.
 *
 *     const op_frame tile = op_tile_frame(op);
 *     const op_vec stored = op_store(op, op_field(op, INPUT, &tile), op_grid_of(&tile));
 *     ... compute a result for the pixels of `tile`, with ir_fetch, ir_sample or ir_blur on the stored lanes ...
 *     return op_place(op, result, &tile);
 *
 * Each lane is a raster of its own. Equal lanes share one, and constant or unread lanes cost nothing. */
#pragma once

#include "ops/op.h"

/* The unit square, at the size of the image being made. */
op_frame op_tile_frame(const op_context *op);

/* Float storage at a frame's size. */
ir_grid op_grid_of(const op_frame *frame);

/* `value` must have been computed for op_grid_frame of the grid's size. */
op_vec op_store(op_context *op, op_vec value, ir_grid grid);

/* Reads stored lanes at the operator's own coordinate. With `filtered`, a raster that is shown smaller than its size
 * is read through its mip levels. */
op_vec op_read(op_context *op, op_vec stored, ir_sampler sampler, bool filtered);

/* Brings a value computed for `tile` to the operator's own coordinate; free when the two are the same. */
op_vec op_place(op_context *op, op_vec value, const op_frame *tile);

/* One lane, stored in floats over `tile`, and read back for the same pixels. Filters on the result wrap. */
ir_value op_wrapped(ir_builder *ir, ir_value value, const op_frame *tile);

/* A wrapping, bilinear read at this pixel plus a fixed offset in pixels. Much cheaper than ir_sample. */
ir_value op_fetch_between(ir_builder *ir, ir_value raster, double dx, double dy);

/* A Gaussian blur of a value computed for `tile`. The deviation is in tiles. */
ir_value op_soften(ir_builder *ir, ir_value value, double deviation, const op_frame *tile);
