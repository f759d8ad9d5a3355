/* What the arithmetic instructions compute, for the kernels and the constant folder alike.
 * Every operation here is exact or correctly rounded, so the order they are written in fixes every bit. */
#pragma once

#include "ir/ir.h"
#include "ir/lanes.h"

#include <float.h>

/* Within 2e-7 of the result's size. 0 below -126.5 and for NaN; infinite above 127.5. */
ALWAYS_INLINE vf lane_exp2(vf x)
{
    x = v_clamp(x, -127, 128);
    const vf whole = v_floor(x + 0.5f), f = x - whole;
    const vf high_terms = ((1.54035304e-4f * f + 1.33335581e-3f) * f + 9.61812911e-3f) * f + 5.55041087e-2f;
    const vf power = ((high_terms * f + 0.240226507f) * f + 0.693147181f) * f + 1;
    return power * (vf)((vu)(v_to_int(whole) + 127) << 23);
}

/* Subnormal numbers count as 0. */
ALWAYS_INLINE vf lane_log2(vf x)
{
    /* Split into a power of two and a mantissa from sqrt(1/2) to sqrt(2), where atanh's series is short. */
    const vi exponent = (vi)((vu)x - 0x3f3504f3u) >> 23;
    const vf mantissa = (vf)((vu)x - ((vu)exponent << 23));
    const vf t = (mantissa - 1) / (mantissa + 1), square = t * t;
    const vf series = ((0.412198583f * square + 0.577078016f) * square + 0.961796694f) * square + 2.88539008f;
    const vf finite = v_select(v_less(x, v_splat(INFINITY)), v_to_float(exponent) + series * t, x);
    const vf too_small = v_select(v_less(x, v_splat(0)), v_splat(NAN), v_splat(-INFINITY));
    return v_select(v_less(x, v_splat(FLT_MIN)), too_small, finite);
}

/* The angle is in turns. NaN and infinities give 0. */
ALWAYS_INLINE vf lane_sin(vf turns)
{
    turns = v_clamp(turns, -0x1p22f, 0x1p22f);
    vf t = turns - v_floor(turns + 0.5f);
    t = v_max(v_min(t, 0.5f - t), -0.5f - t);
    const vf square = t * t;
    const vf high_terms = (-15.0946426f * square + 42.0586939f) * square - 76.7058598f;
    return v_clamp((((high_terms * square + 81.6052493f) * square - 41.3417022f) * square + 6.28318531f) * t, -1, 1);
}

ALWAYS_INLINE vu lane_mix32(vu x)
{
    x = (x ^ x >> 16) * 0x7feb352du;
    x = (x ^ x >> 15) * 0x846ca68bu;
    return x ^ x >> 16;
}

ALWAYS_INLINE vf lane_truth(vmask mask)
{
    return v_select(mask, v_splat(1), v_splat(0));
}

ALWAYS_INLINE vf lane_select(vf condition, vf if_not_zero, vf if_zero)
{
    return v_select(v_equal(condition, v_splat(0)), if_zero, if_not_zero);
}

/* Any instruction of one or two operands and no data. */
ALWAYS_INLINE vf lane_apply(ir_op op, vf a, vf b)
{
    switch (op) {
    case IR_ABS:
        return v_abs(a);
    case IR_FLOOR:
        return v_floor(a);
    case IR_SQRT:
        return v_sqrt(a);
    case IR_TO_INT:
        return (vf)v_to_int(v_clamp(a, -0x1p31f, 0x1.fffffep30f));
    case IR_TO_FLOAT:
        return v_to_float((vi)a);
    case IR_ADD:
        return a + b;
    case IR_SUB:
        return a - b;
    case IR_MUL:
        return a * b;
    case IR_DIV:
        return a / b;
    case IR_MIN:
        return v_min(a, b);
    case IR_MAX:
        return v_max(a, b);
    case IR_EQUAL:
        return lane_truth(v_equal(a, b));
    case IR_LESS:
        return lane_truth(v_less(a, b));
    case IR_LESS_EQUAL:
        return lane_truth(v_less_equal(a, b));
    case IR_INT_ADD:
        return (vf)((vu)a + (vu)b);
    case IR_INT_MUL:
        return (vf)((vu)a * (vu)b);
    case IR_AND:
        return (vf)((vu)a & (vu)b);
    case IR_XOR:
        return (vf)((vu)a ^ (vu)b);
    case IR_SHIFT_RIGHT:
        return (vf)((vu)a >> ((vu)b & 31));
    case IR_HASH:
        return (vf)lane_mix32((vu)a + (vu)b);
    case IR_EXP2:
        return lane_exp2(a);
    case IR_LOG2:
        return lane_log2(a);
    case IR_SIN:
        return lane_sin(a);
    default:
        return a;
    }
}

/* Clamps to 0..1, NaN to 0, and rounds to a whole number from 0 to top. */
ALWAYS_INLINE vu lane_quantize(vf v, float top)
{
    return (vu)v_to_int(v_clamp(v, 0, 1) * top + 0.5f);
}

/* The 16 bits that a raster stores. A half rounds toward zero, as Direct3D's does, and a NaN is stored as 0. */
ALWAYS_INLINE vu lane_encode(vf v, ir_storage storage)
{
    if (storage == IR_UNORM16)
        return lane_quantize(v, 65535);
    const vf size = v_clamp(v_abs(v), 0, 65504);
    const vu normal = ((vu)size >> 13) - (112 << 10), subnormal = (vu)v_to_int(v_min(size, v_splat(1)) * 0x1p24f);
    const vu sign = (vu)v_select(v_less(v, v_splat(0)), (vf)v_splat_bits(0x8000), v_splat(0));
    return sign | (vu)v_select(v_less(size, v_splat(0x1p-14f)), (vf)subnormal, (vf)normal);
}

ALWAYS_INLINE vf lane_decode(vu bits, ir_storage storage)
{
    if (storage == IR_UNORM16)
        return v_to_float((vi)bits) / 65535;
    const vu size = bits & 0x7fff;
    const vf normal = (vf)((size + (112 << 10)) << 13), subnormal = v_to_float((vi)size) * 0x1p-24f;
    return (vf)((bits & 0x8000) << 16 | (vu)v_select(v_less(normal, v_splat(0x1p-14f)), subnormal, normal));
}
