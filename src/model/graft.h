/* Copies a glTF file's nodes, skins, meshes and clips into a recipe's scene. */
#pragma once

#include "mesh/mesh.h"
#include "scene/scene.h"

/* A file's parts, ready to be placed any number of times. */
typedef struct graft {
    const kiln_scene *file;
    scene_primitive *primitives; /* one a part, in the scene's memory; `material` is the recipe's, or SCENE_NONE */
    int first_material;          /* where the file's own lie in the scene; SCENE_NONE until one is needed */
} graft;

/* `m` is the file's mesh after its filters. It gives the materials, and the texture coordinates of parts that had none
 * or, if `is_projected`, of all. Errors go to the scene's zone, in all three functions. */
bool graft_prepare(kiln_scene *scene, const kiln_scene *file, const mesh *m, bool is_projected, graft *g);

/* The material that a part has in the file, which is copied to the scene with its pictures. */
bool graft_own_material(kiln_scene *scene, graft *g, size_t part, int *material);

/* Hangs the file's roots on `parent`. The new meshes are made of `primitives`, one for each part. */
bool graft_place(kiln_scene *scene, const kiln_scene *file, scene_primitive *primitives, int parent);
