/* Scenes made from other scenes, for writing. Each fills `to`, an empty scene, and finishes it. It borrows vertices,
 * pictures and keys from the source, which must outlive it, but its lists, primitives and channels are its own. */
#pragma once

#include "scene/scene.h"

bool scene_borrow(kiln_scene *to, const kiln_scene *from);

/* One mesh at the origin, with no skin or clip. If it has no `points`, vertices that coincide come to share one. */
bool scene_isolate(kiln_scene *to, const kiln_scene *from, size_t mesh);

/* Holds a scene to the faces limit as if it were one mesh: for whatever goes over each part's own triangles. */
bool scene_check_faces(zone *z, const kiln_scene *scene);

/* A pose as plain triangles in world space, one mesh for each node that had one. What is mirrored is turned right
 * side out. */
bool scene_freeze(kiln_scene *to, const kiln_pose *pose);
