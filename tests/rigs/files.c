/* Rigged recipes as glTF files, and glTF files in recipes. */
#include "mesh/space.h"
#include "model/build.h"
#include "support/baking.h"
#include "support/scenes.h"

#include <glob.h>

#define STONE                                                                                                          \
    "'size': 8, 'operators': {'n': {'operator': 'perlin'}, 'bumps': {'operator': 'normal_map', 'parameters': "         \
    "{'input': @n}}}, 'materials': {'stone': {'base_color': @n, 'normal': @bumps}}"

static void run(const char *command)
{
    const command_result result = run_command(command);
    require(result.status == 0 && !result.err[0], "%s: %s", command, result.err);
}

/* Exports a pose, and gives the arguments by which three.js compares it with its own pose of `model`. */
static const char *pose_arguments(const char *recipe, const char *model, int clip, double seconds)
{
    static int count;
    const char *pose = text_of("pose%d.obj", count++);
    run(text_of("kiln export %s --size 4 --animation %d --time %g -o %s", recipe, clip, seconds, pose));
    return text_of(" %s %d %g %s", model, clip, seconds, pose);
}

TEST(exported_clips_are_valid_and_three_js_poses_them_as_kiln_does)
{
#define TRACKS                                                                                                         \
    "'tracks': [{'target': ['low', 'high', 'other'], 'stagger': 0.2, 'rotate': [[0, 0, 0], [40, 250, -30], [0, 9, "    \
    "0]]}, {'target': 'hand', 'translate': [[0, 0, 0], [1, 0, 0]], 'scale': [1, [2, 1, 0.5]]},"                        \
    "{'target': ['arm', 'hand'], 'weights': [0, 1, 0.2]}]"
    scratch_write(
        "arm.oll",
        recipe_text("{" STONE ", 'meshes': {'arm': {'primitive': 'cylinder', 'material': '#/materials/stone', "
                    "'parameters': {'rings': 6, 'segments': 6}, 'filters': [{'filter': 'save_positions'}, {'filter': "
                    "'tint_shape'}, {'filter': 'normal_deform', 'parameters': {'middle': 1}}]}},"
                    "'joints': {'low': {'position': [0, -0.5, 0]}, 'high': {'parent': 'low'}, 'other': {'position': "
                    "[1, 0, 0]}}, 'scene': {'arm': {'mesh': '#/meshes/arm', 'skin': true, 'scale': [-1, 2, 1]}, "
                    "'hand': {'mesh': '#/meshes/arm', 'parent': 'high', 'translate': [0, 2, 0]}}, 'animations': {"
                    "'a': {'interpolation': 'step', " TRACKS "}, 'b': {" TRACKS "}, 'c': {'interpolation': 'cubic', "
                    "'loop': true, " TRACKS "}}}"));
    run("kiln export arm.oll -o arm.glb && kiln export koi --size 4 -o koi.glb && kiln export palm --size 4 -o "
        "palm.glb");
    const char *poses =
        text_of("%s%s", pose_arguments("koi", "koi.glb", 0, 0.7), pose_arguments("palm", "palm.glb", 0, 2.1));
    for (int i = 0; i < 6; i++)
        poses = text_of("%s%s", poses, pose_arguments("arm.oll", "arm.glb", i / 2, i % 2 ? 0.93 : 0.61));
    assert_valid_gltf("arm.glb");
    run_node("compare-pose.js", poses);
}

TEST(every_model_of_the_library_exports_to_valid_gltf)
{
    glob_t found;
    assert_int_equal(glob(KILN_SOURCE_DIR "/library/models/*.oll", 0, NULL, &found), 0);
    const char *files = "";
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *file = text_of("%s.glb", strrchr(found.gl_pathv[i], '/') + 1);
        run(text_of("kiln export '%s' --size 16 -o %s", found.gl_pathv[i], file));
        files = text_of("%s %s", files, file);
    }
    globfree(&found);
    assert_valid_gltf(files);
}

/* The scene must outlive its recipe, and so the file that the recipe read. */
static kiln_scene *build_from(const char *members)
{
    kiln_error error;
    const char *path = scratch_write("dressed.oll", recipe_text(text_of("{%s}", members)));
    kiln_recipe *recipe = kiln_recipe_load(path, &(kiln_load_options){ .allow_outside_paths = true }, &error);
    kiln_scene *scene =
        recipe ? model_build(recipe, &(model_options){ .textures = true, .tangents = true }, &error) : NULL;
    kiln_recipe_free(recipe);
    require(scene, "%s", error.message);
    return scene;
}

static dvec3 *posed_corners(const kiln_scene *scene, size_t index, int clip, float seconds)
{
    const kiln_part part = kiln_part_at(scene, index);
    float *posed = zone_alloc(test_zone(), part.vertex_count, sizeof(float[3]));
    dvec3 *corners = ZONE_NEW(test_zone(), dvec3, part.index_count);
    kiln_pose *pose = pose_of(scene, clip, seconds);
    kiln_pose_vertices(pose, index, posed, NULL, NULL);
    kiln_pose_free(pose);
    for (size_t i = 0; i < part.index_count; i++)
        corners[i] = dvec3_load(posed + 3 * part.indices[i]);
    return corners;
}

/* Dresses the file, moves it by 1 along x and exports it. */
static void check_dressing(const char *path, const char *filters, const char *exported)
{
    kiln_scene *original = load_scene(path);
    kiln_scene *dressed = build_from(text_of(
        STONE ", 'joints': {'idle': {}}, 'meshes': {'m': {'primitive': 'file', 'parameters': {'path': '%s'}, "
              "'filters': [%s], 'material': '#/materials/stone'}}, 'scene': [{'mesh': '#/meshes/m', 'translate': "
              "[1, 0, 0]}]",
        path, filters));
    const kiln_part part = kiln_part_at(dressed, 0);
    assert_string_equal(part.material, "stone");
    assert_true(part.uvs[0] && part.tangents && kiln_clip_count(original) > 0);
    assert_int_equal(part.index_count, kiln_part_at(original, 0).index_count);
    assert_int_equal(kiln_clip_count(dressed), kiln_clip_count(original));
    for (int clip = 0; clip < (int)kiln_clip_count(original); clip++) {
        assert_string_equal(kiln_clip_at(dressed, clip).name, kiln_clip_at(original, clip).name);
        const dvec3 *before = posed_corners(original, 0, clip, 0.6f), *after = posed_corners(dressed, 0, clip, 0.6f);
        for (size_t i = 0; i < part.index_count; i++)
            assert_near(dvec3_length(dvec3_sub(after[i], dvec3_add(before[i], (dvec3){ 1, 0, 0 }))), 0,
                        1e-5 * (1 + dvec3_length(before[i])));
    }
    assert_int_equal(kiln_scene_save(dressed, scratch_path(exported), NULL, NULL), KILN_OK);
    kiln_scene_free(dressed);
    kiln_scene_free(original);
}

static const char *save_tube(const char *name, bool bare)
{
    kiln_scene *tube = tube_scene(3);
    if (bare) {
        tube->meshes.items->primitives->uvs[0] = NULL;
        tube->meshes.items->primitives->material = SCENE_NONE;
    }
    assert_int_equal(kiln_scene_save(tube, scratch_path(name), NULL, NULL), KILN_OK);
    kiln_scene_free(tube);
    return scratch_path(name);
}

TEST(a_dressed_tube_keeps_its_skin_morph_and_clips)
{
    check_dressing(save_tube("tube.glb", false), "", "a.glb");
    check_dressing(save_tube("bare.glb", true), "", "b.glb");
    assert_valid_gltf("a.glb b.glb");
}

TEST(the_fox_and_cesium_man_keep_their_poses)
{
    if (!shared_path("gltf/models/Fox.glb"))
        skip();
    check_dressing(shared_path("gltf/models/Fox.glb"), "", "fox.glb");
    check_dressing(shared_path("gltf/models/CesiumMan.glb"), "{'filter': 'uv_map'}", "man.glb");
    assert_valid_gltf("fox.glb man.glb");
}

TEST(projections_reach_the_files_vertices)
{
    save_tube("bare.glb", true);
    kiln_scene *scene = build_from("'meshes': {'m': {'primitive': 'file', 'parameters': {'path': 'bare.glb'}}, "
                                   "'p': {'primitive': 'file', 'parameters': {'path': 'bare.glb'}, 'filters': "
                                   "[{'filter': 'uv_map', 'parameters': {'projection': 'planar'}}]}}");
    const kiln_part boxed = kiln_part_at(scene, 0), planar = kiln_part_at(scene, 1);
    assert_int_equal(kiln_clip_count(scene), 2);
    for (size_t v = 0; v < boxed.vertex_count; v++) /* the tube is 2 high */
        assert_near(boxed.uvs[0][2 * v + 1], 1 - boxed.positions[3 * v + 1] / 2, 1e-6);
    for (size_t v = 0; v < planar.vertex_count; v++)
        assert_near(planar.uvs[0][2 * v], 0.5 + planar.positions[3 * v], 1e-6);
    kiln_scene_free(scene);
}

TEST(an_undressed_file_keeps_its_material_and_takes_new_clips)
{
    save_tube("tube.glb", false);
    kiln_scene *scene = build_from(
        STONE ", 'meshes': {'m': {'primitive': 'file', 'parameters': {'path': 'tube.glb'}}}, 'scene': ['#/meshes/m', "
              "{'mesh': '#/meshes/m', 'material': '#/materials/stone'}], 'animations': {'lift': {'tracks': [{'target': "
              "'joint1', 'translate': [[0, 5, 0]]}]}}");
    for (size_t i = 0; i < 2; i++) {
        const scene_material *material = &scene->materials.items[scene->parts.items[i].primitive->material];
        assert_string_equal(material->name, i ? "stone" : "skin");
        assert_int_equal(scene->images.items[material->maps[SCENE_NORMAL].image].picture.width, i ? 8 : 2);
    }
    kiln_pose *pose = pose_of(scene, 2, 0);
    assert_near(kiln_pose_matrix(pose, kiln_node_find(scene, "joint2"))[13], 2 + 5, 0);
    kiln_pose_free(pose);
    kiln_scene_free(scene);
}

TEST(a_bare_mesh_is_grey_and_a_tinted_one_is_not_darkened)
{
    kiln_scene *scene = build_from("'meshes': {'bare': {'primitive': 'cube'}, 'tinted': {'primitive': 'cube', "
                                   "'filters': [{'filter': 'tint_shape'}]}}");
    assert_near(scene->materials.items[scene->parts.items[0].primitive->material].base_color[0], 0.25, 0.1);
    assert_near(scene->materials.items[scene->parts.items[1].primitive->material].base_color[0], 1, 0);
    kiln_scene_free(scene);
}

TEST(misuses_of_a_model_are_explained)
{
    save_tube("tube.glb", false);
    assert_contains(run_command("kiln bake tube.glb").err, "this is a model, not a recipe; `kiln export`");
    scratch_write("cut.glb", "glTF");
    scratch_write("cut.oll",
                  recipe_text("{'meshes': {'m': {'primitive': 'file', 'parameters': {'path': 'cut.glb'}}}}"));
    assert_contains(run_command("kiln check cut.oll").err, "in cut.glb: the file is truncated");
    assert_contains(run_command("sed 's/cut.glb\"}/tube.glb\"}, \"filters\": [{\"filter\": \"invert\"}]/' cut.oll > "
                                "still.oll && kiln check still.oll")
                        .err,
                    "without its animations");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exported_clips_are_valid_and_three_js_poses_them_as_kiln_does),
        cmocka_unit_test(every_model_of_the_library_exports_to_valid_gltf),
        cmocka_unit_test(a_dressed_tube_keeps_its_skin_morph_and_clips),
        cmocka_unit_test(the_fox_and_cesium_man_keep_their_poses),
        cmocka_unit_test(projections_reach_the_files_vertices),
        cmocka_unit_test(an_undressed_file_keeps_its_material_and_takes_new_clips),
        cmocka_unit_test(a_bare_mesh_is_grey_and_a_tinted_one_is_not_darkened),
        cmocka_unit_test(misuses_of_a_model_are_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
