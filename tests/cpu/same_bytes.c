/* A recipe gives the same bits however it is baked. KILN_TEST_GRAPHS=N tries more random graphs. */
#include "cpu/kernels.h"
#include "support/random_recipe.h"

#include <fenv.h>

static const char *const instruction_sets[] = { "avx512", "avx2", "sse2", "portable" };

static bool choose_isa(const char *name)
{
    zone z = zone_open(NULL, NULL);
    setenv("KILN_ISA", name, 1);
    return cpu_choose_kernels(&z) != NULL;
}

static void expect_same(field expected, field found, const char *how, const char *what)
{
    for (int i = 0; i < 4 * expected.width * expected.height; i++)
        require(float_bits(expected.lanes[i]) == float_bits(found.lanes[i]),
                "%s: lane %d of (%d, %d) is %.9g, not %.9g, for\n%.700s", how, i % 4, i / 4 % expected.width,
                i / 4 / expected.width, found.lanes[i], expected.lanes[i], what);
    field_free(found);
}

static void check_every_way(const kiln_recipe *recipe, int width, int height, const char *what)
{
    unsetenv("KILN_ISA");
    const field expected = field_of(recipe, width, height);
    expect_same(expected, field_with(recipe, (kiln_bake_options){ width, height }, BAKE_UNOPTIMISED), "unoptimised",
                what);
    expect_same(expected, field_with(recipe, (kiln_bake_options){ width, height, .threads = 2 }, BAKE_NORMALLY),
                "2 threads", what);
    expect_same(expected, field_with(recipe, (kiln_bake_options){ width, height, .threads = 7 }, BAKE_NORMALLY),
                "7 threads", what);
    kiln_cache *cache = kiln_cache_new(0, NULL);
    for (int time = 0; time < 2; time++)
        expect_same(
            expected,
            field_with(recipe, (kiln_bake_options){ width, height, .threads = 3, .cache = cache }, BAKE_NORMALLY),
            "cached", what);
    kiln_cache_free(cache);
    for (size_t i = 0; i < COUNT_OF(instruction_sets); i++)
        if (choose_isa(instruction_sets[i]))
            expect_same(expected, field_of(recipe, width, height), instruction_sets[i], what);
    unsetenv("KILN_ISA");
    field_free(expected);
}

TEST(for_random_graphs)
{
    const char *asked = getenv("KILN_TEST_GRAPHS");
    const uint64_t count = asked ? strtoull(asked, NULL, 10) : 150;
    for (uint64_t seed = 0; seed < count; seed++) {
        const char *nodes = random_graph(seed, 2 + (int)(seed % 9));
        check_every_way(recipe_of_nodes(nodes), 1 + (int)(seed * 37 % 130), 1 + (int)(seed * 11 % 75),
                        text_of("graph %d: %s", (int)seed, nodes));
    }
}

TEST(for_every_operator)
{
    static const char *const inputs[] = { "n" };
    uint64_t random = 1;
    for (size_t i = 0; op_at(i); i++) {
        if (!can_make_up(op_at(i)))
            continue;
        const char *node = random_node(&random, op_at(i), inputs, 1, true);
        check_every_way(recipe_of_nodes(text_of(
                            "'p': {'operator': 'position'}, 'out': %s,"
                            "'n': {'operator': 'noise', 'parameters': {'input': @p, 'min_level': 1, 'max_level': 3}}",
                            node)),
                        83, 70, node);
    }
}

TEST(where_wide_blurs_cross_tiles)
{
    check_every_way(recipe_of_nodes("'p': {'operator': 'position', 'parameters': {'scale': 9}},"
                                    "'v': {'operator': 'voronoi', 'parameters': {'input': @p}},"
                                    "'b': {'operator': 'blur', 'parameters': {'input': @v, 'intensity': 8}},"
                                    "'n': {'operator': 'normal_map', 'parameters': {'input': @b}},"
                                    "'out': {'operator': 'sharpen', 'parameters': {'input': @n, 'intensity': @v}}"),
                    1301, 421, "blurs");
}

/* Octaves from far wider than a span to finer than a pixel, so that each angle meets the edges of what a patch holds.
 */
TEST(for_turned_noise)
{
    static const char *const noises[] = {
        "{'operator': 'perlin', 'parameters': {'count': [1, 3], 'octaves': 10, 'mode': 'billow'}}",
        "{'operator': 'perlin', 'parameters': {'count': [7, 1], 'octaves': 7, 'color': true, 'warp': 0.1}}",
        "{'operator': 'noise', 'parameters': {'input': @p, 'max_level': 9}}",
    };
    static const double angles[] = { 0.01, -0.2, 0.8, 1.6, 3.1 }, shifts[] = { 0, -3.7, 500.3, 65535.5, 3e9 };
    for (size_t i = 0; i < COUNT_OF(noises) * COUNT_OF(angles); i++) {
        const char *nodes =
            text_of("'p': {'operator': 'position'}, 'n': %s,"
                    "'out': {'operator': 'transform', 'parameters': {'input': @n, 'rotate': [0, 0, %g], 'translate': "
                    "[%g, 0.3, 0]}}",
                    noises[i % COUNT_OF(noises)], angles[i / COUNT_OF(noises)], shifts[i % COUNT_OF(shifts)]);
        check_every_way(recipe_of_nodes(nodes), 590, 11, nodes);
    }
    check_every_way(
        recipe_of_nodes(
            "'odd': {'operator': 'expression', 'parameters': {'code': 'vec3(sqrt(uv.x + uv.y - 0.9), uv.y, 0)'}},"
            "'out': {'operator': 'noise', 'parameters': {'input': @odd, 'max_level': 3}}"),
        590, 11, "NaN positions");
}

/* Either noise may have the more octaves, and either may be blurred and so have the wider margin. */
TEST(for_noises_that_share_octaves)
{
    static const char *const levels[] = { "'min_level': 2, 'max_level': 9",
                                          "'min_level': 4, 'max_level': 9, 'beta': -1",
                                          "'min_level': 0, 'max_level': 3" };
    for (int i = 0; i < 9; i++) {
        const char *nodes =
            text_of("'p': {'operator': 'position'}, 'a': {'operator': 'noise', 'parameters': {'input': @p, %s}},"
                    "'b': {'operator': 'noise', 'parameters': {'input': @p, %s}},"
                    "'blurred': {'operator': 'blur', 'parameters': {'input': @a, 'intensity': 2}},"
                    "'both': {'operator': 'expression', 'parameters': {'a': @blurred, 'b': @b, 'code': 'a.x - b.x'}},"
                    "'out': {'operator': 'transform', 'parameters': {'input': @both, 'rotate': [0, 0, 0.1]}}",
                    levels[i % 3], levels[i / 3]);
        check_every_way(recipe_of_nodes(nodes), 300, 40, nodes);
    }
}

TEST(for_noise_in_layers)
{
    static const char *const layers[] = { "'bricks'", "'cells'" }, *const scales[] = { "[1, 1, 1]", "[1, -1, 1]" };
    for (int i = 0; i < 4; i++) {
        const char *nodes = text_of(
            "'z': {'operator': %s, 'parameters': {'output': 'random'}},"
            "'n': {'operator': 'perlin', 'parameters': {'count': [5, 1], 'octaves': 8, 'slice': @z, 'color': %s}},"
            "'out': {'operator': 'transform', 'parameters': {'input': @n, 'scale': %s}}",
            layers[i % 2], i == 1 ? "true" : "false", scales[i / 2]);
        check_every_way(recipe_of_nodes(nodes), i ? 300 : 1100, 70, nodes);
    }
}

TEST(for_published_recipes)
{
    static const char *const files[] = { "concrete_raw_grey", "wood.json", "satin_fabric.json",
                                         "natural_half_croupon_leather", "wild" };
    if (!shared_path("oll/real"))
        skip();
    for (size_t i = 0; i < COUNT_OF(files); i++)
        check_every_way(recipe_at(shared_path(text_of("oll/real/%s.oll", files[i]))), 300, 200, files[i]);
}

TEST(whatever_rounding_the_caller_has_set)
{
    const kiln_recipe *recipe = recipe_at(KILN_SOURCE_DIR "/examples/pebbles.oll");
    const field expected = field_of(recipe, 64, 64);
    fesetround(FE_UPWARD);
    const field found = field_of(recipe, 64, 64);
    const int mode_after = fegetround();
    fesetround(FE_TONEAREST);
    assert_int_equal(mode_after, FE_UPWARD);
    expect_same(expected, found, "rounding up", "pebbles");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(for_random_graphs),
        cmocka_unit_test(for_every_operator),
        cmocka_unit_test(where_wide_blurs_cross_tiles),
        cmocka_unit_test(for_turned_noise),
        cmocka_unit_test(for_noises_that_share_octaves),
        cmocka_unit_test(for_noise_in_layers),
        cmocka_unit_test(for_published_recipes),
        cmocka_unit_test(whatever_rounding_the_caller_has_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
