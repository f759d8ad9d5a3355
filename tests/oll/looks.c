/* The published recipes, whose hash is ours to choose, against the statistics of an independent evaluator. */
#include "formats/json.h"
#include "support/baking.h"

static doc looks;

static void check_output(const kiln_recipe *recipe, const char *name, const doc *expected)
{
    const int size = (int)doc_get(&looks, "size")->number;
    const picture p = bytes_of(recipe, expected->key, (kiln_bake_options){ size, size });
    assert_int_equal(p.channels, doc_count(doc_get(expected, "mean")));
    for (int c = 0; c < p.channels; c++) {
        double sum = 0, squares = 0;
        for (int i = 0; i < size * size; i++) {
            const double value = ((const uint8_t *)p.pixels)[i * p.channels + c] / 255.0;
            sum += value / size / size;
            squares += value * value / size / size;
        }
        const struct {
            const char *key;
            double value;
        } measures[] = { { "mean", sum }, { "std", sqrt(fmax(squares - sum * sum, 0)) } };
        for (size_t i = 0; i < COUNT_OF(measures); i++) {
            const double wanted = doc_at(doc_get(expected, measures[i].key), c)->number;
            const double tolerance = doc_at(doc_get(expected, text_of("%s_tol", measures[i].key)), c)->number;
            require(fabs(measures[i].value - wanted) <= tolerance, "%s %s[%d]: %s is %.4f, not %.4f +- %.4f", name,
                    expected->key, c, measures[i].key, measures[i].value, wanted, tolerance);
        }
    }
    zone_free(test_zone(), p.pixels);
}

static void check_entries(const doc *entries)
{
    assert_true(doc_count(entries) > 0);
    DOC_FOR_EACH (entry, entries) {
        const char *file = doc_get_text(entry, "recipe");
        kiln_recipe *recipe = recipe_at(shared_path(text_of("oll/real/%s", file ? file : entry->key)));
        const doc *settings = doc_get(entry, "parameters"), *outputs = doc_get(entry, "outputs");
        DOC_FOR_EACH (setting, settings)
            assert_int_equal(
                recipe_set(recipe, text_of("%s.%s", doc_get_text(entry, "node"), setting->key), setting, NULL),
                KILN_OK);
        DOC_FOR_EACH (output, outputs)
            check_output(recipe, entry->key, output);
    }
}

TEST(published_recipes_have_the_expected_statistics)
{
    check_entries(doc_get(&looks, "recipes"));
}

TEST(so_do_their_variants)
{
    check_entries(doc_get(&looks, "variants"));
}

int main(void)
{
    const char *path = shared_path("oll/looks.json");
    bytes text;
    if (!path)
        return EXIT_SKIPPED;
    if (!file_read(test_zone(), path, &text) || !json_read(test_zone(), text, &looks))
        return 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(published_recipes_have_the_expected_statistics),
        cmocka_unit_test(so_do_their_variants),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
