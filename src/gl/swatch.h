/* A recipe's textures on a sphere, cube or plane, as a scene. */
#pragma once

#include "gl/swatch_shape.h"
#include "kiln/gl.h"

typedef struct swatch_options {
    swatch_shape shape;
    int tiles;          /* default 1 */
    bool has_depth;     /* if not, the relief is as deep as the normal map shows it, within reason */
    float depth;        /* of the "height" output's range, in tiles */
    const char *output; /* shows just this one, as the base colour */
    kiln_bake_options bake;
    kiln_gl *gpu; /* bakes, if given; the scene can then be drawn only in its context */
} swatch_options;

/* Uses the outputs base_color, normal, roughness, metallic, occlusion, emission and height, or if there is none of
 * these, the first. */
kiln_scene *swatch_create(const kiln_recipe *recipe, const swatch_options *options, kiln_error *error);
