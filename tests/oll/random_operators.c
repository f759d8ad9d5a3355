/* noise, voronoi and random against the statistics that the OLL rules give for any good hash. */
#include "support/baking.h"

enum { SIDE = 512 };

typedef struct moments {
    double mean, deviation;
} moments;

static moments moments_of(field f, int lane)
{
    const int count = f.width * f.height;
    double sum = 0, squares = 0;
    for (int i = 0; i < count; i++) {
        sum += f.lanes[4 * i + lane];
        squares += (double)f.lanes[4 * i + lane] * f.lanes[4 * i + lane];
    }
    return (moments){ sum / count, sqrt(squares / count - sum * sum / count / count) };
}

static double correlation(field f, int lane, int other_lane, int dx, int dy)
{
    const moments a = moments_of(f, lane), b = moments_of(f, other_lane);
    double sum = 0;
    for (int y = 0; y < f.height - dy; y++)
        for (int x = 0; x < f.width - dx; x++)
            sum += (field_at(f, x, y)[lane] - a.mean) * (field_at(f, x + dx, y + dy)[other_lane] - b.mean);
    return sum / (f.width - dx) / (f.height - dy) / a.deviation / b.deviation;
}

static field of_position(const char *position, const char *operator, const char * parameters)
{
    return field_of(recipe_of_nodes(text_of("'p': {'operator': 'position', 'parameters': {%s}},"
                                            "'out': {'operator': '%s', 'parameters': {'input': @p, %s}}",
                                            position, operator, parameters)),
                    SIDE, SIDE);
}

TEST(one_level_of_noise)
{
    /* Level 6 over a window of 2 has cells of 4 pixels. */
    const field f = of_position("", "noise", "'min_level': 6, 'max_level': 6");
    for (int lane = 0; lane < 3; lane++) {
        assert_near(moments_of(f, lane).mean, 0.5, 0.002);
        assert_near(moments_of(f, lane).deviation, 0.106, 0.002);
        assert_near(correlation(f, lane, (lane + 1) % 3, 0, 0), 0, 0.02);
        assert_near(correlation(f, lane, lane, 1, 0), 0.76, 0.02);
        assert_near(correlation(f, lane, lane, 0, 2), 0.28, 0.02);
        assert_near(correlation(f, lane, lane, 4, 0), -0.14, 0.02);
    }
    assert_near(moments_of(f, 3).mean, 1, 0);
}

TEST(noise_in_general_position_and_in_several_levels)
{
    const field tilted =
        of_position("'rotate': [0.7, 0.4, 0.2], 'offset': [-900, 300, -40]", "noise", "'min_level': 6, 'max_level': 6");
    assert_near(moments_of(tilted, 1).deviation, 0.115, 0.002);
    const field fractal = of_position("'scale': 7.3", "noise", "'min_level': 3, 'max_level': 9");
    assert_near(moments_of(fractal, 2).deviation, 0.048, 0.002);
}

TEST(noise_levels_are_clamped)
{
    assert_true(same_field(of_position("", "noise", "'min_level': 3.9, 'max_level': -5"),
                           of_position("", "noise", "'min_level': 3, 'max_level': 3")));
    assert_true(same_field(of_position("", "noise", "'max_level': 99, 'beta': -50"),
                           of_position("", "noise", "'max_level': 20, 'beta': -8")));
}

TEST(voronoi_distances)
{
    const moments loose = moments_of(of_position("'scale': 61.7", "voronoi", "'randomness': 5"), 3);
    assert_near(loose.mean, 0.51, 0.005);
    assert_near(loose.deviation, 0.165, 0.004);
    const moments regular = moments_of(of_position("'scale': 61.7", "voronoi", "'randomness': 0"), 3);
    assert_near(regular.mean, 0.383, 0.002);
    assert_near(regular.deviation, 0.142, 0.002);
}

TEST(voronoi_gives_a_site_that_no_other_pixel_beats)
{
    const field f = of_position("'scale': 3, 'offset': [-7, 2, 0.4]", "voronoi", "'randomness': 0.8");
    uint64_t random = 1;
    for (int i = 0; i < 200000; i++) {
        const int x = (int)(random_next(&random) % SIDE), y = (int)(random_next(&random) % SIDE);
        const double p[3] = { ((x + 0.5) / SIDE * 2 - 1) * 3 - 7, ((y + 0.5) / SIDE * 2 - 1) * 3 + 2, 0.4 };
        const float *own = field_at(f, x, y), *other = f.lanes + 4 * (random_next(&random) % (SIDE * SIDE));
        assert_near(hypot(hypot(own[0] - p[0], own[1] - p[1]), own[2] - p[2]), own[3], 1e-5);
        assert_true(hypot(hypot(other[0] - p[0], other[1] - p[1]), other[2] - p[2]) > own[3] - 1e-5);
        assert_near(own[0], roundf(own[0]), 0.40001);
    }
}

TEST(random_draws_are_uniform_and_unrelated)
{
    const field f =
        field_of(recipe_of_nodes("'p': {'operator': 'position'}, 'out': {'operator': 'random', 'parameters': {"
                                 "'input': [2, 0, 2, 7], 'scale_factor': [0.5, 0, 0.5], 'scale_seed': @p,"
                                 "'offset_factor': [0, 3, 1], 'offset_seed': @p}}"),
                 SIDE, SIDE);
    assert_near(moments_of(f, 0).mean, 2, 0.01);
    assert_near(moments_of(f, 0).deviation, 1 / sqrt(3), 0.005);
    assert_near(moments_of(f, 1).deviation, 3 / sqrt(3), 0.01);
    assert_near(moments_of(f, 2).deviation, sqrt(2.0 / 3), 0.005); /* equal draws would give 2 / sqrt(3) */
    assert_near(moments_of(f, 3).mean, 7, 0);
    assert_near(correlation(f, 0, 1, 0, 0), 0, 0.01);
    assert_near(correlation(f, 1, 1, 1, 0), 0, 0.01);
}

TEST(a_seed_of_minus_zero_is_zero)
{
    static const char node[] = "'out': {'operator': 'random', 'parameters': {'offset_factor': 1, 'offset_seed': %s}}";
    assert_true(same_field(field_of(recipe_of_nodes(text_of(node, "-0.0")), 1, 1),
                           field_of(recipe_of_nodes(text_of(node, "0")), 1, 1)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_level_of_noise),
        cmocka_unit_test(noise_in_general_position_and_in_several_levels),
        cmocka_unit_test(noise_levels_are_clamped),
        cmocka_unit_test(voronoi_distances),
        cmocka_unit_test(voronoi_gives_a_site_that_no_other_pixel_beats),
        cmocka_unit_test(random_draws_are_uniform_and_unrelated),
        cmocka_unit_test(a_seed_of_minus_zero_is_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
