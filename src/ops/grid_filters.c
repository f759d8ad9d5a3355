/* Filters that work on the pixel grid of the image being made, which goes on past its edges. Sizes are in tiles. */
#include "ops/op.h"

#include <math.h>

/* The length in q of a pixel's step. */
static double pitch(const double step[3])
{
    return sqrt(step[0] * step[0] + step[1] * step[1] + step[2] * step[2]);
}

static double in_pixels(double tiles, const double step[3])
{
    return pitch(step) > 0 ? tiles / pitch(step) : 0;
}

static ir_value gaussian(op_context *op, ir_value value, double deviation)
{
    const op_frame *frame = op->frame;
    return ir_blur(op->ir, value, IR_GAUSSIAN, fmin(in_pixels(deviation, frame->across), frame->width / 8.0),
                   fmin(in_pixels(deviation, frame->down), frame->height / 8.0));
}

enum { FILTER_INPUT, FILTER_INTENSITY };
static const param_def blur_params[] = {
    OP_INPUT(PARAM_VECTOR, 0, "The picture."),
    { "intensity",
      PARAM_SCALAR,
      { 1 },
      0,
      32,
      PARAM_CONSTANT,
      .help = "The deviation in 256ths of a tile; at most an eighth of the image." },
};

static op_vec lower_blur(op_context *op)
{
    op_vec v = op_vector(op, FILTER_INPUT);
    for (int i = 0; i < 4; i++)
        v.lane[i] = gaussian(op, v.lane[i], op_number(op, FILTER_INTENSITY) / 256);
    return v;
}

static const param_def sharpen_params[] = {
    OP_INPUT(PARAM_VECTOR, 0, "The picture."),
    { "intensity", PARAM_SCALAR, { 1 }, 0, 4, .help = "How much of the fine detail is added again." },
};

static op_vec lower_sharpen(op_context *op)
{
    ir_builder *ir = op->ir;
    op_vec v = op_vector(op, FILTER_INPUT);
    for (int i = 0; i < 4; i++) {
        const ir_value detail = ir_sub(ir, v.lane[i], gaussian(op, v.lane[i], 1 / 256.0));
        v.lane[i] = ir_add(ir, v.lane[i], ir_mul(ir, detail, op_scalar(op, FILTER_INTENSITY)));
    }
    return v;
}

static const param_def normal_map_params[] = {
    OP_INPUT(PARAM_SCALAR, 0, "The height."),
    { "intensity", PARAM_SCALAR, { 1 }, 0, 16, .help = "A height of 1 stands this many 128ths of a tile tall." },
};

static ir_value slope(op_context *op, int dx, int dy, const double step[3])
{
    ir_builder *ir = op->ir;
    const ir_value height = op_scalar(op, FILTER_INPUT);
    const ir_value rise = ir_sub(ir, ir_neighbour(ir, height, dx, dy), ir_neighbour(ir, height, -dx, -dy));
    return ir_mul(ir, rise, ir_mul_k(ir, op_scalar(op, FILTER_INTENSITY), in_pixels(1 / 256.0, step)));
}

static op_vec lower_normal_map(op_context *op)
{
    ir_builder *ir = op->ir;
    const ir_value normal[3] = { slope(op, -1, 0, op->frame->across), slope(op, 0, 1, op->frame->down),
                                 ir_const(ir, 1) };
    const ir_value half_unit = ir_div(ir, ir_const(ir, 0.5f), ir_length(ir, normal, 3));
    op_vec encoded = op_splat(ir_const(ir, 1));
    for (int i = 0; i < 3; i++)
        encoded.lane[i] = ir_add_k(ir, ir_mul(ir, normal[i], half_unit), 0.5);
    return encoded;
}

static const op_def rows[] = {
    { "blur", lower_blur, OP_PARAMS(blur_params), OP_TILES,
      "A Gaussian blur that reads past the image's edges instead of wrapping." },
    { "sharpen", lower_sharpen, OP_PARAMS(sharpen_params), OP_TILES, "An unsharp mask of a 256th of a tile." },
    { "normal_map", lower_normal_map, OP_PARAMS(normal_map_params), OP_TILES | OP_DEPENDS_ON_RESOLUTION,
      "The tangent-space normals of a height: red is right and green is up." },
};

const op_family ops_grid_filters = { "Pixel filters", rows, COUNT_OF(rows) };
