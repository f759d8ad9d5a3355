/* The shapes that show off a material. */
#pragma once

#include "scene/scene.h"

typedef enum swatch_shape { SWATCH_SPHERE, SWATCH_CUBE, SWATCH_PLANE } swatch_shape;

typedef struct swatch_relief {
    const picture *height; /* one channel of KILN_F32 that tiles, or NULL */
    float level;           /* the height that stays where it is */
    float depth;           /* how far a height of 1 lies above one of 0, in tiles */
} swatch_relief;

/* Makes the triangles, with normals, tangents and UVs. `tiles` lie along each edge, or from pole to pole. The relief
 * moves only the positions, since a normal map already holds its slopes. */
bool swatch_shape_build(zone *z, swatch_shape shape, int tiles, const swatch_relief *relief, scene_primitive *made);
