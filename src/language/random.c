/* The language's hashes and noises. All of them follow the bake's seed and the node's. */
#include "language/builtins.h"
#include "language/run.h"
#include "ops/xorshift.h"

#include <math.h>

enum { STREAM_HASH, STREAM_VORONOI, STREAM_PASS, STREAM_NOISE };

static ir_value start_hash(const runner *r, uint32_t stream)
{
    return ir_const_bits(r->ir, seed_for(r->seed, stream));
}

static op_vec draw_lanes(ir_builder *ir, ir_value hash, int width)
{
    op_vec drawn = op_splat(0);
    for (int i = 0; i < width; i++)
        drawn.lane[i] = ir_random(ir, hash, (uint32_t)i);
    return drawn;
}

op_vec draw_for_pass(runner *r)
{
    return draw_lanes(r->ir, ir_hash_whole(r->ir, start_hash(r, STREAM_PASS), ir_const(r->ir, (float)r->pass)), 4);
}

static op_vec draw_hash(runner *r, const syntax *call, op_vec key)
{
    ir_builder *ir = r->ir;
    const value_type type = call->child[0]->type;
    ir_value hash = start_hash(r, STREAM_HASH);
    for (int i = 0; i < type.width; i++)
        hash = type.base == TYPE_FLOAT ? ir_hash_float(ir, hash, key.lane[i])
                                       : ir_binary(ir, IR_HASH, hash, ir_binary(ir, IR_HASH, key.lane[i], hash));
    return draw_lanes(ir, hash, call->type.width);
}

static float constant_argument(runner *r, const syntax *call, uint32_t index, ir_value value)
{
    float number;
    if (!ir_known(r->ir, value, &number))
        run_fail(r, call->child[index], "this must be the same all over the image");
    return isnan(number) ? 0 : number;
}

/* noise(point, period, octaves, gain) */
static op_vec draw_noise(runner *r, const syntax *call, const op_vec *args)
{
    ir_builder *ir = r->ir;
    const float asked = call->count > 2 ? constant_argument(r, call, 2, ir_to_float(ir, args[2].lane[0])) : 1;
    const double gain = call->count > 3 ? constant_argument(r, call, 3, args[3].lane[0]) : 0.5;
    const int count = (int)CLAMP(asked, 1, IR_MAX_OCTAVES);
    ir_value position[3] = { 0 };
    float period[3] = { 0 };
    for (int axis = 0; axis < call->child[0]->type.width; axis++) {
        const float cells = call->count > 1 ? constant_argument(r, call, 1, args[1].lane[axis]) : 0;
        position[axis] = args[0].lane[axis];
        period[axis] = floorf(CLAMP(cells, 0, 0x1p23f));
    }
    double weights[IR_MAX_OCTAVES] = { 1 }, total = 1;
    for (int i = 1; i < count; i++)
        total += weights[i] = weights[i - 1] * CLAMP(gain, 0, 16);

    ir_octave octaves[IR_MAX_OCTAVES];
    for (int i = 0; i < count; i++) {
        /* Gradient noise is 0 on its lattice, so finer octaves are moved off that of the first. */
        const float scale = (float)(1 << i), shift = 0.618034f * (float)i;
        octaves[i] = (ir_octave){ { scale, scale, scale },
                                  { shift, shift, 0 },
                                  { period[0] * scale, period[1] * scale, period[2] * scale },
                                  (float)(weights[i] / total),
                                  seed_for(r->seed, STREAM_NOISE + (uint32_t)i),
                                  call->value == DO_VALUE_NOISE ? IR_OCTAVE_VALUE : 0 };
    }
    return op_splat(ir_part(ir, ir_noise(ir, position, octaves, (size_t)count), 0));
}

/* The site of a cell in xy, the cell's own random number in z, and the squared distance to the site in w. */
static op_vec site_of(runner *r, const ir_value cell[2], const op_vec *args, ir_value randomness)
{
    ir_builder *ir = r->ir;
    ir_value hash = start_hash(r, STREAM_VORONOI), offset[2];
    for (int axis = 0; axis < 2; axis++) {
        const ir_value period = ir_floor(ir, ir_max_k(ir, args[1].lane[axis], 0));
        hash = ir_hash_whole(ir, hash, ir_select(ir, period, ir_wrap_whole(ir, cell[axis], period), cell[axis]));
    }
    op_vec site = draw_lanes(ir, hash, 3);
    for (int axis = 0; axis < 2; axis++) {
        const ir_value stray = ir_mul(ir, ir_sub_k(ir, site.lane[axis], 0.5), randomness);
        site.lane[axis] = ir_add(ir, ir_add_k(ir, cell[axis], 0.5), stray);
        offset[axis] = ir_sub(ir, site.lane[axis], args[0].lane[axis]);
    }
    site.lane[3] = ir_dot(ir, offset, offset, 2);
    return site;
}

static op_vec nearest_in_plane(runner *r, const op_vec *args, ir_value randomness)
{
    ir_builder *ir = r->ir;
    op_vec best = op_splat(0);
    for (int i = 0; i < 9; i++) {
        const int step[2] = { i % 3 - 1, i / 3 - 1 };
        ir_value cell[2];
        for (int axis = 0; axis < 2; axis++)
            cell[axis] = ir_add_k(ir, ir_floor(ir, args[0].lane[axis]), step[axis]);
        const op_vec site = site_of(r, cell, args, randomness);
        const ir_value nearer = i ? ir_less(ir, site.lane[3], best.lane[3]) : ir_const(ir, 1);
        for (int lane = 0; lane < 4; lane++)
            best.lane[lane] = ir_select(ir, nearer, site.lane[lane], best.lane[lane]);
    }
    return best;
}

static op_vec draw_voronoi(runner *r, const syntax *call, const op_vec *args)
{
    ir_builder *ir = r->ir;
    const uint32_t last = call->value == DO_VORONOI_2D ? 2 : 1;
    const ir_value randomness = call->count > last ? ir_saturate(ir, args[last].lane[0]) : ir_const(ir, 1);
    op_vec nearest;
    if (call->value == DO_VORONOI_2D) {
        nearest = nearest_in_plane(r, args, randomness);
    } else {
        const ir_value results = ir_voronoi(ir, args[0].lane, randomness, seed_for(r->seed, STREAM_VORONOI));
        for (int i = 0; i < 4; i++)
            nearest.lane[i] = ir_part(ir, results, i);
    }
    nearest.lane[3] = ir_sqrt(ir, nearest.lane[3]);
    return nearest;
}

/* xorshift(entry, state) */
static op_vec draw_xorshift(runner *r, const syntax *call, const op_vec *args)
{
    enum { SIDE = 256, STEPS_PER_TABLE = 256 };
    ir_builder *ir = r->ir;
    if (!ir_known(ir, args[1].lane[0], NULL))
        return run_fail(r, call->child[1], "this must be the same all over the image");
    ir_value cell[2];
    for (int axis = 0; axis < 2; axis++)
        cell[axis] = ir_wrap_whole(ir, ir_floor(ir, args[0].lane[axis]), ir_const(ir, SIDE));
    /* Filling a table takes time, which a trial saves and the limit on steps must see. */
    r->op->effort->steps += STEPS_PER_TABLE;
    if (r->is_trial && !(ir_known(ir, cell[0], NULL) && ir_known(ir, cell[1], NULL)))
        return draw_hash(r, call, args[0]);
    return xorshift_read(ir, ir_at(ir, ir_at(ir, args[1].lane[0])->optimised)->bits, cell, (int[]){ SIDE, SIDE });
}

op_vec draw_random(runner *r, const syntax *call, const op_vec *args)
{
    return call->value == DO_HASH          ? draw_hash(r, call, args[0])
           : call->value <= DO_VALUE_NOISE ? draw_noise(r, call, args)
           : call->value == DO_XORSHIFT    ? draw_xorshift(r, call, args)
                                           : draw_voronoi(r, call, args);
}
