/* Fewer triangles and a better order for them, through meshoptimizer. These change a scene from scene/derive.h. */
#pragma once

#include "scene/scene.h"

/* Keeps about `ratio` of each primitive's triangles, or more where fewer would spoil its shape or its seams. */
bool scene_simplify(kiln_scene *scene, float ratio);

/* Merges equal vertices, drops unused ones, and orders triangles and vertices for a GPU's caches. */
bool primitive_optimize(zone *z, scene_primitive *primitive, uint32_t target_count);
