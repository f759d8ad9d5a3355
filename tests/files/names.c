/* One recipe has awkward names in every place that takes a name. Whatever is made of it must still parse. */
#include "formats/names.h"
#include "support/baking.h"
#include "support/scenes.h"

#include <jansson.h>

#define FIFTY "01234567890123456789012345678901234567890123456789"
#define LONG_NAME "x" FIFTY FIFTY FIFTY FIFTY FIFTY FIFTY

static const char *const names[] = {
    "a b",
    "a_b",
    "a_b_0",
    "0_a_b",
    "A_B",
    "caf\u00e9",
    "cafe\u0301",
    "CAF\u00c9",
    "..",
    "../up",
    "/root",
    "..\\up",
    "NUL",
    "com1.x",
    "-rf",
    "end. ",
    "main",
    "gl_Position",
    "__x",
    "=1+1",
    "\"quote'",
    "*/ broken /*",
    "trigraph?\?/",
    "backslash\\",
    "line\n#error x\nv 9 9 9",
    "return\r#error y",
    "\x1b[2J\a",
    "\302\2332J",
    "\xe2\x80\xaegnp\xe2\x80\xac",
    "%s%n",
    LONG_NAME "a",
    LONG_NAME "b",
};
enum { COUNT = COUNT_OF(names) };

static json_t *reference(const char *table, const char *name)
{
    const char *pointer = text_of("#/%s/", table);
    for (; *name; name++)
        pointer = *name == '/' ? text_of("%s~1", pointer) : text_of("%s%c", pointer, *name);
    return json_pack("{ss}", "$ref", pointer);
}

static void put(json_t *root, const char *table, const char *name, json_t *value)
{
    if (!json_object_get(root, table))
        json_object_set_new(root, table, json_object());
    assert_int_equal(json_object_set_new(json_object_get(root, table), name, value), 0);
}

static int write_recipe(void **state)
{
    (void)state;
    json_t *root = json_pack("{si}", "size", 2);
    const char *all = "";
    for (const char *const *at = names; at < names + COUNT; at++) {
        const char *name = *at;
        all = text_of("%s%.30s", all, name);
        put(root, "parameters", name, json_pack("{sf ss}", "default", 0.5, "description", name));
        put(root, "operators", name,
            json_pack("{ss s{so so}}", "operator", "multiply", "parameters", "factor_1", reference("parameters", name),
                      "factor_2", reference("operators", "place")));
        put(root, "outputs", name, reference("operators", name));
        put(root, "materials", name, json_pack("{so}", "base_color", reference("outputs", name)));
        put(root, "meshes", name, json_pack("{ss so}", "primitive", "plane", "material", reference("materials", name)));
    }
    put(root, "operators", "place", json_pack("{ss}", "operator", "position"));
    put(root, "parameters", "choice", json_pack("{s[ss]}", "choices", "\x1b[2J", "b"));
    put(root, "asset", "description", json_string(all));
    assert_int_equal(json_dump_file(root, scratch_path("odd.oll"), 0), 0);
    json_decref(root);
    return 0;
}

static int number_from(const char *command)
{
    return (int)strtol(run_expecting(0, command).out, NULL, 10);
}

static json_t *strict_json(const char *text)
{
    json_error_t error;
    json_t *value = json_loads(text, JSON_REJECT_DUPLICATES, &error);
    require(value, "line %d: %s", error.line, error.text);
    return value;
}

static void assert_all_named(const char *text, const char *list)
{
    json_t *root = strict_json(text);
    for (size_t i = 0; i < COUNT; i++)
        assert_string_equal(json_string_value(json_object_get(json_array_get(json_object_get(root, list), i), "name")),
                            names[i]);
    json_decref(root);
}

TEST(names_become_safe_file_names)
{
    static const char *const cases[][2] = {
        { "", "_" },
        { "..", "__" },
        { "../a\\b", "_._a_b" },
        { "Nul", "_Nul" },
        { "COM1.x", "_COM1.x" },
        { "aux .x", "_aux .x" },
        { "console", "console" },
        { "com", "com" },
        { "-rf", "_rf" },
        { "end ", "end_" },
        { "a\n\x1b:*", "a____" },
        { "木 é.1", "木 é.1" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(name_for_file(test_zone(), cases[i][0]), cases[i][1]);
}

/* Each entry must be a plain file that Windows and macOS would take too. */
static void assert_files_in(const char *folder, int count)
{
    assert_int_equal(number_from(text_of("find %s ! -type d | wc -l", folder)), count);
    assert_int_equal(number_from(text_of("find %s/out -maxdepth 1 -type f | tr A-Z a-z | sort -u | wc -l", folder)),
                     count);
    run_expecting(1, text_of("ls -A %s/out | grep -iE '^[-.]|^(nul|com1)[.]|[\\\\:*?\"<>|[:cntrl:]]|.{230}'", folder));
}

TEST(baked_files_stay_in_their_folder_and_apart)
{
    const char *out = run_expecting(0, "kiln bake odd.oll -o baked/out").out;
    assert_files_in("baked", COUNT);
    assert_contains(out, "/cafe\u0301-2.png\nbaked/out/CAF\u00c9-3.png\n");
}

TEST(rows_stay_in_their_folder_and_apart)
{
    scratch_write("rows/plain.oll",
                  recipe_text("{'size': 1, 'operators': {'n': {'operator': 'perlin'}}, 'outputs': {'o': @n}}"));
    scratch_write("rows/...csv",
                  "recipe,name\nplain.oll,..\nplain.oll,../up\nplain.oll,caf\u00e9\nplain.oll,CAFE\u0301\n");
    const command_result result = run_expecting(1, "cd rows && kiln batch ...csv");
    assert_string_equal(result.out, "__/__/o.png\n__/_._up/o.png\n__/caf\u00e9/o.png\n");
    assert_contains(result.err, "an earlier row has this name");
}

TEST(a_link_in_the_folder_is_replaced_and_not_followed)
{
    scratch_write("precious", "kept");
    run_expecting(0, "mkdir linked && ln -s ../precious linked/main.png && kiln bake odd.oll -o linked --output main");
    assert_string_equal(scratch_read("precious"), "kept");
}

TEST(a_terminal_gets_only_text)
{
    const command_result result = run_expecting(
        0,
        "n=$(printf 'e\\033[2J.oll'); cp odd.oll \"$n\"; kiln info \"$n\" && kiln check \"$n\" && kiln bake \"$n\" &&"
        " kiln export \"$n\" -o q.kiln --quantize 2>&1 && kiln export odd.oll -o t.glb && kiln info t.glb &&"
        " ! kiln bake odd.oll --output absent 2>&1");
    static const char *const commands[] = { "\x1b", "\a", "\r", "\xc2\x9b", "\xe2\x80\xae\xe2\x80\xac", "\n#error" };
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        require(!strstr(result.out, commands[i]) && !strstr(result.err, commands[i]), "sequence %zu got through", i);
    assert_null(strstr(result.out, "gnp\xe2\x80\xac"));
}

TEST(json_keeps_names_as_they_are)
{
    assert_all_named(run_expecting(0, "kiln export odd.oll -o again.oll >&2 && kiln info again.oll --json").out,
                     "outputs");
    json_decref(strict_json(scratch_read("again.oll")));
}

TEST(gltf_is_valid)
{
    run_expecting(0, "kiln export odd.oll -o 'gltf/out/a #%b.gltf'");
    assert_all_named(scratch_read("gltf/out/a #%b.gltf"), "materials");
    assert_files_in("gltf", COUNT + 2);
    assert_valid_gltf("gltf/out/*.gltf");
}

TEST(obj_and_mtl_gain_no_statement)
{
    run_expecting(0, "kiln export odd.oll -o obj/out/m.obj");
    assert_files_in("obj", COUNT + 2);
    run_expecting(
        1, "cat obj/out/m.obj obj/out/m.mtl | grep -vE '^$|^# Made by kiln$|^(v|vt|vn|f|K.|Ns|d|P.|illum) [-0-9./ ]+$|"
           "^(o|usemtl|newmtl|mtllib|map_Kd) [^ #\\\\[:cntrl:]]+$'");
    assert_int_equal(number_from("grep ^newmtl obj/out/m.mtl | sort -u | wc -l"), COUNT);
    assert_int_equal(number_from("grep -c '^v ' obj/out/m.obj"), 4 * COUNT);
    run_expecting(0, "cd obj/out && sed -n 's/^map_Kd //p' m.mtl | xargs ls");
}

TEST(an_unpacked_mesh_gains_no_statement)
{
    scratch_write("from.oll", recipe_text("{'meshes': {'m': {'primitive': 'copy', 'parameters': {'mesh':"
                                          " {'primitive': 'file', 'parameters': {'path': 't.glb'}}}}}}"));
    run_expecting(
        0, "kiln export odd.oll -o t.glb && kiln export from.oll -o from.kiln && kiln export from.kiln -o un/u.oll");
    run_expecting(1, "grep -E '^#error|^v 9|\\\\$|[[:cntrl:]]' un/u.t.obj");
    assert_int_equal(number_from("grep -c ^usemtl un/u.t.obj"), COUNT);
}

TEST(a_header_compiles)
{
    run_expecting(0, "for n in '9 */?\?/' \"$(printf 'a\"\\n#error')\"; do f=$(echo \"$n\" | tr / _);"
                     " cp odd.oll \"$f.oll\" && kiln export odd.oll \"$f.oll\" -o \"$f.h\" && cat \"$f.h\" >h.c &&"
                     " cc -std=c11 -fsyntax-only -w h.c || exit; done");
}

TEST(a_shader_compiles)
{
    if (run_command("command -v glslangValidator").status != 0)
        skip();
    run_expecting(0, "kiln export odd.oll --passes -o s.glsl");
    json_decref(strict_json(scratch_read("s.json")));
    run_expecting(0,
                  "(echo '#version 300 es'; echo '#define KILN_UNIFORMS'; cat s.glsl; echo 'void main() {}') >f.frag &&"
                  " (echo '#version 330 core'; echo '#define KILN_PASS 0'; cat s.glsl) >p.frag &&"
                  " glslangValidator f.frag p.frag");
    assert_int_equal(number_from("grep -c '^vec3 kiln_' s.glsl"), COUNT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_become_safe_file_names),
        cmocka_unit_test(baked_files_stay_in_their_folder_and_apart),
        cmocka_unit_test(rows_stay_in_their_folder_and_apart),
        cmocka_unit_test(a_link_in_the_folder_is_replaced_and_not_followed),
        cmocka_unit_test(a_terminal_gets_only_text),
        cmocka_unit_test(json_keeps_names_as_they_are),
        cmocka_unit_test(gltf_is_valid),
        cmocka_unit_test(obj_and_mtl_gain_no_statement),
        cmocka_unit_test(an_unpacked_mesh_gains_no_statement),
        cmocka_unit_test(a_header_compiles),
        cmocka_unit_test(a_shader_compiles),
    };
    return cmocka_run_group_tests(tests, write_recipe, NULL);
}
