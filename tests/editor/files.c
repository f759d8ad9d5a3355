/* Opening, saving, drafts and exports through the editor's server. */
#include "support/editing.h"

#define RECIPE(operator)                                                                                               \
    "{\"operators\": {\"a\": {\"operator\": \""                                                                        \
    operator"\"}},\r\n\"outputs\": {\"base_color\": \"#/operators/a\"}} // \xc3\xa9 \xf0\x9f\xa7\xb1\r\n"
#define BEFORE RECIPE("perlin")
#define AFTER RECIPE("checker")

static server s;

static reply open_path(const char *path)
{
    return assert_accepted(post(&s, "open", "{s:s}", "path", path));
}

/* `as` may be NULL. */
static reply save(reply opened, const char *text, const char *as, bool overwrite)
{
    return post(&s, "save", "{s:O, s:O, s:O, s:s, s:s?, s:b}", "path", member_at(opened, "path"), "version",
                member_at(opened, "version"), "base", member_at(opened, "base"), "text", text, "as", as, "overwrite",
                overwrite);
}

static const char *text_of_file(const char *relative)
{
    return (const char *)scratch_bytes(relative).data;
}

static void assert_sound(reply opened)
{
    const reply checked =
        post(&s, "check", "{s:O, s:O}", "text", member_at(opened, "text"), "base", member_at(opened, "base"));
    require(number_at(checked, "packedSize") > 0, "%s: %s", text_at(opened, "name"),
            text_at(checked, "problems.0.message"));
}

TEST(a_save_keeps_the_encoding_the_mark_and_the_line_ends)
{
    static const char *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE" };
    for (size_t i = 0; i < 2 * COUNT_OF(encodings); i++) {
        scratch_write("before", i % 2 ? "\xef\xbb\xbf" BEFORE : BEFORE);
        scratch_write("after", i % 2 ? "\xef\xbb\xbf" AFTER : AFTER);
        shell(text_of(
            "to() { iconv -f UTF-8 -t %s $1; }; to before >work/a.oll && to after >wanted && cp work/a.oll same",
            encodings[i / 2]));
        const reply opened = open_path("a.oll");
        assert_string_equal(text_at(opened, "text"), BEFORE);
        assert_accepted(save(opened, BEFORE, NULL, false));
        assert_accepted(save(opened, AFTER, "b.oll", true));
        shell("cmp work/a.oll same && cmp work/b.oll wanted");
        assert_accepted(save(opened, AFTER, NULL, false));
        shell("cmp work/a.oll wanted");
    }
}

TEST(a_broken_file_opens_and_saving_it_changes_nothing)
{
    static const char *const broken[] = { "", "{\"operators\": ", "<html>", "{\"caf\xe9\": 1}", "\xff\xfe{" };
    for (size_t i = 0; i < COUNT_OF(broken); i++) {
        scratch_write("work/broken.oll", broken[i]);
        const reply opened = open_path("broken.oll");
        assert_accepted(save(opened, text_at(opened, "text"), NULL, false));
        assert_string_equal(text_of_file("work/broken.oll"), broken[i]);
    }
}

TEST(a_legacy_code_page_is_kept_while_it_can_hold_the_text)
{
    scratch_write("work/old.oll", "[\"caf\xe9 \x80\x81\"]");
    const reply opened = open_path("old.oll");
    assert_string_equal(text_at(opened, "text"), "[\"caf\xc3\xa9 \xe2\x82\xac\xc2\x81\"]");
    const reply saved = assert_accepted(save(opened, text_of("%s\n", text_at(opened, "text")), NULL, false));
    assert_string_equal(text_of_file("work/old.oll"), "[\"caf\xe9 \x80\x81\"]\n");
    assert_contains(text_at(save(saved, BEFORE, NULL, false), "notes.0"), "UTF-8");
    assert_string_equal(text_of_file("work/old.oll"), BEFORE);
}

TEST(nothing_is_overwritten_unasked)
{
    scratch_write("work/mine.oll", BEFORE);
    scratch_write("work/other.oll", BEFORE);
    const reply opened = open_path("mine.oll");
    assert_refused(save(opened, AFTER, "other.oll", false), "exists");
    assert_string_equal(text_of_file("work/other.oll"), BEFORE);

    /* The size and the time stay the same. */
    shell("cd work && touch -r mine.oll ../then && sed -i s/perlin/bricks/ mine.oll && touch -r ../then mine.oll");
    assert_string_not_equal(text_at(post(&s, "version", "{s:s}", "path", "mine.oll"), "version"),
                            text_at(opened, "version"));
    assert_refused(save(opened, AFTER, NULL, false), "changed");
    assert_refused(save(opened, BEFORE, NULL, false), "changed");
    assert_string_equal(text_of_file("work/mine.oll"), RECIPE("bricks"));

    const reply saved = assert_accepted(save(opened, AFTER, NULL, true));
    assert_string_equal(text_of_file("work/mine.oll"), AFTER);
    shell("rm work/mine.oll");
    assert_accepted(save(assert_accepted(save(saved, BEFORE, NULL, false)), AFTER, NULL, false));
}

TEST(a_save_replaces_the_file_in_one_step)
{
    scratch_write("work/whole.oll", BEFORE);
    FILE *reader = fopen(scratch_path("work/whole.oll"), "rb");
    require(reader, "cannot open the file");
    assert_accepted(save(open_path("whole.oll"), AFTER, NULL, false));
    char seen[sizeof AFTER] = "";
    assert_int_equal(fread(seen, 1, sizeof seen - 1, reader), strlen(BEFORE));
    assert_string_equal(seen, BEFORE);
    fclose(reader);
    assert_string_equal(text_of_file("work/whole.oll"), AFTER);
}

TEST(of_two_saves_from_one_version_one_is_refused)
{
    scratch_write("work/race.oll", BEFORE);
    const char *version = text_at(open_path("race.oll"), "version");
    int sockets[8], accepted = 0;
    for (int i = 0; i < 8; i++)
        sockets[i] = send_request(&s, "save", "{s:s, s:s, s:s}", "path", "race.oll", "version", version, "text",
                                  text_of("[%d]", i));
    for (int i = 0; i < 8; i++)
        accepted += receive(sockets[i]).status == 200;
    assert_int_equal(accepted, 1);
}

TEST(a_link_inside_the_folder_stays_a_link)
{
    scratch_write("work/real.oll", BEFORE);
    shell("ln -s real.oll work/alias.oll");
    assert_accepted(save(open_path("alias.oll"), AFTER, NULL, false));
    assert_string_equal(text_of_file("work/real.oll"), AFTER);
    shell("test -L work/alias.oll");
}

TEST(library_recipes_open_as_copies_that_work_anywhere)
{
    const reply library = post(&s, "library", "{}");
    assert_true(count_at(library, "") >= 50);
    for (size_t i = 0; i < count_at(library, ""); i++) {
        const reply opened = post(&s, "open", "{s:O}", "library", member_at(library, text_of("%zu.name", i)));
        assert_true(json_is_null(member_at(opened, "path")));
        assert_sound(opened);
    }
    const reply plaster = post(&s, "open", "{s:s}", "library", "old_plaster");
    assert_accepted(save(plaster, text_at(plaster, "text"), "copy/wall.oll", false));
    shell("test \"$(ls -A work/copy)\" = wall.oll && kiln bake work/copy/wall.oll -s 32 -o copy && kiln bake "
          "old_plaster -s 32 -o original && diff -r copy original");
    assert_memory_equal(get(&s, "/gallery/bricks").body.data, "\x89PNG", 4);
}

static void write_recipe_with_files(void)
{
    shell("kiln bake bricks --output height -s 16 -o work/old/parts");
    scratch_write("work/old/parts/inner.oll",
                  "{\"operators\": {\"a\": {\"operator\": \"image\", \"parameters\": {\"path\": \"height.png\"}}},"
                  " \"outputs\": {\"base_color\": \"#/operators/a\"}}");
    scratch_write("work/old/outer.oll",
                  "{\"imports\": {\"inner\": \"parts/inner.oll\"}, \"operators\": {\"a\": {\"operator\": \"inner\"}},"
                  " \"outputs\": {\"base_color\": \"#/operators/a\"}}");
    shell("kiln bake work/old/outer.oll -s 32 -o expected");
}

TEST(saving_elsewhere_takes_the_files_along_but_replaces_none)
{
    write_recipe_with_files();
    const reply opened = open_path("old/outer.oll");
    assert_sound(opened);
    assert_int_equal(count_at(assert_accepted(save(opened, text_at(opened, "text"), "new/outer.oll", false)), "notes"),
                     0);
    shell("kiln bake work/new/outer.oll -s 32 -o moved && diff -r moved expected");
    scratch_write("work/taken/parts/height.png", "mine");
    assert_contains(text_at(save(opened, text_at(opened, "text"), "taken/outer.oll", false), "notes.0"),
                    "parts/height.png");
    assert_string_equal(text_of_file("work/taken/parts/height.png"), "mine");
}

TEST(other_formats_open_as_copies)
{
    write_recipe_with_files();
    shell("mkdir work/in && kiln export work/old/outer.oll -o work/in/files.kiln && kiln export granite -o "
          "work/in/plain.kiln && cp " KILN_SOURCE_DIR "/tests/data/apx/graph.apx " KILN_SOURCE_DIR
          "/tests/data/atg/cells.atg work/in && cp -r work/in untouched");
    static const char *const names[] = { "files.kiln", "plain.kiln", "graph.apx", "cells.atg" };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const reply opened = open_path(text_of("in/%s", names[i]));
        assert_true(json_is_null(member_at(opened, "path")));
        assert_sound(opened);
        assert_refused(save(opened, "{}", text_of("in/%s", names[i]), true), "request");
        assert_accepted(save(opened, text_at(opened, "text"), text_of("out/%zu.oll", i), false));
        shell(text_of(
            "kiln bake work/out/%zu.oll -s 16 -o a%zu && kiln bake work/in/%s -s 16 -o b%zu && diff -r a%zu b%zu", i, i,
            names[i], i, i, i));
    }
    shell("diff -r work/in untouched && rm -r work/.kiln-editor");
}

TEST(drafts_outlast_the_server_and_leave_nothing_behind)
{
    assert_accepted(
        post(&s, "drafts/keep", "{s:s, s:{s:s, s:s}}", "id", "a1", "recipe", "name", "one.oll", "text", BEFORE));
    assert_accepted(
        post(&s, "drafts/keep", "{s:s, s:{s:s, s:s}}", "id", "b2", "recipe", "name", "one.oll", "text", AFTER));
    scratch_write("work/.kiln-editor/drafts/c3.json", "{\"text\": \"cut sho");
    server_stop(&s);
    s = server_start(NULL);
    assert_int_equal(count_at(post(&s, "drafts/list", "{}"), ""), 2);
    assert_string_equal(text_at(post(&s, "drafts/read", "{s:s}", "id", "a1"), "text"), BEFORE);
    assert_string_equal(text_at(post(&s, "drafts/read", "{s:s}", "id", "b2"), "text"), AFTER);
    static const char *const ids[] = { "a1", "b2", "c3" };
    for (size_t i = 0; i < COUNT_OF(ids); i++)
        assert_accepted(post(&s, "drafts/discard", "{s:s}", "id", ids[i]));
    shell("test ! -e work/.kiln-editor");
}

static reply export_images(const char *text, bool overwrite)
{
    return post(&s, "export", "{s:s, s:s, s:s, s:s, s:s, s:[ii], s:b}", "text", text, "kind", "images", "folder",
                "maps", "format", "tga", "preset", "unreal", "size", 48, 32, "overwrite", overwrite);
}

TEST(exported_images_are_those_of_kiln_bake)
{
    const char *text = text_at(post(&s, "open", "{s:s}", "library", "bricks"), "text");
    scratch_write("work/maps/orm.tga", "mine");
    assert_string_equal(text_at(assert_refused(export_images(text, false), "exists"), "files.0"), "maps/orm.tga");
    assert_string_equal(run_command("ls -A work/maps; cat work/maps/*").out, "orm.tga\nmine");
    assert_string_equal(text_at(assert_accepted(export_images(text, true)), "files.0"), "maps/base_color.tga");
    shell("kiln bake bricks --format tga --preset unreal -s 48x32 -o maps && diff -r maps work/maps");
    assert_refused(export_images(RECIPE("nothing"), true), "recipe");
    shell("test ! -e work/.kiln-editor");
}

TEST(exported_files_are_those_of_kiln_export)
{
    static const char text[] = "{\"size\": 16, \"meshes\": {\"box\": {\"primitive\": \"cube\"}}, \"operators\": "
                               "{\"a\": {\"operator\": \"perlin\"}},"
                               " \"outputs\": {\"base_color\": \"#/operators/a\"}}";
    static const char *const extensions[] = { "glb", "gltf", "obj", "kiln", "h", "glsl" };
    scratch_write("box.oll", text);
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        assert_accepted(post(&s, "export", "{s:s, s:s, s:s}", "text", text, "kind", "file", "path",
                             text_of("%s/box.%s", extensions[i], extensions[i])));
        shell(text_of(
            "x=%s && kiln export box.oll -o $x/box.$x && sed -i s/box.oll/box.glsl/ $x/box.$x && diff -r $x work/$x",
            extensions[i]));
    }
    assert_contains(
        text_at(post(&s, "export", "{s:s, s:s, s:s}", "text", text, "kind", "file", "path", "box.fbx"), "message"),
        ".glb");
}

TEST(the_argument_chooses_the_folder_and_what_opens)
{
    scratch_write("work/deep/there.oll", BEFORE);
    static const char *const cases[][3] = { { "deep/there.oll", "start.path", "there.oll" },
                                            { "deep/fresh.oll", "start.path", "fresh.oll" },
                                            { "bricks", "start.library", "bricks" } };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const server own = server_start(cases[i][0]);
        const reply session = post(&own, "session", "{}");
        assert_string_equal(text_at(session, cases[i][1]), cases[i][2]);
        assert_string_equal(path_name(text_at(session, "folder")), i < 2 ? "deep" : "work");
        assert_accepted(post(&own, "open", "O", member_at(session, "start")));
        server_stop(&own);
    }
}

TEST(it_stops_cleanly)
{
    server_stop(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_save_keeps_the_encoding_the_mark_and_the_line_ends),
        cmocka_unit_test(a_broken_file_opens_and_saving_it_changes_nothing),
        cmocka_unit_test(a_legacy_code_page_is_kept_while_it_can_hold_the_text),
        cmocka_unit_test(nothing_is_overwritten_unasked),
        cmocka_unit_test(a_save_replaces_the_file_in_one_step),
        cmocka_unit_test(of_two_saves_from_one_version_one_is_refused),
        cmocka_unit_test(a_link_inside_the_folder_stays_a_link),
        cmocka_unit_test(library_recipes_open_as_copies_that_work_anywhere),
        cmocka_unit_test(saving_elsewhere_takes_the_files_along_but_replaces_none),
        cmocka_unit_test(other_formats_open_as_copies),
        cmocka_unit_test(drafts_outlast_the_server_and_leave_nothing_behind),
        cmocka_unit_test(exported_images_are_those_of_kiln_bake),
        cmocka_unit_test(exported_files_are_those_of_kiln_export),
        cmocka_unit_test(the_argument_chooses_the_folder_and_what_opens),
        cmocka_unit_test(it_stops_cleanly),
    };
    s = server_start(NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
