/* Builds the instructions that read other pixels, and designs blur kernels. */
#include "base/maths.h"
#include "ir/ir.h"

#include <math.h>

/* The least size, in taps, that a kernel keeps when its taps move apart. With these a wide Gaussian stays within
 * 0.002 of the exact one, and a wide box within 0.005. */
enum { GAUSSIAN_TAPS_PER_DEVIATION = 3, BOX_TAPS_PER_SIDE = 32 };

ir_value ir_neighbour(ir_builder *ir, ir_value value, int dx, int dy)
{
    if ((dx == 0 && dy == 0) || ir_is_level(ir, value))
        return value;
    return ir_emit(
        ir, (ir_instr){ .op = IR_NEIGHBOUR, .arg_count = 1, .args = { ir_storable(ir, value) }, .dx = dx, .dy = dy });
}

double ir_b_spline(double t)
{
    t = fabs(t);
    return t < 1 ? 2.0 / 3 + t * t * (t / 2 - 1) : t < 2 ? (2 - t) * (2 - t) * (2 - t) / 6 : 0;
}

/* `spline_count` is how often the back end applies the B-spline on this axis, each time adding variance. */
static ir_kernel design_kernel(ir_blur_shape shape, double size, int spline_count)
{
    ir_kernel kernel = { .weights = { 1 } };
    if (!(size > 0))
        return kernel;
    size = MIN(size, IR_MAX_MARGIN);
    while (size >= 2 * (shape == IR_BOX ? BOX_TAPS_PER_SIDE : GAUSSIAN_TAPS_PER_DEVIATION)) {
        size /= 2;
        kernel.level++;
    }
    const double variance = size * size - (kernel.level ? spline_count / 3.0 : 0);
    kernel.radius = (int)ceil(shape == IR_BOX ? size - 0.5 : kernel.level ? 3 * size - 0.5 : 3 * size);

    double weights[IR_MAX_BLUR_RADIUS + 1] = { 1 }, sum = 1;
    for (int k = 1; k <= kernel.radius; k++) {
        weights[k] = shape == IR_BOX ? MIN(size + 0.5 - k, 1) : maths_exp(-k * k / (2 * variance));
        sum += 2 * weights[k];
    }
    /* Taps too faint for single precision would only cost time. */
    while (kernel.radius > 0 && weights[kernel.radius] < 0x1p-26)
        kernel.radius--;
    for (int k = 0; k <= kernel.radius; k++)
        kernel.weights[k] = (float)(weights[k] / sum);
    return kernel;
}

static int reach_of(const ir_kernel *kernel, int spline_count)
{
    return (kernel->radius + (kernel->level ? 2 * spline_count : 0)) * (1 << kernel->level);
}

ir_value ir_blur(ir_builder *ir, ir_value value, ir_blur_shape shape, double size_x, double size_y)
{
    /* A row is smoothed once. Columns are smoothed to drop rows, and again to fill them back in. */
    const ir_blur_kernels kernels = { design_kernel(shape, size_x, 1), design_kernel(shape, size_y, 2) };
    if (kernels.across.radius + kernels.down.radius == 0 || ir_is_level(ir, value))
        return value;
    return ir_emit(ir, (ir_instr){ .op = IR_BLUR,
                                   .arg_count = 1,
                                   .args = { ir_storable(ir, value) },
                                   .dx = reach_of(&kernels.across, 1),
                                   .dy = reach_of(&kernels.down, 2),
                                   .data = &kernels,
                                   .data_size = sizeof kernels });
}
