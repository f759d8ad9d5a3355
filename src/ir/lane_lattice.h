/* What noise and voronoi compute, in pieces that the general and the axis-aligned kernels both assemble.
 *
 * A lattice point's hash is two multiply-xorshift rounds over the sum of one scrambled word for each axis. Scrambling
 * before the sum matters: a sum of plain multiples would repeat the whole field along some diagonal. */
#pragma once

#include "ir/ir.h"
#include "ir/lanes.h"

/* Cells must fit an integer. From 2^23 on a float has no fraction left, so nothing is lost. */
#define LATTICE_REACH 0x1p30f

ALWAYS_INLINE vu lattice_axis_hash(vi cell, int axis, uint32_t seed)
{
    static const uint32_t spread[3] = { 0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du };
    const vu x = (vu)cell * spread[axis] + seed * spread[(axis + 1) % 3];
    return x ^ x >> 15;
}

ALWAYS_INLINE vu lattice_hash(vu axis_sum, int field)
{
    static const uint32_t finish[3] = { 0x846ca68bu, 0xd168aaadu, 0xaf723597u };
    const vu x = axis_sum * 0x7feb352du;
    return (x ^ x >> 15) * finish[field];
}

/* One of three numbers, uniform in -2^31..2^31, that a hash holds. */
ALWAYS_INLINE vf lattice_draw(vu hash, int axis)
{
    return v_to_float((vi)(hash << 10 * axis));
}

/* ---- Noise, interpolated along z, then x, then y: the order in which a row reuses the most ---- */

/* A coordinate's two lattice planes, and the weights that their values and slopes get. */
typedef struct noise_axis {
    vu hash[2];
    vf value[2], slope[2];
} noise_axis;

/* In cells. */
ALWAYS_INLINE vf noise_place(vf position, const ir_octave *octave, int axis)
{
    return position * octave->frequency[axis] + octave->offset[axis];
}

ALWAYS_INLINE vf noise_wrap(vf cell, float period)
{
    return cell - v_floor((cell + 0.5f) * (1 / period)) * period;
}

/* `f` is the fraction of its cell that lies before the point. */
ALWAYS_INLINE vf noise_fade(vf f)
{
    return (f * f) * ((f * 6 - 15) * (f * f) + f * 10);
}

/* All of a noise_axis but the hashes. */
ALWAYS_INLINE noise_axis noise_weights(vf f, vf fade, const ir_octave *octave, int axis, bool valued)
{
    noise_axis a = { .value = { 1 - fade, fade }, .slope = { (1 - fade) * f, fade * (f - 1) } };
    if (valued) {
        /* The x draw then stands for the value, and the other two get no weight. */
        a.slope[0] = axis == 0 ? a.value[0] : v_splat(0);
        a.slope[1] = axis == 0 ? a.value[1] : v_splat(0);
    }
    if (axis == 1) {
        const float scale = octave->amplitude * 0x1p-31f;
        a.value[0] *= scale;
        a.value[1] *= scale;
        a.slope[0] *= scale;
        a.slope[1] *= scale;
    }
    return a;
}

/* `periodic` and `valued` repeat what the octave says, for a caller that knows them when it is compiled. */
ALWAYS_INLINE noise_axis noise_axis_of_kind(vf position, const ir_octave *octave, int axis, bool periodic, bool valued)
{
    const vf p = v_clamp(noise_place(position, octave, axis), -LATTICE_REACH, LATTICE_REACH), cell = v_floor(p);
    noise_axis a = noise_weights(p - cell, noise_fade(p - cell), octave, axis, valued);
    const float period = octave->period[axis];
    if (periodic) {
        const vf wrapped = noise_wrap(cell, period);
        const vf next = v_select(v_equal(wrapped + 1, v_splat(period)), v_splat(0), wrapped + 1);
        a.hash[0] = lattice_axis_hash(v_to_int(wrapped), axis, octave->seed);
        a.hash[1] = lattice_axis_hash(v_to_int(next), axis, octave->seed);
    } else {
        a.hash[0] = lattice_axis_hash(v_to_int(cell), axis, octave->seed);
        a.hash[1] = lattice_axis_hash(v_to_int(cell) + 1, axis, octave->seed);
    }
    return a;
}

ALWAYS_INLINE noise_axis noise_axis_at(vf position, const ir_octave *octave, int axis)
{
    return noise_axis_of_kind(position, octave, axis, octave->period[axis] > 0, octave->flags & IR_OCTAVE_VALUE);
}

/* Where a lattice line along z meets the plane of the point. `flat` promises that the point lies on z's first
 * plane, and skips the terms that are then 0. */
typedef struct noise_post {
    vf slope_x, slope_y, value;
} noise_post;

ALWAYS_INLINE noise_post noise_post_at(vu xy_hash, const noise_axis *z, int field, bool flat)
{
    const vu near = lattice_hash(xy_hash + z->hash[0], field);
    if (flat)
        return (noise_post){ lattice_draw(near, 0), lattice_draw(near, 1), v_splat(0) };
    const vu far = lattice_hash(xy_hash + z->hash[1], field);
    return (noise_post){ lattice_draw(near, 0) * z->value[0] + lattice_draw(far, 0) * z->value[1],
                         lattice_draw(near, 1) * z->value[0] + lattice_draw(far, 1) * z->value[1],
                         lattice_draw(near, 2) * z->slope[0] + lattice_draw(far, 2) * z->slope[1] };
}

/* The noise on a lattice line along x, at the point's x. */
typedef struct noise_rail {
    vf value, slope_y;
} noise_rail;

ALWAYS_INLINE noise_rail noise_rail_between(noise_post left, noise_post right, const noise_axis *x, bool flat)
{
    vf value = left.slope_x * x->slope[0] + right.slope_x * x->slope[1];
    if (!flat)
        value += left.value * x->value[0] + right.value * x->value[1];
    return (noise_rail){ value, left.slope_y * x->value[0] + right.slope_y * x->value[1] };
}

ALWAYS_INLINE noise_rail noise_rail_at(const noise_axis *x, vu y_hash, const noise_axis *z, int field, bool flat)
{
    return noise_rail_between(noise_post_at(x->hash[0] + y_hash, z, field, flat),
                              noise_post_at(x->hash[1] + y_hash, z, field, flat), x, flat);
}

ALWAYS_INLINE vf noise_between(noise_rail top, noise_rail bottom, const noise_axis *y, bool folded)
{
    const vf sum = (top.value * y->value[0] + top.slope_y * y->slope[0]) +
                   (bottom.value * y->value[1] + bottom.slope_y * y->slope[1]);
    return folded ? v_abs(sum) : sum;
}

ALWAYS_INLINE vf noise_at(const noise_axis axes[3], const ir_octave *octave, int field, bool flat)
{
    return noise_between(noise_rail_at(&axes[0], axes[1].hash[0], &axes[2], field, flat),
                         noise_rail_at(&axes[0], axes[1].hash[1], &axes[2], field, flat), &axes[1],
                         octave->flags & IR_OCTAVE_FOLDED);
}

/* ---- Voronoi: the nearest of the sites of the 27 lattice points around a position ---- */

typedef struct voronoi_axis {
    vf cell, offset[3]; /* the nearest lattice plane; from the position to it and to those on either side */
    vu hash[3];
} voronoi_axis;

ALWAYS_INLINE voronoi_axis voronoi_axis_at(vf position, int axis, uint32_t seed)
{
    const vf p = v_clamp(position, -LATTICE_REACH, LATTICE_REACH), cell = v_floor(p + 0.5f), middle = cell - p;
    const vi index = v_to_int(cell);
    return (voronoi_axis){ cell,
                           { middle - 1, middle, middle + 1 },
                           { lattice_axis_hash(index - 1, axis, seed), lattice_axis_hash(index, axis, seed),
                             lattice_axis_hash(index + 1, axis, seed) } };
}

/* Turns a randomness of 0..1 into the factor for a draw. */
ALWAYS_INLINE vf voronoi_jitter(vf randomness)
{
    return randomness * 0x1p-32f;
}

typedef struct voronoi_nearest {
    vf squared_distance;
    vf code; /* which of the 27, two bits for each axis */
} voronoi_nearest;

/* Candidates come with y slowest and z fastest; of two equally near, the first stays. */
ALWAYS_INLINE void voronoi_offer(voronoi_nearest *nearest, vf squared_distance, int i, int j, int k, bool with_site)
{
    if (with_site)
        nearest->code = v_select(v_less(squared_distance, nearest->squared_distance),
                                 (vf)v_splat_bits((uint32_t)(i | j << 2 | k << 4)), nearest->code);
    nearest->squared_distance = v_min(squared_distance, nearest->squared_distance);
}

/* Computed from the lattice point alone, so that every pixel of a cell gets the very same numbers. */
ALWAYS_INLINE void voronoi_site(const vf cells[3], vf code, vf jitter, uint32_t seed, vf site[3])
{
    vi point[3];
    vu axis_sum = { 0 };
    EACH_VECTOR (axis, 3) {
        point[axis] = v_to_int(cells[axis]) + ((vi)code >> 2 * axis & 3) - 1;
        axis_sum += lattice_axis_hash(point[axis], axis, seed);
    }
    EACH_VECTOR (axis, 3)
        site[axis] = v_to_float(point[axis]) + lattice_draw(lattice_hash(axis_sum, 0), axis) * jitter;
}

/* Gives the site in results[0..2], if asked to, and its squared distance in results[3]. */
ALWAYS_INLINE void voronoi_at(const vf position[3], vf randomness, uint32_t seed, bool with_site, vf results[4])
{
    const voronoi_axis x = voronoi_axis_at(position[0], 0, seed), y = voronoi_axis_at(position[1], 1, seed),
                       z = voronoi_axis_at(position[2], 2, seed);
    const vf jitter = voronoi_jitter(randomness);
    voronoi_nearest nearest = { v_splat(INFINITY), v_splat(0) };
    for (int j = 0; j < 3; j++) {
        EACH_VECTOR (n, 9) {
            const int i = n / 3, k = n % 3;
            const vu hash = lattice_hash(x.hash[i] + y.hash[j] + z.hash[k], 0);
            const vf dx = x.offset[i] + lattice_draw(hash, 0) * jitter,
                     dy = y.offset[j] + lattice_draw(hash, 1) * jitter,
                     dz = z.offset[k] + lattice_draw(hash, 2) * jitter;
            voronoi_offer(&nearest, (dx * dx + dz * dz) + dy * dy, i, j, k, with_site);
        }
    }
    results[3] = nearest.squared_distance;
    if (with_site)
        voronoi_site((const vf[3]){ x.cell, y.cell, z.cell }, nearest.code, jitter, seed, results);
}
