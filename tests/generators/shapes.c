/* Shapes, gradients and waves against their formulas. */
#include "support/generating.h"

#define TURN (2 * M_PI)

TEST(discs_wrap_repeat_and_bevel)
{
    const field mask = generated("disc", "'center': [0.9, 0.2], 'radius': 0.3, 'softness': 0.1");
    const field domes = generated("disc", "'count': [3, 2], 'radius': 0.15, 'bevel': 0.15, 'profile': 'round'");
    const field ring = generated("disc", "'outline': 0.2, 'bevel': 0.1, 'profile': 'smooth'");
    EACH_SPOT (s) {
        assert_near(lane_at(mask, s, 0), saturated(0.5 + (0.3 - hypot(wrapped(s.x - 0.9), wrapped(s.y - 0.2))) / 0.1),
                    1e-5);
        const double r = hypot(wrapped(3 * s.x - 0.5) / 3, wrapped(2 * s.y - 0.5) / 2) / 0.15;
        assert_near(pow(lane_at(domes, s, 0), 2), saturated(1 - r * r), 1e-5);
        const double t = saturated(1 - fabs(hypot(s.x - 0.5, s.y - 0.5) - 0.3) / 0.1);
        assert_near(lane_at(ring, s, 3), t * t * (3 - 2 * t), 1e-5);
    }
}

/* Positive inside the closed line through these corners, by the even-odd rule. */
static double distance_to_outline(double x, double y, double corners[][2], int count)
{
    double nearest = INFINITY;
    bool inside = false;
    for (int i = 0; i < count; i++) {
        const double *a = corners[i], *b = corners[(i + 1) % count], dx = b[0] - a[0], dy = b[1] - a[1];
        const double t = saturated(((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy));
        nearest = fmin(nearest, hypot(x - a[0] - t * dx, y - a[1] - t * dy));
        inside ^= (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / dy * dx;
    }
    return inside ? nearest : -nearest;
}

/* A softness of 2 makes a mask show the distance everywhere. */
static void check_outline(field f, double corners[][2], int count, double rounding)
{
    EACH_SPOT (s)
        assert_near(2 * lane_at(f, s, 0) - 1, distance_to_outline(s.x - 0.5, s.y - 0.5, corners, count) + rounding,
                    1e-5);
}

TEST(a_rectangle_is_a_smaller_one_grown_by_its_rounding)
{
    double corners[4][2] = { { -0.25, -0.1 }, { 0.25, -0.1 }, { 0.25, 0.1 }, { -0.25, 0.1 } };
    for (int i = 0; i < 4; i++) {
        const double x = corners[i][0], y = corners[i][1];
        corners[i][0] = x * cos(0.1 * TURN) - y * sin(0.1 * TURN);
        corners[i][1] = x * sin(0.1 * TURN) + y * cos(0.1 * TURN);
    }
    check_outline(generated("rectangle", "'size': [0.6, 0.3], 'rounding': 0.05, 'angle': 0.1, 'softness': 2"), corners,
                  4, 0.05);
}

TEST(polygons_and_stars_follow_their_corners)
{
    for (int sides = 3; sides <= 8; sides++)
        for (int star = 0; star < 2; star++) {
            double corners[16][2];
            for (int i = 0; i < 2 * sides; i++) {
                const double angle = TURN * (0.03 + 0.5 * i / sides),
                             radius = 0.38 * (i % 2 ? cos(M_PI / sides) * (1 - 0.5 * star) : 1);
                corners[i][0] = radius * sin(angle);
                corners[i][1] = -radius * cos(angle);
            }
            const char *parameters =
                text_of("'sides': %d, 'star': %g, 'angle': 0.03, 'rounding': 0.02, 'softness': 2", sides, 0.5 * star);
            check_outline(generated("polygon", parameters), corners, 2 * sides, 0.02);
        }
}

TEST(gradients_and_the_environment_map)
{
    const char *shapes[] = { "linear", "mirrored", "radial", "square", "diamond", "angular" };
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        const field f = generated(
            "gradient", text_of("'shape': '%s', 'angle': 0.25, 'radius': 0.4, 'center': [0.3, 0.6]", shapes[i]));
        EACH_SPOT (s) {
            const double u = wrapped(s.y - 0.6) / 0.4, v = -wrapped(s.x - 0.3) / 0.4;
            const double expected[] = { 0.5 + u / 2,           1 - fabs(u),
                                        1 - hypot(u, v),       1 - fmax(fabs(u), fabs(v)),
                                        1 - fabs(u) - fabs(v), fmod(atan2(v, u) / TURN + 1, 1) };
            assert_near(lane_at(f, s, 0), saturated(expected[i]), 1e-5);
        }
    }
    const field light = generated("environment_map", "'radius': [0.5, 0.3], 'core': 0.2, 'falloff': 3");
    EACH_SPOT (s)
        assert_near(lane_at(light, s, 0), pow(saturated((1 - hypot((s.x - 0.5) / 0.5, (s.y - 0.5) / 0.3)) / 0.8), 3),
                    1e-5);
}

TEST(a_checker_rounds_its_counts_up_to_even)
{
    const field f = generated("checker", "'count': [5, 4], 'softness': 0");
    EACH_SPOT (s)
        if (fabs(s.x - 0.5) > 1e-6 && fabs(s.y - 0.5) > 1e-6)
            assert_near(lane_at(f, s, 0), ((int)(s.x * 6) + (int)(s.y * 4)) % 2, 0);
}

TEST(waves_and_the_sine_plasma)
{
    const char *shapes[] = { "sine", "triangle", "saw", "round", "stripes" };
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        const field f =
            generated("waves", text_of("'shape': '%s', 'count': [3, -4], 'phase': 0.13, 'duty': 0.3, 'softness': 0.02",
                                       shapes[i]));
        EACH_SPOT (s) {
            const double t = fmod(3 * s.x - 4 * s.y + 8.13, 1), out = fabs(2 * t - 1);
            const double expected[] = { pow(sin(M_PI * t), 2), 1 - out, t, sqrt(1 - out * out),
                                        saturated(0.5 + (0.3 - out) / 2 / 5 / 0.02) };
            if (out < 0.999)
                assert_near(lane_at(f, s, 0), expected[i], 1e-4);
        }
    }
    const field plasma = generated("sine_plasma", "'count': [3, 2], 'phase': [0.1, 0.7], 'swirl': 0.3");
    EACH_SPOT (s)
        assert_near(lane_at(plasma, s, 0),
                    0.5 + sin(TURN * (3 * s.x + 0.1 + 0.3 * sin(TURN * s.y))) / 4 +
                        sin(TURN * (2 * s.y + 0.7 + 0.3 * sin(TURN * s.x))) / 4,
                    1e-5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(discs_wrap_repeat_and_bevel),
        cmocka_unit_test(a_rectangle_is_a_smaller_one_grown_by_its_rounding),
        cmocka_unit_test(polygons_and_stars_follow_their_corners),
        cmocka_unit_test(gradients_and_the_environment_map),
        cmocka_unit_test(a_checker_rounds_its_counts_up_to_even),
        cmocka_unit_test(waves_and_the_sine_plasma),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
