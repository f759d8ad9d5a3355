/* Polygons to triangles, by clipping ears. However degenerate a polygon is, its triangles cover it edge for edge, so
 * a closed mesh stays closed. */
#pragma once

#include "mesh/mesh.h"

static inline uint32_t mesh_triangle_count(const mesh *m)
{
    return m->corner_count - 2 * m->face_count;
}

/* Three corners for each triangle, face after face. The caller frees them. */
uint32_t *mesh_triangulate(zone *z, const mesh *m);

/* Fills a region of the XY plane. Its rings are faces of `m`: first the outline, counter-clockwise, then clockwise
 * holes. Writes three corners for each triangle, of which there are (corners + 2 * holes - 2). */
bool mesh_fill_region(zone *z, const mesh *m, const uint32_t *rings, uint32_t ring_count, uint32_t *triangles);
