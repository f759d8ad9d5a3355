/* Which way a mesh faces. */
#pragma once

#include "mesh/mesh.h"

/* Points out of the face and is twice as long as the face is large. */
dvec3 mesh_face_area_vector(const mesh *m, const dvec3 *shape, uint32_t face);

/* Points out of the face. Its length, the face's say in a vertex normal, depends on its shape but not its size. */
dvec3 mesh_face_normal(const mesh *m, uint32_t face);

/* One unit normal for each vertex, along which it can move without tearing the surface. The caller frees them. */
dvec3 *mesh_vertex_normals(zone *z, const mesh *m);

/* Three floats for each corner: the normals with which `shape` is shaded under the mesh's crease angle. All have unit
 * length, even on a face without area. The caller frees them. */
float *mesh_shading_normals(zone *z, const mesh *m, const dvec3 *shape);

/* Makes `view` a mesh that has stored normals and otherwise shares the arrays of `m`. */
bool mesh_view_with_normals(zone *z, const mesh *m, mesh *view);
void mesh_free_view(zone *z, const mesh *m, mesh *view);
