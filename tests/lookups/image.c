#include "formats/png_write.h"
#include "support/baking.h"

static picture random_picture(int width, int height, int channels, kiln_sample_type type)
{
    picture p = { width, height, channels, type };
    uint64_t state = (uint64_t)width + (uint64_t)channels;
    require(picture_allocate(test_zone(), &p), "out of memory");
    for (size_t i = 0; i < p.stride * (size_t)height; i++)
        ((uint8_t *)p.pixels)[i] = i % 7 ? (uint8_t)random_next(&state) : 0;
    return p;
}

static void save(const char *name, picture p)
{
    bytes file;
    require(png_encode(test_zone(), &p, PNG_UNMARKED, &file) && file_write(test_zone(), scratch_path(name), &file, 1),
            "%s", test_zone()->error.message);
}

static const char *image_node(const char *parameters)
{
    return text_of("'out': {'operator': 'image', 'parameters': {%s}}", parameters);
}

static field image(const char *parameters, int width, int height)
{
    return field_of(recipe_of_nodes(image_node(parameters)), width, height);
}

static double texel(picture p, int x, int y, int lane)
{
    if (lane == 3 && p.channels % 2)
        return 1;
    const int at = x * p.channels + (lane == 3 ? p.channels - 1 : p.channels < 3 ? 0 : lane);
    const void *row = picture_row(&p, y);
    return p.type == KILN_U8 ? ((const uint8_t *)row)[at] / 255.0 : ((const uint16_t *)row)[at] / 65535.0;
}

#define FOR_EACH_LANE(f)                                                                                               \
    for (int y = 0; y < (f).height; y++)                                                                               \
        for (int x = 0; x < (f).width; x++)                                                                            \
            for (int lane = 0; lane < 4; lane++)

TEST(gives_its_samples_back_at_its_own_size)
{
    const char *const modes[] = { "", ", 'filter': 'nearest'", ", 'filter': 'bilinear', 'outside': 'transparent'" };
    for (int i = 0; i < 8; i++) {
        const picture p = random_picture(37, 23, 1 + i % 4, i < 4 ? KILN_U8 : KILN_U16);
        save("own.png", p);
        for (size_t mode = 0; mode < COUNT_OF(modes); mode++) {
            const kiln_recipe *recipe = recipe_of_nodes(image_node(text_of("'path': 'own.png'%s", modes[mode])));
            const field f = field_of(recipe, 37, 23);
            const picture baked = bytes_of(recipe, "out", (kiln_bake_options){ 37, 23 });
            FOR_EACH_LANE(f)
            {
                assert_near(field_at(f, x, y)[lane], texel(p, x, y, lane), 0.4 / 65535);
                require(p.type != KILN_U8 || texel(baked, x, y, lane) == texel(p, x, y, lane), "bytes differ");
            }
        }
    }
}

static double linear(double c)
{
    return c <= 0.04045 ? c / 12.92 : pow((c + 0.055) / 1.055, 2.4);
}

enum { CLAMPED = 1, DECODED = 2, WEIGHED = 4 };

static double bilinear(picture p, double u, double v, int lane, int mode)
{
    const double s = u * p.width - 0.5, t = v * p.height - 0.5;
    double sum = 0, total = 0;
    for (int corner = 0; corner < 4; corner++) {
        int x = (int)floor(s) + corner % 2, y = (int)floor(t) + corner / 2;
        double weight = (1 - fabs(s - x)) * (1 - fabs(t - y));
        x = mode & CLAMPED ? CLAMP(x, 0, p.width - 1) : floor_mod(x, p.width);
        y = mode & CLAMPED ? CLAMP(y, 0, p.height - 1) : floor_mod(y, p.height);
        weight *= mode & WEIGHED && lane < 3 ? texel(p, x, y, 3) : 1;
        sum += weight * (mode & DECODED && lane < 3 ? linear(texel(p, x, y, lane)) : texel(p, x, y, lane));
        total += weight;
    }
    return total > 0 ? sum / total : bilinear(p, u, v, lane, mode & ~WEIGHED);
}

TEST(magnifies_bilinearly)
{
    const picture p = random_picture(5, 3, 4, KILN_U8);
    save("small.png", p);
    for (int mode = 0; mode < 8; mode++) {
        const field f = image(text_of("'path': 'small.png', 'outside': '%s', 'decode_srgb': %d, 'weigh_by_alpha': %d",
                                      mode & CLAMPED ? "clamp" : "wrap", mode & DECODED, mode & WEIGHED),
                              20, 18);
        FOR_EACH_LANE(f)
        assert_near(field_at(f, x, y)[lane], bilinear(p, (x + 0.5) / 20, (y + 0.5) / 18, lane, mode), 1e-4);
    }
}

TEST(mipmaps_average_and_nearest_picks)
{
    const picture p = random_picture(64, 64, 3, KILN_U8);
    save("large.png", p);
    const field mean = image("'path': 'large.png'", 8, 8);
    const field picked = image("'path': 'large.png', 'filter': 'nearest'", 128, 192);
    FOR_EACH_LANE(mean)
    {
        double sum = 0;
        for (int i = 0; i < 64; i++)
            sum += texel(p, 8 * x + i % 8, 8 * y + i / 8, lane);
        assert_near(field_at(mean, x, y)[lane], sum / 64, 1e-4);
    }
    FOR_EACH_LANE(picked)
    assert_near(field_at(picked, x, y)[lane], texel(p, x / 2, y / 3, lane), 1e-6);
}

TEST(fits_inside_or_over_the_tile)
{
    const picture p = random_picture(16, 8, 3, KILN_U8);
    save("wide.png", p);
    const field inside = image("'path': 'wide.png', 'fit': 'contain'", 16, 16);
    const field over = image("'path': 'wide.png', 'fit': 'cover'", 8, 8);
    const field banner = image("'path': 'wide.png', 'fit': 'contain', 'aspect': 4", 32, 8);
    FOR_EACH_LANE(inside)
    assert_near(field_at(inside, x, y)[lane], y >= 4 && y < 12 ? texel(p, x, y - 4, lane) : 0, 1e-5);
    FOR_EACH_LANE(over)
    assert_near(field_at(over, x, y)[lane], texel(p, x + 4, y, lane), 1e-5);
    FOR_EACH_LANE(banner)
    assert_near(field_at(banner, x, y)[lane], x >= 8 && x < 24 ? texel(p, x - 8, y, lane) : 0, 1e-5);
    assert_near(field_at(image("'path': 'wide.png', 'fit': 'contain'", 6, 6), 3, 1)[3], 0.5, 1e-5);
}

/* A 1-bit PNG of the rows 10011 and 01100, put together with Python's zlib. */
#define LOGO "iVBORw0KGgoAAAANSUhEUgAAAAUAAAACAQAAAAC4ESvwAAAADElEQVR4nGOYwZAAAAIsAPn2kSHhAAAAAElFTkSuQmCC"

TEST(reads_one_bit_logos)
{
    const field embedded = image("'filter': 'nearest', 'path': 'data:image/png;base64," LOGO "'", 10, 6);
    const field written = image("'bitmap': '#..## .##..'", 10, 6);
    FOR_EACH_LANE(written)
    {
        const int bit = "1001101100"[y / 3 * 5 + x / 2] - '0';
        assert_near(field_at(written, x, y)[lane], bit, 0);
        assert_near(field_at(embedded, x, y)[lane], lane == 3 ? 1 : bit, 0);
    }
}

TEST(keeps_the_range_of_an_exr)
{
    /* Two uncompressed grey floats, -0.5 and 12. */
    const field f =
        image("'outside': 'clamp', 'path': 'data:image/x-exr;base64,"
              "di8xAQIAAABjaGFubmVscwBjaGxpc3QAEwAAAFkAAgAAAAAAAAABAAAAAQAAAABjb21wcmVzc2lvbgBjb21wcmVzc2lvbgABAAAA"
              "AGRhdGFXaW5kb3cAYm94MmkAEAAAAAAAAAAAAAAAAQAAAAAAAABkaXNwbGF5V2luZG93AGJveDJpABAAAAAAAAAAAAAAAAEAAAAA"
              "AAAAbGluZU9yZGVyAGxpbmVPcmRlcgABAAAAAHBpeGVsQXNwZWN0UmF0aW8AZmxvYXQABAAAAAAAgD9zY3JlZW5XaW5kb3dDZW50"
              "ZXIAdjJmAAgAAAAAAAAAAAAAAHNjcmVlbldpbmRvd1dpZHRoAGZsb2F0AAQAAAAAAIA/AB0BAAAAAAAAAAAAAAgAAAAAAAC/AABA"
              "QQ=="
              "'",
              4, 1);
    const double expected[] = { -0.5, 2.625, 8.875, 12 };
    FOR_EACH_LANE(f)
    assert_near(field_at(f, x, y)[lane], lane == 3 ? 1 : expected[x], 1e-5);
}

TEST(holds_one_copy_and_only_while_it_is_used)
{
    const picture p = random_picture(256, 256, 4, KILN_U8);
    const size_t size = p.stride * 256;
    for (int i = 0; i < 4; i++)
        save(text_of("%d.png", i), p);
    kiln_recipe *recipe = recipe_of("{'parameters': {'label': {'default': '0.png'}}, 'operators': {"
                                    "'a': {'operator': 'image', 'parameters': {'path': $label, 'fit': 'cover'}},"
                                    "'b': {'operator': 'image', 'parameters': {'path': $label}}},"
                                    "'outputs': {'a': @a, 'b': @b}}");
    for (int i = 1; i < 4; i++) {
        assert_int_equal(kiln_set_text(recipe, "label", text_of("%d.png", i), NULL), KILN_OK);
        assert_in_range(recipe->zone.used, size, 3 * size / 2);
    }
    assert_int_not_equal(kiln_set_text(recipe, "label", "absent.png", NULL), KILN_OK);
    assert_near(field_at(field_of(recipe, 256, 256), 9, 7)[1], texel(p, 9, 7, 1), 1e-6);
}

static void expect_error(const char *parameters, const char *part)
{
    const kiln_error error = error_of(text_of("{'operators': {\n%s}, 'outputs': {'o': @out}}", image_node(parameters)));
    assert_contains(error.message, part);
    assert_string_equal(error.node, "out");
    assert_int_equal(error.line, 2);
}

TEST(says_what_is_wrong_and_where)
{
    save("whole.png", random_picture(32, 32, 3, KILN_U8));
    scratch_write("words.png", "no picture");
    scratch_write("inner.oll", recipe_text("{'operators': {'logo': {'operator': 'image', 'parameters': "
                                           "{'path': '../whole.png'}}}, 'outputs': {'o': @logo}}"));
    const command_result outside = run_command(
        "head -c 200 whole.png >cut.png && mkdir inner && mv inner.oll inner && kiln check inner/inner.oll");
    assert_int_equal(outside.status, 1);
    assert_contains(outside.err, "inner.oll:1:");
    assert_contains(outside.err, "lies outside the folder");
    assert_int_equal(run_command("kiln check --allow-outside-paths inner/inner.oll").status, 0);

    expect_error("'path': 'absent.png'", "absent.png");
    expect_error("'path': 'words.png'", "in words.png: not a PNG, JPEG, EXR");
    expect_error("'path': 'cut.png'", "in cut.png: damaged PNG");
    expect_error(
        "'path': "
        "'data:;base64,iVBORw0KGgoAAAANSUhEUgABhqAAAYagAQAAAACAKTZlAAAACUlEQVR4nGMAAAABAAFe/335AAAAAElFTkSuQmCC'",
        "100000 x 100000 is more than the \"pixels\" limit");
    expect_error("'path': 'data:;base64,*'", "not base64");
    expect_error("", "either \"path\"");
    expect_error("'path': 'whole.png', 'bitmap': '#'", "either \"path\"");
    expect_error("'bitmap': '## #'", "row 2");
    expect_error("'bitmap': '## #x'", "character 2 in row 2");
    expect_error("'bitmap': ' '", "empty");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gives_its_samples_back_at_its_own_size),
        cmocka_unit_test(magnifies_bilinearly),
        cmocka_unit_test(mipmaps_average_and_nearest_picks),
        cmocka_unit_test(fits_inside_or_over_the_tile),
        cmocka_unit_test(reads_one_bit_logos),
        cmocka_unit_test(keeps_the_range_of_an_exr),
        cmocka_unit_test(holds_one_copy_and_only_while_it_is_used),
        cmocka_unit_test(says_what_is_wrong_and_where),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
