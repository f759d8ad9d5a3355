/* What boolean.h promises besides the shape of the result. */
#include "base/maths.h"
#include "support/solids.h"

enum { ATTRIBUTES = 4 };

static boolean_solid cube_at(double x, double y, double z)
{
    return box_solid(test_zone(), (dvec3){ x, y, z }, (dvec3){ x + 1, y + 1, z + 1 });
}

static boolean_solid ball_at(dvec3 centre, double radius)
{
    const affine map = affine_placement((dvec3){ radius, radius, radius }, (dvec3){ 10, 20, 30 }, centre);
    return mapped_solid(test_zone(), sphere_solid(test_zone(), 12, 6), map);
}

static boolean_solid inverted(boolean_solid solid)
{
    uint32_t *triangles = ZONE_NEW(test_zone(), uint32_t, 3 * solid.triangle_count);
    for (size_t i = 0; i < 3 * solid.triangle_count; i++)
        triangles[i] = solid.triangles[i / 3 * 3 + 2 - i % 3];
    solid.triangles = triangles;
    return solid;
}

static dvec3 corner_of(const boolean_solid *solid, size_t corner)
{
    return dvec3_from(solid->positions + 3 * solid->triangles[corner]);
}

static dvec3 unit_normal_of(const boolean_solid *solid, size_t triangle)
{
    const dvec3 a = corner_of(solid, 3 * triangle);
    return dvec3_unit(dvec3_cross(dvec3_sub(corner_of(solid, 3 * triangle + 1), a),
                                  dvec3_sub(corner_of(solid, 3 * triangle + 2), a)));
}

/* Each corner carries its own position, and a material that changes from triangle to triangle by `step`. */
static boolean_solid painted(boolean_solid solid, float material, float step)
{
    float *values = ZONE_NEW(test_zone(), float, 3 * ATTRIBUTES * solid.triangle_count);
    for (size_t t = 0; t < solid.triangle_count; t++) {
        for (size_t i = 3 * t; i < 3 * t + 3; i++) {
            dvec3_store(values + ATTRIBUTES * i, corner_of(&solid, i));
            values[ATTRIBUTES * i + 3] = material + step * (float)t;
        }
    }
    solid.attributes = values;
    solid.attribute_count = ATTRIBUTES;
    return solid;
}

static void check_paint(const boolean_solid operands[2], boolean_operation operation)
{
    boolean_result result;
    assert_true(boolean_combine(test_zone(), operation, &operands[0], &operands[1], &result));
    const boolean_solid solid = solid_from_result(&result, ATTRIBUTES);
    assert_true(inspect_solid(solid).volume > 0);
    for (size_t i = 0; i < 3 * solid.triangle_count; i++) {
        const boolean_source source = result.sources[i / 3];
        const boolean_solid *from = &operands[source.operand];
        const dvec3 normal = unit_normal_of(from, source.triangle), p = corner_of(&solid, i);
        assert_int_equal(source.flipped, operation == BOOLEAN_DIFFERENCE && source.operand == 1);
        assert_near(dvec3_dot(normal, unit_normal_of(&solid, i / 3)), source.flipped ? -1 : 1, 1e-9);
        assert_near(dvec3_dot(normal, dvec3_sub(p, corner_of(from, 3 * source.triangle))), 0, 1e-12);
        assert_near(dvec3_length(dvec3_sub(dvec3_load(solid.attributes + ATTRIBUTES * i), p)), 0, 1e-6);
        assert_true(solid.attributes[ATTRIBUTES * i + 3] == from->attributes[3 * ATTRIBUTES * source.triangle + 3]);
    }
}

TEST(attributes_and_sources_are_carried_across_cuts)
{
    const boolean_solid ball = ball_at((dvec3){ 0.9, 0.8, 0.6 }, 0.6);
    const boolean_solid others[] = { ball, cube_at(0.5, 0.25, 0),
                                     merged_solid(test_zone(), cube_at(0.5, 0.5, 0), ball) };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        for (int operation = 0; operation < 3; operation++)
            for (int step = 0; step < 2; step++)
                check_paint((boolean_solid[]){ painted(cube_at(0, 0, 0), 0.1f, step), painted(others[i], 1000, step) },
                            operation);
}

static double area_with_material(boolean_solid solid, float material)
{
    double area = 0;
    for (size_t i = 0; i < 3 * solid.triangle_count; i += 3) {
        const dvec3 a = corner_of(&solid, i);
        if (solid.attributes[ATTRIBUTES * i + 3] == material)
            area += dvec3_length(
                dvec3_cross(dvec3_sub(corner_of(&solid, i + 1), a), dvec3_sub(corner_of(&solid, i + 2), a)));
    }
    return area / 2;
}

TEST(the_first_operand_keeps_faces_that_coincide)
{
    zone *z = test_zone();
    const boolean_solid a = painted(cube_at(0, 0, 0), 1, 0), b = painted(cube_at(0.25, 0, 0), 2, 0);
    assert_near(area_with_material(combined_solid(z, BOOLEAN_UNION, a, b), 1), 5, 1e-12);
    assert_near(area_with_material(combined_solid(z, BOOLEAN_INTERSECTION, a, b), 1), 4, 1e-12);
    assert_near(area_with_material(combined_solid(z, BOOLEAN_DIFFERENCE, a, painted(cube_at(1, 0.5, 0), 2, 0)), 1), 6,
                0);
}

TEST(a_seam_in_the_attributes_survives_within_a_flat_face)
{
    const boolean_solid tool = painted(box_solid(test_zone(), (dvec3){ 0.75, -1, -1 }, (dvec3){ 2, 2, 2 }), 99, 0);
    const boolean_solid rest = combined_solid(test_zone(), BOOLEAN_DIFFERENCE, painted(cube_at(0, 0, 0), 0, 1), tool);
    /* Triangle 0 is the half of the face z = 0 where y > x. */
    assert_near(area_with_material(rest, 0), 0.5 - 0.25 * 0.25 / 2, 1e-12);
    assert_near(area_with_material(rest, 1), 0.75 * 0.75 / 2, 1e-12);
}

TEST(repeated_cuts_leave_no_needless_vertices)
{
    zone *z = test_zone();
    uint64_t seed = 5;
    const affine turn = random_turn(&seed);
    boolean_solid block = mapped_solid(z, painted(cube_at(0, 0, 0), 1, 0), turn);
    for (int i = 1; i <= 60; i++) {
        const boolean_solid slab = box_solid(z, (dvec3){ -1 - i, -1, 1 - i / 100.0 }, (dvec3){ 2, 2 + i, 2 });
        block = combined_solid(z, BOOLEAN_DIFFERENCE, block, mapped_solid(z, painted(slab, 2, 0), turn));
        assert_int_equal(block.triangle_count, 12);
    }
    assert_near(inspect_solid(block).volume, 0.4, 1e-12);
}

TEST(cuts_along_the_axes_have_exact_coordinates)
{
    const boolean_solid tool = box_solid(test_zone(), (dvec3){ 0.1, 0.3, -1 }, (dvec3){ 0.7, 2, 2 });
    const boolean_solid rest = combined_solid(test_zone(), BOOLEAN_DIFFERENCE, cube_at(0, 0, 0), tool);
    assert_int_equal(rest.vertex_count, 16);
    for (size_t i = 0; i < 3 * rest.vertex_count; i++) {
        const double x = rest.positions[i];
        require(x == 0 || x == 1 || x == 0.1 || x == 0.3 || x == 0.7, "a coordinate is %.17g", x);
    }
}

TEST(a_wall_one_float_step_thick_is_kept)
{
    const boolean_solid rest =
        combined_solid(test_zone(), BOOLEAN_DIFFERENCE, cube_at(0, 0, 0), cube_at(-0x1p-24, 0, 0));
    assert_near(inspect_solid(rest).volume, 0x1p-24, 1e-20);
}

TEST(small_solids_work_very_far_from_the_origin)
{
    const double far = 1e9;
    const boolean_solid a = cube_at(far, far, far), b = cube_at(far + 0.5, far + 0.25, far);
    const solid_report report = inspect_solid(combined_solid(test_zone(), BOOLEAN_DIFFERENCE, a, b));
    assert_near(report.volume, 0.625, 1e-6);
    assert_near(report.area, 5.25, 1e-6);
}

TEST(an_empty_operand_is_the_empty_solid)
{
    const boolean_solid cube = cube_at(3, 0, 0), nothing = { 0 };
    for (int operation = 0; operation < 3; operation++) {
        assert_int_equal(combined_solid(test_zone(), operation, cube, nothing).triangle_count,
                         operation == BOOLEAN_INTERSECTION ? 0 : 12);
        assert_int_equal(combined_solid(test_zone(), operation, nothing, cube).triangle_count,
                         operation == BOOLEAN_UNION ? 12 : 0);
        assert_int_equal(combined_solid(test_zone(), operation, nothing, nothing).triangle_count, 0);
    }
}

TEST(overlapping_parts_of_an_operand_count_once)
{
    zone *z = test_zone();
    boolean_solid row = { 0 };
    for (int i = 0; i < 9; i++)
        row = merged_solid(z, row, cube_at(0.25 * (i - i % 2), 0, 0));
    const boolean_solid block = box_solid(z, (dvec3){ -1, -1, -1 }, (dvec3){ 4, 2, 0.5 });
    const solid_report report = inspect_solid(combined_solid(z, BOOLEAN_DIFFERENCE, block, row));
    assert_near(report.volume, 22.5 - 1.5, 1e-12);
    assert_near(report.area, 54 + 4, 1e-12);
}

TEST(a_cavity_belongs_to_its_own_part)
{
    zone *z = test_zone();
    const boolean_solid outer = box_solid(z, (dvec3){ -1, -1, -1 }, (dvec3){ 2, 2, 2 });
    const boolean_solid hollow = merged_solid(z, outer, inverted(cube_at(0, 0, 0)));
    const boolean_solid plug = box_solid(z, (dvec3){ 0.5, -3, -3 }, (dvec3){ 9, 3, 3 });
    const boolean_solid island = box_solid(z, (dvec3){ 0.1, 0.1, 0.1 }, (dvec3){ 0.2, 0.2, 0.2 });
    const boolean_solid all = merged_solid(z, merged_solid(z, plug, hollow), island);
    const solid_report report = inspect_solid(combined_solid(z, BOOLEAN_INTERSECTION, all, outer));
    assert_near(report.volume, 27 - 0.5 + 0.001, 1e-12);
    assert_int_equal(report.components, 3);
}

/* The ring's box is around the cavity, but the ring is not. */
TEST(a_cavity_is_not_given_to_a_smaller_part_beside_it)
{
    zone *z = test_zone();
    const boolean_solid outer = box_solid(z, (dvec3){ -2, -2, -2 }, (dvec3){ 2, 2, 2 });
    const boolean_solid room = inverted(box_solid(z, (dvec3){ -0.25, -0.25, -0.25 }, (dvec3){ 0.25, 0.25, 0.25 }));
    const boolean_solid all = merged_solid(z, merged_solid(z, torus_solid(z, 8, 4, 0.5), room), outer);
    assert_near(inspect_solid(combined_solid(z, BOOLEAN_INTERSECTION, all, outer)).volume, 64 - 0.125, 1e-12);
}

TEST(triangles_that_share_only_positions_are_joined)
{
    const boolean_solid cube = cube_at(0, 0, 0);
    dvec3 positions[36];
    uint32_t triangles[36];
    for (uint32_t i = 0; i < 36; i++) {
        positions[i] = corner_of(&cube, i);
        triangles[i] = i;
    }
    const boolean_solid loose = { NULL, (const double *)positions, triangles, 36, 12 };
    assert_near(inspect_solid(combined_solid(test_zone(), BOOLEAN_UNION, loose, cube_at(0.5, 0, 0))).area, 8, 1e-12);
}

TEST(operands_that_cross_themselves_still_give_closed_results)
{
    int accepted = 0;
    for (uint64_t trial = 1; trial <= 200; trial++) {
        zone z = zone_open(NULL, NULL);
        uint64_t seed = trial;
        boolean_solid operands[2];
        for (int k = 0; k < 2; k++) {
            operands[k] = sphere_solid(&z, 8, 4);
            double *positions = (double *)operands[k].positions;
            for (size_t i = 0; i < 3 * operands[k].vertex_count; i++) {
                positions[i] += random_between(&seed, -0.8, 0.8);
                positions[i] = trial % 2 ? round(positions[i]) : positions[i];
            }
        }
        boolean_result result;
        if (boolean_combine(&z, trial % 3, &operands[0], &operands[1], &result)) {
            inspect_solid(solid_from_result(&result, 0));
            accepted++;
        } else {
            assert_contains(z.error.message, "inside out");
        }
        zone_close(&z, NULL);
    }
    assert_true(accepted > 150);
}

/* Two corners of a prism's square end have changed places, so its sides cross and its section is a bow tie. */
TEST(a_cut_through_crossing_faces_covers_just_their_section)
{
    boolean_solid bow = box_solid(test_zone(), (dvec3){ 0, 0, 0 }, (dvec3){ 3, 1, 4 });
    double *positions = (double *)bow.positions;
    for (size_t v = 0; v < 8; v++)
        if (positions[3 * v + 1] == 1)
            positions[3 * v] = positions[3 * v] == 0 ? 2 : 1;
    const boolean_solid slab = box_solid(test_zone(), (dvec3){ -9, -8, 1 }, (dvec3){ 9, 7, 2 });
    const boolean_solid slice =
        combined_solid(test_zone(), BOOLEAN_INTERSECTION, painted(bow, 1, 0), painted(slab, 2, 0));
    inspect_solid(slice);
    assert_near(area_with_material(slice, 2), 2 * (3 * 0.75 / 2 + 1 * 0.25 / 2), 1e-12);
}

/* A prism on a star that winds 150 times, so each side crosses nearly all the others. */
TEST(a_hopeless_tangle_still_gives_a_closed_result)
{
    enum { POINTS = 301, STRIDE = 150 };
    boolean_solid star = cylinder_solid(test_zone(), POINTS);
    dvec3 *rims = (dvec3 *)star.positions + 1;
    const double step = 2 * MATHS_PI * STRIDE / POINTS;
    for (int i = 0; i < 2 * POINTS; i++)
        rims[i] = (dvec3){ sin(i % POINTS * step), rims[i].y, cos(i % POINTS * step) };
    const boolean_solid slab = box_solid(test_zone(), (dvec3){ -2, 0, -20 }, (dvec3){ 20, 2, 2 });
    const boolean_solid half = combined_solid(test_zone(), BOOLEAN_INTERSECTION, star, slab);
    assert_near(inspect_solid(half).volume, POINTS * sin(step) / 2, 1e-7);
}

static size_t check_refused(boolean_solid bad, const char *words)
{
    zone z = zone_open(NULL, NULL);
    const boolean_solid good = cube_at(0, 0, 0);
    boolean_result result;
    bad.name = "mesh \"bad\"";
    assert_false(boolean_combine(&z, BOOLEAN_UNION, &good, &bad, &result));
    assert_contains(z.error.message, bad.name);
    assert_contains(z.error.message, words);
    assert_int_equal(z.used, 0);
    assert_int_equal(zone_close(&z, NULL), KILN_BAD_INPUT);
    return z.peak;
}

TEST(an_open_operand_is_refused_before_any_memory_is_spent)
{
    boolean_solid open = box_solid(test_zone(), (dvec3){ 5, 6, 7 }, (dvec3){ 8, 9, 10 });
    open.triangle_count -= 2;
    assert_int_equal(check_refused(open, "is open at the edge from (8, "), 0);
    assert_int_equal(check_refused(open, ") to (8, "), 0);
}

TEST(other_bad_operands_are_refused)
{
    check_refused(inverted(cube_at(0, 0, 0)), "inside out");
    check_refused(cube_at(NAN, 0, 0), "finite");
    check_refused(cube_at(0, INFINITY, 0), "finite");
    boolean_solid short_of_vertices = cube_at(0, 0, 0);
    short_of_vertices.vertex_count--;
    check_refused(short_of_vertices, "uses vertex 7");
}

TEST(the_face_limit_holds)
{
    zone z = zone_open(NULL, &(kiln_limits){ .faces = 130 });
    const boolean_solid a = ball_at((dvec3){ 0 }, 1), b = ball_at((dvec3){ 1, 0.1, 0.2 }, 1);
    boolean_result result;
    assert_false(boolean_combine(&z, BOOLEAN_UNION, &a, &b, &result));
    assert_contains(z.error.message, "\"faces\" limit");
    assert_int_equal(zone_close(&z, NULL), KILN_OVER_LIMIT);
}

typedef struct ration {
    int left, litter;
} ration;

static void *allocate_rationed(void *user, size_t size)
{
    ration *r = user;
    void *block = r->left-- == 0 ? NULL : malloc(size);
    return block ? memset(block, r->litter, size) : NULL;
}

static void release_rationed(void *user, void *block, size_t size)
{
    (void)user;
    (void)size;
    free(block);
}

static void check_same_bytes(boolean_solid a, boolean_solid b)
{
    assert_int_equal(a.vertex_count, b.vertex_count);
    assert_int_equal(a.triangle_count, b.triangle_count);
    assert_memory_equal(a.positions, b.positions, 3 * a.vertex_count * sizeof(double));
    assert_memory_equal(a.triangles, b.triangles, 3 * a.triangle_count * sizeof(uint32_t));
    assert_memory_equal(a.attributes, b.attributes, 3 * a.triangle_count * ATTRIBUTES * sizeof(float));
}

TEST(any_allocation_may_fail_and_litter_in_memory_changes_nothing)
{
    const boolean_solid a = painted(merged_solid(test_zone(), cube_at(0, 0, 0), cube_at(0.5, 0.5, 1)), 1, 0);
    const boolean_solid b =
        painted(merged_solid(test_zone(), ball_at((dvec3){ 0 }, 0.5), cube_at(0.25, 0.25, 1)), 2, 0);
    const boolean_solid expected = combined_solid(test_zone(), BOOLEAN_DIFFERENCE, a, b);
    for (int allowed = 0, successes = 0; successes < 3; allowed++) {
        ration r = { allowed, 85 * successes + 85 };
        zone z = zone_open(&(kiln_allocator){ allocate_rationed, release_rationed, &r }, NULL);
        boolean_result result;
        const bool ok = boolean_combine(&z, BOOLEAN_DIFFERENCE, &a, &b, &result);
        if (ok)
            check_same_bytes(solid_from_result(&result, ATTRIBUTES), expected);
        assert_int_equal(ok, r.left >= 0);
        assert_true(ok || z.used == 0);
        assert_int_equal(zone_close(&z, NULL), ok ? KILN_OK : KILN_NO_MEMORY);
        successes += ok;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(attributes_and_sources_are_carried_across_cuts),
        cmocka_unit_test(the_first_operand_keeps_faces_that_coincide),
        cmocka_unit_test(a_seam_in_the_attributes_survives_within_a_flat_face),
        cmocka_unit_test(repeated_cuts_leave_no_needless_vertices),
        cmocka_unit_test(cuts_along_the_axes_have_exact_coordinates),
        cmocka_unit_test(a_wall_one_float_step_thick_is_kept),
        cmocka_unit_test(small_solids_work_very_far_from_the_origin),
        cmocka_unit_test(an_empty_operand_is_the_empty_solid),
        cmocka_unit_test(overlapping_parts_of_an_operand_count_once),
        cmocka_unit_test(a_cavity_belongs_to_its_own_part),
        cmocka_unit_test(a_cavity_is_not_given_to_a_smaller_part_beside_it),
        cmocka_unit_test(triangles_that_share_only_positions_are_joined),
        cmocka_unit_test(operands_that_cross_themselves_still_give_closed_results),
        cmocka_unit_test(a_cut_through_crossing_faces_covers_just_their_section),
        cmocka_unit_test(a_hopeless_tangle_still_gives_a_closed_result),
        cmocka_unit_test(an_open_operand_is_refused_before_any_memory_is_spent),
        cmocka_unit_test(other_bad_operands_are_refused),
        cmocka_unit_test(the_face_limit_holds),
        cmocka_unit_test(any_allocation_may_fail_and_litter_in_memory_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
