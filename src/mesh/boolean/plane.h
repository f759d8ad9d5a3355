/* A Delaunay triangulation of points in a plane, into which edges can be forced (Sloan, "A fast algorithm for
 * generating constrained Delaunay triangulations", 1993). */
#pragma once

#include "base/array.h"
#include "mesh/boolean/exact.h"

/* The first three points are the corners of a triangle around all others. */
enum { PLANE_FRAME = 3 };

/* Triangle t has the sides 3t to 3t + 2, counter-clockwise. */
typedef struct plane_side {
    uint32_t from, twin;
    int32_t weight; /* the negative of its twin's; a side with a weight stays */
} plane_side;

typedef struct plane_point {
    flat_point at;
    uint32_t side; /* one that starts here */
} plane_point;

typedef struct plane_edge {
    uint32_t from, to;
} plane_edge;

typedef struct plane {
    zone *z;
    ARRAY(plane_point) points;
    ARRAY(plane_side) sides;
    ARRAY(uint32_t) unchecked;  /* sides that may not be Delaunay */
    ARRAY(plane_edge) crossing; /* edges in the way of one being forced */
} plane;

static inline uint32_t next_side(uint32_t side)
{
    return side % 3 == 2 ? side - 2 : side + 1;
}

static inline uint32_t previous_side(uint32_t side)
{
    return side % 3 == 0 ? side + 2 : side - 1;
}

bool plane_reset(plane *p);

/* Adds a point on the grid, between -1/4 and 1/4, and gives its index. If the place is taken by a point, or by a side
 * with a weight, gives that point or the side's start instead. */
bool plane_add_point(plane *p, flat_point at, uint32_t *index);

typedef enum plane_outcome { PLANE_FORCED, PLANE_POINT_IN_WAY, PLANE_SIDE_IN_WAY, PLANE_FAILED } plane_outcome;

/* Makes `edge` a side and adds to its weight, unless a point or a side with a weight, given in *obstacle, prevents it.
 */
plane_outcome plane_force_edge(plane *p, plane_edge edge, int32_t weight, uint32_t *obstacle);
void plane_add_weight(plane *p, uint32_t side, int32_t weight);

/* Makes the sides without a weight Delaunay again after edges were forced. */
bool plane_relax(plane *p);
