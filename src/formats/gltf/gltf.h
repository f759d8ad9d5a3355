/* glTF 2.0 files, .gltf and .glb, to scenes. */
#pragma once

#include "formats/file.h"
#include "scene/scene.h"

bool gltf_is_path(const char *path); /* by its extension */

/* Both give a finished scene, or NULL. `options` and `error` may be NULL. */
kiln_scene *gltf_load(const char *path, const kiln_load_options *options, kiln_error *error);
kiln_scene *gltf_read(bytes file, const kiln_load_options *options, kiln_error *error);
