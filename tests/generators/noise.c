/* Tiling noise against its theory, and reaction-diffusion against a plain simulation. */
#include "support/generating.h"

/* The mean square of one octave: each corner adds a weighted value, or a slope on each axis, uniform in -1..1. */
static double octave_variance(bool gradient)
{
    enum { STEPS = 1000 };
    double weights = 0, slopes = 0;
    for (int i = 0; i < STEPS; i++) {
        const double t = (i + 0.5) / STEPS, weight = 1 - (6 * pow(t, 5) - 15 * pow(t, 4) + 10 * pow(t, 3));
        weights += 2 * weight * weight / STEPS;
        slopes += 2 * weight * weight * t * t / STEPS;
    }
    return (gradient ? 2 * slopes : weights) * weights / 3;
}

TEST(perlin_keeps_the_variance_of_one_octave)
{
    for (int octaves = 1; octaves <= 5; octaves += 2)
        for (int gradient = 0; gradient < 2; gradient++) {
            const field f = generated(
                "perlin",
                text_of("'count': [97, 71], 'octaves': %d, 'gain': 0.7, 'contrast': 0.5, 'color': true, 'mode': '%s'",
                        octaves, gradient ? "clouds" : "value"));
            const double variance = pow(gradient ? 0.375 : 0.175, 2) * octave_variance(gradient);
            for (int lane = 0; lane < 3; lane++) {
                assert_near(mean_of(f, lane), 0.5, 0.005);
                assert_near(covariance_of(f, lane, f, lane) / variance, 1, 0.06);
                assert_near(covariance_of(f, lane, f, (lane + 1) % 3) / variance, 0, 0.06);
            }
        }
}

TEST(billows_and_ridges_fold_the_clouds)
{
    const field clouds = generated("perlin", "'octaves': 1"),
                billow = generated("perlin", "'octaves': 1, 'mode': 'billow'");
    const field ridged = generated("perlin", "'octaves': 1, 'mode': 'ridged'");
    EACH_SPOT (s) {
        assert_near(lane_at(billow, s, 0), saturated(3 * fabs(lane_at(clouds, s, 0) - 0.5)), 1e-5);
        assert_near(lane_at(ridged, s, 0), 1 - lane_at(billow, s, 0), 1e-5);
    }
}

TEST(slices_and_seeds_are_unrelated)
{
    const field f = generated("perlin", "'count': 64");
    const char *others[] = { "'count': 64, 'slice': 0.07", "'count': 64, 'seed': 1" };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_near(covariance_of(f, 0, generated("perlin", others[i]), 0) / covariance_of(f, 0, f, 0), 0, 0.06);
}

static double catmull_rom(double t)
{
    t = fabs(t);
    return t < 1 ? 1.5 * t * t * t - 2.5 * t * t + 1 : t < 2 ? -0.5 * t * t * t + 2.5 * t * t - 4 * t + 2 : 0;
}

static double smooth_tent(double t)
{
    t = saturated(1 - fabs(t));
    return t * t * (3 - 2 * t);
}

/* Extends the bilinear patch at the four pixels past a lattice point back to that point. */
static double lattice_value(field linear, double x, double y)
{
    const int column = (int)ceil(x * TRIAL_WIDTH), row = (int)ceil(y * TRIAL_HEIGHT);
    const double u = x * TRIAL_WIDTH - 0.5 - column, v = y * TRIAL_HEIGHT - 0.5 - row;
    double value = 0;
    for (int j = 0; j < 2; j++)
        for (int i = 0; i < 2; i++)
            value += (i ? u : 1 - u) * (j ? v : 1 - v) * field_at(linear, column + i, row + j)[0];
    return value;
}

TEST(a_subplasma_is_the_spline_through_its_lattice)
{
    const char *common = "'count': [5, 3], 'octaves': 1, 'contrast': 0.5";
    const field linear = generated("plasma", text_of("%s, 'interpolation': 'linear'", common));
    const field smooth = generated("plasma", text_of("%s, 'interpolation': 'smooth'", common)),
                spline = generated("plasma", common);
    require(covariance_of(linear, 0, linear, 0) > 1e-3, "the plasma is flat");
    EACH_SPOT (s) {
        double by_spline = 0, by_tent = 0;
        for (int j = -1; j <= 4; j++)
            for (int i = -1; i <= 6; i++) {
                const double value = lattice_value(linear, (i + 5) % 5 / 5.0, (j + 3) % 3 / 3.0);
                by_spline += value * catmull_rom(5 * s.x - i) * catmull_rom(3 * s.y - j);
                by_tent += value * smooth_tent(5 * s.x - i) * smooth_tent(3 * s.y - j);
            }
        assert_near(lane_at(spline, s, 0), by_spline, 1e-5);
        assert_near(lane_at(smooth, s, 0), by_tent, 1e-5);
    }
}

TEST(a_fractal_plasma_keeps_the_variance_of_one_octave)
{
    const field f = generated("plasma", "'count': [97, 71], 'gain': 0.8, 'contrast': 0.5, 'interpolation': 'linear'");
    assert_near(covariance_of(f, 0, f, 0) / (0.175 * 0.175 / 3 * 4 / 9), 1, 0.06);
}

TEST(white_noise_is_uniform_and_constant_over_a_grain)
{
    const field fine = generated("white_noise", "'color': true"), coarse = generated("white_noise", "'count': [7, 5]");
    for (int lane = 0; lane < 3; lane++) {
        assert_near(mean_of(fine, lane), 0.5, 0.01);
        assert_near(covariance_of(fine, lane, fine, lane), 1 / 12.0, 0.003);
        assert_near(covariance_of(fine, lane, fine, (lane + 1) % 3), 0, 0.003);
    }
    EACH_SPOT (s) {
        const int column = (int)((floor(s.x * 7) + 0.5) / 7 * TRIAL_WIDTH),
                  row = (int)((floor(s.y * 5) + 0.5) / 5 * TRIAL_HEIGHT);
        assert_near(lane_at(coarse, s, 0), field_at(coarse, column, row)[0], 0);
    }
}

enum { DISH = 32 };
typedef struct chemical {
    double at[DISH][DISH];
} chemical;

static double amount_at(const chemical *c, int x, int y)
{
    return c->at[(y + DISH) % DISH][(x + DISH) % DISH];
}

static double laplacian(const chemical *c, int x, int y)
{
    static const double stencil[3][3] = { { 1, 4, 1 }, { 4, -20, 4 }, { 1, 4, 1 } };
    double sum = 0;
    for (int i = 0; i < 9; i++)
        sum += stencil[i / 3][i % 3] * amount_at(c, x + i % 3 - 1, y + i / 3 - 1) / 6;
    return sum;
}

static void gray_scott_step(chemical *u, chemical *v, double feed, double kill)
{
    const chemical old_u = *u, old_v = *v;
    for (int y = 0; y < DISH; y++)
        for (int x = 0; x < DISH; x++) {
            const double a = old_u.at[y][x] + 1.6 * 0.18 * laplacian(&old_u, x, y),
                         b = old_v.at[y][x] + 1.6 * 0.09 * laplacian(&old_v, x, y);
            u->at[y][x] = a + 1.6 * (feed * (1 - a) - a * b * b);
            v->at[y][x] = b + 1.6 * (a * b * b - (feed + kill) * b);
        }
}

static double b_spline(double t)
{
    return (pow(fmax(2 - fabs(t), 0), 3) - 4 * pow(fmax(1 - fabs(t), 0), 3)) / 6;
}

TEST(reaction_diffusion_is_gray_scott)
{
    chemical u, v;
    for (int y = 0; y < DISH; y++)
        for (int x = 0; x < DISH; x++) {
            const double start =
                saturated(0.5 + (0.2 - hypot(wrapped((x + 0.5) / DISH - 0.1), wrapped((y + 0.5) / DISH - 0.3))) / 0.1);
            u.at[y][x] = 0.85 - 0.45 * start;
            v.at[y][x] = 0.35 * start;
        }
    for (int step = 0; step < 150; step++)
        gray_scott_step(&u, &v, 0.04, 0.06);
    const field f = generated_with(
        "'d': {'operator': 'disc', 'parameters': {'center': [0.1, 0.3], 'radius': 0.2, 'softness': 0.1}}",
        "reaction_diffusion", "'preset': 'custom', 'feed': 0.04, 'kill': 0.06, 'grid': 32, 'steps': 150, 'start': @d");
    require(mean_of(f, 0) > 0.05, "nothing grew");
    EACH_SPOT (s) {
        const double x = s.x * DISH - 0.5, y = s.y * DISH - 0.5;
        double expected = 0;
        for (int j = (int)floor(y) - 1; j <= y + 2; j++)
            for (int i = (int)floor(x) - 1; i <= x + 2; i++)
                expected += 2.5 * amount_at(&v, i, j) * b_spline(x - i) * b_spline(y - j);
        assert_near(lane_at(f, s, 0), saturated(expected), 1e-3);
    }
}

TEST(every_preset_grows_a_pattern)
{
    for (int preset = 0; preset < 5; preset++)
        for (int seed = 0; seed < 3; seed++) {
            const field f =
                generated("reaction_diffusion", text_of("'preset': %d, 'seed': %d, 'grid': 64", preset, seed));
            require(covariance_of(f, 0, f, 0) > 0.01, "preset %d is flat with seed %d", preset, seed);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(perlin_keeps_the_variance_of_one_octave),
        cmocka_unit_test(billows_and_ridges_fold_the_clouds),
        cmocka_unit_test(slices_and_seeds_are_unrelated),
        cmocka_unit_test(a_subplasma_is_the_spline_through_its_lattice),
        cmocka_unit_test(a_fractal_plasma_keeps_the_variance_of_one_octave),
        cmocka_unit_test(white_noise_is_uniform_and_constant_over_a_grain),
        cmocka_unit_test(reaction_diffusion_is_gray_scott),
        cmocka_unit_test(every_preset_grows_a_pattern),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
