#include "ops/color_space.h"

ir_value srgb_from_linear(ir_builder *ir, ir_value linear)
{
    const ir_value curved = ir_affine(ir, ir_pow(ir, linear, ir_const(ir, (float)(1 / 2.4))), 1.055, -0.055);
    return ir_select(ir, ir_less_equal_k(ir, linear, 0.0031308), ir_mul_k(ir, linear, 12.92), curved);
}

ir_value srgb_to_linear(ir_builder *ir, ir_value encoded)
{
    const ir_value curved = ir_pow(ir, ir_affine(ir, encoded, 1 / 1.055, 0.055 / 1.055), ir_const(ir, 2.4f));
    return ir_select(ir, ir_less_equal_k(ir, encoded, 0.04045), ir_mul_k(ir, encoded, 1 / 12.92), curved);
}

hue_extremes hue_of(ir_builder *ir, const ir_value rgb[3])
{
    const ir_value r = rgb[0], g = rgb[1], b = rgb[2];
    const ir_value largest = ir_max(ir, ir_max(ir, r, g), b), smallest = ir_min(ir, ir_min(ir, r, g), b);
    const ir_value red_leads = ir_equal(ir, r, largest), green_leads = ir_equal(ir, g, largest);
    const ir_value lean =
        ir_select(ir, red_leads, ir_sub(ir, g, b), ir_select(ir, green_leads, ir_sub(ir, b, r), ir_sub(ir, r, g)));
    const ir_value primary = ir_mul(ir, ir_one_minus(ir, red_leads), ir_affine(ir, green_leads, -2, 4));
    const ir_value sixths = ir_add(ir, ir_div_or_zero(ir, lean, ir_sub(ir, largest, smallest)), primary);
    return (hue_extremes){ ir_fract(ir, ir_mul_k(ir, sixths, 1 / 6.0)), largest, smallest };
}

ir_value hue_channel(ir_builder *ir, ir_value hue, int channel)
{
    const ir_value from_opposite = ir_abs(ir, ir_sub_k(ir, ir_fract(ir, ir_sub_k(ir, hue, channel / 3.0)), 0.5));
    return ir_saturate(ir, ir_affine(ir, from_opposite, 6, -1));
}
