/* The command line, as a user types it. */
#include "formats/json.h"
#include "support/baking.h"

#define PEBBLES KILN_SOURCE_DIR "/examples/pebbles.oll"

static bytes file_at(const char *relative)
{
    bytes contents = { 0 };
    require(file_read(test_zone(), scratch_path(relative), &contents), "no %s", relative);
    return contents;
}

static doc json_from(const char *command, int status)
{
    const char *text = run_expecting(status, command).out;
    doc root = { 0 };
    require(json_read(test_zone(), (bytes){ (const uint8_t *)text, strlen(text) }, &root), "not JSON: %s", text);
    return root;
}

TEST(bake_writes_marked_pngs_that_libpng_reads_back)
{
    assert_string_equal(run_expecting(0, "kiln bake " PEBBLES " --size 300x200 --seed 5").out,
                        "pebbles/base_color.png\npebbles/normal.png\npebbles/roughness.png\n");
    static const char *const names[] = { "base_color", "normal", "roughness" };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const picture read = picture_at(scratch_path(text_of("pebbles/%s.png", names[i])));
        const picture baked = bytes_of(recipe_at(PEBBLES), names[i], (kiln_bake_options){ 300, 200, .seed = 5 });
        assert_true(read.width == 300 && read.height == 200 && read.channels == baked.channels);
        assert_memory_equal(read.pixels, baked.pixels, 300 * 200 * (size_t)baked.channels);
    }
    assert_memory_equal(file_at("pebbles/base_color.png").data + 37, "sRGB", 4);
    assert_memory_equal(file_at("pebbles/normal.png").data + 37, "gAMA\x00\x01\x86\xa0", 8);
}

TEST(png16_and_tga_hold_the_same_picture)
{
    run_expecting(0, "kiln bake " PEBBLES " -s 33x9 --output base_color --format png16 -o deep && kiln bake " PEBBLES
                     " -s33x9 --format=tga -o old");
    const field exact = field_of(recipe_at(PEBBLES), 33, 9);
    const picture deep = picture_at(scratch_path("deep/base_color.png"));
    const bytes tga = file_at("old/base_color.tga");
    assert_int_equal(deep.type, KILN_U16);
    assert_memory_equal(tga.data, "\0\0\2\0\0\0\0\0\0\0\0\0\x21\0\x09\0\x18\x20", 18);
    for (int i = 0; i < 33 * 9 * 3; i++) {
        const double wanted = exact.lanes[i / 3 * 4 + i % 3];
        assert_near(((const uint16_t *)deep.pixels)[i] / 65535.0, wanted, 0.51 / 65535);
        const uint8_t blue_first = tga.data[18 + i / 3 * 3 + 2 - i % 3];
        assert_near(blue_first / 255.0, wanted, 0.51 / 255);
    }
    assert_string_equal(run_expecting(0, "ls deep").out, "base_color.png\n");
}

TEST(odd_sizes_work)
{
    static const int sizes[][2] = { { 1, 1 }, { 4096, 16 }, { 3, 1500 } };
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        run_expecting(0, text_of("kiln bake " PEBBLES " --size %dx%d -o odd", sizes[i][0], sizes[i][1]));
        const picture read = picture_at(scratch_path("odd/normal.png"));
        assert_true(read.width == sizes[i][0] && read.height == sizes[i][1]);
    }
}

TEST(set_takes_json_lists_and_colours)
{
    scratch_write(
        "flat.oll",
        recipe_text("{'size': 1, 'parameters': {'tint': '#000'}, 'outputs': {'o': @c},"
                    "'operators': {'c': {'operator': 'uniform_color', 'parameters': {'output_color': $tint}}}}"));
    static const char *const settings[] = { "tint=#3366ff", "tint=0.2,0.4,1", "tint=.2,.4,+1",
                                            "c.output_color=[0.2, 0.4, 1]" };
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        run_expecting(0, text_of("kiln bake flat.oll --set '%s'", settings[i]));
        assert_memory_equal(picture_at(scratch_path("flat/o.png")).pixels, "\x33\x66\xff", 3);
    }
    assert_contains(run_expecting(1, "kiln bake flat.oll --set tnit=1").err, "did you mean \"tint\"");
}

TEST(names_from_a_recipe_stay_inside_the_folder_and_apart)
{
    scratch_write("names.oll", recipe_text("{'size': 1, 'operators': {'p': {'operator': 'position'}}, 'outputs': "
                                           "{'../up': @p, 'a/b': @p, 'A_B': @p, '': @p}}"));
    assert_string_equal(run_expecting(0, "kiln bake names.oll").out,
                        "names/_._up.png\nnames/a_b.png\nnames/A_B-2.png\nnames/_.png\n");
}

TEST(several_inputs_go_on_past_a_bad_one)
{
    scratch_write("bad.oll", recipe_text("{'outputs': {'o': @n},\n 'operators': {'n': {'operator': 'blurr'}}}"));
    const command_result result = run_expecting(1, "kiln bake bad.oll " PEBBLES " --size 8 -o many --output normal");
    assert_string_equal(result.err,
                        "bad.oll:2:34: error: node \"n\": unknown operator \"blurr\"; did you mean \"blur\"?\n");
    assert_string_equal(run_expecting(0, "find many -type f").out, "many/pebbles/normal.png\n");
}

TEST(a_failed_write_leaves_the_old_file)
{
    run_expecting(0, "kiln bake " PEBBLES " --size 4 --output normal -o kept");
    assert_contains(run_expecting(1, "ulimit -f 8; kiln bake " PEBBLES " --size 256 --output normal -o kept").err,
                    "cannot write");
    assert_int_equal(picture_at(scratch_path("kept/normal.png")).width, 4);
    assert_string_equal(run_expecting(0, "ls -A kept").out, "normal.png\n");
}

TEST(bad_usage_is_status_2)
{
    static const char *const commands[] = { "",
                                            "bkae",
                                            "bake",
                                            "bake x --size 0",
                                            "bake x --size 3x",
                                            "bake x --sise 3",
                                            "bake x --seed",
                                            "bake x --threads 1.5",
                                            "bake x --format gif",
                                            "bake x --set x",
                                            "bake x --limit speed=1",
                                            "info a b",
                                            "ops --json=1" };
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        assert_true(run_expecting(2, text_of("kiln %s", commands[i])).err[0]);
    assert_string_equal(run_expecting(0, "kiln --version").out, "kiln " KILN_VERSION "\n");
    assert_contains(run_expecting(0, "kiln bake --help").out, "--samples");
    assert_contains(run_expecting(1, "kiln bake absent.oll").err, "no such file");
    assert_contains(run_expecting(1, "KILN_ISA=mmx kiln bake " PEBBLES).err, "KILN_ISA");
    assert_contains(run_expecting(1, "kiln bake " PEBBLES " --limit work=1M").err, "\"work\" limit");
}

TEST(check_info_and_ops_speak_json)
{
    scratch_write("cut.oll", "{\n");
    const doc checked = json_from("kiln check --json " PEBBLES " cut.oll", 1);
    assert_near(doc_get(doc_at(&checked, 0), "ok")->number, 1, 0);
    assert_near(doc_get(doc_get(doc_at(&checked, 1), "error"), "line")->number, 2, 0);
    const doc info = json_from("kiln info --json " PEBBLES, 0);
    assert_string_equal(doc_get_text(doc_at(doc_get(&info, "outputs"), 2), "name"), "roughness");
    assert_string_equal(doc_get_text(doc_at(doc_get(&info, "parameters"), 0), "default"), "#7d6e58");
    assert_near(doc_get(&info, "stages")->number, 2, 0);
    const doc op = json_from("kiln ops fraction --json", 0);
    assert_string_equal(doc_get_text(&op, "name"), "sawtooth_wave");
    assert_contains(run_expecting(0, "kiln ops").out, "normal_map");
    assert_contains(run_expecting(1, "kiln ops vornoi").err, "voronoi");
}

TEST(utf16_and_a_byte_order_mark_change_nothing)
{
    run_expecting(0, "(printf '\\357\\273\\277'; sed 's/$/\\r/' " PEBBLES ") > bom.oll && iconv -t UTF-16 " PEBBLES
                     " > wide.oll &&"
                     "kiln bake bom.oll wide.oll " PEBBLES
                     " --size 16 -o e && diff -r e/bom e/pebbles && diff -r e/wide e/pebbles");
}

TEST(the_example_runs)
{
    run_expecting(0, KILN_BUILD_DIR "/examples/bake");
    assert_int_equal(picture_at(scratch_path("clouds.png")).width, 512);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bake_writes_marked_pngs_that_libpng_reads_back),
        cmocka_unit_test(png16_and_tga_hold_the_same_picture),
        cmocka_unit_test(odd_sizes_work),
        cmocka_unit_test(set_takes_json_lists_and_colours),
        cmocka_unit_test(names_from_a_recipe_stay_inside_the_folder_and_apart),
        cmocka_unit_test(several_inputs_go_on_past_a_bad_one),
        cmocka_unit_test(a_failed_write_leaves_the_old_file),
        cmocka_unit_test(bad_usage_is_status_2),
        cmocka_unit_test(check_info_and_ops_speak_json),
        cmocka_unit_test(utf16_and_a_byte_order_mark_change_nothing),
        cmocka_unit_test(the_example_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
