/* Lowering turns nodes into IR. A node is lowered once for each frame that reaches it. */
#pragma once

#include "recipe/recipe.h"

typedef struct lowering lowering;

lowering *lowering_begin(ir_builder *ir, const recipe_graph *graph, uint32_t seed);

/* The node over a whole image. Check the builder's zone afterwards. */
op_vec lower_image(lowering *l, uint32_t node, int width, int height);
/* The same at any point in space, where a pixel is as large as in that image. */
op_vec lower_solid(lowering *l, uint32_t node, int width, int height);

/* The node that an instruction was first made for, to name it by. */
const graph_node *lowering_author_of(const lowering *l, ir_value value);
