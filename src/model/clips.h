/* A recipe's animations as the clips of a scene. */
#pragma once

#include "model/builder.h"

/* For a scene that has all its nodes and meshes. */
bool build_clips(builder *b, kiln_scene *scene);

/* Adds channels to the clip of that name among the scene's first `searched`, or else makes a new clip of them. */
bool scene_add_channels(kiln_scene *scene, const char *name, size_t searched, const scene_channel *channels,
                        size_t count);
