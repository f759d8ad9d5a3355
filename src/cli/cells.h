/* What the cells of a manifest mean. Spreadsheets write numbers in several ways; where one of them could be read in
 * two, that is an error. `separator` is the manifest's. */
#pragma once

#include "recipe/recipe.h"

/* Each gives false or NULL once the zone has recorded why. */
const char *cell_text(zone *z, const doc *cell);
bool cell_whole(zone *z, const doc *cell, char separator, uint32_t low, uint32_t high, uint32_t *number);
bool cell_size(zone *z, const doc *cell, char separator, int *width, int *height);

/* Sets the parameters that the cells' keys name. */
bool cells_set(zone *z, const doc *cells, size_t count, char separator, kiln_recipe *recipe);

char *lower_case(zone *z, const char *text);
