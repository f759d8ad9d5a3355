/* The GPU against the CPU: operators, recipes and random graphs. */
#include "formats/file.h"
#include "support/gpu_rig.h"
#include "support/random_recipe.h"

/* The two APIs share out the cases, unless all are wanted of each. Only one in `stride` is then tried at all. */
static bool is_my_turn(size_t index, size_t stride)
{
    return testing_all() || index % (2 * stride) == (epoxy_is_desktop_gl() ? 0 : stride);
}

static void every_operator(void **state)
{
    static const char *const inputs[] = { "n" };
    uint64_t random = epoxy_is_desktop_gl() ? 6 : 7;
    for (size_t i = 0; op_at(i); i++) {
        if (!can_make_up(op_at(i)) || !is_my_turn(i, 1))
            continue;
        const char *node = random_node(&random, op_at(i), inputs, 1, true);
        const kiln_recipe *recipe =
            recipe_of_nodes(text_of("'p': {'operator': 'position'}, 'out': %s, 'n': {'operator': 'noise', "
                                    "'parameters': {'input': @p, 'min_level': 2, 'max_level': 2}}",
                                    node));
        compare_back_ends(*state, recipe, (kiln_bake_options){ 83, 70 }, node);
    }
}

static void recipes(void **state)
{
    const char **paths = all_recipe_paths();
    for (size_t i = 0; paths[i]; i++)
        if (is_my_turn(i, strstr(paths[i], "/cases/") ? 1 : 8))
            compare_back_ends(*state, recipe_at(paths[i]), (kiln_bake_options){ 192, 160 }, path_name(paths[i]));
}

static void random_graphs(void **state)
{
    for (uint64_t seed = 0; seed < (testing_all() ? 40 : 6); seed++) {
        const uint64_t own = 2 * seed + epoxy_is_desktop_gl();
        const kiln_bake_options options = { 61 + (int)own, 47, .seed = (uint32_t)own };
        compare_back_ends(*state, recipe_of_nodes(random_graph(own, 10)), options,
                          text_of("random graph %d", (int)own));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(every_operator), cmocka_unit_test(recipes),
                                        cmocka_unit_test(random_graphs) };
    return run_gpu_tests(tests, COUNT_OF(tests));
}
