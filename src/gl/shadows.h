/* Depth maps of a posed model, from the key light and from all around, and the shadow they give on the ground. */
#pragma once

#include "gl/model.h"

typedef struct shadows {
    GLuint framebuffer, key_map, sky_maps, ground_samples, ground_map;
    GLuint comparing; /* the sampler that reads a depth map as a shadow */
    mat3s stage_to_key;
} shadows;

void shadows_create(shadows *s);
void shadows_destroy(shadows *s);

/* Each leaves its own framebuffer and viewport set. The sky's maps depend only on the pose. */
bool shadows_cast_from_sky(zone *z, shadows *s, variant_set *variants, const model *m);
bool shadows_cast_from_key(zone *z, shadows *s, variant_set *variants, const model *m, vec3s toward_light);
bool shadows_cast_on_ground(zone *z, shadows *s, variant_set *variants, const model *m); /* after the other two */

/* Gives the current program the maps. */
void shadows_bind(const shadows *s, GLuint program);
