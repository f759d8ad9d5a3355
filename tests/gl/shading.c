/* Pixels against values computed here from the glTF specification and the Khronos PBR Neutral specification. */
#include "gl/renderer.h"
#include "gl/studio.h"
#include "support/gl_rig.h"

enum { SIZE = 33, MIDDLE = SIZE / 2 };

static const vec3s facing = { { 0, 0, 1 } };
static const camera head_on = { .field_of_view = 30, .distance = 3 };
static const stage far_above_ground = { .radius = 2, .ground_height = -10 };

static renderer *shared_renderer;
static kiln_scene *shown_scene;
static uint8_t pixels[SIZE][SIZE][4];

static int start(void **state)
{
    (void)state;
    shared_renderer = renderer_create(test_zone());
    return !shared_renderer;
}

static int stop(void **state)
{
    (void)state;
    renderer_destroy(shared_renderer);
    return 0;
}

static render_look lit_by(float key, float ambient)
{
    return (render_look){ .samples = 1, .exposure = 1, .key_strength = key, .ambient_strength = ambient };
}

/* Takes over the scene. */
static void draw_on(stage where, kiln_scene *scene, camera view, render_look look)
{
    kiln_pose *pose = rig_finish(scene);
    kiln_error error;
    require(renderer_set_scene(shared_renderer, scene, &error), "%s", error.message);
    kiln_scene_free(shown_scene);
    shown_scene = scene;
    const picture target = { SIZE, SIZE, 4, KILN_U8, sizeof pixels[0], pixels };
    if (renderer_set_pose(shared_renderer, pose, where))
        renderer_draw_picture(shared_renderer, &view, &look, &target);
    assert_zone_ok(test_zone());
    kiln_pose_free(pose);
}

static void draw(kiln_scene *scene, camera view, render_look look)
{
    draw_on(far_above_ground, scene, view, look);
}

static kiln_scene *square_of(scene_material material)
{
    kiln_scene *scene = rig_scene();
    rig_square(scene, 0, material);
    return scene;
}

static scene_material paint(float red, float green, float blue, float metallic, float roughness)
{
    scene_material m = scene_default_material();
    memcpy(m.base_color, (float[]){ red, green, blue, 1 }, sizeof m.base_color);
    m.metallic = metallic;
    m.roughness = roughness;
    return m;
}

static scene_material unlit(float red, float green, float blue, float alpha, scene_alpha mode)
{
    scene_material m = paint(red, green, blue, 0, 1);
    m.base_color[3] = alpha;
    m.alpha = mode;
    m.unlit = true;
    return m;
}

static double to_srgb(double linear)
{
    return 255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055);
}

static float from_srgb(int byte)
{
    return byte <= 10 ? byte / 255.0 / 12.92 : pow((byte / 255.0 + 0.055) / 1.055, 2.4);
}

static vec3s neutral_tone(vec3s c)
{
    const double f90 = 0.04, start_compression = 0.8 - f90, x = glms_vec3_min(c);
    c = glms_vec3_subs(c, x <= 2 * f90 ? x - x * x / (4 * f90) : f90);
    const double p = glms_vec3_max(c);
    if (p <= start_compression)
        return c;
    const double pn = 1 - pow(1 - start_compression, 2) / (p + 1 - 2 * start_compression);
    const double g = 1 / (0.15 * (p - pn) + 1);
    return glms_vec3_adds(glms_vec3_scale(c, pn / p * g), pn * (1 - g));
}

#define assert_pixel(x, y, linear, tolerance)                                                                          \
    for (int lane = 0; lane < 3; lane++)                                                                               \
    assert_near(pixels[y][x][lane], to_srgb((linear).raw[lane]), tolerance)
#define assert_radiance(radiance, tolerance) assert_pixel(MIDDLE, MIDDLE, neutral_tone(radiance), tolerance)
#define RGB(...) ((vec3s){ { __VA_ARGS__ } })

/* Appendix B, times the cosine of the light. */
static vec3s reflectance(const scene_material *m, vec3s n, vec3s v, vec3s l)
{
    const vec3s h = glms_vec3_normalize(glms_vec3_add(v, l));
    const double n_l = glms_vec3_dot(n, l), n_v = glms_vec3_dot(n, v), n_h = glms_vec3_dot(n, h);
    const double a2 = pow(m->roughness, 4), edge = pow(1 - fabsf(glms_vec3_dot(v, h)), 5);
    if (n_l <= 0)
        return RGB(0);
    const double lambda_l = (sqrt(1 + a2 * (1 / (n_l * n_l) - 1)) - 1) / 2;
    const double lambda_v = (sqrt(1 + a2 * (1 / (n_v * n_v) - 1)) - 1) / 2;
    const double d = a2 / (M_PI * pow(n_h * n_h * (a2 - 1) + 1, 2));
    const double specular = d / (1 + lambda_l + lambda_v) / (4 * n_l * n_v), fresnel = 0.04 + 0.96 * edge;
    vec3s sum;
    for (int i = 0; i < 3; i++) {
        const double color = m->base_color[i], metal = specular * (color + (1 - color) * edge);
        const double dielectric = (1 - fresnel) * color / M_PI + fresnel * specular;
        sum.raw[i] = n_l * (m->metallic * metal + (1 - m->metallic) * dielectric);
    }
    return sum;
}

static vec3s under_key_light(const scene_material *m, vec3s n, vec3s v)
{
    return glms_vec3_mul(reflectance(m, n, v, studio_key_direction()), studio_key_irradiance());
}

static vec3s toward(double yaw_degrees, double pitch_degrees)
{
    const double yaw = yaw_degrees * M_PI / 180, pitch = pitch_degrees * M_PI / 180;
    return RGB(sin(yaw) * cos(pitch), sin(pitch), cos(yaw) * cos(pitch));
}

/* Seen from the front, summed over the whole sphere. */
static vec3s under_ambient_light(const scene_material *m)
{
    vec3s sum = { 0 };
    for (int pitch = -90; pitch < 90; pitch++) {
        for (int yaw = 0; yaw < 360; yaw++) {
            const vec3s l = toward(yaw + 0.5, pitch + 0.5);
            const vec3s light = glms_vec3_mul(reflectance(m, facing, facing, l), glms_vec3(studio_radiance(l)));
            sum = glms_vec3_muladds(light, sqrtf(1 - l.y * l.y) * pow(M_PI / 180, 2), sum);
        }
    }
    return sum;
}

TEST(the_key_light_follows_the_gltf_brdf)
{
    const scene_material materials[] = { paint(0.8f, 0.3f, 0.1f, 0, 0.5f), paint(0.9f, 0.6f, 0.2f, 1, 0.5f),
                                         paint(0.1f, 0.2f, 0.7f, 0.5f, 0.75f), paint(1, 1, 1, 0, 1) };
    const float angles[][2] = { { 0, 0 }, { 55, -45 }, { -30, 20 }, { 70, -20 } }; /* the second is in the highlight */
    for (size_t i = 0; i < COUNT_OF(materials) * COUNT_OF(angles); i++) {
        const scene_material *m = &materials[i / COUNT_OF(angles)];
        const float yaw = angles[i % COUNT_OF(angles)][0], pitch = angles[i % COUNT_OF(angles)][1];
        render_look look = lit_by(1, 0);
        look.light_yaw = -yaw; /* the studio stays while the camera moves */
        draw(square_of(*m), (camera){ yaw, pitch, 30, .distance = 3 }, look);
        assert_radiance(under_key_light(m, facing, toward(yaw, pitch)), 1.5);
    }
}

TEST(ambient_light_matches_the_integral_over_the_studio)
{
    const scene_material materials[] = { paint(0.8f, 0.5f, 0.3f, 0, 0.6f), paint(0.9f, 0.7f, 0.4f, 1, 0.2f),
                                         paint(0.9f, 0.7f, 0.4f, 1, 0.4f) };
    for (size_t i = 0; i < COUNT_OF(materials); i++) {
        draw(square_of(materials[i]), head_on, lit_by(0, 1));
        assert_radiance(under_ambient_light(&materials[i]), 2);
    }
}

TEST(a_mirror_shows_the_studio)
{
    const float angles[][2] = { { -65, -10 }, { 65, -10 }, { 0, 50 }, { 0, -78 }, { 55, -45 } };
    for (size_t i = 0; i < COUNT_OF(angles); i++) {
        const float yaw = angles[i][0], pitch = angles[i][1];
        render_look look = lit_by(1, 1);
        look.light_yaw = -yaw;
        look.exposure = i == 4 ? 0.05f : 0.4f; /* the last looks into the key light */
        draw(square_of(paint(1, 1, 1, 1, 0)), (camera){ yaw, pitch, 30, .distance = 3 }, look);
        const vec4s seen = studio_radiance(toward(-yaw, -pitch));
        const vec3s radiance = glms_vec3_muladds(studio_key_irradiance(), seen.w, glms_vec3(seen));
        assert_radiance(glms_vec3_scale(radiance, look.exposure), 2.5);
    }
}

TEST(the_key_light_is_as_bright_in_a_mirror_as_on_chalk)
{
    double irradiance = 0;
    for (int i = 0; i < 720 * 360; i++) {
        const vec3s l = toward((i % 720 + 0.5) / 2, (floor(i / 720.0) + 0.5) / 2 - 90);
        irradiance += studio_radiance(l).w * sqrtf(1 - l.y * l.y) * pow(M_PI / 360, 2);
    }
    assert_near(irradiance, 1, 0.02);
}

TEST(maps_and_vertex_colours_multiply_their_factors)
{
    kiln_scene *scene = rig_scene();
    scene_material m = paint(0.9f, 0.8f, 1, 0.5f, 0.9f);
    memcpy(m.emission, (float[]){ 0.5f, 0, 2 }, sizeof m.emission);
    rig_map(scene, &m, SCENE_BASE_COLOR, 1, 1, (uint8_t[]){ 200, 150, 100, 255 });
    rig_map(scene, &m, SCENE_METALLIC_ROUGHNESS, 1, 1, (uint8_t[]){ 9, 153, 204, 255 });
    rig_map(scene, &m, SCENE_EMISSION, 1, 1, (uint8_t[]){ 100, 255, 60, 255 });
    rig_square(scene, 0, m)->colors = RIG_FLOATS(scene, 1, .5f, 1, 1, 1, .5f, 1, 1, 1, .5f, 1, 1, 1, .5f, 1, 1);
    draw(scene, head_on, lit_by(1, 0));

    const scene_material plain = paint(0.9f * from_srgb(200), 0.4f * from_srgb(150), from_srgb(100), 0.4f, 0.54f);
    const vec3s emitted = RGB(0.5f * from_srgb(100), 0, 2 * from_srgb(60));
    assert_radiance(glms_vec3_add(under_key_light(&plain, facing, facing), emitted), 1.5);
}

TEST(occlusion_dims_only_the_ambient_light)
{
    kiln_scene *scene = rig_scene();
    scene_material m = paint(0.8f, 0.5f, 0.3f, 0, 0.6f);
    m.occlusion_strength = 0.75f;
    rig_map(scene, &m, SCENE_OCCLUSION, 1, 1, (uint8_t[]){ 51, 255, 255, 255 });
    rig_square(scene, 0, m);
    draw(scene, head_on, lit_by(1, 1));
    assert_radiance(glms_vec3_muladds(under_ambient_light(&m), 0.4f, under_key_light(&m, facing, facing)), 2);
}

TEST(normal_maps_point_red_right_and_green_up)
{
    enum { GIVEN_TANGENTS, MADE_TANGENTS, NO_NORMALS, MIRRORED, WAYS };
    for (int way = 0; way < WAYS; way++) {
        kiln_scene *scene = rig_scene();
        scene_material m = paint(0.7f, 0.7f, 0.7f, 0, 0.8f);
        m.normal_scale = 0.5f;
        rig_map(scene, &m, SCENE_NORMAL, 1, 1, (uint8_t[]){ 51, 230, 204, 255 });
        scene_primitive *square = rig_square(scene, 0, m);
        if (way == GIVEN_TANGENTS)
            square->tangents = RIG_FLOATS(scene, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1);
        if (way == NO_NORMALS)
            square->normals = NULL;
        const float right = way == MIRRORED ? -1 : 1;
        scene->nodes.items[0].transform.scale[0] = right;
        draw(scene, head_on, lit_by(1, 0));
        assert_radiance(under_key_light(&m, glms_vec3_normalize(RGB(-0.3f * right, 0.402f, 0.6f)), facing), 1.5);
    }
}

TEST(uv_sets_and_transforms_choose_the_texel)
{
    static const uint8_t quarters[] = { 255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 255 };
    for (int transformed = 0; transformed < 2; transformed++) {
        kiln_scene *scene = rig_scene();
        scene_material m = unlit(1, 1, 1, 1, SCENE_OPAQUE);
        rig_map(scene, &m, SCENE_BASE_COLOR, 2, 2, quarters);
        if (transformed) /* takes (u, v) to (v, 1 - u) */
            m.maps[SCENE_BASE_COLOR] =
                (scene_texture){ .uv_set = 2, .nearest = true, .offset = { 0, 1 }, .scale = { 1, 1 }, M_PI / 2 };
        scene_primitive *square = rig_square(scene, 0, m);
        square->uvs[2] = square->uvs[0];
        square->uvs[0] = transformed ? NULL : square->uvs[0];
        draw(scene, head_on, lit_by(0, 0));
        assert_pixel(MIDDLE - 5, MIDDLE - 5, transformed ? RGB(0, 0, 1) : RGB(1, 0, 0), 0.5);
        assert_pixel(MIDDLE + 5, MIDDLE - 5, transformed ? RGB(1, 0, 0) : RGB(0, 1, 0), 0.5);
    }
}

TEST(alpha_modes)
{
    kiln_scene *scene = rig_scene();
    rig_square(scene, 0.4f, unlit(1, 0, 0, 0.25f, SCENE_BLEND));
    rig_square(scene, 0.6f, unlit(1, 1, 1, 0.49f, SCENE_MASK));
    rig_square(scene, 0.2f, unlit(0, 1, 0, 0.5f, SCENE_BLEND));
    rig_square(scene, -0.2f, unlit(1, 1, 1, 0.9f, SCENE_BLEND));
    rig_square(scene, 0, unlit(0, 0, 1, 0.51f, SCENE_MASK));
    draw(scene, head_on, lit_by(0, 0));
    assert_pixel(MIDDLE, MIDDLE, RGB(0.25f, 0.375f, 0.375f), 1.5);
    assert_int_equal(pixels[MIDDLE][MIDDLE][3], 255);

    draw(square_of(unlit(0.2f, 0.4f, 0.8f, 0.6f, SCENE_BLEND)), head_on, lit_by(0, 0));
    assert_pixel(MIDDLE, MIDDLE, RGB(0.2f, 0.4f, 0.8f), 1.5);
    assert_int_equal(pixels[MIDDLE][MIDDLE][3], 153);
    assert_int_equal(pixels[0][0][3], 0);

    draw(square_of(unlit(1, 1, 1, 0, SCENE_OPAQUE)), head_on, lit_by(0, 0));
    assert_int_equal(pixels[MIDDLE][MIDDLE][3], 255);
}

TEST(a_back_is_culled_or_lit_as_a_front)
{
    for (int double_sided = 0; double_sided < 2; double_sided++) {
        scene_material m = paint(0.7f, 0.5f, 0.3f, 0, 0.8f);
        m.double_sided = double_sided;
        draw(square_of(m), (camera){ 180, 0, 30, .distance = 3 }, lit_by(1, 0));
        assert_int_equal(pixels[MIDDLE][MIDDLE][3], 255 * double_sided);
        assert_radiance(double_sided ? under_key_light(&m, facing, facing) : RGB(0), 1.5);
    }
}

/* Each skin has one joint, the first node. */
static void add_skinned_square(kiln_scene *scene, scene_material material, size_t skin)
{
    scene_primitive *square = rig_square(scene, 0, material);
    square->influence_count = 4;
    square->joints = ZONE_NEW(&scene->zone, uint16_t, 16);
    square->weights = RIG_FLOATS(scene, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0);
    ARRAY_LAST(&scene->nodes).skin = (int)skin;
    if (skin == scene->skins.count)
        assert_true(
            ARRAY_PUSH(&scene->zone, &scene->skins, (scene_skin){ NULL, 1, ZONE_NEW(&scene->zone, uint32_t, 1) }));
}

static int uploads;
static PFNGLTEXSUBIMAGE2DPROC real_upload;

static void counted_upload(GLenum target, GLint level, GLint x, GLint y, GLsizei width, GLsizei height, GLenum format,
                           GLenum type, const void *texels)
{
    uploads++;
    real_upload(target, level, x, y, width, height, format, type, texels);
    epoxy_glTexSubImage2D = counted_upload; /* libepoxy replaces the pointer at its first call */
}

TEST(a_frame_uploads_each_skin_once)
{
    kiln_scene *scene = rig_scene();
    for (size_t part = 0; part < 5; part++)
        add_skinned_square(scene, paint(1, 1, 1, 0, 1), part % 2);
    uploads = 0;
    real_upload = epoxy_glTexSubImage2D;
    epoxy_glTexSubImage2D = counted_upload;
    draw(scene, head_on, lit_by(1, 1));
    epoxy_glTexSubImage2D = real_upload;
    assert_int_equal(uploads, 2);
}

TEST(a_mirrored_joint_keeps_its_front)
{
    for (int yaw = 0; yaw <= 180; yaw += 180) {
        const scene_material m = paint(0.7f, 0.5f, 0.3f, 0, 0.8f);
        kiln_scene *scene = rig_scene();
        add_skinned_square(scene, m, 0);
        scene->nodes.items[0].transform.scale[0] = -0.5f;
        draw(scene, (camera){ yaw, 0, 30, .distance = 3 }, lit_by(1, 0));
        assert_radiance(yaw ? RGB(0) : under_key_light(&m, facing, facing), 1.5);
    }
}

TEST(edges_are_covered_in_part)
{
    /* The square's right edge runs down the middle of the middle pixel. */
    render_look look = lit_by(0, 0);
    look.samples = 4;
    draw(square_of(unlit(1, 0.5f, 0, 1, SCENE_OPAQUE)), (camera){ 0, 0, 30, { { 0.5f, 0, 0 } }, 3 }, look);
    assert_int_equal(pixels[MIDDLE][MIDDLE - 1][3], 255);
    assert_near(pixels[MIDDLE][MIDDLE][3], 127.5, 1);
    assert_int_equal(pixels[MIDDLE][MIDDLE + 1][3], 0);
    assert_pixel(MIDDLE, MIDDLE, RGB(1, 0.5f, 0), 1);
}

TEST(what_stands_before_the_key_light_casts_a_shadow)
{
    for (int cut_away = 0; cut_away < 2; cut_away++) {
        const scene_material m = paint(0.8f, 0.8f, 0.8f, 0, 1);
        kiln_scene *scene = square_of(m);
        rig_square(scene, 0, unlit(1, 1, 1, !cut_away, SCENE_MASK));
        const vec3s key = studio_key_direction();
        scene->nodes.items[1].transform = (scene_transform){ { key.x, key.y, key.z }, { 0, 0, 0, 1 }, { .4f, .4f, 1 } };
        draw(scene, head_on, lit_by(1, 0));
        assert_radiance(cut_away ? under_key_light(&m, facing, facing) : RGB(0), 1.5);
    }
}

/* A level square of half-side a, at height h over a point, hides 4 / pi * s * atan(s) of its sky, where
 * s = a / sqrt(a^2 + h^2). The key light passes beside it. */
TEST(the_ground_darkens_by_the_sky_it_cannot_see)
{
    kiln_scene *scene = square_of(paint(1, 1, 1, 0, 1));
    scene->nodes.items[0].transform = (scene_transform){ { 0 }, { M_SQRT1_2, 0, 0, M_SQRT1_2 }, { 0.6f, 0.6f, 1 } };
    render_look look = lit_by(1, 1);
    look.ground_shadow = look.even_border = true;
    memcpy(look.backdrop, (float[]){ 1, 1, 1, 1 }, sizeof look.backdrop);
    draw_on((stage){ .radius = 1, .ground_height = -1.1f }, scene, (camera){ 0, 20, 30, { { 0, -1.1f, 0 } }, 3 }, look);
    const double s = 0.6 / hypot(0.6, 1.1), hidden = 4 / M_PI * s * atan(s), sky_share = 0.9;
    assert_near(from_srgb(pixels[MIDDLE][MIDDLE][0]), 1 - sky_share * hidden, 0.04);
    assert_int_equal(pixels[0][0][0], 255);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_key_light_follows_the_gltf_brdf),
        cmocka_unit_test(ambient_light_matches_the_integral_over_the_studio),
        cmocka_unit_test(a_mirror_shows_the_studio),
        cmocka_unit_test(the_key_light_is_as_bright_in_a_mirror_as_on_chalk),
        cmocka_unit_test(maps_and_vertex_colours_multiply_their_factors),
        cmocka_unit_test(occlusion_dims_only_the_ambient_light),
        cmocka_unit_test(normal_maps_point_red_right_and_green_up),
        cmocka_unit_test(uv_sets_and_transforms_choose_the_texel),
        cmocka_unit_test(alpha_modes),
        cmocka_unit_test(a_back_is_culled_or_lit_as_a_front),
        cmocka_unit_test(a_mirrored_joint_keeps_its_front),
        cmocka_unit_test(a_frame_uploads_each_skin_once),
        cmocka_unit_test(edges_are_covered_in_part),
        cmocka_unit_test(what_stands_before_the_key_light_casts_a_shadow),
        cmocka_unit_test(the_ground_darkens_by_the_sky_it_cannot_see),
    };
    const int status = run_on_both_apis(tests, COUNT_OF(tests), start, stop);
    kiln_scene_free(shown_scene);
    return status;
}
