#include "scene/scene.h"

#include "scene/float4.h"

kiln_scene *scene_create(const kiln_allocator *allocator, const kiln_limits *limits, kiln_error *error)
{
    zone z = zone_open(allocator, limits);
    kiln_scene *scene = ZONE_NEW(&z, kiln_scene, 1);
    if (scene)
        scene->zone = z;
    else
        zone_close(&z, error);
    return scene;
}

kiln_scene *scene_or_error(kiln_scene *scene, kiln_error *error)
{
    if (!scene || !zone_failed(&scene->zone))
        return scene;
    zone z = scene->zone;
    zone_close(&z, error);
    return NULL;
}

void kiln_scene_free(kiln_scene *scene)
{
    if (scene) {
        zone z = scene->zone;
        zone_close(&z, NULL);
    }
}

scene_node scene_default_node(void)
{
    return (scene_node){ .parent = SCENE_NONE,
                         .mesh = SCENE_NONE,
                         .skin = SCENE_NONE,
                         .transform = { .rotation = { 0, 0, 0, 1 }, .scale = { 1, 1, 1 } } };
}

scene_material scene_default_material(void)
{
    scene_material material = { .base_color = { 1, 1, 1, 1 },
                                .metallic = 1,
                                .roughness = 1,
                                .normal_scale = 1,
                                .occlusion_strength = 1,
                                .alpha_cutoff = 0.5f };
    for (int map = 0; map < SCENE_MAP_COUNT; map++)
        material.maps[map] = (scene_texture){ .image = SCENE_NONE, .scale = { 1, 1 } };
    return material;
}

/* Each row of this table is the quaternion times one of its components; the largest of those loses least. */
static float4 rotation_of(float4 x, float4 y, float4 z)
{
    const float4 rows[4] = { { 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2], y[2] - z[1] },
                             { x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2] },
                             { z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2], x[1] - y[0] },
                             { y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2] } };
    int best = 3;
    for (int i = 0; i < 3; i++)
        best = rows[i][i] > rows[best][best] ? i : best;
    return float4_unit(rows[best], (float4){ 0, 0, 0, 1 });
}

scene_transform scene_transform_of(const float matrix[16])
{
    scene_transform result = { .translation = { matrix[12], matrix[13], matrix[14] } };
    float4 axes[3];
    for (int i = 0; i < 3; i++) {
        const float4 column = float4_load3(matrix + 4 * i);
        axes[i] = float4_unit(column, (float4){ 0 });
        result.scale[i] = float4_dot(column, axes[i]);
    }
    for (int i = 0; i < 3; i++)
        if (result.scale[i] == 0)
            axes[i] = float4_unit(float4_cross(axes[(i + 1) % 3], axes[(i + 2) % 3]), matrix4_identity.columns[i]);
    if (float4_dot(axes[0], float4_cross(axes[1], axes[2])) < 0) {
        axes[0] = -axes[0];
        result.scale[0] = -result.scale[0];
    }
    const float4 rotation = rotation_of(axes[0], axes[1], axes[2]);
    memcpy(result.rotation, &rotation, sizeof rotation);
    return result;
}

uint32_t scene_channel_width(const kiln_scene *scene, const scene_channel *channel)
{
    if (channel->path != SCENE_WEIGHTS)
        return channel->path == SCENE_ROTATION ? 4 : 3;
    const int mesh = scene->nodes.items[channel->node].mesh;
    return mesh == SCENE_NONE ? 0 : scene->meshes.items[mesh].target_count;
}

/* A joint that is named twice keeps the sum of its weights; a weight below zero counts as none. */
static void merge_influences(uint16_t *joints, float *weights, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        weights[i] = weights[i] > 0 ? weights[i] : 0;
        for (uint32_t earlier = 0; earlier < i && weights[i] > 0; earlier++) {
            if (joints[earlier] == joints[i]) {
                weights[earlier] += weights[i];
                weights[i] = 0;
            }
        }
    }
}

static void sort_influences(uint16_t *joints, float *weights, uint32_t count)
{
    for (uint32_t i = 1; i < count; i++) {
        const uint16_t joint = joints[i];
        const float weight = weights[i];
        uint32_t at = i;
        for (; at > 0 && weights[at - 1] < weight; at--) {
            joints[at] = joints[at - 1];
            weights[at] = weights[at - 1];
        }
        joints[at] = joint;
        weights[at] = weight;
    }
}

void scene_normalize_influences(scene_primitive *primitive)
{
    const uint32_t count = primitive->influence_count;
    for (size_t vertex = 0; count && vertex < primitive->vertex_count; vertex++) {
        uint16_t *joints = primitive->joints + vertex * count;
        float *weights = primitive->weights + vertex * count;
        merge_influences(joints, weights, count);
        sort_influences(joints, weights, count);
        if (weights[0] == 0)
            weights[0] = 1;
        double sum = 0;
        for (uint32_t i = 0; i < count; i++)
            sum += weights[i];
        for (uint32_t i = 0; i < count; i++) {
            weights[i] = (float)(weights[i] / sum);
            joints[i] = weights[i] > 0 ? joints[i] : 0;
        }
    }
}

enum { UNSEEN, ON_PATH, SHOWN, HIDDEN };

/* Climbs from each node to an ancestor already placed, then places the nodes it passed from the top down. */
static bool order_nodes(kiln_scene *scene, uint8_t *states)
{
    const scene_node *nodes = scene->nodes.items;
    const size_t count = scene->nodes.count;
    size_t placed = 0;
    for (size_t start = 0; start < count; start++) {
        size_t top = count; /* the path is stacked in the part of `order` that is still free */
        int node = (int)start;
        for (; node != SCENE_NONE && states[node] == UNSEEN; node = nodes[node].parent) {
            states[node] = ON_PATH;
            scene->order[--top] = (uint32_t)node;
        }
        if (node != SCENE_NONE && states[node] == ON_PATH)
            return zone_fail(&scene->zone, KILN_BAD_INPUT,
                             "node %d (\"%s\") is its own ancestor; nodes must form trees, so break the cycle", node,
                             nodes[node].name ? nodes[node].name : "");
        bool hidden = node != SCENE_NONE && states[node] == HIDDEN;
        while (top < count) {
            const uint32_t next = scene->order[top++];
            hidden = hidden || nodes[next].hidden;
            states[next] = hidden ? HIDDEN : SHOWN;
            scene->order[placed++] = next;
        }
    }
    return true;
}

static bool check_joints(kiln_scene *scene, const scene_node *node, const scene_primitive *primitive)
{
    const uint32_t joint_count = scene->skins.items[node->skin].joint_count;
    for (size_t i = 0; i < (size_t)primitive->vertex_count * primitive->influence_count; i++)
        if (primitive->joints[i] >= joint_count)
            return zone_fail(&scene->zone, KILN_BAD_INPUT,
                             "vertex %zu of mesh %d follows joint %u, which is out of range: skin %d has %u joints",
                             i / primitive->influence_count, node->mesh, primitive->joints[i], node->skin, joint_count);
    return true;
}

static bool add_parts(kiln_scene *scene, uint32_t index, bool shown)
{
    const scene_node *node = &scene->nodes.items[index];
    const scene_mesh *mesh = &scene->meshes.items[node->mesh];
    for (uint32_t i = 0; i < mesh->primitive_count; i++) {
        const scene_primitive *primitive = &mesh->primitives[i];
        const scene_part part = { index, primitive->influence_count ? node->skin : SCENE_NONE, mesh, primitive };
        if (part.skin != SCENE_NONE && !check_joints(scene, node, primitive))
            return false;
        if (shown && primitive->index_count && !ARRAY_PUSH(&scene->zone, &scene->parts, part))
            return false;
    }
    return true;
}

/* Neighbouring channels with equal times come to share them, so that sampling searches them once. */
static void finish_clip(scene_clip *clip)
{
    clip->duration = 0;
    for (uint32_t i = 0; i < clip->channel_count; i++) {
        scene_channel *channel = &clip->channels[i];
        clip->duration = MAX(clip->duration, channel->times[channel->key_count - 1]);
        if (i && channel[-1].key_count == channel->key_count &&
            memcmp(channel[-1].times, channel->times, channel->key_count * sizeof(float)) == 0)
            channel->times = channel[-1].times;
    }
}

/* Nodes multiply what meshes hold, so a small scene could take any time to pose. */
static bool check_work(kiln_scene *scene)
{
    enum { WORK_PER_PART = 1000000, WORK_PER_VERTEX = 100 };
    zone *z = &scene->zone;
    double *costs = ZONE_NEW(z, double, scene->meshes.count), work = 0;
    if (!costs)
        return false;
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const scene_mesh *m = &scene->meshes.items[i];
        for (uint32_t p = 0; p < m->primitive_count; p++)
            costs[i] += WORK_PER_PART + (1.0 + m->target_count) * m->primitives[p].vertex_count * WORK_PER_VERTEX;
    }
    for (size_t i = 0; i < scene->nodes.count; i++)
        work += scene->nodes.items[i].mesh == SCENE_NONE ? 0 : costs[scene->nodes.items[i].mesh];
    zone_free(z, costs);
    return work <= (double)z->limits.work ||
           zone_fail(z, KILN_OVER_LIMIT, "counted in each place, the scene's meshes pass the \"work\" limit of %.3g",
                     (double)z->limits.work);
}

bool scene_finish(kiln_scene *scene)
{
    zone *z = &scene->zone;
    if (!check_work(scene))
        return false;
    zone_free(z, scene->order);
    scene->order = ZONE_NEW(z, uint32_t, scene->nodes.count);
    scene->parts.count = 0;
    uint8_t *states = ZONE_NEW(z, uint8_t, scene->nodes.count);
    if (!scene->order || !states || !order_nodes(scene, states))
        return false;
    for (uint32_t i = 0; i < scene->nodes.count; i++)
        if (scene->nodes.items[i].mesh != SCENE_NONE && !add_parts(scene, i, states[i] == SHOWN))
            return false;
    zone_free(z, states);
    for (size_t i = 0; i < scene->clips.count; i++)
        finish_clip(&scene->clips.items[i]);
    return true;
}

size_t scene_triangle_count(const kiln_scene *scene)
{
    size_t count = 0;
    for (size_t i = 0; i < scene->parts.count; i++)
        count += scene->parts.items[i].primitive->index_count / 3;
    return count;
}

size_t kiln_part_count(const kiln_scene *scene)
{
    return scene->parts.count;
}

kiln_part kiln_part_at(const kiln_scene *scene, size_t index)
{
    if (index >= scene->parts.count)
        return (kiln_part){ 0 };
    const scene_part *part = &scene->parts.items[index];
    const scene_primitive *p = part->primitive;
    const char *material = p->material == SCENE_NONE ? NULL : scene->materials.items[p->material].name;
    return (kiln_part){ .mesh = part->mesh->name ? part->mesh->name : "",
                        .material = material ? material : "",
                        .node = (int)part->node,
                        .skin = part->skin,
                        .vertex_count = p->vertex_count,
                        .index_count = p->index_count,
                        .influence_count = p->influence_count,
                        .target_count = part->mesh->target_count,
                        .indices = p->indices,
                        .positions = p->positions,
                        .normals = p->normals,
                        .tangents = p->tangents,
                        .uvs = { p->uvs[0], p->uvs[1], p->uvs[2], p->uvs[3] },
                        .colors = p->colors,
                        .joints = p->joints,
                        .weights = p->weights,
                        .targets = p->targets };
}

size_t kiln_clip_count(const kiln_scene *scene)
{
    return scene->clips.count;
}

kiln_clip kiln_clip_at(const kiln_scene *scene, size_t index)
{
    if (index >= scene->clips.count)
        return (kiln_clip){ 0 };
    const scene_clip *clip = &scene->clips.items[index];
    return (kiln_clip){ clip->name ? clip->name : "", clip->duration };
}

int kiln_node_find(const kiln_scene *scene, const char *name)
{
    for (size_t i = 0; i < scene->nodes.count; i++)
        if (scene->nodes.items[i].name && same_text(scene->nodes.items[i].name, name))
            return (int)i;
    return SCENE_NONE;
}
