/* The automatic camera. None of this needs a driver. */
#include "gl/camera.h"
#include "support/gl_rig.h"

enum { POINTS = 300 };

static kiln_scene *random_cloud(uint64_t seed, vec3s size, float offset)
{
    kiln_scene *scene = rig_scene();
    scene_primitive *p = rig_square(scene, 0, scene_default_material());
    *p = (scene_primitive){ .vertex_count = POINTS + 1,
                            .index_count = POINTS,
                            .indices = ZONE_NEW(&scene->zone, uint32_t, POINTS),
                            .positions = ZONE_NEW(&scene->zone, float, 3 * (POINTS + 1)) };
    for (int i = 0; i < 3 * POINTS; i++) {
        p->indices[i / 3] = i / 3;
        p->positions[i] = offset + size.raw[i % 3] * random_between(&seed, 0, 1);
    }
    p->positions[3 * POINTS] = 1e9f; /* no triangle uses it */
    return scene;
}

/* How far the points reach toward the picture's edge, which is at 1. */
static float fill_of(const kiln_scene *scene, const stage *where, const camera *view, float aspect)
{
    const vec3s *points = (const vec3s *)scene->meshes.items[0].primitives->positions;
    float fill = 0;
    for (int i = 0; i < POINTS; i++) {
        const vec3s p = glms_vec3_divs(glms_vec3_sub(points[i], where->center), where->radius);
        const vec4s clip = glms_mat4_mulv(camera_stage_to_clip(view, aspect), glms_vec4(p, 1));
        assert_true(glms_vec3_norm(p) < 1 && p.y >= where->ground_height - 1e-6f && fabsf(clip.z) < clip.w);
        fill = fmaxf(fill, fmaxf(fabsf(clip.x), fabsf(clip.y)) / clip.w);
    }
    return fill;
}

static void check_framing(vec3s size, float offset, float aspect, bool all_around)
{
    kiln_scene *scene = random_cloud(7, size, offset);
    kiln_pose *pose = rig_finish(scene);
    camera view = { 30, 20, 30 };
    stage where;
    const shot still = { KILN_REST, 1, .aspect = aspect, .all_around = all_around };
    assert_true(camera_frame(test_zone(), scene, pose, &still, &where, &view));
    float fill = 0;
    for (int step = 0; step < (all_around ? 72 : 1); step++, view.yaw += 5)
        fill = fmaxf(fill, fill_of(scene, &where, &view, aspect));
    assert_near(fill, 0.78, 0.01);
    kiln_pose_free(pose);
    kiln_scene_free(scene);
}

TEST(any_scene_fills_the_picture_alike)
{
    for (int all_around = 0; all_around < 2; all_around++) {
        check_framing((vec3s){ { 1, 1, 1 } }, 0, 1, all_around);
        check_framing((vec3s){ { 1e-4f, 8e-4f, 1e-4f } }, 0, 2, all_around);
        check_framing((vec3s){ { 9000, 0, 2000 } }, -50000, 0.5f, all_around);
    }
}

TEST(an_empty_scene_gets_a_usable_camera)
{
    kiln_scene *scene = rig_scene();
    kiln_pose *pose = rig_finish(scene);
    camera view = { 30, 20, 30 };
    stage where;
    assert_true(camera_frame(test_zone(), scene, pose, &(shot){ KILN_REST, 1, .aspect = 1 }, &where, &view));
    assert_true(where.radius > 0 && isnormal(glms_mat4_det(camera_stage_to_clip(&view, 1))));
    kiln_pose_free(pose);
    kiln_scene_free(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_scene_fills_the_picture_alike),
        cmocka_unit_test(an_empty_scene_gets_a_usable_camera),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
