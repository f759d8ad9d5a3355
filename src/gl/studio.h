/* The built-in lighting: a photographer's studio, prefiltered for image-based shading.
 *
 * Its space turns with the camera, which stands toward +Z with +X to its right and +Y up. */
#pragma once

#include "gl/context.h"

#include <cglm/struct.h>

enum { STUDIO_LAST_LEVEL = 5 }; /* roughness r is at level STUDIO_LAST_LEVEL * r * (2 - r) */

typedef struct studio {
    GLuint environment;       /* a cube map: the ambient light in RGB, and a key light of irradiance 1 in alpha */
    GLuint reflectance_table; /* by cosine of the view and roughness: what multiplies F0, and what is added */
    GLuint diffuse;           /* a cube map: the ambient light's irradiance / pi */
} studio;

bool studio_create(zone *z, studio *s);
void studio_destroy(studio *s);

vec3s studio_key_direction(void);
vec3s studio_key_irradiance(void);

/* What the cube map holds before it is filtered. `direction` is unit. */
vec4s studio_radiance(vec3s direction);
