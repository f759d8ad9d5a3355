/* The writers: what they write is valid, reads back as it was, and is posed by three.js as by kiln. */
#include "support/scenes.h"

#include "formats/file.h"
#include "formats/image_read.h"
#include "kiln/io.h"
#include "scene/pose.h"
#include "scene/vertices.h"

static const char *save(const kiln_scene *scene, const char *name, kiln_save_options options)
{
    kiln_error error;
    require(kiln_scene_save(scene, scratch_path(name), &options, &error) == KILN_OK, "%s: %s", name, error.message);
    return scratch_path(name);
}

static void save_pose(const kiln_scene *scene, int clip, float seconds, const char *name)
{
    kiln_pose *pose = pose_of(scene, clip, seconds);
    save(scene, name, (kiln_save_options){ .pose = pose });
    kiln_pose_free(pose);
}

static const char *output_of(const char *command)
{
    const command_result result = run_command(command);
    require(result.status == 0, "%s: %s", command, result.err);
    return result.out;
}

/* Each is something that a scene may hold and a glTF may not. */
static void make_awkward(kiln_scene *scene, int way)
{
    scene_node *nodes = scene->nodes.items;
    scene_mesh *mesh = scene->meshes.items;
    scene_primitive *p = mesh->primitives;
    scene_clip *swell = &scene->clips.items[TUBE_SWELL];
    if (way == 1) { /* the skinned node is below a joint, and has a transform */
        nodes[0].parent = 3;
        nodes[0].transform.scale[1] = 2;
    } else if (way == 2) { /* it carries the skeleton, and a clip moves it */
        nodes[1].parent = 0;
        swell->channels[1].node = 0;
    } else if (way == 3) { /* the joints are in two trees, and one of them is hidden */
        nodes[3].parent = SCENE_NONE;
        nodes[3].hidden = true;
    } else if (way == 4) { /* there are joints but no skin */
        nodes[0].skin = SCENE_NONE;
    } else if (way == 5) { /* one primitive is skinned, one is not and one is empty */
        mesh->primitives = ZONE_NEW(test_zone(), scene_primitive, mesh->primitive_count = 3);
        mesh->primitives[0] = mesh->primitives[1] = *p;
        mesh->primitives[1].influence_count = 0;
    } else if (way == 6) { /* maps lack their normals and UVs, and numbers are out of range */
        p->normals = NULL;
        p->colors[0] = scene->materials.items[0].roughness = scene->materials.items[0].emission[1] = 7;
        scene->materials.items[0].maps[SCENE_OCCLUSION].uv_set = 2;
    } else if (way == 7) { /* a time comes twice, and a spline has one key */
        swell->channels[1].times[0] = swell->channels[1].times[1];
        swell->channels[0].key_count = 1;
    }
    assert_true(scene_finish(scene));
}

TEST(awkward_scenes_are_valid_and_three_js_poses_them_alike)
{
    const char *poses = "";
    for (int way = 0; way <= 7; way++) {
        kiln_scene *scene = tube_scene(5);
        make_awkward(scene, way);
        save(scene, text_of("way%d.glb", way), (kiln_save_options){ 0 });
        save(scene, text_of("way%d.gltf", way), (kiln_save_options){ .mesh = way % 2 ? "tube" : NULL });
        save_pose(scene, TUBE_CURL, 0.3f, text_of("way%d-posed.glb", way));
        save_pose(scene, TUBE_CURL, 0.3f, text_of("curl%d.obj", way));
        save_pose(scene, TUBE_SWELL, 1.75f, text_of("swell%d.obj", way));
        poses = text_of("%s way%d.glb 0 0.3 curl%d.obj way%d.glb 1 1.75 swell%d.obj", poses, way, way, way, way);
        kiln_scene_free(scene);
    }
    assert_valid_gltf("way*.glb way*.gltf");
    run_node("compare-pose.js", poses);
}

TEST(large_skins_and_empty_scenes_are_valid)
{
    kiln_scene *scene = tube_scene(300);
    save(scene, "long.glb", (kiln_save_options){ 0 });
    scene->nodes.items[0].hidden = true;
    scene->nodes.count = 1;
    scene->skins.count = scene->clips.count = 0;
    scene->nodes.items[0].skin = SCENE_NONE;
    assert_true(scene_finish(scene));
    save(scene, "empty.glb", (kiln_save_options){ 0 });
    save(scene, "empty.gltf", (kiln_save_options){ 0 });
    kiln_scene_free(scene);
    assert_valid_gltf("empty.glb empty.gltf long.glb");
}

/* It has more than 65,535 vertices, too. The validator takes many seconds over so deep a tree. */
TEST(a_skin_of_8192_joints_reads_back)
{
    kiln_scene *scenes[2] = { tube_scene(8192) };
    scenes[1] = load_scene(save(scenes[0], "longer.glb", (kiln_save_options){ 0 }));
    float bounds[2][6];
    for (int i = 0; i < 2; i++) {
        kiln_pose *pose = pose_of(scenes[i], TUBE_CURL, 0.4f);
        assert_true(pose_bounds(test_zone(), pose, bounds[i], bounds[i] + 3));
        assert_int_equal(kiln_pose_joints(pose, 0).joint_count, 8192);
        kiln_pose_free(pose);
        kiln_scene_free(scenes[i]);
    }
    assert_memory_equal(bounds[0], bounds[1], sizeof bounds[0]);
}

TEST(materials_and_pictures_read_back)
{
    kiln_scene *scene = tube_scene(2);
    scene_material *m = scene->materials.items;
    *m = (scene_material){ "é",
                           { 0.1f, 0.2f, 0.3f, 0.4f },
                           0.5f,
                           0.6f,
                           { 1, 4, 2 },
                           0.7f,
                           0.8f,
                           .alpha = SCENE_MASK,
                           .alpha_cutoff = 0.9f,
                           .double_sided = true };
    for (int map = 0; map < SCENE_MAP_COUNT; map++)
        m->maps[map] = (scene_texture){ 0, 0, { SCENE_CLAMP, map % 3 }, map % 2, { 1, 2 }, { 3, 4 }, (float)map };
    for (int binary = 0; binary < 2; binary++) {
        kiln_scene *again = load_scene(save(scene, binary ? "m.glb" : "m é#1.gltf", (kiln_save_options){ 0 }));
        const scene_material *read = again->materials.items;
        assert_string_equal(read->name, "é");
        assert_memory_equal(read->base_color, m->base_color, sizeof m->base_color);
        assert_memory_equal(read->emission, m->emission, sizeof m->emission);
        assert_true(read->metallic == 0.5f && read->roughness == 0.6f && read->normal_scale == 0.7f);
        assert_true(read->occlusion_strength == 0.8f && read->alpha_cutoff == 0.9f);
        assert_true(read->alpha == SCENE_MASK && read->double_sided && !read->unlit);
        for (int map = 0; map < SCENE_MAP_COUNT; map++) {
            const scene_texture *t = &read->maps[map];
            assert_true(t->image == 0 && t->wrap[0] == SCENE_CLAMP && (int)t->wrap[1] == map % 3 &&
                        t->nearest == map % 2);
            assert_true(t->offset[1] == 2 && t->scale[0] == 3 && t->rotation == (float)map);
        }
        assert_memory_equal(again->images.items[0].picture.pixels, scene->images.items[0].picture.pixels, 16);
        assert_non_null(kiln_part_at(again, 0).tangents);
        assert_near(kiln_part_at(again, 0).colors[1], 0.5, 0);
        kiln_scene_free(again);
    }
    kiln_scene_free(scene);
    assert_valid_gltf("m.glb m\\ *.gltf");
}

TEST(names_stay_text)
{
    static const char name[] = "../x\"\\\nf 1 1 1 # \xff";
    kiln_scene *scene = tube_scene(2);
    scene->nodes.items[0].name = scene->materials.items[0].name = scene->images.items[0].name = name;
    output_of("mkdir -p names/in");
    save(scene, "names/in/a.obj", (kiln_save_options){ 0 });
    kiln_scene *again = load_scene(save(scene, "names/in/a.gltf", (kiln_save_options){ 0 }));
    assert_string_equal(again->nodes.items[0].name, "../x\"\\?f 1 1 1 # ?");
    assert_string_equal(output_of("ls -A names"), "in\n");
    assert_string_equal(output_of("grep -c '^f' names/in/a.obj"), "16\n");
    assert_string_equal(output_of("grep -h mtl names/in/a.obj names/in/a.mtl"),
                        "mtllib a.mtl\nusemtl ../x\"_?f_1_1_1___?\nnewmtl ../x\"_?f_1_1_1___?\n");
    kiln_scene_free(again);
    kiln_scene_free(scene);
    assert_valid_gltf("names/in/a.gltf");
}

TEST(obj_keeps_shared_points_polygons_and_precision)
{
    static double points[] = { 1e9, 0.1, 0, 1e9 + 0x1p-20, 0.1, 0, 1e9, 1, 0, 7, 7, 7, 1e9, 1, 1 };
    static float positions[15], uvs[] = { 0, 0, 1, 0, 1, 0.25f, 0, 0, -0.5f, 1 };
    static uint32_t vertex_points[] = { 0, 1, 2, 4, 1 }, sizes[] = { 4, 3 }, corners[] = { 0, 1, 2, 3, 4, 0, 3 };
    scene_primitive p = { SCENE_NONE,
                          5,
                          3,
                          corners,
                          positions,
                          .uvs = { uvs },
                          .vertex_points = vertex_points,
                          .polygon_count = 2,
                          .polygon_sizes = sizes,
                          .polygon_corners = corners };
    kiln_scene *scene = scene_create(NULL, NULL, NULL);
    scene_node mirror = scene_default_node();
    mirror.mesh = 0;
    mirror.transform.scale[2] = -1;
    assert_true(
        ARRAY_PUSH(&scene->zone, &scene->meshes, (scene_mesh){ "far", 1, 0, &p, .point_count = 5, .points = points }));
    assert_true(ARRAY_PUSH(&scene->zone, &scene->nodes, mirror) && scene_finish(scene));
    save(scene, "far.obj", (kiln_save_options){ .mesh = "far" });
    assert_string_equal(output_of("tail -n +2 far.obj"),
                        "o far\nv 1000000000 0.1 0\nv 1000000000.000001 0.1 0\nv 1000000000 1 0\nv 1000000000 1 1\n"
                        "vt 0 1\nvt 1 1\nvt 1 0.75\nvt -0.5 0\nf 1/1 2/2 3/3 4/1\nf 2/4 1/1 4/1\n");
    save(scene, "far.obj", (kiln_save_options){ 0 });
    assert_string_equal(output_of("grep -e ^f -e ' -1$' far.obj"),
                        "v 1000000000 1 -1\nf 1/1 4/1 3/3 2/2\nf 2/4 4/1 1/1\n");
    kiln_scene_free(scene);
}

TEST(obj_joins_the_seam_of_a_mesh_alone_and_splits_packed_maps)
{
    kiln_scene *scene = tube_scene(3);
    save(scene, "alone.obj", (kiln_save_options){ .mesh = "0" });
    assert_int_equal(strtol(output_of("grep -c '^v ' alone.obj"), NULL, 10), 3 * TUBE_SIDES);
    assert_contains(output_of("cat alone.mtl"), "map_Kd alone.bumps.png\nmap_Pr alone.roughness.png\n");
    bytes file;
    picture metal = { 0 };
    require(file_read(test_zone(), scratch_path("alone.metallic.png"), &file) && image_read(test_zone(), file, &metal),
            "%s", test_zone()->error.message);
    assert_memory_equal(metal.pixels, ((uint8_t[]){ 255, 240, 240, 255 }), 4);
    kiln_scene_free(scene);
}

TEST(simplifying_keeps_the_shape)
{
    for (int flat = 0; flat < 2; flat++) {
        kiln_scene *scene = tube_scene(65);
        if (flat)
            assert_true(primitive_shade_flat(test_zone(), scene->meshes.items[0].primitives, 1));
        kiln_scene *fewer = load_scene(save(scene, "fewer.glb", (kiln_save_options){ .simplify = 0.25f }));
        assert_in_range(scene_triangle_count(fewer), 200, 256);
        kiln_pose *pose = pose_of(fewer, KILN_REST, 0);
        float low[3], high[3];
        assert_true(pose_bounds(test_zone(), pose, low, high));
        assert_true(low[0] == -0.25f && high[2] == 0.25f && high[1] - low[1] == 64);
        kiln_pose_free(pose);
        kiln_scene_free(fewer);
        kiln_scene_free(scene);
    }
    assert_valid_gltf("fewer.glb");
}

TEST(bad_requests_write_nothing)
{
    kiln_scene *scene = tube_scene(2);
    kiln_error error;
    output_of("mkdir none");
    assert_int_equal(kiln_scene_save(scene, scratch_path("none/a.stl"), NULL, &error), KILN_BAD_OPTION);
    kiln_scene_save(scene, scratch_path("none/a.obj"), &(kiln_save_options){ .mesh = "tub" }, &error);
    assert_contains(error.message, "did you mean \"tube\"");
    assert_int_equal(kiln_scene_save(scene, scratch_path("none/b/a.gltf"), NULL, &error), KILN_IO_ERROR);
    scene->meshes.items[0].primitives[0].positions[4] = NAN;
    assert_int_equal(kiln_scene_save(scene, scratch_path("none/a.gltf"), NULL, &error), KILN_BAD_INPUT);
    assert_int_equal(kiln_scene_save(scene, scratch_path("none/a.obj"), NULL, &error), KILN_BAD_INPUT);
    assert_string_equal(output_of("ls -A none"), "");
    kiln_scene_free(scene);
}

TEST(three_js_poses_real_models_alike_after_export)
{
    static const char *const names[] = { "Fox", "CesiumMan", "RobotExpressive", "InterpolationTest",
                                         "Derived/FoxMorph" };
    if (!shared_path("gltf/models"))
        skip();
    const char *poses = "";
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        kiln_scene *scene = load_scene(shared_path(text_of("gltf/models/%s.glb", names[i])));
        save(scene, text_of("real%zu.glb", i), (kiln_save_options){ 0 });
        for (size_t clip = 0; clip < kiln_clip_count(scene); clip += 2) {
            save_pose(scene, (int)clip, 0.625f, text_of("real%zu-%zu.obj", i, clip));
            poses = text_of("%s real%zu.glb %zu 0.625 real%zu-%zu.obj", poses, i, clip, i, clip);
        }
        kiln_scene_free(scene);
    }
    run_node("compare-pose.js", poses);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(awkward_scenes_are_valid_and_three_js_poses_them_alike),
        cmocka_unit_test(large_skins_and_empty_scenes_are_valid),
        cmocka_unit_test(a_skin_of_8192_joints_reads_back),
        cmocka_unit_test(materials_and_pictures_read_back),
        cmocka_unit_test(names_stay_text),
        cmocka_unit_test(obj_keeps_shared_points_polygons_and_precision),
        cmocka_unit_test(obj_joins_the_seam_of_a_mesh_alone_and_splits_packed_maps),
        cmocka_unit_test(simplifying_keeps_the_shape),
        cmocka_unit_test(bad_requests_write_nothing),
        cmocka_unit_test(three_js_poses_real_models_alike_after_export),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
