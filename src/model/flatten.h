/* A polygon mesh as the vertex and index buffers of a scene. */
#pragma once

#include "mesh/mesh.h"
#include "scene/scene.h"

/* Fills `out` with memory from `z`: one primitive for each material in use, whose `material` is the faces' own less
 * one. Curves and unused vertices are left out. Every primitive has vertex_points, which index the mesh's positions. */
bool mesh_flatten(zone *z, const mesh *m, scene_mesh *out);
