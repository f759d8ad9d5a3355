#include "ops/steering.h"

#include "ops/raster_tools.h"

enum { SLOPE_RUNS_PER_TILE = 16 };

/* Measured over the tile, so that no warp downstream can bend it. */
static xy slope_of_map(op_context *op)
{
    ir_builder *ir = op->ir;
    const op_frame tile = op_tile_frame(op);
    const ir_value stored = op_wrapped(ir, op_field(op, STEER_MAP, &tile).lane[0], &tile);
    const ir_value height = op_soften(ir, stored, op_number(op, STEER_SOFTNESS), &tile);
    op_vec slope = op_splat(ir_const(ir, 0));
    for (int axis = 0; axis < 2; axis++) {
        const int dx = axis == 0, dy = axis == 1;
        const ir_value rise = ir_sub(ir, ir_neighbour(ir, height, dx, dy), ir_neighbour(ir, height, -dx, -dy));
        slope.lane[axis] = ir_mul_k(ir, rise, (dx ? tile.width : tile.height) / (2.0 * SLOPE_RUNS_PER_TILE));
    }
    slope = op_place(op, slope, &tile);
    return (xy){ slope.lane[0], slope.lane[1] };
}

static xy direction(op_context *op)
{
    ir_builder *ir = op->ir;
    const ir_value angle = op_scalar(op, STEER_ANGLE);
    const steer_mode mode = (steer_mode)op_int(op, STEER_MODE);
    if (mode == STEER_BY_SLOPE)
        return xy_turn(ir, slope_of_map(op), angle);
    const op_vec map = op_field(op, STEER_MAP, op->frame);
    if (mode == STEER_BY_OFFSET)
        return xy_turn(ir, (xy){ ir_affine(ir, map.lane[0], 2, -1), ir_affine(ir, map.lane[1], 2, -1) }, angle);
    const ir_value turns = ir_add(ir, map.lane[0], angle);
    return (xy){ ir_cos_turns(ir, turns), ir_sin_turns(ir, turns) };
}

xy op_steer(op_context *op)
{
    const xy way = direction(op);
    const op_vec amount = op_vector(op, STEER_AMOUNT);
    return (xy){ ir_mul(op->ir, way.x, amount.lane[0]), ir_mul(op->ir, way.y, amount.lane[1]) };
}
