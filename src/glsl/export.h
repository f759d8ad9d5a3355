/* Writes a recipe as a GLSL file for other programs. docs/gpu.md describes the file and its manifest. */
#pragma once

#include "recipe/recipe.h"

typedef struct glsl_export {
    const char *path, *title;
    const graph_output *const *outputs;
    size_t output_count;    /* at least 1 */
    kiln_bake_options bake; /* the size, which must be given, the seed and the samples */
    bool with_passes;       /* even if every output is a pure field */
} glsl_export;

/* Each pure field becomes a function. If any output is none, there are passes too, and *manifest names their file. */
bool glsl_export_write(zone *z, const kiln_recipe *recipe, const glsl_export *wanted, const char **manifest);
