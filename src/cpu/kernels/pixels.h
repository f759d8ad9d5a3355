/* Rows of floats to and from the pixels of images and the texels of rasters. */
#pragma once

#include "cpu/kernels.h"
#include "ir/lane_maths.h"
#include "ir/lanes.h"

typedef uint8_t v8 __attribute__((vector_size(LANES)));
typedef uint16_t v16 __attribute__((vector_size(2 * LANES)));

/* The optimiser is free with the sign of a zero and the payload of a NaN, so neither may show. */
ALWAYS_INLINE vf canonical(vf v)
{
    return v_select(v_equal(v, v), v + 0.0f, (vf)v_splat_bits(0x7fc00000));
}

/* Keeps the first byte of every four. GCC does that a lane at a time unless it is told how. */
ALWAYS_INLINE void store_grey(uint8_t *to, vu pixels)
{
#if defined(LANES_X86) && LANES == 16
    const __m128i bytes = _mm512_cvtepi32_epi8((__m512i)pixels);
#elif defined(LANES_X86) && LANES == 8
    const __m128i words =
        _mm_packs_epi32(_mm256_castsi256_si128((__m256i)pixels), _mm256_extracti128_si256((__m256i)pixels, 1));
    const __m128i bytes = _mm_packus_epi16(words, words);
#elif defined(LANES_X86)
    const __m128i words = _mm_packs_epi32((__m128i)pixels, (__m128i)pixels), bytes = _mm_packus_epi16(words, words);
#else
    const v8 bytes = __builtin_convertvector(pixels, v8);
#endif
    memcpy(to, &bytes, LANES);
}

/* Drops every fourth byte. */
ALWAYS_INLINE void store_rgb(uint8_t *to, vu pixels)
{
#if defined(LANES_X86) && LANES >= 8
    const __m128i squeeze = _mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1);
#if LANES == 16
    const vu parts = (vu)_mm512_shuffle_epi8((__m512i)pixels, _mm512_broadcast_i32x4(squeeze));
    const vu joined = __builtin_shufflevector(parts, parts, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 3, 3, 3, 3);
    _mm512_mask_storeu_epi32(to, 0xfff, (__m512i)joined);
#else
    const vu parts = (vu)_mm256_shuffle_epi8((__m256i)pixels, _mm256_broadcastsi128_si256(squeeze));
    const __m256i joined = (__m256i)__builtin_shufflevector(parts, parts, 0, 1, 2, 4, 5, 6, 3, 3);
    _mm_storeu_si128((__m128i *)(void *)to, _mm256_castsi256_si128(joined));
    _mm_storel_epi64((__m128i *)(void *)(to + 16), _mm256_extracti128_si256(joined, 1));
#endif
#else
    const uint32_t words[3] = { pixels[0] | pixels[1] << 24, pixels[1] >> 8 | pixels[2] << 16,
                                pixels[2] >> 16 | pixels[3] << 8 };
    EACH_VECTOR (i, 3)
        memcpy(to + 4 * i, &words[i], 4);
#endif
}

/* The common layouts, a whole vector at a time. Gives the count it has done. */
ALWAYS_INLINE int pack_bytes(uint8_t *to, const float *const *channels, int channel_count, int count)
{
    const float *rows[4]; /* a copy, which no store can alias */
    EACH_VECTOR (c, channel_count)
        rows[c] = channels[c];
    int x = 0;
    for (; x + LANES <= count; x += LANES, to += channel_count * LANES) {
        vu pixels = { 0 };
        EACH_VECTOR (c, channel_count)
            pixels |= lane_quantize(v_load(rows[c] + x), 255) << 8 * c;
        if (channel_count == 1)
            store_grey(to, pixels);
        else if (channel_count == 3)
            store_rgb(to, pixels);
        else
            memcpy(to, &pixels, sizeof pixels);
    }
    return x;
}

ALWAYS_INLINE void pack_any(uint8_t *pixels, const float *const *channels, int channel_count, kiln_sample_type type,
                            int from, int count)
{
    for (int x = from; x < count; x += LANES) {
        for (int c = 0; c < channel_count; c++) {
            const vf v = v_load(channels[c] + x);
            const vu samples = type == KILN_F32 ? (vu)canonical(v) : lane_quantize(v, type == KILN_U8 ? 255 : 65535);
            for (int lane = 0; lane < MIN(LANES, count - x); lane++) {
                const uint32_t word = samples[lane];
                const uint16_t half = (uint16_t)word;
                uint8_t *to = pixels + ((size_t)(x + lane) * channel_count + c) * sample_size(type);
                if (type == KILN_U8)
                    *to = (uint8_t)word;
                else
                    memcpy(to, type == KILN_U16 ? (const void *)&half : &word, sample_size(type));
            }
        }
    }
}

static void pack_pixels(void *pixels, const float *const *channels, int channel_count, kiln_sample_type type, int count)
{
    if (type == KILN_F32) {
        pack_any(pixels, channels, channel_count, KILN_F32, 0, count);
    } else if (type == KILN_U16) {
        pack_any(pixels, channels, channel_count, KILN_U16, 0, count);
    } else {
        const int done = __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ ? 0
                         : channel_count == 1                      ? pack_bytes(pixels, channels, 1, count)
                         : channel_count == 3                      ? pack_bytes(pixels, channels, 3, count)
                         : channel_count == 4                      ? pack_bytes(pixels, channels, 4, count)
                                                                   : 0;
        pack_any(pixels, channels, channel_count, KILN_U8, done, count);
    }
}

static void encode_texels(void *texels, const float *row, ir_storage storage, int count)
{
    if (storage == IR_FLOAT32) {
        memcpy(texels, row, (size_t)count * sizeof(float));
        return;
    }
    for (int x = 0; x < count; x += LANES) {
        const v16 encoded = __builtin_convertvector(lane_encode(v_load(row + x), storage), v16);
        if (x + LANES <= count)
            memcpy((uint16_t *)texels + x, &encoded, sizeof encoded);
        else
            memcpy((uint16_t *)texels + x, &encoded, (size_t)(count - x) * 2);
    }
}

static void decode_texels(float *row, const void *texels, ir_storage storage, int count)
{
    if (storage == IR_FLOAT32) {
        memcpy(row, texels, (size_t)count * sizeof(float));
        return;
    }
    int x = 0;
    for (v16 encoded; x + LANES <= count; x += LANES) {
        memcpy(&encoded, (const uint16_t *)texels + x, sizeof encoded);
        v_store(row + x, lane_decode(__builtin_convertvector(encoded, vu), storage));
    }
    for (; x < count; x++)
        row[x] = lane_decode(v_splat_bits(((const uint16_t *)texels)[x]), storage)[0];
}
