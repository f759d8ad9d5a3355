/* Nodes, skins and clips, and the container around everything. */
#include "formats/gltf/writer.h"

#include "base/c_locale.h"
#include "scene/float4.h"

static int write_skin(gltf_writer *w, int index)
{
    if (w->skins[index])
        return w->skins[index] - 1;
    const scene_skin *skin = &w->scene->skins.items[index];
    json_t *json = gltf_named(w, skin->name);
    matrix4 *binds = ZONE_NEW(w->z, matrix4, skin->joint_count);
    for (size_t i = 0; binds && i < skin->joint_count; i++) {
        gltf_append(w, json, "joints", json_integer(skin->joints[i]));
        binds[i] =
            skin->inverse_binds ? matrix4_times(&matrix4_identity, skin->inverse_binds + 16 * i) : matrix4_identity;
    }
    gltf_put_index(w, json, "inverseBindMatrices",
                   gltf_add_accessor(w, (gltf_array){ binds, skin->joint_count, 16, GLTF_F32 }));
    w->skins[index] = 1 + gltf_append(w, w->root, "skins", json);
    return w->skins[index] - 1;
}

static json_t *write_node(gltf_writer *w, const scene_node *node)
{
    json_t *json = gltf_named(w, node->name);
    const scene_transform *own = &node->transform, rest = scene_default_node().transform;
    if (node->matrix) {
        gltf_put_numbers(w, json, "matrix", node->matrix, (const float *)&matrix4_identity, 16);
    } else {
        gltf_put_numbers(w, json, "translation", own->translation, rest.translation, 3);
        gltf_put_numbers(w, json, "rotation", own->rotation, rest.rotation, 4);
        gltf_put_numbers(w, json, "scale", own->scale, rest.scale, 3);
    }
    if (node->mesh != SCENE_NONE) {
        gltf_put_index(w, json, "mesh", gltf_write_mesh(w, node->mesh));
        gltf_put_numbers(w, json, "weights", node->weights, NULL, w->scene->meshes.items[node->mesh].target_count);
    }
    if (node->skin != SCENE_NONE)
        gltf_put_index(w, json, "skin", write_skin(w, node->skin));
    return json;
}

static void write_nodes(gltf_writer *w)
{
    const kiln_scene *scene = w->scene;
    for (size_t i = 0; i < scene->nodes.count; i++)
        gltf_append(w, w->root, "nodes", write_node(w, &scene->nodes.items[i]));
    const json_t *nodes = json_object_get(w->root, "nodes");
    json_t *roots = json_object();
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const int parent = scene->nodes.items[i].parent;
        if (parent == SCENE_NONE)
            gltf_append(w, roots, "nodes", json_integer((json_int_t)i));
        else
            gltf_append(w, json_array_get(nodes, (size_t)parent), "children", json_integer((json_int_t)i));
    }
    gltf_put_index(w, w->root, "scene", gltf_append(w, w->root, "scenes", roots));
}

/* glTF wants times that start at zero or later and never repeat, so a repeated one moves on by the least step. */
static int write_times(gltf_writer *w, const scene_channel *channel)
{
    float *times = ZONE_NEW(w->z, float, channel->key_count);
    for (size_t i = 0; times && i < channel->key_count; i++)
        times[i] = MAX(channel->times[i], i ? nextafterf(times[i - 1], INFINITY) : 0);
    return gltf_add_accessor(w, (gltf_array){ times, channel->key_count, 1, GLTF_F32, .bounded = true });
}

static json_t *write_sampler(gltf_writer *w, const scene_channel *channel, int times)
{
    const size_t width = scene_channel_width(w->scene, channel), element = channel->path == SCENE_WEIGHTS ? 1 : width;
    gltf_array values = { channel->values, channel->key_count * (width / element), element, GLTF_F32 };
    scene_interpolation interpolation = channel->interpolation;
    if (interpolation == SCENE_CUBIC && channel->key_count == 1) { /* a spline needs two keys */
        interpolation = SCENE_STEP;
        values.data = channel->values + width;
    } else if (interpolation == SCENE_CUBIC) {
        values.count *= 3;
    }
    json_t *json = json_object();
    gltf_put_index(w, json, "input", times);
    gltf_put_index(w, json, "output", gltf_add_accessor(w, values));
    gltf_put_text(w, json, "interpolation", gltf_interpolations[interpolation]);
    return json;
}

static json_t *write_clip(gltf_writer *w, const scene_clip *clip)
{
    json_t *json = gltf_named(w, clip->name);
    int times = 0;
    for (uint32_t i = 0; i < clip->channel_count; i++) {
        const scene_channel *channel = &clip->channels[i];
        if (i == 0 || channel->times != channel[-1].times || channel->key_count != channel[-1].key_count)
            times = write_times(w, channel);
        json_t *item = json_object(), *target = gltf_child(w, item, "target");
        gltf_put_index(w, target, "node", channel->node);
        gltf_put_text(w, target, "path", gltf_paths[channel->path]);
        gltf_put_index(w, item, "sampler", gltf_append(w, json, "samplers", write_sampler(w, channel, times)));
        gltf_append(w, json, "channels", item);
    }
    return json;
}

static void write_buffer(gltf_writer *w)
{
    json_t *json = json_object();
    gltf_put_index(w, json, "byteLength", (int64_t)w->buffer_size);
    if (!w->binary)
        gltf_put(w, json, "uri", gltf_uri(w, file_set_add(&w->files, NULL, ".bin", w->pieces.items, w->pieces.count)));
    gltf_append(w, w->root, "buffers", json);
}

static void write_document(gltf_writer *w)
{
    json_t *asset = gltf_child(w, w->root, "asset");
    gltf_put_text(w, asset, "version", "2.0");
    gltf_put_text(w, asset, "generator", "kiln");
    gltf_put_text(w, asset, "copyright", w->scene->copyright);
    write_nodes(w);
    for (size_t i = 0; i < w->scene->clips.count; i++)
        if (w->scene->clips.items[i].channel_count)
            gltf_append(w, w->root, "animations", write_clip(w, &w->scene->clips.items[i]));
    if (w->buffer_size)
        write_buffer(w);
}

/* Ends with a line break, or in a .glb with spaces up to a multiple of four bytes. */
static bool print_document(gltf_writer *w, bytes *text)
{
    const host_locale host = c_locale_enter();
    const size_t flags = w->binary ? JSON_COMPACT : JSON_INDENT(2), size = json_dumpb(w->root, NULL, 0, flags);
    char *printed = size ? zone_alloc_raw(w->z, size + 4, 1) : NULL;
    const bool whole = printed && json_dumpb(w->root, printed, size, flags) == size;
    c_locale_leave(host);
    if (!whole)
        return zone_fail(w->z, KILN_NO_MEMORY, "out of memory while writing JSON");
    memset(printed + size, w->binary ? ' ' : '\n', 4);
    *text = (bytes){ (const uint8_t *)printed, size + (w->binary ? -size % 4 : 1) };
    return true;
}

static bool join(zone *z, const bytes *pieces, size_t count, size_t size, bytes *whole)
{
    uint8_t *at = zone_alloc_raw(z, size, 1);
    *whole = (bytes){ at, size };
    for (size_t i = 0; at && i < count; at += pieces[i++].size)
        if (pieces[i].size)
            memcpy(at, pieces[i].data, pieces[i].size);
    return at != NULL;
}

static bool write_glb(gltf_writer *w, bytes json, bytes *in_memory)
{
    const size_t binary_header_size = w->buffer_size ? GLB_CHUNK_HEADER_SIZE : 0;
    const uint64_t size =
        (uint64_t)GLB_HEADER_SIZE + GLB_CHUNK_HEADER_SIZE + json.size + binary_header_size + w->buffer_size;
    if (size > UINT32_MAX)
        return zone_fail(w->z, KILN_OVER_LIMIT, "a .glb cannot hold more than 4 GB; write a .gltf");
    const uint32_t header[] = { GLB_MAGIC, 2, (uint32_t)size, (uint32_t)json.size, GLB_JSON };
    const uint32_t binary_header[] = { (uint32_t)w->buffer_size, GLB_BINARY };
    bytes *pieces = ZONE_NEW(w->z, bytes, 3 + w->pieces.count);
    if (!pieces)
        return false;
    pieces[0] = (bytes){ (const uint8_t *)header, sizeof header };
    pieces[1] = json;
    pieces[2] = (bytes){ (const uint8_t *)binary_header, binary_header_size };
    for (size_t i = 0; i < w->pieces.count; i++)
        pieces[3 + i] = w->pieces.items[i];
    return in_memory ? join(w->z, pieces, 3 + w->pieces.count, (size_t)size, in_memory)
                     : file_set_write(&w->files, pieces, 3 + w->pieces.count);
}

static bool write_scene(kiln_scene *scene, const char *path, bytes *in_memory)
{
    if (!gltf_conform(scene))
        return false;
    zone *z = &scene->zone;
    gltf_writer w = { .scene = scene,
                      .z = z,
                      .binary = path_has_extension(path, ".glb"),
                      .root = json_object(),
                      .files = { z, path },
                      .images = ZONE_NEW(z, int, scene->images.count),
                      .materials = ZONE_NEW(z, int, scene->materials.count),
                      .meshes = ZONE_NEW(z, int, scene->meshes.count),
                      .skins = ZONE_NEW(z, int, scene->skins.count) };
    if (!zone_failed(z))
        write_document(&w);
    bytes json;
    const bool ready = !zone_failed(z) && print_document(&w, &json);
    json_decref(w.root);
    return ready && (w.binary ? write_glb(&w, json, in_memory) : file_set_write(&w.files, &json, 1));
}

bool gltf_write(kiln_scene *scene, const char *path)
{
    return write_scene(scene, path, NULL);
}

bool gltf_encode(kiln_scene *scene, bytes *glb)
{
    return write_scene(scene, ".glb", glb);
}
