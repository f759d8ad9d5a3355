/* What every recipe in the library promises. */
#include "support/baking.h"

#include <glob.h>

static glob_t materials, all;

static void fail_on_warning(void *path, const kiln_error *warning)
{
    test_fail(path, warning->line, "%s", warning->message);
}

TEST(there_are_enough_and_they_load_without_warnings)
{
    assert_true(materials.gl_pathc >= 24 && all.gl_pathc - materials.gl_pathc >= 12);
    for (size_t i = 0; i < all.gl_pathc; i++) {
        kiln_recipe *recipe = kiln_recipe_load(
            all.gl_pathv[i], &(kiln_load_options){ .warn = fail_on_warning, .user = all.gl_pathv[i] }, NULL);
        require(recipe && doc_get_text(doc_get(&recipe->root, "asset"), "description"), "%s lacks a description",
                all.gl_pathv[i]);
        kiln_recipe_free(recipe);
    }
}

/* All outputs as 8-bit RGB, one after another. */
typedef struct maps {
    uint8_t *pixels;
    int size;
    size_t count;
} maps;

static maps bake_maps(const kiln_recipe *recipe, int size, uint32_t seed)
{
    const size_t count = kiln_output_count(recipe), map_size = (size_t)size * (size_t)size * 3;
    const maps m = { zone_alloc(test_zone(), count, map_size), size, count };
    kiln_image images[8];
    assert_true(count <= COUNT_OF(images));
    for (size_t i = 0; i < count; i++)
        images[i] = (kiln_image){ kiln_output_at(recipe, i).name, m.pixels + i * map_size, 3 };
    kiln_error error = { 0 };
    require(kiln_bake(recipe, images, count, &(kiln_bake_options){ size, size, .seed = seed }, &error) == KILN_OK, "%s",
            error.message);
    return m;
}

TEST(materials_are_pbr_sets_whose_parameters_all_do_something)
{
    static const char *const needed[] = { "base_color", "normal", "roughness" };
    for (size_t i = 0; i < materials.gl_pathc; i++) {
        const char *path = materials.gl_pathv[i];
        kiln_recipe *recipe = recipe_at(path);
        for (size_t n = 0; n < COUNT_OF(needed); n++)
            require(recipe_find_output(test_zone(), recipe, needed[n]), "%s has no %s", path, needed[n]);
        assert_true(recipe->graph.parameters.count >= 3);
        const maps usual = bake_maps(recipe, 61, 0);
        for (size_t p = 0; p < recipe->graph.parameters.count; p++) {
            const param_def def = recipe->graph.parameters.items[p].def;
            require(def.help, "%s: %s has no description", path, def.name);
            kiln_recipe *changed = kiln_recipe_load(path, NULL, NULL);
            bool differs = false;
            for (int end = 0; end < 2; end++) {
                const double value = def.flags & PARAM_BOUNDED ? (end ? def.max : def.min) : end;
                kiln_error error = { 0 };
                require(kiln_set(changed, def.name, &value, 1, &error) == KILN_OK, "%s: %s", path, error.message);
                const maps m = bake_maps(changed, 61, 0);
                differs |= memcmp(m.pixels, usual.pixels, m.count * 61 * 61 * 3) != 0;
                zone_free(test_zone(), m.pixels);
            }
            require(differs, "%s: %s changes nothing", path, def.name);
            kiln_recipe_free(changed);
        }
    }
}

/* The recipe's output, seen through a transform that shifts it. */
static picture shifted(const char *path, const char *output, double dx, double dy, uint32_t seed)
{
    const char *text = recipe_text(
        text_of("{'imports': {'it': '%s'}, 'outputs': {'o': @moved}, 'operators': {'it': {'operator': 'it'},"
                "'moved': {'operator': 'transform', 'parameters': {'input': @it/%s, 'translate': [%g, %g]}}}}",
                path, output, dx, dy));
    kiln_recipe *recipe = kiln_recipe_parse(text, strlen(text), &(kiln_load_options){ .directory = "/" }, NULL);
    require(recipe, "cannot import %s", path);
    const picture p = bytes_of(recipe, "o", (kiln_bake_options){ 128, 64, .seed = seed });
    kiln_recipe_free(recipe);
    return p;
}

/* A picture that is the same one tile away has no seam. Shifts are binary fractions, so coordinates round alike. */
TEST(every_recipe_repeats_from_tile_to_tile)
{
    for (size_t i = 0; i < all.gl_pathc; i++) {
        const kiln_recipe *recipe = recipe_at(all.gl_pathv[i]);
        for (size_t o = 0; o < kiln_output_count(recipe); o++) {
            const char *name = kiln_output_at(recipe, o).name;
            const picture here = shifted(all.gl_pathv[i], name, 0.5, 0.5, (uint32_t)o),
                          there = shifted(all.gl_pathv[i], name, -0.5, -0.5, (uint32_t)o);
            int differing = 0;
            for (int k = 0; k < 128 * 64 * 3; k++)
                differing += abs(((const uint8_t *)here.pixels)[k] - ((const uint8_t *)there.pixels)[k]) > 2;
            require(differing <= 128 * 64 * 3 / 200, "%s: %d values of %s differ a tile away", all.gl_pathv[i],
                    differing, name);
        }
    }
}

/* Wrapping a coordinate makes anything repeat, so this also looks for a line where tiles meet: the step across the
 * edge must be no larger than steps that occur inside. */
static double step_between(maps m, size_t map, int a, int b, bool rows)
{
    const uint8_t *pixels = m.pixels + map * (size_t)m.size * (size_t)m.size * 3;
    const int along = rows ? 3 : 3 * m.size, across = rows ? 3 * m.size : 3;
    double sum = 0;
    for (int i = 0; i < m.size; i++)
        for (int c = 0; c < 3; c++)
            sum += abs(pixels[i * along + a * across + c] - pixels[i * along + b * across + c]);
    return sum / m.size / 3;
}

TEST(no_recipe_shows_a_seam)
{
    for (size_t i = 0; i < all.gl_pathc; i++) {
        const maps m = bake_maps(recipe_at(all.gl_pathv[i]), 360, 0);
        for (size_t map = 0; map < m.count; map++) {
            for (int rows = 0; rows < 2; rows++) {
                double largest = 0;
                for (int at = 1; at < m.size; at++)
                    largest = fmax(largest, step_between(m, map, at - 1, at, rows));
                const double seam = step_between(m, map, m.size - 1, 0, rows);
                require(seam <= 1.3 * largest + 0.5,
                        "%s, output %zu: the step at the edge is %.1f, and at most %.1f inside", all.gl_pathv[i], map,
                        seam, largest);
            }
        }
        zone_free(test_zone(), m.pixels);
    }
}

TEST(base_color_at_2048_averages_down_to_that_at_512)
{
    for (size_t i = 0; i < materials.gl_pathc; i++) {
        const kiln_recipe *recipe = recipe_at(materials.gl_pathv[i]);
        const picture small = bytes_of(recipe, "base_color", (kiln_bake_options){ 512, 512 });
        const picture reduced =
            bytes_of(recipe, "base_color", (kiln_bake_options){ 512, 512, .samples = 4, .threads = 2 });
        const int count = 512 * 512 * small.channels;
        double error = 0;
        for (int k = 0; k < count; k++)
            error += abs(((const uint8_t *)small.pixels)[k] - ((const uint8_t *)reduced.pixels)[k]) / 255.0 / count;
        require(error <= 0.03, "%s differs by %.1f%%", materials.gl_pathv[i], 100 * error);
        zone_free(test_zone(), small.pixels);
        zone_free(test_zone(), reduced.pixels);
    }
}

int main(void)
{
    glob(KILN_SOURCE_DIR "/library/*.oll", 0, NULL, &materials);
    glob(KILN_SOURCE_DIR "/library/*.oll", 0, NULL, &all);
    glob(KILN_SOURCE_DIR "/library/tiny/*.oll", GLOB_APPEND, NULL, &all);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(there_are_enough_and_they_load_without_warnings),
        cmocka_unit_test(materials_are_pbr_sets_whose_parameters_all_do_something),
        cmocka_unit_test(every_recipe_repeats_from_tile_to_tile),
        cmocka_unit_test(no_recipe_shows_a_seam),
        cmocka_unit_test(base_color_at_2048_averages_down_to_that_at_512),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
