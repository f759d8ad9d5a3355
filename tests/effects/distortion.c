/* Each distortion is given the coordinate as its picture, so it shows where every pixel looks. */
#include "support/effects.h"

#include <complex.h>

enum { WIDTH = 53, HEIGHT = 37 };

static field moved(const char *op, const char *parameters)
{
    return effect(op, text_of("'input': @where, %s", parameters), WIDTH, HEIGHT);
}

static double complex turn(double turns)
{
    return cexp(I * TURN * turns);
}

static double part(double complex point, int lane)
{
    return lane ? cimag(point) : creal(point);
}

static double fraction(double a)
{
    return fabs(a - round(a)) < 1e-5 ? NAN : a - floor(a);
}

/* The expected point is an expression of the pixel's own, z. */
#define z (u + I * v)
#define assert_looks_at(f, point) assert_pixels(f, 2, part(point, lane), 1e-5)

TEST(rotozoom_turns_clockwise_about_its_center)
{
    const double complex center = 0.3 + 0.6 * I, offset = 0.1 - 0.2 * I;
    assert_pixels(moved("rotozoom", "'angle': 0.1, 'zoom': [2, 0.5], 'center': [0.3, 0.6], 'offset': [0.1, -0.2]"), 2,
                  part(center, lane) + part((z - offset - center) / turn(0.1), lane) / (lane ? 0.5 : 2), 1e-5);
}

TEST(tile_repeats_and_staggers)
{
    assert_pixels(moved("tile", "'count': [3.9, 5], 'stagger': 0.3"), 2,
                  fraction(lane ? 5 * v : 3 * u - 0.3 * floor(5 * v)), 1e-5);
}

TEST(mirror_keeps_the_top_left)
{
    assert_looks_at(moved("mirror", "'mode': 'x'"), fmin(u, 1 - u) + I * v);
    assert_looks_at(moved("mirror", "'mode': 'y'"), u + I * fmin(v, 1 - v));
    const field both = moved("mirror", "'mode': 'both'");
    assert_looks_at(both, fmin(u, 1 - u) + I * fmin(v, 1 - v));
    assert_pixels(moved("mirror", "'mode': 'octants'"), 2,
                  (lane ? fmin : fmax)(texel(both, x, y, 0), texel(both, x, y, 1)), 0);
}

TEST(kaleidoscope_folds_into_one_wedge)
{
    const double complex center = 0.4 + 0.55 * I;
    assert_looks_at(moved("kaleidoscope", "'sides': 5, 'angle': 0.2, 'center': [0.4, 0.55]"),
                    center + cabs(z - center) * turn(0.2 + fabs(remainder(carg(z - center) / TURN - 0.2, 1 / 5.0))));
}

TEST(polar_goes_both_ways)
{
    const double complex center = 0.4 + 0.55 * I;
    const char *shape = "'radius': 0.3, 'angle': 0.2, 'center': [0.4, 0.55]";
    assert_pixels(moved("polar", shape), 2, lane ? cabs(z - center) / 0.3 : fraction(carg(z - center) / TURN - 0.2),
                  1e-5);
    assert_looks_at(moved("polar", text_of("%s, 'mode': 'from'", shape)), center + 0.3 * v * turn(u + 0.2));
}

static double complex twirled(double u, double v)
{
    const double complex p = remainder(u - 0.9, 1) + I * remainder(v - 0.2, 1);
    const double t = saturate(1 - cabs(p) / 0.4);
    return z - p + p / turn(0.7 * t * t * (3 - 2 * t));
}

TEST(twirl_wraps_around_the_tile)
{
    assert_looks_at(moved("twirl", "'angle': 0.7, 'radius': 0.4, 'center': [0.9, 0.2]"), twirled(u, v));
}

TEST(sine_distort_shifts_each_axis_by_the_other)
{
    assert_looks_at(moved("sine_distort", "'count': [2, 5], 'amount': [0.1, 0.03], 'phase': [0.2, 0.7]"),
                    z + 0.1 * sin(TURN * (2 * v + 0.2)) + I * 0.03 * sin(TURN * (5 * u + 0.7)));
}

TEST(distort_reads_offsets_and_angles)
{
    const field map = effect_input("speckle", WIDTH, HEIGHT);
    assert_looks_at(moved("distort", "'map': @speckle, 'amount': 0.2, 'angle': 0.1"),
                    z + 0.4 * turn(0.1) * (texel(map, x, y, 0) - 0.5 + I * (texel(map, x, y, 1) - 0.5)));
    assert_pixels(moved("distort", "'map': @speckle, 'mode': 'angle', 'amount': [0.2, 0.1], 'angle': 0.1"), 2,
                  part(z, lane) + (lane ? 0.1 : 0.2) * part(turn(texel(map, x, y, 0) + 0.1), lane), 1e-5);
}

/* The slope of 1/2 - cos(2 pi f t) / 2 after a Gaussian blur. */
static double wave_slope(double t, double frequency, double deviation)
{
    return TURN * frequency / 2 * sin(TURN * frequency * t) * exp(-pow(TURN * frequency * deviation, 2) / 2);
}

TEST(distort_climbs_a_slope)
{
    const char *nodes =
        text_of("%s, %s, %s", node_text("down", "shuffle", "'input': @waves, 'red': 'green'"),
                node_text("height", "mix", "'a': @waves, 'b': @down"),
                node_text("out", "distort",
                          "'input': @where, 'map': @height, 'mode': 'slope', 'amount': 0.2, 'softness': 0.03"));
    assert_pixels(field_of(effect_recipe(nodes), 190, 251), 2,
                  part(z, lane) + 0.2 / 16 / 2 * (lane ? wave_slope(v, 3, 0.03) : wave_slope(u, 2, 0.03)), 3e-4);
}

/* Gradient noise is 0 at its lattice points, which these pixels' centres fall on after the shift of half a pixel. */
TEST(turbulence_is_periodic_gradient_noise)
{
    const char *nodes = text_of(
        "%s, %s",
        node_text("warp", "turbulence", "'input': @where, 'count': [3, 5], 'octaves': 1, 'amount': [0.1, 0.2]"),
        node_text("out", "rotozoom", "'input': @warp, 'zoom': 0.5, 'center': 0, 'offset': [0.0041666667, 0.005]"));
    const field f = field_of(effect_recipe(nodes), 120, 100);
    assert_pixels(f, 2, x % 20 || y % 10 ? NAN : lane ? y / 50.0 : x / 60.0, 1e-5);
    assert_pixels(f, 2, texel(f, x % 60, y % 50, lane) + (lane ? y >= 50 : x >= 60), 1e-5);
    for (int lane = 0; lane < 2; lane++) {
        double largest = 0;
        for (int y = 0; y < 50; y++)
            for (int x = 0; x < 60; x++)
                largest = fmax(largest, fabs(texel(f, x, y, lane) - (lane ? y / 50.0 : x / 60.0)) / (lane ? 0.2 : 0.1));
        require(largest > 0.2 && largest <= 1, "the largest shift is %g of the amount", largest);
    }
    assert_false(same_field(moved("turbulence", "'seed': 1"), moved("turbulence", "'seed': 2")));
}

TEST(pixelize_looks_at_the_middle_of_each_block)
{
    assert_looks_at(moved("pixelize", "'count': [7, 3]"), (floor(7 * u) + 0.5) / 7 + I * (floor(3 * v) + 0.5) / 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rotozoom_turns_clockwise_about_its_center),
        cmocka_unit_test(tile_repeats_and_staggers),
        cmocka_unit_test(mirror_keeps_the_top_left),
        cmocka_unit_test(kaleidoscope_folds_into_one_wedge),
        cmocka_unit_test(polar_goes_both_ways),
        cmocka_unit_test(twirl_wraps_around_the_tile),
        cmocka_unit_test(sine_distort_shifts_each_axis_by_the_other),
        cmocka_unit_test(distort_reads_offsets_and_angles),
        cmocka_unit_test(distort_climbs_a_slope),
        cmocka_unit_test(turbulence_is_periodic_gradient_noise),
        cmocka_unit_test(pixelize_looks_at_the_middle_of_each_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
