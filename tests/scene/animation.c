/* Sampling, joint textures and skinning, against closed forms. */
#include "support/scenes.h"

#include "base/hash.h"
#include "base/maths.h"
#include "scene/pose.h"

typedef struct posed {
    float (*positions)[3], (*normals)[3];
} posed;

static posed vertices_of(const kiln_pose *pose)
{
    const size_t count = kiln_part_at(pose->scene, 0).vertex_count;
    const posed result = { zone_alloc(test_zone(), count, sizeof(float[3])),
                           zone_alloc(test_zone(), count, sizeof(float[3])) };
    kiln_pose_vertices(pose, 0, result.positions[0], result.normals[0], NULL);
    return result;
}

static void release(kiln_pose *pose)
{
    kiln_scene *scene = (kiln_scene *)pose->scene;
    kiln_pose_free(pose);
    kiln_scene_free(scene);
}

static double turn_about_z(const kiln_pose *pose, int node)
{
    return atan2f(kiln_pose_matrix(pose, node)[1], kiln_pose_matrix(pose, node)[0]);
}

/* Curled, the joints are the corners of a regular polygon. */
TEST(a_skin_of_4096_joints)
{
    enum { JOINTS = 4096 };
    kiln_pose *pose = pose_of(tube_scene(JOINTS), TUBE_CURL, 0.75f);
    const posed curled = vertices_of(pose);
    const kiln_joint_texture texture = kiln_pose_joints(pose, 0);
    assert_int_equal(texture.joint_count, JOINTS);
    assert_true(texture.width % 8 == 0 && texture.width * texture.height >= 8 * JOINTS);
    assert_true(texture.width <= 192 && texture.height <= 192);
    const double step = 0.75 * 2 * MATHS_PI / JOINTS, tolerance = 1e-4 * JOINTS / MATHS_PI; /* of the diameter */
    double x = 0, y = 0;
    for (int j = 0; j < JOINTS; j++) {
        const float *ring = curled.positions[j * TUBE_RING], *texels = texture.texels + 32 * j;
        assert_near(ring[0], x, tolerance);
        assert_near(ring[1], y, tolerance);
        assert_near(texels[4] * (float)j + texels[12], x, tolerance);
        assert_near(texels[16 + 1], sin(j * step), 1e-3);
        x -= sin(j * step);
        y += cos(j * step);
    }
    release(pose);
}

TEST(rotations_take_the_short_arc_at_even_speed)
{
    kiln_scene *scene = tube_scene(2);
    kiln_pose *pose = pose_of(scene, KILN_REST, 0);
    float *last = scene->clips.items[TUBE_CURL].channels[0].values + 4;
    for (int degrees = 0; degrees < 720; degrees += 7) {
        const double angle = degrees * MATHS_PI / 180;
        last[2] = (float)sin(angle / 2);
        last[3] = (float)cos(angle / 2);
        for (int tenths = 0; tenths <= 10; tenths++) {
            kiln_pose_sample(pose, TUBE_CURL, (float)tenths / 10);
            assert_near(turn_about_z(pose, 2), remainder(angle, 2 * MATHS_PI) * tenths / 10, 1e-6);
        }
    }
    release(pose);
}

TEST(splines_steps_and_clamped_time)
{
    kiln_pose *pose = pose_of(tube_scene(4), KILN_REST, 0);
    assert_near(kiln_clip_at(pose->scene, TUBE_SWELL).duration, 2, 0);
    for (int quarters = -4; quarters < 12; quarters++) {
        const double seconds = quarters / 4.0, t = CLAMP(seconds, 0, 2) / 2;
        const double weight =
            2 * (t * t * t - 2 * t * t + t) + 3 * t * t - 2 * t * t * t; /* slope 1 a second, then 0 */
        kiln_pose_sample(pose, TUBE_SWELL, (float)seconds);
        assert_near(kiln_pose_weights(pose, 0)[0], weight, 1e-6);
        assert_near(vertices_of(pose).positions[0][2], (1 + weight) / 4, 1e-6);
        assert_near(vertices_of(pose).positions[0][0], seconds < 1.5 ? 0 : 3, 0);
    }
    kiln_pose_sample(pose, TUBE_SWELL, NAN);
    assert_near(kiln_pose_weights(pose, 0)[0], 0, 0);
    release(pose);
}

TEST(a_cross_fade_mixes_two_clips)
{
    kiln_pose *pose = pose_of(tube_scene(4), KILN_REST, 0);
    for (int quarters = -1; quarters <= 5; quarters++) {
        const double fade = CLAMP(quarters / 4.0, 0, 1);
        kiln_pose_fade(pose, TUBE_CURL, 1, TUBE_SWELL, 2, (float)quarters / 4);
        assert_near(turn_about_z(pose, 2), (1 - fade) * MATHS_PI / 2, 1e-6);
        assert_near(kiln_pose_matrix(pose, 1)[12], 3 * fade, 1e-6);
        assert_near(kiln_pose_weights(pose, 0)[0], fade, 1e-6);
    }
    release(pose);
}

/* The tube becomes x^2 / a^2 + z^2 / c^2 = 1/16, whose outward normal is along its gradient, and is then turned. */
TEST(normals_under_uneven_and_mirrored_scale)
{
    static const float scales[][3] = { { 3, 1, 0.5f }, { -3, 2, 0.5f }, { 1, -1, 4 }, { -2, -2, -1e-3f } };
    for (size_t i = 0; i < 2 * COUNT_OF(scales); i++) {
        const float *scale = scales[i / 2];
        const bool skinned = i % 2;
        kiln_scene *scene = tube_scene(3);
        scene->nodes.items[0].skin = skinned ? 0 : SCENE_NONE;
        scene->nodes.items[skinned].transform =
            (scene_transform){ { 0 }, { 0.5f, 0.5f, 0.5f, 0.5f }, { scale[0], scale[1], scale[2] } }; /* x to y to z */
        assert_true(scene_finish(scene));
        kiln_pose *pose = pose_of(scene, KILN_REST, 0);
        const posed result = vertices_of(pose);
        for (int v = 0; v < 3 * TUBE_RING; v++) {
            const double x = result.positions[v][1] / pow(scale[0], 2), z = result.positions[v][0] / pow(scale[2], 2);
            assert_near(result.normals[v][1], x / hypot(x, z), 1e-5);
            assert_near(result.normals[v][0], z / hypot(x, z), 1e-5);
            assert_near(result.normals[v][2], 0, 1e-5);
            assert_int_equal(pose_mirrors_vertex(pose, 0, (size_t)v), scale[0] * scale[1] * scale[2] < 0);
        }
        release(pose);
    }
}

TEST(a_joint_scaled_to_nothing_hides_its_vertices)
{
    kiln_scene *scene = tube_scene(3);
    memset(scene->nodes.items[2].transform.scale, 0, sizeof(float[3]));
    kiln_pose *pose = pose_of(scene, KILN_REST, 0);
    const posed result = vertices_of(pose);
    for (int v = TUBE_RING; v < 3 * TUBE_RING; v++) {
        assert_near(hypotf(result.positions[v][0], result.positions[v][2]), 0, 0);
        assert_near(result.positions[v][1], 1, 0);
        assert_near(hypotf(result.normals[v][0], result.normals[v][2]), 1, 1e-6);
    }
    release(pose);
}

TEST(twelve_influences_all_count)
{
    kiln_scene *scene = tube_scene(12);
    scene_primitive *p = scene->meshes.items[0].primitives;
    p->influence_count = 12;
    p->joints = ZONE_NEW(test_zone(), uint16_t, 12 * p->vertex_count);
    p->weights = ZONE_NEW(test_zone(), float, 12 * p->vertex_count);
    for (size_t i = 0; i < 12 * p->vertex_count; i++)
        p->weights[i] = 1 + (float)(p->joints[i] = i % 12);
    scene_normalize_influences(p);
    for (size_t node = 1; node <= 12; node++)
        scene->nodes.items[node].transform.translation[0] = 1;
    kiln_pose *pose = pose_of(scene, KILN_REST, 0);
    assert_near(vertices_of(pose).positions[0][0], 650.0 / 78, 1e-5); /* the sum of n^2 over the sum of n */
    release(pose);
}

TEST(a_matrix_comes_apart_into_what_made_it)
{
    uint64_t random = 1;
    for (int round = 0; round < 200; round++) {
        kiln_scene *scene = tube_scene(2);
        scene_transform *t = &scene->nodes.items[0].transform;
        float4 rotation = { 0 };
        for (int i = 0; i < 4; i++)
            rotation[i] = (float)random_between(&random, -1, 1);
        rotation = float4_unit(rotation, rotation);
        memcpy(t->rotation, &rotation, sizeof rotation);
        for (int i = 0; i < 3; i++)
            t->translation[i] = t->scale[i] = round % 8 == i ? 0 : (float)random_between(&random, -3, 3);
        kiln_pose *before = pose_of(scene, KILN_REST, 0);
        *t = scene_transform_of(kiln_pose_matrix(before, 0));
        kiln_pose *after = pose_of(scene, KILN_REST, 0);
        for (int i = 0; i < 16; i++)
            assert_near(kiln_pose_matrix(after, 0)[i], kiln_pose_matrix(before, 0)[i], 1e-5);
        kiln_pose_free(before);
        release(after);
    }
}

static void *count_and_allocate(void *count, size_t size)
{
    ++*(int *)count;
    return malloc(size);
}

/* The hash only shows that other compilers and machines give the bytes that this one does. */
TEST(frames_allocate_nothing_and_never_vary)
{
    int allocations = 0;
    kiln_scene *scene = tube_scene(7);
    scene->zone.allocator.allocate = count_and_allocate;
    scene->zone.allocator.user = &allocations;
    kiln_pose *pose = pose_of(scene, KILN_REST, 0);
    assert_true(allocations > 0);
    allocations = 0;
    uint64_t hash = 0;
    for (int frame = 0; frame < 60; frame++) {
        const float seconds = (float)frame / 30;
        kiln_pose_fade(pose, TUBE_CURL, seconds, TUBE_SWELL, seconds, seconds / 3);
        const posed result = vertices_of(pose);
        hash = hash_bytes(hash, kiln_pose_joints(pose, 0).texels, 7 * sizeof(joint_matrices));
        hash = hash_bytes(hash, result.positions, sizeof(float[7 * TUBE_RING][3]));
        hash = hash_bytes(hash, result.normals, sizeof(float[7 * TUBE_RING][3]));
    }
    assert_int_equal(allocations, 0);
    assert_int_equal(hash, UINT64_C(0x97a9cb5edde7e347));
    release(pose);
}

TEST(what_is_not_there_gives_nothing)
{
    kiln_pose *pose = pose_of(tube_scene(2), 99, 1);
    assert_near(turn_about_z(pose, 2), 0, 0);
    assert_null(kiln_pose_joints(pose, -1).texels);
    assert_null(kiln_pose_matrix(pose, 3));
    assert_null(kiln_pose_weights(pose, 1));
    assert_null(kiln_part_at(pose->scene, 1).positions);
    assert_null(kiln_clip_at(pose->scene, 2).name);
    assert_int_equal(kiln_node_find(pose->scene, "joint2"), -1);
    assert_int_equal(kiln_node_find(pose->scene, "joint1"), 2);
    release(pose);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_skin_of_4096_joints),
        cmocka_unit_test(rotations_take_the_short_arc_at_even_speed),
        cmocka_unit_test(splines_steps_and_clamped_time),
        cmocka_unit_test(a_cross_fade_mixes_two_clips),
        cmocka_unit_test(normals_under_uneven_and_mirrored_scale),
        cmocka_unit_test(a_joint_scaled_to_nothing_hides_its_vertices),
        cmocka_unit_test(twelve_influences_all_count),
        cmocka_unit_test(a_matrix_comes_apart_into_what_made_it),
        cmocka_unit_test(frames_allocate_nothing_and_never_vary),
        cmocka_unit_test(what_is_not_there_gives_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
