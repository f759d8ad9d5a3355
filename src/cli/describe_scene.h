/* What a scene holds, for people and as JSON. */
#pragma once

#include "scene/scene.h"

#include <jansson.h>

typedef struct scene_summary {
    const kiln_scene *scene;
    float low[3], high[3]; /* its bounds at rest */
} scene_summary;

bool scene_summarize(zone *z, const kiln_scene *scene, scene_summary *summary);

json_t *scene_as_json(const scene_summary *summary);
void print_scene(const scene_summary *summary);
