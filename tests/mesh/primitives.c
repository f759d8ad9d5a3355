#include "base/maths.h"
#include "mesh/normals.h"
#include "support/meshes.h"

static double polygon_area(int sides, double radius)
{
    return sides * radius * radius * sin(2 * MATHS_PI / sides) / 2;
}

/* Seen from outside, with v running down, an unmirrored picture has its corners clockwise in (u, v). */
static void assert_unmirrored_uvs(mesh m, double widest)
{
    for (uint32_t f = 0; f < m.face_count; f++) {
        double area = 0;
        for (uint32_t c = m.starts[f]; c < m.starts[f + 1]; c++) {
            const float *a = mesh_value(&m, MESH_UV, c), *b = mesh_value(&m, MESH_UV, mesh_next(&m, f, c));
            area += a[0] * b[1] - a[1] * b[0];
            require(fabsf(a[0] - b[0]) <= widest + 1e-6, "face %u spans %g in u", f, fabsf(a[0] - b[0]));
        }
        require(area < 0, "face %u is mirrored or has no area in the picture", f);
    }
}

TEST(solids_are_closed_and_have_the_volume_of_their_formula)
{
    const double base = polygon_area(12, 2), golden = (1 + sqrt(5)) / 2, edge = 2 / sqrt(golden * sqrt(5));
    const struct {
        const char *name, *params;
        double volume;
        int euler;
    } solids[] = {
        { "cube", "{'size': [2, 3, 4]}", 24, 2 },
        { "cylinder", "{'radius': 2, 'height': 3, 'segments': 12, 'rings': 5}", base * 3, 2 },
        { "cone", "{'radius': 2, 'height': 3, 'segments': 12, 'rings': 4}", base, 2 },
        { "cone", "{'radius': 2, 'height': 3, 'segments': 12, 'top': 0.5}", base * 7 / 8, 2 },
        { "sphere", "{'radius': 1, 'segments': 4, 'rings': 1}", 4.0 / 3, 2 },
        { "geosphere", "{'radius': 1, 'levels': 0}", 5 * (3 + sqrt(5)) / 12 * pow(edge, 3), 2 },
        { "torus", "{'radius': 2, 'tube_radius': 0.5, 'segments': 12, 'sides': 6}", polygon_area(6, 0.5) * base, 0 },
    };
    for (size_t i = 0; i < COUNT_OF(solids); i++) {
        const mesh m = make(solids[i].name, solids[i].params);
        assert_closed(m, solids[i].euler);
        assert_near(facts_of(m).volume, solids[i].volume, 1e-9);
    }
}

TEST(fine_spheres_approach_the_real_one)
{
    assert_near(facts_of(make("geosphere", "{'levels': 5}")).volume, MATHS_PI / 6, 4e-4);
    assert_near(facts_of(make("sphere", "{'segments': 128, 'rings': 64, 'bottom': 0.5}")).volume, MATHS_PI / 12, 2e-4);
    assert_int_equal(facts_of(make("sphere", "{'top': 0.75, 'caps': false}")).open_edges, 32);
    assert_contains(refusal_of((mesh){ 0 }, "sphere", "{'bottom': 0.8, 'top': 0.2}", NULL), "swap them");
}

TEST(a_plane_faces_up)
{
    const mesh m = make("plane", "{'width': 4, 'depth': 2, 'columns': 3, 'rows': 5}");
    assert_int_equal(m.face_count, 15);
    assert_near(facts_of(m).area, 8, 1e-12);
    assert_at(dvec3_unit(mesh_face_normal(&m, 7)), 0, 1, 0);
}

TEST(pictures_are_not_mirrored_and_no_face_crosses_a_seam)
{
    assert_unmirrored_uvs(make("cube", "{}"), 1);
    assert_unmirrored_uvs(make("plane", "{}"), 1);
    assert_unmirrored_uvs(make("sphere", "{'segments': 16}"), 1.0 / 16);
    assert_unmirrored_uvs(make("sphere", "{'segments': 7}"), 1.0 / 7);
    assert_unmirrored_uvs(make("geosphere", "{'levels': 3}"), 0.26);
    assert_unmirrored_uvs(make("cylinder", "{}"), 0.5);
    assert_unmirrored_uvs(make("cone", "{'caps': false}"), 1.0 / 32);
    assert_unmirrored_uvs(make("torus", "{}"), 1.0 / 32);
    assert_unmirrored_uvs(
        make_from("loft", "{'path': 0, 'slice': 1}", (mesh[]){ make("line", "{}"), make("arc", "{}") }), 1);
}

TEST(curves_pass_through_their_points)
{
    const mesh arc = make("arc", "{'radius': 2, 'angle': 90, 'segments': 3}");
    assert_int_equal(arc.vertex_count, 4);
    assert_at(arc.positions[1], sqrt(3), 0, 1);
    assert_true(make("arc", "{}").curve.closed);
    assert_int_equal(make("arc", "{'end': 'short'}").face_count, 31);
    assert_at(make("line", "{'length': 4, 'segments': 4}").positions[1], 0, 0, -1);

    const char *points = "'points': [[0, 0, 0], [0, 1, 0], [1, 1, 0], [1, 0, 0]], 'steps': 2";
    const mesh smooth = make("spline", text_of("{%s}", points));
    assert_at(smooth.positions[2], 0, 1, 0);
    assert_at(smooth.positions[3], 0.5, 1.125, 0); /* (-p0 + 9 p1 + 9 p2 - p3) / 16 */
    assert_at(make("spline", text_of("{%s, 'interpolation': 'bezier'}", points)).positions[1], 0.5, 0.75, 0);
    assert_at(make("spline", text_of("{%s, 'interpolation': 'linear', 'closed': true}", points)).positions[7], 0.5, 0,
              0);
    assert_contains(refusal_of((mesh){ 0 }, "spline", "{'points': [[0, 0], [1, 1]]}", NULL), "[x, y, z]");
    assert_contains(
        refusal_of((mesh){ 0 }, "spline", text_of("{%s, 'interpolation': 'bezier', 'closed': true}", points), NULL),
        "three for each span");
}

static mesh polyline(const char *points, bool closed)
{
    return make("spline", text_of("{'points': %s, 'interpolation': 'linear', 'closed': %d}", points, closed));
}

static mesh loft(mesh path, mesh slice, const char *more)
{
    return make_from("loft", text_of("{'path': 0, 'slice': 1%s}", more), (mesh[]){ path, slice });
}

TEST(a_loft_has_the_volume_of_its_slice_times_its_length)
{
    const mesh square = make("arc", "{'segments': 4, 'radius': 0.25}");
    const mesh bends = polyline("[[0, 0, 0], [0, 3, 0], [2, 3, 0], [2, 3, 5]]", false);
    assert_closed(loft(bends, square, ""), 2);
    assert_near(facts_of(loft(bends, square, "")).volume, 10 * 0.125, 1e-9);

    const mesh frame = polyline("[[0, 0, 0], [4, 0, 0], [4, 2, 0], [0, 2, 0]]", true);
    assert_closed(loft(frame, square, ""), 0);
    assert_near(facts_of(loft(frame, square, "")).volume, 12 * 0.125, 1e-9);

    const mesh line = make("line", "{'length': 3}");
    assert_near(facts_of(loft(line, square, ", 'end_scale': 0.5")).volume, 0.125 * 7 / 4, 1e-9);
    assert_int_equal(facts_of(loft(line, square, ", 'caps': false")).open_edges, 8);
}

TEST(a_concave_slice_is_capped_whichever_way_it_runs)
{
    const mesh ell = polyline("[[0, 0, 0], [2, 0, 0], [2, 0, 1], [1, 0, 1], [1, 0, 2], [0, 0, 2]]", true);
    const mesh slices[] = { ell, filter(ell, "transform", "{'scale': [-1, 1, 1]}") };
    for (int i = 0; i < 2; i++) {
        const mesh_facts facts = facts_of(loft(make("line", "{}"), slices[i], ""));
        assert_near(facts.volume, 3, 1e-12);
        assert_near(facts.area, 14, 1e-12);
    }
}

/* A triangle that strayed outside the comb would add to the caps' area. */
TEST(a_slice_of_many_teeth_is_capped_exactly)
{
    enum { TEETH = 150 };
    const char *points = "[0, 0, -1], [0, 0, 0]";
    for (int i = 1; i <= TEETH; i++)
        points = text_of("%s, [%d, 0, 4], [%d, 0, 0]", points, 6 * i - 3, 6 * i);
    const mesh comb = polyline(text_of("[%s, [%d, 0, -1]]", points, 6 * TEETH), true);
    const mesh_facts facts = facts_of(loft(make("line", "{}"), comb, ""));
    assert_near(facts.volume, 18 * TEETH, 1e-9);
    assert_near(facts.area, 2 * 18 * TEETH + 16 * TEETH + 2, 1e-9);
}

TEST(an_arch_stands_flat_and_a_twist_turns_the_slice)
{
    const mesh slice = make("arc", "{'radius': 0.125, 'segments': 4}");
    assert_near(facts_of(loft(make("arc", "{'angle': 180, 'segments': 5}"), slice, "")).low.z, 0, 1e-12);
    const mesh twisted = loft(make("line", "{}"), slice, ", 'twist': 90");
    assert_at(twisted.positions[0], 0.125, 0, -0.5);
    assert_at(twisted.positions[4], 0, -0.125, 0.5);
}

TEST(a_closed_path_that_leaves_its_plane_has_no_kink_where_it_closes)
{
    const mesh path = make("spline", "{'points': [[2, 0, 0], [0, 2, 1], [-2, 0, 0], [0, -1, 2], [1, -2, -2]], "
                                     "'closed': true, 'steps': 40}");
    const mesh m = loft(path, make("arc", "{'radius': 0.0625, 'segments': 4}"), "");
    for (size_t i = 0; i < path.vertex_count; i++) {
        const size_t next = (i + 1) % path.vertex_count;
        const dvec3 a = dvec3_unit(dvec3_sub(m.positions[4 * i], path.positions[i]));
        assert_true(dvec3_dot(a, dvec3_unit(dvec3_sub(m.positions[4 * next], path.positions[next]))) > 0.98);
    }
}

TEST(a_lathe_closes_on_the_axis_whichever_way_its_profile_runs)
{
    const char *profiles[] = { "[[0, 0, 0], [2, 0, 0], [2, 3, 0], [0, 3, 0]]",
                               "[[0, 3, 0], [2, 3, 0], [2, 0, 0], [0, 0, 0]]",
                               "[[0, 0, 0], [-2, 0, 0], [-2, 3, 0], [0, 3, 0]]" };
    for (int i = 0; i < 6; i++) {
        const mesh m =
            make_from("lathe", "{'profile': 0, 'segments': 9}", (mesh[]){ polyline(profiles[i / 2], i % 2) });
        assert_closed(m, 2);
        assert_near(facts_of(m).volume, 3 * polygon_area(9, 2), 1e-9);
        assert_unmirrored_uvs(m, 1.0 / 9);
    }
}

TEST(a_merge_keeps_the_shading_of_each_part)
{
    const mesh parts[] = { make("cube", "{}"), filter(make("cube", "{'size': 2}"), "smooth_group", "{}") };
    const mesh m = make_from("merge", "{'meshes': 2}", parts);
    assert_near(facts_of(m).volume, 9, 1e-12);
    assert_at(dvec3_load(mesh_value(&m, MESH_NORMAL, 0)), 0, 0, -1);
    assert_at(dvec3_scale(dvec3_load(mesh_value(&m, MESH_NORMAL, 24)), sqrt(3)), -1, 1, -1);
}

static mesh scatter(mesh item, mesh host, const char *params)
{
    return make_from("scatter", text_of("{'item': 0, 'host': 1, %s}", params), (mesh[]){ item, host });
}

TEST(scatter_stands_copies_on_vertices_edges_and_faces)
{
    const mesh cube = make("cube", "{'size': 2}"), pin = polyline("[[0, 0, 0], [0, 1, 0]]", false);
    const mesh on_faces = scatter(pin, cube, "'faces': 1"), on_vertices = scatter(pin, cube, "'vertices': 1");
    assert_int_equal(on_faces.face_count, 6);
    assert_at(on_faces.positions[1], 0, 0, -2);
    assert_int_equal(on_vertices.face_count, 8);
    assert_near(dvec3_length(on_vertices.positions[5]), sqrt(3) + 1, 1e-12);
    const mesh struts = scatter(make("line", "{}"), cube, "'edges': 1");
    assert_int_equal(struts.face_count, 12);
    for (uint32_t v = 0; v < struts.vertex_count; v++)
        assert_near(dvec3_length(struts.positions[v]), sqrt(3), 1e-12);
    assert_int_equal(scatter(pin, make("cylinder", "{'caps': false}"), "'vertices': 1").face_count, 64);
}

TEST(scatter_spreads_by_area_and_thins_by_tint)
{
    const mesh pin = polyline("[[0, 0, 0], [0, 1, 0]]", false);
    const mesh m = scatter(pin, make("cube", "{'size': [4, 1, 4]}"), "'count': 4800");
    int upright = 0;
    for (uint32_t v = 0; v < m.vertex_count; v += 2)
        upright += m.positions[v + 1].y - m.positions[v].y > 0.99;
    assert_int_equal(m.face_count, 4800);
    assert_near(upright, 1600, 2);
    const mesh host = filter(make("plane", "{}"), "tint_shape", "{'shape': 'plane', 'translate': [0, -0.75, 0]}");
    assert_near(scatter(pin, host, "'count': 4000").face_count, 1000, 100);
    assert_contains(refusal_of((mesh){ 0 }, "scatter", "{'item': 0, 'host': 0}", &pin), "\"vertices\" or \"edges\"");
}

TEST(the_random_numbers_are_those_of_the_format)
{
    mesh_random random = { 1 };
    assert_int_equal(mesh_draw(&random), 41);
    assert_int_equal(mesh_draw(&random), 18467);
    assert_int_equal(mesh_draw(&random), 6334);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solids_are_closed_and_have_the_volume_of_their_formula),
        cmocka_unit_test(fine_spheres_approach_the_real_one),
        cmocka_unit_test(a_plane_faces_up),
        cmocka_unit_test(pictures_are_not_mirrored_and_no_face_crosses_a_seam),
        cmocka_unit_test(curves_pass_through_their_points),
        cmocka_unit_test(a_loft_has_the_volume_of_its_slice_times_its_length),
        cmocka_unit_test(a_concave_slice_is_capped_whichever_way_it_runs),
        cmocka_unit_test(a_slice_of_many_teeth_is_capped_exactly),
        cmocka_unit_test(an_arch_stands_flat_and_a_twist_turns_the_slice),
        cmocka_unit_test(a_closed_path_that_leaves_its_plane_has_no_kink_where_it_closes),
        cmocka_unit_test(a_lathe_closes_on_the_axis_whichever_way_its_profile_runs),
        cmocka_unit_test(a_merge_keeps_the_shading_of_each_part),
        cmocka_unit_test(scatter_stands_copies_on_vertices_edges_and_faces),
        cmocka_unit_test(scatter_spreads_by_area_and_thins_by_tint),
        cmocka_unit_test(the_random_numbers_are_those_of_the_format),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
