/* Interval analysis. Rounding is monotonic, so an operation applied to the ends of its operands' ranges bounds its
 * results exactly. Ranges remove clamps, and they prove x * 0 = 0, which keeps coordinates on their axes. */
#include "ir/optimise.h"

#include <float.h>
#include <math.h>

static const ir_range anything = { -INFINITY, INFINITY, true };

static bool is_finite(ir_range r)
{
    return !r.maybe_nan && r.low > -INFINITY && r.high < INFINITY;
}

static ir_range spanning(float a, float b, float c, float d)
{
    return (ir_range){ fminf(fminf(a, b), fminf(c, d)), fmaxf(fmaxf(a, b), fmaxf(c, d)), false };
}

static ir_range either(ir_range a, ir_range b)
{
    return (ir_range){ fminf(a.low, b.low), fmaxf(a.high, b.high), a.maybe_nan || b.maybe_nan };
}

static ir_range magnitude(ir_range a)
{
    return (ir_range){ fmaxf(fmaxf(a.low, -a.high), 0), fmaxf(a.high, -a.low), a.maybe_nan };
}

/* For weighted means and the like, whose rounding errors are not worth tracking. */
static ir_range roughly(ir_range a)
{
    const float size = magnitude(a).high, slack = size / 64 + 1e-30f;
    return is_finite(a) && size < 1e30f ? (ir_range){ a.low - slack, a.high + slack, false } : anything;
}

static ir_range truth(bool always, bool never)
{
    return (ir_range){ always ? 1 : 0, never ? 0 : 1, false };
}

static ir_range arithmetic_range(const ir_builder *ir, const ir_instr *instr, ir_range a, ir_range b)
{
    const ir_instr *second = ir_at(ir, instr->args[1]);
    if (instr->op == IR_MUL && a.high <= 0 && b.low >= 0 && !is_finite(a))
        return (ir_range){ -INFINITY, 0, true }; /* the logarithm inside a power of 0..1 */
    if (!is_finite(a) || !is_finite(b))
        return anything;
    switch (instr->op) {
    case IR_ADD:
        return (ir_range){ a.low + b.low, a.high + b.high, false };
    case IR_SUB:
        if (second->op == IR_FLOOR && second->args[0] == instr->args[0])
            return (ir_range){ 0, 1, false };
        return instr->args[0] == instr->args[1] ? (ir_range){ 0 } : (ir_range){ a.low - b.high, a.high - b.low, false };
    case IR_MUL:
        if (instr->args[0] == instr->args[1])
            a = b = magnitude(a);
        return spanning(a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high);
    default:
        if (b.low <= 0 && b.high >= 0)
            return anything;
        return spanning(a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high);
    }
}

static ir_range table_range(const ir_instr *instr)
{
    ir_range range = { INFINITY, -INFINITY, false };
    if (instr->op == IR_RAMP) {
        const ir_ramp_key *keys = instr->data;
        for (size_t i = 0; i < instr->data_size / sizeof *keys; i++)
            range = either(range, (ir_range){ keys[i].y, keys[i].y, !isfinite(keys[i].slope) });
        /* A ramp that jumps holds the value it jumps from in a key of its own, so every end of a line is a key. */
        return roughly(range);
    }
    const ir_curve_segment *segments = instr->data;
    for (size_t i = 0; i < instr->data_size / sizeof *segments; i++) {
        const float *y = segments[i].y, bound = fabsf(y[0]) + fabsf(y[1]) + fabsf(y[2]) + fabsf(y[3]);
        range = either(range, (ir_range){ -bound, bound, false });
    }
    return roughly(range);
}

static ir_range part_range(const ir_instr *results, uint32_t part)
{
    if (results->op == IR_VORONOI)
        return part == 3 ? (ir_range){ 0, 32, false } : (ir_range){ -0x1p31f, 0x1p31f, false };
    const ir_octave *octaves = results->data;
    float bound = 0;
    for (size_t i = 0; i < ir_octave_count(results); i++)
        bound += 3 * octaves[i].amplitude;
    return roughly((ir_range){ -bound, bound, false });
}

static ir_range stored_range(const ir_instr *instr, ir_range value)
{
    const ir_storage storage = ((const ir_grid *)instr->data)->storage;
    if (storage == IR_UNORM16)
        return (ir_range){ 0, 1, false };
    return instr->op == IR_PICTURE ? anything : storage == IR_HALF ? either(value, (ir_range){ 0 }) : value;
}

ir_range ir_range_of(const ir_builder *ir, const ir_instr *instr)
{
    if (instr->op == IR_CONST) {
        const float number = float_from_bits(instr->bits);
        return isnan(number) ? anything : (ir_range){ number, number, false };
    }
    const ir_instr *first = ir_at(ir, instr->args[0]);
    const ir_range a = first->range, b = ir_at(ir, instr->args[1])->range;
    const bool numbers = !a.maybe_nan && !b.maybe_nan;
    switch (instr->op) {
    case IR_X:
    case IR_Y:
    case IR_POINT:
        return (ir_range){ -0x1p26f, 0x1p26f, false };
    case IR_UNIFORM:
        return (ir_range){ -FLT_MAX, FLT_MAX, false };
    case IR_SPREAD:
    case IR_NEIGHBOUR:
        return a;
    case IR_ADD:
    case IR_SUB:
    case IR_MUL:
    case IR_DIV:
        return arithmetic_range(ir, instr, a, b);
    case IR_MIN:
        return (ir_range){ fminf(a.low, b.low), a.maybe_nan ? b.high : fminf(a.high, b.high), b.maybe_nan };
    case IR_MAX:
        return (ir_range){ a.maybe_nan ? b.low : fmaxf(a.low, b.low), fmaxf(a.high, b.high), b.maybe_nan };
    case IR_ABS:
        return magnitude(a);
    case IR_FLOOR:
        return (ir_range){ floorf(a.low), floorf(a.high), a.maybe_nan };
    case IR_SQRT:
        return (ir_range){ sqrtf(fmaxf(a.low, 0)), sqrtf(fmaxf(a.high, 0)), a.maybe_nan || a.low < 0 };
    case IR_LESS:
        return truth(numbers && a.high < b.low, a.low >= b.high);
    case IR_LESS_EQUAL:
        return truth(numbers && a.high <= b.low, a.low > b.high);
    case IR_EQUAL:
        return truth(numbers && instr->args[0] == instr->args[1], a.low > b.high || a.high < b.low);
    case IR_SELECT:
        return either(b, ir_at(ir, instr->args[2])->range);
    case IR_TO_FLOAT:
        return (ir_range){ -0x1p31f, 0x1p31f, false };
    case IR_EXP2:
        return (ir_range){ 0, a.high <= 0 ? 1 : a.high < 64 ? 0x1p65f : INFINITY, false };
    case IR_LOG2:
        return (ir_range){ -INFINITY, a.high <= 1 ? 0 : INFINITY, a.maybe_nan || a.low < 0 };
    case IR_SIN:
        return (ir_range){ -1, 1, false };
    case IR_RAMP:
    case IR_CURVE:
        return table_range(instr);
    case IR_PART:
        return part_range(first, instr->bits);
    case IR_BLUR:
        return roughly(a);
    case IR_RASTER:
    case IR_PICTURE:
        return stored_range(instr, a);
    case IR_FETCH:
        return ir_at(ir, instr->raster)->range;
    case IR_SAMPLE:
    case IR_FOOTPRINT:
        return roughly(ir_at(ir, instr->raster)->range);
    default:
        return anything;
    }
}
