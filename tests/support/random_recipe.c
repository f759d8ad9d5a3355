#include "support/random_recipe.h"

static uint32_t below(uint64_t *random, size_t count)
{
    return random_next(random) % (uint32_t)MAX(count, 1);
}

bool can_make_up(const op_def *def)
{
    for (int i = 0; i < def->param_count; i++)
        if (def->params[i].type == PARAM_TEXT && def->params[i].flags & PARAM_REQUIRED)
            return false;
    return !def->request;
}

/* Often the very numbers that the optimiser has rules for. Counts and sizes stay small, to keep tests quick. */
static double random_number(uint64_t *random, const param_def *def)
{
    static const double special[] = { 0, 1, 0.5, -1, 2, 1.5708 };
    const double low = def->min < def->max ? fmaxf(def->min, -9) : -1;
    const double high = def->min < def->max ? fmin(def->max, fmax(low, 0) + 9) : 1;
    const double number =
        below(random, 4) == 0 ? special[below(random, COUNT_OF(special))] : random_between(random, low, high);
    return def->flags & PARAM_BOUNDED ? CLAMP(number, low, high) : number;
}

static const char *random_table(uint64_t *random, const op_def *op, const param_def *def)
{
    const bool is_ramp = same_text(op->name, "colorize");
    const uint32_t count = is_ramp                                  ? 5 * (2 + below(random, below(random, 4) ? 4 : 60))
                           : same_text(op->name, "curve")           ? 8 * (1 + below(random, 3))
                           : same_text(op->name, "matrix_multiply") ? 16
                                                                    : 0;
    const char *text = "";
    double position = -0.2;
    for (uint32_t i = 0; i < count; i++) {
        const bool is_position = is_ramp && i % 5 == 0;
        position += is_position && below(random, 5) ? random_between(random, 0, 12.0 / count) : 0;
        text = text_of("%s%s%.9g", text, i ? "," : "", is_position ? position : random_number(random, def));
    }
    return count ? text_of("[%s]", text) : NULL;
}

static const char *random_literal(uint64_t *random, const op_def *op, const param_def *def)
{
    int count = 0, length;
    switch (def->type) {
    case PARAM_TEXT:
        return NULL;
    case PARAM_TABLE:
        return random_table(random, op, def);
    case PARAM_BOOL:
        return below(random, 2) ? "true" : "false";
    case PARAM_CHOICE: {
        while (param_choice(def, count, &length))
            count++;
        const char *name = param_choice(def, (int)below(random, (size_t)count), &length);
        return text_of("'%.*s'", length, name);
    }
    default:
        break;
    }
    double lanes[4];
    for (int i = 0; i < 4; i++)
        lanes[i] = random_number(random, def);
    if (def->type > PARAM_COLOR || below(random, 3) == 0)
        return text_of("%.9g", lanes[0]);
    return text_of("[%.9g, %.9g, %.9g, %.9g]", lanes[0], lanes[1], lanes[2], lanes[3]);
}

static const char *draw_node(uint64_t *random, const op_def *def, const char *const *inputs, size_t input_count,
                             bool fields_only)
{
    const char *parameters = "";
    for (int i = 0; i < def->param_count; i++) {
        const param_def *param = &def->params[i];
        const bool is_picture = i == 0 || param->flags & PARAM_FIELD, needed = param->flags & PARAM_REQUIRED;
        const bool refers =
            input_count && !param_is_constant(param) && (is_picture || (!fields_only && below(random, 3) == 0));
        /* Recent nodes are preferred, which makes graphs deep. */
        const size_t back = below(random, below(random, 2) ? MIN(input_count, 2) : input_count);
        const char *value = refers                       ? text_of("@%s", inputs[input_count - 1 - back])
                            : needed || below(random, 4) ? random_literal(random, def, param)
                                                         : NULL;
        if (value)
            parameters = text_of("%s'%s': %s, ", parameters, param->name, value);
    }
    return text_of("{'operator': '%s', 'parameters': {%s}}", def->name, parameters);
}

/* Parameters that are each in range may still be refused together, as too much work. */
static bool is_accepted(const char *node, const char *const *inputs, size_t input_count)
{
    const char *nodes = text_of("'out': %s", node);
    for (size_t i = 0; i < input_count; i++)
        nodes = text_of("%s, '%s': {'operator': 'position'}", nodes, inputs[i]);
    const char *text = recipe_text(text_of("{'operators': {%s}, 'outputs': {'o': @out}}", nodes));
    kiln_error error = { 0 };
    kiln_recipe *recipe = kiln_recipe_parse(text, strlen(text), NULL, &error);
    if (recipe) {
        zone z = recipe_call_zone(recipe);
        bake_nodes(&z, recipe, &(bake_request){ recipe->graph.outputs.items[0].node, 4, { 8, 8, 4 } }, 1, NULL,
                   BAKE_DRY, NULL);
        zone_close(&z, &error);
    }
    kiln_recipe_free(recipe);
    return error.status == KILN_OK;
}

const char *random_node(uint64_t *random, const op_def *def, const char *const *inputs, size_t input_count,
                        bool fields_only)
{
    for (int attempt = 0;; attempt++) {
        const char *node = draw_node(random, def, inputs, input_count, fields_only);
        if (is_accepted(node, inputs, input_count))
            return node;
        require(attempt < 50, "every %s that was tried is refused, such as %s", def->name, node);
    }
}

static const op_def *random_operator(uint64_t *random)
{
    /* These are where the planner and the fast paths are. */
    static const char *const favourites[] = {
        "transform", "noise", "voronoi", "blur", "normal_map", "blend", "levels"
    };
    size_t count = 0;
    while (op_at(count))
        count++;
    for (;;) {
        const op_def *def =
            below(random, 3) ? op_at(below(random, count)) : op_find(favourites[below(random, COUNT_OF(favourites))]);
        if (can_make_up(def))
            return def;
    }
}

const char *random_graph(uint64_t seed, int node_count)
{
    static const char *const turns[] = { "0", "[0, 0, 1.5708]", "[0, 0, 3.1416]", "[0, 0, -1.5708]", "[0, 0, 0.3]" };
    const char **keys = ZONE_KEEP(test_zone(), const char *, (size_t)node_count + 3);
    const uint32_t turn = below(&seed, COUNT_OF(turns)), flat = below(&seed, 2);
    const double scale = exp2(random_between(&seed, 0, 6));
    const char *nodes =
        text_of("'n0': {'operator': 'uvw_coordinate'},"
                "'p': {'operator': 'position', 'parameters': {'rotate': %s, 'scale': %g, 'offset': [0, 0, %g]}},"
                "'n1': {'operator': '%s', 'parameters': {'input': @p}}",
                turns[turn], scale, flat ? 0 : 0.3, below(&seed, 2) ? "noise" : "voronoi");
    keys[0] = "n0";
    keys[1] = "p";
    keys[2] = "n1";
    for (int i = 3; i < node_count + 3; i++) {
        keys[i] = text_of("n%d", i);
        nodes = text_of("%s,\n'%s': %s", nodes, keys[i],
                        random_node(&seed, random_operator(&seed), keys, (size_t)i, false));
    }
    /* A chain that happens to go flat would hide all before it. */
    return text_of("%s,\n'most': {'operator': 'add', 'parameters': {'summand_1': @%s, 'summand_2': @%s}},"
                   "'out': {'operator': 'add', 'parameters': {'summand_1': @most, 'summand_2': @%s}}",
                   nodes, keys[node_count + 2], keys[node_count / 2 + 2], keys[node_count / 4 + 2]);
}
