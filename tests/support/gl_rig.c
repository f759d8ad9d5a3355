#include "support/gl_rig.h"

#include "formats/file.h"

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

void rig_write_card_data(float half_width)
{
    const float w = half_width, corners[] = { -w, -1, 0, w, -1, 0, -w, 1, 0, w, 1, 0 };
    const float times[] = { 0, 2, 0, 1 }, places[] = { 0, 0, 0, 4, 0, 0, 0, 0, 0, 0, 4, 0 };
    const bytes pieces[] = { { (const uint8_t *)corners, sizeof corners },
                             { (const uint8_t *)times, sizeof times },
                             { (const uint8_t *)places, sizeof places } };
    assert_true(file_write(test_zone(), scratch_path("card data.bin"), pieces, COUNT_OF(pieces)));
}

void rig_write_card(void)
{
    char text[] = "{'asset': {'version': '2.0'}, 'extensionsUsed': ['KHR_materials_unlit'], 'scenes': [{'nodes': [0]}],"
                  " 'nodes': [{'mesh': 0}], 'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'mode': 5, "
                  "'material': 0}]}],"
                  " 'materials': [{'pbrMetallicRoughness': {'baseColorFactor': [1, 0, 0, 1]}, 'doubleSided': true,"
                  "                'extensions': {'KHR_materials_unlit': {}}}],"
                  " 'buffers': [{'uri': 'card%20data.bin', 'byteLength': 112}], 'bufferViews': [{'buffer': 0, "
                  "'byteLength': 112}],"
                  " 'accessors': [{'bufferView': 0, 'componentType': 5126, 'count': 4, 'type': 'VEC3'},"
                  "  {'bufferView': 0, 'byteOffset': 48, 'componentType': 5126, 'count': 2, 'type': 'SCALAR'},"
                  "  {'bufferView': 0, 'byteOffset': 56, 'componentType': 5126, 'count': 2, 'type': 'SCALAR'},"
                  "  {'bufferView': 0, 'byteOffset': 64, 'componentType': 5126, 'count': 2, 'type': 'VEC3'},"
                  "  {'bufferView': 0, 'byteOffset': 88, 'componentType': 5126, 'count': 2, 'type': 'VEC3'}],"
                  " 'animations': [{'name': 'slide', 'samplers': [{'input': 1, 'output': 3}],"
                  "   'channels': [{'sampler': 0, 'target': {'node': 0, 'path': 'translation'}}]},"
                  "  {'name': 'rise', 'samplers': [{'input': 2, 'output': 4}],"
                  "   'channels': [{'sampler': 0, 'target': {'node': 0, 'path': 'translation'}}]}]}";
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    rig_write_card_data(1);
    scratch_write("card.gltf", text);
}

red_patch rig_find_red(const picture *p)
{
    red_patch sum = { 0 };
    for (int y = 0; y < p->height; y++) {
        const uint8_t *pixel = picture_row(p, y);
        for (int x = 0; x < p->width; x++, pixel += p->channels)
            if (pixel[0] > 200 && pixel[1] < 100 && pixel[2] < 30)
                sum = (red_patch){ sum.area + 1, sum.x + x + 0.5, sum.y + y + 0.5 };
    }
    return (red_patch){ sum.area / p->width / p->height, sum.x / sum.area / p->width, sum.y / sum.area / p->height };
}

bool rig_has_driver(void)
{
    zone z = zone_open(NULL, NULL);
    gl_context context;
    const bool opened = gl_context_open(&z, GL_API_ANY, &context);
    gl_context_close(&context);
    return opened;
}
