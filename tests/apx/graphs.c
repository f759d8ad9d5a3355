/* Pages, links, subroutines and faults, through the library and the command line. */
#include "formats/file.h"
#include "support/apx_text.h"
#include "support/budget.h"

#define GRAPH KILN_SOURCE_DIR "/tests/data/apx/graph.apx"
#define FAULTS KILN_SOURCE_DIR "/tests/data/apx/faults.apx"

static void check_pixel(const char *output, int width, int height, int x, const uint8_t rgba[4])
{
    const kiln_recipe *recipe = recipe_at(GRAPH);
    const graph_output *found = recipe_find_output(test_zone(), recipe, output);
    require(found && found->about.width == width && found->about.height == height, "%s has another size", output);
    const picture p = bytes_of(recipe, output, (kiln_bake_options){ width, height });
    assert_memory_equal((uint8_t *)p.pixels + 4 * (size_t)x, rgba, 4);
}

TEST(inputs_are_taken_from_the_left_and_the_rest_ignored)
{
    check_pixel("difference", 4, 4, 0, (uint8_t[]){ 150, 80, 40, 250 });
    check_pixel("difference-2", 4, 4, 0, (uint8_t[]){ 105, 175, 215, 5 });
    check_pixel("Links", 4, 4, 0, (uint8_t[]){ 255, 0, 0, 0 }); /* bytes that are missing are 0, not the default */
}

TEST(a_load_keeps_its_size_and_an_operator_resamples_it)
{
    check_pixel("loaded", 16, 2, 3, (uint8_t[]){ 56, 56, 56, 56 });       /* 3.5 / 16 */
    check_pixel("resampled", 4, 4, 1, (uint8_t[]){ 159, 159, 159, 159 }); /* 1 - 1.5 / 4 */
}

TEST(an_hdr_page_does_not_clamp)
{
    /* Contrasts of 5 and then 1/5. */
    check_pixel("from hdr", 4, 4, 0, (uint8_t[]){ 255, 0, 255, 0 });
}

TEST(calls_fill_open_inputs_and_replace_bytes)
{
    check_pixel("called", 8, 8, 0, (uint8_t[]){ 0, 204, 204, 0 });
    check_pixel("nested", 8, 8, 0, (uint8_t[]){ 0, 51, 51, 0 });
}

TEST(outputs_are_found_by_name_or_guid_and_get_distinct_files)
{
    assert_string_equal(
        run_expecting(0, "kiln bake " GRAPH " --output 00000000000000000000000000000002 --output difference").out,
        "graph/difference.png\ngraph/difference-2.png\n");
    assert_string_equal(run_expecting(0, "kiln bake " GRAPH " -o all >/dev/null && ls all | wc -l").out, "13\n");
    run_expecting(0, "kiln bake " GRAPH " -o sized --size 48x20 --output resampled");
    assert_int_equal(picture_at(scratch_path("sized/resampled.png")).width, 48);
    assert_contains(run_expecting(0, "kiln info " GRAPH).out, "stone");
}

TEST(an_exported_recipe_bakes_the_same_and_can_be_edited)
{
    run_expecting(0, "kiln export " GRAPH " -o g.oll && kiln export g.oll -o again.oll && cmp g.oll again.oll");
    assert_string_equal(run_expecting(0, "kiln bake " GRAPH " -o a && kiln bake g.oll -o b && diff -r a b").err, "");
    run_expecting(1, "grep -q apex_blur g.oll");
    run_expecting(1, "kiln bake g.oll --output stone --set stone_noise.seed=8 -o c && cmp -s a/stone.png c/stone.png");
    run_expecting(1, "kiln bake g.oll --output stone --seed 1 -o d && cmp -s a/stone.png d/stone.png");
    run_expecting(0, "test -f c/stone.png -a -f d/stone.png");
}

TEST(each_texture_that_cannot_be_made_is_named_and_the_rest_bake)
{
    static const char *const reasons[][2] = {
        { "custom", "\"Wobble\"" },
        { "blank", "\"New Texture Filter\"" },
        { "unfed", "needs 1 input" },
        { "dangling", "not in the project" },
        { "circle", "cycle" },
        { "drawing", "metafile" },
        { "damaged", "damaged GIF" },
        { "recursive", "cycle" },
        { "uncalled", "not in the project" },
        { "huge", "0 to 15" },
    };
    const command_result result = run_expecting(0, "kiln bake " FAULTS);
    assert_string_equal(result.out, "faults/sound.png\n");
    for (size_t i = 0; i < COUNT_OF(reasons); i++) {
        const char *line = strstr(result.err, text_of("warning: the texture \"%s\"", reasons[i][0]));
        require(line, "no warning of %s in %s", reasons[i][0], result.err);
        assert_contains(text_of("%.*s", (int)strcspn(line, "\n"), line), reasons[i][1]);
    }
    run_expecting(1, "kiln bake " FAULTS " --output circle");
}

static kiln_error refusal_of(const void *text, size_t size, const kiln_load_options *options)
{
    kiln_error error = { 0 };
    kiln_recipe *recipe = kiln_recipe_parse(text, size, options, &error);
    require(!recipe && error.status != KILN_OK, "it loaded");
    return error;
}

static void check_refusal(const char *text, const char *reason)
{
    const kiln_error error = refusal_of(text, strlen(text), NULL);
    assert_contains(error.message, reason);
    assert_true(error.line > 0);
}

TEST(bad_files_are_refused_with_a_place)
{
    bytes file;
    require(file_read(test_zone(), GRAPH, &file), "no file");
    for (size_t size = 1; size < file.size - 1; size += 37)
        check_refusal(text_of("%.*s", (int)size, (const char *)file.data), "cut short");
    check_refusal("<!DOCTYPE a [<!ENTITY x 'xx'><!ENTITY y '&x;&x;'>]><apExProject>&y;</apExProject>", "entities");
    check_refusal("<!DOCTYPE a SYSTEM 'a.dtd'><apExProject>&y;</apExProject>", "entities");
    check_refusal("<svg/>", "no apEx project");
    check_refusal("<apExProject/>", "nothing that can be baked");
    check_refusal("<apExProject><texturepage><xres>big</xres></texturepage></apExProject>", "<xres> takes");
}

TEST(any_declared_encoding_is_read)
{
    static const char *const encodings[][2] = { { "UTF-16", "é石" },
                                                { "UTF-16BE", "é石" },
                                                { "UTF-32", "é石" },
                                                { "windows-1252", "é€" },
                                                { "Shift_JIS", "石表" } };
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        const char *name = encodings[i][1];
        run_expecting(0,
                      text_of("{ echo '<?xml version=\"1.0\" encoding=\"%s\"?>'; sed 's/>stone</>%s</; s/$/\\r/' " GRAPH
                              "; } | iconv -f UTF-8 -t %s > coded.apx && kiln bake coded.apx --output %s",
                              encodings[i][0], name, encodings[i][0], name));
    }
}

TEST(running_out_of_memory_anywhere_is_an_error)
{
    kiln_recipe *recipe = NULL;
    for (int allowed = 0; !recipe; allowed += 1 + allowed / 150) {
        kiln_error error;
        budget b = { allowed, .stays_empty = true };
        recipe = kiln_recipe_load(GRAPH, &(kiln_load_options){ budget_allocator(&b) }, &error);
        assert_true(recipe ? kiln_output_count(recipe) == 13 : error.status == KILN_NO_MEMORY);
        kiln_recipe_free(recipe);
    }
}

/* Each link adds one more picture to the sum so far. */
static run_report rehearse_chain(int length, const char *filter, const char *setting)
{
    static const char common[] = "<Parameter>1</Parameter><Parameter>2</Parameter><text>kiln</text>";
    const char *nodes = apx_operator_at(filter, 0, 0, 1, common);
    for (int y = 1; y <= length; y++) {
        const char *own = text_of("<%s>%d</%s>%s", setting, y, setting, common);
        nodes = text_of("%s%s%s", nodes, apx_operator_at(filter, y, y - 1, 1, own),
                        apx_operator_at(APX_COMBINE, 0, y, y + 1, ""));
    }
    const kiln_recipe *recipe =
        apx_recipe_of(apx_project_text(479, "", 10, 10, text_of("%s%s", nodes, apx_save_at(0, length + 1))));
    zone z = recipe_call_zone(recipe);
    run_report report;
    const bake_request request = { recipe->graph.outputs.items[0].node, 4, { 1024, 1024, 4, KILN_U8 } };
    require(bake_nodes(&z, recipe, &request, 1, NULL, BAKE_DRY, &report), "%s", z.error.message);
    zone_close(&z, NULL);
    return report;
}

TEST(memory_follows_the_width_of_a_graph_and_not_its_length)
{
    const run_report few = rehearse_chain(10, APX_NOISE, "Seed"), many = rehearse_chain(200, APX_NOISE, "Seed");
    assert_true(many.passes > 200);
    assert_int_equal(many.most_rasters, few.most_rasters);
    assert_true(many.peak_memory < 2 * few.peak_memory); /* the program itself does grow */
    assert_true(rehearse_chain(40, APX_TEXT, "textsize").peak_memory <
                rehearse_chain(4, APX_TEXT, "textsize").peak_memory * 5 / 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inputs_are_taken_from_the_left_and_the_rest_ignored),
        cmocka_unit_test(a_load_keeps_its_size_and_an_operator_resamples_it),
        cmocka_unit_test(an_hdr_page_does_not_clamp),
        cmocka_unit_test(calls_fill_open_inputs_and_replace_bytes),
        cmocka_unit_test(outputs_are_found_by_name_or_guid_and_get_distinct_files),
        cmocka_unit_test(an_exported_recipe_bakes_the_same_and_can_be_edited),
        cmocka_unit_test(each_texture_that_cannot_be_made_is_named_and_the_rest_bake),
        cmocka_unit_test(bad_files_are_refused_with_a_place),
        cmocka_unit_test(any_declared_encoding_is_read),
        cmocka_unit_test(running_out_of_memory_anywhere_is_an_error),
        cmocka_unit_test(memory_follows_the_width_of_a_graph_and_not_its_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
