/* Vectors of LANES floats or integers, and the few operations that GCC's and Clang's vector syntax lacks.
 * The including file defines LANES, as its instruction set's native width: wider vectors compile badly. */
#pragma once

#include "base/common.h"

#include <math.h>

typedef float vf __attribute__((vector_size(4 * LANES)));
typedef int32_t vi __attribute__((vector_size(4 * LANES)));
typedef uint32_t vu __attribute__((vector_size(4 * LANES)));

#if defined(LANES_X86)
#include <immintrin.h>
#if LANES == 16
#define X86(name) _mm512_##name
#elif LANES == 8
#define X86(name) _mm256_##name
#else
#define X86(name) _mm_##name
#endif
#elif LANES == 4 && defined(__aarch64__)
#define LANES_NEON
#include <arm_neon.h>
#elif LANES == 4 && defined(__wasm_simd128__)
#define LANES_WASM
#include <wasm_simd128.h>
#endif

/* A loop over a constant count, unrolled so that an array of vectors can live in registers. */
#define EACH_VECTOR(i, count) UNROLLED for (int i = 0; i < (count); i++) /* NOLINT(bugprone-macro-parentheses) */

ALWAYS_INLINE vf v_load(const float *from)
{
    vf v;
    memcpy(&v, from, sizeof v);
    return v;
}

ALWAYS_INLINE void v_store(float *to, vf v)
{
    memcpy(to, &v, sizeof v);
}

ALWAYS_INLINE vu v_splat_bits(uint32_t bits)
{
    return (vu){ 0 } | bits;
}

ALWAYS_INLINE vf v_splat(float number)
{
    return (vf)v_splat_bits(float_bits(number));
}

/* The float must be in range. */
ALWAYS_INLINE vi v_to_int(vf v)
{
    return __builtin_convertvector(v, vi);
}

ALWAYS_INLINE vf v_to_float(vi v)
{
    return __builtin_convertvector(v, vf);
}

ALWAYS_INLINE vf v_abs(vf v)
{
    return (vf)((vu)v & 0x7fffffffu);
}

#if defined(LANES_X86) && LANES == 16

typedef __mmask16 vmask;
#define v_less(a, b) _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ)
#define v_less_equal(a, b) _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ)
#define v_equal(a, b) _mm512_cmp_ps_mask(a, b, _CMP_EQ_OQ)
#define v_select(mask, if_set, otherwise) ((vf)_mm512_mask_blend_ps(mask, otherwise, if_set))
#define v_any(mask) ((mask) != 0)
#define v_same_bits(a, b) (_mm512_cmpneq_epi32_mask((__m512i)(a), (__m512i)(b)) == 0)
#define LANE_NUMBERS ((vi){ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 })
/* Lanes of a and then b, by the low five bits of each index. */
#define v_pick(a, b, index) ((vf)_mm512_permutex2var_ps(a, (__m512i)(index), b))

#else

typedef vi vmask;
#define v_less(a, b) ((a) < (b))
#define v_less_equal(a, b) ((a) <= (b))
#define v_equal(a, b) ((a) == (b))
#define v_same_bits(a, b) (!v_any((vi)(a) != (vi)(b)))

ALWAYS_INLINE vf v_select(vmask mask, vf if_set, vf otherwise)
{
#if defined(LANES_X86) && LANES == 8
    return _mm256_blendv_ps(otherwise, if_set, (vf)mask);
#elif defined(LANES_NEON)
    return vbslq_f32((vu)mask, if_set, otherwise);
#elif defined(LANES_WASM)
    return (vf)wasm_v128_bitselect((v128_t)if_set, (v128_t)otherwise, mask);
#else
    return (vf)((mask & (vi)if_set) | (~mask & (vi)otherwise));
#endif
}

ALWAYS_INLINE bool v_any(vmask mask)
{
#if defined(LANES_X86)
    return X86(movemask_ps)((vf)mask) != 0;
#elif defined(LANES_NEON)
    return vmaxvq_u32((vu)mask) != 0;
#elif defined(LANES_WASM)
    return wasm_v128_any_true(mask);
#else
    int32_t any = 0;
    for (int lane = 0; lane < LANES; lane++)
        any |= mask[lane];
    return any != 0;
#endif
}

#endif

/* Both give b if either operand is NaN, as x86 does. None of NEON's own does that, so there they select. */
ALWAYS_INLINE vf v_min(vf a, vf b)
{
#if defined(LANES_X86)
    return X86(min_ps)(a, b);
#elif defined(LANES_WASM)
    return (vf)wasm_f32x4_pmin((v128_t)b, (v128_t)a);
#else
    return v_select(a < b, a, b);
#endif
}

ALWAYS_INLINE vf v_max(vf a, vf b)
{
#if defined(LANES_X86)
    return X86(max_ps)(a, b);
#elif defined(LANES_WASM)
    return (vf)wasm_f32x4_pmax((v128_t)b, (v128_t)a);
#else
    return v_select(a > b, a, b);
#endif
}

/* NaN gives low. */
ALWAYS_INLINE vf v_clamp(vf v, float low, float high)
{
    return v_min(v_max(v, v_splat(low)), v_splat(high));
}

ALWAYS_INLINE vf v_sqrt(vf v)
{
#if defined(LANES_X86)
    return X86(sqrt_ps)(v);
#elif defined(LANES_NEON)
    return vsqrtq_f32(v);
#elif defined(LANES_WASM)
    return (vf)wasm_f32x4_sqrt((v128_t)v);
#else
    for (int lane = 0; lane < LANES; lane++)
        v[lane] = sqrtf(v[lane]);
    return v;
#endif
}

ALWAYS_INLINE vf v_floor(vf v)
{
#if defined(LANES_X86) && LANES > 4
    return X86(floor_ps)(v);
#elif defined(LANES_NEON)
    return vrndmq_f32(v);
#elif defined(LANES_WASM)
    return (vf)wasm_f32x4_floor((v128_t)v);
#else
    /* From 2^23 on every float is whole. The sign bit is copied so that -0 stays -0. */
    const vmask has_fraction = v_abs(v) < 0x1p23f;
    const vi whole = v_to_int((vf)((vi)v & has_fraction));
    const vf floored = v_to_float(whole + (v_to_float(whole) > v));
    return v_select(has_fraction, (vf)((vu)floored | ((vu)v & 0x80000000u)), v);
#endif
}
