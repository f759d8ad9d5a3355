#include "ir/plan.h"

bool ir_is_axis_aligned(const ir_instr *code, ir_value value, bool *turned)
{
    const ir_instr *instr = &code[value];
    if (instr->op != IR_NOISE && instr->op != IR_VORONOI)
        return false;
    for (int i = 2; i < instr->arg_count; i++)
        if (code[instr->args[i]].op != IR_CONST)
            return false;
    const ir_variance x = code[instr->args[0]].variance, y = code[instr->args[1]].variance;
    *turned = x == IR_PER_ROW;
    return (x == IR_PER_COLUMN && y == IR_PER_ROW) || (x == IR_PER_ROW && y == IR_PER_COLUMN);
}

double ir_cost(const ir_instr *code, ir_value value)
{
    const ir_instr *instr = &code[value];
    const double size = (double)instr->data_size;
    bool turned;
    switch (instr->op) {
    case IR_DIV:
    case IR_SQRT:
    case IR_HASH:
    case IR_FETCH:
        return 4;
    case IR_EXP2:
    case IR_LOG2:
    case IR_SIN:
        return 8;
    case IR_RAMP:
        return 4 + MIN(2 * size / sizeof(ir_ramp_key), 400);
    case IR_CURVE:
        return 50 + 10 * size / sizeof(ir_curve_segment);
    case IR_NOISE:
        return size / sizeof(ir_octave) * (ir_is_axis_aligned(code, value, &turned) ? 8 : 60);
    case IR_VORONOI:
        return ir_is_axis_aligned(code, value, &turned) ? 60 : 250;
    case IR_BLUR:
        return 30;
    case IR_SAMPLE:
        return 100;
    case IR_FOOTPRINT:
        return 400;
    default:
        return instr->op <= IR_SELECT;
    }
}
