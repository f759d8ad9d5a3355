#include "scene/derive.h"

#include "scene/pose.h"
#include "scene/vertices.h"

static void *duplicate(zone *z, const void *items, size_t count, size_t size)
{
    void *copy = zone_alloc_raw(z, count, size);
    return copy && count ? memcpy(copy, items, count * size) : copy;
}

#define COPY_LIST(to, from, list)                                                                                      \
    ((to)->list.count = (to)->list.capacity = (from)->list.count,                                                      \
     (to)->list.items = duplicate(&(to)->zone, (from)->list.items, (from)->list.count, sizeof *(to)->list.items))

static bool borrow_looks(kiln_scene *to, const kiln_scene *from)
{
    to->copyright = from->copyright;
    return COPY_LIST(to, from, materials) && COPY_LIST(to, from, images);
}

static bool borrow_mesh(kiln_scene *to, scene_mesh mesh)
{
    mesh.primitives = duplicate(&to->zone, mesh.primitives, mesh.primitive_count, sizeof *mesh.primitives);
    return mesh.primitives && ARRAY_PUSH(&to->zone, &to->meshes, mesh);
}

bool scene_borrow(kiln_scene *to, const kiln_scene *from)
{
    if (!borrow_looks(to, from) || !COPY_LIST(to, from, nodes) || !COPY_LIST(to, from, skins) ||
        !COPY_LIST(to, from, clips))
        return false;
    for (size_t i = 0; i < from->meshes.count; i++)
        if (!borrow_mesh(to, from->meshes.items[i]))
            return false;
    for (size_t i = 0; i < to->clips.count; i++) {
        scene_clip *clip = &to->clips.items[i];
        if (!(clip->channels = duplicate(&to->zone, clip->channels, clip->channel_count, sizeof *clip->channels)))
            return false;
    }
    return scene_finish(to);
}

/* Gives the mesh to a new node at the origin. */
static bool place_last_mesh(kiln_scene *to, const char *name)
{
    scene_node node = scene_default_node();
    node.name = name;
    node.mesh = (int)to->meshes.count - 1;
    return ARRAY_PUSH(&to->zone, &to->nodes, node);
}

static bool share_points(zone *z, scene_mesh *mesh)
{
    size_t count = 0;
    for (uint32_t i = 0; i < mesh->primitive_count; i++)
        count += mesh->primitives[i].vertex_count;
    float *all = zone_alloc(z, count, sizeof(float[3]));
    if (!all || !(mesh->points = zone_alloc(z, count, sizeof(double[3]))))
        return false;
    for (size_t i = 0, at = 0; i < mesh->primitive_count; i++)
        for (size_t n = 0; n < 3 * (size_t)mesh->primitives[i].vertex_count; n++, at++)
            mesh->points[at] = all[at] = mesh->primitives[i].positions[n];
    uint32_t *firsts = vertices_match(z, &(vertex_stream){ all, sizeof(float[3]) }, 1, count);
    for (uint32_t i = 0; firsts && i < mesh->primitive_count; firsts += mesh->primitives[i++].vertex_count)
        mesh->primitives[i].vertex_points = firsts;
    mesh->point_count = (uint32_t)count;
    zone_free(z, all);
    return firsts != NULL;
}

bool scene_isolate(kiln_scene *to, const kiln_scene *from, size_t mesh)
{
    if (!borrow_looks(to, from) || !borrow_mesh(to, from->meshes.items[mesh]))
        return false;
    scene_mesh *alone = to->meshes.items;
    alone->weights = NULL;
    return (alone->points || share_points(&to->zone, alone)) && place_last_mesh(to, alone->name) && scene_finish(to);
}

/* Keeps the first corner first, so that a fan of the polygon makes the same triangles. */
static void turn_over(uint32_t *corners, size_t count)
{
    for (size_t low = 1, high = count - 1; low < high; low++, high--) {
        const uint32_t swapped = corners[low];
        corners[low] = corners[high];
        corners[high] = swapped;
    }
}

static bool undo_mirrors(zone *z, const kiln_pose *pose, size_t part, scene_primitive *p)
{
    size_t corner_count = 0;
    for (uint32_t i = 0; i < p->polygon_count; i++)
        corner_count += p->polygon_sizes[i];
    bool *mirrored = ZONE_NEW(z, bool, p->vertex_count);
    if (!mirrored || !(p->indices = duplicate(z, p->indices, p->index_count, sizeof *p->indices)) ||
        !(p->polygon_corners = duplicate(z, p->polygon_corners, corner_count, sizeof *p->polygon_corners)))
        return false;
    for (size_t v = 0; v < p->vertex_count; v++)
        if ((mirrored[v] = pose_mirrors_vertex(pose, part, v)) && p->tangents)
            p->tangents[4 * v + 3] *= -1;
    for (size_t i = 0; i < p->index_count; i += 3)
        if (mirrored[p->indices[i]])
            turn_over(p->indices + i, 3);
    uint32_t *corners = p->polygon_corners;
    for (uint32_t i = 0; i < p->polygon_count; corners += p->polygon_sizes[i++])
        if (mirrored[corners[0]])
            turn_over(corners, p->polygon_sizes[i]);
    zone_free(z, mirrored);
    return true;
}

static bool is_rigid(const kiln_pose *pose, const scene_part *part)
{
    const float *weights = kiln_pose_weights(pose, (int)part->node);
    for (uint32_t t = 0; t < part->mesh->target_count; t++)
        if (weights[t] != 0)
            return false;
    return part->skin == SCENE_NONE;
}

/* The points of a part that only moves keep their precision; those of one that deforms follow its vertices. */
static void move_points(const kiln_pose *pose, const scene_part *part, const float *posed, double *points)
{
    const float *m = kiln_pose_matrix(pose, (int)part->node);
    const bool rigid = is_rigid(pose, part);
    for (size_t v = 0; v < part->primitive->vertex_count; v++) {
        const size_t at = 3 * (size_t)part->primitive->vertex_points[v];
        const double *from = part->mesh->points + at;
        for (size_t i = 0; i < 3; i++)
            points[at + i] =
                rigid ? m[i] * from[0] + m[4 + i] * from[1] + m[8 + i] * from[2] + m[12 + i] : posed[3 * v + i];
    }
}

static bool freeze_part(zone *z, const kiln_pose *pose, size_t index, scene_mesh *mesh)
{
    const scene_part *part = &pose->scene->parts.items[index];
    scene_primitive *p = &mesh->primitives[mesh->primitive_count++];
    *p = *part->primitive;
    p->influence_count = 0;
    p->joints = NULL;
    p->weights = NULL;
    p->targets = NULL;
    p->positions = zone_alloc(z, p->vertex_count, sizeof(float[3]));
    p->normals = p->normals ? zone_alloc(z, p->vertex_count, sizeof(float[3])) : NULL;
    p->tangents = p->tangents ? zone_alloc(z, p->vertex_count, sizeof(float[4])) : NULL;
    if (zone_failed(z))
        return false;
    kiln_pose_vertices(pose, index, p->positions, p->normals, p->tangents);
    for (size_t i = 0; i < 3 * (size_t)p->vertex_count; i++)
        if (!isfinite(p->positions[i]))
            return zone_fail(z, KILN_BAD_INPUT, "node %u moves its mesh beyond the range of 32-bit floats", part->node);
    if (mesh->points)
        move_points(pose, part, p->positions, mesh->points);
    return undo_mirrors(z, pose, index, p);
}

static bool start_frozen_mesh(kiln_scene *to, const scene_mesh *source, const char *name)
{
    zone *z = &to->zone;
    const scene_mesh mesh = { .name = source->name,
                              .primitives = ZONE_KEEP(z, scene_primitive, source->primitive_count),
                              .point_count = source->point_count,
                              .points = source->points ? zone_alloc(z, source->point_count, sizeof(double[3])) : NULL };
    return !zone_failed(z) && ARRAY_PUSH(z, &to->meshes, mesh) && place_last_mesh(to, name ? name : source->name);
}

bool scene_check_faces(zone *z, const kiln_scene *scene)
{
    double faces = 0;
    for (size_t i = 0; i < scene->parts.count; i++) {
        const scene_primitive *p = scene->parts.items[i].primitive;
        faces += MAX(p->index_count / 3, p->vertex_count / 8);
    }
    return faces <= (double)scene->zone.limits.faces ||
           zone_fail(z, KILN_OVER_LIMIT,
                     "counted in each place, the scene's meshes have %.12g triangles, over the \"faces\" limit of %llu",
                     faces, (unsigned long long)scene->zone.limits.faces);
}

bool scene_freeze(kiln_scene *to, const kiln_pose *pose)
{
    const kiln_scene *from = pose->scene;
    if (!scene_check_faces(&to->zone, from))
        return false;
    for (size_t i = 0; i < from->parts.count; i++) {
        const scene_part *part = &from->parts.items[i];
        const bool new_node = i == 0 || part->node != part[-1].node;
        if ((new_node && !start_frozen_mesh(to, part->mesh, from->nodes.items[part->node].name)) ||
            !freeze_part(&to->zone, pose, i, &ARRAY_LAST(&to->meshes)))
            return false;
    }
    return borrow_looks(to, from) && scene_finish(to);
}
