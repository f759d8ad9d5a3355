#include "formats/resources.h"

#include "base/text.h"
#include "formats/font.h"
#include "formats/gltf/as_mesh.h"
#include "formats/gltf/gltf.h"
#include "formats/image_resource.h"
#include "formats/json.h"
#include "formats/obj_read.h"

#include <dirent.h>
#include <unistd.h>

static const imported_recipe *load_import(zone *z, const resource_request *request, bool allow_outside)
{
    imported_recipe *import = ZONE_KEEP(z, imported_recipe, 1);
    bytes text;
    if (!import || !(import->path = path_resolve(z, request->directory, request->path, allow_outside)) ||
        !(import->directory = path_directory(z, import->path)) || !file_read(z, import->path, &text))
        return NULL;
    const bool parsed = json_read(z, text, &import->root);
    zone_free(z, (void *)text.data);
    if (!parsed)
        error_set(&z->error, z->error.status, (place){ 0 }, "in %s:%d:%d: %s", request->path, z->error.line,
                  z->error.column, z->error.message);
    return parsed ? import : NULL;
}

static void fail_on_library_name(zone *z, const char *name, const char *path)
{
    suggestion nearest = { .wanted = path_name(name) };
    const char *shelf = path_directory(z, path);
    DIR *folder = shelf ? opendir(shelf) : NULL;
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        const char *stem = path_has_extension(entry->d_name, ".oll")
                               ? zone_keep_text(z, entry->d_name, strlen(entry->d_name) - strlen(".oll"))
                               : NULL;
        if (stem)
            suggestion_offer(&nearest, stem);
    }
    if (folder)
        closedir(folder);
    zone_fail(z, KILN_BAD_INPUT, "the library has no recipe \"%.200s\"%s", name,
              suggestion_phrase(&nearest, "; to import a file of your own, give its extension"));
}

static const imported_recipe *load_from_library(zone *z, const resource_request *request)
{
    const char *library = request->directory, *name = request->path;
    if (!library) {
        zone_fail(z, KILN_BAD_INPUT,
                  "\"%.200s\" names a recipe of the library, but no library was given (kiln_load_options.library, or "
                  "KILN_LIBRARY on the command line)",
                  name);
        return NULL;
    }
    const char *file = zone_format(z, "./%s.oll", name), *path = zone_format(z, "%s/%s.oll", library, name);
    if (!file || !path)
        return NULL;
    if (access(path, F_OK) == 0)
        return load_import(z, &(resource_request){ RESOURCE_RECIPE, library, file }, false);
    fail_on_library_name(z, name, path);
    return NULL;
}

static const mesh_file *load_mesh(zone *z, const resource_request *request, bool allow_outside)
{
    mesh_file *file = ZONE_KEEP(z, mesh_file, 1);
    const char *path = path_resolve(z, request->directory, request->path, allow_outside);
    const bool is_gltf = gltf_is_path(request->path);
    bytes text = { 0 };
    if (!file || !path || (!is_gltf && !file_read(z, path, &text)))
        return NULL;
    const bool parsed = is_gltf ? gltf_load_as_mesh(z, path, allow_outside, file) : obj_read(z, text, file);
    zone_free(z, (void *)text.data);
    const kiln_error inner = z->error;
    if (!parsed && inner.line)
        error_set(&z->error, inner.status, (place){ 0 }, "in %s:%d:%d: %s", request->path, inner.line, inner.column,
                  inner.message);
    else if (!parsed)
        error_set(&z->error, inner.status, (place){ 0 }, "in %s: %s", request->path, inner.message);
    return parsed ? file : NULL;
}

const void *load_resource(zone *z, const resource_request *request, resource_access *access)
{
    switch (request->kind) {
    case RESOURCE_RECIPE:
        return load_import(z, request, access->allow_outside_paths);
    case RESOURCE_LIBRARY_RECIPE:
        return load_from_library(z, request);
    case RESOURCE_MESH:
        return load_mesh(z, request, access->allow_outside_paths);
    case RESOURCE_IMAGE:
        return image_load(z, request, access->allow_outside_paths);
    case RESOURCE_TEXT:
        return font_shape(z, request, access);
    }
    return NULL;
}
