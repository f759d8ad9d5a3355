/* What ramps and curves compute. Short tables are searched by compare and select, which beats a gather. */
#pragma once

#include "ir/ir.h"
#include "ir/lanes.h"

enum { LONGEST_SCANNED_RAMP = 8 + 2 * LANES, CURVE_BISECTIONS = 10 };

static inline vf search_ramp(vf input, const ir_ramp_key *keys, size_t count)
{
    for (int lane = 0; lane < LANES; lane++) {
        const ir_ramp_key *key = keys;
        for (size_t left = count; left > 1; left -= left / 2)
            key += key[left / 2].x <= input[lane] ? left / 2 : 0;
        input[lane] = key->x <= input[lane] ? key->y + key->slope * (input[lane] - key->x) : key->y;
    }
    return input;
}

/* Up to four vectors go through together, and share each key's loads. */
ALWAYS_INLINE void lane_ramps(vf *values, int vectors, const ir_ramp_key *keys, size_t count)
{
    vf x[4], y[4], slope[4];
    EACH_VECTOR (v, vectors) {
        values[v] = v_min(v_splat(keys[count - 1].x), values[v]);
        x[v] = v_splat(keys[0].x);
        y[v] = v_splat(keys[0].y);
        slope[v] = v_splat(0);
    }
    for (size_t i = 0; count <= LONGEST_SCANNED_RAMP && i < count; i++) {
        EACH_VECTOR (v, vectors) {
            const vmask reached = v_less_equal(v_splat(keys[i].x), values[v]);
            x[v] = v_select(reached, v_splat(keys[i].x), x[v]);
            y[v] = v_select(reached, v_splat(keys[i].y), y[v]);
            slope[v] = v_select(reached, v_splat(keys[i].slope), slope[v]);
        }
    }
    EACH_VECTOR (v, vectors) {
        if (count > LONGEST_SCANNED_RAMP)
            values[v] = search_ramp(values[v], keys, count);
        else
            values[v] = y[v] + slope[v] * (v_max(values[v], x[v]) - x[v]);
    }
}

ALWAYS_INLINE vf lane_cubic(const vf c[4], vf t)
{
    return (c[3] * t + c[2]) * (t * t) + (c[1] * t + c[0]);
}

/* One of a segment's numbers, from the last segment that starts at or before the input. */
ALWAYS_INLINE vf curve_pick(vf input, const ir_curve_segment *segments, size_t count, size_t offset)
{
    const char *field = (const char *)segments + offset;
    vf picked = v_splat(*(const float *)(const void *)field);
    for (size_t i = 1; i < count; i++)
        picked = v_select(v_less_equal(v_splat(segments[i].x[0]), input),
                          v_splat(*(const float *)(const void *)(field + i * sizeof *segments)), picked);
    return picked;
}

#define CURVE_PICK(input, field) curve_pick(input, segments, count, offsetof(ir_curve_segment, field))

/* Bisects for t and ends with a secant step, so the result is continuous and a normal map of it shows no steps.
 * Several vectors go through together, because each bisection waits for the one before. */
ALWAYS_INLINE void lane_curves(vf *values, int vectors, const ir_curve_segment *segments, size_t count)
{
    vf x[4][4], t[4];
    EACH_VECTOR (v, vectors) {
        x[v][0] = CURVE_PICK(values[v], x[0]) - values[v];
        x[v][1] = CURVE_PICK(values[v], x[1]);
        x[v][2] = CURVE_PICK(values[v], x[2]);
        x[v][3] = CURVE_PICK(values[v], x[3]);
        t[v] = v_splat(0);
    }
    float step = 1;
    for (int i = 0; i < CURVE_BISECTIONS; i++) {
        step /= 2;
        EACH_VECTOR (v, vectors) {
            const vf middle = t[v] + step;
            t[v] = v_select(v_less(lane_cubic(x[v], middle), v_splat(0)), middle, t[v]);
        }
    }
    EACH_VECTOR (v, vectors) {
        const vf input = values[v], below = lane_cubic(x[v], t[v]), above = lane_cubic(x[v], t[v] + step);
        const vf solved = t[v] + v_clamp(below / (below - above), 0, 1) * step;
        const vf y[4] = { CURVE_PICK(input, y[0]), CURVE_PICK(input, y[1]), CURVE_PICK(input, y[2]),
                          CURVE_PICK(input, y[3]) };
        const vf inside = v_select(v_less(x[v][0], v_splat(0)), lane_cubic(y, solved), y[0]);
        values[v] = v_select(v_less_equal(CURVE_PICK(input, end_x), input), CURVE_PICK(input, end_y), inside);
    }
}
