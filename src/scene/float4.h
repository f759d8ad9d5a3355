/* Four floats in one register, and the matrices made of them. Every machine kiln runs on has such a register, and each
 * lane rounds as a plain float does, so what is written with these gives the same bytes everywhere. */
#pragma once

#include "base/common.h"

#include <math.h>

typedef float float4 __attribute__((vector_size(16)));

/* The last row of a matrix is taken to be 0 0 0 1. */
typedef struct matrix4 {
    float4 columns[4];
} matrix4;

static const matrix4 matrix4_identity = { { { 1, 0, 0, 0 }, { 0, 1, 0, 0 }, { 0, 0, 1, 0 }, { 0, 0, 0, 1 } } };

ALWAYS_INLINE float4 float4_load(const float *from)
{
    float4 v;
    memcpy(&v, from, sizeof v);
    return v;
}

ALWAYS_INLINE float4 float4_load3(const float *from)
{
    return (float4){ from[0], from[1], from[2], 0 };
}

ALWAYS_INLINE void float4_store3(float *to, float4 v)
{
    to[0] = v[0];
    to[1] = v[1];
    to[2] = v[2];
}

ALWAYS_INLINE float float4_dot(float4 a, float4 b)
{
    const float4 product = a * b, pairs = product + __builtin_shufflevector(product, product, 2, 3, 0, 1);
    return pairs[0] + pairs[1];
}

ALWAYS_INLINE float4 float4_cross(float4 a, float4 b)
{
    const float4 turned = a * __builtin_shufflevector(b, b, 1, 2, 0, 3) - __builtin_shufflevector(a, a, 1, 2, 0, 3) * b;
    return __builtin_shufflevector(turned, turned, 1, 2, 0, 3);
}

/* `otherwise` stands in for a vector that has no direction. */
ALWAYS_INLINE float4 float4_unit(float4 v, float4 otherwise)
{
    const float square = float4_dot(v, v);
    if (square > 0x1p-120f && square < 0x1p120f)
        return v / sqrtf(square);
    return otherwise;
}

ALWAYS_INLINE float4 matrix4_direction(const matrix4 *m, const float xyz[3])
{
    return m->columns[0] * xyz[0] + m->columns[1] * xyz[1] + m->columns[2] * xyz[2];
}

ALWAYS_INLINE float4 matrix4_point(const matrix4 *m, const float xyz[3])
{
    return matrix4_direction(m, xyz) + m->columns[3];
}

/* m times the matrix whose 16 numbers are at `right`. */
ALWAYS_INLINE matrix4 matrix4_times(const matrix4 *m, const float *right)
{
    return (matrix4){ { matrix4_direction(m, right), matrix4_direction(m, right + 4), matrix4_direction(m, right + 8),
                        matrix4_point(m, right + 12) } };
}

ALWAYS_INLINE float matrix4_determinant(const matrix4 *m)
{
    return float4_dot(m->columns[0], float4_cross(m->columns[1], m->columns[2]));
}

/* The inverse transpose, which carries normals. A matrix that flattens space has none, and gives the identity. */
ALWAYS_INLINE matrix4 matrix4_for_normals(const matrix4 *m)
{
    const float4 x = m->columns[0], y = m->columns[1], z = m->columns[2], across = float4_cross(y, z);
    const float determinant = float4_dot(x, across), scale = 1 / determinant;
    if (fabsf(determinant) > 0x1p-120f)
        return (matrix4){ { across * scale, float4_cross(z, x) * scale, float4_cross(x, y) * scale, { 0, 0, 0, 1 } } };
    return matrix4_identity;
}
