/* Only rewrites that keep every bit: no reassociation, since a recipe's pixels are part of its format. */
#include "ir/optimise.h"

static bool is_number(const ir_instr *instr, float number)
{
    return instr->op == IR_CONST && float_from_bits(instr->bits) == number;
}

static bool is_power_of_two(const ir_instr *instr)
{
    const uint32_t exponent = instr->bits >> 23 & 0xff;
    return instr->op == IR_CONST && (instr->bits & 0x7fffff) == 0 && exponent > 0 && exponent < 254;
}

static bool never_above(const ir_instr *a, const ir_instr *b)
{
    return !a->range.maybe_nan && !b->range.maybe_nan && a->range.high <= b->range.low;
}

static bool give(ir_value *simpler, ir_value value)
{
    *simpler = value;
    return true;
}

static bool simplify_select(const ir_builder *ir, const ir_value *args, ir_value *simpler)
{
    const ir_instr *condition = ir_at(ir, args[0]);
    if (is_number(condition, 0))
        return give(simpler, args[2]);
    const bool never_zero = condition->op == IR_CONST || condition->range.low > 0 || condition->range.high < 0;
    return (never_zero || args[1] == args[2]) && give(simpler, args[1]);
}

bool ir_simplify(ir_builder *ir, const ir_instr *instr, ir_value *simpler)
{
    const ir_value first = instr->args[0], second = instr->args[1];
    const ir_instr *a = ir_at(ir, first), *b = ir_at(ir, second);
    const bool is_arithmetic = instr->op > IR_SPREAD && instr->op < IR_SELECT;
    if (is_arithmetic && instr->range.low == instr->range.high && !instr->range.maybe_nan)
        return give(simpler, ir_const(ir, instr->range.low == 0 ? 0 : instr->range.low));

    switch (instr->op) {
    case IR_ADD:
    case IR_SUB:
        return is_number(b, 0) && give(simpler, first);
    case IR_MUL:
        return is_number(b, 1) && give(simpler, first);
    case IR_DIV:
        return is_power_of_two(b) && give(simpler, ir_binary(ir, IR_MUL, first, ir_const(ir, 1 / b->range.low)));
    case IR_MIN:
        return first == second || never_above(a, b) ? give(simpler, first) : never_above(b, a) && give(simpler, second);
    case IR_MAX:
        return first == second || never_above(b, a) ? give(simpler, first) : never_above(a, b) && give(simpler, second);
    case IR_ABS:
        return a->range.low >= 0 && give(simpler, first);
    case IR_FLOOR:
        return (a->op == IR_FLOOR || a->op == IR_TO_FLOAT) && give(simpler, first);
    case IR_INT_ADD:
    case IR_XOR:
    case IR_SHIFT_RIGHT:
        return b->op == IR_CONST && b->bits == 0 && give(simpler, first);
    case IR_SELECT:
        return simplify_select(ir, instr->args, simpler);
    default:
        return false;
    }
}
