#include "mesh/boolean/tree.h"

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS, CODE_BITS = 3 * DIGIT_BITS, INDEX_BITS = 64 - CODE_BITS };

/* More leaves than this with one code are sorted again on a finer curve, at most MAX_ZOOMS times over. */
enum { CROWD = 64, MAX_ZOOMS = 2 };

bool tree_add(zone *z, tree *t, box bounds, uint32_t item)
{
    return ARRAY_PUSH(z, &t->nodes, (tree_node){ .bounds = bounds, .item = item });
}

void tree_free(zone *z, tree *t)
{
    zone_free(z, t->nodes.items);
    *t = (tree){ 0 };
}

/* Puts two zeros between each two bits. */
static uint64_t spread_bits(uint64_t x)
{
    x = (x | x << 16) & UINT64_C(0xff0000ff);
    x = (x | x << 8) & UINT64_C(0xf00f00f00f);
    x = (x | x << 4) & UINT64_C(0xc30c30c30c3);
    return (x | x << 2) & UINT64_C(0x249249249249);
}

static uint32_t leaf_of(uint64_t key)
{
    return key % (UINT64_C(1) << INDEX_BITS);
}

static box centre_of(const box *b)
{
    box centre;
    for (int axis = 0; axis < 3; axis++)
        centre.low[axis] = centre.high[axis] = (b->low[axis] + b->high[axis]) / 2;
    return centre;
}

/* A key is the Morton code of a leaf's centre above the leaf's index, so no two are alike. */
static void put_codes(const tree_node *leaves, uint64_t *keys, size_t count)
{
    box all = centre_of(&leaves[leaf_of(keys[0])].bounds);
    for (size_t i = 1; i < count; i++)
        all = box_joined(all, centre_of(&leaves[leaf_of(keys[i])].bounds));
    double extent = 0x1p-200;
    for (int axis = 0; axis < 3; axis++)
        extent = MAX(extent, (double)all.high[axis] - all.low[axis]);
    const double scale = (DIGITS - 1) / extent;
    for (size_t i = 0; i < count; i++) {
        const box centre = centre_of(&leaves[leaf_of(keys[i])].bounds);
        uint64_t code = 0;
        for (int axis = 0; axis < 3; axis++)
            code |= spread_bits((uint32_t)(((double)centre.low[axis] - all.low[axis]) * scale)) << axis;
        keys[i] = code << INDEX_BITS | leaf_of(keys[i]);
    }
}

static void sort_by_digit(const uint64_t *keys, size_t count, int digit, uint64_t *sorted)
{
    const int shift = INDEX_BITS + digit * DIGIT_BITS;
    uint32_t starts[DIGITS + 1] = { 0 };
    for (size_t i = 0; i < count; i++)
        starts[(keys[i] >> shift) % DIGITS + 1]++;
    for (int i = 1; i < DIGITS; i++)
        starts[i] += starts[i - 1];
    for (size_t i = 0; i < count; i++)
        sorted[starts[(keys[i] >> shift) % DIGITS]++] = keys[i];
}

static uint32_t add_branch(tree *t, uint32_t left, uint32_t right)
{
    tree_node *nodes = t->nodes.items;
    nodes[t->nodes.count] =
        (tree_node){ .bounds = box_joined(nodes[left].bounds, nodes[right].bounds), .children = { left, right } };
    return t->nodes.count++;
}

/* Joins the leaves that the keys name, neighbours in the order of how little their keys differ. Gives their root. */
static uint32_t join_leaves(tree *t, uint64_t *keys, uint64_t *sorted, size_t count, int zooms)
{
    put_codes(t->nodes.items, keys, count);
    sort_by_digit(keys, count, 0, sorted);
    sort_by_digit(sorted, count, 1, keys);
    sort_by_digit(keys, count, 2, sorted);
    struct {
        uint32_t node;
        uint64_t gap_after;
    } waiting[65];
    uint32_t node = 0, depth = 0;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        const uint64_t code = sorted[first] >> INDEX_BITS;
        if (zooms < MAX_ZOOMS && first + CROWD < count && sorted[first + CROWD] >> INDEX_BITS == code)
            while (end < count && sorted[end] >> INDEX_BITS == code)
                end++;
        const uint64_t gap = end < count ? sorted[end - 1] ^ sorted[end] : UINT64_MAX;
        node = end - first > 1 ? join_leaves(t, sorted + first, keys + first, end - first, zooms + 1)
                               : leaf_of(sorted[first]);
        while (depth && waiting[depth - 1].gap_after <= gap)
            node = add_branch(t, waiting[--depth].node, node);
        waiting[depth].node = node;
        waiting[depth++].gap_after = gap;
    }
    return node;
}

bool tree_build(zone *z, tree *t)
{
    const size_t count = t->leaf_count = t->nodes.count;
    if (count < 2)
        return true;
    uint64_t *keys = zone_alloc_raw(z, 2 * count, sizeof *keys);
    if (!keys || !ARRAY_RESERVE(z, &t->nodes, 2 * count))
        return false;
    for (size_t i = 0; i < count; i++)
        keys[i] = i;
    join_leaves(t, keys, keys + count, count, 0);
    zone_free(z, keys);
    return true;
}

tree_search tree_search_start(const tree *t, box region)
{
    return (tree_search){ t, region, .depth = t->nodes.count > 0, .stack = { (uint32_t)t->nodes.count - 1 } };
}

bool tree_search_next(tree_search *s)
{
    while (s->depth) {
        const uint32_t index = s->stack[--s->depth];
        const tree_node *node = &s->tree->nodes.items[index];
        if (!boxes_overlap(&node->bounds, &s->region))
            continue;
        if (index < s->tree->leaf_count) {
            s->item = node->item;
            return true;
        }
        s->stack[s->depth++] = node->children[1];
        s->stack[s->depth++] = node->children[0];
    }
    return false;
}

tree_pairs tree_pairs_start(const tree *a, const tree *b)
{
    return (tree_pairs){ .trees = { a, b },
                         .depth = a->nodes.count && b->nodes.count,
                         .stack = { { (uint32_t)a->nodes.count - 1, (uint32_t)b->nodes.count - 1 } } };
}

static float girth(const box *b)
{
    return (b->high[0] - b->low[0]) + (b->high[1] - b->low[1]) + (b->high[2] - b->low[2]);
}

bool tree_pairs_next(tree_pairs *p)
{
    while (p->depth) {
        p->depth--;
        const uint32_t i = p->stack[p->depth][0], j = p->stack[p->depth][1];
        const tree_node *a = &p->trees[0]->nodes.items[i], *b = &p->trees[1]->nodes.items[j];
        if (!boxes_overlap(&a->bounds, &b->bounds))
            continue;
        const bool a_is_leaf = i < p->trees[0]->leaf_count, b_is_leaf = j < p->trees[1]->leaf_count;
        if (a_is_leaf && b_is_leaf) {
            p->items[0] = a->item;
            p->items[1] = b->item;
            return true;
        }
        const bool opens_a = b_is_leaf || (!a_is_leaf && girth(&a->bounds) > girth(&b->bounds));
        for (int child = 2; child--; p->depth++) {
            p->stack[p->depth][0] = opens_a ? a->children[child] : i;
            p->stack[p->depth][1] = opens_a ? j : b->children[child];
        }
    }
    return false;
}
