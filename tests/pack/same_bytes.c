/* A packed recipe gives what its source gives. */
#include "formats/pack/writer.h"
#include "pack/reader.h"
#include "support/packing.h"
#include "support/random_recipe.h"

#include <glob.h>

static void check_round_trip(const kiln_recipe *source, const char *what)
{
    kiln_recipe *smallest = unpacked(pack_of(source, (pack_options){ 0 }), NULL);
    kiln_recipe *whole = unpacked(pack_of(source, (pack_options){ KEEP_ALL }), NULL);
    assert_same_results(source, smallest, what);
    require(same_doc(&source->root, &whole->root), "%s: the document differs", what);
    kiln_recipe_free(smallest);
    kiln_recipe_free(whole);
}

static void check_files(const char *pattern)
{
    glob_t found;
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        if (strstr(path, "/library/parts/"))
            continue;
        kiln_error error;
        kiln_recipe *source =
            kiln_recipe_load(path, &(kiln_load_options){ .library = KILN_SOURCE_DIR "/library" }, &error);
        require(source, "%s: %s", path, error.message);
        check_round_trip(source, path);
        kiln_recipe_free(source);
    }
    globfree(&found);
}

TEST(the_library)
{
    check_files(KILN_SOURCE_DIR "/library/*.oll");
    check_files(KILN_SOURCE_DIR "/library/*/*.oll");
}

TEST(published_materials)
{
    if (!shared_path("oll/real"))
        skip();
    check_files(text_of("%s/*.json.oll", shared_path("oll/real")));
}

TEST(random_graphs)
{
    for (uint64_t seed = 1; seed <= 30; seed++)
        check_round_trip(recipe_of_nodes(random_graph(seed, 8)), text_of("graph %d", (int)seed));
}

TEST(every_kind_of_resource)
{
    check_files(PACK_DATA "everything.oll");
}

TEST(text_in_every_style)
{
    check_round_trip(recipe_of("{'operators': {'t': {'operator': 'text', 'parameters': {'text': 'Fiß g\\n\\n&8',"
                               "'font': 'serif', 'bold': true, 'italic': true}}}, 'outputs': {'out': @t},"
                               "'meshes': {'m': {'primitive': 'text', 'parameters': {'text': 'Q o'}}}}"),
                     "text");
}

TEST(images_of_every_depth)
{
    static const char *const formats[][2] = { { "png16", "png" }, { "exr", "exr" }, { "jpg", "jpg" } };
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        assert_int_equal(run_command(text_of("kiln bake acid --size 19x7 -o . --format %s", formats[i][0])).status, 0);
        check_round_trip(recipe_of_nodes(text_of(
                             "'out': {'operator': 'image', 'parameters': {'path': 'base_color.%s'}}", formats[i][1])),
                         formats[i][0]);
    }
}

TEST(an_image_in_the_recipe_is_packed_once)
{
    const char *encoded = run_command("base64 -w0 " PACK_DATA "dot.png").out;
    const kiln_recipe *source = recipe_of_nodes(
        text_of("'out': {'operator': 'image', 'parameters': {'path': 'data:image/png;base64,%s'}}", encoded));
    const bytes pack = pack_of(source, (pack_options){ 0 });
    kiln_recipe *packed = unpacked(pack, NULL);
    assert_same_results(source, packed, "data URI");
    assert_true(pack.size < strlen(encoded));
    kiln_recipe_free(packed);
}

TEST(squeezed_code_means_the_same)
{
    check_round_trip(recipe_of_nodes("'out': {'operator': 'expression', 'parameters': {'code': 'float x = 0.5 + +uv.x;"
                                     "int i = 3; i = i - -1; x -= - -x; /* c */ i = i++ + ++i; if (i >= 1 && !false)"
                                     "x *= 10.25 / 0.5e1; return 0.5 * x + i * 0.;'}}"),
                     "code");
}

TEST(a_label_that_looks_like_a_reference_stays)
{
    check_round_trip(recipe_of_nodes("'out': {'operator': 'text', 'parameters': {'text': '#/operators/out'}}"),
                     "label");
}

TEST(every_double_survives)
{
    enum { COUNT = 4000 };
    static double numbers[COUNT] = { 0, -0.0, 5e-324, 1.7976931348623157e308, 0x1p53, 0x1p32, 1e22, 1e23, 1e-23 };
    zone z = zone_open(NULL, NULL);
    uint64_t random = 1;
    pack_writer *w = writer_open(&z, 1);
    for (int i = 0; i < COUNT; i++) {
        const double any = ldexp(random_between(&random, -1, 1), (int)(random_next(&random) % 2040) - 1020);
        const double typed = round(random_between(&random, -1e6, 1e6)) / 1000;
        numbers[i] = i < 9 ? numbers[i] : i % 3 == 0 ? any : i % 3 == 1 ? typed : (float)typed;
        write_number(w, numbers[i]);
    }
    bytes stream;
    assert_true(writer_finish(w, &stream));
    pack_reader *r = reader_open(&z, stream.data, stream.size, 1);
    for (int i = 0; i < COUNT; i++)
        assert_memory_equal(&(double){ read_number(r) }, &numbers[i], sizeof(double));
    assert_int_equal(zone_close(&z, NULL), KILN_OK);
}

TEST(recipes_share_a_pack_and_their_imports)
{
    const pack_entry entries[] = { { "bricks", recipe_at(KILN_SOURCE_DIR "/library/bricks.oll") },
                                   { "everything", recipe_at(PACK_DATA "everything.oll") },
                                   { "lava", recipe_at(KILN_SOURCE_DIR "/library/lava.oll") } };
    bytes pack;
    size_t apart = 0;
    assert_true(pack_write(test_zone(), entries, COUNT_OF(entries), (pack_options){ 0 }, &pack));
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        assert_string_equal(kiln_pack_name(pack.data, pack.size, i), entries[i].name);
        kiln_recipe *packed = unpacked(pack, entries[i].name);
        assert_same_results(entries[i].recipe, packed, entries[i].name);
        assert_int_equal(packed->resources.count, entries[i].recipe->resources.count);
        kiln_recipe_free(packed);
        apart += pack_of(entries[i].recipe, (pack_options){ 0 }).size;
    }
    assert_null(kiln_pack_name(pack.data, pack.size, COUNT_OF(entries)));
    assert_true(pack.size < apart);
}

TEST(parameters_can_still_be_set)
{
    kiln_recipe *source = recipe_at(PACK_DATA "everything.oll");
    kiln_recipe *packed = unpacked(pack_of(source, (pack_options){ KEEP_KEYS }), NULL);
    assert_int_equal(kiln_set(packed, "description", &(double){ 2 }, 1, NULL), KILN_BAD_OPTION);
    for (int i = 0; i < 2; i++) {
        assert_int_equal(kiln_set(i ? source : packed, "description", &(double){ 0.1 }, 1, NULL), KILN_OK);
        assert_int_equal(kiln_set_text(i ? source : packed, "both.d", "#123456", NULL), KILN_OK);
        assert_int_equal(same_output(source, packed, 0), i);
    }
    assert_int_equal(kiln_set_text(packed, "label.text", "other", NULL), KILN_UNSUPPORTED);
    assert_same_results(source, packed, "after a refusal");
    kiln_recipe_free(packed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_library),
        cmocka_unit_test(published_materials),
        cmocka_unit_test(random_graphs),
        cmocka_unit_test(every_kind_of_resource),
        cmocka_unit_test(text_in_every_style),
        cmocka_unit_test(images_of_every_depth),
        cmocka_unit_test(an_image_in_the_recipe_is_packed_once),
        cmocka_unit_test(squeezed_code_means_the_same),
        cmocka_unit_test(a_label_that_looks_like_a_reference_stays),
        cmocka_unit_test(every_double_survives),
        cmocka_unit_test(recipes_share_a_pack_and_their_imports),
        cmocka_unit_test(parameters_can_still_be_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
