/* Solids for the boolean tests, and an inspection of results that shares no code with the engine. */
#pragma once

#include "mesh/boolean/boolean.h"
#include "mesh/space.h"
#include "support/test.h"

boolean_solid box_solid(zone *z, dvec3 low, dvec3 high);

/* Of radius 1 about the Y axis, from -1 to 1 along it. */
boolean_solid sphere_solid(zone *z, int segments, int rings);
boolean_solid cylinder_solid(zone *z, int segments);
boolean_solid torus_solid(zone *z, int segments, int rings, double thickness);

boolean_solid mapped_solid(zone *z, boolean_solid solid, affine map);
boolean_solid merged_solid(zone *z, boolean_solid a, boolean_solid b);
boolean_solid solid_from_result(const boolean_result *result, size_t attribute_count);

affine random_turn(uint64_t *seed);

/* Fails the test if the engine does. */
boolean_solid combined_solid(zone *z, boolean_operation operation, boolean_solid a, boolean_solid b);

typedef struct solid_report {
    double volume, area;
    double least_height; /* of any triangle over its longest side */
    int components, genus;
} solid_report;

/* Fails the test unless each edge is used once each way, and each vertex by one ring of triangles. */
solid_report inspect_solid(boolean_solid solid);

/* By solid angles: 1 inside and 0 outside. */
double winding_around(boolean_solid solid, dvec3 point);
