/* Blurs and convolutions, against direct sums over a wrapping tile. */
#include "support/effects.h"

static double gaussian_weight(int offset, double deviation)
{
    return deviation > 0 ? exp(-offset * offset / (2 * deviation * deviation)) : offset == 0;
}

static double box_weight(int offset, double radius)
{
    return radius > 0.5 ? saturate(radius + 0.5 - abs(offset)) : offset == 0;
}

static field smoothed_along(field f, double (*weight)(int, double), double size, int dx, int dy)
{
    const size_t count = 4 * (size_t)f.width * (size_t)f.height;
    const field result = { f.width, f.height, ZONE_KEEP(test_zone(), float, count) };
    const int period = dx ? f.width : f.height, reach = (int)(6 * size + 1);
    double *folded = ZONE_KEEP(test_zone(), double, (size_t)period), total = 0;
    for (int k = -reach; k <= reach; k++) {
        folded[(k % period + period) % period] += weight(k, size);
        total += weight(k, size);
    }
    for (int at = 0; at < (int)count; at++) {
        double sum = 0;
        for (int k = 0; k < period; k++)
            if (folded[k] > 0)
                sum += folded[k] * texel(f, at / 4 % f.width + k * dx, at / 4 / f.width + k * dy, at % 4);
        result.lanes[at] = (float)(sum / total);
    }
    return result;
}

static field smoothed(field f, double (*weight)(int, double), double across, double down)
{
    return smoothed_along(smoothed_along(f, weight, across * f.width, 1, 0), weight, down * f.height, 0, 1);
}

/* Hard edges, which are the worst case for a wide kernel, and noise, which is for a narrow one. */
static const char edgy[] =
    "'mask': {'operator': 'smoothstep', 'parameters': {'input': @where, 'from': 0.4, 'to': 0.4}},"
    "'edgy': {'operator': 'mix', 'parameters': {'a': @mask, 'b': @speckle, 'amount': 0.3}}";

static field of_edgy(const char *op, const char *parameters, int width, int height)
{
    const char *out = node_text("out", op, text_of("'input': @edgy%s", parameters));
    return field_of(effect_recipe(text_of("%s, %s", edgy, out)), width, height);
}

TEST(gaussian_and_box_blurs_wrap_at_any_width)
{
    const int sizes[][2] = { { 1, 1 }, { 3, 50 }, { 61, 47 }, { 301, 19 }, { 17, 290 } };
    const double radii[][2] = { { 0.02, 0.02 }, { 0, 0.11 }, { 0.11, 0 }, { 0.25, 0.04 }, { 0.05, 0.3 }, { 0.5, 0.5 } };
    for (size_t i = 0; i < COUNT_OF(sizes) * COUNT_OF(radii); i++) {
        const int *size = sizes[i / COUNT_OF(radii)];
        const double *radius = radii[i % COUNT_OF(radii)];
        const char *parameters = text_of(", 'radius': [%g, %g]", radius[0], radius[1]);
        const field in = of_edgy("shuffle", "", size[0], size[1]);
        const field gaussian = smoothed(in, gaussian_weight, radius[0], radius[1]);
        const field box = smoothed(in, box_weight, radius[0], radius[1]);
        assert_pixels(of_edgy("gaussian_blur", parameters, size[0], size[1]), 4, texel(gaussian, x, y, lane), 0.002);
        assert_pixels(of_edgy("box_blur", parameters, size[0], size[1]), 4, texel(box, x, y, lane), 0.005);
    }
}

/* The mean of a wave along a line is the wave times a sinc. */
TEST(motion_blur_is_the_mean_along_its_line)
{
    const double lines[][2] = { { 0, 0 }, { 0.2, 0 }, { 0.13, 0.25 }, { 0.3, 0.1 }, { 1.7, -0.37 } };
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        const double length = lines[i][0], angle = TURN * lines[i][1];
        const double half[2] = { TURN * length * cos(angle) + 1e-9, 1.5 * TURN * length * sin(angle) + 1e-9 };
        const char *parameters = text_of("'input': @waves, 'length': %g, 'angle': %g", length, lines[i][1]);
        assert_pixels(effect("motion_blur", parameters, 233, 301), 2,
                      0.5 - 0.5 * cos(TURN * (lane ? 3 * v : 2 * u)) * sin(half[lane]) / half[lane], 0.002);
    }
}

TEST(motion_blur_leaves_no_gaps_and_takes_few_passes)
{
    const field in = effect_input("speckle", 256, 3), mean = smoothed(in, box_weight, 0.5, 0);
    assert_pixels(effect("motion_blur", "'input': @speckle, 'length': 1", 256, 3), 4, texel(mean, x, y, lane), 1e-5);
    const kiln_recipe *longest = effect_recipe(node_text("out", "motion_blur", "'input': @hills, 'length': 1"));
    assert_in_range(dry_run(longest, 1, 4096).passes, 2, 7);
}

static double streak(field in, int x, int y, int lane, double angle, int combine, double start)
{
    double sum = 0, least = 1, most = 0;
    for (int tap = 0; tap < 5; tap++) {
        const double along = start + tap / 4.0;
        const double found = texel_between(in, x + along * 0.3 * in.width * cos(TURN * angle),
                                           y + along * 0.1 * in.height * sin(TURN * angle), lane);
        sum += found;
        least = fmin(least, found);
        most = fmax(most, found);
    }
    return combine == 0 ? sum / 5 : combine == 1 ? least : most;
}

TEST(directional_blur_follows_its_map)
{
    const field in = effect_input("speckle", 45, 31), map = effect_input("grit", 45, 31);
    for (int i = 0; i < 6; i++) {
        const char *parameters = text_of(
            "'input': @speckle, 'map': @grit, 'amount': [0.3, 0.1], 'samples': 5, 'combine': %d, 'centered': %s", i % 3,
            i / 3 ? "true" : "false");
        assert_pixels(effect("directional_blur", parameters, 45, 31), 4,
                      streak(in, x, y, lane, texel(map, x, y, 0), i % 3, i / 3 ? -0.5 : 0), 5e-5);
    }
}

TEST(emboss_is_a_difference_along_the_light)
{
    const field in = effect_input("speckle", 45, 31);
    const double dx = 0.05 * 45 * cos(TURN * 0.6), dy = 0.05 * 31 * sin(TURN * 0.6);
    assert_pixels(effect("emboss", "'input': @speckle, 'angle': 0.6, 'radius': 0.05, 'amount': 0.7", 45, 31), 4,
                  lane == 3 ? texel(in, x, y, 3)
                            : saturate(0.5 + 0.7 * (texel_between(in, x - dx, y - dy, lane) -
                                                    texel_between(in, x + dx, y + dy, lane))),
                  1e-5);
}

TEST(convolve_lays_its_matrix_around_the_pixel)
{
    const field in = effect_input("speckle", 45, 31);
    assert_pixels(
        effect("convolve", "'input': @speckle, 'spacing': 0, 'matrix': [[1, 0, 0], [0, 2, 5], [0, 0, 0]]", 45, 31), 3,
        (texel(in, x - 1, y - 1, lane) + 2 * texel(in, x, y, lane) + 5 * texel(in, x + 1, y, lane)) / 8, 1e-6);
    assert_pixels(effect("convolve",
                         "'input': @speckle, 'spacing': 0.1, 'matrix': [0.1, 0.2, -0.3], 'columns': 1, 'bias': 0.5", 45,
                         31),
                  3,
                  0.5 + 0.1 * texel_between(in, x, y - 3.1, lane) + 0.2 * texel(in, x, y, lane) -
                      0.3 * texel_between(in, x, y + 3.1, lane),
                  1e-6);
    assert_pixels(
        effect("convolve", "'input': @speckle, 'spacing': 0.2, 'matrix': [2, 1], 'columns': 2, 'normalize': false", 45,
               31),
        4,
        lane == 3 ? texel(in, x, y, 3) : 2 * texel_between(in, x - 4.5, y, lane) + texel_between(in, x + 4.5, y, lane),
        1e-6);
}

static const char *convolve_error(const char *parameters)
{
    const char *recipe = text_of("{'operators': {%s, %s}, 'outputs': {'out': @out}}",
                                 node_text("two", "abs", "'input': 2"), node_text("out", "convolve", parameters));
    return text_of("%s", error_of(recipe).message);
}

TEST(a_ragged_matrix_is_refused)
{
    assert_contains(convolve_error("'matrix': [1, 2, 3]"), "do not make a square");
    assert_contains(convolve_error("'matrix': [1, 2, 3], 'columns': 4"), "do not make whole rows");
    assert_contains(convolve_error("'matrix': [1, 2, 3], 'columns': @two"), "do not make whole rows");
}

static double horizon(field height, field around, int x, int y, double deviation)
{
    return sin(atan(fmax(texel(around, x, y, 0) - texel(height, x, y, 0), 0) * 0.05 / deviation));
}

TEST(occlusion_and_curvature_compare_a_height_with_its_surroundings)
{
    const field in = of_edgy("shuffle", "", 91, 60);
    const field wide = smoothed(in, gaussian_weight, 0.18, 0.18), middle = smoothed(in, gaussian_weight, 0.06, 0.06);
    const field near = smoothed(in, gaussian_weight, 0.02, 0.02);
    assert_pixels(
        of_edgy("ambient_occlusion", ", 'radius': 0.36, 'depth': 0.05, 'amount': 1.5", 91, 60), 4,
        1 - 0.5 * (horizon(in, wide, x, y, 0.18) + horizon(in, middle, x, y, 0.06) + horizon(in, near, x, y, 0.02)),
        0.003);
    const double gains[] = { 1, 2, -2 };
    for (int mode = 0; mode < 3; mode++)
        assert_pixels(of_edgy("curvature", text_of(", 'radius': 0.04, 'amount': 2, 'mode': %d", mode), 91, 60), 4,
                      saturate(0.5 * !mode + gains[mode] * (texel(in, x, y, 0) - texel(near, x, y, 0))), 0.003);
}

static double mean_of_block(field f, int x, int y, int side)
{
    double sum = 0;
    for (int k = 0; k < side * side; k++)
        sum += texel(f, x * side + k % side, y * side + k / side, 0);
    return sum / side / side;
}

TEST(filters_look_the_same_at_every_size)
{
    const char *ops[] = { "ambient_occlusion", "curvature", "emboss", "distance", "bevel", "motion_blur" };
    const char *plateaus = node_text("plateaus", "smoothstep", "'input': @hills, 'from': 0.35, 'to': 0.45");
    for (size_t i = 0; i < COUNT_OF(ops); i++) {
        const kiln_recipe *recipe =
            effect_recipe(text_of("%s, %s", plateaus, node_text("out", ops[i], "'input': @plateaus")));
        const field small = field_of(recipe, 384, 256), large = field_of(recipe, 1152, 768);
        double error = 0;
        for (int y = 0; y < small.height; y++)
            for (int x = 0; x < small.width; x++)
                error += fabs(texel(small, x, y, 0) - mean_of_block(large, x, y, 3)) / small.width / small.height;
        require(error < 0.01, "%s differs by %g on average", ops[i], error);
        field_free(large);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gaussian_and_box_blurs_wrap_at_any_width),
        cmocka_unit_test(motion_blur_is_the_mean_along_its_line),
        cmocka_unit_test(motion_blur_leaves_no_gaps_and_takes_few_passes),
        cmocka_unit_test(directional_blur_follows_its_map),
        cmocka_unit_test(emboss_is_a_difference_along_the_light),
        cmocka_unit_test(convolve_lays_its_matrix_around_the_pixel),
        cmocka_unit_test(a_ragged_matrix_is_refused),
        cmocka_unit_test(occlusion_and_curvature_compare_a_height_with_its_surroundings),
        cmocka_unit_test(filters_look_the_same_at_every_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
