/* Texture coordinates from positions. */
#pragma once

#include "mesh/mesh.h"

typedef enum uv_projection { UV_PLANAR, UV_SPHERICAL, UV_CYLINDRICAL, UV_BOX } uv_projection;

/* Fills a channel that the mesh has. `to_projector` leads to where the picture spans the unit cube at the origin. */
void mesh_project_uvs(mesh *m, int channel, uv_projection projection, const affine *to_projector);

static inline void mesh_set_uv(mesh *m, int channel, uint32_t corner, double u, double v)
{
    float *uv = mesh_value(m, MESH_UV + channel, corner);
    uv[0] = (float)u;
    uv[1] = (float)v;
}
