/* Morphing and skinning on the CPU. A matrix column fills a register, so vertices are read as they are stored. */
#include "scene/pose.h"

typedef enum attribute { POSITIONS, NORMALS, TANGENTS } attribute;

/* What carries a part's vertices to world space: its skin's joints, or else its node as the only joint. */
typedef struct rigging {
    const joint_matrices *palette;
    const uint16_t *joints;
    const float *weights;
    size_t influence_count; /* 0 without a skin */
} rigging;

static rigging rigging_of(const kiln_pose *pose, const scene_part *part, joint_matrices *node)
{
    const scene_primitive *p = part->primitive;
    if (part->skin != SCENE_NONE)
        return (rigging){ pose->palettes[part->skin].joints, p->joints, p->weights, p->influence_count };
    node->points = pose->worlds[part->node];
    node->normals = matrix4_for_normals(&node->points);
    return (rigging){ node };
}

ALWAYS_INLINE const matrix4 *joint_matrix(rigging rig, size_t joint, attribute kind)
{
    return kind == NORMALS ? &rig.palette[joint].normals : &rig.palette[joint].points;
}

ALWAYS_INLINE matrix4 blend_joints(rigging rig, size_t vertex, attribute kind)
{
    if (!rig.influence_count)
        return *joint_matrix(rig, 0, kind);
    const uint16_t *joints = rig.joints + vertex * rig.influence_count;
    const float *weights = rig.weights + vertex * rig.influence_count;
    const float4 *c = joint_matrix(rig, joints[0], kind)->columns;
    matrix4 sum = { { c[0] * weights[0], c[1] * weights[0], c[2] * weights[0], c[3] * weights[0] } };
    for (size_t i = 1; i < rig.influence_count && weights[i] > 0; i++) {
        c = joint_matrix(rig, joints[i], kind)->columns;
        sum.columns[0] += c[0] * weights[i];
        sum.columns[1] += c[1] * weights[i];
        sum.columns[2] += c[2] * weights[i];
        sum.columns[3] += c[3] * weights[i];
    }
    return sum;
}

/* Gives the morphed attribute, which is in `buffer` unless no target changes it. */
static const float *morph(const kiln_pose *pose, const scene_part *part, attribute kind, const float *base,
                          float *buffer)
{
    const float *weights = kiln_pose_weights(pose, (int)part->node);
    const size_t count = part->primitive->vertex_count, stride = kind == TANGENTS ? 4 : 3;
    for (size_t t = 0; weights && t < part->mesh->target_count; t++) {
        const kiln_morph_target *target = &part->primitive->targets[t];
        const float *deltas = kind == POSITIONS ? target->positions
                              : kind == NORMALS ? target->normals
                                                : target->tangents;
        const float weight = weights[t];
        if (!deltas || weight == 0)
            continue;
        if (base != buffer)
            base = memcpy(buffer, base, count * stride * sizeof *base);
        for (size_t v = 0; v < count; v++)
            float4_store3(buffer + v * stride,
                          float4_load3(buffer + v * stride) + float4_load3(deltas + v * 3) * weight);
    }
    return base;
}

/* In these three, `from` may be `to`. */
static void carry_positions(rigging rig, size_t count, const float *from, float *to)
{
    for (size_t v = 0; v < count; v++) {
        const matrix4 m = blend_joints(rig, v, POSITIONS);
        float4_store3(to + 3 * v, matrix4_point(&m, from + 3 * v));
    }
}

static void carry_normals(rigging rig, size_t count, const float *from, float *to)
{
    for (size_t v = 0; v < count; v++) {
        const matrix4 m = blend_joints(rig, v, NORMALS);
        float4_store3(to + 3 * v, float4_unit(matrix4_direction(&m, from + 3 * v), (float4){ 0, 0, 1 }));
    }
}

static void carry_tangents(rigging rig, size_t count, const float *from, float *to)
{
    for (size_t v = 0; v < count; v++) {
        const matrix4 m = blend_joints(rig, v, TANGENTS);
        float4_store3(to + 4 * v, float4_unit(matrix4_direction(&m, from + 4 * v), (float4){ 1, 0, 0 }));
        to[4 * v + 3] = from[4 * v + 3];
    }
}

void kiln_pose_vertices(const kiln_pose *pose, size_t part, float *positions, float *normals, float *tangents)
{
    if (part >= pose->scene->parts.count)
        return;
    const scene_part *posed = &pose->scene->parts.items[part];
    const scene_primitive *p = posed->primitive;
    joint_matrices node;
    const rigging rig = rigging_of(pose, posed, &node);
    if (positions)
        carry_positions(rig, p->vertex_count, morph(pose, posed, POSITIONS, p->positions, positions), positions);
    if (normals && p->normals)
        carry_normals(rig, p->vertex_count, morph(pose, posed, NORMALS, p->normals, normals), normals);
    if (tangents && p->tangents)
        carry_tangents(rig, p->vertex_count, morph(pose, posed, TANGENTS, p->tangents, tangents), tangents);
}

bool pose_mirrors(const kiln_pose *pose, size_t part)
{
    const scene_part *posed = &pose->scene->parts.items[part];
    return posed->skin == SCENE_NONE && matrix4_determinant(&pose->worlds[posed->node]) < 0;
}

bool pose_mirrors_vertex(const kiln_pose *pose, size_t part, size_t vertex)
{
    joint_matrices node;
    const matrix4 m = blend_joints(rigging_of(pose, &pose->scene->parts.items[part], &node), vertex, POSITIONS);
    return matrix4_determinant(&m) < 0;
}

bool pose_bounds(zone *z, const kiln_pose *pose, float low[3], float high[3])
{
    const kiln_scene *scene = pose->scene;
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = scene->parts.count ? INFINITY : 0;
        high[axis] = scene->parts.count ? -INFINITY : 0;
    }
    for (size_t part = 0; part < scene->parts.count; part++) {
        const scene_primitive *p = scene->parts.items[part].primitive;
        float *positions = ZONE_NEW(z, float, (size_t)p->vertex_count * 3);
        if (!positions)
            return false;
        kiln_pose_vertices(pose, part, positions, NULL, NULL);
        for (size_t i = 0; i < p->index_count; i++) {
            for (int axis = 0; axis < 3; axis++) {
                low[axis] = MIN(low[axis], positions[3 * (size_t)p->indices[i] + axis]);
                high[axis] = MAX(high[axis], positions[3 * (size_t)p->indices[i] + axis]);
            }
        }
        zone_free(z, positions);
    }
    return true;
}
