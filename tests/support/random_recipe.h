/* Random nodes and graphs, made from the operator table, so that a new row is tested without a word added here. */
#pragma once

#include "support/baking.h"

/* False for an operator that needs a file, a font or text of its own. */
bool can_make_up(const op_def *def);

/* A node's JSON, in shorthand. Parameters that can vary mostly refer to one of `inputs`, the keys of other nodes;
 * with `fields_only`, only the pictures among them do, and the rest are literal or left out. */
const char *random_node(uint64_t *random, const op_def *def, const char *const *inputs, size_t input_count,
                        bool fields_only);

/* The nodes of a graph, for recipe_of_nodes. */
const char *random_graph(uint64_t seed, int node_count);
