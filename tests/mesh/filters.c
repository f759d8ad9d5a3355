#include "base/maths.h"
#include "mesh/normals.h"
#include "support/meshes.h"

static mesh solid_at(size_t index, int *euler)
{
    static const char *const solids[][2] = { { "cube", "{}" },
                                             { "geosphere", "{'levels': 1}" },
                                             { "cone", "{'segments': 7}" },
                                             { "torus", "{'segments': 9, 'sides': 5}" } };
    *euler = index == 3 ? 0 : 2;
    if (index < COUNT_OF(solids))
        return make(solids[index][0], solids[index][1]);
    return make_from("loft", "{'path': 0, 'slice': 1}", (mesh[]){ make("line", "{}"), make("arc", "{'segments': 7}") });
}

TEST(a_closed_mesh_stays_closed_through_any_three_filters)
{
    static const char *const filters[][2] = {
        { "bevel", "{}" },     { "bevel", "{'width': 0.02}" },           { "greeble", "{'seed': 3}" },
        { "subdivide", "{}" }, { "greeble", "{'taper': 0, 'seed': 5}" },
    };
    uint64_t random = 1;
    for (size_t trial = 0; trial < 40; trial++) {
        int euler;
        mesh m = solid_at(trial % 5, &euler);
        for (int step = 0; step < 3; step++) {
            const size_t chosen = random_next(&random) % COUNT_OF(filters);
            m = filter(m, filters[chosen][0], filters[chosen][1]);
            assert_closed(m, euler);
            assert_true(facts_of(m).volume > 0);
        }
    }
}

TEST(a_bevelled_box_has_the_volume_of_its_formula)
{
    /* A box, six slabs, twelve prisms and eight tetrahedra. */
    const double w = 0.125, a = 2 - 2 * w, b = 3 - 2 * w, c = 4 - 2 * w;
    assert_near(facts_of(filter(make("cube", "{'size': [2, 3, 4]}"), "bevel", "{'width': 0.125}")).volume,
                a * b * c + 2 * w * (a * b + b * c + c * a) + 2 * w * w * (a + b + c) + 8 * w * w * w / 6, 1e-12);
    const mesh m = filter(make("cube", "{}"), "bevel", "{'amount': 0.25}");
    assert_int_equal(m.face_count, 6 + 12 + 24);
    assert_near(facts_of(m).volume, facts_of(filter(make("cube", "{}"), "bevel", "{'width': 0.125}")).volume, 1e-12);
    assert_true(facts_of(filter(make("cube", "{}"), "bevel", "{'width': 50}")).least_triangle_area > 1e-3);
}

TEST(a_bevel_leaves_the_picture_where_it_was)
{
    const mesh m = filter(make("plane", "{'columns': 3, 'rows': 2}"), "bevel", "{'amount': 0.3}");
    for (uint32_t c = 0; c < m.corner_count; c++) {
        const dvec3 p = mesh_corner_position(&m, c);
        const bool is_hub = m.vertices[c] < 12; /* which keeps its values although it moves */
        assert_near(mesh_value(&m, MESH_UV, c)[0], p.x + 0.5, is_hub ? 0.06 : 1e-6);
        assert_near(mesh_value(&m, MESH_UV, c)[1], p.z + 0.5, is_hub ? 0.08 : 1e-6);
    }
    const mesh cube = filter(make("cube", "{}"), "bevel", "{}");
    for (uint32_t f = 6; f < cube.face_count; f++) {
        const float *a = mesh_value(&cube, MESH_UV, cube.starts[f]), *b = a + 2, *c = a + 4;
        const double area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
        require(area < -1e-3 && area > -0.06, "face %u covers %g of the picture", f, -area);
    }
}

TEST(greeble_raises_panels_by_no_more_than_its_height)
{
    const mesh grid = make("plane", "{'columns': 12, 'rows': 12}"), m = filter(grid, "greeble", "{'height': 0.25}");
    const mesh_facts facts = facts_of(m);
    assert_true(facts.high.y > 0.24 && facts.high.y <= 0.25);
    assert_near(facts.low.y, 0, 0);
    assert_int_equal(facts.euler, 1);
    assert_true(facts.least_triangle_area > 1e-7);
    assert_near(facts_of(filter(grid, "greeble", "{'height': 0}")).area, 1, 1e-12);
    assert_true(facts_of(filter(grid, "greeble", "{'height': 0.25, 'seed': 1}")).area != facts.area);
}

TEST(smooth_group_divides_edges_at_its_angle)
{
    const struct {
        int angle;
        double facing; /* the cosine between a corner's normal and its face's */
    } cases[] = { { 0, 1 }, { 89, 1 }, { 90, 1 / sqrt(3) }, { 180, 1 / sqrt(3) } };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const mesh m =
            filter(make("cube", "{'size': [1, 2, 5]}"), "smooth_group", text_of("{'angle': %d}", cases[i].angle));
        const float *normals = mesh_shading_normals(test_zone(), &m, m.positions);
        for (size_t c = 0; c < m.corner_count; c++)
            assert_near(dvec3_dot(dvec3_load(normals + 3 * c), dvec3_unit(mesh_face_normal(&m, c / 4))),
                        cases[i].facing, 1e-6);
    }
}

static void assert_uv(mesh m, int channel, uint32_t corner, double u, double v)
{
    assert_near(mesh_value(&m, MESH_UV + channel, corner)[0], u, 1e-6);
    assert_near(mesh_value(&m, MESH_UV + channel, corner)[1], v, 1e-6);
}

TEST(uv_map_follows_its_formulas)
{
    const mesh m = mesh_from_text("v 1 0 1\nv 1 0 0\nv 1 1 0\nv 0 2 0\nvt 0.25 0.5\nf 1/1 2/1 3/1\nf 1/1 3/1 4/1");
    assert_uv(filter(m, "uv_map", "{'projection': 'planar', 'scale': 2, 'translate': [1, 0, 0]}"), 0, 0, 0.5, 1);
    assert_uv(filter(m, "uv_map", "{'projection': 'planar', 'clamp': true}"), 0, 1, 1, 0.5);
    assert_uv(filter(m, "uv_map", "{'projection': 'spherical'}"), 0, 2, 0.75, 0.25);
    assert_uv(filter(m, "uv_map", "{'projection': 'spherical'}"), 0, 5, (0.625 + 0.75) / 2, 0);
    assert_uv(filter(m, "uv_map", "{'projection': 'cylindrical'}"), 0, 2, 0.75, -0.5);
    assert_uv(filter(m, "uv_map", "{'projection': 'box'}"), 0, 0, -0.5, 0.5);
    const mesh both = filter(m, "uv_map", "{'projection': 'transform', 'channel': 3, 'scale': [4, 2], 'translate': 1}");
    assert_uv(both, 3, 0, 2, 2);
    assert_uv(both, 0, 0, 0.25, 0.5);
    assert_contains(refusal_of(m, "uv_map", "{'scale': [1, 0, 1]}", NULL), "scaled by 0");
}

static double red_at(mesh m, uint32_t corner)
{
    return mesh_value(&m, MESH_COLOR, corner)[0];
}

TEST(tint_shape_follows_its_formulas)
{
    const mesh m = mesh_from_text("v 0.3 0.4 0\nv 0 0 0\nv 9 -1 0\nf 1 2 3");
    const mesh ramp = filter(m, "tint_shape", "{'shape': 'plane'}");
    assert_near(red_at(ramp, 0), 0.4, 1e-7);
    assert_near(red_at(ramp, 2), 0, 0);
    assert_near(red_at(filter(m, "tint_shape", "{'shape': 'box', 'gain': 2}"), 0), 0.4, 1e-7);
    assert_near(red_at(filter(m, "tint_shape", "{'scale': 4}"), 0), 0.75, 1e-7);
    assert_near(red_at(filter(ramp, "tint_shape", "{'scale': 4, 'blend': 'add'}"), 0), 1, 0);
    assert_near(red_at(filter(ramp, "tint_shape", "{'shape': 'box', 'blend': 'subtract'}"), 0), 0.2, 1e-7);
    assert_near(red_at(filter(ramp, "tint_shape", "{'scale': 4, 'blend': 'multiply'}"), 0), 0.3, 1e-7);
}

TEST(deformations_go_as_far_as_the_tint)
{
    const mesh plain = make("geosphere", "{'levels': 0}");
    const mesh half = filter(filter(plain, "save_positions", "{}"), "tint_shape", "{'scale': 2}");
    const mesh swollen = filter(half, "normal_deform", "{'amount': 3}");
    assert_near(dvec3_length(swollen.positions[4]), 2, 1e-6);
    assert_near(dvec3_length(swollen.saved[4]), 0.5, 1e-12);
    assert_near(dvec3_length(filter(half, "normal_deform", "{'amount': 1, 'middle': 0.75}").positions[4]), 0.25, 1e-6);
    assert_near(dvec3_length(filter(plain, "normal_deform", "{}").positions[4]), 0.5, 1e-12);
    const dvec3 p = plain.positions[2];
    const mesh moved = filter(half, "map_transform", "{'scale': [3, 1, 1], 'angle': 180, 'translate': [0, 8, 0]}");
    assert_at(moved.positions[2], p.z, p.y + 4, -2 * p.x);
}

TEST(replicate_steps_the_original_too_and_rights_mirror_images)
{
    const mesh cube = make("cube", "{}");
    const mesh_facts row = facts_of(filter(cube, "replicate", "{'count': 3, 'translate': [2, 0, 0]}"));
    assert_near(row.low.x, 1.5, 0);
    assert_near(row.high.x, 8.5, 0);
    assert_near(facts_of(filter(cube, "replicate", "{'count': 2, 'scale': [-2, 1, 1]}")).volume, 2 + 4 + 8, 1e-12);
    assert_contains(refusal_of(cube, "replicate", "{'count': 500, 'scale': 10}", NULL), "beyond single precision");
}

TEST(transform_scales_then_turns_then_moves)
{
    const mesh m = mesh_from_text("v 1 2 3\nv 0 0 0\nl 1 2");
    assert_at(
        filter(m, "transform", "{'scale': [2, 1, 1], 'rotate': [90, 90, 0], 'translate': [0, 0, 10]}").positions[0], 2,
        -3, 8);
    assert_at(filter(m, "transform", "{'matrix': [[0, 1, 0, 5], [1, 0, 0, 6], [0, 0, 2, 7]]}").positions[0], 7, 7, 13);
    assert_contains(refusal_of(m, "transform", "{'matrix': [1, 2, 3]}", NULL), "three rows of four");
}

TEST(invert_negates_the_volume_and_keeps_each_corner_whole)
{
    assert_near(facts_of(filter(make("cube", "{}"), "invert", "{}")).volume, -1, 1e-12);
    const mesh m = filter(mesh_from_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 1\nvt 1 1\nvn 0 0 1\nf 1/1/1 2/2/1 3/1/1"),
                          "invert", "{}");
    assert_int_equal(m.vertices[2], 1);
    assert_uv(m, 0, 2, 1, 0);
    assert_at(dvec3_load(mesh_value(&m, MESH_NORMAL, 0)), 0, 0, -1);
}

TEST(random_star_polygons_are_cut_into_triangles_without_overlap)
{
    uint64_t random = 7;
    for (int trial = 0; trial < 200; trial++) {
        const int sides = 4 + trial % 40;
        const char *points = "", *face = "f";
        for (int k = 0; k < sides; k++) {
            const double radius = random_between(&random, 0.05, 1), angle = 2 * MATHS_PI * k / sides;
            points = text_of("%sv %.6f %.6f 0\n", points, radius * cos(angle), radius * sin(angle));
            face = text_of("%s %d", face, k + 1);
        }
        const mesh m =
            filter(mesh_from_text(text_of("%s%s", points, face)), "transform", text_of("{'rotate': %d}", trial * 15));
        assert_near(facts_of(m).area, dvec3_length(mesh_face_area_vector(&m, m.positions, 0)) / 2, 1e-12);
    }
}

TEST(every_filter_takes_an_empty_mesh)
{
    const mesh empty = mesh_from_text("");
    const mesh_op *op;
    for (size_t i = 0; (op = mesh_op_at(i)); i++)
        if (!(op->flags & MESH_OP_PRIMITIVE) && op != &mesh_op_tint)
            assert_int_equal(filter_with(empty, op->name, op == &mesh_op_csg ? "{'with': 0}" : "{}", &empty).face_count,
                             0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_closed_mesh_stays_closed_through_any_three_filters),
        cmocka_unit_test(a_bevelled_box_has_the_volume_of_its_formula),
        cmocka_unit_test(a_bevel_leaves_the_picture_where_it_was),
        cmocka_unit_test(greeble_raises_panels_by_no_more_than_its_height),
        cmocka_unit_test(smooth_group_divides_edges_at_its_angle),
        cmocka_unit_test(uv_map_follows_its_formulas),
        cmocka_unit_test(tint_shape_follows_its_formulas),
        cmocka_unit_test(deformations_go_as_far_as_the_tint),
        cmocka_unit_test(replicate_steps_the_original_too_and_rights_mirror_images),
        cmocka_unit_test(transform_scales_then_turns_then_moves),
        cmocka_unit_test(invert_negates_the_volume_and_keeps_each_corner_whole),
        cmocka_unit_test(random_star_polygons_are_cut_into_triangles_without_overlap),
        cmocka_unit_test(every_filter_takes_an_empty_mesh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
