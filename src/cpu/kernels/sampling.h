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

/* Lanes of `window` consecutive texels, picked by offset. Shifted, mirrored and scaled reads all fit one. */
#if defined(LANES_X86) && LANES == 16
enum { WINDOW = 32 };

ALWAYS_INLINE vf pick_floats(const float *window, vi offset)
{
    return v_pick(v_load(window), v_load(window + LANES), offset);
}

ALWAYS_INLINE vu pick_words(const uint16_t *window, vi offset)
{
    return (vu)_mm512_maskz_permutexvar_epi16(0x55555555, (__m512i)offset, _mm512_loadu_si512(window));
}
#elif defined(LANES_X86) && LANES == 8
enum { WINDOW = 8 };

ALWAYS_INLINE vf pick_floats(const float *window, vi offset)
{
    return _mm256_permutevar8x32_ps(v_load(window), (__m256i)offset);
}

ALWAYS_INLINE vu pick_words(const uint16_t *window, vi offset)
{
    const __m256i words = _mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)(const void *)window));
    return (vu)_mm256_permutevar8x32_epi32(words, (__m256i)offset);
}
#endif

ALWAYS_INLINE vf gather(const void *texels, vi index, ir_storage storage)
{
#if defined(LANES_X86) && LANES >= 8
    const int start = MIN(index[0], index[LANES - 1]);
    const vi offset = index - start;
    if (v_same_bits(offset & (WINDOW - 1), offset))
        return storage == IR_FLOAT32 ? pick_floats((const float *)texels + start, offset)
                                     : lane_decode(pick_words((const uint16_t *)texels + start, offset), storage);
#endif
    vu found;
    EACH_VECTOR (lane, LANES)
        found[lane] = storage == IR_FLOAT32 ? float_bits(((const float *)texels)[index[lane]])
                                            : ((const uint16_t *)texels)[index[lane]];
    return storage == IR_FLOAT32 ? (vf)found : lane_decode(found, storage);
}

/* Both texels of each pair, which nearly always lie side by side and then take one load. */
ALWAYS_INLINE void gather_pairs(const void *texels, vi first, vi second, ir_storage storage, vf pairs[2])
{
#if defined(LANES_X86) && LANES == 16
    const vi offset = first - MIN(first[0], first[LANES - 1]);
    if (!v_same_bits(offset & (WINDOW - 1), offset) && v_same_bits(first + 1, second)) {
        if (storage == IR_FLOAT32) {
            const vf low = (vf)_mm512_i32gather_pd(_mm512_castsi512_si256((__m512i)first), texels, 4);
            const vf high = (vf)_mm512_i32gather_pd(_mm512_extracti64x4_epi64((__m512i)first, 1), texels, 4);
            pairs[0] = __builtin_shufflevector(low, high, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
            pairs[1] = __builtin_shufflevector(low, high, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31);
        } else {
            const vu words = (vu)_mm512_i32gather_epi32((__m512i)first, texels, 2);
            pairs[0] = lane_decode(words & 0xffff, storage);
            pairs[1] = lane_decode(words >> 16, storage);
        }
        return;
    }
#endif
    pairs[0] = gather(texels, first, storage);
    pairs[1] = gather(texels, second, storage);
}

ALWAYS_INLINE void sample_vectors(float *out, const float *u, const float *v, const void *texels, int width, int height,
                                  ir_storage storage, ir_sampler sampler, int count)
{
    for (int at = 0; at < count; at += LANES) {
        const texel_pair x = texels_around(v_load(u + at), width, sampler & IR_CLAMP_X, sampler & IR_NEAREST);
        const texel_pair y = texels_around(v_load(v + at), height, sampler & IR_CLAMP_Y, sampler & IR_NEAREST);
        if (sampler & IR_NEAREST) {
            v_store(out + at, gather(texels, y.index[0] * width + x.index[0], storage));
            continue;
        }
        vf rows[2], pair[2];
        EACH_VECTOR (j, 2) {
            gather_pairs(texels, y.index[j] * width + x.index[0], y.index[j] * width + x.index[1], storage, pair);
            rows[j] = pair[0] + (pair[1] - pair[0]) * x.blend;
        }
        v_store(out + at, rows[0] + (rows[1] - rows[0]) * y.blend);
    }
}

/* `count` need only be a multiple of LANES. */
static void sample_span(float *out, const float *u, const float *v, const raster *r, int level, ir_sampler sampler,
                        int count)
{
    const int width = mip_side(r->grid.width, level), height = mip_side(r->grid.height, level);
    if (r->grid.storage == IR_FLOAT32)
        sample_vectors(out, u, v, r->levels[level], width, height, IR_FLOAT32, sampler, count);
    else
        sample_vectors(out, u, v, r->levels[level], width, height, r->grid.storage == IR_HALF ? IR_HALF : IR_UNORM16,
                       sampler, count);
}

static vf sample_level(const raster *r, int level, vf u, vf v, ir_sampler sampler)
{
    float lanes[3][LANES];
    v_store(lanes[0], u);
    v_store(lanes[1], v);
    sample_span(lanes[2], lanes[0], lanes[1], r, level, sampler, LANES);
    return v_load(lanes[2]);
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
