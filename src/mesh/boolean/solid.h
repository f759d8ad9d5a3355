/* Operands as the caller gave them, and results as it gets them. */
#pragma once

#include "mesh/boolean/boolean.h"
#include "mesh/space.h"

static inline dvec3 solid_position(const boolean_solid *solid, size_t v)
{
    return dvec3_from(solid->positions + 3 * v);
}

/* Of the vertices that triangles use; zero if there are none. */
void solid_bounds(const boolean_solid *solid, dvec3 *low, dvec3 *high);

/* The power of two that brings a box to between -1/4 and 1/4. */
double scale_for(dvec3 low, dvec3 high);

/* Refuses a solid with a bad index, a position that is not finite, or a hole. A sound one costs no memory. */
bool solid_check(zone *z, const boolean_solid *solid);

/* If a solid that passed the check is closed only by vertices that coincide, gives it triangles that share them. */
bool solid_join_seams(zone *z, boolean_solid *solid);

bool result_allocate(zone *z, boolean_result *result, size_t vertex_count, size_t triangle_count,
                     size_t attribute_count);
void result_free(zone *z, boolean_result *result);
