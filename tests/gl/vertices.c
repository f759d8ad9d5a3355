/* What the renderer's own vertex shader computes, read back by transform feedback. */
#include "formats/gltf/gltf.h"
#include "formats/json.h"
#include "gl/model.h"
#include "gl/shaders.h"
#include "support/gl_rig.h"

typedef struct corner {
    vec3s position, normal, tangent, bitangent;
} corner;

static variant_set programs;
static GLuint framebuffer, renderbuffer;

/* Nothing is rasterised, but a draw still needs a complete framebuffer. */
static int start(void **state)
{
    (void)state;
    programs = (variant_set){ 0 };
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(1, &renderbuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 1, 1);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    glEnable(GL_RASTERIZER_DISCARD);
    return 0;
}

static GLuint capturing_program(unsigned features)
{
    static const char *const captured[] = { "v_position", "v_normal", "v_tangent", "v_bitangent" };
    features &= VARIANT_MORPHED | VARIANT_SKINNED; /* the rest is the fragment shader's */
    for (size_t i = 0; i < programs.count; i++)
        if (programs.items[i].features == features)
            return variant_use(test_zone(), &programs, features);

    gl_program_source source;
    assert_true(variant_source(test_zone(), features, &source));
    source.captured = captured;
    source.captured_count = COUNT_OF(captured);
    const GLuint program = gl_program_build(test_zone(), &source);
    assert_zone_ok(test_zone());
    assert_true(ARRAY_PUSH(test_zone(), &programs, (variant){ features, program }));
    variant_assign_units(program);
    return program;
}

static void *read_buffer(zone *z, GLenum target, size_t size)
{
    const void *mapped = glMapBufferRange(target, 0, (GLsizeiptr)size, GL_MAP_READ_BIT);
    void *copy = zone_alloc_raw(z, 1, size);
    require(mapped && copy, "cannot read a buffer back");
    memcpy(copy, mapped, size);
    glUnmapBuffer(target);
    return copy;
}

static void *capture_points(zone *z, int count, size_t size_of_each)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, (GLsizeiptr)(count * size_of_each), NULL, GL_STREAM_READ);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, count);
    glEndTransformFeedback();
    void *points = read_buffer(z, GL_TRANSFORM_FEEDBACK_BUFFER, count * size_of_each);
    glDeleteBuffers(1, &buffer);
    assert_int_equal(glGetError(), GL_NO_ERROR);
    return points;
}

/* One for each of the part's indices, since the upload may have split vertices to give them tangents. */
static const corner *capture_corners(zone *z, const model *m, size_t part)
{
    const model_primitive *primitive = m->parts[part].primitive;
    model_bind_part(m, part, capturing_program(m->parts[part].features));
    const corner *vertices = capture_points(z, primitive->vertex_count, sizeof(corner));
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, primitive->indices);
    const uint32_t *indices = read_buffer(z, GL_ELEMENT_ARRAY_BUFFER, primitive->index_count * sizeof(uint32_t));
    corner *corners = ZONE_NEW(z, corner, primitive->index_count);
    for (int i = 0; i < primitive->index_count; i++)
        corners[i] = vertices[indices[i]];
    return corners;
}

static void set_pose_in_world_space(model *m, const kiln_pose *pose)
{
    model_set_pose(test_zone(), m, pose, (stage){ .radius = 1 });
    assert_zone_ok(test_zone());
}

static void require_near(vec3s actual, vec3s expected, double tolerance, const char *what)
{
    require(glms_vec3_distance(actual, expected) <= tolerance, "%s is (%g, %g, %g), not (%g, %g, %g)", what, actual.x,
            actual.y, actual.z, expected.x, expected.y, expected.z);
}

static vec3s vector_at(const doc *numbers, size_t first)
{
    const doc *n = doc_at(numbers, first);
    return (vec3s){ { n[0].number, n[1].number, n[2].number } };
}

typedef struct measures {
    size_t triangles, samples;
    double area, moment[3];
    vec3s low, high;
} measures;

static void measure_triangles(measures *sum, const corner *corners, size_t count)
{
    for (const corner *c = corners; c < corners + count; c += 3, sum->triangles++) {
        const vec3s cross =
            glms_vec3_cross(glms_vec3_sub(c[1].position, c[0].position), glms_vec3_sub(c[2].position, c[0].position));
        const double area = glms_vec3_norm(cross) / 2;
        sum->area += area;
        for (int i = 0; i < 3; i++) {
            sum->low = glms_vec3_minv(sum->low, c[i].position);
            sum->high = glms_vec3_maxv(sum->high, c[i].position);
            for (int axis = 0; axis < 3; axis++)
                sum->moment[axis] += area * c[i].position.raw[axis] / 3;
        }
    }
}

static size_t check_samples(const scene_part *part, const corner *corners, const doc *expected, const char *what)
{
    size_t found = 0;
    DOC_FOR_EACH (sample, doc_get(expected, "samples")) {
        const vec3s address = vector_at(sample, 0);
        if (address.x != part->node || address.y != part->primitive - part->mesh->primitives)
            continue;
        uint32_t i = 0;
        while (i < part->primitive->index_count && part->primitive->indices[i] != address.z)
            i++;
        require(i < part->primitive->index_count, "%s: no triangle uses vertex %g", what, address.z);
        require_near(corners[i].position, vector_at(sample, 3), doc_get(expected, "tolerance")->number, what);
        found++;
    }
    return found;
}

static void check_pose(const model *m, const doc *expected, const char *what)
{
    zone z = zone_open(NULL, NULL);
    measures sum = { .low = glms_vec3_broadcast(INFINITY), .high = glms_vec3_broadcast(-INFINITY) };
    for (size_t i = 0; i < m->scene->parts.count; i++) {
        const scene_part *part = &m->scene->parts.items[i];
        const corner *corners = capture_corners(&z, m, i);
        measure_triangles(&sum, corners, part->primitive->index_count);
        sum.samples += check_samples(part, corners, expected, what);
    }
    zone_close(&z, NULL);

    const double tolerance = doc_get(expected, "tolerance")->number, area = doc_get(expected, "area")->number;
    assert_int_equal(sum.samples, doc_count(doc_get(expected, "samples")));
    assert_int_equal(sum.triangles, doc_get(expected, "triangles")->number);
    assert_near(sum.area, area, area * doc_get(expected, "area_tolerance")->number);
    require_near(sum.low, vector_at(doc_get(expected, "bbox_min"), 0), tolerance, what);
    require_near(sum.high, vector_at(doc_get(expected, "bbox_max"), 0), tolerance, what);
    const vec3s centroid = { { sum.moment[0] / sum.area, sum.moment[1] / sum.area, sum.moment[2] / sum.area } };
    require_near(centroid, vector_at(doc_get(expected, "centroid"), 0), tolerance, what);
}

static size_t check_model(const doc *entry)
{
    const char *file = doc_get_text(entry, "file");
    kiln_error error;
    kiln_scene *scene = kiln_gltf_load(shared_path(text_of("gltf/models/%s", file)), NULL, &error);
    require(scene, "%s: %s", file, error.message);
    for (size_t i = 0; i < scene->images.count; i++) /* no vertex depends on them, and they are slow to upload */
        scene->images.items[i].picture.width = scene->images.items[i].picture.height = 1;
    kiln_pose *pose = kiln_pose_create(scene, NULL);
    zone z = zone_open(NULL, NULL);
    model m = { 0 };
    require(model_create(&z, &m, scene), "%s: %s", file, z.error.message);

    DOC_FOR_EACH (expected, doc_get(entry, "cases")) {
        const doc *clip = doc_get(expected, "animation"), *time = doc_get(expected, "time");
        const bool at_rest = doc_is(clip, DOC_NULL);
        kiln_pose_sample(pose, at_rest ? KILN_REST : (int)clip->number, at_rest ? 0 : time->number);
        set_pose_in_world_space(&m, pose);
        check_pose(&m, expected, text_of("a point of %s (line %d)", file, expected->line));
    }
    model_destroy(&m);
    zone_close(&z, NULL);
    kiln_pose_free(pose);
    kiln_scene_free(scene);
    return doc_count(doc_get(entry, "cases"));
}

TEST(every_pose_of_the_corpus)
{
    const char *path = shared_path("gltf/expected.json");
    if (!path)
        skip();
    bytes text;
    doc root;
    assert_true(file_read(test_zone(), path, &text) && json_read(test_zone(), text, &root));
    size_t poses = 0;
    DOC_FOR_EACH (entry, doc_get(&root, "models"))
        poses += check_model(entry);
    assert_int_equal(poses, 227);
    assert_int_equal(programs.count, 4); /* static, morphed, skinned, and both */
}

/* Adds that many joints, at the origin, and binds the first node's square to them with no weights yet. */
static scene_node *add_skin(kiln_scene *scene, scene_primitive *square, uint32_t joint_count, uint32_t influences)
{
    zone *z = &scene->zone;
    const scene_skin skin = { .joint_count = joint_count, .joints = ZONE_NEW(z, uint32_t, joint_count) };
    for (uint32_t i = 0; i < joint_count; i++) {
        skin.joints[i] = 1 + i;
        assert_true(ARRAY_PUSH(z, &scene->nodes, scene_default_node()));
    }
    assert_true(ARRAY_PUSH(z, &scene->skins, skin));
    scene->nodes.items[0].skin = 0;
    square->influence_count = influences;
    square->joints = ZONE_NEW(z, uint16_t, square->vertex_count * influences);
    square->weights = ZONE_NEW(z, float, square->vertex_count *influences);
    return &scene->nodes.items[1];
}

/* Of the first part at rest. Frees the scene. */
static const corner *capture_scene(kiln_scene *scene)
{
    kiln_pose *pose = rig_finish(scene);
    model m = { 0 };
    assert_true(model_create(test_zone(), &m, scene));
    set_pose_in_world_space(&m, pose);
    const corner *corners = capture_corners(test_zone(), &m, 0);
    model_destroy(&m);
    kiln_pose_free(pose);
    kiln_scene_free(scene);
    return corners;
}

/* The square is tilted so that no axis of the scale lies along its normal, and its frame is held to its own edges. */
static void check_frame_under(vec3s scale, bool skinned)
{
    kiln_scene *scene = rig_scene();
    scene_primitive *square = rig_square(scene, 0, scene_default_material());
    const mat3s tilt = glms_quat_mat3(glms_quatv(0.9f, glms_vec3_normalize((vec3s){ { 1, 2, 0.5f } })));
    square->tangents = ZONE_NEW(&scene->zone, float, 16);
    for (int i = 0; i < 4; i++) {
        ((vec3s *)square->positions)[i] = glms_mat3_mulv(tilt, ((vec3s *)square->positions)[i]);
        ((vec3s *)square->normals)[i] = tilt.col[2];
        memcpy(&square->tangents[4 * i], glms_vec4(tilt.col[0], 1).raw, sizeof(vec4s));
    }
    scene_node *scaled = skinned ? add_skin(scene, square, 1, 4) : &scene->nodes.items[0];
    for (int i = 0; skinned && i < 4; i++)
        square->weights[4 * i] = 1;
    scaled->transform = (scene_transform){ { 1, 2, 3 }, { 0.5f, -0.1f, 0.7f, 0.5f }, { scale.x, scale.y, scale.z } };

    const corner *c = capture_scene(scene);
    const vec3s right = glms_vec3_normalize(glms_vec3_sub(c[1].position, c[0].position));
    const vec3s up = glms_vec3_normalize(glms_vec3_sub(c[2].position, c[1].position));
    const vec3s outward = scale.x * scale.y * scale.z > 0 ? glms_vec3_cross(right, up) : glms_vec3_cross(up, right);
    require_near(c->normal, glms_vec3_normalize(outward), 1e-5, "the normal");
    require_near(c->tangent, right, 1e-5, "the tangent");
    require_near(c->bitangent, up, 1e-5, "the bitangent");
}

TEST(frames_under_uneven_and_mirrored_scale)
{
    const vec3s scales[] = { { { 3, 0.5f, 1 } }, { { -1, 1, 1 } }, { { 2, -0.25f, 1.5f } }, { { -2, -3, 0.5f } } };
    for (size_t i = 0; i < 2 * COUNT_OF(scales); i++)
        check_frame_under(scales[i / 2], i % 2);
}

TEST(a_joint_scaled_to_nothing_hides_its_vertices)
{
    kiln_scene *scene = rig_scene();
    scene_primitive *square = rig_square(scene, 0, scene_default_material());
    add_skin(scene, square, 1, 4)->transform = (scene_transform){ { 1, 2, 3 }, { 0, 0, 0, 1 }, { 0, 0, 0 } };
    for (int i = 0; i < 4; i++)
        square->weights[4 * i] = 1;
    const corner *c = capture_scene(scene);
    require_near(c[2].position, (vec3s){ { 1, 2, 3 } }, 0, "a corner");
    assert_true(isfinite(glms_vec3_norm(c[2].normal)));
}

static vec3s place_of_joint(uint32_t joint)
{
    return (vec3s){ { joint % 16, joint >> 4 & 15, joint >> 8 } };
}

TEST(twelve_influences_from_each_of_4096_joints)
{
    enum { JOINTS = 4096, INFLUENCES = 12, VERTICES = 4098 };
    kiln_scene *scene = rig_scene();
    scene_primitive *p = rig_square(scene, 0, scene_default_material());
    *p = (scene_primitive){ .vertex_count = VERTICES,
                            .index_count = VERTICES,
                            .indices = ZONE_NEW(&scene->zone, uint32_t, VERTICES),
                            .positions = ZONE_NEW(&scene->zone, float, 3 * VERTICES) };
    scene_node *joints = add_skin(scene, p, JOINTS, INFLUENCES);
    for (uint32_t i = 0; i < JOINTS; i++)
        memcpy(joints[i].transform.translation, place_of_joint(i).raw, sizeof(vec3s));

    vec3s *expected = ZONE_NEW(test_zone(), vec3s, VERTICES);
    for (uint32_t i = 0; i < VERTICES * INFLUENCES; i++) {
        const uint32_t vertex = i / INFLUENCES, rank = i % INFLUENCES;
        p->indices[vertex] = vertex;
        p->joints[i] = (vertex + 331 * rank) % JOINTS;
        p->weights[i] = (INFLUENCES - rank) / 78.0f;
        expected[vertex] = glms_vec3_muladds(place_of_joint(p->joints[i]), p->weights[i], expected[vertex]);
    }
    const corner *corners = capture_scene(scene);
    for (int i = 0; i < VERTICES; i++)
        require_near(corners[i].position, expected[i], 2e-5, "a vertex");
}

TEST(morphs_come_before_the_skin_and_move_normals)
{
    kiln_scene *scene = rig_scene();
    scene_primitive *square = rig_square(scene, 0, scene_default_material());
    const float *along_x = RIG_FLOATS(scene, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0);
    kiln_morph_target targets[] = { { .positions = along_x }, { .normals = along_x } };
    square->targets = targets;
    scene->meshes.items[0].target_count = 2;
    scene->meshes.items[0].weights = RIG_FLOATS(scene, -2, 0.75f);
    /* A quarter turn about Z takes (x, y) to (-y, x). */
    add_skin(scene, square, 1, 4)->transform = (scene_transform){ { 0 }, { 0, 0, M_SQRT1_2, M_SQRT1_2 }, { 1, 1, 1 } };
    for (int i = 0; i < 4; i++)
        square->weights[4 * i] = 1;
    const corner *c = capture_scene(scene);
    require_near(c->position, (vec3s){ { 1, -3, 0 } }, 1e-5, "the corner");
    require_near(c->normal, (vec3s){ { 0, 0.6f, 0.8f } }, 1e-5, "its normal");
}

/* As another engine would use the file, with influences in fours. */
TEST(the_skinning_file_stands_alone)
{
    bytes file;
    assert_true(file_read(test_zone(), KILN_SOURCE_DIR "/src/gl/shaders/kiln_skinning.glsl", &file));
    assert_string_equal((const char *)file.data, glsl_kiln_skinning);
    const char *host = "uniform highp sampler2D joints;\n"
                       "out vec3 moved;\n"
                       "void main() {\n"
                       "    kiln_skin skin = kiln_skin_from(joints, uvec4(0, 1, 2, 3), vec4(0.125));\n"
                       "    kiln_skin_add(skin, joints, uvec4(4, 5, 6, 7), vec4(0.125));\n"
                       "    moved = kiln_skin_position(skin, vec3(0.0, 1.0, 0.0));\n"
                       "    gl_Position = vec4(0.0);\n"
                       "}\n";
    const gl_program_source source = {
        { (const char *)file.data, host }, { "void main() {}" }, (const char *[]){ "moved" }, 1
    };
    glUseProgram(gl_program_build(test_zone(), &source));
    assert_zone_ok(test_zone());

    kiln_scene *scene = rig_scene();
    scene_node *joints = add_skin(scene, rig_square(scene, 0, scene_default_material()), 8, 4);
    for (int i = 0; i < 8; i++)
        joints[i].transform.translation[0] = 1 << i;
    kiln_pose *pose = rig_finish(scene);
    const kiln_joint_texture texture = kiln_pose_joints(pose, 0);
    GLuint no_vertices;
    glGenVertexArrays(1, &no_vertices);
    glBindVertexArray(no_vertices);
    glActiveTexture(GL_TEXTURE0);
    glBindSampler(0, 0);
    gl_texture_create(GL_TEXTURE_2D, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, texture.width, texture.height, 0, GL_RGBA, GL_FLOAT, texture.texels);
    require_near(*(vec3s *)capture_points(test_zone(), 1, sizeof(vec3s)), (vec3s){ { 255 / 8.0f, 1, 0 } }, 0, "it");
    kiln_pose_free(pose);
    kiln_scene_free(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pose_of_the_corpus),
        cmocka_unit_test(frames_under_uneven_and_mirrored_scale),
        cmocka_unit_test(a_joint_scaled_to_nothing_hides_its_vertices),
        cmocka_unit_test(twelve_influences_from_each_of_4096_joints),
        cmocka_unit_test(morphs_come_before_the_skin_and_move_normals),
        cmocka_unit_test(the_skinning_file_stands_alone),
    };
    return run_on_both_apis(tests, COUNT_OF(tests), start, NULL);
}
