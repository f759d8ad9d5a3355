/* Weaves against weavers' drafts; scatter and fibres against drawing every element in turn. */
#include "support/generating.h"

TEST(weaves_follow_their_drafts)
{
    /* A row for each level thread; | is where the upright one lies on top. */
    static const struct {
        const char *name, *rows[5];
    } drafts[] = {
        { "plain", { "|-", "-|" } },
        { "basket", { "||--", "||--", "--||", "--||" } },
        { "twill", { "||--", "|--|", "--||", "-||-" } },
        { "denim", { "|||-", "||-|", "|-||", "-|||" } },
        { "satin", { "||-||", "||||-", "|-|||", "|||-|", "-||||" } },
    };
    for (size_t i = 0; i < COUNT_OF(drafts); i++) {
        const int period = (int)strlen(drafts[i].rows[0]), threads = 2 * period;
        const char *p =
            text_of("'pattern': '%s', 'count': %d, 'variation': 0, 'coverage': 0.8", drafts[i].name, threads - 1);
        const field angle = generated("weave", text_of("%s, 'output': 'angle'", p)), height = generated("weave", p);
        EACH_SPOT (s) {
            const double x = fmod(s.x * threads, 1) - 0.5, y = fmod(s.y * threads, 1) - 0.5;
            const bool upright = drafts[i].rows[(int)(s.y * threads) % period][(int)(s.x * threads) % period] == '|';
            if (fmax(fabs(x), fabs(y)) < 0.2)
                assert_near(lane_at(angle, s, 0), upright ? 0.25 : 0, 0);
            if (fmin(fabs(x), fabs(y)) > 0.401)
                assert_near(lane_at(height, s, 0), 0, 0);
            if (i == 0 && fmax(fabs(x), fabs(y)) < 0.2) {
                const double along = fabs(upright ? y : x), across = (upright ? x : y) / 0.4;
                assert_near(lane_at(height, s, 0),
                            sqrt(1 - across * across) * (1 - 0.7 * along * along * (3 - 2 * along)), 1e-5);
            }
        }
    }
}

typedef struct placement {
    double x, y, angle;
} placement;

typedef struct placements {
    int count;
    placement at[128];
} placements;

/* The elements that show anywhere. */
static placements placements_of(const char *name, const char *p)
{
    const field height = generated(name, p), centers = generated(name, text_of("%s, 'output': 'center'", p));
    const field angles = generated(name, text_of("%s, 'output': 'angle'", p));
    placements found = { 0 };
    EACH_SPOT (s) {
        if (lane_at(height, s, 0) == 0)
            continue;
        const placement here = { lane_at(centers, s, 0), lane_at(centers, s, 1), 2 * M_PI * lane_at(angles, s, 0) };
        int i = 0;
        while (i < found.count && hypot(wrapped(found.at[i].x - here.x), wrapped(found.at[i].y - here.y)) > 1e-5)
            i++;
        require(i < (int)COUNT_OF(found.at), "too many elements");
        found.at[i] = here;
        found.count = MAX(found.count, i + 1);
    }
    return found;
}

static void local_point(const placement *e, spot s, double *along, double *across)
{
    const double x = wrapped(s.x - e->x), y = wrapped(s.y - e->y);
    *along = x * cos(e->angle) + y * sin(e->angle);
    *across = y * cos(e->angle) - x * sin(e->angle);
}

TEST(scatter_draws_every_stamp_whole)
{
    const char *layout = "'count': [7, 5], 'layers': 2, 'size_jitter': 0, 'variation': 0";
    const placements all = placements_of("scatter", text_of("%s, 'scale': 0.2", layout));
    assert_int_equal(all.count, 70);
    const char *ramp = "'ramp': {'operator': 'gradient'}",
               *p = text_of("%s, 'scale': [1.9, 0.8], 'input': @ramp", layout);
    const field highest = generated_with(ramp, "scatter", p),
                sum = generated_with(ramp, "scatter", text_of("%s, 'combine': 'add'", p));
    const field pile = generated_with(ramp, "scatter", text_of("%s, 'combine': 'over'", p));
    EACH_SPOT (s) {
        double most = 0, least = 1, total = 0, clear = 1, from_edge = 1;
        int depth = 0;
        for (int i = 0; i < all.count; i++) {
            double u, v;
            local_point(&all.at[i], s, &u, &v);
            u *= sqrt(35) / 1.9;
            v *= sqrt(35) / 0.8;
            const double inside = 0.5 - fmax(fabs(u), fabs(v));
            from_edge = fmin(from_edge, fabs(inside));
            if (inside > 0) {
                most = fmax(most, u + 0.5);
                least = fmin(least, u + 0.5);
                total += u + 0.5;
                clear *= 0.5 - u;
                depth++;
            }
        }
        if (from_edge < 1e-4)
            continue;
        assert_near(lane_at(highest, s, 0), most, 1e-4);
        assert_near(lane_at(sum, s, 0), total, 1e-4);
        if (depth <= 4)
            assert_near(lane_at(pile, s, 3), 1 - clear, 1e-4);
        if (depth > 0)
            assert_near(lane_at(pile, s, 0), (most + least) / 2, (most - least) / 2 + 1e-4);
    }
}

TEST(scatter_reads_its_maps_at_the_centre_of_each_stamp)
{
    const char *maps = "'board': {'operator': 'checker', 'parameters': {'count': 2}}, 'ramp': {'operator': 'gradient'}";
    const field f = generated_with(
        maps, "scatter",
        "'count': 6, 'jitter': 0, 'size_jitter': 0, 'variation': 0, 'density': @board, 'size_map': @ramp");
    EACH_SPOT (s) {
        const double x = (floor(6 * s.x) + 0.5) / 6, y = (floor(6 * s.y) + 0.5) / 6,
                     r = hypot(s.x - x, s.y - y) / (x / 12);
        assert_near(pow(lane_at(f, s, 0), 2), (x > 0.5) != (y > 0.5) ? saturated(1 - r * r) : 0, 1e-4);
    }
    const field thinned =
        generated("scatter", "'count': 100, 'jitter': 0, 'size_jitter': 0, 'density': 0.3, 'output': 'mask'");
    assert_near(mean_of(thinned, 0), 0.3 * M_PI / 4, 0.015);
}

TEST(straight_fibres_are_whole_strips)
{
    const char *aims[] = { "'angle_jitter': 1", "'angle': 0.1, 'angle_jitter': 0.1",
                           "'angle': 0.75, 'angle_jitter': 0.02" };
    for (size_t aim = 0; aim < COUNT_OF(aims); aim++) {
        const char *p = text_of("%s, 'amount': 30, 'length': 0.3, 'width': 0.03, 'size_jitter': 0, 'bend': 0, 'taper': "
                                "0, 'variation': 0, 'softness': 0.01",
                                aims[aim]);
        const placements all = placements_of("fibers", p);
        assert_in_range(all.count, 18, 42);
        const field mask = generated("fibers", text_of("%s, 'output': 'mask'", p));
        EACH_SPOT (s) {
            double expected = 0, along, across;
            for (int i = 0; i < all.count; i++) {
                local_point(&all.at[i], s, &along, &across);
                expected = fmax(expected, saturated(fmin(0.15 - fabs(along), 0.015 - fabs(across)) / 0.01));
            }
            assert_near(lane_at(mask, s, 0), expected, 1e-3);
        }
    }
}

TEST(bent_and_tapered_fibres_cover_their_area)
{
    const field mask = generated(
        "fibers", "'amount': 20000, 'length': 0.02, 'width': 0.003, 'bend': 1, 'softness': 0, 'output': 'mask'");
    const double area = 20000 * (0.02 * 0.7) * (0.003 * 2 / 3);
    assert_near(mean_of(mask, 0), 1 - exp(-area), 0.02);
}

static kiln_error error_from(const char *name, const char *parameters)
{
    return error_of(text_of("{'operators': {'a': {'operator': '%s', 'parameters': {%s}}}, 'outputs': {'out': @a}}",
                            name, parameters));
}

TEST(too_much_overlap_is_an_error_that_names_the_mend)
{
    assert_contains(error_from("scatter", "'scale': 8, 'layers': 16").message, "lower \"scale\"");
    assert_contains(error_from("fibers", "'amount': 100000").message, "fewer or shorter");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(weaves_follow_their_drafts),
        cmocka_unit_test(scatter_draws_every_stamp_whole),
        cmocka_unit_test(scatter_reads_its_maps_at_the_centre_of_each_stamp),
        cmocka_unit_test(straight_fibres_are_whole_strips),
        cmocka_unit_test(bent_and_tapered_fibres_cover_their_area),
        cmocka_unit_test(too_much_overlap_is_an_error_that_names_the_mend),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
