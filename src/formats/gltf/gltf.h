/* glTF 2.0 files, .gltf and .glb, to scenes and back. <kiln/io.h> declares the reader. */
#pragma once

#include "formats/file.h"
#include "kiln/io.h"
#include "scene/scene.h"

bool gltf_is_path(const char *path); /* by its extension */

/* Writes a .glb, or for any other extension a .gltf with its buffer and images beside it. It rearranges the scene
 * to suit, so give it one from scene/derive.h. Errors go to the scene's zone. */
bool gltf_write(kiln_scene *scene, const char *path);
bool gltf_encode(kiln_scene *scene, bytes *glb); /* the same as a .glb in the scene's zone */
