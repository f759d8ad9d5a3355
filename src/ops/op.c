#include "ops/op.h"

double op_lane_number(const op_context *op, int param, int lane)
{
    float number;
    ir_known(op->ir, op->values[param].lane[lane], &number); /* even for a literal, which may be a uniform to pin */
    return op->args[param].node == NO_NODE ? op->args[param].literal.lanes[lane] : number;
}

double op_number(const op_context *op, int param)
{
    return op_lane_number(op, param, 0);
}

int op_int(const op_context *op, int param)
{
    const double number = op_number(op, param);
    return (int)CLAMP(number, -INT32_MAX, INT32_MAX);
}

uint32_t op_seed(const op_context *op, int param)
{
    return seed_for(seed_for(op->seed, (uint32_t)op_int(op, param)), 0x5eed);
}

op_frame op_grid_frame(ir_builder *ir, int width, int height)
{
    return (op_frame){
        .across = { 1.0 / width, 0, 0 },
        .down = { 0, 1.0 / height, 0 },
        .width = width,
        .height = height,
        .q = { ir_div_k(ir, ir_pixel_x(ir), width), ir_div_k(ir, ir_pixel_y(ir), height), ir_const(ir, 0) },
    };
}
