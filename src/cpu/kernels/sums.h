/* Weighted sums of rows: all that blurs, mip levels and supersampling need. */
#pragma once

#include "cpu/kernels.h"
#include "ir/lanes.h"

static void weigh_symmetric(float *out, const float *const *taps, const float *weights, int radius, int from, int to)
{
    for (int x = from; x < to; x += 4 * LANES) {
        vf sums[4];
        EACH_VECTOR (i, 4)
            sums[i] = v_load(taps[0] + x + i * LANES) * weights[0];
        for (int k = 1; k <= radius; k++)
            EACH_VECTOR (i, 4)
                sums[i] += (v_load(taps[-k] + x + i * LANES) + v_load(taps[k] + x + i * LANES)) * weights[k];
        EACH_VECTOR (i, 4)
            v_store(out + x + i * LANES, sums[i]);
    }
}

/* The taps at a distance on either side of four vectors' worth of pixels, added. */
ALWAYS_INLINE void tap_pairs(vf pairs[4], const float *middle, int distance)
{
#if defined(LANES_X86) && LANES == 16
    /* Every unaligned load of this width straddles two cache lines, so shifting aligned ones is faster. */
    if (distance <= LANES) {
        const vi lanes = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 };
        EACH_VECTOR (i, 4) {
            const float *at = middle + i * LANES;
            pairs[i] = _mm512_permutex2var_ps(v_load(at - LANES), (__m512i)(lanes + (LANES - distance)), v_load(at)) +
                       _mm512_permutex2var_ps(v_load(at), (__m512i)(lanes + distance), v_load(at + LANES));
        }
        return;
    }
#endif
    EACH_VECTOR (i, 4)
        pairs[i] = v_load(middle + i * LANES - distance) + v_load(middle + i * LANES + distance);
}

static void weigh_across(float *out, const float *row, const float *weights, int radius, int spacing, int count)
{
    for (int x = 0; x < count; x += 4 * LANES) {
        vf sums[4], pairs[4];
        EACH_VECTOR (i, 4)
            sums[i] = v_load(row + x + i * LANES) * weights[0];
        for (int k = 1; k <= radius; k++) {
            tap_pairs(pairs, row + x, k * spacing);
            EACH_VECTOR (i, 4)
                sums[i] += pairs[i] * weights[k];
        }
        EACH_VECTOR (i, 4)
            v_store(out + x + i * LANES, sums[i]);
    }
}

static void weigh(float *out, const float *const *taps, const float *weights, int tap_count, int count)
{
    for (int x = 0; x < count; x += 4 * LANES) {
        vf sums[4];
        EACH_VECTOR (i, 4)
            sums[i] = v_load(taps[0] + x + i * LANES) * weights[0];
        for (int k = 1; k < tap_count; k++)
            EACH_VECTOR (i, 4)
                sums[i] += v_load(taps[k] + x + i * LANES) * weights[k];
        EACH_VECTOR (i, 4)
            v_store(out + x + i * LANES, sums[i]);
    }
}

static void accumulate(float *sums, const float *row, bool saturate, int count)
{
    for (int x = 0; x < count; x += LANES)
        v_store(sums + x, v_load(sums + x) + (saturate ? v_clamp(v_load(row + x), 0, 1) : v_load(row + x)));
}
