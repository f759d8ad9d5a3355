/* kiln render, as a user runs it. */
#include "formats/image_read.h"
#include "support/gl_rig.h"

#define HEAD_ON " --yaw 0 --pitch 0 --size 64 --antialias 1 --no-shadow"

static bool has_driver;

static command_result render(const char *arguments)
{
    if (!has_driver)
        skip();
    const command_result result = run_command(text_of("kiln render %s", arguments));
    require(result.status == 0, "%s", result.err);
    return result;
}

static picture read_png(const char *name)
{
    bytes file;
    picture p = { 0 };
    if (file_read(test_zone(), scratch_path(name), &file))
        image_read(test_zone(), file, &p);
    assert_zone_ok(test_zone());
    return p;
}

static red_patch red_in(const char *name)
{
    const picture p = read_png(name);
    return rig_find_red(&p);
}

static const uint8_t *pixel_at(const picture *p, int x, int y)
{
    return (const uint8_t *)picture_row(p, y) + x * p->channels;
}

TEST(a_model_is_centred_on_the_backdrop_asked_for)
{
    assert_string_equal(render("card.gltf" HEAD_ON " --size 96x64 --background '#204060'").out, "card-render.png\n");
    const picture p = read_png("card-render.png");
    const red_patch card = rig_find_red(&p);
    assert_true(p.width == 96 && p.height == 64 && p.channels == 3);
    assert_memory_equal(pixel_at(&p, 0, 0), "\x20\x40\x60", 3);
    assert_near(card.area, 0.78 * 0.78 * 64 / 96, 0.01);
    assert_near(hypot(card.x - 0.5, card.y - 0.5), 0, 0.01);

    render("card.gltf" HEAD_ON " --zoom 0.5 --background none --gl es -o new/clear.png");
    const picture clear = read_png("new/clear.png");
    assert_true(clear.channels == 4 && pixel_at(&clear, 0, 0)[3] == 0 && pixel_at(&clear, 32, 32)[3] == 255);
    assert_near(rig_find_red(&clear).area, 0.39 * 0.39, 0.015);
}

/* The frames show the card 0, 1, 2 and 3 along, so the 5 units that it sweeps fill 0.78 of the picture. */
TEST(frames_span_the_clip_under_a_still_camera)
{
    assert_string_equal(render("card.gltf" HEAD_ON " --frames 4 -o s.png").out,
                        "s-000.png\ns-001.png\ns-002.png\ns-003.png\n");
    assert_contains(render("card.gltf" HEAD_ON " --animation rise --fps 4 -o r.png").out, "r-003.png");
    for (int i = 0; i < 4; i++) {
        assert_near(red_in(text_of("s-00%d.png", i)).x, 0.5 + (i - 1.5) * 0.78 / 5, 0.01);
        assert_near(red_in(text_of("r-00%d.png", i)).y, 0.5 - (i - 1.5) * 0.78 / 5, 0.01);
    }
}

TEST(a_turntable_goes_once_around)
{
    render("card.gltf" HEAD_ON " --size 128 --fov 2 --turntable --frames 6 -o t.png");
    const double front = red_in("t-000.png").area;
    for (int i = 1; i < 6; i++)
        assert_near(red_in(text_of("t-00%d.png", i)).area / front, fabs(cos(i * M_PI / 3)), 0.02);
}

/* The operator "ramp" runs from 0 to 1 across the tile, and "half" is 1 on its right half. */
static void write_recipe(const char *name, const char *outputs)
{
    char *text = text_of("{'operators': {'uv': {'operator': 'uvw_coordinate'},"
                         " 'ramp': {'operator': 'combine', 'parameters': {'red': {'$ref': '#/operators/uv'}}},"
                         " 'half': {'operator': 'levels', 'parameters': {'input': {'$ref': '#/operators/ramp'},"
                         "          'black_point': 0.499, 'white_point': 0.501}}},"
                         " 'outputs': {%s}}",
                         outputs);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    scratch_write(name, text);
}

TEST(an_unknown_output_is_tiled_as_the_colour)
{
    write_recipe("stripe.oll", "'stripe': {'$ref': '#/operators/half'}, 'other': {'$ref': '#/operators/uv'}");
    render("stripe.oll" HEAD_ON " --shape plane --tile 2 --texture-size 32 -o stripe.png");
    const picture p = read_png("stripe.png");
    for (int quarter = 0; quarter < 4; quarter++) {
        const uint8_t *pixel = pixel_at(&p, 13 + 13 * quarter, 32);
        assert_true(quarter % 2 ? pixel[0] > 150 && pixel[1] < 60 : pixel[0] < 60);
    }
}

TEST(failures_say_what_to_do_and_write_nothing)
{
    static const struct {
        const char *arguments, *message;
        int status;
    } cases[] = {
        { "card.gltf --shape cone", "sphere, cube or plane", 2 },
        { "card.gltf --background red", "such as '#202428'", 2 },
        { "card.gltf --pitch 91", "from -90 to 90", 2 },
        { "card.gltf -o never.jpg", "ends in .png", 2 },
        { "absent.glb", "no such file", 1 },
        { "card.gltf --animation slid", "did you mean \"slide\"", 1 },
        { "stripe.oll --texture-size 4 --frames 3", "--turntable", 1 },
    };
    write_recipe("stripe.oll", "'stripe': {'$ref': '#/operators/half'}");
    for (size_t i = 0; i < (has_driver ? COUNT_OF(cases) : 5); i++) {
        const command_result result = run_command(text_of("kiln render -o never.png %s", cases[i].arguments));
        assert_contains(result.err, cases[i].message);
        assert_int_equal(result.status, cases[i].status);
    }
    assert_int_not_equal(run_command("ls never*").status, 0);
}

/* An empty file that is found first makes a library impossible to load. */
static command_result run_without(const char *libraries, const char *command)
{
    return run_command(
        text_of("rm -rf hidden; mkdir hidden; (cd hidden; touch %s); LD_LIBRARY_PATH=hidden %s", libraries, command));
}

TEST(without_a_driver_only_drawing_fails)
{
    const char *everything =
        "libEGL.so.1 libGL.so.1 libOpenGL.so.0 libGLX.so.0 libGLESv2.so.2 libglfw.so.3 libX11.so.6";
    const command_result refusals[] = {
        run_without(everything, "kiln render card.gltf"),
        run_without("libGL.so.1 libOpenGL.so.0 libGLESv2.so.2", "kiln render card.gltf"),
        run_command("__EGL_VENDOR_LIBRARY_FILENAMES=none.json kiln render card.gltf"),
        run_without(everything, "kiln view card.gltf"),
    };
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        assert_contains(refusals[i].err, i < 3 ? "apt install libegl1" : "apt install libglfw3");
        assert_int_equal(refusals[i].status, 1);
    }
    write_recipe("stripe.oll", "'stripe': {'$ref': '#/operators/half'}");
    assert_string_equal(run_without(everything, "kiln bake stripe.oll --size 8").out, "stripe/stripe.png\n");
}

TEST(es_serves_where_desktop_gl_is_missing)
{
    if (!has_driver)
        skip();
    const command_result result = run_without("libGL.so.1 libOpenGL.so.0", "kiln render card.gltf -o es.png" HEAD_ON);
    require(result.status == 0, "%s", result.err);
    assert_near(red_in("es.png").area, 0.78 * 0.78, 0.01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_is_centred_on_the_backdrop_asked_for),
        cmocka_unit_test(frames_span_the_clip_under_a_still_camera),
        cmocka_unit_test(a_turntable_goes_once_around),
        cmocka_unit_test(an_unknown_output_is_tiled_as_the_colour),
        cmocka_unit_test(failures_say_what_to_do_and_write_nothing),
        cmocka_unit_test(without_a_driver_only_drawing_fails),
        cmocka_unit_test(es_serves_where_desktop_gl_is_missing),
    };
    has_driver = rig_has_driver();
    rig_write_card();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
