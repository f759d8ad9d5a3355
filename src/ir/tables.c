/* Builds ramps and curves from the points that recipes give. */
#include "ir/maths.h"

static ir_value emit_table(ir_builder *ir, ir_op op, ir_value input, void *table, size_t size)
{
    const ir_value value =
        ir_emit(ir, (ir_instr){ .op = op, .arg_count = 1, .args = { input }, .data = table, .data_size = size });
    zone_free(ir->zone, table);
    return value;
}

ir_value ir_ramp(ir_builder *ir, ir_value input, const double *positions, const double *values, size_t count,
                 size_t stride)
{
    ir_ramp_key *keys = ZONE_NEW(ir->zone, ir_ramp_key, count);
    if (!keys)
        return 0;
    bool level = true;
    for (size_t i = 0; i < count; i++) {
        keys[i] = (ir_ramp_key){ (float)positions[i * stride], (float)values[i * stride], 0 };
        if (i > 0 && keys[i].x > keys[i - 1].x)
            keys[i - 1].slope = (keys[i].y - keys[i - 1].y) / (keys[i].x - keys[i - 1].x);
        level &= keys[i].y == keys[0].y;
    }
    if (count == 2 && keys[0].slope != 0) {
        /* One line needs no search, and as arithmetic it joins the chain around it. */
        const ir_ramp_key from = keys[0], to = keys[1];
        zone_free(ir->zone, keys);
        return ir_affine(ir, ir_sub_k(ir, ir_clamp(ir, input, from.x, to.x), from.x), from.slope, from.y);
    }
    return emit_table(ir, IR_RAMP, level ? ir_const(ir, keys[0].x) : input, keys, count * sizeof *keys);
}

/* `p` holds the control points of one coordinate, two numbers apart. */
static void bezier_to_powers(const double *p, float powers[4])
{
    powers[0] = (float)p[0];
    powers[1] = (float)(3 * (p[2] - p[0]));
    powers[2] = (float)(3 * (p[4] - 2 * p[2] + p[0]));
    powers[3] = (float)(p[6] - p[0] + 3 * (p[2] - p[4]));
}

ir_value ir_curve(ir_builder *ir, ir_value input, const double *points, size_t segment_count)
{
    ir_curve_segment *segments = ZONE_NEW(ir->zone, ir_curve_segment, segment_count);
    if (!segments)
        return 0;
    for (size_t i = 0; i < segment_count; i++, points += 8) {
        bezier_to_powers(points, segments[i].x);
        bezier_to_powers(points + 1, segments[i].y);
        segments[i].end_x = (float)points[6];
        segments[i].end_y = (float)points[7];
    }
    return emit_table(ir, IR_CURVE, input, segments, segment_count * sizeof *segments);
}
