/* Checks, bakes, thumbnails and models from the editor's server. */
#include "formats/image_read.h"
#include "kiln/io.h"
#include "support/editing.h"

#include <poll.h>
#include <unistd.h>

static server s;

/* Lets a recipe be written with apostrophes. */
static const char *quoted(const char *text)
{
    char *copy = text_of("%s", text);
    for (char *c = copy; (c = strchr(c, '\''));)
        *c = '"';
    return copy;
}

static const char *const tangle =
    "{'operators': {\n"
    "'a/b~': {'operator': 'expression', 'parameters': {'code': '0.2'}},\n"
    "'loose': {'operator': 'perlin', 'parameters': {'count': 'many'}},\n"
    "'below': {'operator': 'blur', 'parameters': {'input': '#/operators/loose'}},\n"
    "'typo': {'operator': 'perlin', 'parameters': {'sead': 1}},\n"
    "'call': {'operator': 'outer', 'parameters': {'level': 0.4}},\n"
    "'unknown': {'operator': 'perlim'}},\n"
    "'subroutines': {\n"
    "'inner': {'parameters': {'level': 0, 'input': {}}, 'output': '#/operators/half', 'operators': {\n"
    "  'half': {'operator': 'expression', 'parameters': {'a': '#/parameters/level', 'code': 'a.x / 2'}},\n"
    "  'whole': {'operator': 'expression', 'parameters': {'a': '#/parameters/level', 'code': 'a.x * 2'}},\n"
    "  'stray': {'operator': 'blur', 'parameters': {'input': '#/operators/gone'}}}},\n"
    "'outer': {'parameters': {'level': 0}, 'outputs': {'first': '#/operators/deep', 'second': '#/parameters/level'},\n"
    "  'operators': {'deep': {'operator': 'inner', 'parameters': {'level': '#/parameters/level'}}}},\n"
    "'idle': {'parameters': {'level': 0.6}, 'output': '#/operators/same', 'operators': {\n"
    "  'same': {'operator': 'expression', 'parameters': {'a': '#/parameters/level', 'code': 'a.x'}}}}},\n"
    "'outputs': {'base_color': '#/operators/call', 'height': '#/operators/below'}}";

static reply check(const char *text)
{
    return assert_accepted(post(&s, "check", "{s:s}", "text", quoted(text)));
}

/* The first entry of a list whose member has that text, as a reply of its own. */
static reply entry_with(reply r, const char *list, const char *key, const char *text)
{
    for (size_t i = 0; i < count_at(r, list); i++)
        if (same_text(text_at(r, text_of("%s.%zu.%s", list, i, key)), text))
            return (reply){ .json = member_at(r, text_of("%s.%zu", list, i)) };
    test_fail(__FILE__, __LINE__, "no %s is \"%s\" in %s", key, text, r.body.data);
}

TEST(every_broken_node_is_found_once)
{
    const reply r = check(tangle);
    assert_int_equal(count_at(r, "problems"), 4);
    const reply loose = entry_with(r, "problems", "node", "loose");
    assert_string_equal(text_at(loose, "parameter"), "count");
    assert_int_equal(number_at(loose, "line"), 3);
    assert_int_equal(number_at(loose, "column"), 57);
    assert_string_equal(text_at(entry_with(r, "problems", "node", "typo"), "severity"), "warning");
    assert_contains(text_at(entry_with(r, "problems", "node", "unknown"), "message"), "\"perlin\"");
    assert_string_equal(text_at(entry_with(r, "problems", "node", "stray"), "subroutine"), "inner");
    assert_true(json_is_null(member_at(r, "packedSize")));
    assert_string_equal(text_at(r, "outputs.1.name"), "height");
}

TEST(problems_outside_nodes_have_a_place)
{
    assert_int_equal(number_at(check("{\n'operators': }"), "problems.0.line"), 2);
    assert_string_equal(text_at(check("{'operators': {}}"), "problems.0.severity"), "warning");
    const reply mesh =
        check("{'meshes': {'rock': {'primitive': 'cube', 'filters': [{'filter': 'invert'}, {'filter': 'melt'}]}}}");
    assert_string_equal(text_at(mesh, "problems.0.path.1"), "rock");
    assert_int_equal(number_at(mesh, "problems.0.path.3"), 1);
    const reply code =
        check("{'filters': {'f': {'code': 'sine(1)', 'parameters': {'k': 2}}}, 'operators': {'a': {'operator': 'f'}},"
              " 'outputs': {'x': '#/operators/a'}}");
    assert_string_equal(text_at(code, "problems.0.node"), "a");
    assert_string_equal(text_at(code, "signatures.0.parameters.1.name"), "k");
}

TEST(a_member_of_the_wrong_kind_is_an_error_and_no_crash)
{
    static const char *const members[] = { "operators", "outputs", "parameters", "subroutines",
                                           "filters",   "imports", "meshes" };
    static const char *const values[] = {
        "1", "[1]", "[{}]", "{'a': 1}", "{'a': [1]}", "{'a': {'operators': [1], 'outputs': [1], 'parameters': [1]}}"
    };
    for (size_t i = 0; i < COUNT_OF(members) * COUNT_OF(values); i++) {
        const char *text = quoted(text_of("{'%s': %s}", members[i / COUNT_OF(values)], values[i % COUNT_OF(values)]));
        assert_true(count_at(check(text), "problems") > 0);
        assert_true(post(&s, "bake", "{s:s, s:i}", "text", text, "size", 4).json != NULL);
        assert_refused(post(&s, "bake", "{s:s, s:i, s:{s:s, s:s}}", "text", text, "size", 4, "target", "node", "a",
                            "subroutine", "a"),
                       "recipe");
        assert_refused(
            post(&s, "build", "{s:s, s:i, s:{s:s, s:i}}", "text", text, "size", 4, "target", "mesh", "a", "filters", 0),
            "recipe");
    }
    assert_string_equal(text_at(check("[]"), "problems.0.severity"), "error");
}

TEST(signatures_cover_subroutines_and_imports)
{
    const reply own = check(tangle);
    assert_true(json_is_true(member_at(entry_with(own, "signatures", "name", "inner"), "parameters.1.input")));
    assert_string_equal(text_at(entry_with(own, "signatures", "name", "outer"), "outputs.1"), "second");
    const reply imports = check(
        "{'imports': {'gone': 'gone.oll', 'wall': 'bricks', 'metal': 'parts/metal'}, 'parameters': {'paint': '#123'}}");
    assert_string_equal(text_at(entry_with(imports, "signatures", "name", "wall"), "outputs.0"), "base_color");
    assert_string_equal(text_at(entry_with(imports, "signatures", "name", "metal/brushed"), "kind"), "subroutine");
    assert_string_equal(text_at(imports, "parameters.0.type"), "color");
}

TEST(the_tables_are_those_of_kiln_ops)
{
    const reply r = post(&s, "tables", "{}");
    const size_t count = count_at(r, "operators") + count_at(r, "meshPrimitives") + count_at(r, "meshFilters");
    assert_string_equal(run_command("kiln ops | grep -c '^  '").out, text_of("%zu\n", count));
    assert_true(json_is_true(member_at(entry_with(r, "operators", "name", "blur"), "parameters.0.input")));
}

TEST(the_packed_size_is_that_of_the_exported_pack)
{
    const reply opened = post(&s, "open", "{s:s}", "library", "granite");
    scratch_write("granite.oll", text_at(opened, "text"));
    shell("kiln export granite.oll -o granite.kiln");
    assert_int_equal(number_at(post(&s, "check", "{s:O}", "text", member_at(opened, "text")), "packedSize"),
                     scratch_bytes("granite.kiln").size);
}

static void assert_same_pixels(const uint8_t *rgba, const char *file)
{
    picture p;
    require(image_read(test_zone(), scratch_bytes(file), &p), "cannot decode %s", file);
    for (int y = 0; y < p.height; y++) {
        const uint8_t *row = picture_row(&p, y);
        for (int i = 0; i < 4 * p.width; i++, rgba++)
            assert_int_equal(*rgba, i % 4 == 3 ? 255 : row[i / 4 * p.channels + i % 4 % p.channels]);
    }
}

TEST(previews_are_the_pixels_of_kiln_bake_whatever_is_cached)
{
    enum { SIZE = 96 };
    static const char *const seeds[] = { "1", "2", "1" };
    for (size_t i = 0; i < COUNT_OF(seeds); i++) {
        const char *text = quoted(text_of(
            "{'size': [200, 100], 'imports': {'wall': 'bricks'}, 'operators': {'a': {'operator': 'wall'}, 'n': "
            "{'operator': 'perlin', 'parameters': {'seed': %s}},"
            " 'b': {'operator': 'multiply', 'parameters': {'factor_1': '#/operators/a', 'factor_2': '#/operators/n'}}},"
            " 'outputs': {'height': '#/operators/a/height', 'base_color': '#/operators/b'}}",
            seeds[i]));
        assert_int_equal(count_at(check(text), "problems"), 0);
        scratch_write("wall.oll", text);
        shell("kiln bake wall.oll -s 96x48");
        const reply r = assert_accepted(post(&s, "bake", "{s:s, s:i, s:[sss]}", "text", text, "size", SIZE, "outputs",
                                             "base_color", "absent", "height"));
        assert_int_equal(r.rest.size, 2 * SIZE * SIZE / 2 * 4);
        assert_same_pixels(r.rest.data, "wall/base_color.png");
        assert_same_pixels(r.rest.data + r.rest.size / 2, "wall/height.png");
    }
}

TEST(a_broken_output_does_not_hide_a_sound_one)
{
    assert_int_equal(assert_accepted(post(&s, "bake", "{s:s, s:i}", "text", quoted(tangle), "size", 4)).rest.data[0],
                     51);
    const reply r = assert_refused(
        post(&s, "bake", "{s:s, s:i, s:[s]}", "text", quoted(tangle), "size", 4, "outputs", "height"), "recipe");
    assert_string_equal(text_at(r, "problem.node"), "loose");
    assert_int_equal(count_at(r, "outputs"), 2);
}

TEST(any_node_has_a_picture_unless_it_is_broken)
{
    enum { BROKEN = -1, SIZE = 4 };
    static const struct {
        const char *node, *subroutine, *output;
        int grey;
    } nodes[] = { { "a/b~", .grey = 51 },
                  { "loose", .grey = BROKEN },
                  { "call", .grey = 51 },
                  { "below", .grey = BROKEN },
                  { "call", NULL, "second", 102 },
                  { "whole", "inner", .grey = 204 },
                  { "stray", "inner", .grey = BROKEN },
                  { "same", "idle", .grey = 153 },
                  { "absent", .grey = BROKEN } };
    json_t *targets = json_array();
    for (size_t i = 0; i < COUNT_OF(nodes); i++)
        json_array_append_new(targets, json_pack("{s:s, s:s?, s:s?}", "node", nodes[i].node, "subroutine",
                                                 nodes[i].subroutine, "output", nodes[i].output));
    const reply batch = assert_accepted(
        post(&s, "thumbnails", "{s:s, s:i, s:O}", "text", quoted(tangle), "size", SIZE, "targets", targets));
    const uint8_t *pixels = batch.rest.data;
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        const reply alone = post(&s, "bake", "{s:s, s:i, s:O}", "text", quoted(tangle), "size", SIZE, "target",
                                 json_array_get(targets, i));
        assert_int_equal(json_is_null(member_at(batch, text_of("pictures.%zu", i))), nodes[i].grey == BROKEN);
        assert_int_equal(alone.status == 200 ? alone.rest.data[0] : BROKEN, nodes[i].grey);
        if (nodes[i].grey != BROKEN) {
            assert_int_equal(pixels[0], nodes[i].grey);
            pixels += (size_t)SIZE * SIZE * 4;
        }
    }
    json_decref(targets);
}

TEST(a_mesh_is_built_up_to_any_filter)
{
    const char *text = quoted(
        "{'meshes': {'other': {'primitive': 'plane'}, 'box': {'primitive': 'cube', 'filters': [{'filter': 'subdivide',"
        " 'parameters': {'levels': 1}}, {'filter': 'subdivide', 'parameters': {'levels': 1}}]}}}");
    for (int filters = 0; filters < 4; filters++) {
        const reply r = post(&s, "build", "{s:s, s:i, s:{s:s, s:i}}", "text", text, "size", 8, "target", "mesh", "box",
                             "filters", filters);
        kiln_scene *scene = kiln_gltf_read(r.rest.data, r.rest.size, NULL, NULL);
        require(scene, "no model: %s", r.body.data);
        assert_int_equal(number_at(r, "triangles"), 12 << 2 * MIN(filters, 2));
        assert_int_equal(kiln_part_at(scene, 0).index_count, 3 * number_at(r, "triangles"));
        kiln_scene_free(scene);
    }
}

/* It would run for many minutes, so whatever gets past it has stopped it or overtaken it. */
static int start_endless(const char *route, const char *lane)
{
    const char *text = quoted("{'filters': {'f': {'passes': 1000, 'size': 2048, 'code': 'float v = previous.x; for "
                              "(int i = 0; i < 6; i++) v = noise(uv + v, 8); return v;'}},"
                              " 'operators': {'a': {'operator': 'f'}}, 'outputs': {'x': '#/operators/a'}}");
    const int socket = send_request(&s, route, "{s:s, s:i, s:s, s:[{s:s}]}", "text", text, "size", 8, "lane", lane,
                                    "targets", "node", "a");
    /* Only to give it a start: the test holds however slow the machine is. */
    if (poll(&(struct pollfd){ socket, POLLIN }, 1, 150) != 0)
        test_fail(__FILE__, __LINE__, "the bake ended: %s", receive(socket).body.data);
    return socket;
}

static void bake_at_once(void)
{
    assert_accepted(post(&s, "bake", "{s:s, s:i}", "text", quoted(tangle), "size", 4));
}

TEST(hanging_up_cancels_a_bake)
{
    close(start_endless("bake", "image"));
    bake_at_once();
}

TEST(the_preview_waits_for_no_other_work)
{
    const int thumbnails = start_endless("thumbnails", ""), material = start_endless("bake", "material");
    bake_at_once();
    check(tangle);
    close(thumbnails);
    close(material);
}

TEST(it_stops_in_the_middle_of_a_bake)
{
    const int running = start_endless("bake", "image"), waiting = start_endless("bake", "image");
    server_stop(&s);
    close(running);
    close(waiting);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_broken_node_is_found_once),
        cmocka_unit_test(problems_outside_nodes_have_a_place),
        cmocka_unit_test(a_member_of_the_wrong_kind_is_an_error_and_no_crash),
        cmocka_unit_test(signatures_cover_subroutines_and_imports),
        cmocka_unit_test(the_tables_are_those_of_kiln_ops),
        cmocka_unit_test(the_packed_size_is_that_of_the_exported_pack),
        cmocka_unit_test(previews_are_the_pixels_of_kiln_bake_whatever_is_cached),
        cmocka_unit_test(a_broken_output_does_not_hide_a_sound_one),
        cmocka_unit_test(any_node_has_a_picture_unless_it_is_broken),
        cmocka_unit_test(a_mesh_is_built_up_to_any_filter),
        cmocka_unit_test(hanging_up_cancels_a_bake),
        cmocka_unit_test(the_preview_waits_for_no_other_work),
        cmocka_unit_test(it_stops_in_the_middle_of_a_bake),
    };
    s = server_start(NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
