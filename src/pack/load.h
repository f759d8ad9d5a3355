/* Loads a recipe from its packed form. */
#pragma once

#include "recipe/recipe.h"

/* Whether the bytes start as a pack does, which no JSON text can. */
bool pack_is_marked(const void *data, size_t size);

/* Whether a request's directory is one that a pack made up for its imports. */
bool pack_is_inner_folder(const char *directory);

/* `loader` answers what the pack does not hold, and may be NULL. */
kiln_recipe *pack_load(const void *pack, size_t size, const kiln_load_options *options, resource_loader *loader,
                       kiln_error *error);
