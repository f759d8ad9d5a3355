#include "recipe/families.h"

/* Union-find, with path halving. */
static uint32_t head_of(uint32_t *parents, uint32_t node)
{
    for (; parents[node] != node; node = parents[node])
        parents[node] = parents[parents[node]];
    return node;
}

uint32_t *graph_families(zone *z, const recipe_graph *graph)
{
    const uint32_t count = (uint32_t)graph->nodes.count;
    uint32_t *parents = ZONE_NEW(z, uint32_t, count);
    if (!parents)
        return NULL;
    for (uint32_t i = 0; i < count; i++)
        parents[i] = i;
    for (uint32_t i = 0; i < count; i++) {
        const graph_node *node = &graph->nodes.items[i];
        for (int a = 0; a < node->def->param_count; a++) {
            if (node->args[a].node == NO_NODE)
                continue;
            const uint32_t head = head_of(parents, i);
            parents[head_of(parents, node->args[a].node)] = head;
        }
    }
    for (uint32_t i = 0; i < count; i++)
        parents[i] = head_of(parents, i);
    return parents;
}
