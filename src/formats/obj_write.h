/* Wavefront OBJ, with an MTL file and its pictures beside it if there are materials. */
#pragma once

#include "scene/scene.h"

/* Takes a scene from scene_freeze, since OBJ has no transforms. Errors go to the scene's zone. */
bool obj_write(kiln_scene *frozen, const char *path);
