/* How each engine wants a material's maps. */
#pragma once

#include "formats/image_write.h"
#include "recipe/recipe.h"

typedef struct preset preset;

const preset *preset_at(size_t index);                /* NULL past the last */
const preset *preset_find(zone *z, const char *name); /* NULL once the zone has recorded why */
const char *preset_name(const preset *p);

/* A view of the recipe whose outputs are the engine's. Packing is done by added nodes, so it fuses with the rest of
 * the bake on any back end. The view lives in the zone, and the recipe must not change while it is used.
 * With `keep_parts`, the maps that were packed stay as outputs too. */
const kiln_recipe *preset_apply(zone *z, const preset *p, const kiln_recipe *recipe, bool keep_parts);

/* For an output of a recipe, or of such a view. */
image_content content_of(const kiln_recipe *recipe, const graph_output *output);
