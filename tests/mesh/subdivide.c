#include "support/meshes.h"

static mesh shared_mesh(const char *name)
{
    const char *path = shared_path(text_of("mesh/subdiv/%s.obj", name));
    if (!path)
        skip();
    return mesh_from_path(path);
}

static uint32_t vertex_near(const mesh *m, dvec3 p)
{
    for (uint32_t v = 0; v < m->vertex_count; v++)
        if (dvec3_length(dvec3_sub(m->positions[v], p)) < 1e-6)
            return v;
    test_fail(__FILE__, __LINE__, "OpenSubdiv has no vertex at (%g, %g, %g)", p.x, p.y, p.z);
}

static bool has_quad(const mesh *m, const uint32_t quad[4])
{
    for (uint32_t c = 0; c < m->corner_count; c++) {
        uint32_t same = 0;
        for (uint32_t k = 0; k < 4; k++)
            same += m->vertices[c / 4 * 4 + (c + k) % 4] == quad[k];
        if (same == 4)
            return true;
    }
    return false;
}

static void assert_matches(const char *cage_name, const char *suffix, const char *boundary)
{
    const mesh cage = shared_mesh(cage_name), expected = shared_mesh(text_of("%s.level2%s", cage_name, suffix));
    const mesh m = filter(cage, "subdivide", text_of("{'levels': 2%s}", boundary));
    assert_int_equal(m.vertex_count, expected.vertex_count);
    assert_int_equal(m.face_count, expected.face_count);
    for (uint32_t v = 0; v < cage.vertex_count; v++)
        assert_int_equal(vertex_near(&expected, m.positions[v]), v);
    for (uint32_t f = 0; f < m.face_count; f++) {
        uint32_t quad[4];
        for (uint32_t k = 0; k < 4; k++)
            quad[k] = vertex_near(&expected, mesh_corner_position(&m, m.starts[f] + k));
        assert_true(has_quad(&expected, quad));
    }
}

TEST(every_cage_matches_opensubdiv)
{
    const char *cages[] = { "cube", "grid", "mixed", "torus", "cone" };
    for (size_t i = 0; i < COUNT_OF(cages); i++)
        assert_matches(cages[i], "", "");
    assert_matches("grid", "-edge-only", ", 'boundary': 'edge_only'");
    assert_matches("grid", "-pinned", ", 'boundary': 'pinned'");
}

TEST(a_cube_corner_moves_to_five_eighteenths)
{
    const mesh m = filter(make("cube", "{}"), "subdivide", "{}");
    assert_at(m.positions[5], 5.0 / 18, 5.0 / 18, 5.0 / 18);
    assert_closed(m, 2);
}

TEST(linear_subdivision_keeps_the_shape_and_the_picture)
{
    const mesh m = filter(make("cube", "{}"), "subdivide", "{'levels': 3, 'scheme': 'linear'}");
    const mesh projected = filter(m, "uv_map", "{}");
    assert_near(facts_of(m).volume, 1, 1e-12);
    assert_int_equal(m.face_count, 6 * 64);
    for (uint32_t i = 0; i < 2 * m.corner_count; i++)
        assert_near(m.layers[MESH_UV][i], projected.layers[MESH_UV][i], 1e-7);
}

TEST(a_saved_shape_is_refined_alike_and_an_unused_vertex_stays)
{
    const mesh tube = make("cylinder", "{'caps': false, 'segments': 5}");
    const mesh bent =
        filter(filter(filter(tube, "save_positions", "{}"), "tint_shape", "{'shape': 'plane'}"), "normal_deform", "{}");
    const mesh m = filter(bent, "subdivide", "{'levels': 2}"), plain = filter(tube, "subdivide", "{'levels': 2}");
    assert_memory_equal(m.saved, plain.positions, m.vertex_count * sizeof(dvec3));
    assert_at(m.positions[11], 0, 0.5, 0);
}

TEST(a_cage_that_is_not_manifold_is_refused)
{
    const char *points = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv -1 0 0\nv -1 1 1\n";
    const struct {
        const char *faces, *message;
    } cages[] = {
        { "f 1 2 3\nf 2 1 4\nf 1 2 5", "(0, 0, 0) to (1, 0, 0) has more than two faces" },
        { "f 1 2 3\nf 1 2 4", "point opposite ways" },
        { "f 1 2 3\nf 1 4 6", "meet at the vertex (0, 0, 0)" },
        { "f 1 2 3\nf 1 3 5\nf 1 5 2\nf 1 4 6\nf 1 6 7\nf 1 7 4", "meet at the vertex (0, 0, 0)" },
        { "f 1 2 3 2 4", "repeats a vertex" },
        { "l 1 2 3", "is a curve" },
    };
    for (size_t i = 0; i < COUNT_OF(cages); i++)
        assert_contains(refusal_of(mesh_from_text(text_of("%s%s", points, cages[i].faces)), "subdivide", "{}", NULL),
                        cages[i].message);
    const mesh fin = mesh_from_text(text_of("%s%s", points, cages[0].faces));
    assert_int_equal(filter(fin, "subdivide", "{'scheme': 'linear'}").face_count, 9);
}

TEST(billions_of_faces_are_refused)
{
    assert_contains(refusal_of(make("cube", "{}"), "subdivide", "{'levels': 15}", NULL), "6442450944 faces");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cage_matches_opensubdiv),
        cmocka_unit_test(a_cube_corner_moves_to_five_eighteenths),
        cmocka_unit_test(linear_subdivision_keeps_the_shape_and_the_picture),
        cmocka_unit_test(a_saved_shape_is_refined_alike_and_an_unused_vertex_stays),
        cmocka_unit_test(a_cage_that_is_not_manifold_is_refused),
        cmocka_unit_test(billions_of_faces_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
