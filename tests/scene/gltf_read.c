/* The reader on one small file, changed in every way that should or should not matter. */
#include "support/budget.h"
#include "support/scenes.h"

#include "formats/file.h"
#include "kiln/io.h"

static const struct {
    float positions[4][3];
    uint16_t indices[4];
    float times[2], moves[2][3];
    uint8_t joints[4][4], weights[4][4];
} data = { .positions = { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 1, 0 }, { 1, 1, 0 } },
           .indices = { 0, 1, 2, 3 },
           .times = { 0, 1 },
           .moves = { { 0, 0, 5 }, { 0, 0, -5 } },
           .joints = { { 0 }, { 0 }, { 1 }, { 0, 1 } },
           .weights = { { 255 }, { 255 }, { 255 }, { 20, 60 } } };

/* With ' for ". */
static const char model[] =
    "{'asset':{'version':'2.0'},'scene':0,'scenes':[{'nodes':[0,1]}],\n"
    "'nodes':[{'mesh':0,'skin':0},{'children':[2]},{'name':'tip'}],'skins':[{'joints':[1,2]}],\n"
    "'meshes':[{'primitives':[{'attributes':{'POSITION':0,'JOINTS_0':4,'WEIGHTS_0':5},'indices':1,'mode':5}]}],\n"
    "'animations':[{'channels':[{'sampler':0,'target':{'node':2,'path':'translation'}}],\n"
    "  'samplers':[{'input':2,'output':3}]}],\n"
    "'accessors':[{'bufferView':0,'componentType':5126,'count':4,'type':'VEC3'},\n"
    "  {'bufferView':0,'byteOffset':48,'componentType':5123,'count':4,'type':'SCALAR'},\n"
    "  {'bufferView':0,'byteOffset':56,'componentType':5126,'count':2,'type':'SCALAR'},\n"
    "  {'bufferView':0,'byteOffset':64,'componentType':5126,'count':2,'type':'VEC3'},\n"
    "  {'bufferView':0,'byteOffset':88,'componentType':5121,'count':4,'type':'VEC4'},\n"
    "  {'bufferView':0,'byteOffset':104,'componentType':5121,'normalized':true,'count':4,'type':'VEC4'}],\n"
    "'bufferViews':[{'buffer':0,'byteLength':120}],'buffers':[{'uri':'my%20data.bin','byteLength':120}]}";

static kiln_error last_error, last_warning;

static void keep_warning(void *user, const kiln_error *warning)
{
    (void)user;
    last_warning = *warning;
}

static kiln_scene *load_changed(const char *from, const char *to)
{
    const char *at = strstr(model, from);
    require(at, "the model has no %s", from);
    char *text = text_of("%.*s%s%s", (int)(at - model), model, to, at + strlen(from));
    for (char *c = text; (c = strchr(c, '\''));)
        *c = '"';
    const char *path = scratch_write("in/model.gltf", text);
    file_write(test_zone(), scratch_path("in/my data.bin"), &(bytes){ (const uint8_t *)&data, sizeof data }, 1);
    last_error = last_warning = (kiln_error){ 0 };
    return kiln_gltf_load(path, &(kiln_load_options){ .warn = keep_warning }, &last_error);
}

static void check_triangles(const char *mode, const uint32_t *expected, size_t count)
{
    kiln_scene *scene = load_changed("'indices':1,'mode':5", mode);
    require(scene, "%s", last_error.message);
    assert_int_equal(kiln_part_at(scene, 0).index_count, count);
    assert_memory_equal(kiln_part_at(scene, 0).indices, expected, count * sizeof *expected);
    kiln_scene_free(scene);
}

TEST(every_triangle_mode)
{
    check_triangles("'indices':1,'mode':5", (uint32_t[]){ 0, 1, 2, 1, 3, 2 }, 6);
    check_triangles("'mode':5", (uint32_t[]){ 0, 1, 2, 1, 3, 2 }, 6);
    check_triangles("'indices':1,'mode':6", (uint32_t[]){ 1, 2, 0, 2, 3, 0 }, 6);
    check_triangles("'indices':1", (uint32_t[]){ 0, 1, 2 }, 3);
}

static void check_last_vertex(const char *from, const char *to, double x, double z)
{
    kiln_scene *scene = load_changed(from, to);
    require(scene, "%s: %s", to, last_error.message);
    kiln_pose *pose = pose_of(scene, 0, 0.25f);
    float positions[4][3];
    kiln_pose_vertices(pose, 0, positions[0], NULL, NULL);
    assert_near(positions[3][0], x, 1e-6);
    assert_near(positions[3][2], z, 1e-6);
    kiln_pose_free(pose);
    kiln_scene_free(scene);
}

/* Three quarters of the vertex follow a joint that is at z = 2.5. */
TEST(variants_that_are_read)
{
    check_last_vertex("", "", 1, 1.875);
    check_last_vertex("", "\xef\xbb\xbf", 1, 1.875);
    check_last_vertex("my%20data", "my data", 1, 1.875);
    check_last_vertex("'scene':0,'scenes':[{'nodes':[0,1]}],", "", 1, 1.875);
    check_last_vertex("'nodes':[0,1]", "'nodes':[0]", 1, 1.875);
    check_last_vertex("'output':3", "'output':3,'interpolation':'STEP'", 1, 3.75);
    check_last_vertex("'name':'tip'", "'matrix':[5,0,0,0, 0,1,0,0, 0,0,1,0, 7,7,7,1]", 4, 1.875);
    check_last_vertex("{'bufferView':0,'componentType':5126",
                      "{'sparse':{'count':1,'indices':{'bufferView':0,'byteOffset':54,'componentType':5123},"
                      "'values':{'bufferView':0,'byteOffset':64}},'componentType':5126",
                      0, 6.875);
}

TEST(what_is_left_out_gets_a_warning)
{
    kiln_scene *scene = load_changed("'mode':5", "'mode':1");
    assert_int_equal(kiln_part_count(scene), 0);
    assert_contains(last_warning.message, "lines");
    kiln_scene_free(scene);
    kiln_scene_free(load_changed("'scene':0", "'extensionsUsed':['KHR_materials_unlit','KHR_materials_sheen']"));
    assert_int_equal(last_error.status, KILN_OK);
    assert_contains(last_warning.message, ": KHR_materials_sheen");
}

TEST(errors_say_what_and_where)
{
    static const char *const cases[][4] = {
        { "'scene':0", "'extensionsRequired':['KHR_draco_mesh_compression']", "extensionsRequired", "KHR_draco_mesh" },
        { "2.0", "1.0", "asset", "glTF 1.0" },
        { "'asset'", "'other'", "", "not glTF" },
        { "my%20data", "gone", "buffers[0].uri", "gone.bin" },
        { "'uri':'my%20data.bin',", "", "buffers[0]", "missing" },
        { "my%20data.bin", "../outside.bin", "buffers[0].uri", "outside the folder" },
        { "my%20data.bin", "data:;base64,AAAA", "buffers[0]", "truncated" },
        { "my%20data.bin", "data:;base64,A*AA", "buffers[0].uri", "not base64" },
        { "'buffer':0", "'buffer':1", "bufferViews[0].buffer", "out of range" },
        { "'buffer':0", "'buffer':0,'byteOffset':4", "bufferViews[0]", "out of range" },
        { "'buffer':0", "'buffer':0,'byteStride':40", "accessors[0]", "out of range" },
        { "'buffer':0", "'buffer':0,'byteStride':4", "accessors[0]", "overlap" },
        { "'count':4", "'count':4000000000", "accessors[0]", "out of range" },
        { "'count':4", "'count':-1", "accessors[0].count", "out of range" },
        { "'bufferView':0,'componentType':5126,'count':4", "'componentType':5126,'count':4e9", "accessors[0]",
          "limit" },
        { "'count':4", "'count':3", "meshes[0].primitives[0].attributes.WEIGHTS_0", "must agree" },
        { "'count':4",
          "'count':4,'sparse':{'count':1,'values':{'bufferView':0},"
          "'indices':{'bufferView':0,'byteOffset':104,'componentType':5121}}",
          "accessors[0].sparse.indices", "index 255 is out of range" },
        { "'byteOffset':48", "'byteOffset':104", "meshes[0].primitives[0].indices", "index 255" },
        { "5123", "5126", "accessors[1]", "unsigned integers" },
        { "5123", "5124", "accessors[1]", "componentType" },
        { "'POSITION':0", "'POSITION':6", "meshes[0].primitives[0].attributes.POSITION",
          "accessors[6] is out of range" },
        { "'POSITION':0", "'POSITION':4", "meshes[0].primitives[0].attributes.POSITION", "VEC3" },
        { ",'WEIGHTS_0':5", "", "meshes[0].primitives[0].attributes", "together" },
        { "'mode':5", "'material':0", "meshes[0].primitives[0].material", "out of range" },
        { "'mesh':0", "'mesh':0.5", "nodes[0].mesh", "out of range" },
        { "'name':'tip'", "'children':[1]", "", "cycle" },
        { "'name':'tip'", "'children':[2]", "nodes[2].children[0]", "cycle" },
        { "'name':'tip'", "'scale':[1,1]", "nodes[2].scale", "3 numbers" },
        { "'name':'tip'", "'scale':[1,1,1e60]", "nodes[2].scale[2]", "too large" },
        { "{'name':'tip'}", "7", "nodes[2]", "expected an object" },
        { "'joints':[1,2]", "'joints':[1]", "", "joint 1, which is out of range" },
        { "'joints':[1,2]", "'joints':[1,3]", "skins[0].joints[1]", "out of range" },
        { "'sampler':0", "'sampler':1", "animations[0].channels[0]", "out of range" },
        { "'output':3", "'output':0", "animations[0].samplers[0].output", "2 keys need 2" },
        { "'byteOffset':56", "'byteOffset':60", "animations[0].samplers[0].input", "must rise" },
        { "'translation'", "'colour'", "animations[0].channels[0].target.path", "translation, rotation" },
        { "'scene':0",
          "'materials':[{'emissiveTexture':{'index':0}}],'textures':[{'source':0}],'images':[{'bufferView':0}]",
          "images[0]", "neither PNG nor JPEG" },
    };
    scratch_write("outside.bin", "");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        require(!load_changed(cases[i][0], cases[i][1]), "%s was accepted", cases[i][1]);
        assert_contains(last_error.message, cases[i][3]);
        assert_contains(text_of("^%s", last_error.message), cases[i][2][0] ? text_of("^%s: ", cases[i][2]) : "");
        assert_true(last_error.line > 0 || !cases[i][2][0]);
    }
}

static bytes tube_file(void)
{
    kiln_scene *scene = tube_scene(3);
    bytes file = { 0 };
    assert_int_equal(kiln_scene_save(scene, scratch_path("tube.glb"), NULL, NULL), KILN_OK);
    require(file_read(test_zone(), scratch_path("tube.glb"), &file), "no file");
    kiln_scene_free(scene);
    return file;
}

TEST(every_truncation_is_an_error)
{
    const bytes file = tube_file();
    for (size_t size = 1; size < file.size; size++) {
        assert_null(kiln_gltf_read(file.data, size, NULL, &last_error));
        assert_contains(last_error.message, "truncated");
    }
    assert_null(kiln_gltf_read("{\"asset\": {", 11, NULL, &last_error));
    assert_contains(last_error.message, "cut short");
}

/* Either outcome will do; what is read must then be safe to pose and to write. */
TEST(damaged_files_are_refused_or_usable)
{
    const bytes file = tube_file();
    uint8_t *damaged = zone_alloc(test_zone(), file.size, 1);
    uint64_t random = 1;
    int read = 0, refused = 0;
    for (int round = 0; round < 2000; round++) {
        memcpy(damaged, file.data, file.size);
        uint8_t *at = damaged + random_next(&random) % file.size;
        while (round % 4 && at + 1 < damaged + file.size && (*at < '0' || *at > '9'))
            at++;
        *at = (uint8_t)(round % 4 ? '0' + random_next(&random) % 10 : random_next(&random));
        kiln_scene *scene = kiln_gltf_read(damaged, file.size, NULL, &last_error);
        ++*(scene ? &read : &refused);
        if (!scene) {
            assert_int_not_equal(last_error.status, KILN_OK);
            continue;
        }
        kiln_pose *pose = pose_of(scene, round % 2, 0.5f);
        kiln_scene_save(scene, scratch_path(round % 3 ? "out.glb" : "out.obj"),
                        &(kiln_save_options){ .pose = round % 5 ? NULL : pose }, NULL);
        kiln_pose_free(pose);
        kiln_scene_free(scene);
    }
    assert_true(read > 100 && refused > 100);
}

TEST(every_allocation_may_fail)
{
    const bytes file = tube_file();
    for (int allowed = 0;; allowed++) {
        budget b = { allowed };
        const kiln_load_options options = { .allocator = budget_allocator(&b) };
        kiln_error error = { 0 };
        kiln_scene *scene = kiln_gltf_read(file.data, file.size, &options, &error);
        if (scene && !kiln_scene_save(scene, scratch_path("a.gltf"), &(kiln_save_options){ .simplify = 0.9f }, &error))
            kiln_scene_save(scene, scratch_path("a.obj"), &(kiln_save_options){ .mesh = "tube" }, &error);
        kiln_scene_free(scene);
        assert_int_equal(b.live, 0);
        assert_int_equal(error.status, b.allowed < 0 ? KILN_NO_MEMORY : KILN_OK);
        if (b.allowed >= 0)
            break;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_triangle_mode),
        cmocka_unit_test(variants_that_are_read),
        cmocka_unit_test(what_is_left_out_gets_a_warning),
        cmocka_unit_test(errors_say_what_and_where),
        cmocka_unit_test(every_truncation_is_an_error),
        cmocka_unit_test(damaged_files_are_refused_or_usable),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
