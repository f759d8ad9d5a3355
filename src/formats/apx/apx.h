/* apEx projects (.apx), translated into ordinary recipes. docs/apx.md says what becomes of what. */
#pragma once

#include "formats/file.h"
#include "recipe/recipe.h"

/* Whether the file starts as XML does, in any encoding. */
bool apx_is_project(bytes file);

/* Fills the document of a recipe from recipe_open. What cannot be reproduced is left out, with a warning. */
bool apx_translate(kiln_recipe *recipe, bytes file, const kiln_load_options *options);
