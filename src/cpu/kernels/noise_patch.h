/* Flat noise at positions that move smoothly along a span, as turned or warped ones do. Neighbouring pixels then share
 * their lattice points, so the patch of lattice under the span is hashed once, and pixels pick their corners from it.
 * That takes a shuffle across two wide vectors, which only AVX-512 has. */
#pragma once

#include "cpu/kernels.h"
#include "ir/lane_lattice.h"

#if defined(LANES_X86) && LANES == 16
#define NOISE_PATCHES

enum {
    PATCH_COLUMNS = 80,
    PATCH_ROWS = LANES,
    PATCH_VECTORS = 24,    /* hashing more for one span would cost as much as it saves */
    PATCH_REACH = 1 << 16, /* cells; within it their numbers add, and wrap, without rounding */
};

/* The extremes of x and of y. Lane i is about the span's vector i. */
typedef struct span_bounds {
    vf low[2], high[2];
    vf ends[2]; /* of the whole span: the lowest in lane 0, the highest in the others */
} span_bounds;

/* Each round halves the lanes that a vector is spread over, and puts two vectors into one. */
ALWAYS_INLINE vf extreme_of_each(const float *numbers, int count, bool highest)
{
    const vi evens = 2 * LANE_NUMBERS;
    vf v[LANES];
    EACH_VECTOR (i, LANES)
        v[i] = v_load(numbers + MIN(i * LANES, count - LANES));
    EACH_VECTOR (round, 4) {
        EACH_VECTOR (i, LANES / 2 >> round) {
            const vf a = v_pick(v[2 * i], v[2 * i + 1], evens), b = v_pick(v[2 * i], v[2 * i + 1], evens + 1);
            v[i] = highest ? v_max(a, b) : v_min(a, b);
        }
    }
    return v[0];
}

/* False if a position is NaN, which has no order. */
ALWAYS_INLINE bool find_span_bounds(span_bounds *bounds, const float *const *position, int count)
{
    vmask ordered = 0xffff;
    for (int at = 0; at < count; at += LANES)
        ordered = _mm512_mask_cmp_ps_mask(ordered, v_load(position[0] + at), v_load(position[1] + at), _CMP_ORD_Q);
    for (int axis = 0; axis < 2; axis++) {
        bounds->low[axis] = extreme_of_each(position[axis], count, false);
        bounds->high[axis] = extreme_of_each(position[axis], count, true);
        bounds->ends[axis] = v_select(1, v_splat(_mm512_reduce_min_ps(bounds->low[axis])),
                                      v_splat(_mm512_reduce_max_ps(bounds->high[axis])));
    }
    return ordered == 0xffff;
}

typedef struct patch_row {
    _Alignas(64) float slope_x[PATCH_COLUMNS], slope_y[PATCH_COLUMNS];
} patch_row;

/* A rectangle of lattice points. Each vector of the span sees a window on it, of 16 points by 3. */
typedef struct lattice_patch {
    float first[2];
    int size[2];
    uint32_t window_start[LANES]; /* bytes into the rows */
    float window_bias[LANES];     /* x + 16 y + bias has a cell's place in the window in its low bits */
} lattice_patch;

/* A vector of pixels, part way through. Two short loops overlap their iterations better than one long one does. */
typedef struct patch_pixels {
    vf fraction[2], fade[2];
    vi corner;
} patch_pixels;

/* False if the span covers too many cells, or a vector does. Rounding keeps order, so extremes stay extremes. */
ALWAYS_INLINE bool place_patch(lattice_patch *patch, const span_bounds *bounds, const ir_octave *octave, int count)
{
    vf low[2], across[2];
    EACH_VECTOR (axis, 2) {
        low[axis] = v_floor(noise_place(bounds->low[axis], octave, axis));
        across[axis] = v_floor(noise_place(bounds->high[axis], octave, axis)) - low[axis];
        const vf ends = v_floor(noise_place(bounds->ends[axis], octave, axis));
        if (octave->flags & IR_OCTAVE_VALUE || !(octave->frequency[axis] > 0) ||
            v_any(v_less(v_splat(PATCH_REACH), v_abs(ends))))
            return false;
        patch->first[axis] = ends[0];
        patch->size[axis] = (int)(ends[1] - ends[0]) + 2;
    }
    if (v_any(v_less(v_splat(LANES - 2), across[0]) | v_less(v_splat(1), across[1])) ||
        patch->size[0] > PATCH_COLUMNS || patch->size[1] > PATCH_ROWS ||
        round_up(patch->size[0], LANES) * patch->size[1] * (SPAN / LANES) > PATCH_VECTORS * count)
        return false;
    if (patch->size[0] <= LANES)
        low[0] = v_splat(patch->first[0]); /* aligned windows load faster */
    const vi starts = v_to_int((low[1] - patch->first[1]) * (float)sizeof(patch_row) + (low[0] - patch->first[0]) * 4);
    memcpy(patch->window_start, &starts, sizeof starts);
    v_store(patch->window_bias, 0x1.8p23f - (low[1] * LANES + low[0]));
    return true;
}

ALWAYS_INLINE vu hash_lattice_lines(float first, const ir_octave *octave, int axis)
{
    const vf lines = first + v_to_float(LANE_NUMBERS);
    const float period = octave->period[axis];
    return lattice_axis_hash(v_to_int(period > 0 ? noise_wrap(lines, period) : lines), axis, octave->seed);
}

ALWAYS_INLINE void fill_patch(patch_row *rows, const lattice_patch *patch, const ir_octave *octave, int field)
{
    const noise_axis z = { .hash = { lattice_axis_hash((vi){ 0 }, 2, octave->seed) } };
    const vu lines = hash_lattice_lines(patch->first[1], octave, 1);
    for (int x = 0; x < patch->size[0]; x += LANES) {
        const vu columns = hash_lattice_lines(patch->first[0] + (float)x, octave, 0);
        for (int y = 0; y < patch->size[1]; y++) {
            const noise_post post = noise_post_at(columns + lines[y], &z, field, true);
            v_store(rows[y].slope_x + x, post.slope_x);
            v_store(rows[y].slope_y + x, post.slope_y);
        }
    }
}

ALWAYS_INLINE patch_pixels locate_pixels(const float *x, const float *y, const ir_octave *octave, float bias)
{
    patch_pixels pixels;
    vf cells[2];
    EACH_VECTOR (axis, 2) {
        const vf p = noise_place(v_load(axis ? y : x), octave, axis);
        cells[axis] = v_floor(p);
        pixels.fraction[axis] = p - cells[axis];
        pixels.fade[axis] = noise_fade(pixels.fraction[axis]);
    }
    pixels.corner = (vi)_mm512_fmadd_ps(cells[1], v_splat(LANES), cells[0] + bias);
    return pixels;
}

ALWAYS_INLINE void find_patch_rails(noise_rail rails[2], const float *window, const patch_pixels *pixels,
                                    const ir_octave *octave)
{
    enum { DOWN = sizeof(patch_row) / sizeof(float) };
    const noise_axis x = noise_weights(pixels->fraction[0], pixels->fade[0], octave, 0, false);
    vf xs[3], ys[3];
    EACH_VECTOR (row, 3) {
        xs[row] = v_load(window + row * DOWN);
        ys[row] = v_load(window + row * DOWN + PATCH_COLUMNS);
    }
    EACH_VECTOR (row, 2) {
        noise_post posts[2];
        EACH_VECTOR (side, 2)
            posts[side] = (noise_post){ v_pick(xs[row], xs[row + 1], pixels->corner + side),
                                        v_pick(ys[row], ys[row + 1], pixels->corner + side) };
        rails[row] = noise_rail_between(posts[0], posts[1], &x, true);
    }
}

ALWAYS_INLINE void add_between_rails(float *sum, const noise_rail rails[2], const patch_pixels *pixels,
                                     const ir_octave *octave)
{
    const noise_axis y = noise_weights(pixels->fraction[1], pixels->fade[1], octave, 1, false);
    const uint32_t kept_bits = octave->flags & IR_OCTAVE_FOLDED ? 0x7fffffff : 0xffffffff;
    v_store(sum, v_load(sum) + (vf)((vu)noise_between(rails[0], rails[1], &y, false) & kept_bits));
}

/* `twin` may be NULL. */
NEVER_INLINE void add_patch_octave(float *const *sums, const float *const *position, const lattice_patch *patch,
                                   const ir_octave *restrict octave, const ir_octave *restrict twin, int count)
{
    patch_row rows[PATCH_ROWS + 2]; /* windows reach past the points that they need */
    const float *const x = position[0], *const y = position[1];
    patch_pixels pixels[SPAN / LANES];
    bool located = false;
    for (int field = 0; field < 3; field++) {
        float *const sum = sums[field], *const twin_sum = sums[TWIN_PART];
        if (!sum)
            continue;
        fill_patch(rows, patch, octave, field);
        for (int v = 0; !located && v < count / LANES; v += 2)
            EACH_VECTOR (i, 2)
                pixels[v + i] =
                    locate_pixels(x + (v + i) * LANES, y + (v + i) * LANES, octave, patch->window_bias[v + i]);
        located = true;
        for (int v = 0; v < count / LANES; v++) {
            noise_rail rails[2];
            find_patch_rails(rails, (const void *)((const char *)rows + patch->window_start[v]), &pixels[v], octave);
            add_between_rails(sum + v * LANES, rails, &pixels[v], octave);
            if (twin)
                add_between_rails(twin_sum + v * LANES, rails, &pixels[v], twin);
        }
    }
}

/* Gives a bit for each octave that has a patch. */
NEVER_INLINE uint32_t place_patches(lattice_patch *patches, const float *const *position, const ir_octave *octaves,
                                    size_t octave_count, int count)
{
    span_bounds bounds;
    uint32_t placed = 0;
    if (find_span_bounds(&bounds, position, count))
        for (size_t i = 0; i < octave_count; i++)
            placed |= (uint32_t)place_patch(&patches[i], &bounds, &octaves[i], count) << i;
    return placed;
}

#endif
