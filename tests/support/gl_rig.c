#include "support/gl_rig.h"

int run_on_both_apis(const struct CMUnitTest *tests, size_t count, CMFixtureFunction setup, CMFixtureFunction teardown)
{
    /* Mesa would otherwise grant later versions, which forgive more. */
    setenv("MESA_GL_VERSION_OVERRIDE", "3.3", 1);
    setenv("MESA_GLES_VERSION_OVERRIDE", "3.0", 1);
    int failures = 0;
    for (gl_api api = GL_API_DESKTOP; api <= GL_API_ES; api++) {
        zone z = zone_open(NULL, NULL);
        gl_context context;
        if (!gl_context_open(&z, api, &context)) {
            puts(z.error.message);
            return failures ? EXIT_FAILURE : EXIT_SKIPPED;
        }
        printf("%s\n", glGetString(GL_VERSION));
        failures += epoxy_is_desktop_gl() != (api == GL_API_DESKTOP);
        failures += _cmocka_run_group_tests(api == GL_API_ES ? "es" : "desktop", tests, count, setup, teardown);
        gl_context_close(&context);
    }
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}

kiln_scene *rig_scene(void)
{
    kiln_scene *scene = scene_create(NULL, NULL, NULL);
    require(scene, "no memory");
    return scene;
}

static void *copy_into(kiln_scene *scene, const void *values, size_t size)
{
    void *copy = zone_alloc(&scene->zone, 1, size);
    require(copy, "no memory");
    return memcpy(copy, values, size);
}

float *rig_floats(kiln_scene *scene, const float *values, size_t count)
{
    return copy_into(scene, values, count * sizeof *values);
}

scene_primitive *rig_square(kiln_scene *scene, float z, scene_material material)
{
    const uint32_t indices[] = { 0, 1, 2, 0, 2, 3 };
    const scene_primitive square = { .material = (int)scene->materials.count,
                                     .vertex_count = 4,
                                     .index_count = 6,
                                     .indices = copy_into(scene, indices, sizeof indices),
                                     .positions = RIG_FLOATS(scene, -1, -1, z, 1, -1, z, 1, 1, z, -1, 1, z),
                                     .normals = RIG_FLOATS(scene, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1),
                                     .uvs = { RIG_FLOATS(scene, 0, 1, 1, 1, 1, 0, 0, 0) } };
    const scene_mesh mesh = { .primitive_count = 1, .primitives = copy_into(scene, &square, sizeof square) };
    scene_node node = scene_default_node();
    node.mesh = (int)scene->meshes.count;
    require(ARRAY_PUSH(&scene->zone, &scene->materials, material) && ARRAY_PUSH(&scene->zone, &scene->meshes, mesh) &&
                ARRAY_PUSH(&scene->zone, &scene->nodes, node),
            "no memory");
    return mesh.primitives;
}

void rig_map(kiln_scene *scene, scene_material *material, scene_map map, int width, int height, const uint8_t *rgba)
{
    const size_t stride = 4 * (size_t)width;
    const picture pixels = { width, height, 4, KILN_U8, stride, copy_into(scene, rgba, stride * height) };
    material->maps[map].image = (int)scene->images.count;
    material->maps[map].nearest = true;
    require(ARRAY_PUSH(&scene->zone, &scene->images, (scene_image){ .picture = pixels }), "no memory");
}

kiln_pose *rig_finish(kiln_scene *scene)
{
    scene_finish(scene);
    assert_zone_ok(&scene->zone);
    kiln_error error;
    kiln_pose *pose = kiln_pose_create(scene, &error);
    require(pose, "%s", error.message);
    return pose;
}
