#include "ops/pattern.h"

#include <math.h>

/* Stands in for a width of 0, which cannot be divided by. */
#define HAIRLINE 1e-9

repeats repeats_of(const op_context *op, int param)
{
    return (repeats){ trunc(op_lane_number(op, param, 0)), trunc(op_lane_number(op, param, 1)) };
}

double round_up_to(double count, double multiple)
{
    return ceil(count / multiple) * multiple;
}

ir_value line_hash(ir_builder *ir, ir_value hash, ir_value line, double count)
{
    return ir_hash_whole(ir, hash, ir_wrap_whole(ir, line, ir_const(ir, (float)count)));
}

/* Columns and rows are hashed apart, which leaves one instruction for each pixel. */
ir_value cell_hash(ir_builder *ir, uint32_t seed, xy cell, repeats count)
{
    return ir_binary(ir, IR_HASH, line_hash(ir, ir_const_bits(ir, seed_for(seed, 0)), cell.x, count.x),
                     line_hash(ir, ir_const_bits(ir, seed_for(seed, 1)), cell.y, count.y));
}

xy random_pair(ir_builder *ir, ir_value hash)
{
    const ir_value high = ir_binary(ir, IR_SHIFT_RIGHT, hash, ir_const_bits(ir, 16));
    const ir_value low = ir_binary(ir, IR_AND, hash, ir_const_bits(ir, 0xffff));
    return (xy){ ir_affine(ir, ir_to_float(ir, high), 0x1p-16, -0.5),
                 ir_affine(ir, ir_to_float(ir, low), 0x1p-16, -0.5) };
}

ir_value random_centered(ir_builder *ir, ir_value hash, uint32_t draw)
{
    return ir_add_k(ir, ir_random(ir, hash, draw), -0.5);
}

xy warp_point(op_context *op, xy point, int param, uint32_t seed)
{
    enum { OCTAVES = 3, STREAM_WARP = 1000 };
    ir_builder *ir = op->ir;
    const ir_value reach = op_scalar(op, param);
    if (ir_is_zero(ir, reach))
        return point;
    ir_octave octaves[OCTAVES];
    for (int i = 0; i < OCTAVES; i++) {
        const float cells = (float)(op_int(op, param + 1) << i);
        octaves[i] = (ir_octave){ { cells, cells, 0 },
                                  { 0.37f, 0.61f, 0 },
                                  { cells, cells, 0 },
                                  1 / (float)(1 << i),
                                  seed_for(seed, STREAM_WARP + (uint32_t)i) };
    }
    const ir_value push = ir_noise(ir, (ir_value[]){ point.x, point.y, ir_const(ir, 0) }, octaves, OCTAVES);
    return xy_add(ir, point, (xy){ ir_mul(ir, ir_part(ir, push, 0), reach), ir_mul(ir, ir_part(ir, push, 1), reach) });
}

static ir_value in_widths(ir_builder *ir, ir_value distance, ir_value width)
{
    return ir_mul(ir, distance, ir_div(ir, ir_const(ir, 1), ir_max_k(ir, width, HAIRLINE)));
}

ir_value edge_mask(ir_builder *ir, ir_value distance, ir_value softness)
{
    return ir_saturate(ir, ir_add_k(ir, in_widths(ir, distance, softness), 0.5));
}

ir_value edge_bevel(ir_builder *ir, ir_value distance, ir_value width, bevel_profile profile)
{
    const ir_value t = ir_saturate(ir, in_widths(ir, distance, width));
    if (profile == PROFILE_ROUND)
        return ir_sqrt(ir, ir_mul(ir, t, ir_affine(ir, t, -1, 2)));
    return profile == PROFILE_SMOOTH ? ir_smooth(ir, t) : t;
}

/* A rounded box's distance function, with any number of sides. Right angles get circular arcs. */
ir_value edge_of_sides(ir_builder *ir, const ir_value *sides, int count, ir_value radius)
{
    radius = ir_max_k(ir, radius, 0);
    ir_value nearest = sides[0], squares = ir_const(ir, 0);
    for (int i = 0; i < count; i++) {
        const ir_value within = ir_max_k(ir, ir_sub(ir, radius, sides[i]), 0);
        nearest = ir_min(ir, nearest, sides[i]);
        squares = ir_add(ir, squares, ir_mul(ir, within, within));
    }
    return ir_select(ir, radius, ir_sub(ir, ir_max(ir, nearest, radius), ir_sqrt(ir, squares)), nearest);
}

xy pattern_point(op_context *op)
{
    return warp_point(op, xy_of(op->frame->q), PATTERN_WARP, op_seed(op, PATTERN_SEED));
}

ir_value pattern_level(op_context *op, ir_value hash)
{
    ir_builder *ir = op->ir;
    return ir_one_minus(
        ir, ir_mul(ir, ir_random(ir, hash, DRAW_HEIGHT), ir_saturate(ir, op_scalar(op, PATTERN_VARIATION))));
}

element element_none(op_context *op)
{
    const ir_value zero = ir_const(op->ir, 0);
    return (element){ zero, zero, zero, zero, zero, { zero, zero }, xy_of(op->frame->q) };
}

element element_select(ir_builder *ir, ir_value condition, const element *a, const element *b)
{
    return (element){
        .hash = ir_select(ir, condition, a->hash, b->hash),
        .height = ir_select(ir, condition, a->height, b->height),
        .mask = ir_select(ir, condition, a->mask, b->mask),
        .distance = ir_select(ir, condition, a->distance, b->distance),
        .angle = ir_select(ir, condition, a->angle, b->angle),
        .uv = xy_select(ir, condition, a->uv, b->uv),
        .center = xy_select(ir, condition, a->center, b->center),
    };
}

static op_vec point_result(ir_builder *ir, xy point, ir_value z)
{
    return op_xyzw(point.x, point.y, z, ir_const(ir, 1));
}

op_vec pattern_result(op_context *op, const element *e)
{
    ir_builder *ir = op->ir;
    const uint32_t draw = DRAW_RECIPE + 3 * (uint32_t)op_int(op, PATTERN_DRAW);
    const ir_value random = ir_random(ir, e->hash, draw), zero = ir_const(ir, 0);
    switch (op_int(op, PATTERN_OUTPUT)) {
    case OUTPUT_MASK:
        return op_splat(e->mask);
    case OUTPUT_RANDOM:
        return op_splat(random);
    case OUTPUT_RANDOM_COLOR:
        return op_xyzw(random, ir_random(ir, e->hash, draw + 1), ir_random(ir, e->hash, draw + 2), ir_const(ir, 1));
    case OUTPUT_UV:
        return point_result(ir, (xy){ ir_saturate(ir, e->uv.x), ir_saturate(ir, e->uv.y) }, random);
    case OUTPUT_CENTER:
        return point_result(ir, xy_fract(ir, e->center), zero);
    case OUTPUT_OFFSET:
        return point_result(ir, xy_sub(ir, e->center, xy_of(op->frame->q)), zero);
    case OUTPUT_DISTANCE:
        return op_splat(ir_saturate(ir, e->distance));
    case OUTPUT_ANGLE:
        return op_splat(ir_fract(ir, e->angle));
    default:
        return op_splat(e->height);
    }
}
