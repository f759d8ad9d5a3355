/* Arithmetic for operators to write with, composed of the IR's few instructions. */
#pragma once

#include "ir/ir.h"

#define IR_DEFINE_UNARY(name, op)                                                                                      \
    static inline ir_value name(ir_builder *ir, ir_value a)                                                            \
    {                                                                                                                  \
        return ir_unary(ir, op, a);                                                                                    \
    }

/* Each comes with a twin, such as ir_add_k, whose second operand is a number. */
#define IR_DEFINE_BINARY(name, op)                                                                                     \
    static inline ir_value name(ir_builder *ir, ir_value a, ir_value b)                                                \
    {                                                                                                                  \
        return ir_binary(ir, op, a, b);                                                                                \
    }                                                                                                                  \
    static inline ir_value name##_k(ir_builder *ir, ir_value a, double b)                                              \
    {                                                                                                                  \
        return ir_binary(ir, op, a, ir_const(ir, (float)b));                                                           \
    }

IR_DEFINE_UNARY(ir_abs, IR_ABS)
IR_DEFINE_UNARY(ir_floor, IR_FLOOR)
IR_DEFINE_UNARY(ir_sqrt, IR_SQRT)
IR_DEFINE_UNARY(ir_exp2, IR_EXP2) /* NaN gives 0 */
IR_DEFINE_UNARY(ir_log2, IR_LOG2)
IR_DEFINE_UNARY(ir_sin_turns, IR_SIN)
IR_DEFINE_UNARY(ir_to_int, IR_TO_INT) /* toward zero, saturating */
IR_DEFINE_UNARY(ir_to_float, IR_TO_FLOAT)
IR_DEFINE_BINARY(ir_add, IR_ADD)
IR_DEFINE_BINARY(ir_sub, IR_SUB)
IR_DEFINE_BINARY(ir_mul, IR_MUL)
IR_DEFINE_BINARY(ir_div, IR_DIV) /* IEEE: see ir_div_or_zero */
IR_DEFINE_BINARY(ir_min, IR_MIN) /* min and max give b if either is NaN */
IR_DEFINE_BINARY(ir_max, IR_MAX)
IR_DEFINE_BINARY(ir_less, IR_LESS)
IR_DEFINE_BINARY(ir_less_equal, IR_LESS_EQUAL)
IR_DEFINE_BINARY(ir_equal, IR_EQUAL)

ir_value ir_affine(ir_builder *ir, ir_value a, double scale, double offset);
ir_value ir_negate(ir_builder *ir, ir_value a);
ir_value ir_one_minus(ir_builder *ir, ir_value a);
ir_value ir_div_or_zero(ir_builder *ir, ir_value dividend, ir_value divisor);
ir_value ir_clamp(ir_builder *ir, ir_value a, double low, double high); /* NaN gives low */
ir_value ir_saturate(ir_builder *ir, ir_value a);
ir_value ir_fract(ir_builder *ir, ir_value a);
ir_value ir_mix(ir_builder *ir, ir_value a, ir_value b, ir_value t);
ir_value ir_smooth(ir_builder *ir, ir_value t); /* 3t^2 - 2t^3, unclamped */
ir_value ir_length(ir_builder *ir, const ir_value *lanes, int count);
ir_value ir_dot(ir_builder *ir, const ir_value *a, const ir_value *b, int count);

/* 0 for a base of 0 or less, unless the exponent is 1, which gives the base exactly. */
ir_value ir_pow(ir_builder *ir, ir_value base, ir_value exponent);
ir_value ir_cos_turns(ir_builder *ir, ir_value turns);
ir_value ir_atan2_turns(ir_builder *ir, ir_value y, ir_value x); /* -1/2 to 1/2 */

/* A whole number modulo a whole period, from 0 to period - 1. */
ir_value ir_wrap_whole(ir_builder *ir, ir_value whole, ir_value period);

/* Random bits from earlier bits (or an ir_const_bits seed) and a float. -0 and NaN count as 0. */
ir_value ir_hash_float(ir_builder *ir, ir_value hash, ir_value number);
/* The same, and cheaper, for a float that is a whole number. */
ir_value ir_hash_whole(ir_builder *ir, ir_value hash, ir_value whole);
/* Uniform in [0, 1). Each `draw` gives an independent number from the same bits. */
ir_value ir_random(ir_builder *ir, ir_value hash, uint32_t draw);
