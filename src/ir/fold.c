/* Constant folding runs the kernels' own arithmetic on a single lane, so it cannot disagree with them. */
#define LANES 1

#include "ir/lane_lattice.h"
#include "ir/lane_maths.h"
#include "ir/lane_tables.h"
#include "ir/optimise.h"

static vf operand(const ir_builder *ir, const ir_instr *instr, int index)
{
    return (vf)v_splat_bits(ir_at(ir, instr->args[index])->bits);
}

static vf fold_part(const ir_builder *ir, const ir_instr *source, int part)
{
    const vf position[3] = { operand(ir, source, 0), operand(ir, source, 1), operand(ir, source, 2) };
    if (source->op == IR_VORONOI) {
        vf results[4];
        voronoi_at(position, operand(ir, source, 3), source->bits, true, results);
        return results[part];
    }
    const ir_octave *octaves = source->data;
    vf sum = v_splat(0);
    for (size_t i = 0; i < ir_octave_count(source); i++) {
        noise_axis axes[3];
        for (int axis = 0; axis < 3; axis++)
            axes[axis] = noise_axis_at(position[axis], &octaves[i], axis);
        sum += noise_at(axes, &octaves[i], part, false);
    }
    return sum;
}

uint32_t ir_fold(const ir_builder *ir, const ir_instr *instr)
{
    vf result = operand(ir, instr, 0);
    if (instr->op == IR_SELECT)
        result = lane_select(result, operand(ir, instr, 1), operand(ir, instr, 2));
    else if (instr->op == IR_RAMP)
        lane_ramps(&result, 1, instr->data, instr->data_size / sizeof(ir_ramp_key));
    else if (instr->op == IR_CURVE)
        lane_curves(&result, 1, instr->data, instr->data_size / sizeof(ir_curve_segment));
    else if (instr->op == IR_PART)
        result = fold_part(ir, ir_at(ir, instr->args[0]), (int)instr->bits);
    else
        result = lane_apply(instr->op, result, operand(ir, instr, 1));
    return ((vu)result)[0];
}

float ir_fold_storage(float number, ir_storage storage)
{
    return storage == IR_FLOAT32 ? number : lane_decode(lane_encode(v_splat(number), storage), storage)[0];
}
