/* The corners of the box around some points. */
#pragma once

#include "mesh/space.h"

static inline dvec3 lowest_of(dvec3 a, dvec3 b)
{
    return (dvec3){ MIN(a.x, b.x), MIN(a.y, b.y), MIN(a.z, b.z) };
}

static inline dvec3 highest_of(dvec3 a, dvec3 b)
{
    return (dvec3){ MAX(a.x, b.x), MAX(a.y, b.y), MAX(a.z, b.z) };
}

static inline double largest_lane(dvec3 a)
{
    return MAX(fabs(a.x), MAX(fabs(a.y), fabs(a.z)));
}
