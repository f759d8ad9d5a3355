/* The vertices of a mesh, read as a curve to sweep. */
#pragma once

#include "mesh/mesh.h"

typedef struct rail {
    dvec3 *points;
    double *shares; /* how far along each point is, from 0 to 1; one more for the return to the start */
    uint32_t count, spans;
    bool closed;
} rail;

/* `param` names the curve in an error. The shares are 0 until the rail is measured. */
bool rail_make(zone *z, const mesh *curve, const char *param, bool closed, rail *r);
void rail_free(zone *z, rail *r);

void rail_measure(rail *r);
void rail_reverse_shares(rail *r);
