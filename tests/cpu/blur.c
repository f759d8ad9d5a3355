/* Blurs of every width against the Gaussian as the OLL rules define it, summed tap by tap in double precision. */
#include "support/baking.h"

/* A sawtooth of hard edges on each axis. Their product is separable, and so is its blur. */
static double teeth(double q, double count)
{
    return q * count + 0.123 - floor(q * count + 0.123);
}

static double blurred_teeth(int pixel, int size, double count, double intensity)
{
    const double sigma = fmin(intensity / 256 * size, size / 8.0);
    const int radius = (int)ceil(3 * sigma);
    double sum = 0, total = 0;
    for (int k = -radius; k <= radius; k++) {
        const double weight = exp(-k * k / (2 * sigma * sigma));
        sum += weight * teeth((pixel + k + 0.5) / size, count);
        total += weight;
    }
    return sum / total;
}

static void check_blur(int width, int height, double intensity, double tolerance)
{
    const field f = field_of(
        recipe_of(text_of("{'offset': [0.123, 0.123], 'scale': [3, 2], 'outputs': {'o': @out}, 'operators': {'p': "
                          "{'operator': 'position'},"
                          "'t': {'operator': 'fraction', 'parameters': {'input': @p}},"
                          "'y': {'operator': 'grayscale', 'parameters': {'input': @t, 'weights': [0, 1, 0, 0]}},"
                          "'m': {'operator': 'multiply', 'parameters': {'factor_1': @t, 'factor_2': @y}},"
                          "'out': {'operator': 'blur', 'parameters': {'input': @m, 'intensity': %g}}}}",
                          intensity)),
        width, height);
    double *across = ZONE_NEW(test_zone(), double, (size_t)width);
    for (int x = 0; x < width; x++)
        across[x] = blurred_teeth(x, width, 3, intensity);
    for (int y = 0; y < height; y++) {
        const double down = blurred_teeth(y, height, 2, intensity);
        for (int x = 0; x < width; x++)
            assert_near(field_at(f, x, y)[0], across[x] * down, tolerance);
    }
    field_free(f);
}

TEST(narrow_blurs_are_exact)
{
    check_blur(256, 200, 0.1, 2e-6);
    check_blur(256, 200, 1, 2e-6);
    check_blur(256, 200, 5.9, 2e-6);
    check_blur(1, 1, 3, 2e-6);
}

TEST(wide_blurs_are_within_one_level_in_255)
{
    for (int step = 0; step < 24; step++)
        check_blur(511, 384, 3 * pow(1.12, step), 1 / 255.0);
    check_blur(4096, 16, 20, 1 / 255.0);
    check_blur(16, 2500, 1000, 1 / 255.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(narrow_blurs_are_exact),
        cmocka_unit_test(wide_blurs_are_within_one_level_in_255),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
