/* Reads from rasters. Any coordinate, NaN included, stays inside the texels. */
#pragma once

#include "cpu/kernels/pixels.h"

static void fetch_span(float *out, const raster *r, int x, int y, ir_sampler sampler, int count)
{
    const ir_grid grid = r->grid;
    const char *row = raster_row(r, 0, sampler & IR_CLAMP_Y ? CLAMP(y, 0, grid.height - 1) : floor_mod(y, grid.height));
    for (int done = 0, run; done < count; done += run) {
        const int wanted = x + done;
        const int column = sampler & IR_CLAMP_X ? CLAMP(wanted, 0, grid.width - 1) : floor_mod(wanted, grid.width);
        const bool past_edge = sampler & IR_CLAMP_X && column != wanted;
        run = MIN(count - done, !past_edge ? grid.width - column : wanted < 0 ? -wanted : count);
        decode_texels(out + done, row + (size_t)column * texel_size(grid.storage), grid.storage, past_edge ? 1 : run);
        for (int i = 1; past_edge && i < run; i++)
            out[done + i] = out[done];
    }
}

/* The two texels that a coordinate lies between. */
typedef struct texel_pair {
    vi index[2];
    vf blend;
} texel_pair;

ALWAYS_INLINE texel_pair texels_around(vf coordinate, int size, bool clamp, bool nearest)
{
    const float last = (float)(size - 1);
    const vf scaled = v_clamp(clamp ? coordinate : coordinate - v_floor(coordinate), 0, 1) * (float)size;
    if (nearest)
        return (texel_pair){ { v_to_int(v_min(scaled, v_splat(last))) }, v_splat(0) };
    const vf first = v_floor(scaled - 0.5f), second = first + 1;
    const vf before_start = v_splat(clamp ? 0 : last), past_end = v_splat(clamp ? last : 0);
    return (texel_pair){ { v_to_int(v_select(v_less(first, v_splat(0)), before_start, first)),
                           v_to_int(v_select(v_less(v_splat(last), second), past_end, second)) },
                         scaled - 0.5f - first };
}

/* A shifted read takes consecutive texels, and then one load does. */
ALWAYS_INLINE vf gather(const void *texels, vi index, ir_storage storage)
{
    vi consecutive;
    EACH_VECTOR (lane, LANES)
        consecutive[lane] = lane;
    const bool in_a_row = v_same_bits(index, consecutive + index[0]);
    if (storage == IR_FLOAT32) {
        if (in_a_row)
            return v_load((const float *)texels + index[0]);
        vf found;
        EACH_VECTOR (lane, LANES)
            found[lane] = ((const float *)texels)[index[lane]];
        return found;
    }
    v16 found;
    if (in_a_row)
        memcpy(&found, (const uint16_t *)texels + index[0], sizeof found);
    else
        EACH_VECTOR (lane, LANES)
            found[lane] = ((const uint16_t *)texels)[index[lane]];
    return lane_decode(__builtin_convertvector(found, vu), storage);
}

static vf sample_level(const raster *r, int level, vf u, vf v, ir_sampler sampler)
{
    const int width = mip_side(r->grid.width, level), height = mip_side(r->grid.height, level);
    const texel_pair x = texels_around(u, width, sampler & IR_CLAMP_X, sampler & IR_NEAREST);
    const texel_pair y = texels_around(v, height, sampler & IR_CLAMP_Y, sampler & IR_NEAREST);
    if (sampler & IR_NEAREST)
        return gather(r->levels[level], y.index[0] * width + x.index[0], r->grid.storage);
    vf rows[2];
    for (int j = 0; j < 2; j++) {
        const vf left = gather(r->levels[level], y.index[j] * width + x.index[0], r->grid.storage);
        const vf right = gather(r->levels[level], y.index[j] * width + x.index[1], r->grid.storage);
        rows[j] = left + (right - left) * x.blend;
    }
    return rows[0] + (rows[1] - rows[0]) * y.blend;
}

static void sample_span(float *out, const float *const *args, const raster *r, ir_sampler sampler, int count)
{
    for (int at = 0; at < count; at += LANES)
        v_store(out + at, sample_level(r, 0, v_load(args[0] + at), v_load(args[1] + at), sampler));
}

/* The arguments are u, v, the footprint's long axis, the mip level and the count of taps along that axis.
 * Lanes sit out the levels and taps they do not need, so a result never depends on its neighbours. */
static void footprint_span(float *out, const float *const *args, const raster *r, ir_sampler sampler, int count)
{
    for (int at = 0; at < count; at += LANES) {
        const vf u = v_load(args[0] + at), v = v_load(args[1] + at), du = v_load(args[2] + at),
                 dv = v_load(args[3] + at);
        const vf detail = v_clamp(v_load(args[4] + at), 0, (float)(r->level_count - 1));
        const vf taps = v_clamp(v_load(args[5] + at), 1, 16);
        vf sum = v_splat(0);
        for (int level = 0; v_any(v_less(v_splat((float)level - 1), detail)) && level < r->level_count; level++) {
            const vf weight = 1 - v_abs(detail - (float)level);
            for (int tap = 0;; tap++) {
                const vmask wanted = v_less(v_splat(0), weight) & v_less(v_splat((float)tap), taps);
                if (!v_any(wanted))
                    break;
                const vf along = ((float)tap + 0.5f) / taps - 0.5f;
                sum = v_select(wanted, sum + weight * sample_level(r, level, u + along * du, v + along * dv, sampler),
                               sum);
            }
        }
        v_store(out + at, sum / taps);
    }
}
