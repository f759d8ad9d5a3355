/* The formats and presets of `kiln bake`, read back by ktx-parse, OpenEXR's tools, libjpeg and libpng. */
#include "formats/image_write.h"
#include "formats/json.h"
#include "formats/png_write.h"
#include "support/baking.h"

#include <unistd.h>

#define NODE_TESTS KILN_SOURCE_DIR "/tests/node"

/* Every output is a function of the pixel's centre (u, v), so the tests know what to expect. */
static void write_material(const char *outputs)
{
    scratch_write(
        "m.oll",
        recipe_text(text_of(
            "{'operators': {'uv': {'operator': 'uvw_coordinate'},"
            " 'color': {'operator': 'expression', 'parameters': {'a': @uv, 'code': 'vec4(a.x, a.y, 0.25, 1 - a.x)'}},"
            " 'normal': {'operator': 'expression', 'parameters': {'a': @uv, 'code': 'vec4(0.5, a.x, 1, 1)'}},"
            " 'u': {'operator': 'expression', 'parameters': {'a': @uv, 'code': 'a.x'}},"
            " 'v': {'operator': 'expression', 'parameters': {'a': @uv, 'code': 'a.y'}},"
            " 'steep': {'operator': 'expression', 'parameters': {'a': @uv, 'code': '5 * a.x - 2'}},"
            " 'mixed': {'operator': 'expression', 'parameters': {'a': @uv, 'code': 'a.x * a.y'}}}, 'outputs': {%s}}",
            outputs)));
}

#define ALL_MAPS "'base_color': @color, 'normal': @normal, 'occlusion': @u, 'roughness': @v, 'metallic': @mixed"
#define SEE_THROUGH "'base_color': {'\\$ref': '#/operators/color', 'channels': 'rgba'}"

static const char *bake(const char *options)
{
    const command_result result = run_command(text_of("rm -rf m && kiln bake m.oll --size 37x21 %s", options));
    require(result.status == 0, "%s", result.err);
    return result.out;
}

static double sample_of(const picture *p, int x, int y, int channel)
{
    const int at = x * p->channels + channel;
    return p->type == KILN_F32 ? ((const float *)picture_row(p, y))[at]
                               : ((const uint8_t *)picture_row(p, y))[at] / 255.0;
}

/* A channel that is a + b u + c v + d u v. */
typedef struct ramp {
    double a, b, c, d;
} ramp;

#define U                                                                                                              \
    {                                                                                                                  \
        0, 1                                                                                                           \
    }
#define V                                                                                                              \
    {                                                                                                                  \
        0, 0, 1                                                                                                        \
    }
#define UV                                                                                                             \
    {                                                                                                                  \
        0, 0, 0, 1                                                                                                     \
    }
#define HALF_A_STEP (0.501 / 255)

static void expect_ramps(const char *path, int channels, const ramp *ramps, double tolerance)
{
    const picture p = picture_at(scratch_path(path));
    assert_true(p.width == 37 && p.height == 21 && p.channels == channels);
    for (int y = 0; y < p.height; y++) {
        for (int x = 0; x < p.width; x++) {
            const double u = (x + 0.5) / p.width, v = (y + 0.5) / p.height;
            for (const ramp *r = ramps; r < ramps + channels; r++)
                assert_near(sample_of(&p, x, y, (int)(r - ramps)), r->a + r->b * u + r->c * v + r->d * u * v,
                            tolerance);
        }
    }
}

static double decoded(double srgb)
{
    return srgb <= 0.04045 ? srgb / 12.92 : pow((srgb + 0.055) / 1.055, 2.4);
}

static double encoded(double light)
{
    return light <= 0.0031308 ? light * 12.92 : 1.055 * pow(light, 1 / 2.4) - 0.055;
}

TEST(presets_pack_as_each_engine_reads_and_only_unreal_flips_green)
{
    static const char *const engines[] = { "gltf", "godot", "unreal", "unity" };
    write_material(ALL_MAPS);
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        const bool unity = same_text(engines[i], "unity"), unreal = same_text(engines[i], "unreal");
        assert_string_equal(bake(text_of("--preset %s", engines[i])),
                            text_of("m/base_color.png\nm/normal.png\nm/%s.png\n", unity ? "mask_map" : "orm"));
        if (unity)
            expect_ramps("m/mask_map.png", 4, (ramp[]){ UV, U, { 0 }, { 1, 0, -1 } }, HALF_A_STEP);
        else
            expect_ramps("m/orm.png", 3, (ramp[]){ U, V, UV }, HALF_A_STEP);
        expect_ramps("m/normal.png", 3, (ramp[]){ { 0.5 }, { unreal, unreal ? -1 : 1 }, { 1 } }, HALF_A_STEP);
        expect_ramps("m/base_color.png", 3, (ramp[]){ U, V, { 0.25 } }, HALF_A_STEP);
    }
    assert_string_equal(bake("--preset gltf --output orm --output roughness"), "m/roughness.png\nm/orm.png\n");
}

TEST(a_map_that_the_recipe_lacks_is_filled_in)
{
    write_material("'roughness': @v");
    bake("--preset godot");
    expect_ramps("m/orm.png", 3, (ramp[]){ { 1 }, V, { 0 } }, HALF_A_STEP);
    write_material("'metallic': @u");
    bake("--preset unity");
    expect_ramps("m/mask_map.png", 4, (ramp[]){ U, { 1 }, { 0 }, { 0.5 } }, HALF_A_STEP);
    write_material("'base_color': @color");
    assert_string_equal(bake("--preset unity"), "m/base_color.png\n");
    assert_int_equal(run_command("kiln bake m.oll --preset blender").status, 2);
}

TEST(jpg_is_close_and_never_drops_an_alpha)
{
    write_material(ALL_MAPS);
    bake("--format jpg");
    expect_ramps("m/base_color.jpg", 3, (ramp[]){ U, V, { 0.25 } }, 5 / 255.0);
    expect_ramps("m/roughness.jpg", 1, (ramp[]){ V }, 3 / 255.0);
    const command_result refused = run_command("kiln bake m.oll --format jpg --preset unity -o none || ls none");
    assert_contains(refused.err, "jpg cannot hold the alpha of \"mask_map\"");
    assert_string_equal(refused.out, "");
}

/* OpenEXR's C++ library decodes the file and writes it uncompressed, and that copy is what is checked. */
static const char *through_openexr(const char *name)
{
    const command_result result = run_command(text_of("exrmaketiled -z none m/%s m/tiled-%s", name, name));
    if (result.status == 127)
        skip();
    require(result.status == 0, "%s", result.err);
    return text_of("m/tiled-%s", name);
}

TEST(exr_holds_unclamped_floats_and_colour_in_linear_light)
{
    write_material(SEE_THROUGH ", 'height': @steep, 'roughness': @v, 'metallic': @mixed");
    bake("--format exr --preset unity");
    expect_ramps(through_openexr("height.exr"), 1, (ramp[]){ { -2, 5 } }, 1e-6);
    /* The reader divides by alpha, so it gives straight colour only if the file's was multiplied. */
    const picture color = picture_at(scratch_path(through_openexr("base_color.exr")));
    const picture mask = picture_at(scratch_path(through_openexr("mask_map.exr")));
    for (int y = 0; y < 21; y++) {
        for (int x = 0; x < 37; x++) {
            const double u = (x + 0.5) / 37, v = (y + 0.5) / 21;
            const double expected[] = { decoded(u), decoded(v), decoded(0.25), 1 - u };
            for (int c = 0; c < 4; c++)
                assert_near(sample_of(&color, x, y, c), expected[c], 1e-6);
            assert_near(sample_of(&mask, x, y, 0) * sample_of(&mask, x, y, 3), u * v, 1e-6);
        }
    }
    bake("--format exr --size 1 --output height");
    const picture one = picture_at(scratch_path(through_openexr("height.exr")));
    assert_near(sample_of(&one, 0, 0, 0), 0.5, 1e-6);
}

static doc parsed_ktx(const char *path)
{
    if (access(NODE_TESTS "/node_modules/ktx-parse", F_OK) != 0)
        skip();
    const command_result result = run_command(text_of("node " NODE_TESTS "/read-ktx.js %s", path));
    doc root = { 0 };
    require(json_read(test_zone(), (bytes){ (const uint8_t *)result.out, strlen(result.out) }, &root), "%s",
            result.err);
    return root;
}

static const doc *level_of(const doc *file, size_t level)
{
    return doc_at(doc_get(file, "levels"), level);
}

TEST(ktx2_has_every_level_and_its_first_is_the_png)
{
    write_material(ALL_MAPS);
    bake("--format ktx2 && kiln bake m.oll --size 37x21");
    const doc color = parsed_ktx("m/base_color.ktx2"), grey = parsed_ktx("m/metallic.ktx2");
    assert_true(doc_get(&color, "format")->number == 43 && doc_get(&color, "transfer")->number == 2);
    assert_true(doc_get(&grey, "format")->number == 9 && doc_get(&grey, "transfer")->number == 1);
    assert_true(doc_get(&color, "width")->number == 37 && doc_get(&color, "height")->number == 21);
    assert_string_equal(doc_get_text(&color, "samples"), "0@0+8 1@8+8 2@16+8 31@24+8");
    assert_string_equal(doc_get_text(&grey, "keys"), "KTXorientation KTXswizzle KTXwriter");
    static const int pixels[] = { 37 * 21, 18 * 10, 9 * 5, 4 * 2, 2 * 1, 1, 0 };
    for (size_t i = 0; i < COUNT_OF(pixels); i++) {
        assert_int_equal(doc_count(level_of(&color, i)), 4 * pixels[i]);
        assert_int_equal(doc_count(level_of(&grey, i)), pixels[i]);
        /* Area weights keep the mean, also where a side is odd. That of u v is a quarter. */
        double sum = 0;
        DOC_FOR_EACH (byte, level_of(&grey, i))
            sum += byte->number;
        assert_near(sum, 0.25 * 255 * pixels[i], 0.5 * pixels[i]);
    }
    const picture png = picture_at(scratch_path("m/base_color.png"));
    for (int i = 0; i < 4 * pixels[0]; i++)
        assert_int_equal(level_of(&color, 0)->items[i].number,
                         i % 4 == 3 ? 255 : ((uint8_t *)png.pixels)[i / 4 * 3 + i % 4]);
}

static void expect_mix(image_content content, const uint8_t two_pixels[8], const double expected[4])
{
    picture p = { 2, 1, 4, KILN_U8 };
    assert_true(png_allocate(test_zone(), &p));
    memcpy(p.pixels, two_pixels, 8);
    assert_true(ktx2_save(test_zone(), scratch_path("two.ktx2"), &p, content));
    const doc file = parsed_ktx("two.ktx2");
    for (int c = 0; c < 4; c++)
        assert_near(level_of(&file, 1)->items[c].number, 255 * expected[c], 0.51);
}

TEST(mips_mix_light_weigh_by_alpha_and_keep_normals_whole)
{
    expect_mix(CONTENT_COLOR, (uint8_t[]){ 0, 255, 51, 255, 255, 255, 204, 85 },
               (double[]){ encoded(0.25), 1, encoded(0.75 * decoded(0.2) + 0.25 * decoded(0.8)), 2.0 / 3 });
    expect_mix(CONTENT_COLOR, (uint8_t[]){ 0, 51, 255, 0, 255, 51, 255, 0 }, (double[]){ encoded(0.5), 0.2, 1, 0 });
    expect_mix(CONTENT_PACKED, (uint8_t[]){ 0, 255, 51, 255, 255, 255, 204, 85 }, (double[]){ 0.5, 1, 0.5, 2.0 / 3 });
    /* (0.6, 0.6, 0.6) and (-0.6, 0.6, 0.6) meet at 45 degrees. */
    expect_mix(CONTENT_NORMAL, (uint8_t[]){ 204, 204, 204, 255, 51, 204, 204, 255 },
               (double[]){ 0.5, 0.5 + sqrt(0.125), 0.5 + sqrt(0.125), 1 });
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(presets_pack_as_each_engine_reads_and_only_unreal_flips_green),
        cmocka_unit_test(a_map_that_the_recipe_lacks_is_filled_in),
        cmocka_unit_test(jpg_is_close_and_never_drops_an_alpha),
        cmocka_unit_test(exr_holds_unclamped_floats_and_colour_in_linear_light),
        cmocka_unit_test(ktx2_has_every_level_and_its_first_is_the_png),
        cmocka_unit_test(mips_mix_light_weigh_by_alpha_and_keep_normals_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
