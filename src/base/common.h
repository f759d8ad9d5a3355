/* Small things every module uses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

#if defined(__SANITIZE_ADDRESS__)
#define ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define ADDRESS_SANITIZER
#endif
#endif

/* KILN_SMALL leaves inlining and unrolling to the compiler, for files where size counts for more than speed. */
#if defined(KILN_SMALL)
#define ALWAYS_INLINE __attribute__((unused)) static
#define UNROLLED
#else
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#endif
/* Gives a hot loop the registers to itself. */
#define NEVER_INLINE static __attribute__((noinline))

static inline int round_up(int value, int multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

/* Division and remainder that round toward minus infinity; the divisor is positive. */
static inline int floor_div(int value, int divisor)
{
    return value / divisor - (value % divisor < 0);
}

static inline int floor_mod(int value, int divisor)
{
    return value - floor_div(value, divisor) * divisor;
}

static inline uint32_t float_bits(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float float_from_bits(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline bool same_text(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}
