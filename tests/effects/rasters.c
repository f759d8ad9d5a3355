/* Storing and reading rasters, at sizes that are odd, uneven and tiny. */
#include "support/effects.h"

static const int sizes[][2] = { { 1, 1 }, { 1, 7 }, { 5, 1 }, { 2, 3 }, { 37, 23 }, { 64, 64 }, { 131, 18 } };

/* @speckle, stored with these parameters and then seen through a rotozoom. */
static field seen(const char *raster, const char *rotozoom, int width, int height)
{
    return field_of(
        effect_recipe(text_of("%s, %s", node_text("stored", "raster", text_of("'input': @speckle, %s", raster)),
                              node_text("out", "rotozoom", text_of("'input': @stored, %s", rotozoom)))),
        width, height);
}

static double as_half(double v)
{
    int exponent;
    frexp(v, &exponent);
    const double unit = ldexp(1, MAX(exponent, -13) - 11);
    return trunc(v / unit) * unit;
}

TEST(each_storage_rounds_as_it_should)
{
    const char *wide = node_text("wide", "levels", "'input': @speckle, 'output_from': -3, 'output_to': 3");
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const char *storages[] = { "float", "unorm16", "half" };
        field stored[3];
        for (int s = 0; s < 3; s++) {
            const char *out = node_text("out", "raster", text_of("'input': @wide, 'storage': '%s'", storages[s]));
            stored[s] = field_of(effect_recipe(text_of("%s, %s", wide, out)), sizes[i][0], sizes[i][1]);
        }
        const field in = effect_input("speckle", sizes[i][0], sizes[i][1]);
        assert_pixels(stored[0], 4, 6 * texel(in, x, y, lane) - 3, 1e-6);
        assert_pixels(stored[1], 4, saturate(texel(stored[0], x, y, lane)), 0.51 / 65535);
        assert_pixels(stored[1], 4, round(texel(stored[1], x, y, lane) * 65535) / 65535, 1e-7);
        assert_pixels(stored[2], 4, as_half(texel(stored[0], x, y, lane)), 0);
    }
}

static double read_at(field f, double u, double v, int lane, int clamped_axes, bool nearest)
{
    double x = u * f.width - 0.5, y = v * f.height - 0.5;
    x = clamped_axes & 1 ? CLAMP(x, 0, f.width - 1) : x;
    y = clamped_axes & 2 ? CLAMP(y, 0, f.height - 1) : y;
    if (!nearest)
        return texel_between(f, x, y, lane);
    const bool on_border = fabs(x - round(x)) > 0.4999 || fabs(y - round(y)) > 0.4999;
    return on_border ? NAN : texel(f, (int)round(x), (int)round(y), lane);
}

typedef struct view {
    double angle, zoom[2];
} view;

static const char *view_text(view w)
{
    return text_of("'angle': %.17g, 'zoom': [%.17g, %.17g]", w.angle, w.zoom[0], w.zoom[1]);
}

static double viewed(view w, double u, double v, int axis)
{
    const double c = cos(TURN * w.angle), s = sin(TURN * w.angle);
    return 0.5 + (axis ? (v - 0.5) * c - (u - 0.5) * s : (u - 0.5) * c + (v - 0.5) * s) / w.zoom[axis];
}

TEST(nearest_and_bilinear_reads_wrap_or_clamp)
{
    const char *edges[] = { "wrap", "clamp_x", "clamp_y", "clamp" }, *storages[] = { "float", "unorm16", "half" };
    const view views[] = { { 0, { 1, 1 } }, { 0.07, { 0.41, 0.6 } }, { 0.25, { -0.7, 0.3 } } };
    for (size_t i = 0; i < COUNT_OF(sizes) * 24; i++) {
        const int *size = sizes[i / 24], edge = (int)(i % 4), nearest = (int)(i / 4 % 2);
        const view w = views[(i / 8 + i / 24) % 3];
        const char *storage = text_of("'storage': '%s'", storages[i / 8 % 3]);
        const field in = effect("raster", text_of("'input': @speckle, %s", storage), size[0], size[1]);
        const char *raster = text_of("%s, 'size': [%d, %d], 'edges': '%s', 'filter': '%s'", storage, size[0], size[1],
                                     edges[edge], nearest ? "nearest" : "bilinear");
        assert_pixels(seen(raster, view_text(w), 67, 29), 4,
                      read_at(in, viewed(w, u, v, 0), viewed(w, u, v, 1), lane, edge, nearest), 1e-4);
    }
}

/* The share of span `i` of `count` that span `j` of `finer` covers. */
static double overlap(int i, int count, int j, int finer)
{
    return fmax(fmin((i + 1.0) / count, (j + 1.0) / finer) - fmax((double)i / count, (double)j / finer), 0) * count;
}

static field halved(field f)
{
    field half = { MAX(f.width / 2, 1), MAX(f.height / 2, 1) };
    half.lanes = ZONE_KEEP(test_zone(), float, 4 * (size_t)half.width * (size_t)half.height);
    for (int at = 0; at < 4 * half.width * half.height; at++) {
        const int x = at / 4 % half.width, y = at / 4 / half.width;
        double sum = 0;
        for (int j = 2 * y; j < MIN(2 * y + 3, f.height); j++)
            for (int i = 2 * x; i < MIN(2 * x + 3, f.width); i++)
                sum +=
                    texel(f, i, j, at % 4) * overlap(x, half.width, i, f.width) * overlap(y, half.height, j, f.height);
        half.lanes[at] = (float)sum;
    }
    return half;
}

enum { LEVELS = 14, WIDTH = 21, HEIGHT = 13 };

/* Direct3D 11's anisotropic filter. */
static double filtered(const field *levels, view w, double u, double v, int lane, int clamped_axes)
{
    double step[2][2], texels[2][2];
    for (int axis = 0; axis < 2; axis++) {
        step[0][axis] = viewed(w, u + 1.0 / WIDTH, v, axis) - viewed(w, u, v, axis);
        step[1][axis] = viewed(w, u, v + 1.0 / HEIGHT, axis) - viewed(w, u, v, axis);
        for (int k = 0; k < 2; k++)
            texels[k][axis] = step[k][axis] * (axis ? levels->height : levels->width);
    }
    const int longer = hypot(texels[1][0], texels[1][1]) >= hypot(texels[0][0], texels[0][1]);
    const double major = hypot(texels[longer][0], texels[longer][1]);
    const double area = fabs(texels[0][0] * texels[1][1] - texels[0][1] * texels[1][0]);
    const double minor = fmax(fmax(1, major / 16), area / major), detail = log2(minor);
    const int taps = (int)fmax(1, ceil(major / minor - 1 / 64.0)), level = (int)detail;
    double sum = 0;
    for (int tap = 0; tap < taps; tap++) {
        const double along = (tap + 0.5) / taps - 0.5;
        const double s = viewed(w, u, v, 0) + along * step[longer][0], t = viewed(w, u, v, 1) + along * step[longer][1];
        sum += (level + 1 - detail) * read_at(levels[level], s, t, lane, clamped_axes, false) +
               (detail - level) * read_at(levels[level + 1], s, t, lane, clamped_axes, false);
    }
    return sum / taps;
}

TEST(footprint_reads_go_through_the_mip_levels)
{
    const view views[] = { { 0, { 1, 1 } },      { 0.1, { 0.3, 0.3 } },    { 0, { 0.011, 0.9 } },
                           { 0.3, { 2, 0.07 } }, { 0.02, { 0.02, 0.03 } }, { 0, { 9, 9 } } };
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        field levels[LEVELS] = { effect_input("speckle", sizes[i][0], sizes[i][1]) };
        for (int level = 1; level < LEVELS; level++)
            levels[level] = halved(levels[level - 1]);
        for (size_t k = 0; k < 4 * COUNT_OF(views); k++) {
            const bool clamp = k % 2, narrow = k / 2 % 2;
            const char *raster = text_of("'size': [%d, %d], 'edges': '%s', 'storage': '%s'", sizes[i][0], sizes[i][1],
                                         clamp ? "clamp" : "wrap", narrow ? "unorm16" : "float");
            assert_pixels(seen(raster, view_text(views[k / 4]), WIDTH, HEIGHT), 4,
                          filtered(levels, views[k / 4], u, v, lane, 3 * clamp), 2e-4);
        }
    }
}

TEST(tile_tells_a_raster_how_small_it_is_shown)
{
    const field quarter = halved(halved(effect_input("speckle", 48, 20)));
    const char *nodes = text_of("%s, %s", node_text("stored", "raster", "'input': @speckle"),
                                node_text("out", "tile", "'input': @stored, 'count': 4"));
    assert_pixels(field_of(effect_recipe(nodes), 48, 20), 4, texel(quarter, x, y, lane), 1e-4);
}

TEST(a_filter_is_moved_whole_by_what_follows_it)
{
    const char *filters[] = { "gaussian_blur", "box_blur", "motion_blur", "directional_blur",  "emboss",
                              "convolve",      "distance", "bevel",       "ambient_occlusion", "curvature" };
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        const field still = effect(filters[i], "'input': @speckle", 100, 75);
        const char *nodes = text_of("%s, %s", node_text("filtered", filters[i], "'input': @speckle"),
                                    node_text("out", "rotozoom", "'input': @filtered, 'offset': [1.3, -0.4]"));
        assert_pixels(field_of(effect_recipe(nodes), 100, 75), 4, texel(still, x - 130, y + 30, lane), 2e-4);
    }
}

/* Wide enough for several tiles of work, and run with and without the optimiser. */
TEST(filters_give_the_same_bytes_however_they_are_run)
{
    const char *nodes = text_of("%s, %s, %s, %s, %s",
                                node_text("bevelled", "bevel", "'input': @hills, 'width': 0.06, 'threshold': 0.3"),
                                node_text("soft", "gaussian_blur", "'input': @bevelled, 'radius': [0.03, 0.1]"),
                                node_text("streaked", "motion_blur", "'input': @soft, 'angle': 0.2"),
                                node_text("stored", "raster", "'input': @streaked, 'storage': 'half'"),
                                node_text("out", "tile", "'input': @stored, 'count': [3, 2]"));
    const kiln_recipe *recipe = effect_recipe(nodes);
    const field alone = field_with(recipe, (kiln_bake_options){ 1301, 97, .threads = 1 }, BAKE_NORMALLY);
    assert_true(same_field(alone, field_with(recipe, (kiln_bake_options){ 1301, 97, .threads = 5 }, BAKE_NORMALLY)));
    assert_true(same_field(alone, field_with(recipe, (kiln_bake_options){ 1301, 97 }, BAKE_UNOPTIMISED)));
}

TEST(a_cached_raster_gains_mip_levels_when_they_are_needed)
{
    kiln_cache *cache = kiln_cache_new(0, NULL);
    for (int i = 0; i < 4; i++) {
        const char *out = node_text("out", "tile", text_of("'input': @stored, 'count': %d", i % 2 ? 2 + i : 1));
        const kiln_recipe *recipe =
            effect_recipe(text_of("%s, %s", node_text("stored", "raster", "'input': @speckle"), out));
        const field cached = field_with(recipe, (kiln_bake_options){ 75, 41, .cache = cache }, BAKE_NORMALLY);
        assert_true(same_field(cached, field_of(recipe, 75, 41)));
    }
    kiln_cache_free(cache);
}

TEST(a_chain_of_50_holds_at_most_3_rasters)
{
    const char *ops[] = { "raster",   "gaussian_blur",    "motion_blur", "emboss",           "box_blur",
                          "convolve", "directional_blur", "curvature",   "ambient_occlusion" };
    const char *nodes = node_text("n0", "raster", "'input': @hills");
    for (int i = 1; i < 50; i++)
        nodes = text_of(
            "%s, %s", nodes,
            node_text(i == 49 ? "out" : text_of("n%d", i), ops[i % COUNT_OF(ops)], text_of("'input': @n%d", i - 1)));
    const run_report report = dry_run(effect_recipe(nodes), 1, 1024);
    assert_true(report.passes > 50);
    assert_in_range(report.most_rasters, 1, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_storage_rounds_as_it_should),
        cmocka_unit_test(nearest_and_bilinear_reads_wrap_or_clamp),
        cmocka_unit_test(footprint_reads_go_through_the_mip_levels),
        cmocka_unit_test(tile_tells_a_raster_how_small_it_is_shown),
        cmocka_unit_test(a_filter_is_moved_whole_by_what_follows_it),
        cmocka_unit_test(filters_give_the_same_bytes_however_they_are_run),
        cmocka_unit_test(a_cached_raster_gains_mip_levels_when_they_are_needed),
        cmocka_unit_test(a_chain_of_50_holds_at_most_3_rasters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
