/* From an INPUT on the command line to a scene, and to one of its clips. */
#pragma once

#include "cli/command.h"
#include "scene/scene.h"

bool input_is_gltf(const char *path);

/* Reads a glTF, or builds a recipe's scene with --set and the other common options. `mesh` may be NULL; if not, only
 * the mesh of that name need be in the scene. Warnings are printed, unless c->load has a `warn` of its own. */
kiln_scene *input_load_scene(command *c, const char *path, const char *mesh, kiln_error *error);

/* Finds and loads. Prints the error and gives NULL on failure. */
kiln_scene *input_open_scene(command *c, const char *input, const char *mesh, const char **path);

/* The clip that --animation names or numbers; else the first, if one is `needed` and there is one; else KILN_REST. */
bool input_choose_clip(const command *c, const kiln_scene *scene, bool needed, int *clip, kiln_error *error);
