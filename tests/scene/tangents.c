/* Tangents, against the reference implementation of MikkTSpace as npm builds it. */
#include "support/scenes.h"

#include "formats/file.h"
#include "scene/tangents.h"
#include "scene/vertices.h"

/* The reference misses neighbours among the edges it sorts last, so it is given a lone triangle to end with. */
static const float *reference_tangents(scene_primitive p)
{
    static const float lone[9] = { 900, 0, 0, 0, 900, 0, 0, 0, 900 };
    assert_true(primitive_gather(test_zone(), &p, 0, p.indices, p.index_count));
    const bytes pieces[] = {
        { (const uint8_t *)p.positions, p.vertex_count * sizeof(float[3]) },
        { (const uint8_t *)lone, sizeof lone },
        { (const uint8_t *)p.normals, p.vertex_count * sizeof(float[3]) },
        { (const uint8_t *)p.normals, sizeof lone },
        { (const uint8_t *)p.uvs[0], p.vertex_count * sizeof(float[2]) },
        { (const uint8_t *)lone, sizeof(float[6]) },
    };
    bytes result = { 0 };
    assert_true(file_write(test_zone(), scratch_path("corners"), pieces, COUNT_OF(pieces)));
    run_node("mikktspace.js", "corners tangents");
    require(file_read(test_zone(), scratch_path("tangents"), &result), "no tangents");
    assert_int_equal(result.size, (p.index_count + 3) * sizeof(float[4]));
    return (const float *)(const void *)result.data;
}

static double dot(const float *a, const float *b)
{
    return (double)a[0] * b[0] + (double)a[1] * b[1] + (double)a[2] * b[2];
}

/* Where the texture gives no direction the reference says (1, 0, 0) or zero, in the surface or not. */
static void check_against_reference(scene_primitive p)
{
    const float *expected = reference_tangents(p);
    assert_true(primitive_add_tangents(test_zone(), &p, 0, 0));
    size_t compared = 0;
    for (size_t corner = 0; corner < p.index_count; corner++, expected += 4) {
        const float *tangent = p.tangents + 4 * p.indices[corner], *normal = p.normals + 3 * p.indices[corner];
        assert_near(dot(tangent, tangent), 1, 1e-5);
        assert_near(dot(tangent, normal), 0, 1e-3);
        if (dot(expected, expected) == 0 || (expected[0] == 1 && expected[1] == 0 && expected[2] == 0))
            continue;
        for (int i = 0; i < 4; i++)
            assert_near(tangent[i], expected[i], 1e-3);
        compared++;
    }
    assert_true(compared > p.index_count * 0.8);
}

TEST(a_crumpled_tube_with_folds_and_degenerate_triangles)
{
    kiln_scene *scene = tube_scene(200);
    scene_primitive *p = scene->meshes.items[0].primitives;
    uint64_t random = 5;
    for (size_t v = 0; v < p->vertex_count; v++) {
        for (int i = 0; i < 3; i++)
            p->positions[3 * v + i] += (float)random_between(&random, -0.08, 0.08);
        float *uv = p->uvs[0] + 2 * v;
        uv[0] = fabsf(uv[0] - 0.5f) + (float)random_between(&random, -0.05, 0.05);
        if (v % 23 == 22)
            memcpy(uv, uv - 2, sizeof(float[2]));
        if (v % 41 == 40)
            memcpy(p->positions + 3 * v, p->positions + 3 * (v - 1), sizeof(float[3]));
    }
    check_against_reference(*p);
    kiln_scene_free(scene);
}

TEST(the_bitangent_points_up_the_picture)
{
    kiln_scene *scene = tube_scene(2);
    scene_primitive p = scene->meshes.items[0].primitives[0];
    assert_true(primitive_add_tangents(test_zone(), &p, 1, 0));
    assert_int_equal(p.vertex_count, 2 * TUBE_RING);
    for (size_t v = 0; v < p.vertex_count; v++) {
        const float *n = p.normals + 3 * v, *t = p.tangents + 4 * v;
        assert_near((n[2] * t[0] - n[0] * t[2]) * t[3], 1, 1e-6);
        assert_near(p.targets[0].positions[3 * v], n[0] / 4, 0);
    }
    kiln_scene_free(scene);
}

TEST(real_models)
{
    if (!shared_path("gltf/models"))
        skip();
    static const char *const names[] = { "CesiumMan.glb", "WaterBottle/WaterBottle.gltf" };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        kiln_scene *scene = load_scene(shared_path(text_of("gltf/models/%s", names[i])));
        check_against_reference(*scene->parts.items[0].primitive);
        kiln_scene_free(scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crumpled_tube_with_folds_and_degenerate_triangles),
        cmocka_unit_test(the_bitangent_points_up_the_picture),
        cmocka_unit_test(real_models),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
