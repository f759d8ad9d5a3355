/* From clips to the world matrices of nodes and the joint textures of skins. */
#include "scene/pose.h"

static void update_world(const matrix4 *parent, const local_transform *local, matrix4 *world)
{
    const float4 q = local->paths[SCENE_ROTATION], q2 = q + q;
    const float4 yzx = __builtin_shufflevector(q, q, 1, 2, 0, 3), zxy2 = __builtin_shufflevector(q2, q2, 2, 0, 1, 3);
    const float4 squares = q * q2, products = yzx * zxy2, turns = q2 * q[3];
    /* Lane i of each is about axis i: the diagonal, and the two entries that couple the other axes. */
    const float4 diagonal = 1 - __builtin_shufflevector(squares, squares, 1, 2, 0, 3) -
                            __builtin_shufflevector(squares, squares, 2, 0, 1, 3);
    const float4 ahead = products + turns, behind = products - turns;
    const float4 x = parent->columns[0], y = parent->columns[1], z = parent->columns[2];
    const float4 scale = local->paths[SCENE_SCALE], move = local->paths[SCENE_TRANSLATION];
    world->columns[0] = (x * diagonal[0] + y * ahead[2] + z * behind[1]) * scale[0];
    world->columns[1] = (x * behind[2] + y * diagonal[1] + z * ahead[0]) * scale[1];
    world->columns[2] = (x * ahead[1] + y * behind[0] + z * diagonal[2]) * scale[2];
    world->columns[3] = x * move[0] + y * move[1] + z * move[2] + parent->columns[3];
}

static void fill_palette(const scene_skin *skin, const matrix4 *worlds, joint_matrices *joints)
{
    for (size_t i = 0; i < skin->joint_count; i++) {
        const matrix4 *world = &worlds[skin->joints[i]];
        const matrix4 points = skin->inverse_binds ? matrix4_times(world, skin->inverse_binds + 16 * i) : *world;
        joints[i].points = points;
        joints[i].normals = matrix4_for_normals(&points);
    }
}

static void update_matrices(kiln_pose *pose)
{
    const kiln_scene *scene = pose->scene;
    matrix4 *worlds = pose->worlds;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const uint32_t index = scene->order[i];
        const scene_node *node = &scene->nodes.items[index];
        if (node->matrix)
            worlds[index] = matrix4_times(&worlds[node->parent], node->matrix);
        else
            update_world(&worlds[node->parent], &pose->current.transforms[index], &worlds[index]);
    }
    for (size_t i = 0; i < scene->skins.count; i++)
        fill_palette(&scene->skins.items[i], worlds, pose->palettes[i].joints);
}

static void sample_into(const kiln_pose *pose, int clip, float seconds, const local_pose *to)
{
    const kiln_scene *scene = pose->scene;
    memcpy(to->transforms, pose->rest.transforms, scene->nodes.count * sizeof *to->transforms);
    memcpy(to->weights, pose->rest.weights, pose->weight_starts[scene->nodes.count] * sizeof *to->weights);
    if ((size_t)clip < scene->clips.count)
        clip_sample(&scene->clips.items[clip], seconds, pose->weight_starts, to);
}

void kiln_pose_sample(kiln_pose *pose, int clip, float seconds)
{
    sample_into(pose, clip, seconds, &pose->current);
    update_matrices(pose);
}

void kiln_pose_fade(kiln_pose *pose, int from_clip, float from_seconds, int to_clip, float to_seconds, float fade)
{
    const size_t node_count = pose->scene->nodes.count;
    if (fade >= 1)
        sample_into(pose, to_clip, to_seconds, &pose->current);
    else
        sample_into(pose, from_clip, from_seconds, &pose->current);
    if (fade > 0 && fade < 1) {
        sample_into(pose, to_clip, to_seconds, &pose->fading);
        local_pose_mix(&pose->current, &pose->fading, node_count, pose->weight_starts[node_count], fade);
    }
    update_matrices(pose);
}

static bool allocate_locals(kiln_pose *pose)
{
    const kiln_scene *scene = pose->scene;
    const size_t count = scene->nodes.count;
    size_t *starts = pose->weight_starts = ZONE_NEW(&pose->zone, size_t, count + 1);
    if (!starts)
        return false;
    for (size_t i = 0; i < count; i++) {
        const int mesh = scene->nodes.items[i].mesh;
        starts[i + 1] = starts[i] + (mesh == SCENE_NONE ? 0 : scene->meshes.items[mesh].target_count);
    }
    local_pose *locals[] = { &pose->rest, &pose->current, &pose->fading };
    for (size_t i = 0; i < COUNT_OF(locals); i++)
        if (!(locals[i]->transforms = ZONE_NEW(&pose->zone, local_transform, count)) ||
            !(locals[i]->weights = ZONE_NEW(&pose->zone, float, starts[count])))
            return false;
    return true;
}

static bool allocate_matrices(kiln_pose *pose)
{
    const kiln_scene *scene = pose->scene;
    matrix4 *worlds = ZONE_NEW(&pose->zone, matrix4, scene->nodes.count + 1);
    if (!worlds || !(pose->palettes = ZONE_NEW(&pose->zone, joint_palette, scene->skins.count)))
        return false;
    worlds[0] = matrix4_identity;
    pose->worlds = worlds + 1;
    for (size_t i = 0; i < scene->skins.count; i++) {
        /* Near to square, so that no skin outgrows a GPU's textures. */
        const uint32_t count = MAX(scene->skins.items[i].joint_count, 1), per_row = (uint32_t)ceil(sqrt(count / 8.0));
        const uint32_t rows = (count + per_row - 1) / per_row;
        pose->palettes[i] =
            (joint_palette){ ZONE_NEW(&pose->zone, joint_matrices, (size_t)per_row * rows), (int)per_row, (int)rows };
        if (!pose->palettes[i].joints)
            return false;
    }
    return true;
}

static void store_rest(kiln_pose *pose)
{
    const kiln_scene *scene = pose->scene;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const scene_node *node = &scene->nodes.items[i];
        const scene_transform *t = &node->transform;
        pose->rest.transforms[i] =
            (local_transform){ { float4_load3(t->translation), float4_load(t->rotation), float4_load3(t->scale) } };
        if (node->mesh == SCENE_NONE)
            continue;
        const scene_mesh *mesh = &scene->meshes.items[node->mesh];
        const float *weights = node->weights ? node->weights : mesh->weights;
        if (weights)
            memcpy(pose->rest.weights + pose->weight_starts[i], weights, mesh->target_count * sizeof *weights);
    }
}

kiln_pose *kiln_pose_create(const kiln_scene *scene, kiln_error *error)
{
    kiln_pose draft = { .zone = zone_open(&scene->zone.allocator, &scene->zone.limits), .scene = scene };
    kiln_pose *pose = ZONE_NEW(&draft.zone, kiln_pose, 1);
    if (!pose || !allocate_locals(&draft) || !allocate_matrices(&draft)) {
        zone_close(&draft.zone, error);
        return NULL;
    }
    *pose = draft;
    store_rest(pose);
    kiln_pose_sample(pose, KILN_REST, 0);
    return pose;
}

void kiln_pose_free(kiln_pose *pose)
{
    if (pose) {
        zone z = pose->zone;
        zone_close(&z, NULL);
    }
}

kiln_joint_texture kiln_pose_joints(const kiln_pose *pose, int skin)
{
    if ((size_t)skin >= pose->scene->skins.count)
        return (kiln_joint_texture){ 0 };
    const joint_palette *palette = &pose->palettes[skin];
    return (kiln_joint_texture){ .texels = (const float *)palette->joints,
                                 .width = 8 * palette->per_row,
                                 .height = palette->rows,
                                 .joint_count = (int)pose->scene->skins.items[skin].joint_count };
}

const float *kiln_pose_matrix(const kiln_pose *pose, int node)
{
    return (size_t)node < pose->scene->nodes.count ? (const float *)&pose->worlds[node] : NULL;
}

const float *kiln_pose_weights(const kiln_pose *pose, int node)
{
    if ((size_t)node >= pose->scene->nodes.count || pose->weight_starts[node] == pose->weight_starts[node + 1])
        return NULL;
    return pose->current.weights + pose->weight_starts[node];
}
