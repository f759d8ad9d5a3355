/* An operand may be several parts that overlap, as merging and replicating make them. It stands for their union. */
#pragma once

#include "mesh/boolean/boolean.h"

/* Sorts a closed solid's parts, each a shell with its cavities, into layers within which no two can touch. Gives the
 * layer of each triangle, unless there is only one layer. Fails if a part is inside out. */
bool parts_find_layers(zone *z, const boolean_solid *solid, uint32_t **layers, uint32_t *layer_count);
