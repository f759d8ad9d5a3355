/* Which outputs gain from being baked together. */
#pragma once

#include "recipe/recipe.h"

/* For each node of the graph, a number that it shares with all the nodes that links join it to, and with no other.
 * The array is a block of the zone, for zone_free. */
uint32_t *graph_families(zone *z, const recipe_graph *graph);
