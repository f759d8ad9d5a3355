#include "model/graft.h"

#include "model/clips.h"
#include "scene/vertices.h"

/* NULL stays NULL. */
static void *copy_of(zone *z, const void *items, size_t count, size_t size)
{
    void *copy = items ? zone_alloc_raw(z, count, size) : NULL;
    return copy ? memcpy(copy, items, count * size) : NULL;
}

static const char *copy_name(zone *z, const char *name)
{
    return name ? zone_keep_text(z, name, strlen(name)) : NULL;
}

static uint32_t *count_up(zone *z, uint32_t count)
{
    uint32_t *numbers = ZONE_NEW(z, uint32_t, count);
    for (uint32_t i = 0; numbers && i < count; i++)
        numbers[i] = i;
    return numbers;
}

static bool copy_vertices(zone *z, scene_primitive *p, uint32_t target_count)
{
    uint32_t *all = count_up(z, p->vertex_count);
    p->indices = copy_of(z, p->indices, p->index_count, sizeof *p->indices);
    const bool copied = all && primitive_gather(z, p, target_count, all, p->vertex_count);
    zone_free(z, all);
    return copied;
}

/* Where a part starts in the file's mesh. */
typedef struct part_start {
    uint32_t vertex, corner;
} part_start;

/* The mesh has the triangles of a mirrored part turned over, so their last two corners trade places. */
static uint32_t corner_for(const mesh *m, part_start start, const uint32_t *indices, uint32_t i)
{
    const bool is_turned = m->vertices[start.corner + i] != start.vertex + indices[i];
    return start.corner + (!is_turned ? i : i % 3 == 1 ? i + 1 : i - 1);
}

/* Splits the vertices along the seams of the mesh's texture coordinates. */
static bool copy_with_uvs(zone *z, scene_primitive *p, uint32_t target_count, const mesh *m, part_start start)
{
    const uint32_t *indices = p->indices;
    p->tangents = NULL;
    memset(p->uvs, 0, sizeof p->uvs);
    if (!primitive_gather(z, p, target_count, indices, p->index_count) || !(p->indices = count_up(z, p->index_count)))
        return false;
    for (uint32_t t = 0; t < target_count; t++)
        p->targets[t].tangents = NULL;
    for (int set = 0; set < MESH_UV_CHANNELS; set++) {
        if (m->layers[MESH_UV + set] && !(p->uvs[set] = zone_alloc(z, p->index_count, sizeof(float[2]))))
            return false;
        for (uint32_t i = 0; p->uvs[set] && i < p->index_count; i++)
            memcpy(p->uvs[set] + 2 * (size_t)i, mesh_value(m, MESH_UV + set, corner_for(m, start, indices, i)),
                   sizeof(float[2]));
    }
    return primitive_weld(z, p, target_count);
}

bool graft_prepare(kiln_scene *scene, const kiln_scene *file, const mesh *m, bool is_projected, graft *g)
{
    zone *z = &scene->zone;
    *g = (graft){ file, ZONE_KEEP(z, scene_primitive, file->parts.count), SCENE_NONE };
    part_start start = { 0 };
    for (size_t i = 0; g->primitives && i < file->parts.count; i++) {
        const scene_part *part = &file->parts.items[i];
        scene_primitive *p = &g->primitives[i];
        *p = *part->primitive;
        p->material = m->materials[start.corner / 3] - 1;
        if (is_projected || !p->uvs[0] ? !copy_with_uvs(z, p, part->mesh->target_count, m, start)
                                       : !copy_vertices(z, p, part->mesh->target_count))
            return false;
        start.vertex += part->primitive->vertex_count;
        start.corner += part->primitive->index_count;
    }
    if (!scene->copyright)
        scene->copyright = copy_name(z, file->copyright);
    return !zone_failed(z);
}

static bool copy_looks(kiln_scene *scene, const kiln_scene *file)
{
    zone *z = &scene->zone;
    const int first_image = (int)scene->images.count;
    for (size_t i = 0; i < file->images.count; i++) {
        scene_image image = file->images.items[i];
        image.name = copy_name(z, image.name);
        image.picture.pixels = copy_of(z, image.picture.pixels, (size_t)image.picture.height, image.picture.stride);
        image.file = copy_of(z, image.file, image.file_size, 1);
        if (!ARRAY_PUSH(z, &scene->images, image))
            return false;
    }
    for (size_t i = 0; i < file->materials.count; i++) {
        scene_material material = file->materials.items[i];
        material.name = copy_name(z, material.name);
        for (int map = 0; map < SCENE_MAP_COUNT; map++)
            material.maps[map].image += material.maps[map].image == SCENE_NONE ? 0 : first_image;
        if (!ARRAY_PUSH(z, &scene->materials, material))
            return false;
    }
    return !zone_failed(z);
}

bool graft_own_material(kiln_scene *scene, graft *g, size_t part, int *material)
{
    if (g->first_material == SCENE_NONE) {
        g->first_material = (int)scene->materials.count;
        if (!copy_looks(scene, g->file))
            return false;
    }
    *material = g->first_material + g->file->parts.items[part].primitive->material;
    return true;
}

static bool copy_nodes(kiln_scene *scene, const kiln_scene *file, int parent)
{
    zone *z = &scene->zone;
    const int first = (int)scene->nodes.count;
    for (size_t i = 0; i < file->nodes.count; i++) {
        scene_node node = file->nodes.items[i];
        const size_t target_count = node.mesh == SCENE_NONE ? 0 : file->meshes.items[node.mesh].target_count;
        node.name = copy_name(z, node.name);
        node.parent = node.parent == SCENE_NONE ? parent : first + node.parent;
        node.skin += node.skin == SCENE_NONE ? 0 : (int)scene->skins.count;
        node.matrix = copy_of(z, node.matrix, 16, sizeof(float));
        node.weights = copy_of(z, node.weights, target_count, sizeof(float));
        node.mesh = SCENE_NONE;
        if (!ARRAY_PUSH(z, &scene->nodes, node))
            return false;
    }
    return !zone_failed(z);
}

static bool add_mesh(kiln_scene *scene, const scene_mesh *source, scene_primitive *primitives)
{
    zone *z = &scene->zone;
    const uint32_t count = source->target_count;
    const scene_mesh copy = { copy_name(z, source->name),
                              0,
                              count,
                              primitives,
                              copy_of(z, source->target_names, count, sizeof(const char *)),
                              copy_of(z, source->weights, count, sizeof(float)) };
    for (uint32_t t = 0; copy.target_names && t < count; t++)
        copy.target_names[t] = copy_name(z, copy.target_names[t]);
    return !zone_failed(z) && ARRAY_PUSH(z, &scene->meshes, copy);
}

/* Each node gets a mesh of its own, since projected texture coordinates depend on where it stands. */
static bool add_meshes(kiln_scene *scene, const kiln_scene *file, scene_primitive *primitives, uint32_t first_node)
{
    for (size_t i = 0; i < file->parts.count; i++) {
        const scene_part *part = &file->parts.items[i];
        if ((i == 0 || part->node != part[-1].node) && !add_mesh(scene, part->mesh, primitives + i))
            return false;
        ARRAY_LAST(&scene->meshes).primitive_count++;
        scene->nodes.items[first_node + part->node].mesh = (int)scene->meshes.count - 1;
    }
    return true;
}

static bool copy_skins(kiln_scene *scene, const kiln_scene *file, uint32_t first_node)
{
    zone *z = &scene->zone;
    for (size_t i = 0; i < file->skins.count; i++) {
        scene_skin skin = file->skins.items[i];
        skin.name = copy_name(z, skin.name);
        skin.joints = copy_of(z, skin.joints, skin.joint_count, sizeof *skin.joints);
        skin.inverse_binds = copy_of(z, skin.inverse_binds, skin.joint_count, sizeof(float[16]));
        if (zone_failed(z) || !ARRAY_PUSH(z, &scene->skins, skin))
            return false;
        for (uint32_t j = 0; j < skin.joint_count; j++)
            skin.joints[j] += first_node;
    }
    return true;
}

static bool copy_clips(kiln_scene *scene, const kiln_scene *file, uint32_t first_node)
{
    zone *z = &scene->zone;
    const size_t earlier = scene->clips.count;
    for (const scene_clip *clip = file->clips.items; clip != ARRAY_END(&file->clips); clip++) {
        scene_channel *channels = copy_of(z, clip->channels, clip->channel_count, sizeof *channels);
        for (scene_channel *c = channels; channels && c < channels + clip->channel_count; c++) {
            const size_t width = (size_t)scene_channel_width(file, c) * (c->interpolation == SCENE_CUBIC ? 3 : 1);
            c->times = copy_of(z, c->times, c->key_count, sizeof(float));
            c->values = copy_of(z, c->values, c->key_count * width, sizeof(float));
            c->node += first_node;
        }
        if (zone_failed(z) || !scene_add_channels(scene, clip->name, earlier, channels, clip->channel_count))
            return false;
        zone_free(z, channels);
    }
    return true;
}

bool graft_place(kiln_scene *scene, const kiln_scene *file, scene_primitive *primitives, int parent)
{
    const uint32_t first_node = (uint32_t)scene->nodes.count;
    return copy_nodes(scene, file, parent) && add_meshes(scene, file, primitives, first_node) &&
           copy_skins(scene, file, first_node) && copy_clips(scene, file, first_node);
}
