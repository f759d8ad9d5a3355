/* Weighted sums of rows: all that blurs, mip levels and supersampling need. */
#pragma once

#include "cpu/kernels/unroll.h"

static void weigh_symmetric(float *out, const float *const *taps, const float *weights, int radius, int count)
{
    for (int x = 0; x < count; x += 4 * LANES) {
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
