#include "support/baking.h"

static kiln_recipe *pebbles(void)
{
    return recipe_at(KILN_SOURCE_DIR "/examples/pebbles.oll");
}

/* Bakes all outputs with and without the cache, and gives the work that the cached bake planned. */
static double bake_and_compare(const kiln_recipe *recipe, kiln_bake_options options)
{
    bake_request requests[2][3];
    run_report report = { 0 };
    zone z = recipe_call_zone(recipe);
    for (int uncached = 0; uncached < 2; uncached++) {
        for (int i = 0; i < 3; i++) {
            requests[uncached][i] = (bake_request){ recipe->graph.outputs.items[i].node,
                                                    3,
                                                    { options.width, options.height, 3, KILN_F32 } };
            picture_allocate(&z, &requests[uncached][i].picture);
        }
        bake_nodes(&z, recipe, requests[uncached], 3, &options, BAKE_NORMALLY, uncached ? NULL : &report);
        options.cache = NULL;
    }
    assert_zone_ok(&z);
    for (int i = 0; i < 3; i++)
        assert_memory_equal(requests[0][i].picture.pixels, requests[1][i].picture.pixels,
                            (size_t)options.width * options.height * 12);
    zone_close(&z, NULL);
    return report.cost;
}

TEST(a_change_redoes_only_what_it_reaches)
{
    kiln_recipe *recipe = pebbles();
    const kiln_bake_options options = { 200, 150, .threads = 2, .cache = kiln_cache_new(0, NULL) };
    const double whole = bake_and_compare(recipe, options);
    assert_int_equal(kiln_set_text(recipe, "sand", "#102030", NULL), KILN_OK);
    assert_true(bake_and_compare(recipe, options) < whole / 4);
    assert_int_equal(kiln_set(recipe, "across", &(double){ 9 }, 1, NULL), KILN_OK);
    assert_true(bake_and_compare(recipe, options) > whole / 4);
    kiln_cache_free(options.cache);
}

TEST(nothing_stale_comes_back)
{
    kiln_recipe *recipe = pebbles();
    uint64_t random = 1;
    /* The smaller caches have to evict, or hold nothing at all. */
    for (size_t capacity = 1; capacity < 1 << 25; capacity <<= 8) {
        kiln_cache *cache = kiln_cache_new(capacity, NULL);
        for (int i = 0; i < 25; i++) {
            static const char *const names[] = { "across", "normal.intensity", "grit.max_level", "height.opacity" };
            kiln_set(recipe, names[random_next(&random) % 4], &(double){ 4 + random_next(&random) % 3 }, 1, NULL);
            bake_and_compare(
                recipe, (kiln_bake_options){ 60 + i % 2, 50, 1 + (i % 7 == 0), .seed = i % 5 == 0, .cache = cache });
        }
        kiln_cache_free(cache);
    }
}

static bool stop(void *user, float done)
{
    (void)user;
    return done < 0.3;
}

TEST(a_cancelled_bake_leaves_nothing_half_made)
{
    const kiln_recipe *recipe = pebbles();
    kiln_bake_options options = { 128, 256, .progress = stop, .cache = kiln_cache_new(0, NULL) };
    static uint8_t pixels[128 * 256 * 3];
    assert_int_equal(kiln_bake(recipe, &(kiln_image){ "normal", pixels }, 1, &options, NULL), KILN_CANCELLED);
    options.progress = NULL;
    bake_and_compare(recipe, options);
    kiln_cache_free(options.cache);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_change_redoes_only_what_it_reaches),
        cmocka_unit_test(nothing_stale_comes_back),
        cmocka_unit_test(a_cancelled_bake_leaves_nothing_half_made),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
