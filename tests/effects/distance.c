/* Distances and bevels, against geometry. */
#include "support/effects.h"

/* Two discs that cross the tile's edges. */
static const double discs[2][3] = { { 0.1, 0.9, 0.23 }, { 0.58, 0.45, 0.08 } };

static double depth_in_discs(double u, double v)
{
    double depth = -1;
    for (int i = 0; i < 2; i++)
        depth = fmax(depth, discs[i][2] - hypot(remainder(u - discs[i][0], 1), remainder(v - discs[i][1], 1)));
    return depth;
}

/* `polar` puts the distance from the middle in y. The mask goes from 0 to 1 over `softness` tiles. */
static const char *disc_nodes(int i, double softness)
{
    return text_of("'rings%d': {'operator': 'polar', 'parameters': {'input': @down, 'radius': 1}},"
                   "'disc%d': {'operator': 'levels', 'parameters': {'input': @rings%d,"
                   "    'black_point': %g, 'white_point': %g, 'output_from': 1, 'output_to': 0}},"
                   "'one%d': {'operator': 'tile', 'parameters': {'input': @disc%d, 'count': 1}},"
                   "'moved%d': {'operator': 'rotozoom', 'parameters': {'input': @one%d, 'offset': [%g, %g]}}",
                   i, i, i, discs[i][2] - softness / 2, discs[i][2] + softness / 2, i, i, i, i, discs[i][0] - 0.5,
                   discs[i][1] - 0.5);
}

static field of_discs(const char *op, const char *parameters, double softness, int width, int height)
{
    const char *nodes =
        text_of("%s, %s, %s, %s, %s", node_text("down", "shuffle", "'input': @where, 'red': 'green'"),
                disc_nodes(0, softness), disc_nodes(1, softness),
                node_text("mask", "blend", "'foreground': @moved0, 'background': @moved1, 'blend_mode': 'max'"),
                node_text("out", op, text_of("'input': @mask, %s", parameters)));
    return field_of(effect_recipe(nodes), width, height);
}

TEST(a_soft_edge_is_found_to_a_fraction_of_a_pixel)
{
    const int sizes[][2] = { { 128, 128 }, { 201, 117 }, { 90, 333 } };
    const double radii[] = { 0.02, 0.13, 1 };
    for (int i = 0; i < 9; i++) {
        const int *size = sizes[i % 3];
        const double radius = radii[i / 3], pixel = 1.0 / MIN(size[0], size[1]);
        assert_pixels(of_discs("distance", text_of("'mode': 'signed', 'radius': %g", radius), 0.05, size[0], size[1]),
                      4, saturate(0.5 + depth_in_discs(u, v) / radius / 2), 0.2 * pixel / radius / 2);
    }
}

TEST(a_hard_edge_is_found_to_within_a_pixel)
{
    assert_pixels(of_discs("distance", "'mode': 'both', 'radius': 1", 0, 150, 150), 4, fabs(depth_in_discs(u, v)),
                  0.75 / 150);
}

TEST(a_hard_straight_edge_lies_between_its_pixels)
{
    const char *nodes = text_of("%s, %s", node_text("mask", "smoothstep", "'input': @where, 'from': 0.75, 'to': 0.75"),
                                node_text("out", "distance", "'input': @mask, 'radius': 0.5"));
    assert_pixels(field_of(effect_recipe(nodes), 100, 7), 4, fmax(fmin(u, 0.75 - u), 0) / 0.5, 1e-5);
}

TEST(a_line_one_pixel_wide_is_found)
{
    const char *nodes = text_of("%s, %s", node_text("mask", "smoothstep", "'input': @where, 'from': 0.99, 'to': 0.99"),
                                node_text("out", "distance", "'input': @mask, 'radius': 1, 'mode': 'both'"));
    assert_pixels(field_of(effect_recipe(nodes), 100, 7), 4, fmin(u, fabs(0.99 - u)), 1e-5);
}

TEST(a_mask_with_no_edge_is_far_from_one)
{
    assert_pixels(effect("distance", "'input': 0", 9, 5), 4, 1, 0);
    assert_pixels(effect("distance", "'input': @speckle, 'threshold': 2, 'radius': 1", 9, 5), 4, 1, 0);
    assert_pixels(effect("distance", "'input': @speckle, 'threshold': -1", 9, 5), 4, 0, 0);
    assert_pixels(effect("bevel", "'input': @speckle, 'threshold': -1", 1, 1), 4, 1, 0);
}

/* Each lone pixel of a hard mask is a diamond, whose corners lie half a pixel from its centre. */
static double from_nearest_dot(field mask, int x, int y)
{
    double least = INFINITY;
    for (int at = 0; at < mask.width * mask.height; at++) {
        const int column = at % mask.width, row = at / mask.width;
        if (field_at(mask, column, row)[0] > 0) {
            const double dx = fabs(remainder(column - x, mask.width)), dy = fabs(remainder(row - y, mask.height));
            least = fmin(least, hypot(fmax(dx, dy) - 0.5, fmin(dx, dy)));
        }
    }
    return least;
}

/* Scattered dots make thin Voronoi cells, which are what a flood can miss. */
TEST(scattered_dots_agree_with_a_search)
{
    enum { SIZE = 97 };
    const double thresholds[] = { 0.9, 0.99, 0.997, 0.9995 };
    for (size_t i = 0; i < COUNT_OF(thresholds); i++) {
        const char *mask = text_of("'input': @speckle, 'from': %g, 'to': %g", thresholds[i], thresholds[i]);
        const char *nodes = text_of("%s, %s", node_text("mask", "smoothstep", mask),
                                    node_text("out", "distance", "'input': @mask, 'radius': 1"));
        const field dots = effect("smoothstep", mask, SIZE, SIZE);
        assert_pixels(field_of(effect_recipe(nodes), SIZE, SIZE), 1,
                      texel(dots, x, y, 0) > 0 ? 0 : from_nearest_dot(dots, x, y) / SIZE, 0.5 / SIZE);
    }
}

static double profile(int shape, double t)
{
    const double heights[] = { t, t * t * (3 - 2 * t), sin(acos(1 - t)), 1 - cos(asin(t)) };
    return heights[shape];
}

TEST(bevels_shape_the_distance_inside)
{
    const field inside = of_discs("distance", "'mode': 'inside', 'radius': 0.1, 'threshold': 0.7", 0.05, 140, 111);
    assert_pixels(inside, 4, saturate((depth_in_discs(u, v) - 0.01) / 0.1), 0.2 / 111 / 0.1);
    for (int shape = 0; shape < 4; shape++)
        assert_pixels(
            of_discs("bevel", text_of("'width': 0.1, 'threshold': 0.7, 'profile': %d", shape), 0.05, 140, 111), 4,
            profile(shape, texel(inside, x, y, 0)), 1e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_soft_edge_is_found_to_a_fraction_of_a_pixel),
        cmocka_unit_test(a_hard_edge_is_found_to_within_a_pixel),
        cmocka_unit_test(a_hard_straight_edge_lies_between_its_pixels),
        cmocka_unit_test(a_line_one_pixel_wide_is_found),
        cmocka_unit_test(a_mask_with_no_edge_is_far_from_one),
        cmocka_unit_test(scattered_dots_agree_with_a_search),
        cmocka_unit_test(bevels_shape_the_distance_inside),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
