#include "ops/steering.h"

#include "ops/raster_tools.h"

enum { SLOPE_RUNS_PER_TILE = 16 };

op_point op_turned(ir_builder *ir, op_point point, ir_value turns)
{
    if (ir_is_zero(ir, turns))
        return point;
    const ir_value sine = ir_sin_turns(ir, turns), cosine = ir_cos_turns(ir, turns);
    return (op_point){ ir_sub(ir, ir_mul(ir, point.x, cosine), ir_mul(ir, point.y, sine)),
                       ir_add(ir, ir_mul(ir, point.x, sine), ir_mul(ir, point.y, cosine)) };
}

/* Measured over the tile, so that no warp downstream can bend it. */
static op_point slope_of_map(op_context *op)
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
    return (op_point){ slope.lane[0], slope.lane[1] };
}

static op_point direction(op_context *op)
{
    ir_builder *ir = op->ir;
    const ir_value angle = op_scalar(op, STEER_ANGLE);
    const steer_mode mode = (steer_mode)op_int(op, STEER_MODE);
    if (mode == STEER_BY_SLOPE)
        return op_turned(ir, slope_of_map(op), angle);
    const op_vec map = op_field(op, STEER_MAP, op->frame);
    if (mode == STEER_BY_OFFSET)
        return op_turned(ir, (op_point){ ir_affine(ir, map.lane[0], 2, -1), ir_affine(ir, map.lane[1], 2, -1) }, angle);
    const ir_value turns = ir_add(ir, map.lane[0], angle);
    return (op_point){ ir_cos_turns(ir, turns), ir_sin_turns(ir, turns) };
}

op_point op_steer(op_context *op)
{
    const op_point way = direction(op);
    const op_vec amount = op_vector(op, STEER_AMOUNT);
    return (op_point){ ir_mul(op->ir, way.x, amount.lane[0]), ir_mul(op->ir, way.y, amount.lane[1]) };
}
