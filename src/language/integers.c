/* Exact 32-bit integer arithmetic, from the IR's add, multiply, and, xor and logical shift. */
#include "language/builtins.h"

#define SIGN_BIT 0x80000000u

static ir_value with(ir_builder *ir, ir_op op, ir_value x, uint32_t bits)
{
    return ir_binary(ir, op, x, ir_const_bits(ir, bits));
}

static bool known_bits(const ir_builder *ir, ir_value x, uint32_t *bits)
{
    *bits = ir_at(ir, ir_at(ir, x)->optimised)->bits;
    return ir_known(ir, x, NULL);
}

static ir_value negated(ir_builder *ir, ir_value x)
{
    return with(ir, IR_INT_MUL, x, UINT32_MAX);
}

static ir_value difference(ir_builder *ir, ir_value x, ir_value y)
{
    return ir_binary(ir, IR_INT_ADD, x, negated(ir, y));
}

/* All ones if x is negative, else 0. */
static ir_value sign_mask(ir_builder *ir, ir_value x)
{
    return negated(ir, with(ir, IR_SHIFT_RIGHT, x, 31));
}

static ir_value negated_by(ir_builder *ir, ir_value x, ir_value mask)
{
    return difference(ir, ir_binary(ir, IR_XOR, x, mask), mask);
}

ir_value convert_lane(ir_builder *ir, ir_value x, base_type from, base_type to)
{
    const bool from_whole = from == TYPE_INT || from == TYPE_UINT, to_whole = to == TYPE_INT || to == TYPE_UINT;
    if (to == TYPE_BOOL && from != TYPE_BOOL)
        return ir_one_minus(ir, ir_equal_k(ir, from_whole ? ir_to_float(ir, x) : x, 0));
    if (from_whole == to_whole)
        return x;
    if (from == TYPE_INT)
        return ir_to_float(ir, x);
    if (from == TYPE_UINT)
        return ir_add(ir, ir_mul_k(ir, ir_to_float(ir, with(ir, IR_SHIFT_RIGHT, x, 16)), 65536),
                      ir_to_float(ir, with(ir, IR_AND, x, 0xffff)));
    if (to == TYPE_INT)
        return ir_to_int(ir, x);
    return ir_select(ir, ir_less_k(ir, x, 0x1p31), ir_to_int(ir, x),
                     with(ir, IR_XOR, ir_to_int(ir, ir_sub_k(ir, x, 0x1p31)), SIGN_BIT));
}

static bool is_small_constant(const ir_builder *ir, ir_value x)
{
    uint32_t bits;
    return known_bits(ir, x, &bits) && bits + (1u << 23) < 1u << 24;
}

static ir_value less(ir_builder *ir, bool is_signed, ir_value x, ir_value y)
{
    x = with(ir, IR_XOR, x, is_signed ? 0 : SIGN_BIT);
    y = with(ir, IR_XOR, y, is_signed ? 0 : SIGN_BIT);
    const ir_value rough_x = ir_to_float(ir, x), rough_y = ir_to_float(ir, y), roughly = ir_less(ir, rough_x, rough_y);
    if (is_small_constant(ir, x) || is_small_constant(ir, y))
        return roughly;
    /* Numbers that round to one float are too close for their difference to overflow. */
    return ir_select(ir, ir_equal(ir, rough_x, rough_y), ir_less_k(ir, ir_to_float(ir, difference(ir, x, y)), 0),
                     roughly);
}

static ir_value unsigned_quotient(ir_builder *ir, ir_value x, ir_value y)
{
    uint32_t dividend, divisor;
    if (known_bits(ir, y, &divisor) && divisor && !(divisor & (divisor - 1)))
        return with(ir, IR_SHIFT_RIGHT, x, (uint32_t)__builtin_ctz(divisor));
    if (known_bits(ir, y, &divisor) && known_bits(ir, x, &dividend))
        return ir_const_bits(ir, divisor ? dividend / divisor : 0);
    /* Each estimate errs low, by under 2^-20 of itself, so two of them leave less than twice the divisor. */
    const ir_value size = convert_lane(ir, y, TYPE_UINT, TYPE_FLOAT);
    const ir_value reciprocal = ir_div_or_zero(ir, ir_const(ir, 1 - 0x1p-21f), size);
    ir_value quotient = ir_const(ir, 0), rest = x;
    for (int i = 0; i < 2; i++) {
        const ir_value estimate = ir_mul(ir, convert_lane(ir, rest, TYPE_UINT, TYPE_FLOAT), reciprocal);
        quotient = ir_binary(ir, IR_INT_ADD, quotient, convert_lane(ir, estimate, TYPE_FLOAT, TYPE_UINT));
        rest = difference(ir, x, ir_binary(ir, IR_INT_MUL, quotient, y));
    }
    quotient = ir_select(ir, less(ir, false, rest, y), quotient, with(ir, IR_INT_ADD, quotient, 1));
    return ir_select(ir, size, quotient, ir_const(ir, 0));
}

static ir_value quotient_of(ir_builder *ir, bool is_signed, ir_value x, ir_value y)
{
    if (!is_signed)
        return unsigned_quotient(ir, x, y);
    const ir_value x_sign = sign_mask(ir, x), y_sign = sign_mask(ir, y);
    const ir_value size = unsigned_quotient(ir, negated_by(ir, x, x_sign), negated_by(ir, y, y_sign));
    return negated_by(ir, size, ir_binary(ir, IR_XOR, x_sign, y_sign));
}

ir_value integer_lane(ir_builder *ir, builtin_op op, bool is_signed, ir_value x, ir_value y)
{
    const ir_value zero = ir_const(ir, 0);
    switch (op) {
    case DO_ADD:
        return ir_binary(ir, IR_INT_ADD, x, y);
    case DO_SUBTRACT:
        return difference(ir, x, y);
    case DO_MULTIPLY:
        return ir_binary(ir, IR_INT_MUL, x, y);
    case DO_DIVIDE:
        return quotient_of(ir, is_signed, x, y);
    case DO_REMAINDER:
        return difference(ir, x, ir_binary(ir, IR_INT_MUL, quotient_of(ir, is_signed, x, y), y));
    case DO_NEGATE:
        return negated(ir, x);
    case DO_AND:
    case DO_XOR:
        return ir_binary(ir, op == DO_AND ? IR_AND : IR_XOR, x, y);
    case DO_OR:
        return ir_binary(ir, IR_XOR, ir_binary(ir, IR_XOR, x, y), ir_binary(ir, IR_AND, x, y));
    case DO_COMPLEMENT:
        return with(ir, IR_XOR, x, UINT32_MAX);
    case DO_SHIFT_LEFT:
        return ir_binary(ir, IR_INT_MUL, x,
                         ir_binary(ir, IR_SHIFT_RIGHT, ir_const_bits(ir, SIGN_BIT), with(ir, IR_XOR, y, 31)));
    case DO_SHIFT_RIGHT: {
        const ir_value mask = is_signed ? sign_mask(ir, x) : zero;
        return ir_binary(ir, IR_XOR, ir_binary(ir, IR_SHIFT_RIGHT, ir_binary(ir, IR_XOR, x, mask), y), mask);
    }
    case DO_LESS:
        return less(ir, is_signed, x, y);
    case DO_EQUAL:
        return ir_equal(ir, ir_to_float(ir, ir_binary(ir, IR_XOR, x, y)), zero);
    case DO_MIN:
        return ir_select(ir, less(ir, is_signed, x, y), x, y);
    case DO_MAX:
        return ir_select(ir, less(ir, is_signed, x, y), y, x);
    case DO_ABS:
        return is_signed ? negated_by(ir, x, sign_mask(ir, x)) : x;
    default: /* sign */
        return ir_to_int(ir, ir_sub(ir, less(ir, is_signed, zero, x), less(ir, is_signed, x, zero)));
    }
}
