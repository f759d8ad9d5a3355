/* Gathers the documents and resources of some recipes, each once, and writes them as src/pack/load.c reads them. */
#include "formats/pack/pack.h"

#include "formats/pack/writer.h"
#include "formats/uri.h"

#include <limits.h>
#include <stdlib.h>

typedef struct packed_resource {
    resource_request request;
    const void *value;
    uint32_t folder, own_folder; /* of the file that asks; and an import's own */
    size_t document;             /* an import's */
    size_t entry;                /* the first that needs it */
} packed_resource;

typedef struct packing {
    zone *zone;
    const pack_entry *entries;
    size_t count;
    text_set folders, requests, data_uris;
    ARRAY(doc) documents; /* the recipes, then their imports */
    ARRAY(packed_resource) resources;
} packing;

/* A folder's number. Folders that came out of a pack mean nothing to other recipes. */
static uint32_t folder_number(packing *p, size_t entry, const char *directory)
{
    char real[PATH_MAX];
    const char *name = p->entries[entry].recipe->from_pack || !directory
                           ? zone_format(p->zone, "%zu %s", entry, directory ? directory : "")
                           : zone_format(p->zone, "%s", realpath(directory, real) ? real : directory);
    return name ? (uint32_t)text_set_add(p->zone, &p->folders, name) : 0;
}

/* 0 unless the recipe imports from the library, so that a pack does not depend on whether there is one. */
static uint32_t library_number(packing *p, size_t entry)
{
    const kiln_recipe *recipe = p->entries[entry].recipe;
    for (size_t i = 0; i < recipe->resources.count; i++)
        if (recipe->resources.items[i].request.kind == RESOURCE_LIBRARY_RECIPE)
            return folder_number(p, entry, recipe->library);
    return 0;
}

/* What a data: URI holds is packed decoded, so a short name can stand for it. */
static const char *short_path(packing *p, const char *path)
{
    const int64_t number = path ? text_set_find(&p->data_uris, path) : NOT_IN_SET;
    const char *name = number == NOT_IN_SET ? NULL : zone_format(p->zone, "data:%d", (int)number);
    return name ? name : path;
}

static void shorten_paths(packing *p, doc *value)
{
    const char *text = value->kind == DOC_TEXT ? short_path(p, value->text) : NULL;
    if (text)
        value->count = (uint32_t)strlen(value->text = text);
    for (size_t i = 0; i < doc_count(value); i++)
        shorten_paths(p, &value->items[i]);
}

static bool add_document(packing *p, const doc *root)
{
    doc copy;
    return doc_copy(p->zone, &copy, root) && ARRAY_PUSH(p->zone, &p->documents, copy);
}

static const char *marked(zone *z, const char *text)
{
    return text ? zone_format(z, "%zu %s", strlen(text), text) : "-";
}

static bool add_resource(packing *p, size_t entry, const loaded_resource *loaded)
{
    zone *z = p->zone;
    packed_resource added = { loaded->request, loaded->value, folder_number(p, entry, loaded->request.directory),
                              .document = p->documents.count, .entry = entry };
    resource_request *request = &added.request;
    if (request->path && uri_is_data(request->path))
        text_set_add(z, &p->data_uris, request->path);
    request->path = short_path(p, request->path);
    const char *path = marked(z, request->path), *text = marked(z, request->text), *font = marked(z, request->font);
    const char *identity = zone_failed(z) ? NULL
                                          : zone_format(z, "%d %u %d %s %s %s", request->kind, added.folder,
                                                        request->options, path, text, font);
    if (!identity || text_set_add(z, &p->requests, identity) != (int64_t)p->resources.count)
        return !zone_failed(z);
    if (is_import(request->kind)) {
        const imported_recipe *import = loaded->value;
        added.own_folder = folder_number(p, entry, import->directory);
        add_document(p, &import->root);
    }
    return ARRAY_PUSH(z, &p->resources, added) && !zone_failed(z);
}

static bool gather(packing *p, pack_options options)
{
    for (size_t i = 0; i < p->count; i++) {
        folder_number(p, i, p->entries[i].recipe->directory);
        if (!add_document(p, &p->entries[i].recipe->root))
            return false;
    }
    for (size_t i = 0; i < p->count; i++)
        for (size_t r = 0; r < p->entries[i].recipe->resources.count; r++)
            if (!add_resource(p, i, &p->entries[i].recipe->resources.items[r]))
                return false;
    for (size_t i = 0; i < p->documents.count; i++) {
        shorten_paths(p, &p->documents.items[i]);
        if (options.quantize)
            quantize_document(&p->documents.items[i]);
    }
    trim_documents(p->zone, p->documents.items, p->documents.count, options.keep);
    return !zone_failed(p->zone);
}

static void write_resource(const packing *p, pack_writer *w, const packed_resource *resource)
{
    pack_model *m = &w->model;
    const resource_request *request = &resource->request;
    uint32_t id = 0;
    while (id < PACK_RESOURCE_KINDS && pack_resource_kinds[id] != request->kind)
        id++;
    pack_integer(m, ROLE_RESOURCE, id);
    pack_integer(m, ROLE_RESOURCE, resource->folder);
    write_text(w, ROLE_TEXT, request->path);
    if (request->kind == RESOURCE_TEXT) {
        write_text(w, ROLE_TEXT, request->text);
        write_text(w, ROLE_TEXT, request->font);
        pack_integer(m, ROLE_RESOURCE, (uint64_t)request->options);
    }
    m->bulk = !is_import(request->kind);
    switch (request->kind) {
    case RESOURCE_RECIPE:
    case RESOURCE_LIBRARY_RECIPE:
        pack_integer(m, ROLE_RESOURCE, resource->own_folder);
        write_document(w, &p->documents.items[resource->document]);
        break;
    case RESOURCE_MESH:
        write_mesh_file(w, resource->value);
        break;
    case RESOURCE_TEXT:
        write_shaped_text(w, resource->value);
        break;
    case RESOURCE_IMAGE:
        write_image(w, resource->value);
        break;
    }
    m->bulk = false;
    m->field = IN_HEADER;
}

static bool write_stream(packing *p, bytes *stream)
{
    pack_writer *w = writer_open(p->zone, p->count);
    if (!w)
        return false;
    for (size_t i = 0; i < p->count; i++) {
        pack_integer(&w->model, ROLE_RESOURCE, folder_number(p, i, p->entries[i].recipe->directory));
        pack_integer(&w->model, ROLE_RESOURCE, library_number(p, i));
    }
    for (size_t i = 0, next = 0, end = 0; i < p->count; i++) {
        write_document(w, &p->documents.items[i]);
        while (end < p->resources.count && p->resources.items[end].entry == i)
            end++;
        pack_integer(&w->model, ROLE_RESOURCE, end - next);
        for (; next < end; next++)
            write_resource(p, w, &p->resources.items[next]);
    }
    return writer_finish(w, stream);
}

static bool check_names(const packing *p)
{
    text_set names = { 0 };
    for (size_t i = 0; i < p->count && p->count > 1; i++) {
        const char *name = p->entries[i].name;
        if (!name[0] || text_set_add(p->zone, &names, name) != (int64_t)i)
            return zone_fail(p->zone, KILN_BAD_OPTION,
                             "each recipe in a pack needs a name of its own, and \"%.80s\" is not; rename its file",
                             name);
    }
    return true;
}

/* Only the faces of a mesh file are stored, so a glTF that is shown with its own nodes would come back as less. */
static bool check_meshes(const packing *p)
{
    for (size_t i = 0; i < p->count; i++) {
        const recipe_model *model = &p->entries[i].recipe->graph.model;
        for (size_t n = 0; n < model->nodes.count; n++) {
            const uint32_t shown = model->nodes.items[n].mesh;
            if (shown != MODEL_NONE && model->meshes.items[shown].gltf)
                return zone_fail(
                    p->zone, KILN_UNSUPPORTED,
                    "a pack cannot hold the nodes, materials and rig of the glTF in mesh \"%.80s\"; export "
                    "a .glb, or show a \"copy\" of that mesh, which is its plain faces",
                    model->meshes.items[shown].owner);
        }
    }
    return true;
}

static bool add_header(zone *z, const packing *p, bytes stream, bytes *pack)
{
    const size_t named = p->count > 1 ? p->count : 0;
    size_t size = PACK_NAMES_AT + 1 + stream.size, at = PACK_NAMES_AT;
    for (size_t i = 0; i < named; i++)
        size += strlen(p->entries[i].name) + 1;
    uint8_t *data = zone_alloc(z, size, 1);
    if (!data)
        return false;
    memcpy(data, PACK_MAGIC, sizeof PACK_MAGIC);
    data[PACK_VERSION_AT] = PACK_VERSION;
    for (size_t i = 0; i < named; at += strlen(p->entries[i++].name) + 1)
        memcpy(data + at, p->entries[i].name, strlen(p->entries[i].name) + 1);
    memcpy(data + at + 1, stream.data, stream.size);
    const uint32_t sum = pack_checksum(data + PACK_NAMES_AT, size - PACK_NAMES_AT);
    for (int i = 0; i < 4; i++)
        data[PACK_CHECKSUM_AT + i] = (uint8_t)(sum >> 8 * i);
    *pack = (bytes){ data, size };
    return true;
}

static bool write_pack(zone *z, const pack_entry *entries, size_t count, pack_options options, bytes *pack)
{
    zone work = zone_open_inside(z);
    packing p = { &work, entries, count };
    bytes stream;
    const bool written = check_names(&p) && check_meshes(&p) && gather(&p, options) && write_stream(&p, &stream) &&
                         add_header(z, &p, stream, pack);
    return zone_close_inside(&work, z) && written;
}

/* Rounding that saves nothing is not worth its error. */
bool pack_write(zone *z, const pack_entry *entries, size_t count, pack_options options, bytes *pack)
{
    bytes rounded;
    if (!write_pack(z, entries, count, (pack_options){ options.keep }, pack))
        return false;
    if (!options.quantize || !write_pack(z, entries, count, options, &rounded))
        return !zone_failed(z);
    zone_free(z, (void *)(rounded.size < pack->size ? pack->data : rounded.data));
    if (rounded.size < pack->size)
        *pack = rounded;
    return true;
}
