/* What a path inside an input finds, and what it must not. The inputs lie in "in", beside "in2" and "secret". */
#include "formats/uri.h"
#include "support/baking.h"

typedef struct reader {
    const char *before, *after; /* the path goes between them */
    const char *extension;
} reader;

#define OUTPUT "'outputs': {'o': @n}}"
#define PLAIN "{'operators': {'n': {'operator': 'perlin'}}, " OUTPUT

static const reader readers[] = {
    { "{'imports': {'i': '", "'}, 'operators': {'n': {'operator': 'i'}}, " OUTPUT, "oll" },
    { "{'operators': {'n': {'operator': 'image', 'parameters': {'path': '", "'}}}, " OUTPUT, "png" },
    { "{'operators': {'n': {'operator': 'text', 'parameters': {'text': 'a', 'path': '", "'}}}, " OUTPUT, "ttf" },
    { "{'meshes': {'m': {'primitive': 'text', 'parameters': {'text': 'a', 'path': '", "'}}}}", "ttf" },
    { "{'meshes': {'m': {'primitive': 'file', 'parameters': {'path': '", "'}}}}", "obj" },
    { "{'meshes': {'m': {'primitive': 'file', 'parameters': {'path': '", "'}}}}", "glb" },
    { "{'asset': {'version': '2.0'}, 'buffers': [{'byteLength': 1, 'uri': '", "'}]}", "bin" },
    { "{'asset': {'version': '2.0'}, 'materials': [{'normalTexture': {'index': 0}}], 'textures': [{'source': 0}],"
      " 'images': [{'uri': '",
      "'}]}", "png" },
};

static int lay_out_files(void **state)
{
    (void)state;
    scratch_write("secret/x.oll", recipe_text(PLAIN));
    scratch_write("cube.oll", recipe_text("{'meshes': {'m': {'primitive': 'cube'}}}"));
    run_expecting(0,
                  "cd secret && kiln bake x.oll --size 2 -o . && mv o.png x.png && echo x >x.bin &&"
                  " kiln export ../cube.oll -o x.obj && kiln export ../cube.oll -o x.glb &&"
                  " cp \"$(fc-match -f '%{file}' 'DejaVu Sans Mono')\" x.ttf && cd .. &&"
                  " mkdir -p in/sub in2 'in/my caf\u00e9' && ln -s ../secret in/door && ln -s loop in/loop &&"
                  " for f in secret/*; do e=${f#*.}; ln $f in2/; ln $f 'in/my caf\u00e9/\u6728 \u0439.'$e;"
                  " ln -s ../$f in/link.$e; mkfifo in/pipe.$e; mkdir in/folder.$e; ln -s /dev/null in/null.$e; done");
    return 0;
}

static void count_warning(void *count, const kiln_error *warning)
{
    *(int *)count += strstr(warning->message, "letter case") != NULL;
}

static kiln_error outcome_of(const reader *r, const char *stem, bool allow_outside, int *warnings)
{
    const char *text = recipe_text(text_of("%s%s.%s%s", r->before, stem, r->extension, r->after));
    const kiln_load_options options = { .directory = scratch_path("in"),
                                        .allow_outside_paths = allow_outside,
                                        .warn = warnings ? count_warning : NULL,
                                        .user = warnings };
    kiln_error error = { 0 };
    if (strstr(text, "\"2.0\""))
        kiln_scene_free(kiln_gltf_read(text, strlen(text), &options, &error));
    else
        kiln_recipe_free(kiln_recipe_parse(text, strlen(text), &options, &error));
    return error;
}

#define EACH_READER(r) for (const reader *r = readers; r < readers + COUNT_OF(readers); r++) /* NOLINT */

TEST(a_file_is_found_however_another_system_spells_it)
{
    static const char *const stems[] = {
        "my caf\u00e9/\u6728 \u0439",
        ".\\\\my caf\u00e9\\\\\u6728 \u0439",
        "my cafe\u0301/\u6728 \u0438\u0306",
        "my%20caf%C3%A9/%E6%9C%A8%20%D0%B9",
        "sub/../../in/my caf\u00e9/\u6728 \u0439",
        "MY CAF\u00c9/\u6728 \u0419",
    };
    EACH_READER(r)
    {
        for (size_t i = 0; i < COUNT_OF(stems); i++) {
            int warnings = 0;
            const kiln_error error = outcome_of(r, stems[i], false, &warnings);
            require(error.status == KILN_OK, "%s.%s: %s", stems[i], r->extension, error.message);
            assert_int_equal(warnings, stems[i][0] == 'M');
        }
    }
}

TEST(the_exact_name_wins_and_two_near_ones_are_no_match)
{
    const char *lower = scratch_write("twins/wood", ""), *folder = scratch_path("twins");
    scratch_write("twins/WOOD", "");
    assert_true(same_file(path_resolve(test_zone(), folder, "wood", false), lower));
    zone z = zone_open(NULL, NULL);
    assert_null(path_resolve(&z, folder, "Wood", false));
    assert_int_equal(zone_close(&z, NULL), KILN_IO_ERROR);
}

TEST(nothing_outside_is_read_unless_that_is_allowed)
{
    const char *const stems[] = {
        "../secret/x", "..\\\\secret\\\\x",      "sub/../../secret/x", "%2e%2e/secret/x", "../in2/x", "link",
        "door/x",      scratch_path("secret/x"),
    };
    EACH_READER(r)
    {
        for (size_t i = 0; i < COUNT_OF(stems); i++) {
            assert_contains(outcome_of(r, stems[i], false, NULL).message, "lies outside the folder");
            const kiln_error error = outcome_of(r, stems[i], true, NULL);
            require(error.status == KILN_OK, "%s.%s: %s", stems[i], r->extension, error.message);
        }
        assert_contains(outcome_of(r, "../secret/absent", false, NULL).message, "lies outside the folder");
        assert_contains(outcome_of(r, "door/absent/x", false, NULL).message, "lies outside the folder");
    }
}

TEST(only_ordinary_files_are_read)
{
    EACH_READER(r)
    {
        assert_contains(outcome_of(r, "pipe", true, NULL).message, "not an ordinary file");
        assert_contains(outcome_of(r, "folder", true, NULL).message, "not an ordinary file");
        assert_contains(outcome_of(r, "null", true, NULL).message, "not an ordinary file");
        assert_contains(outcome_of(r, "loop/x", true, NULL).message, "symbolic links");
        assert_contains(outcome_of(r, text_of("file://%s", scratch_path("secret/x")), true, NULL).message, "not fetch");
        assert_contains(outcome_of(r, "C:\\\\Users\\\\x", true, NULL).message, "Windows drive");
        assert_contains(outcome_of(r, text_of("%05000d", 0), true, NULL).message, "is longer than");
    }
}

static const char *write_reader(const char *file, const reader *r, const char *path)
{
    return scratch_write(file, recipe_text(text_of("%s%s%s", r->before, path, r->after)));
}

TEST(files_that_a_recipe_names_are_held_in_too)
{
    write_reader("in/sub/import.oll", &readers[0], "../../secret/x.oll");
    write_reader("in/sub/image.oll", &readers[1], "../door/x.png");
    write_reader("in/sub/model.gltf", &readers[6], "..%2F..%2Fsecret%2Fx.bin");
    const reader gltf = { readers[4].before, readers[4].after, "gltf" };
    for (int allowed = 0; allowed < 2; allowed++) {
        const kiln_error errors[] = { outcome_of(readers, "sub/import", allowed, NULL),
                                      outcome_of(readers, "sub/image", allowed, NULL),
                                      outcome_of(&gltf, "sub/model", allowed, NULL) };
        for (size_t i = 0; i < COUNT_OF(errors); i++)
            require(allowed ? !errors[i].status : strstr(errors[i].message, "lies outside") != NULL, "%zu: %s", i,
                    errors[i].message);
    }
}

TEST(a_name_stays_in_the_library)
{
    const char *const names[] = { "door/x", "link", "%2e%2e/secret/x", "../secret/x", scratch_path("secret/x") };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const kiln_load_options options = { .library = scratch_path("in") };
        kiln_error error;
        assert_null(kiln_recipe_load(write_reader("named.oll", readers, names[i]), &options, &error));
        require(strstr(error.message, "lies outside") || strstr(error.message, "library has no recipe"), "%s",
                error.message);
    }
}

TEST(a_pack_is_held_in_like_its_recipe)
{
    write_reader("in/packed.oll", &readers[1], "../secret/x.png");
    run_expecting(0, "kiln export in/packed.oll --allow-outside-paths -o in/packed.kiln && kiln check in/packed.kiln");
    assert_contains(run_expecting(1, "kiln check in/packed.kiln --set n.path=../in2/x.png").err, "lies outside");
}

TEST(xml_cannot_name_a_file)
{
    static const char *const declarations[] = {
        "[<!ENTITY e SYSTEM '../secret/x.bin'>]",
        "[<!ENTITY % p SYSTEM '../secret/x.bin'> %p;]",
        "SYSTEM '../secret/entities.dtd'",
    };
    scratch_write("secret/entities.dtd", "<!ENTITY e \"text\">");
    for (size_t i = 0; i < COUNT_OF(declarations); i++) {
        const char *text = text_of("<!DOCTYPE apExProject %s><apExProject>&e;</apExProject>", declarations[i]);
        assert_contains(error_of(text).message, "does not expand XML entities");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_is_found_however_another_system_spells_it),
        cmocka_unit_test(the_exact_name_wins_and_two_near_ones_are_no_match),
        cmocka_unit_test(nothing_outside_is_read_unless_that_is_allowed),
        cmocka_unit_test(only_ordinary_files_are_read),
        cmocka_unit_test(files_that_a_recipe_names_are_held_in_too),
        cmocka_unit_test(a_name_stays_in_the_library),
        cmocka_unit_test(a_pack_is_held_in_like_its_recipe),
        cmocka_unit_test(xml_cannot_name_a_file),
    };
    return cmocka_run_group_tests(tests, lay_out_files, NULL);
}
