#include "gl/model.h"

#include "base/maths.h"
#include "scene/tangents.h"

#include <meshoptimizer.h>

enum { ATTRIBUTE_COLOR = 3, ATTRIBUTE_COUNT = 4 + SCENE_UV_SETS }; /* as part_vertex.glsl has them */
enum { OUTLINE_TRIANGLES = 4000 };                                 /* in the whole scene */

static bool is_srgb(int map)
{
    return map == SCENE_BASE_COLOR || map == SCENE_EMISSION;
}

static GLuint *image_slot(const model *m, const scene_material *material, int map)
{
    return &m->images[2 * material->maps[map].image + is_srgb(map)];
}

static GLuint create_buffer(GLenum target, size_t size, const void *data)
{
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, data, GL_STATIC_DRAW);
    return buffer;
}

static void upload_vertices(model_primitive *gpu, const scene_primitive *p)
{
    static const int widths[ATTRIBUTE_COUNT] = { 3, 3, 4, 4, 2, 2, 2, 2 };
    const float *arrays[ATTRIBUTE_COUNT] = { p->positions, p->normals, p->tangents, p->colors,
                                             p->uvs[0],    p->uvs[1],  p->uvs[2],   p->uvs[3] };
    size_t starts[ATTRIBUTE_COUNT + 1] = { 0 };
    for (int i = 0; i < ATTRIBUTE_COUNT; i++)
        starts[i + 1] = starts[i] + (arrays[i] ? sizeof(float) * widths[i] * p->vertex_count : 0);

    glGenVertexArrays(1, &gpu->vertex_array);
    glBindVertexArray(gpu->vertex_array);
    gpu->vertices = create_buffer(GL_ARRAY_BUFFER, starts[ATTRIBUTE_COUNT], NULL);
    for (int i = 0; i < ATTRIBUTE_COUNT; i++) {
        if (!arrays[i])
            continue;
        glBufferSubData(GL_ARRAY_BUFFER, (GLintptr)starts[i], (GLsizeiptr)(starts[i + 1] - starts[i]), arrays[i]);
        glVertexAttribPointer(i, widths[i], GL_FLOAT, GL_FALSE, 0,
                              (void *)starts[i]); // NOLINT(performance-no-int-to-ptr)
        glEnableVertexAttribArray(i);
    }
    gpu->indices = create_buffer(GL_ELEMENT_ARRAY_BUFFER, sizeof(uint32_t) * p->index_count, p->indices);
    gpu->vertex_count = (int)p->vertex_count;
    gpu->index_count = (int)p->index_count;

    for (size_t i = 0; i < 3 * (size_t)p->vertex_count; i++)
        gpu->middle.raw[i % 3] += p->positions[i] / p->vertex_count;
}

/* `share` is how much of the scene's triangles the outlines may keep. */
static bool upload_outline(zone *z, model_primitive *gpu, const scene_primitive *p, double share)
{
    const size_t wanted = MAX((size_t)(share * p->index_count), 900);
    if (p->index_count < 2 * wanted)
        return true;
    uint32_t *indices = zone_alloc_raw(z, p->index_count, sizeof *indices);
    if (!indices)
        return false;
    const size_t count = meshopt_simplifySloppy(indices, p->indices, p->index_count, p->positions, p->vertex_count,
                                                3 * sizeof(float), wanted, 0.03f, NULL);
    gpu->outline = create_buffer(GL_ELEMENT_ARRAY_BUFFER, sizeof *indices * count, indices);
    gpu->outline_count = (int)count;
    return true;
}

static GLuint create_table_texture(const gl_table *table)
{
    const GLuint texture = gl_texture_create(GL_TEXTURE_2D, GL_NEAREST);
    gl_table_upload(table);
    return texture;
}

static bool upload_influences(zone *z, model_primitive *gpu, const scene_primitive *p)
{
    const uint64_t count = (uint64_t)p->vertex_count * p->influence_count;
    gl_table table;
    if (!gl_table_allocate(z, &table, count, 2, "the joints of a mesh"))
        return false;
    for (size_t i = 0; i < count; i++) {
        table.values[2 * i] = p->joints[i];
        table.values[2 * i + 1] = p->weights[i];
    }
    gpu->influence_table = create_table_texture(&table);
    return true;
}

static bool upload_targets(zone *z, model_primitive *gpu, const scene_primitive *p, uint32_t target_count)
{
    for (uint32_t i = 0; i < target_count; i++)
        gpu->target_texels = MAX(gpu->target_texels, p->targets[i].tangents ? 3 : p->targets[i].normals ? 2 : 1);
    gl_table table;
    if (!gl_table_allocate(z, &table, (uint64_t)p->vertex_count * target_count * gpu->target_texels, 3,
                           "the morph targets of a mesh"))
        return false;

    float *texel = table.values;
    for (size_t vertex = 0; vertex < p->vertex_count; vertex++) {
        for (const kiln_morph_target *target = p->targets; target && target < p->targets + target_count; target++) {
            const float *deltas[] = { target->positions, target->normals, target->tangents };
            for (int i = 0; i < gpu->target_texels && i < 3; i++, texel += 3)
                if (deltas[i])
                    memcpy(texel, deltas[i] + 3 * vertex, 3 * sizeof(float));
        }
    }
    gpu->target_table = create_table_texture(&table);
    return true;
}

static bool upload_primitive(zone *parent, model_primitive *gpu, const scene_part *part, const scene_material *material,
                             double outline_share)
{
    zone z = zone_open_inside(parent);
    scene_primitive p = *part->primitive;
    const uint32_t target_count = p.targets ? part->mesh->target_count : 0;
    const scene_texture *bumps = &material->maps[SCENE_NORMAL];
    const bool needs_tangents = bumps->image != SCENE_NONE && p.normals && p.uvs[bumps->uv_set] && !p.tangents;

    if (!needs_tangents || primitive_add_tangents(&z, &p, target_count, bumps->uv_set)) {
        upload_vertices(gpu, &p);
        if (upload_outline(&z, gpu, &p, outline_share) && (!p.influence_count || upload_influences(&z, gpu, &p)) &&
            target_count)
            upload_targets(&z, gpu, &p, target_count);
    }
    return zone_close_inside(&z, parent);
}

static bool upload_maps(zone *z, model *m, const scene_material *material)
{
    for (int map = 0; map < SCENE_MAP_COUNT; map++) {
        const int image = material->maps[map].image;
        if (image == SCENE_NONE || *image_slot(m, material, map))
            continue;
        const scene_image *source = &m->scene->images.items[image];
        *image_slot(m, material, map) =
            source->texture ? source->texture : gl_texture_from_picture(z, &source->picture, is_srgb(map));
    }
    return !zone_failed(z);
}

static unsigned features_of(const scene_part *part, const model_part *gpu)
{
    const scene_material *material = gpu->material;
    unsigned features = (gpu->primitive->target_table ? VARIANT_MORPHED : 0) |
                        (part->skin != SCENE_NONE ? VARIANT_SKINNED : 0) |
                        (part->primitive->normals ? 0 : VARIANT_FLAT) | (material->unlit ? VARIANT_UNLIT : 0) |
                        (material->alpha != SCENE_OPAQUE ? VARIANT_ALPHA_TESTED : 0);
    for (int map = 0; map < SCENE_MAP_COUNT; map++)
        features |= (unsigned)(material->maps[map].image != SCENE_NONE) << map;
    return features;
}

static double outline_share(const kiln_scene *scene)
{
    double triangles = OUTLINE_TRIANGLES;
    for (size_t i = 0; i < scene->parts.count; i++)
        triangles += scene->parts.items[i].primitive->index_count / 3.0;
    return OUTLINE_TRIANGLES / triangles;
}

/* `mesh_starts` gives the first of each mesh's primitives. */
static bool upload_parts(zone *z, model *m, const size_t *mesh_starts)
{
    const kiln_scene *scene = m->scene;
    const double share = outline_share(scene);
    uint64_t weight_count = 0;
    for (size_t i = 0; i < scene->parts.count; i++) {
        const scene_part *part = &scene->parts.items[i];
        const int index = part->primitive->material;
        const scene_material *material = index == SCENE_NONE ? &m->default_material : &scene->materials.items[index];
        model_primitive *primitive =
            &m->primitives[mesh_starts[part->mesh - scene->meshes.items] + (part->primitive - part->mesh->primitives)];
        if (!upload_maps(z, m, material) ||
            (!primitive->vertex_array && !upload_primitive(z, primitive, part, material, share)))
            return false;
        m->parts[i] = (model_part){ primitive, material, .first_weight = (int)weight_count };
        m->parts[i].features = features_of(part, &m->parts[i]);
        weight_count += part->mesh->target_count;
    }
    return gl_table_allocate(z, &m->weights, weight_count, 1, "the morph weights");
}

static void create_samplers(model *m)
{
    static const GLint wraps[] = {
        [SCENE_REPEAT] = GL_REPEAT, [SCENE_CLAMP] = GL_CLAMP_TO_EDGE, [SCENE_MIRROR] = GL_MIRRORED_REPEAT
    };
    for (int i = 0; i < 2 * 3 * 3; i++) {
        const int nearest = i / 9, across = i / 3 % 3, down = i % 3;
        GLuint *sampler = &m->samplers[nearest][across][down];
        glGenSamplers(1, sampler);
        glSamplerParameteri(*sampler, GL_TEXTURE_MAG_FILTER, nearest ? GL_NEAREST : GL_LINEAR);
        glSamplerParameteri(*sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        glSamplerParameteri(*sampler, GL_TEXTURE_WRAP_S, wraps[across]);
        glSamplerParameteri(*sampler, GL_TEXTURE_WRAP_T, wraps[down]);
    }
}

/* Clay shows a shape better than glTF's default, which is a dull metal. */
static scene_material clay(void)
{
    scene_material material = scene_default_material();
    glm_vec3_fill(material.base_color, 0.6f);
    material.metallic = 0;
    material.roughness = 0.55f;
    return material;
}

bool model_create(zone *z, model *m, const kiln_scene *scene)
{
    size_t *mesh_starts = ZONE_NEW(z, size_t, scene->meshes.count + 1);
    if (!mesh_starts)
        return false;
    for (size_t i = 0; i < scene->meshes.count; i++)
        mesh_starts[i + 1] = mesh_starts[i] + scene->meshes.items[i].primitive_count;

    const model empty = { .scene = scene,
                          .default_material = clay(),
                          .parts = ZONE_NEW(z, model_part, scene->parts.count),
                          .primitives = ZONE_NEW(z, model_primitive, mesh_starts[scene->meshes.count]),
                          .primitive_count = mesh_starts[scene->meshes.count],
                          .images = ZONE_NEW(z, GLuint, 2 * scene->images.count),
                          .joint_textures = ZONE_NEW(z, GLuint, scene->skins.count) };
    if (zone_failed(z))
        return false;
    *m = empty;
    glActiveTexture(GL_TEXTURE0 + UNIT_SPARE);
    create_samplers(m);
    m->weight_texture = gl_texture_create(GL_TEXTURE_2D, GL_NEAREST);
    return upload_parts(z, m, mesh_starts) && gl_check(z, "store the scene");
}

void model_destroy(model *m)
{
    if (!m->scene)
        return;
    for (model_primitive *p = m->primitives; p < m->primitives + m->primitive_count; p++) {
        glDeleteVertexArrays(1, &p->vertex_array);
        glDeleteBuffers(3, (GLuint[]){ p->vertices, p->indices, p->outline });
        glDeleteTextures(2, (GLuint[]){ p->influence_table, p->target_table });
    }
    glDeleteTextures(2 * (int)m->scene->images.count, m->images);
    glDeleteTextures((int)m->scene->skins.count, m->joint_textures);
    glDeleteTextures(1, &m->weight_texture);
    glDeleteSamplers(sizeof m->samplers / sizeof(GLuint), (GLuint *)m->samplers);
    *m = (model){ 0 };
}

static void upload_joints(GLuint *texture, kiln_joint_texture joints)
{
    if (*texture) {
        glBindTexture(GL_TEXTURE_2D, *texture);
    } else {
        *texture = gl_texture_create(GL_TEXTURE_2D, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, joints.width, joints.height, 0, GL_RGBA, GL_FLOAT, NULL);
    }
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, joints.width, joints.height, GL_RGBA, GL_FLOAT, joints.texels);
}

static void upload_weights(model *m)
{
    bool any = false;
    for (size_t i = 0; i < m->scene->parts.count; i++) {
        const scene_part *part = &m->scene->parts.items[i];
        const float *weights = kiln_pose_weights(m->pose, (int)part->node);
        if (weights)
            memcpy(m->weights.values + m->parts[i].first_weight, weights, sizeof *weights * part->mesh->target_count);
        any |= weights != NULL;
    }
    glBindTexture(GL_TEXTURE_2D, m->weight_texture);
    if (any)
        gl_table_upload(&m->weights);
}

bool model_set_pose(zone *z, model *m, const kiln_pose *pose, stage where)
{
    m->pose = pose;
    m->stage = where;
    glActiveTexture(GL_TEXTURE0 + UNIT_SPARE);
    for (size_t skin = 0; skin < m->scene->skins.count; skin++) {
        const kiln_joint_texture joints = kiln_pose_joints(pose, (int)skin);
        if (joints.texels)
            upload_joints(&m->joint_textures[skin], joints);
    }
    upload_weights(m);
    return gl_check(z, "store a pose");
}

static mat4s matrix_from(const float *columns)
{
    mat4s matrix;
    memcpy(&matrix, columns, sizeof matrix);
    return matrix;
}

/* The inverse transpose up to a positive factor, and defined for a flattened node too. */
static mat3s normal_matrix(mat3s m)
{
    const float size = sqrtf(glms_vec3_norm2(m.col[0]) + glms_vec3_norm2(m.col[1]) + glms_vec3_norm2(m.col[2]));
    m = glms_mat3_scale(m, size > 0 ? 1 / size : 0);
    const mat3s cofactors = { .col = { glms_vec3_cross(m.col[1], m.col[2]), glms_vec3_cross(m.col[2], m.col[0]),
                                       glms_vec3_cross(m.col[0], m.col[1]) } };
    return glms_mat3_scale(cofactors, glms_mat3_det(m) < 0 ? -1 : 1);
}

static void bind_placement(const model *m, const scene_part *part, const model_part *gpu, GLuint program)
{
    gl_set_vec4(program, "stage", glms_vec4(m->stage.center, 1 / m->stage.radius).raw);
    if (gpu->features & VARIANT_MORPHED) {
        gl_texture_bind(UNIT_TARGETS, GL_TEXTURE_2D, gpu->primitive->target_table);
        gl_texture_bind(UNIT_WEIGHTS, GL_TEXTURE_2D, m->weight_texture);
        gl_set_int(program, "target_count", (int)part->mesh->target_count);
        gl_set_int(program, "target_texels", gpu->primitive->target_texels);
        gl_set_int(program, "first_weight", gpu->first_weight);
    }
    if (gpu->features & VARIANT_SKINNED) {
        gl_texture_bind(UNIT_JOINTS, GL_TEXTURE_2D, m->joint_textures[part->skin]);
        gl_texture_bind(UNIT_INFLUENCES, GL_TEXTURE_2D, gpu->primitive->influence_table);
        gl_set_int(program, "influence_count", (int)part->primitive->influence_count);
    } else {
        const mat4s matrix = matrix_from(kiln_pose_matrix(m->pose, (int)part->node));
        gl_set_mat4(program, "node_matrix", matrix.raw);
        gl_set_mat3(program, "node_normal_matrix", normal_matrix(glms_mat4_pick3(matrix)).raw);
    }
}

static void bind_maps(const model *m, const scene_material *material, GLuint program)
{
    GLint uv_sets[SCENE_MAP_COUNT] = { 0 };
    float transforms[SCENE_MAP_COUNT][6] = { 0 };
    for (int map = 0; map < SCENE_MAP_COUNT; map++) {
        const scene_texture *t = &material->maps[map];
        if (t->image == SCENE_NONE)
            continue;
        const double turns = t->rotation / (2 * MATHS_PI);
        const float c = maths_cos_turns(turns), s = maths_sin_turns(turns);
        const float columns[6] = { c * t->scale[0], -s * t->scale[0], s * t->scale[1],
                                   c * t->scale[1], t->offset[0],     t->offset[1] };
        memcpy(transforms[map], columns, sizeof columns);
        uv_sets[map] = t->uv_set;
        gl_texture_bind(map, GL_TEXTURE_2D, *image_slot(m, material, map));
        glBindSampler(map, m->samplers[t->nearest][t->wrap[0]][t->wrap[1]]);
    }
    glUniform1iv(glGetUniformLocation(program, "map_uv_set"), SCENE_MAP_COUNT, uv_sets);
    glUniformMatrix3x2fv(glGetUniformLocation(program, "map_transform"), SCENE_MAP_COUNT, GL_FALSE, *transforms);
}

void model_bind_part(const model *m, size_t part, GLuint program)
{
    const model_part *gpu = &m->parts[part];
    const scene_material *material = gpu->material;
    glBindVertexArray(gpu->primitive->vertex_array);
    glVertexAttrib4f(ATTRIBUTE_COLOR, 1, 1, 1, 1); /* for a part that has none */
    bind_placement(m, &m->scene->parts.items[part], gpu, program);
    bind_maps(m, material, program);
    gl_set_vec4(program, "base_color_factor", material->base_color);
    gl_set_vec3(program, "emission_factor", material->emission);
    gl_set_float(program, "metallic_factor", material->metallic);
    gl_set_float(program, "roughness_factor", material->roughness);
    gl_set_float(program, "normal_scale", material->normal_scale);
    gl_set_float(program, "occlusion_strength", material->occlusion_strength);
    gl_set_int(program, "double_sided", material->double_sided);
}

void model_draw(const model_primitive *primitive, bool coarse, int instances)
{
    coarse = coarse && primitive->outline;
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, coarse ? primitive->outline : primitive->indices);
    glDrawElementsInstanced(GL_TRIANGLES, coarse ? primitive->outline_count : primitive->index_count, GL_UNSIGNED_INT,
                            NULL, instances);
}

vec3s model_part_middle(const model *m, size_t index)
{
    const scene_part *part = &m->scene->parts.items[index];
    const float *matrix = part->skin == SCENE_NONE
                              ? kiln_pose_matrix(m->pose, (int)part->node)
                              : kiln_pose_joints(m->pose, part->skin).texels + 32 * (size_t)part->primitive->joints[0];
    const vec3s world = glms_mat4_mulv3(matrix_from(matrix), m->parts[index].primitive->middle, 1);
    return glms_vec3_divs(glms_vec3_sub(world, m->stage.center), m->stage.radius);
}
