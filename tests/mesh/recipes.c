/* Meshes, materials and scenes as a recipe describes them. */
#include "model/build.h"
#include "support/baking.h"
#include "support/budget.h"
#include "support/meshes.h"

/* Red in 'uv' rises from 0 to 1 across the image. */
#define RAMPS                                                                                                          \
    "'offset': [0, 0, 0], 'scale': [1, 1, 1], 'operators': {'uv': {'operator': 'position'},"                           \
    " 'half': {'operator': 'multiply', 'parameters': {'factor_1': @uv, 'factor_2': 0.5}}}"

static kiln_scene *built_with(const kiln_recipe *recipe, model_options options)
{
    kiln_error error;
    kiln_scene *scene = model_build(recipe, &options, &error);
    require(scene, "%s", error.message);
    return scene;
}

static kiln_scene *scene_of(const char *shorthand)
{
    return built_with(recipe_of(shorthand), (model_options){ .textures = true });
}

static mesh_summary summary_of(const kiln_recipe *recipe, const char *name)
{
    mesh_summary summaries[16];
    kiln_error error;
    require(model_survey(recipe, &(kiln_bake_options){ 0 }, summaries, &error) == KILN_OK, "%s", error.message);
    return summaries[model_find_mesh(test_zone(), &recipe->graph.model, name)];
}

static kiln_error fault_of(const char *shorthand, kiln_load_options options)
{
    const char *text = recipe_text(shorthand);
    kiln_error error = { 0 };
    options.directory = scratch_path(".");
    kiln_recipe *recipe = kiln_recipe_parse(text, strlen(text), &options, &error);
    if (recipe)
        kiln_scene_free(kiln_build(recipe, NULL, &error));
    kiln_recipe_free(recipe);
    return error;
}

static double volume_of(kiln_part part)
{
    double volume = 0;
    for (size_t i = 0; i < part.index_count; i += 3) {
        dvec3 p[3];
        for (size_t k = 0; k < 3; k++)
            p[k] = dvec3_load(part.positions + 3 * (size_t)part.indices[i + k]);
        volume += dvec3_dot(p[0], dvec3_cross(p[1], p[2])) / 6;
    }
    return volume;
}

TEST(a_cube_comes_out_as_buffers_and_its_cutter_does_not)
{
    kiln_scene *scene = scene_of("{'meshes': {'box': {'primitive': 'cube', 'parameters': {'size': 2}},"
                                 " 'nut': {'primitive': 'cube', 'filters': [{'filter': 'csg', 'parameters':"
                                 "  {'operation': 'difference', 'with': '#/meshes/bit'}}]},"
                                 " 'bit': {'primitive': 'cube', 'parameters': {'size': [0.5, 2, 0.5]}},"
                                 " 'guide': {'primitive': 'arc'}}}");
    const kiln_part box = kiln_part_at(scene, 0);
    assert_int_equal(kiln_part_count(scene), 2);
    assert_string_equal(box.mesh, "box");
    assert_int_equal(box.vertex_count, 24);
    assert_int_equal(box.index_count, 36);
    assert_near(volume_of(box), 8, 1e-6);
    assert_near(volume_of(kiln_part_at(scene, 1)), 0.75, 1e-6);
    for (size_t v = 0; v < box.vertex_count; v++)
        assert_near(dvec3_dot(dvec3_load(box.positions + 3 * v), dvec3_load(box.normals + 3 * v)), 1, 1e-6);
    kiln_scene_free(scene);
}

TEST(values_come_from_declared_parameters_and_constant_nodes)
{
    kiln_recipe *recipe = recipe_of("{'parameters': {'w': 2}, 'operators': {'twice': {'operator': 'multiply', "
                                    "'parameters': {'factor_1': $w, 'factor_2': 2}}},"
                                    " 'meshes': {'box': {'primitive': 'cube', 'parameters': {'size': [$w, 1, @twice]}},"
                                    "  'ball': {'primitive': 'sphere', 'parameters': {'radius': @twice}},"
                                    "  'wire': {'primitive': 'spline', 'parameters': {'interpolation': 'linear', "
                                    "'points': [[0, 0, 0], [1, $w, @twice]]}}}}");
    assert_at(summary_of(recipe, "box").high, 1, 0.5, 2);
    assert_int_equal(kiln_set(recipe, "w", &(double){ 3 }, 1, NULL), KILN_OK);
    assert_at(summary_of(recipe, "box").high, 1.5, 0.5, 3);
    assert_at(summary_of(recipe, "ball").high, 6, 6, 6);
    assert_at(summary_of(recipe, "wire").high, 1, 3, 6);
}

static const char *set_one(kiln_recipe *recipe, const char *name, double value)
{
    kiln_error error = { 0 };
    kiln_set(recipe, name, &value, 1, &error);
    return text_of("%s", error.message);
}

TEST(set_reaches_primitives_filters_and_materials)
{
    kiln_recipe *recipe = recipe_of("{'operators': {'a': {'operator': 'uniform_color'}}, 'materials': {'a': {}}, "
                                    "'meshes': {'a': {'primitive': 'geosphere',"
                                    " 'material': '#/materials/a', 'filters': [{'filter': 'subdivide'}, {'filter': "
                                    "'transform'}, {'filter': 'transform'}]}}}");
    assert_string_equal(set_one(recipe, "a.levels", 0), "");
    assert_string_equal(set_one(recipe, "a.subdivide.levels", 2), "");
    assert_int_equal(kiln_set_text(recipe, "a.scheme", "linear", NULL), KILN_OK);
    assert_string_equal(set_one(recipe, "a.3.scale", 0), "");
    assert_string_equal(set_one(recipe, "a.2.translate", 5), "");
    assert_string_equal(set_one(recipe, "a.roughness", 0.25), "");
    assert_contains(set_one(recipe, "a.rotate", 2), "filter 2 or filter 3");
    assert_contains(set_one(recipe, "a.radios", 2), "did you mean \"radius\"");
    assert_contains(set_one(recipe, "a.subdivide.level", 2), "did you mean \"levels\"");
    assert_contains(set_one(recipe, "a.bevel.amount", 2), "no filter \"bevel\"");
    assert_contains(set_one(recipe, "a.levels", -1), "must be from 0");
    assert_int_equal(summary_of(recipe, "a").faces, 20 * 3 * 4);
    assert_at(summary_of(recipe, "a").high, 0, 0, 0);
    kiln_scene *scene = built_with(recipe, (model_options){ 0 });
    assert_near(scene->materials.items[0].roughness, 0.25, 0);
    kiln_scene_free(scene);
}

TEST(the_seed_chooses_the_take_and_threads_do_not)
{
    const kiln_recipe *recipe =
        recipe_of("{'meshes': {'a': {'primitive': 'geosphere', 'filters': [{'filter': 'greeble'}]}}}");
    const kiln_build_options takes[] = { { .seed = 4 }, { .seed = 4, .threads = 3 }, { .seed = 5 } };
    uint64_t hashes[3];
    for (int i = 0; i < 3; i++) {
        kiln_scene *scene = kiln_build(recipe, &takes[i], NULL);
        const kiln_part part = kiln_part_at(scene, 0);
        hashes[i] = hash_bytes(0, part.positions, part.vertex_count * sizeof(float[3]));
        kiln_scene_free(scene);
    }
    assert_true(hashes[0] == hashes[1] && hashes[0] != hashes[2]);
}

TEST(a_tint_reads_a_node_and_saved_positions_become_a_morph_target)
{
    kiln_scene *scene = scene_of(
        "{" RAMPS ", 'meshes': {'a': {'primitive': 'plane', 'parameters': {'columns': 4, 'rows': 4}, 'filters': ["
        " {'filter': 'uv_map', 'parameters': {'projection': 'planar', 'scale': 2, 'channel': 1}}, {'filter': "
        "'save_positions'},"
        " {'filter': 'tint', 'parameters': {'texture': @half, 'channel': 1, 'gain': 2, 'size': 16}},"
        " {'filter': 'normal_deform', 'parameters': {'amount': 2}}]}}}");
    const kiln_part part = kiln_part_at(scene, 0);
    assert_int_equal(part.vertex_count, 25);
    assert_int_equal(part.target_count, 1);
    for (size_t v = 0; v < part.vertex_count; v++) {
        const dvec3 p = dvec3_load(part.positions + 3 * v);
        assert_near(part.colors[4 * v], 0.5 + p.x / 2, 1e-6);
        assert_near(p.y, 1 + p.x, 1e-6);
        assert_at(dvec3_load(part.targets->positions + 3 * v), 0, -p.y, 0);
        assert_at(dvec3_add(dvec3_load(part.normals + 3 * v), dvec3_load(part.targets->normals + 3 * v)), 0, 1, 0);
    }
    kiln_scene_free(scene);
}

static const uint8_t *texel_of(const kiln_scene *scene, int material, scene_map map, size_t x)
{
    const int image = scene->materials.items[material].maps[map].image;
    require(image != SCENE_NONE, "there is no such map");
    const picture *p = &scene->images.items[image].picture;
    return (const uint8_t *)p->pixels + x * (size_t)p->channels;
}

TEST(textures_are_baked_and_packed_and_constants_become_factors)
{
    kiln_scene *scene = scene_of("{" RAMPS ", 'size': 8, 'outputs': {'wear': @half}, 'materials': {"
                                 " 'a': {'base_color': @uv, 'opacity': @half, 'roughness': '#/outputs/wear', "
                                 "'metallic': 0.25, 'occlusion': @uv, 'size': 2},"
                                 " 'b': {'base_color': '#808080', 'roughness': @half, 'occlusion': @uv, 'size': 2, "
                                 "'tiling': [3, 4], 'emission': 1, 'emission_strength': 5}},"
                                 " 'meshes': {'a': {'primitive': 'cube', 'material': '#/materials/a'}, 'b': "
                                 "{'primitive': 'cube', 'material': '#/materials/b'}}}");
    const scene_material *a = &scene->materials.items[0], *b = a + 1;
    assert_int_equal(scene->images.count, 2);
    assert_int_equal(texel_of(scene, 0, SCENE_BASE_COLOR, 1)[0], 191);
    assert_int_equal(texel_of(scene, 0, SCENE_BASE_COLOR, 1)[3], 96);
    assert_memory_equal(texel_of(scene, 0, SCENE_METALLIC_ROUGHNESS, 0), ((uint8_t[]){ 64, 32, 255 }), 3);
    assert_ptr_equal(texel_of(scene, 1, SCENE_OCCLUSION, 0), texel_of(scene, 0, SCENE_METALLIC_ROUGHNESS, 0));
    assert_true(a->alpha == SCENE_BLEND && a->roughness == 1 && a->metallic == 0.25f);
    assert_true(b->alpha == SCENE_OPAQUE && b->emission[1] == 5 && b->maps[SCENE_OCCLUSION].scale[1] == 4);
    assert_near(b->base_color[0], pow((128.0 / 255 + 0.055) / 1.055, 2.4), 1e-6);
    kiln_scene_free(scene);
}

TEST(without_materials_the_outputs_dress_every_mesh)
{
    scratch_write("bare.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    const kiln_recipe *recipe =
        recipe_of("{" RAMPS ", 'outputs': {'base_color': @uv, 'normal': @half}, 'meshes': {'a': {'primitive': 'file',"
                  " 'parameters': {'path': 'bare.obj'}, 'filters': [{'filter': 'tint_shape'}]}}}");
    kiln_scene *scene = built_with(recipe, (model_options){ .bake = { .width = 4, .height = 2 }, .textures = true });
    assert_int_equal(texel_of(scene, 0, SCENE_NORMAL, 3)[0], 112);
    assert_null(kiln_part_at(scene, 0).colors);
    kiln_scene_free(scene);
    scene = kiln_build(recipe, NULL, NULL);
    assert_int_equal(scene->images.count, 0);
    assert_at(dvec3_load(kiln_part_at(scene, 0).tangents), 1, 0, 0);
    kiln_scene_free(scene);
}

TEST(materials_follow_faces_through_files_merges_and_cuts)
{
    scratch_write("two.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl other\nf 1 2 3\nusemtl red\nf 3 2 1\n");
    kiln_scene *scene = scene_of(
        "{'materials': {'unused': {}, 'red': {}, 'blue': {}}, 'meshes': {"
        " 'a': {'primitive': 'merge', 'parameters': {'meshes': [{'primitive': 'file', 'parameters': {'path': "
        "'two.obj'}}]}},"
        " 'b': {'primitive': 'cube', 'material': '#/materials/red', 'filters': ["
        "  {'filter': 'csg', 'parameters': {'with': {'primitive': 'cube', 'parameters': {'size': [2, 0.5, 0.5]}}}},"
        "  {'filter': 'csg', 'parameters': {'with': {'primitive': 'cube', 'parameters': {'size': [0.5, 2, 0.5]}, "
        "'material': '#/materials/blue'}}}]}}}");
    const char *expected[] = { "default", "red", "red", "blue" };
    assert_int_equal(kiln_part_count(scene), COUNT_OF(expected));
    assert_int_equal(scene->materials.count, 3);
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_string_equal(kiln_part_at(scene, i).material, expected[i]);
    kiln_scene_free(scene);
}

TEST(scene_nodes_turn_as_the_transform_filter_does_and_share_buffers)
{
    const kiln_recipe *recipe = recipe_of("{'materials': {'tin': {}}, 'meshes': {'box': {'primitive': 'cube'}, "
                                          "'moved': {'primitive': 'cube', 'filters': ["
                                          "  {'filter': 'transform', 'parameters': {'scale': [1, 2, 3], 'rotate': [20, "
                                          "50, -70], 'translate': [4, 5, 6]}}]}},"
                                          " 'scene': {'top': {'translate': [4, 5, 6], 'children': [{'name': 'kid', "
                                          "'mesh': '#/meshes/box', 'scale': [1, 2, 3], 'rotate': [20, 50, -70]},"
                                          "  {'mesh': '#/meshes/box', 'material': '#/materials/tin'}]}}}");
    kiln_scene *scene = kiln_build(recipe, NULL, NULL),
               *alone = kiln_build(recipe, &(kiln_build_options){ .mesh = "moved" }, NULL);
    kiln_pose *pose = kiln_pose_create(scene, NULL);
    float posed[24 * 3];
    assert_int_equal(kiln_part_at(scene, 0).node, kiln_node_find(scene, "kid"));
    assert_ptr_equal(kiln_part_at(scene, 0).positions, kiln_part_at(scene, 1).positions);
    assert_string_equal(kiln_part_at(scene, 1).material, "tin");
    kiln_pose_vertices(pose, 0, posed, NULL, NULL);
    for (size_t i = 0; i < COUNT_OF(posed); i++)
        assert_near(posed[i], kiln_part_at(alone, 0).positions[i], 1e-5);
    kiln_error error;
    assert_null(kiln_build(recipe, &(kiln_build_options){ .mesh = "bax" }, &error));
    assert_contains(error.message, "did you mean \"box\"");
    kiln_pose_free(pose);
    kiln_scene_free(scene);
    kiln_scene_free(alone);
}

TEST(faults_name_their_line_their_mesh_and_a_mend)
{
    scratch_write("bad.obj", "v 0 0 0\nf 1 2 3\n");
    const char *faults[][2] = {
        { "\n{'primitive': 'cub'}", "did you mean \"cube\"" },
        { "\n{'primitive': 'bevel'}", "belongs in \"filters\"" },
        { "\n[3]", "such as {\"primitive\": \"cube\"}" },
        { "{'primitive': 'cube', 'filters': [\n{'filter': 'subdivid'}]}", "did you mean \"subdivide\"" },
        { "{'primitive': 'cube', 'filters':\n{}}", "must be an array" },
        { "{'primitive': 'cube', 'filters': [\n{'filter': 'csg'}]}", "\"with\" is missing" },
        { "{'primitive': 'copy', 'parameters': {'mesh':\n'sheet'}}", "{\"$ref\": \"#/meshes/sheet\"}" },
        { "{'primitive': 'copy', 'parameters': {'mesh':\n'#/meshes/shet'}}", "did you mean \"sheet\"" },
        { "{'primitive': 'copy', 'parameters': {'mesh':\n'#/meshes/a'}}", "made from itself" },
        { "{'primitive': 'cube', 'material':\n'#/materials/oak'}", "\"materials\" has no entry \"oak\"" },
        { "{'primitive': 'sphere', 'parameters': {'segments':\n2}}", "must be from 3" },
        { "\n{'primitive': 'sphere', 'parameters': {'radius': @uv}}", "varies over the image" },
        { "\n{'primitive': 'file', 'parameters': {'path': 'bad.obj'}}", "in bad.obj:2:7: there is no vertex 3" },
        { "\n{'primitive': 'file', 'parameters': {'path': 'none.obj'}}", "none.obj" },
        { "{'primitive': 'cube', 'filters': [\n{'filter': 'csg', 'parameters': {'with': '#/meshes/sheet'}}]}",
          "mesh \"sheet\"" },
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        const kiln_error error =
            fault_of(text_of("{" RAMPS ", 'meshes': {'sheet': {'primitive': 'plane'}, 'a': %s}}", faults[i][0]),
                     (kiln_load_options){ 0 });
        assert_contains(error.message, faults[i][1]);
        assert_string_equal(error.node, "a");
        require(error.line == 2, "line %d for %s", error.line, error.message);
    }
}

static void collect(void *text, const kiln_error *warning)
{
    *(const char **)text = text_of("%s%s\n", *(const char **)text, warning->message);
}

TEST(slips_are_warned_of)
{
    const char *warnings = "";
    const kiln_error error =
        fault_of("{'materials': {'m': {'rougness': 1}}, 'scene': [{'mesh': '#/meshes/a', 'rotat': 1}], 'meshes': {'a': "
                 "{'primitive': 'cube',"
                 " 'parameters': {'sise': 1}, 'materal': 1, 'filters': [{'filter': 'normal_deform'}]}}}",
                 (kiln_load_options){ .warn = collect, .user = &warnings });
    const char *expected[] = { "\"roughness\"?", "\"rotate\"?", "\"size\"?", "\"material\"?", "put \"tint\"" };
    assert_int_equal(error.status, KILN_OK);
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_contains(warnings, expected[i]);
}

TEST(a_stack_of_billions_is_refused_before_its_first_step_is_built)
{
    const char *ends[] = { "{'filter': 'replicate', 'parameters': {'count': 9999}}",
                           "{'filter': 'subdivide', 'parameters': {'levels': 32}}",
                           "{'filter': 'bevel'}, {'filter': 'greeble'}" };
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        budget b = { .allowed = -1 };
        const kiln_error error =
            fault_of(text_of("{'meshes': {'a': {'primitive': 'geosphere', 'parameters': {'levels': 8}},"
                             " 'b': {'primitive': 'copy', 'parameters': {'mesh': '#/meshes/a'}, 'filters': [%s]}}}",
                             ends[i]),
                     (kiln_load_options){ .allocator = budget_allocator(&b) });
        assert_int_equal(error.status, KILN_OVER_LIMIT);
        assert_contains(error.message, "\"faces\" limit");
        assert_true(b.peak < 1 << 20);
    }
}

TEST(any_allocation_may_fail)
{
    scratch_write("wedge.obj",
                  "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nvn 0 0 1\nusemtl m\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3//1 1 4\n");
    const char *recipe =
        "{" RAMPS
        ", 'materials': {'m': {'normal': @uv}}, 'meshes': {'ring': {'primitive': 'arc', 'parameters': {'segments': 5}},"
        " 'a': {'primitive': 'loft', 'parameters': {'path': {'primitive': 'line'}, 'slice': '#/meshes/ring'}, "
        "'filters': ["
        "  {'filter': 'save_positions'}, {'filter': 'csg', 'parameters': {'with': {'primitive': 'file', 'parameters': "
        "{'path': 'wedge.obj'}}}},"
        "  {'filter': 'tint', 'parameters': {'texture': @uv, 'size': 4}}, {'filter': 'normal_deform'}]},"
        " 'b': {'primitive': 'scatter', 'parameters': {'count': 2, 'host': '#/meshes/a', 'item': {'primitive': "
        "'cube'}},"
        "  'filters': [{'filter': 'greeble'}, {'filter': 'bevel'}, {'filter': 'subdivide'}]},"
        " 'c': {'primitive': 'merge', 'parameters': {'meshes': ['#/meshes/a', {'primitive': 'lathe', 'parameters': "
        "{'profile': '#/meshes/ring', 'segments': 3}}]}}}}";
    for (int allowed = 0;; allowed++) {
        budget b = { allowed };
        const kiln_error error = fault_of(recipe, (kiln_load_options){ .allocator = budget_allocator(&b) });
        assert_int_equal(b.bytes, 0);
        if (b.allowed >= 0 && error.status == KILN_OK)
            break;
        require(error.status == KILN_NO_MEMORY, "allocation %d: \"%s\"", allowed, error.message);
    }
}

static bool stop_at_third(void *calls, float done)
{
    assert_true(done >= 0 && done < 1);
    return ++*(int *)calls < 3;
}

TEST(a_build_can_be_cancelled)
{
    int calls = 0;
    kiln_error error;
    const kiln_recipe *recipe = recipe_of("{'meshes': {'a': {'primitive': 'cube', 'filters': [{'filter': 'bevel'}, "
                                          "{'filter': 'bevel'}, {'filter': 'bevel'}]}}}");
    assert_null(kiln_build(recipe, &(kiln_build_options){ .progress = stop_at_third, .user = &calls }, &error));
    assert_int_equal(error.status, KILN_CANCELLED);
    assert_int_equal(calls, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cube_comes_out_as_buffers_and_its_cutter_does_not),
        cmocka_unit_test(values_come_from_declared_parameters_and_constant_nodes),
        cmocka_unit_test(set_reaches_primitives_filters_and_materials),
        cmocka_unit_test(the_seed_chooses_the_take_and_threads_do_not),
        cmocka_unit_test(a_tint_reads_a_node_and_saved_positions_become_a_morph_target),
        cmocka_unit_test(textures_are_baked_and_packed_and_constants_become_factors),
        cmocka_unit_test(without_materials_the_outputs_dress_every_mesh),
        cmocka_unit_test(materials_follow_faces_through_files_merges_and_cuts),
        cmocka_unit_test(scene_nodes_turn_as_the_transform_filter_does_and_share_buffers),
        cmocka_unit_test(faults_name_their_line_their_mesh_and_a_mend),
        cmocka_unit_test(slips_are_warned_of),
        cmocka_unit_test(a_stack_of_billions_is_refused_before_its_first_step_is_built),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(a_build_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
