/* Bricks against walls laid one brick at a time; cells and hexagons against a search through all their sites. */
#include "support/generating.h"

static field output_of(const char *name, const char *parameters, const char *output)
{
    return generated(name, text_of("%s, 'output': '%s'", parameters, output));
}

typedef struct slab {
    double x, y, width, height;
} slab;

static void check_wall(const char *layout, const slab *slabs, int count)
{
    const char *p = text_of(
        "%s, 'gap': 0.02, 'rounding': 0.015, 'bevel': 0.03, 'profile': 'linear', 'variation': 0, 'softness': 0.01",
        layout);
    const field height = output_of("bricks", p, "height"), mask = output_of("bricks", p, "mask"),
                uv = output_of("bricks", p, "uv");
    const field offset = output_of("bricks", p, "offset"), angle = output_of("bricks", p, "angle"),
                random = output_of("bricks", p, "random");
    int covered = 0;
    for (const slab *b = slabs; b < slabs + count; b++) {
        double own_random = -1;
        EACH_SPOT (s) {
            const double dx = wrapped(s.x - b->x - b->width / 2), dy = wrapped(s.y - b->y - b->height / 2);
            const double out_x = fabs(dx) - b->width / 2, out_y = fabs(dy) - b->height / 2;
            if (fmax(out_x, out_y) > -1e-5)
                continue;
            const double distance =
                0.015 - hypot(fmax(out_x + 0.025, 0), fmax(out_y + 0.025, 0)) - fmin(fmax(out_x, out_y) + 0.025, 0);
            const bool upright = b->height > b->width;
            assert_near(lane_at(height, s, 0), saturated(distance / 0.03), 1e-4);
            assert_near(lane_at(mask, s, 0), saturated(0.5 + distance / 0.01), 1e-4);
            assert_near(lane_at(offset, s, 0), -dx, 1e-5);
            assert_near(lane_at(offset, s, 1), -dy, 1e-5);
            assert_near(lane_at(angle, s, 0), upright ? 0.25 : 0, 0);
            assert_near(lane_at(uv, s, 0), 0.5 + (upright ? dy / b->height : dx / b->width), 1e-4);
            assert_near(lane_at(uv, s, 1), 0.5 + (upright ? -dx / b->width : dy / b->height), 1e-4);
            own_random = own_random < 0 ? lane_at(random, s, 0) : own_random;
            assert_near(lane_at(random, s, 0), own_random, 0);
            covered++;
        }
    }
    assert_near(covered / (double)(TRIAL_WIDTH * TRIAL_HEIGHT), 1, 0.02);
}

TEST(running_and_stack_bonds)
{
    slab running[21], stack[21];
    for (int row = 0; row < 7; row++)
        for (int i = 0; i < 3; i++) {
            running[3 * row + i] = (slab){ (i + 0.3 * row) / 3, row / 7.0, 1 / 3.0, 1 / 7.0 };
            stack[3 * row + i] = (slab){ i / 3.0, row / 7.0, 1 / 3.0, 1 / 7.0 };
        }
    check_wall("'count': [3, 7], 'offset': 0.3", running, 21);
    check_wall("'count': [3, 7], 'bond': 'stack'", stack, 21);
}

TEST(herringbone_and_basket_bonds)
{
    const double unit = 1 / 12.0;
    slab herringbone[48], basket[48];
    int count = 0;
    for (int stair = 0; stair < 2; stair++)
        for (int step = 0; step < 12; step++) {
            herringbone[count++] = (slab){ (6 * stair + step) * unit, step * unit, 3 * unit, unit };
            herringbone[count++] = (slab){ (6 * stair + step) * unit, (step + 1) * unit, unit, 3 * unit };
        }
    check_wall("'count': [4, 12], 'bond': 'herringbone'", herringbone, count);
    count = 0;
    for (int y = 0; y < 12; y += 3)
        for (int x = 0; x < 12; x += 3)
            for (int i = 0; i < 3; i++)
                basket[count++] = (x + y) % 2 ? (slab){ (x + i) * unit, y * unit, unit, 3 * unit }
                                              : (slab){ x * unit, (y + i) * unit, 3 * unit, unit };
    check_wall("'count': [4, 12], 'bond': 'basket'", basket, count);
}

typedef struct sites {
    int count;
    double at[64][2];
} sites;

static sites centers_in(field centers)
{
    sites found = { 0 };
    EACH_SPOT (s) {
        const double x = lane_at(centers, s, 0), y = lane_at(centers, s, 1);
        int i = 0;
        while (i < found.count && hypot(wrapped(found.at[i][0] - x), wrapped(found.at[i][1] - y)) > 1e-5)
            i++;
        require(i < (int)COUNT_OF(found.at), "too many elements");
        found.at[i][0] = x;
        found.at[i][1] = y;
        found.count = MAX(found.count, i + 1);
    }
    return found;
}

TEST(uneven_bricks_keep_their_count_and_surround_their_centres)
{
    const char *p = "'count': [5, 7], 'jitter': 0.7, 'offset_jitter': 1, 'gap': 0";
    assert_int_equal(centers_in(output_of("bricks", p, "center")).count, 35);
    const field uv = output_of("bricks", p, "uv"), offset = output_of("bricks", p, "offset"),
                distance = output_of("bricks", p, "distance");
    EACH_SPOT (s) {
        const double u = lane_at(uv, s, 0) - 0.5, v = lane_at(uv, s, 1) - 0.5;
        if (fmin(fabs(u), fabs(v)) > 0.05) {
            const double width = -lane_at(offset, s, 0) / u, height = -lane_at(offset, s, 1) / v;
            assert_near(5 * width, 1, 0.7);
            assert_near(7 * height, 1, 0.7);
            assert_near(lane_at(distance, s, 0), fmin((0.5 - fabs(u)) * width, (0.5 - fabs(v)) * height), 1e-4);
        }
    }
}

TEST(draws_are_uniform_and_independent)
{
    const char *p = "'count': [140, 110], 'gap': -1, 'variation': 0.6";
    const field first = output_of("bricks", p, "random_color"),
                second = output_of("bricks", text_of("%s, 'draw': 1", p), "random");
    const field height = output_of("bricks", p, "height");
    assert_near(mean_of(height, 0), 0.7, 0.01);
    for (int lane = 0; lane < 3; lane++) {
        assert_near(covariance_of(first, lane, first, lane), 1 / 12.0, 0.003);
        assert_near(covariance_of(first, lane, second, 0), 0, 0.003);
        assert_near(covariance_of(first, lane, height, 0), 0, 0.003);
    }
}

typedef struct nearest {
    double first, second, edge;
} nearest;

static double measure(int metric, double x, double y)
{
    return metric == 0 ? hypot(x, y) : metric == 1 ? fabs(x) + fabs(y) : fmax(fabs(x), fabs(y));
}

/* Sites are compared after stretching the tile to `across` by `down`; the edge's distance is in tiles. */
static nearest search(const sites *all, spot s, double across, double down, int metric)
{
    nearest n = { INFINITY, INFINITY, INFINITY };
    double offsets[64][2] = { { 0 } };
    int own = 0;
    for (int i = 0; i < all->count; i++) {
        offsets[i][0] = wrapped(all->at[i][0] - s.x) * across;
        offsets[i][1] = wrapped(all->at[i][1] - s.y) * down;
        const double distance = measure(metric, offsets[i][0], offsets[i][1]);
        own = distance < n.first ? i : own;
        n.second = fmin(n.second, fmax(distance, n.first));
        n.first = fmin(n.first, distance);
    }
    for (int i = 0; i < all->count; i++) {
        const double *a = offsets[own], *b = offsets[i], nx = b[0] - a[0], ny = b[1] - a[1];
        if (i != own)
            n.edge = fmin(n.edge, ((a[0] + b[0]) * nx + (a[1] + b[1]) * ny) / 2 / hypot(nx * across, ny * down));
    }
    return n;
}

TEST(cells_are_the_voronoi_diagram_of_their_sites)
{
    for (int metric = 0; metric < 3; metric++) {
        const char *p = text_of("'count': [7, 5], 'gap': 0, 'metric': %d, 'seed': %d", metric, metric);
        const sites all = centers_in(output_of("cells", p, "center"));
        assert_int_equal(all.count, 35);
        const field f1 = output_of("cells", p, "f1"), f2 = output_of("cells", p, "f2");
        const field difference = output_of("cells", p, "f2_minus_f1"), distance = output_of("cells", p, "distance");
        EACH_SPOT (s) {
            const nearest n = search(&all, s, 7, 5, metric);
            assert_near(lane_at(f1, s, 0), saturated(n.first), 1e-5);
            assert_near(lane_at(f2, s, 0), saturated(n.second), 1e-5);
            if (n.second < 1.5)
                assert_near(lane_at(difference, s, 0), saturated(n.second - n.first), 1e-5);
            if (metric == 0)
                assert_near(lane_at(distance, s, 0), n.edge, 1e-5);
        }
    }
}

TEST(a_honeycomb_is_the_voronoi_diagram_of_a_triangular_lattice)
{
    sites all = { 0 };
    for (int row = 0; row < 8; row++)
        for (int column = 0; column < 5; column++, all.count++) {
            all.at[all.count][0] = (column + row % 2 * 0.5) / 5;
            all.at[all.count][1] = row / 8.0;
        }
    const char *p = "'count': [5, 7], 'gap': 0.01";
    const field distance = output_of("honeycomb", p, "distance");
    assert_int_equal(centers_in(output_of("honeycomb", p, "center")).count, 40);
    EACH_SPOT (s)
        assert_near(lane_at(distance, s, 0), saturated(search(&all, s, 5, 8 * sqrt(0.75), 0).edge - 0.005), 1e-5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(running_and_stack_bonds),
        cmocka_unit_test(herringbone_and_basket_bonds),
        cmocka_unit_test(uneven_bricks_keep_their_count_and_surround_their_centres),
        cmocka_unit_test(draws_are_uniform_and_independent),
        cmocka_unit_test(cells_are_the_voronoi_diagram_of_their_sites),
        cmocka_unit_test(a_honeycomb_is_the_voronoi_diagram_of_a_triangular_lattice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
