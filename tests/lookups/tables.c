#include "support/baking.h"

enum { WIDTH = 200 };

static field node(const char *name, const char *parameters, int width, int height)
{
    return field_of(recipe_of_nodes(text_of("'out': {'operator': '%s', 'parameters': {%s}}", name, parameters)), width,
                    height);
}

#define EXPECT_CURVE(parameters, lane, expected)                                                                       \
    do {                                                                                                               \
        const field f = node("spline", parameters, WIDTH, 2);                                                          \
        for (int x = 0; x < WIDTH; x++) {                                                                              \
            const double t = (x + 0.5) / WIDTH;                                                                        \
            (void)t;                                                                                                   \
            assert_near(field_at(f, x, 1)[lane], expected, 2e-5);                                                      \
        }                                                                                                              \
    } while (0)

#define KEYS "'keys': [[0.2, 0.1], [0.4, 0.9], [0.8, 0.5]], "

static double line(double t, double x0, double y0, double x1, double y1)
{
    return y0 + (y1 - y0) * CLAMP((t - x0) / (x1 - x0), 0, 1);
}

TEST(steps_and_lines)
{
    EXPECT_CURVE(KEYS "'interpolation': 'constant'", 0, t < 0.4 ? 0.1 : t < 0.8 ? 0.9 : 0.5);
    EXPECT_CURVE(KEYS "'interpolation': 'constant', 'loop': true", 3, t < 0.2 || t > 0.8 ? 0.5 : t < 0.4 ? 0.1 : 0.9);
    EXPECT_CURVE(KEYS "'interpolation': 'linear'", 1,
                 t < 0.4 ? line(t, 0.2, 0.1, 0.4, 0.9) : line(t, 0.4, 0.9, 0.8, 0.5));
    EXPECT_CURVE("'keys': [0.25, 0, 0.5, 1], 'interpolation': 'linear', 'loop': true", 2,
                 t < 0.25  ? line(t, -0.5, 1, 0.25, 0)
                 : t < 0.5 ? line(t, 0.25, 0, 0.5, 1)
                           : line(t, 0.5, 1, 1.25, 0));
}

static double hermite(double t, double x0, double y0, double slope0, double x1, double y1, double slope1)
{
    const double h = x1 - x0, w = CLAMP((t - x0) / h, 0, 1), r = 1 - w;
    return (1 + 2 * w) * r * r * y0 + w * r * r * h * slope0 + w * w * (3 - 2 * w) * y1 - w * w * r * h * slope1;
}

static double looped_catmull_rom(double t)
{
    static const double values[] = { 0.2, 0.9, 0.4, 0.6 };
    const int i = (int)(4 * t);
    const double w = 4 * t - i, a = values[(i + 3) % 4], b = values[i], c = values[(i + 1) % 4],
                 d = values[(i + 2) % 4];
    return b + w * (c - a + w * (2 * a - 5 * b + 4 * c - d + w * (3 * (b - c) + d - a))) / 2;
}

TEST(cubics)
{
    EXPECT_CURVE(KEYS "'loop': false", 0,
                 t < 0.4 ? hermite(t, 0.2, 0.1, 4, 0.4, 0.9, 2 / 3.0) : hermite(t, 0.4, 0.9, 2 / 3.0, 0.8, 0.5, -1));
    EXPECT_CURVE("'keys': [0, 0.2, 0.25, 0.9, 0.5, 0.4, 0.75, 0.6], 'loop': true", 0, looped_catmull_rom(t));
    EXPECT_CURVE("'keys': [0, 0.2, 0.25, 0.9, 0.5, 0.4, 0.75, 0.6, 1, 0.2], 'loop': true", 0, looped_catmull_rom(t));
    EXPECT_CURVE("'keys': [0, 0, 0.5, 1, 0.5, 0, 1, 1]", 0, fmod(2 * t, 1));
    EXPECT_CURVE("'keys': [0, 0.3, 1, 0.3], 'loop': true", 0, 0.3);
}

/* From (0, 0) to (1, 1). */
static double bezier(double x, double x1, double y1, double x2, double y2)
{
    double t = 0.5;
    for (int i = 2; i < 50; i++)
        t += ldexp(3 * t * (1 - t) * ((1 - t) * x1 + t * x2) + t * t * t < x ? 1 : -1, -i);
    return 3 * t * (1 - t) * ((1 - t) * y1 + t * y2) + t * t * t;
}

TEST(beziers)
{
    EXPECT_CURVE("'interpolation': 'bezier', 'keys': [[0, 0, 0, 0, 0.5, 0.1], [1, 1, -0.2, 0.3, 0, 0]]", 0,
                 bezier(t, 0.5, 0.1, 0.8, 1.3));
    EXPECT_CURVE("'interpolation': 'bezier', 'keys': [[0, 0, 0, 0, 2, 1], [1, 1, -0.5, 0, 0, 0]]", 0,
                 bezier(t, 1, 0.5, 0.5, 1));
}

TEST(lanes_and_inputs)
{
    EXPECT_CURVE("'keys': [0, 0, 1, 1], 'green': [0, 1, 1, 0]", 1, 1 - t);
    EXPECT_CURVE("'keys': [0, 0, 1, 1], 'green': [0, 1, 1, 0]", 2, t);
    EXPECT_CURVE("'red': [0, 0, 1, 1]", 3, 1);
    EXPECT_CURVE("'input': [0.1, 2.25, 0.3, 0.4], 'green': [0, 1, 1, 0], 'loop': true", 1, 0.75);
    EXPECT_CURVE("'input': [0.1, 2.25, 0.3, 0.4], 'green': [0, 1, 1, 0]", 3, 0.4);
}

#define WAVE "'keys': [0, 0.5], 'amplitude': 0.25, 'frequency': 4, 'wave': "

TEST(waveforms)
{
    EXPECT_CURVE(WAVE "'sine'", 0, 0.5 + 0.25 * sin(8 * M_PI * t));
    EXPECT_CURVE(WAVE "'square'", 0, 0.5 + copysign(0.25, sin(8 * M_PI * t)));
    EXPECT_CURVE(WAVE "'saw', 'wave_mode': 'multiply'", 0, 0.125 * (2 * fmod(4 * t, 1) - 1));
    EXPECT_CURVE(WAVE "'triangle'", 0, 0.5 - 0.25 * asin(cos(8 * M_PI * t)) / (M_PI / 2));

    /* Smoothstep is at most 1.5 times as steep as a line, also across the seam. */
    const field noise = node("spline", WAVE "'noise', 'loop': true", WIDTH, 1);
    double travelled = 0;
    for (int x = 0; x < WIDTH; x++) {
        const double step = field_at(noise, (x + 1) % WIDTH, 0)[0] - field_at(noise, x, 0)[0];
        assert_near(step, 0, 1.5 * 0.5 * 4 / WIDTH);
        assert_near(field_at(noise, x, 0)[0], 0.5, 0.25);
        travelled += fabs(step);
    }
    require(travelled > 0.1, "the noise is flat");
}

static void expect_error(const char *parameters, const char *part)
{
    const kiln_error error = error_of(
        text_of("{'operators': {'s': {'operator': 'spline', 'parameters': {%s}}}, 'outputs': {'o': @s}}", parameters));
    assert_contains(error.message, part);
}

TEST(refuses_bad_keys)
{
    expect_error("'keys': [0, 1, 2]", "takes 2 numbers");
    expect_error(KEYS "'interpolation': 'bezier'", "takes 6 numbers");
    expect_error("'blue': [1, 0, 0, 0]", "key 2 of \"blue\"");
    expect_error("'keys': [0, 0, 2, 0], 'loop': true", "in 0..1");
}

TEST(hash_lanes_are_uniform_and_independent)
{
    const field f = node("hash", "", 256, 256);
    const size_t count = 4 * (size_t)256 * 256;
    /* The other lanes, and the cells to the right and below. Five deviations of each mean are allowed. */
    const size_t lags[] = { 0, 1, 2, 3, 4, 1024 };
    for (size_t lane = 0; lane < 4; lane++) {
        for (size_t k = 0; k < COUNT_OF(lags); k++) {
            double sum = 0;
            for (size_t i = lane; i < count; i += 4)
                sum += (f.lanes[i] - 0.5) * (f.lanes[(i + lags[k]) % count] - 0.5);
            assert_near(12 * sum / (256 * 256), k == 0, 5.0 / 256);
        }
    }
    require(!same_field(f, node("hash", "'seed': 1", 256, 256)), "the seed does nothing");
}

TEST(hash_repeats_and_follows_its_input)
{
    for (int generator = 0; generator < 2; generator++) {
        const char *table = text_of("'count': [5, 3], 'generator': %d", generator);
        const field cells = node("hash", table, 5, 3), large = node("hash", table, 20, 9);
        const field far = node("hash", text_of("%s, 'input': [-2.3, 7.5]", table), 1, 1);
        for (int i = 0; i < 20 * 9; i++)
            assert_memory_equal(field_at(large, i % 20, i / 20), field_at(cells, i % 20 / 4, i / 60),
                                4 * sizeof(float));
        assert_memory_equal(far.lanes, field_at(cells, 3, 1), 4 * sizeof(float));
    }
}

/* Known values of the table that apEx makes for the seed 42, whose first draw is 175. */
TEST(xorshift_gives_the_table_of_apex)
{
    const picture p =
        bytes_of(recipe_of_nodes("'out': {'operator': 'hash', 'parameters': {'generator': 'xorshift', 'seed': 175}}"),
                 "out", (kiln_bake_options){ 256, 256 });
    const uint8_t first[] = { 211, 197, 174, 163, 150, 241, 141, 164 }, last[] = { 186, 175, 14, 87 };
    assert_memory_equal(p.pixels, first, sizeof first);
    assert_memory_equal((uint8_t *)picture_row(&p, 255) + p.stride - 4, last, sizeof last);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_and_lines),
        cmocka_unit_test(cubics),
        cmocka_unit_test(beziers),
        cmocka_unit_test(lanes_and_inputs),
        cmocka_unit_test(waveforms),
        cmocka_unit_test(refuses_bad_keys),
        cmocka_unit_test(hash_lanes_are_uniform_and_independent),
        cmocka_unit_test(hash_repeats_and_follows_its_input),
        cmocka_unit_test(xorshift_gives_the_table_of_apex),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
