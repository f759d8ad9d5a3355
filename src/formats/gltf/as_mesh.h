/* A glTF file as the start of a recipe's mesh. */
#pragma once

#include "mesh/mesh.h"

/* Gives the scene, and its triangles at rest in world space. Parts without texture coordinates get a box projection
 * the size of the model. All of it lives in the zone; make no pose of that scene. */
bool gltf_load_as_mesh(zone *z, const char *path, bool allow_outside_paths, mesh_file *file);
