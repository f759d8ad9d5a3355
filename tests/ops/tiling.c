/* Every operator marked as tiling repeats from tile to tile, over random parameters, seeds and sizes. */
#include "support/random_recipe.h"

/* Smooth, and periodic in both directions: a triangle wave on each axis, mixed differently into each lane. */
static const char periodic[] =
    "'uv': {'operator': 'uvw_coordinate'},"
    "'wave': {'operator': 'abs', 'parameters': {'input': @uv, 'input_offset': -0.5}},"
    "'mixed': {'operator': 'matrix_multiply', 'parameters': {'vector': @wave, 'matrix': [1.3,0.2,1,0.9, 0.5,1.7,1,0.9, "
    "0,0,0,0, 0,0,0,0]}},"
    "'in': {'operator': 'transform', 'parameters': {'input': @mixed, 'translate': [0.19, 0.37]}}";

static field shifted(const char *node, int width, int height, double dx, double dy, uint32_t seed)
{
    const char *nodes =
        text_of("%s, 'it': %s, 'out': {'operator': 'transform', 'parameters': {'input': @it, 'translate': [%g, %g]}}",
                periodic, node, dx, dy);
    return field_with(recipe_of_nodes(nodes), (kiln_bake_options){ width, height, .seed = seed }, BAKE_NORMALLY);
}

/* The coordinate rounds differently a tile away, which can tip a pixel that lies on a hard edge. */
static bool repeats(field a, field b)
{
    int differing = 0;
    const int count = 4 * a.width * a.height;
    for (int i = 0; i < count; i++)
        differing += !(fabsf(a.lanes[i] - b.lanes[i]) <= 0.004f * (1 + fabsf(a.lanes[i])));
    return differing <= count / 100;
}

TEST(operators_marked_as_tiling_repeat)
{
    static const char *const inputs[] = { "in" };
    static const int sizes[][2] = { { 64, 64 }, { 53, 31 }, { 24, 71 } };
    for (size_t i = 0; op_at(i); i++) {
        const op_def *def = op_at(i);
        for (uint32_t seed = 0; def->flags & OP_TILES && can_make_up(def) && seed < 12; seed++) {
            uint64_t random = seed * 1000 + hash_text(def->name);
            const char *node = random_node(&random, def, inputs, 1, true);
            if (strstr(node, "'edges': 'clamp"))
                continue; /* asked not to wrap */
            const int *size = sizes[seed % COUNT_OF(sizes)];
            /* Straddling the tile's corner, so that both seams are in view. The odd fractions avoid pixel borders. */
            const field here = shifted(node, size[0], size[1], 0.41017, 0.57031, seed);
            const field there = shifted(node, size[0], size[1], 0.41017 - 1, 0.57031 + (seed % 2 ? 1 : -2), seed);
            require(repeats(here, there), "this differs a tile away: %s", node);
            field_free(here);
            field_free(there);
        }
    }
}

TEST(the_check_notices_an_operator_that_does_not_tile)
{
    static const char node[] = "{'operator': 'position'}";
    assert_false(repeats(shifted(node, 8, 8, 0, 0, 0), shifted(node, 8, 8, 1, 0, 0)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_marked_as_tiling_repeat),
        cmocka_unit_test(the_check_notices_an_operator_that_does_not_tile),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
