/* A hierarchy of boxes, built in linear time from their order along a Morton curve (Lauterbach and others, "Fast BVH
 * Construction on GPUs", 2009). */
#pragma once

#include "base/array.h"
#include "mesh/space.h"

/* Rounding keeps order, so boxes that overlap still do in single precision. */
typedef struct box {
    float low[3], high[3];
} box;

static inline box box_between(dvec3 low, dvec3 high)
{
    box b;
    dvec3_store(b.low, low);
    dvec3_store(b.high, high);
    return b;
}

static inline box box_joined(box a, box b)
{
    for (int i = 0; i < 3; i++) {
        a.low[i] = MIN(a.low[i], b.low[i]);
        a.high[i] = MAX(a.high[i], b.high[i]);
    }
    return a;
}

static inline bool boxes_overlap(const box *a, const box *b)
{
    return (a->low[0] <= b->high[0]) & (b->low[0] <= a->high[0]) & (a->low[1] <= b->high[1]) &
           (b->low[1] <= a->high[1]) & (a->low[2] <= b->high[2]) & (b->low[2] <= a->high[2]);
}

/* Branches come after the leaves, and the root is the last node. */
typedef struct tree_node {
    box bounds;
    union {
        uint32_t item;
        uint32_t children[2];
    };
} tree_node;

/* { 0 } is an empty tree. Add every item, then build it. */
typedef struct tree {
    ARRAY(tree_node) nodes;
    size_t leaf_count;
} tree;

/* Each level of a tree uses up a bit of one of three 33-bit codes, or of an index. */
enum { TREE_MAX_DEPTH = 3 * 33 + 32 };

bool tree_add(zone *z, tree *t, box bounds, uint32_t item);
bool tree_build(zone *z, tree *t);
void tree_free(zone *z, tree *t);

/* Walks the items whose boxes overlap a region:
 *     for (tree_search s = tree_search_start(&t, region); tree_search_next(&s);)
 *         use(s.item); */
typedef struct tree_search {
    const tree *tree;
    box region;
    uint32_t item, depth, stack[TREE_MAX_DEPTH + 1];
} tree_search;

tree_search tree_search_start(const tree *t, box region);
bool tree_search_next(tree_search *s);

/* Walks the pairs of an item from each of two trees whose boxes overlap, in the same way. */
typedef struct tree_pairs {
    const tree *trees[2];
    uint32_t items[2], depth, stack[2 * TREE_MAX_DEPTH + 1][2];
} tree_pairs;

tree_pairs tree_pairs_start(const tree *a, const tree *b);
bool tree_pairs_next(tree_pairs *p);
