#include "support/effects.h"

const char *node_text(const char *name, const char *op, const char *parameters)
{
    return text_of("'%s': {'operator': '%s', 'parameters': {%s}}", name, op, parameters);
}

static const char *random_node(const char *name, int salt)
{
    return text_of("'%s_seed': {'operator': 'position', 'parameters': {'offset': [0, 0, %d]}},"
                   "'%s_rgb': {'operator': 'random', 'parameters':"
                   "    {'input': 0.5, 'offset_factor': 0.5, 'offset_seed': @%s_seed}},"
                   "'%s_a': {'operator': 'random', 'parameters':"
                   "    {'input': 0.5, 'offset_factor': 0.5, 'offset_seed': @%s_rgb}},"
                   "'%s': {'operator': 'replace_alpha', 'parameters': {'input': @%s_rgb, 'alpha': @%s_a}}",
                   name, salt, name, name, name, name, name, name, name);
}

kiln_recipe *effect_recipe(const char *nodes)
{
    return recipe_of_nodes(
        text_of("'where': {'operator': 'position', 'parameters': {'scale': 0.5, 'offset': 0.5}},"
                "'waves': {'operator': 'sine_color', 'parameters': {'input': @where, 'frequency': [2, 3, 0]}},"
                "'grey': {'operator': 'grayscale', 'parameters': {'input': @waves}},"
                "'hills': {'operator': 'turbulence', 'parameters': {'input': @grey, 'amount': 0.2}}, %s, %s, %s, %s",
                random_node("speckle", 1), random_node("grit", 2), random_node("dust", 3), nodes));
}

field effect(const char *op, const char *parameters, int width, int height)
{
    return field_of(effect_recipe(node_text("out", op, parameters)), width, height);
}

field effect_input(const char *node, int width, int height)
{
    return effect("shuffle", text_of("'input': @%s", node), width, height);
}

double texel(field f, int x, int y, int lane)
{
    return field_at(f, (x % f.width + f.width) % f.width, (y % f.height + f.height) % f.height)[lane];
}

double texel_between(field f, double x, double y, int lane)
{
    const int column = (int)floor(x), row = (int)floor(y);
    const double s = x - column, t = y - row;
    return (1 - t) * ((1 - s) * texel(f, column, row, lane) + s * texel(f, column + 1, row, lane)) +
           t * ((1 - s) * texel(f, column, row + 1, lane) + s * texel(f, column + 1, row + 1, lane));
}

double saturate(double v)
{
    return fmin(fmax(v, 0), 1);
}

void check_pixel(field f, int x, int y, int lane, double expected, double tolerance, const char *file, int line)
{
    const double actual = field_at(f, x, y)[lane];
    if (!isnan(expected) && !(fabs(actual - expected) <= tolerance))
        test_fail(file, line, "lane %d of (%d, %d) in %d x %d is %.7g, not %.7g", lane, x, y, f.width, f.height, actual,
                  expected);
}

run_report dry_run(const kiln_recipe *recipe, int node_channels, int size)
{
    const bake_request request = { recipe->graph.outputs.items[0].node,
                                   node_channels,
                                   { size, size, node_channels, KILN_U8 } };
    run_report report = { 0 };
    zone z = recipe_call_zone(recipe);
    bake_nodes(&z, recipe, &request, 1, &(kiln_bake_options){ 0 }, BAKE_DRY, &report);
    require(zone_close(&z, NULL) == KILN_OK, "%s", z.error.message);
    return report;
}
