/* From the line and column of an error to the node that the page should mark. */
#include "editor/source.h"

#include "recipe/binder.h"

enum { DEEPEST_PATH = 32 };

static bool starts_after(const doc *value, const kiln_error *error)
{
    return value->line > error->line || (value->line == error->line && value->column > error->column);
}

/* Fills in the members that lead to the error's place, and gives how many they are. */
static size_t find_steps(const doc *value, const kiln_error *error, const doc **steps, json_t *path)
{
    size_t count = 0;
    while (count < DEEPEST_PATH) {
        const doc *holder = NULL;
        DOC_FOR_EACH (item, value)
            holder = starts_after(item, error) ? holder : item;
        if (!holder)
            break;
        json_array_append_new(path, holder->key ? json_string(holder->key) : json_integer(holder - value->items));
        steps[count++] = value = holder;
    }
    return count;
}

/* The engine names a node after the calls that lead to it, as "wall/edge/blur". */
static const char *outermost_node(const doc *root, const char *name)
{
    const doc *table = node_table_of(root), *found = doc_get(table, name);
    DOC_FOR_EACH (node, table)
        if (!found && node->key && strncmp(name, node->key, strlen(node->key)) == 0 && name[strlen(node->key)] == '/')
            found = node;
    return found ? found->key : NULL;
}

json_t *problem_as_json(const source *s, const kiln_error *error)
{
    const doc *steps[DEEPEST_PATH + 4] = { 0 }, **in_body = steps, *body = &s->root;
    json_t *path = json_array();
    const size_t count = find_steps(&s->root, error, steps, path);
    if (count > 2 && steps[0] == doc_get(&s->root, "subroutines")) {
        body = steps[1];
        in_body += 2;
    }
    const bool in_node = in_body[1] && in_body[0] == node_table_of(body);
    const bool in_parameter = in_node && in_body[3] && in_body[2] == doc_get(in_body[1], "parameters");
    const bool in_model =
        count && (steps[0] == doc_get(&s->root, "meshes") || steps[0] == doc_get(&s->root, "materials"));
    const char *outermost = error->node[0] && !in_model ? outermost_node(&s->root, error->node) : NULL;
    const char *subroutine = in_node && body != &s->root ? body->key : NULL;
    return json_pack("{s:s, s:o, s:i, s:i, s:o, s:s*, s:s*, s:s*, s:s*}", "severity",
                     error->status == KILN_OK ? "warning" : "error", "message", text_as_json(error->message), "line",
                     error->line, "column", error->column, "path", path, "node", in_node ? in_body[1]->key : outermost,
                     "subroutine", subroutine, "call", subroutine ? outermost : NULL, "parameter",
                     in_parameter ? in_body[3]->key : NULL);
}

json_t *refuse_recipe(source *s)
{
    exchange *x = s->exchange;
    if (!zone_failed(&x->zone)) {
        x->zone.error = s->error;
        x->refusal = REFUSED_RECIPE;
        x->details = json_pack("{s:o}", "problem", problem_as_json(s, &s->error));
    }
    return NULL;
}
