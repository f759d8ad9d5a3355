/* Laws that hold for any operands, tried on seeded ones. An argument multiplies the number of trials. */
#include "support/solids.h"

enum { GRID = 5 };

typedef struct voxels {
    bool filled[GRID][GRID][GRID];
} voxels;

typedef boolean_solid solid_maker(zone *z, uint64_t *seed);

static int effort = 1;

static int random_below(uint64_t *seed, int limit)
{
    return (int)(random_next(seed) % (uint32_t)limit);
}

static dvec3 random_point(uint64_t *seed, double low, double high)
{
    double lanes[3];
    for (int i = 0; i < 3; i++)
        lanes[i] = random_between(seed, low, high);
    return dvec3_from(lanes);
}

static dvec3 snapped(dvec3 p, double step)
{
    return (dvec3){ round(p.x / step) * step, round(p.y / step) * step, round(p.z / step) * step };
}

static boolean_solid random_shape(zone *z, uint64_t *seed)
{
    const int segments = 4 * (1 + random_below(seed, 4));
    switch (random_below(seed, 4)) {
    case 0:
        return sphere_solid(z, segments, segments / 2);
    case 1:
        return cylinder_solid(z, segments);
    case 2:
        return torus_solid(z, segments, 4, 0.5);
    default:
        return box_solid(z, (dvec3){ -1, -1, -1 }, (dvec3){ 1, 1, 1 });
    }
}

static boolean_solid placed_freely(zone *z, uint64_t *seed)
{
    const affine stretch = affine_scaling(random_point(seed, 0.3, 1));
    affine map = affine_then(stretch, random_turn(seed));
    map.origin = random_point(seed, -0.7, 0.7);
    return mapped_solid(z, random_shape(z, seed), map);
}

/* Eighth turns and half steps, so that faces, edges and vertices keep meeting, exactly or but for rounding. */
static boolean_solid placed_on_grid(zone *z, uint64_t *seed)
{
    const dvec3 size = snapped(random_point(seed, 0.3, 1.2), 0.5);
    const dvec3 degrees = snapped(random_point(seed, 0, 180), random_below(seed, 4) ? 90 : 45);
    const affine map = affine_placement(size, degrees, snapped(random_point(seed, -0.7, 0.7), 0.5));
    return mapped_solid(z, random_shape(z, seed), map);
}

static boolean_solid lattice_tetrahedron(zone *z, uint64_t *seed)
{
    static const uint32_t triangles[] = { 0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3 };
    dvec3 *p = ZONE_NEW(z, dvec3, 4);
    while (dvec3_dot(dvec3_cross(dvec3_sub(p[1], p[0]), dvec3_sub(p[2], p[0])), dvec3_sub(p[3], p[0])) <= 0)
        for (int i = 0; i < 4; i++)
            p[i] = snapped(random_point(seed, -1.5, 1.5), 1);
    return (boolean_solid){ NULL, (const double *)p, triangles, 4, 4 };
}

static bool is_kept(boolean_operation operation, bool in_a, bool in_b)
{
    return operation == BOOLEAN_UNION ? in_a || in_b : in_a && in_b == (operation == BOOLEAN_INTERSECTION);
}

static void check_point(const boolean_solid operands[2], const boolean_solid results[3], dvec3 p)
{
    const bool in_a = winding_around(operands[0], p) > 0.5, in_b = winding_around(operands[1], p) > 0.5;
    for (int operation = 0; operation < 3; operation++)
        assert_near(winding_around(results[operation], p), is_kept(operation, in_a, in_b), 1e-4);
}

/* Fills `results` by operation. Union and intersection share out the operands' area, and so do the two differences,
 * less any walls that vanish. */
static void check_laws(zone *z, uint64_t *seed, const boolean_solid operands[2], boolean_solid results[3])
{
    const solid_report a = inspect_solid(operands[0]), b = inspect_solid(operands[1]);
    solid_report r[3];
    for (int operation = 0; operation < 3; operation++) {
        results[operation] = combined_solid(z, operation, operands[0], operands[1]);
        r[operation] = inspect_solid(results[operation]);
        require(r[operation].least_height > 1e-11, "a triangle is %g high", r[operation].least_height);
    }
    assert_near(r[BOOLEAN_UNION].volume + r[BOOLEAN_INTERSECTION].volume, a.volume + b.volume, 1e-8);
    assert_near(r[BOOLEAN_DIFFERENCE].volume + r[BOOLEAN_INTERSECTION].volume, a.volume, 1e-8);
    const double other = inspect_solid(combined_solid(z, BOOLEAN_DIFFERENCE, operands[1], operands[0])).area;
    const double walls = a.area + b.area - r[BOOLEAN_UNION].area - r[BOOLEAN_INTERSECTION].area;
    const double skins = a.area + b.area - r[BOOLEAN_DIFFERENCE].area - other;
    require(walls > -1e-7 && skins > -1e-7, "the results have too much area: %g, %g", walls, skins);
    for (int i = 0; i < 3; i++)
        check_point(operands, results, random_point(seed, -1, 1));
}

/* Each link of a chain works on one of the results of the link before. */
static void check_chains(solid_maker *make, int trials, int links)
{
    for (int trial = 0; trial < trials * effort; trial++) {
        zone z = zone_open(NULL, NULL);
        uint64_t seed = trial + 1;
        boolean_solid operands[2] = { make(&z, &seed) }, results[3];
        for (int link = 0; link < links; link++) {
            operands[1] = make(&z, &seed);
            check_laws(&z, &seed, operands, results);
            operands[0] = results[random_below(&seed, 8) ? random_below(&seed, 2) : BOOLEAN_INTERSECTION];
        }
        zone_close(&z, NULL);
    }
}

TEST(random_operands_obey_the_laws)
{
    check_chains(placed_freely, 40, 4);
}

TEST(operands_on_a_grid_obey_the_laws)
{
    check_chains(placed_on_grid, 60, 5);
}

/* Misses the grid by anything from a rounding error to a visible gap, so details of the tolerance's own size arise. */
TEST(near_misses_of_every_size_stay_closed)
{
    for (int trial = 0; trial < 52 * effort; trial++) {
        zone z = zone_open(NULL, NULL);
        uint64_t seed = trial + 1;
        const double miss = pow(10, -4 - trial % 13);
        boolean_solid a = placed_on_grid(&z, &seed);
        for (int link = 0; link < 4; link++) {
            affine slip = affine_rotation(dvec3_unit(random_point(&seed, -1, 1)), miss);
            slip.origin = random_point(&seed, -miss, miss);
            const boolean_solid b = mapped_solid(&z, link % 2 ? a : placed_on_grid(&z, &seed), slip);
            const boolean_solid both = combined_solid(&z, BOOLEAN_UNION, a, b);
            const solid_report shared = inspect_solid(combined_solid(&z, BOOLEAN_INTERSECTION, a, b));
            assert_near(inspect_solid(both).volume + shared.volume, inspect_solid(a).volume + inspect_solid(b).volume,
                        1e-5);
            a = both;
        }
        zone_close(&z, NULL);
    }
}

TEST(lattice_tetrahedra_obey_the_laws)
{
    check_chains(lattice_tetrahedron, 100, 6);
}

static void check_same_solid(boolean_solid actual, boolean_solid expected)
{
    const solid_report a = inspect_solid(actual), e = inspect_solid(expected);
    assert_near(a.volume, e.volume, 1e-8);
    assert_near(a.area, e.area, 1e-7);
}

/* Every cut face of a result lies, up to rounding, in a face of an operand, so these all meet flush. */
static void check_identities(solid_maker *make, int trials)
{
    for (int trial = 0; trial < trials * effort; trial++) {
        zone z = zone_open(NULL, NULL);
        uint64_t seed = trial + 1;
        const boolean_solid a = make(&z, &seed), b = make(&z, &seed);
        const boolean_solid rest = combined_solid(&z, BOOLEAN_DIFFERENCE, a, b);
        const boolean_solid shared = combined_solid(&z, BOOLEAN_INTERSECTION, a, b);
        const boolean_solid both = combined_solid(&z, BOOLEAN_UNION, a, b);
        check_same_solid(combined_solid(&z, BOOLEAN_DIFFERENCE, rest, b), rest);
        check_same_solid(combined_solid(&z, BOOLEAN_UNION, rest, shared), a);
        check_same_solid(combined_solid(&z, BOOLEAN_UNION, rest, b), both);
        check_same_solid(combined_solid(&z, BOOLEAN_DIFFERENCE, both, b), rest);
        check_same_solid(combined_solid(&z, BOOLEAN_DIFFERENCE, a, rest), shared);
        check_same_solid(combined_solid(&z, BOOLEAN_INTERSECTION, both, both), both);
        assert_int_equal(combined_solid(&z, BOOLEAN_INTERSECTION, rest, b).triangle_count, 0);
        assert_int_equal(combined_solid(&z, BOOLEAN_DIFFERENCE, shared, a).triangle_count, 0);
        zone_close(&z, NULL);
    }
}

TEST(results_meet_their_operands_flush)
{
    check_identities(placed_freely, 30);
    check_identities(placed_on_grid, 30);
    check_identities(lattice_tetrahedron, 100);
}

static bool is_filled(const voxels *v, int x, int y, int z)
{
    return x >= 0 && y >= 0 && z >= 0 && x < GRID && y < GRID && z < GRID && v->filled[x][y][z];
}

static void check_voxels(boolean_solid solid, const voxels *v, double step)
{
    int cells = 0, walls = 0;
    for (int x = 0; x <= GRID; x++)
        for (int y = 0; y <= GRID; y++)
            for (int z = 0; z <= GRID; z++) {
                const bool here = is_filled(v, x, y, z);
                cells += here;
                walls += (here != is_filled(v, x - 1, y, z)) + (here != is_filled(v, x, y - 1, z)) +
                         (here != is_filled(v, x, y, z - 1));
            }
    const solid_report report = inspect_solid(solid);
    assert_near(report.volume / (step * step * step), cells, 1e-7);
    assert_near(report.area / (step * step), walls, 1e-7);
}

static boolean_solid random_block(zone *z, uint64_t *seed, voxels *v)
{
    double low[3], high[3];
    for (int i = 0; i < 3; i++) {
        low[i] = random_below(seed, GRID);
        high[i] = low[i] + 1 + random_below(seed, GRID - (int)low[i]);
    }
    for (int x = 0; x < GRID; x++)
        for (int y = 0; y < GRID; y++)
            for (int k = 0; k < GRID; k++)
                v->filled[x][y][k] =
                    x >= low[0] && x < high[0] && y >= low[1] && y < high[1] && k >= low[2] && k < high[2];
    return box_solid(z, dvec3_from(low), dvec3_from(high));
}

static void combine_voxels(boolean_operation operation, voxels *a, const voxels *b)
{
    for (int x = 0; x < GRID; x++)
        for (int y = 0; y < GRID; y++)
            for (int z = 0; z < GRID; z++)
                a->filled[x][y][z] = is_kept(operation, a->filled[x][y][z], b->filled[x][y][z]);
}

static boolean_solid random_building(zone *z, uint64_t *seed, affine map, voxels *v)
{
    boolean_solid solid = { 0 };
    for (int i = 0; i < 12; i++) {
        voxels cells;
        const boolean_solid block = mapped_solid(z, random_block(z, seed, &cells), map);
        const boolean_operation operation = random_below(seed, 3) ? BOOLEAN_UNION : BOOLEAN_DIFFERENCE;
        solid = combined_solid(z, operation, solid, block);
        combine_voxels(operation, v, &cells);
        check_voxels(solid, v, dvec3_length(map.x));
    }
    return solid;
}

/* Counting cells gives the exact volume and area, so a wall or a film left behind shows. */
TEST(blocks_match_a_count_of_cells)
{
    for (int trial = 0; trial < 60 * effort; trial++) {
        zone z = zone_open(NULL, NULL);
        uint64_t seed = trial + 1;
        const double step = (const double[]){ 1, 0.1, 3e-30, 7e40 }[trial / 2 % 4];
        affine map = affine_scaling((dvec3){ step, step, step });
        map.origin = dvec3_scale(random_point(&seed, -100, 100), trial % 3 ? 0 : step);
        map = trial % 2 ? affine_then(map, random_turn(&seed)) : map;
        voxels cells[2] = { 0 };
        const boolean_solid a = random_building(&z, &seed, map, &cells[0]);
        const boolean_solid b = random_building(&z, &seed, map, &cells[1]);
        for (int operation = 0; operation < 3; operation++) {
            voxels expected = cells[0];
            combine_voxels(operation, &expected, &cells[1]);
            check_voxels(combined_solid(&z, operation, a, b), &expected, step);
        }
        zone_close(&z, NULL);
    }
}

static void carve_block(solid_maker *make, uint64_t seed)
{
    zone z = zone_open(NULL, NULL);
    boolean_solid block = box_solid(&z, (dvec3){ -3, -0.5, -3 }, (dvec3){ 3, 1, 3 });
    double volume = 54;
    for (int i = 0; i < 100; i++) {
        affine shift = affine_identity();
        shift.origin = snapped(random_point(&seed, -3, 3), 0.5);
        shift.origin.y = 1;
        const boolean_solid cutter = mapped_solid(&z, make(&z, &seed), shift);
        volume -= inspect_solid(combined_solid(&z, BOOLEAN_INTERSECTION, block, cutter)).volume;
        block = combined_solid(&z, BOOLEAN_DIFFERENCE, block, cutter);
        const solid_report report = inspect_solid(block);
        assert_near(report.volume, volume, 1e-7);
        require(report.least_height > 1e-11, "a triangle is %g high", report.least_height);
    }
    require(volume > 1 && volume < 45, "the cutters left a volume of %g", volume);
    zone_close(&z, NULL);
}

TEST(a_block_stays_watertight_through_100_cutters)
{
    for (int trial = 0; trial < effort; trial++) {
        carve_block(placed_freely, trial + 1);
        carve_block(placed_on_grid, trial + 1);
    }
}

int main(int argc, char **argv)
{
    effort = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_operands_obey_the_laws),
        cmocka_unit_test(operands_on_a_grid_obey_the_laws),
        cmocka_unit_test(lattice_tetrahedra_obey_the_laws),
        cmocka_unit_test(near_misses_of_every_size_stay_closed),
        cmocka_unit_test(results_meet_their_operands_flush),
        cmocka_unit_test(blocks_match_a_count_of_cells),
        cmocka_unit_test(a_block_stays_watertight_through_100_cutters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
