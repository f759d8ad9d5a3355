/* Finds cycles, and which nodes vary with the coordinate, in one depth-first walk that keeps its own stack. */
#include "recipe/binder.h"

typedef enum visit { UNSEEN, ON_PATH, DONE } visit;

typedef struct step {
    uint32_t node;
    int next_arg;
} step;

typedef ARRAY(step) path;

static bool fail_on_cycle(zone *z, const recipe_graph *graph, const path *walked, uint32_t again)
{
    enum { MOST_NAMED = 6 };
    size_t first = walked->count - 1;
    while (walked->items[first].node != again)
        first--;
    const place where = graph->nodes.items[again].where;
    const char *names = "";
    for (size_t i = first; names && i < MIN(walked->count, first + MOST_NAMED); i++)
        names = zone_format(z, "%s%.30s -> ", names, graph->nodes.items[walked->items[i].node].where.node);
    return names && zone_fail_at(z, KILN_BAD_INPUT, where,
                                 "the node depends on itself, in the cycle %s%s%.30s; remove one of these references",
                                 names, walked->count - first > MOST_NAMED ? "... -> " : "", where.node);
}

static bool finish_node(zone *z, const recipe_graph *graph, graph_node *node)
{
    node->varies = node->def->flags & OP_READS_COORDINATE;
    for (int i = 0; i < node->def->param_count; i++) {
        op_arg *arg = &node->args[i];
        arg->varies = arg->node != NO_NODE && graph->nodes.items[arg->node].varies;
        node->varies |= arg->varies;
        if (arg->varies && param_is_constant(&node->def->params[i]))
            return zone_fail_at(z, KILN_BAD_INPUT, node->where,
                                "\"%s\" must be constant, but node \"%.60s\" varies over the image; give it a number",
                                node->def->params[i].name, graph->nodes.items[arg->node].where.node);
    }
    return true;
}

bool check_graph(zone *z, recipe_graph *graph)
{
    uint8_t *visits = ZONE_NEW(z, uint8_t, graph->nodes.count);
    path walked = { 0 };
    if (!visits || !ARRAY_RESERVE(z, &walked, graph->nodes.count + 1) || !walked.items)
        return false;
    for (uint32_t start = 0; start < graph->nodes.count; start++) {
        if (visits[start] == UNSEEN)
            walked.items[walked.count++] = (step){ start, 0 };
        while (walked.count) {
            step *top = &ARRAY_LAST(&walked);
            graph_node *node = &graph->nodes.items[top->node];
            visits[top->node] = ON_PATH;
            if (top->next_arg == node->def->param_count) {
                if (!finish_node(z, graph, node))
                    return false;
                visits[top->node] = DONE;
                walked.count--;
                continue;
            }
            const uint32_t next = node->args[top->next_arg++].node;
            if (next != NO_NODE && visits[next] == ON_PATH)
                return fail_on_cycle(z, graph, &walked, next);
            if (next != NO_NODE && visits[next] == UNSEEN)
                walked.items[walked.count++] = (step){ next, 0 };
        }
    }
    zone_free(z, walked.items);
    zone_free(z, visits);
    return true;
}
