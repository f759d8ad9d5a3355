/* Whether a segment passes through a triangle of the other operand. The second operand drifts by a vanishing step, so a
 * segment never ends in a triangle's plane and never grazes its rim. */
#pragma once

#include "mesh/boolean/exact.h"

/* `operand` is the one that the point or segment belongs to. */
static inline int drift_of(int operand)
{
    return operand ? 1 : -1;
}

/* 1 in front of the triangle, -1 behind it, and 0 everywhere if it has no area. */
static inline int side_of_triangle(const dvec3 corners[3], dvec3 p, int operand)
{
    return exact_side(dvec3_sub(corners[1], corners[0]), dvec3_sub(corners[2], corners[0]), dvec3_sub(p, corners[0]),
                      drift_of(operand));
}

/* For a segment that starts on `side` of the triangle and ends on the other. */
static inline bool passes_within(const dvec3 corners[3], dvec3 from, dvec3 to, int side, int operand)
{
    const dvec3 along = dvec3_sub(to, from);
    for (int i = 0, before = 2; i < 3; before = i++)
        if (exact_side(along, dvec3_sub(corners[i], corners[before]), dvec3_sub(from, corners[i]), drift_of(operand)) !=
            -side)
            return false;
    return true;
}

/* What the triangle adds to the winding number of p, counted along a ray towards +x. */
static inline int winding_from_triangle(const dvec3 corners[3], dvec3 p, int operand)
{
    const dvec3 outside = { 0.5, p.y, p.z };
    const int side = side_of_triangle(corners, p, operand);
    return side != side_of_triangle(corners, outside, operand) && passes_within(corners, p, outside, side, operand)
               ? -side
               : 0;
}
