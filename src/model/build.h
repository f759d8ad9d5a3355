/* From a recipe to a scene. */
#pragma once

#include "mesh/space.h"
#include "scene/scene.h"

typedef struct model_options {
    const char *mesh;       /* only this one, at the origin; NULL for the recipe's scene */
    kiln_bake_options bake; /* a size overrides those of the materials */
    bool textures;          /* bake the materials' textures */
    bool tangents;          /* add them where there is a normal map, which drops that primitive's polygons */
} model_options;

/* The scene owes nothing to the recipe once it is built. */
kiln_scene *model_build(const kiln_recipe *recipe, const model_options *options, kiln_error *error);

typedef struct mesh_summary {
    uint32_t vertices, faces, triangles; /* segments and unused vertices are not counted, except in a curve */
    bool is_curve, is_closed;
    dvec3 low, high;
} mesh_summary;

/* Builds every mesh and material of the recipe, bakes no material's textures and keeps nothing. Fills one summary for
 * each of the model's meshes. */
kiln_status model_survey(const kiln_recipe *recipe, const kiln_bake_options *options, mesh_summary *summaries,
                         kiln_error *error);
