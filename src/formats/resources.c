#include "formats/resources.h"

#include "base/text.h"
#include "formats/font.h"
#include "formats/gltf/as_mesh.h"
#include "formats/gltf/gltf.h"
#include "formats/image_resource.h"
#include "formats/json.h"
#include "formats/obj_read.h"
#include "formats/uri.h"

#include <dirent.h>
#include <unistd.h>

/* A place in a file that the recipe names means nothing in the recipe, so it moves into the message. */
static void blame_file(kiln_error *report, const char *name)
{
    if (report->line)
        error_set(report, report->status, (place){ 0 }, "in %.120s:%d:%d: %s", name, report->line, report->column,
                  report->message);
    else
        error_set(report, report->status, (place){ 0 }, "in %.120s: %s", name, report->message);
}

typedef struct named_file {
    const char *name;
    warner outer;
} named_file;

static void warn_of_file(void *user, const kiln_error *warning)
{
    const named_file *file = user;
    kiln_error report = *warning;
    blame_file(&report, file->name);
    file->outer.warn(file->outer.user, &report);
}

/* Between these two, errors and warnings name the file. */
static void enter_file(zone *z, named_file *file, const char *name)
{
    *file = (named_file){ name, z->warner };
    if (z->warner.warn)
        z->warner = (warner){ warn_of_file, file };
}

static bool leave_file(zone *z, const named_file *file)
{
    z->warner = file->outer;
    if (zone_failed(z))
        blame_file(&z->error, file->name);
    return !zone_failed(z);
}

static const imported_recipe *load_import(zone *z, const resource_request *request, bool allow_outside)
{
    imported_recipe *import = ZONE_KEEP(z, imported_recipe, 1);
    bytes text;
    if (!import || !(import->path = path_resolve(z, request->directory, request->path, allow_outside)) ||
        !(import->directory = path_directory(z, import->path)) || !file_read(z, import->path, &text))
        return NULL;
    named_file named;
    enter_file(z, &named, request->path);
    json_read(z, text, &import->root);
    zone_free(z, (void *)text.data);
    return leave_file(z, &named) ? import : NULL;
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
    named_file named;
    enter_file(z, &named, request->path);
    if ((is_gltf ? gltf_load_as_mesh(z, path, allow_outside, file) : obj_read(z, text, file)) && !file->mesh.face_count)
        zone_warn(z, (place){ 0 }, "there are no faces, so the mesh is empty; check that the file was saved whole");
    zone_free(z, (void *)text.data);
    return leave_file(z, &named) ? file : NULL;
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
