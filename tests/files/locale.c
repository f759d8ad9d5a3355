/* kiln under locales that are built here: a Turkish one with a decimal comma, and one whose point has two bytes. */
#include "formats/file.h"
#include "formats/json_write.h"
#include "glsl/export.h"
#include "support/baking.h"

#include <ctype.h>
#include <locale.h>

static const char *const locales[] = { "tr_comma", "wide_point" };

static const char recipe[] =
    "{'size': 8, 'parameters': {'gain': 0.625}, 'operators': {"
    " 'i': {'operator': 'image', 'parameters': {'path': 'grain/o.png'}},"
    " 't': {'operator': 'text', 'parameters': {'text': 'fi I', 'font': 'SERIF'}},"
    " 'n': {'operator': 'expression', 'parameters': {'a': @i, 'b': @t, 'c': $gain, 'code': 'a * 0.25 + b * c * "
    "1.5e-1'}}},"
    " 'outputs': {'o': @n}, 'materials': {'m': {'base_color': '#/outputs/o', 'roughness': 0.375}},"
    " 'meshes': {'m': {'primitive': 'file', 'parameters': {'path': 'm.obj'}, 'material': '#/materials/m'}}}";

static int build_locales(void **state)
{
    (void)state;
    scratch_write("tr_comma.def", "LC_CTYPE\ncopy \"tr_TR\"\nEND LC_CTYPE\n"
                                  "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n");
    scratch_write("wide_point.def",
                  "LC_NUMERIC\ndecimal_point \"<U066B>\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n");
    /* It warns of the categories that are left out, and so its status says nothing. */
    run_command("mkdir locales; localedef -c -f ISO-8859-9 -i ./tr_comma.def locales/tr_comma;"
                " localedef -c -f UTF-8 -i ./wide_point.def locales/wide_point");
    setenv("LOCPATH", scratch_path("locales"), 1);
    scratch_write("r.oll", recipe_text(recipe));
    scratch_write("m.obj", "v 0 0 0\nv 1.5 0 0\nv 0 2.5e-1 0\nf 1 2 3\n");
    scratch_write("grain.oll",
                  recipe_text("{'size': 4, 'operators': {'n': {'operator': 'perlin'}}, 'outputs': {'o': @n}}"));
    run_expecting(0, "kiln bake grain.oll");
    return 0;
}

static int leave_locale(void **state)
{
    (void)state;
    return !setlocale(LC_ALL, "C");
}

static void enter_locale(const char *name)
{
    require(setlocale(LC_ALL, name), "localedef could not build a locale; install the package \"locales\"");
    assert_string_not_equal(localeconv()->decimal_point, ".");
    assert_true(!same_text(name, "tr_comma") || tolower('I') != 'i');
}

/* Writes all that the library can make of the recipe, and its messages, into a folder. */
static void use_library(const char *folder)
{
    zone *z = test_zone();
    kiln_recipe *r = recipe_at(scratch_path("r.oll"));
    assert_int_equal(kiln_set(r, "gain", &(double){ 0.1 }, 1, NULL), KILN_OK);
    kiln_error missing;
    assert_null(kiln_recipe_load(scratch_path("absent"), NULL, &missing));
    scratch_write(text_of("%s/messages", folder),
                  text_of("%s\n%s\n%s\n", missing.message,
                          error_of("{'parameters': {'p': {'default': 1.5, 'max': 0.5}}}").message,
                          error_of("{'parameters': {'p': {'default': 1.5, 'choices': ['a']}}}").message));

    const picture image = bytes_of(r, "o", (kiln_bake_options){ 8, 8 });
    const bytes pixels = { image.pixels, image.stride * (size_t)image.height };
    bytes json;
    const graph_output *output = r->graph.outputs.items;
    const glsl_export shader = { scratch_path(text_of("%s/s.glsl", folder)), "r", &output, 1, { 8, 8 } };
    const char *manifest;
    require(file_write(z, scratch_path(text_of("%s/pixels", folder)), &pixels, 1) && json_write(z, &r->root, &json) &&
                file_write(z, scratch_path(text_of("%s/r.oll", folder)), &json, 1) &&
                glsl_export_write(z, r, &shader, &manifest),
            "%s", z->error.message);

    kiln_scene *scene = kiln_build(r, NULL, NULL);
    assert_non_null(scene);
    const char *gltf = scratch_path(text_of("%s/m.gltf", folder));
    assert_int_equal(kiln_scene_save(scene, gltf, NULL, NULL), KILN_OK);
    kiln_scene_free(scene);
    assert_non_null(scene = kiln_gltf_load(gltf, NULL, NULL));
    assert_int_equal(kiln_scene_save(scene, scratch_path(text_of("%s/m.obj", folder)), NULL, NULL), KILN_OK);
    kiln_scene_free(scene);
    assert_true(path_has_extension("A.KILN", ".kiln"));
}

TEST(a_hosts_locale_changes_nothing_and_is_left_as_it_was)
{
    use_library("plain");
    assert_contains(scratch_read("plain/messages"), "is 1.5");
    for (size_t i = 0; i < COUNT_OF(locales); i++) {
        enter_locale(locales[i]);
        use_library(locales[i]);
        assert_string_not_equal(localeconv()->decimal_point, ".");
        run_expecting(0, text_of("diff -r plain %s", locales[i]));
    }
}

TEST(the_users_locale_changes_nothing)
{
    scratch_write("rows.csv", "RECIPE;SIZE;GAIN\nr.oll;4;0,5\n");
    const char *commands = "rm -rf out; kiln batch rows.csv -o out && kiln export r.oll --set gain=.25 -o out/r.KILN &&"
                           " kiln info r.oll >out/info";
    run_expecting(0, text_of("export LC_ALL=C; %s && mv out wanted", commands));
    run_expecting(0, text_of("export LC_ALL=tr_comma; %s && diff -r out wanted", commands));
}

/* Distributions ship rules like this one. */
TEST(the_users_language_chooses_no_font)
{
    const char *folder = run_expecting(0, "dirname \"$(fc-match -f '%{file}' 'DejaVu Sans')\" | tr -d '\\n'").out;
    scratch_write(
        "fonts.conf",
        text_of("<fontconfig><dir>%s</dir><cachedir>%s</cachedir><match><test name='lang'><string>ja</string></test>"
                "<edit name='family' mode='prepend' binding='strong'><string>DejaVu Sans Mono</string></edit>"
                "</match><alias><family>serif</family><prefer><family>DejaVu Serif</family></prefer></alias>"
                "</fontconfig>",
                folder, scratch_path("cache")));
    run_expecting(
        0, "export FONTCONFIG_FILE=$PWD/fonts.conf; LC_ALL=ja_JP fc-match serif:lang=en | grep Mono &&"
           " LC_ALL=ja_JP kiln bake r.oll --size 32 -o ja && LC_ALL=C kiln bake r.oll --size 32 -o c && diff -r ja c");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_hosts_locale_changes_nothing_and_is_left_as_it_was, leave_locale),
        cmocka_unit_test(the_users_locale_changes_nothing),
        cmocka_unit_test(the_users_language_chooses_no_font),
    };
    return cmocka_run_group_tests(tests, build_locales, NULL);
}
