/* Weighted sums of rows: all that blurs, mip levels and supersampling need. */
#pragma once

#include "cpu/kernels.h"
#include "ir/lanes.h"

static void weigh_one_row(float *out, const float *const *taps, const float *weights, int radius, int from, int to)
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

/* Rows that go down together. Each tap is loaded once for them all, and passes from row to row in a register. */
enum { ROWS_TOGETHER = LANES == 16 ? 8 : 4 };

ALWAYS_INLINE void weigh_column(vf *sums, const float *const *taps, const float *weights, int radius, int x)
{
    vf above[ROWS_TOGETHER], below[ROWS_TOGETHER];
    EACH_VECTOR (y, ROWS_TOGETHER) {
        above[y] = below[y] = v_load(taps[y] + x);
        sums[y] = above[y] * weights[0];
    }
    for (int k = 1; k <= radius; k++) {
        EACH_VECTOR (y, ROWS_TOGETHER - 1) {
            above[ROWS_TOGETHER - 1 - y] = above[ROWS_TOGETHER - 2 - y];
            below[y] = below[y + 1];
        }
        above[0] = v_load(taps[-k] + x);
        below[ROWS_TOGETHER - 1] = v_load(taps[ROWS_TOGETHER - 1 + k] + x);
        EACH_VECTOR (y, ROWS_TOGETHER)
            sums[y] += (above[y] + below[y]) * weights[k];
    }
}

static void weigh_down(float *out, size_t stride, int rows, const float *const *taps, const float *weights, int radius,
                       int count)
{
    for (; LANES > 4 && rows >= ROWS_TOGETHER; rows -= ROWS_TOGETHER) {
        for (int x = 0; x < count; x += LANES) {
            vf sums[ROWS_TOGETHER];
            weigh_column(sums, taps, weights, radius, x);
            EACH_VECTOR (y, ROWS_TOGETHER)
                v_store(out + (size_t)y * stride + x, sums[y]);
        }
        out += ROWS_TOGETHER * stride;
        taps += ROWS_TOGETHER;
    }
    /* A span at a time, so that the taps that rows share stay in the nearest cache. */
    for (int x = 0; x < count; x += SPAN)
        for (int y = 0; y < rows; y++)
            weigh_one_row(out + (size_t)y * stride, taps + y, weights, radius, x, MIN(x + SPAN, count));
}

/* Adds the taps that lie within a vector of their pixel, and gives the number of the first that is left. */
ALWAYS_INLINE int add_near_taps(vf sums[4], const float *middle, const float *weights, int radius, int spacing)
{
    int k = 1;
#if defined(LANES_X86) && LANES == 16
    /* Every unaligned load of this width straddles two cache lines, so one side shifts aligned ones instead. */
    vf v[5];
    EACH_VECTOR (i, 5)
        v[i] = v_load(middle + i * LANES);
    vi right = LANE_NUMBERS;
    for (const int last = MIN(radius, LANES / spacing); k <= last; k++) {
        right += spacing;
        EACH_VECTOR (i, 4)
            sums[i] += (v_load(middle + i * LANES - k * spacing) + v_pick(v[i], v[i + 1], right)) * weights[k];
    }
#else
    (void)sums, (void)middle, (void)weights, (void)radius, (void)spacing;
#endif
    return k;
}

static void weigh_across(float *out, const float *row, const float *weights, int radius, int spacing, int count)
{
    for (int x = 0; x < count; x += 4 * LANES) {
        vf sums[4];
        EACH_VECTOR (i, 4)
            sums[i] = v_load(row + x + i * LANES) * weights[0];
        for (int k = add_near_taps(sums, row + x, weights, radius, spacing); k <= radius; k++) {
            const float *left = row + x - k * spacing, *right = row + x + k * spacing;
            EACH_VECTOR (i, 4)
                sums[i] += (v_load(left + i * LANES) + v_load(right + i * LANES)) * weights[k];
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
