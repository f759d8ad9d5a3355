/* The csg filter. The engine beneath it has tests of its own. */
#include "mesh/normals.h"
#include "support/meshes.h"

static mesh csg(mesh a, const char *operation, mesh b)
{
    return filter_with(a, "csg", text_of("{'operation': '%s', 'with': 0}", operation), &b);
}

static mesh painted(mesh m, const char *color, uint16_t material)
{
    m = filter(m, "tint_shape", text_of("{'shape': 'plane', 'translate': [0, -9, 0], 'color': '%s'}", color));
    for (uint32_t f = 0; f < m.face_count; f++)
        m.materials[f] = material;
    return m;
}

TEST(each_face_of_a_drilled_block_keeps_the_looks_of_its_origin)
{
    const char *planar = "{'projection': 'planar', 'channel': 2, 'rotate': [30, 0, 0]}";
    const mesh block = filter(painted(make("cube", "{}"), "#ff0000", 1), "uv_map", planar);
    const mesh drill =
        filter(painted(make("cylinder", "{'radius': 0.25, 'height': 2}"), "#0000ff", 2), "uv_map", planar);
    const mesh m = csg(block, "difference", drill), projected = filter(filter(m, "uv_map", planar), "uv_map", "{}");
    assert_closed(m, 0);
    assert_near(facts_of(m).volume, 1 - facts_of(drill).volume / 2, 1e-12);
    for (uint32_t c = 0; c < m.corner_count; c++) {
        const dvec3 p = mesh_corner_position(&m, c), facing = dvec3_unit(mesh_face_normal(&m, c / 3));
        const bool in_hole = dvec3_dot(facing, p) < 0;
        const dvec3 normal = in_hole ? dvec3_unit((dvec3){ -p.x, 0, -p.z }) : facing;
        assert_int_equal(m.materials[c / 3], 1 + in_hole);
        assert_at(dvec3_load(mesh_value(&m, MESH_COLOR, c)), !in_hole, 0, in_hole);
        assert_near(dvec3_dot(dvec3_load(mesh_value(&m, MESH_NORMAL, c)), normal), 1, 1e-6);
        for (int lane = 0; lane < 2; lane++) {
            assert_near(mesh_value(&m, MESH_UV + 2, c)[lane], mesh_value(&projected, MESH_UV + 2, c)[lane], 1e-6);
            if (!in_hole)
                assert_near(mesh_value(&m, MESH_UV, c)[lane], mesh_value(&projected, MESH_UV, c)[lane], 1e-6);
        }
    }
}

TEST(a_saved_shape_is_cut_too)
{
    const mesh saved = filter(filter(make("cube", "{}"), "save_positions", "{}"), "tint_shape",
                              "{'shape': 'plane', 'translate': [0, -9, 0]}");
    const mesh moved = filter(saved, "map_transform", "{'scale': 2}");
    const mesh m =
        csg(moved, "intersection", filter(make("cube", "{'size': 4}"), "transform", "{'translate': [2.25, 0, 0]}"));
    for (uint32_t v = 0; v < m.vertex_count; v++)
        assert_at(m.saved[v], m.positions[v].x / 2, m.positions[v].y / 2, m.positions[v].z / 2);
}

TEST(a_closed_mesh_stays_closed_into_and_out_of_a_boolean)
{
    static const char *const filters[][2] = { { "bevel", "{'amount': 0.2}" },
                                              { "greeble", "{'height': 0.02, 'taper': 0.5}" },
                                              { "subdivide", "{}" } };
    const mesh cutter = filter(make("geosphere", "{'levels': 1}"), "transform", "{'translate': [0.4, 0.3, 0.2]}");
    for (size_t before = 0; before < COUNT_OF(filters); before++) {
        const mesh a = filter(make("cube", "{}"), filters[before][0], filters[before][1]);
        const mesh joined = csg(a, "union", cutter), common = csg(a, "intersection", cutter),
                   cut = csg(a, "difference", cutter);
        assert_near(facts_of(joined).volume + facts_of(common).volume, facts_of(a).volume + facts_of(cutter).volume,
                    1e-9);
        assert_near(facts_of(cut).volume + facts_of(common).volume, facts_of(a).volume, 1e-9);
        assert_closed(joined, 2);
        for (size_t after = 0; after < COUNT_OF(filters); after++)
            assert_closed(filter(cut, filters[after][0], filters[after][1]), facts_of(cut).euler);
    }
}

TEST(a_part_that_overlaps_itself_can_be_a_cutter)
{
    const mesh row = filter(make("cube", "{}"), "replicate", "{'count': 2, 'translate': [0.5, 0, 0]}");
    const mesh m = csg(make("cube", "{'size': 8}"), "difference", row);
    assert_closed(m, 4);
    assert_near(facts_of(m).volume, 512 - 2, 1e-9);
}

TEST(an_open_operand_is_refused)
{
    const mesh cube = make("cube", "{}"), plane = make("plane", "{}"), arc = make("arc", "{}");
    assert_contains(refusal_of(plane, "csg", "{'with': 0}", &cube), "the mesh being filtered");
    assert_contains(refusal_of(cube, "csg", "{'with': 0}", &plane), "the mesh in \"with\"");
    assert_contains(refusal_of(cube, "csg", "{'with': 0}", &arc), "is a curve");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_face_of_a_drilled_block_keeps_the_looks_of_its_origin),
        cmocka_unit_test(a_saved_shape_is_cut_too),
        cmocka_unit_test(a_closed_mesh_stays_closed_into_and_out_of_a_boolean),
        cmocka_unit_test(a_part_that_overlaps_itself_can_be_a_cutter),
        cmocka_unit_test(an_open_operand_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
