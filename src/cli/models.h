/* A recipe's meshes and materials, for `kiln check` and `kiln info`. */
#pragma once

#include "cli/command.h"
#include "model/build.h"
#include "recipe/recipe.h"

#include <jansson.h>

/* Builds them all. Gives a summary of each mesh, or NULL once *error says why. */
const mesh_summary *models_rehearse(command *c, const kiln_recipe *recipe, kiln_error *error);

void models_print(const recipe_model *model, const mesh_summary *summaries);

/* Adds "meshes" and "materials" to an object, and gives it back. */
json_t *models_add_json(json_t *object, const recipe_model *model, const mesh_summary *summaries);
