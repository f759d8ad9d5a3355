#include "ops/raster_tools.h"

#include <math.h>

op_frame op_tile_frame(const op_context *op)
{
    return op_grid_frame(op->ir, op->frame->width, op->frame->height);
}

ir_grid op_grid_of(const op_frame *frame)
{
    return (ir_grid){ frame->width, frame->height, IR_FLOAT32, false };
}

op_vec op_store(op_context *op, op_vec value, ir_grid grid)
{
    for (int i = 0; i < 4; i++)
        value.lane[i] = ir_raster(op->ir, value.lane[i], grid);
    return value;
}

/* True if the operator's pixels are the texels of a grid of that size. */
static bool lies_on_grid(const op_context *op, int width, int height)
{
    const op_frame *frame = op->frame, tile = op_tile_frame(op);
    for (int axis = 0; axis < 2; axis++)
        if (ir_at(op->ir, frame->q[axis])->optimised != ir_at(op->ir, tile.q[axis])->optimised)
            return false;
    return frame->width == width && frame->height == height;
}

static ir_value read_lane(op_context *op, ir_value raster, ir_sampler sampler, bool filtered)
{
    ir_builder *ir = op->ir;
    const op_frame *frame = op->frame;
    if (ir_known(ir, raster, NULL))
        return raster;
    const ir_grid grid = *(const ir_grid *)ir_at(ir, raster)->data;
    if (lies_on_grid(op, grid.width, grid.height))
        return ir_fetch(ir, raster, 0, 0, sampler);
    if (!filtered || sampler & IR_NEAREST)
        return ir_sample(ir, raster, frame->q[0], frame->q[1], sampler);
    const ir_value across[2] = { ir_const(ir, (float)frame->across[0]), ir_const(ir, (float)frame->across[1]) };
    const ir_value down[2] = { ir_const(ir, (float)frame->down[0]), ir_const(ir, (float)frame->down[1]) };
    return ir_sample_footprint(ir, raster, frame->q[0], frame->q[1], across, down, sampler);
}

op_vec op_read(op_context *op, op_vec stored, ir_sampler sampler, bool filtered)
{
    for (int i = 0; i < 4; i++)
        stored.lane[i] = read_lane(op, stored.lane[i], sampler, filtered);
    return stored;
}

op_vec op_place(op_context *op, op_vec value, const op_frame *tile)
{
    if (lies_on_grid(op, tile->width, tile->height))
        return value;
    return op_read(op, op_store(op, value, op_grid_of(tile)), IR_WRAP, true);
}

ir_value op_wrapped(ir_builder *ir, ir_value value, const op_frame *tile)
{
    return ir_fetch(ir, ir_raster(ir, value, op_grid_of(tile)), 0, 0, IR_WRAP);
}

static ir_value fetch_along_row(ir_builder *ir, ir_value raster, double dx, int dy)
{
    const int column = (int)floor(dx);
    const ir_value left = ir_fetch(ir, raster, column, dy, IR_WRAP);
    if (dx == column)
        return left;
    return ir_mix(ir, left, ir_fetch(ir, raster, column + 1, dy, IR_WRAP), ir_const(ir, (float)(dx - column)));
}

ir_value op_fetch_between(ir_builder *ir, ir_value raster, double dx, double dy)
{
    const int row = (int)floor(dy);
    const ir_value upper = fetch_along_row(ir, raster, dx, row);
    if (dy == row)
        return upper;
    const ir_value lower = fetch_along_row(ir, raster, dx, row + 1);
    return ir_mix(ir, upper, lower, ir_const(ir, (float)(dy - row)));
}

ir_value op_soften(ir_builder *ir, ir_value value, double deviation, const op_frame *tile)
{
    return ir_blur(ir, value, IR_GAUSSIAN, deviation * tile->width, deviation * tile->height);
}
