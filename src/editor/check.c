/* All that is wrong with a recipe, in every node, and what the page shows about it as a whole. */
#include "cpu/bake.h"
#include "editor/routes.h"
#include "editor/signatures.h"
#include "formats/pack/pack.h"
#include "recipe/binder.h"

/* Every node below a broken one fails too, so the search for further errors is bounded. */
enum { BATCH = 256, MOST_RETRIES = 1000, MOST_PROBLEMS = 200, REHEARSED_SIZE = 256 };

typedef struct checker {
    source source;
    turn *turn;
    json_t *problems;
    ARRAY(kiln_error) seen;
    int retries;
} checker;

static void add_problem(void *user, const kiln_error *error)
{
    checker *c = user;
    for (size_t i = 0; i < c->seen.count; i++) {
        const kiln_error *seen = &c->seen.items[i];
        if (seen->line == error->line && seen->column == error->column && same_text(seen->message, error->message))
            return;
    }
    if ((c->seen.count < MOST_PROBLEMS || error->status != KILN_OK) &&
        ARRAY_PUSH(&c->source.exchange->zone, &c->seen, *error))
        json_array_append_new(c->problems, problem_as_json(&c->source, error));
}

/* Some errors show only when the nodes are lowered. */
static bool rehearse(source *s)
{
    zone z = recipe_call_zone(s->recipe);
    const recipe_graph *graph = &s->recipe->graph;
    bake_request *requests = ZONE_NEW(&z, bake_request, graph->outputs.count);
    for (size_t i = 0; requests && i < graph->outputs.count; i++)
        requests[i] = (bake_request){ graph->outputs.items[i].node, 1, { REHEARSED_SIZE, REHEARSED_SIZE, 1, KILN_U8 } };
    if (requests)
        bake_nodes(&z, s->recipe, requests, graph->outputs.count, NULL, BAKE_DRY, NULL);
    return zone_close(&z, &s->error) == KILN_OK;
}

/* A batch that fails is halved until the nodes at fault stand alone. */
static void check_batch(checker *c, const node_target *targets, size_t count)
{
    source *s = &c->source;
    if (!turn_continues(c->turn) || (source_bind_nodes(s, targets, count) && rehearse(s)))
        return;
    /* Many nodes at once may pass a limit that none of them does. */
    if (count == 1 || s->error.status != KILN_OVER_LIMIT)
        add_problem(c, &s->error);
    if (count > 1 && c->retries++ < MOST_RETRIES) {
        check_batch(c, targets, count / 2);
        check_batch(c, targets + count / 2, count - count / 2);
    }
}

static void check_body(checker *c, const doc *body, const char *subroutine)
{
    const doc *table = node_table_of(body);
    node_target targets[BATCH];
    for (size_t first = 0; doc_is(table, DOC_OBJECT) && first < table->count; first += BATCH) {
        const size_t count = MIN(table->count - first, BATCH);
        for (size_t i = 0; i < count; i++)
            targets[i] = (node_target){ table->items[first + i].key, subroutine };
        check_batch(c, targets, count);
    }
}

static void check_nodes(checker *c)
{
    source *s = &c->source;
    if (!source_bind_nodes(s, NULL, 0)) {
        add_problem(c, &s->error);
        return;
    }
    check_body(c, &s->root, NULL);
    const doc *subroutines = doc_get(&s->root, "subroutines");
    DOC_FOR_EACH (body, subroutines)
        check_body(c, body, body->key);
}

static json_t *packed_size(const source *s)
{
    zone z = recipe_call_zone(s->recipe);
    bytes pack;
    const bool packed = pack_write(&z, &(pack_entry){ "", s->recipe }, 1, (pack_options){ KEEP_KEYS }, &pack);
    zone_close(&z, NULL);
    return packed ? json_integer((json_int_t)pack.size) : json_null();
}

static bool is_unfinished(const doc *root)
{
    return doc_is(root, DOC_OBJECT) && !doc_count(doc_get(root, "outputs")) && !doc_count(doc_get(root, "meshes"));
}

static void check_whole(checker *c, json_t *answer)
{
    source *s = &c->source;
    if (is_unfinished(&s->root))
        add_problem(c, &(kiln_error){ .message = "the recipe has no outputs yet; connect a node to one" });
    else if (!source_bind_whole(s) || !rehearse(s))
        add_problem(c, &s->error);
    else if (turn_continues(c->turn))
        json_object_set_new(answer, "packedSize", packed_size(s));
}

static json_t *mesh_names(const doc *root)
{
    json_t *names = json_array();
    const doc *meshes = doc_get(root, "meshes");
    DOC_FOR_EACH (entry, meshes)
        if (entry->key)
            json_array_append_new(names, json_string(entry->key));
    return names;
}

static json_t *check(turn *t)
{
    checker c = { .turn = t, .problems = json_array() };
    source *s = &c.source;
    json_t *answer = json_pack("{s:n, s:[], s:[], s:[]}", "packedSize", "outputs", "signatures", "parameters");
    if (source_open(s, t->exchange, t)) {
        s->options.warn = add_problem;
        s->options.user = &c;
        check_whole(&c, answer);
        check_nodes(&c);
        json_object_set_new(answer, "outputs", source_outputs(s));
        add_signatures(s, answer);
    } else {
        add_problem(&c, &s->error);
    }
    json_object_set_new(answer, "meshes", mesh_names(&s->root));
    json_object_set_new(answer, "problems", c.problems);
    source_close(s, t);
    return answer;
}

json_t *route_check(exchange *x)
{
    return take_turn(x, LANE_CHECK, check);
}
