/* The container and the top level of a glTF file. */
#include "formats/gltf/reader.h"

#include "formats/json.h"

#include <stdio.h>

bool gltf_is_path(const char *path)
{
    return path_has_extension(path, ".gltf") || path_has_extension(path, ".glb");
}

static uint32_t word_at(bytes file, size_t offset)
{
    uint32_t word;
    memcpy(&word, file.data + offset, sizeof word);
    return word;
}

static bool split_glb(gltf_reader *r, bytes file, bytes *json)
{
    if (file.size < GLB_HEADER_SIZE)
        return gltf_fail(r, NULL, "the file is truncated: %zu bytes do not hold a .glb header", file.size);
    if (word_at(file, 4) != 2)
        return gltf_fail(r, NULL, "this is a .glb of version %u; kiln reads version 2", word_at(file, 4));
    const size_t size = word_at(file, 8);
    if (size > file.size)
        return gltf_fail(r, NULL, "the file is truncated: it should have %zu bytes but has %zu", size, file.size);
    *json = (bytes){ 0 };
    for (size_t at = GLB_HEADER_SIZE; at + GLB_CHUNK_HEADER_SIZE <= size;) {
        const bytes chunk = { file.data + at + GLB_CHUNK_HEADER_SIZE, word_at(file, at) };
        const uint32_t type = word_at(file, at + 4);
        at += GLB_CHUNK_HEADER_SIZE;
        if (chunk.size > size - at)
            return gltf_fail(r, NULL, "the file is truncated: a chunk should have %zu bytes but has %zu", chunk.size,
                             size - at);
        if (type == GLB_JSON && !json->data)
            *json = chunk;
        if (type == GLB_BINARY && !r->binary_chunk.data)
            r->binary_chunk = chunk;
        at += chunk.size;
    }
    return json->data || gltf_fail(r, NULL, "the .glb is damaged: it has no JSON chunk");
}

static bool read_asset(gltf_reader *r)
{
    const doc *asset = doc_get(&r->root, "asset");
    const char *version = doc_get_text(asset, "version"), *least = doc_get_text(asset, "minVersion");
    if (!version)
        return gltf_fail(r, asset, "this is not glTF: it has no \"asset\" with a \"version\"");
    if (strncmp(version, "2.", 2) != 0 || (least && !same_text(least, "2.0")))
        return gltf_fail(r, asset, "this is glTF %.20s; kiln reads glTF 2.0", least ? least : version);
    const char *copyright = doc_get_text(asset, "copyright");
    r->scene->copyright = copyright ? zone_keep_text(r->keep, copyright, strlen(copyright)) : NULL;
    return gltf_ok(r);
}

/* Lists the extensions in an array that kiln does not know, and gives whether there are any. */
static bool list_unknown(const doc *names, char *list, size_t size)
{
    static const char *const known[] = { "KHR_materials_emissive_strength", "KHR_materials_unlit",
                                         "KHR_mesh_quantization", "KHR_texture_transform" };
    list[0] = 0;
    DOC_FOR_EACH (name, names) {
        bool unknown = name->kind == DOC_TEXT;
        for (size_t i = 0; unknown && i < COUNT_OF(known); i++)
            unknown = !same_text(name->text, known[i]);
        const size_t length = strlen(list);
        if (unknown)
            snprintf(list + length, size - length, "%s%s", length ? ", " : "", name->text);
    }
    return list[0];
}

static bool check_extensions(gltf_reader *r)
{
    const doc *required = gltf_member(r, &r->root, "extensionsRequired", DOC_ARRAY);
    const doc *used = gltf_member(r, &r->root, "extensionsUsed", DOC_ARRAY);
    char list[280];
    if (list_unknown(required, list, sizeof list))
        gltf_fail(r, required, "the file requires an extension that kiln does not support: %s; export it without",
                  list);
    else if (list_unknown(used, list, sizeof list))
        gltf_warn(r, used, "ignored, since kiln does not support them: %s", list);
    return gltf_ok(r);
}

static bool check_lists(gltf_reader *r)
{
    static const char *const lists[] = { "accessors", "animations", "buffers",  "bufferViews", "images", "materials",
                                         "meshes",    "nodes",      "samplers", "scenes",      "skins",  "textures" };
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        gltf_objects(r, &r->root, lists[i]);
    return gltf_ok(r);
}

static bool read_file(gltf_reader *r, bytes file)
{
    bytes json = file;
    r->binary = file.size && memcmp(file.data, "glTF", MIN(file.size, 4)) == 0;
    if (r->binary && !split_glb(r, file, &json))
        return false;
    if (!json_read(&r->scratch, json, &r->root)) {
        r->root = (doc){ 0 };
        return r->binary && gltf_blame(r, NULL, "the .glb is damaged");
    }
    return read_asset(r) && check_extensions(r) && check_lists(r) && gltf_read_buffers(r) && gltf_read_materials(r) &&
           gltf_read_meshes(r) && gltf_read_nodes(r) && gltf_read_skins(r) && gltf_read_clips(r) &&
           scene_finish(r->scene);
}

/* From `path`, or from `file` if that is NULL. */
static kiln_scene *read_scene(const char *path, bytes file, const kiln_load_options *options, kiln_error *error)
{
    gltf_reader r = { 0 };
    if (options)
        r.options = *options;
    if (!RESERVED_IS_ZERO(&r.options, error) || !RESERVED_IS_ZERO(&r.options.limits, error) ||
        !(r.scene = scene_create(&r.options.allocator, &r.options.limits, error)))
        return NULL;
    r.keep = &r.scene->zone;
    r.scratch = zone_open_inside(r.keep);
    r.scratch.warner = (warner){ r.options.warn, r.options.user };
    if (!path || ((r.options.directory = path_directory(&r.scratch, path)) && file_read(&r.scratch, path, &file)))
        read_file(&r, file);
    zone_close_inside(&r.scratch, r.keep);
    return scene_or_error(r.scene, error);
}

kiln_scene *kiln_gltf_load(const char *path, const kiln_load_options *options, kiln_error *error)
{
    return read_scene(path, (bytes){ 0 }, options, error);
}

kiln_scene *kiln_gltf_read(const void *data, size_t size, const kiln_load_options *options, kiln_error *error)
{
    return read_scene(NULL, (bytes){ data, size }, options, error);
}
