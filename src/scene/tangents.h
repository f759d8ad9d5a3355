/* Tangent frames for normal maps. */
#pragma once

#include "scene/scene.h"

/* Gives a primitive that has normals and that UV set the tangents of MikkTSpace, splitting the vertices that need
 * more than one. The old arrays are left untouched, so `primitive` may be a copy of one in a finished scene. */
bool primitive_add_tangents(zone *z, scene_primitive *primitive, uint32_t target_count, int uv_set);
