/* The scene that shows a recipe's textures. None of this needs a driver. */
#include "gl/swatch.h"
#include "kiln/io.h"
#include "support/test.h"

#include <cglm/struct.h>

/* "wave" is 1 - 2 |u - 1/2|, so it tiles, rises with a slope of 2 on the left, and has a mean of 1/2. */
static kiln_scene *swatch_of(const char *outputs, swatch_options options)
{
    char *text = text_of(
        "{'operators': {'uv': {'operator': 'uvw_coordinate'},"
        " 'away': {'operator': 'abs', 'parameters': {'input': {'$ref': '#/operators/uv'}, 'input_offset': -0.5}},"
        " 'wave': {'operator': 'levels', 'parameters': {'input': {'$ref': '#/operators/away'}, 'white_point': 0.5,"
        "          'output_from': 1, 'output_to': 0}},"
        " 'bumps': {'operator': 'normal_map', 'parameters': {'input': {'$ref': '#/operators/wave'}, 'intensity': "
        "5.12}},"
        " 'fifth': {'operator': 'uniform_color', 'parameters': {'output_color': 0.2}},"
        " 'most': {'operator': 'uniform_color', 'parameters': {'output_color': 0.8}}},"
        " 'outputs': {%s}}",
        outputs);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    kiln_error error;
    options.bake.width = options.bake.height = 256;
    kiln_recipe *recipe = kiln_recipe_parse(text, strlen(text), NULL, &error);
    kiln_scene *scene = recipe ? swatch_create(recipe, &options, &error) : NULL;
    require(scene, "%s", error.message);
    kiln_recipe_free(recipe);
    return scene;
}

#define OUTPUT(name, node) "'" name "': {'$ref': '#/operators/" node "'}"

static const uint8_t *texel_of(const kiln_scene *scene, scene_map map, int x)
{
    const int image = scene->materials.items[0].maps[map].image;
    require(image != SCENE_NONE, "map %d is missing", map);
    const picture *p = &scene->images.items[image].picture;
    return (const uint8_t *)p->pixels + x * p->channels;
}

TEST(outputs_become_the_maps_of_their_names)
{
    kiln_scene *scene = swatch_of(text_of("%s, %s, %s, %s", OUTPUT("roughness", "fifth"), OUTPUT("metallic", "most"),
                                          OUTPUT("occlusion", "most"), OUTPUT("emission", "fifth")),
                                  (swatch_options){ 0 });
    const scene_material *m = &scene->materials.items[0];
    assert_int_equal(texel_of(scene, SCENE_METALLIC_ROUGHNESS, 0)[1], 51);
    assert_int_equal(texel_of(scene, SCENE_METALLIC_ROUGHNESS, 0)[2], 204);
    assert_int_equal(texel_of(scene, SCENE_OCCLUSION, 0)[0], 204);
    assert_int_equal(texel_of(scene, SCENE_EMISSION, 0)[2], 51);
    assert_true(m->roughness == 1 && m->metallic == 1 && m->emission[0] == 1 && m->alpha == SCENE_OPAQUE);
    assert_int_equal(m->maps[SCENE_BASE_COLOR].image, SCENE_NONE);
    kiln_scene_free(scene);
}

TEST(a_base_color_with_alpha_is_see_through)
{
    for (int channels = 3; channels <= 4; channels++) {
        const char *output =
            text_of("'base_color': {'$ref': '#/operators/most', 'channels': '%s'}", channels == 4 ? "rgba" : "rgb");
        kiln_scene *scene = swatch_of(output, (swatch_options){ 0 });
        assert_int_equal(texel_of(scene, SCENE_BASE_COLOR, 0)[3], channels == 4 ? 204 : 255);
        assert_int_equal(scene->materials.items[0].alpha, channels == 4 ? SCENE_BLEND : SCENE_OPAQUE);
        kiln_scene_free(scene);
    }
}

/* Of a plane, a quarter of the way between trough and crest. Frees the scene. */
static double depth_of(kiln_scene *scene)
{
    const scene_primitive *p = scene->meshes.items[0].primitives;
    size_t i = 0;
    while (p->uvs[0][2 * i] < 0.375f)
        i++;
    const double depth = p->positions[3 * i + 2] / (2 * p->uvs[0][2 * i] - 0.5);
    kiln_scene_free(scene);
    return depth;
}

TEST(height_displaces_as_deep_as_the_normals_show_or_as_asked)
{
    const char *both = OUTPUT("height", "wave") "," OUTPUT("normal", "bumps");
    assert_near(depth_of(swatch_of(both, (swatch_options){ SWATCH_PLANE })), 5.12 / 128, 0.002);
    assert_near(depth_of(swatch_of(both, (swatch_options){ SWATCH_PLANE, 2, true, 0.3f })), 0.3 / 2, 0.002);
}

TEST(height_alone_gives_normals)
{
    kiln_scene *scene = swatch_of(OUTPUT("height", "wave"), (swatch_options){ SWATCH_PLANE, 1, true, 0.375f });
    const uint8_t *normal = texel_of(scene, SCENE_NORMAL, 64); /* a slope of 3 in 4 */
    assert_near(normal[0], 127.5 * (1 - 0.6), 1);
    assert_near(normal[1], 127.5, 1);
    assert_near(normal[2], 127.5 * (1 + 0.8), 1);
    kiln_scene_free(scene);
}

/* A closed surface has no net vector area, and a texture reads the right way round if u runs along the tangent. */
TEST(displaced_solids_are_closed_and_face_outward)
{
    for (swatch_shape shape = SWATCH_SPHERE; shape <= SWATCH_CUBE; shape++) {
        kiln_scene *scene = swatch_of(OUTPUT("height", "wave"), (swatch_options){ shape, 1, true, 0.05f });
        const scene_primitive *p = scene->meshes.items[0].primitives;
        const vec3s *points = (const vec3s *)p->positions;
        double net[3] = { 0 };
        for (const uint32_t *t = p->indices; t < p->indices + p->index_count; t += 3) {
            const vec3s along = glms_vec3_sub(points[t[2]], points[t[1]]);
            const vec3s area = glms_vec3_cross(glms_vec3_sub(points[t[1]], points[t[0]]), along);
            assert_true(glms_vec3_dot(area, ((const vec3s *)p->normals)[t[0]]) >= 0);
            const float *tangent = &p->tangents[4 * t[1]], du = p->uvs[0][2 * t[2]] - p->uvs[0][2 * t[1]];
            assert_true(du * (along.x * tangent[0] + along.y * tangent[1] + along.z * tangent[2]) >= 0);
            for (int axis = 0; axis < 3; axis++)
                net[axis] += area.raw[axis];
        }
        assert_near(fabs(net[0]) + fabs(net[1]) + fabs(net[2]), 0, 1e-5);
        kiln_scene_free(scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(outputs_become_the_maps_of_their_names),
        cmocka_unit_test(height_displaces_as_deep_as_the_normals_show_or_as_asked),
        cmocka_unit_test(a_base_color_with_alpha_is_see_through),
        cmocka_unit_test(height_alone_gives_normals),
        cmocka_unit_test(displaced_solids_are_closed_and_face_outward),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
