#include "ir/maths.h"

#include "base/maths.h"

ir_value ir_affine(ir_builder *ir, ir_value a, double scale, double offset)
{
    return ir_add_k(ir, ir_mul_k(ir, a, scale), offset);
}

ir_value ir_negate(ir_builder *ir, ir_value a)
{
    return ir_mul_k(ir, a, -1);
}

ir_value ir_one_minus(ir_builder *ir, ir_value a)
{
    return ir_sub(ir, ir_const(ir, 1), a);
}

ir_value ir_div_or_zero(ir_builder *ir, ir_value dividend, ir_value divisor)
{
    return ir_select(ir, divisor, ir_div(ir, dividend, divisor), ir_const(ir, 0));
}

ir_value ir_clamp(ir_builder *ir, ir_value a, double low, double high)
{
    return ir_min_k(ir, ir_max_k(ir, a, low), high);
}

ir_value ir_saturate(ir_builder *ir, ir_value a)
{
    return ir_clamp(ir, a, 0, 1);
}

ir_value ir_fract(ir_builder *ir, ir_value a)
{
    return ir_sub(ir, a, ir_floor(ir, a));
}

ir_value ir_mix(ir_builder *ir, ir_value a, ir_value b, ir_value t)
{
    return ir_add(ir, a, ir_mul(ir, ir_sub(ir, b, a), t));
}

ir_value ir_smooth(ir_builder *ir, ir_value t)
{
    return ir_mul(ir, ir_mul(ir, ir_affine(ir, t, -2, 3), t), t);
}

ir_value ir_dot(ir_builder *ir, const ir_value *a, const ir_value *b, int count)
{
    ir_value sum = ir_mul(ir, a[0], b[0]);
    for (int i = 1; i < count; i++)
        sum = ir_add(ir, sum, ir_mul(ir, a[i], b[i]));
    return sum;
}

ir_value ir_length(ir_builder *ir, const ir_value *lanes, int count)
{
    return ir_sqrt(ir, ir_dot(ir, lanes, lanes, count));
}

ir_value ir_pow(ir_builder *ir, ir_value base, ir_value exponent)
{
    return ir_select(ir, ir_equal_k(ir, exponent, 1), base, ir_exp2(ir, ir_mul(ir, ir_log2(ir, base), exponent)));
}

ir_value ir_cos_turns(ir_builder *ir, ir_value turns)
{
    return ir_sin_turns(ir, ir_add_k(ir, turns, 0.25));
}

ir_value ir_atan2_turns(ir_builder *ir, ir_value y, ir_value x)
{
    const ir_value width = ir_abs(ir, x), height = ir_abs(ir, y);
    const ir_value slope = ir_div_or_zero(ir, ir_min(ir, width, height), ir_max(ir, width, height));
    /* Halving the angle leaves at most tan(1/16 turn), where seven Taylor terms reach single precision. */
    const ir_value secant = ir_sqrt(ir, ir_add_k(ir, ir_mul(ir, slope, slope), 1));
    const ir_value t = ir_div(ir, slope, ir_add_k(ir, secant, 1)), square = ir_mul(ir, t, t);
    ir_value series = ir_const(ir, 0);
    for (int power = 13; power >= 1; power -= 2)
        series = ir_add_k(ir, ir_mul(ir, series, square), (power % 4 == 1 ? 1 : -1) / (power * MATHS_PI));
    ir_value turns = ir_mul(ir, series, t);
    turns = ir_select(ir, ir_less(ir, width, height), ir_affine(ir, turns, -1, 0.25), turns);
    turns = ir_select(ir, ir_less_k(ir, x, 0), ir_affine(ir, turns, -1, 0.5), turns);
    return ir_select(ir, ir_less_k(ir, y, 0), ir_negate(ir, turns), turns);
}

ir_value ir_wrap_whole(ir_builder *ir, ir_value whole, ir_value period)
{
    /* The half keeps the quotient away from whole numbers, where rounding could tip it. */
    const ir_value repeats = ir_floor(ir, ir_mul(ir, ir_add_k(ir, whole, 0.5), ir_div(ir, ir_const(ir, 1), period)));
    return ir_sub(ir, whole, ir_mul(ir, repeats, period));
}

static ir_value hash_in(ir_builder *ir, ir_value hash, ir_value bits)
{
    return ir_binary(ir, IR_HASH, hash, ir_binary(ir, IR_INT_MUL, bits, ir_const_bits(ir, 0x9e3779b1u)));
}

ir_value ir_hash_float(ir_builder *ir, ir_value hash, ir_value number)
{
    const ir_value zero = ir_const(ir, 0);
    return hash_in(ir, hash, ir_select(ir, ir_less(ir, zero, ir_abs(ir, number)), number, zero));
}

ir_value ir_hash_whole(ir_builder *ir, ir_value hash, ir_value whole)
{
    return hash_in(ir, hash, ir_to_int(ir, whole));
}

ir_value ir_random(ir_builder *ir, ir_value hash, uint32_t draw)
{
    const ir_value bits = draw ? ir_binary(ir, IR_HASH, hash, ir_const_bits(ir, hash_mix32(draw))) : hash;
    return ir_mul_k(ir, ir_to_float(ir, ir_binary(ir, IR_SHIFT_RIGHT, bits, ir_const_bits(ir, 8))), 0x1p-24);
}
