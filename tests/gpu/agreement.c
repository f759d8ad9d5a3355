/* The GPU against the CPU: operators, recipes and random graphs. */
#include "formats/file.h"
#include "support/gpu_rig.h"
#include "support/random_recipe.h"

/* The two APIs share out the cases, unless all are wanted of each. Only one in `stride` is then tried at all. */
static bool is_my_turn(size_t index, size_t stride)
{
    return testing_all() || index % (2 * stride) == (epoxy_is_desktop_gl() ? 0 : stride);
}

/* Random parameters can make a shader that takes a minute to compile. */
static bool is_affordable(const kiln_recipe *recipe)
{
    zone z = recipe_call_zone(recipe);
    run_report report = { 0 };
    bake_nodes(&z, recipe, &(bake_request){ recipe->graph.outputs.items[0].node, 4, { 64, 64, 4 } }, 1, NULL, BAKE_DRY,
               &report);
    zone_close(&z, NULL);
    return report.instructions / MAX(report.passes, 1) <= (testing_all() ? 4000 : 600);
}

static void every_operator(void **state)
{
    static const char *const inputs[] = { "n" };
    uint64_t random = epoxy_is_desktop_gl() ? 6 : 7;
    for (size_t i = 0; op_at(i); i++) {
        if (!can_make_up(op_at(i)) || !is_my_turn(i, 1))
            continue;
        const char *node;
        const kiln_recipe *recipe;
        int attempts = 0;
        do {
            node = random_node(&random, op_at(i), inputs, 1, true);
            recipe = recipe_of_nodes(
                text_of("'p': {'operator': 'position'}, 'out': %s,"
                        "'n': {'operator': 'noise', 'parameters': {'input': @p, 'min_level': 2, 'max_level': 2}}",
                        node));
        } while (!is_affordable(recipe) && ++attempts < 20);
        compare_back_ends(*state, recipe, (kiln_bake_options){ 83, 70 }, node);
    }
}

static void recipes(void **state)
{
    const char **paths = all_recipe_paths();
    for (size_t i = 0; paths[i]; i++)
        if (is_my_turn(i, strstr(paths[i], "/cases/") ? 2 : 12))
            compare_back_ends(*state, recipe_at(paths[i]), (kiln_bake_options){ 192, 160 }, path_name(paths[i]));
}

static void random_graphs(void **state)
{
    for (int seed = epoxy_is_desktop_gl(), left = testing_all() ? 30 : 4; left > 0; seed += 2) {
        const kiln_recipe *recipe = recipe_of_nodes(random_graph((uint64_t)seed, 10));
        if (!is_affordable(recipe))
            continue;
        compare_back_ends(*state, recipe, (kiln_bake_options){ 61 + seed, 47, .seed = (uint32_t)seed },
                          text_of("random graph %d", seed));
        left--;
    }
}

/* The IR computes it as 2^(0 * -infinity), which a driver is apt to simplify. */
static void zero_to_the_power_of_zero(void **state)
{
    const kiln_recipe *recipe = recipe_of_nodes(
        "'p': {'operator': 'position'}, 'out': {'operator': 'levels', 'parameters': {'input': @p, 'gamma': 0}}");
    compare_back_ends(*state, recipe, (kiln_bake_options){ 16, 16 }, "levels with a gamma of 0");
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(every_operator), cmocka_unit_test(recipes),
                                        cmocka_unit_test(random_graphs), cmocka_unit_test(zero_to_the_power_of_zero) };
    return run_gpu_tests(tests, COUNT_OF(tests));
}
