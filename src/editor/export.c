/* Exporting. The files are made in a folder of the editor's own, since only then are all their names known, and are
 * put in place once none of them would replace something unasked or lead outside. */
#include "editor/folder.h"
#include "editor/routes.h"
#include "editor/source.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct made_file {
    const char *staged, *name, *path; /* `name` is as the page knows it */
} made_file;

typedef ARRAY(made_file) made_files;

static bool is_still_wanted(void *x, float done)
{
    (void)done;
    return !exchange_abandoned(x);
}

static void read_size(exchange *x, kiln_bake_options *options)
{
    const json_t *size = json_object_get(x->body, "size");
    if (!size)
        return;
    options->width = whole_number(x, json_is_array(size) ? json_array_get(size, 0) : size, "the size", 1, INT32_MAX);
    options->height = whole_number(x, json_is_array(size) ? json_array_get(size, 1) : size, "the size", 1, INT32_MAX);
}

static const char *make_stage(exchange *x)
{
    const char *own = folder_path_to_write(x, OWN_FOLDER);
    char *stage = own ? zone_format(&x->zone, "%s/export-XXXXXX", own) : NULL;
    pthread_mutex_lock(&x->editor->writing);
    if (stage && directory_make(&x->zone, own) && !mkdtemp(stage))
        zone_fail(&x->zone, KILN_IO_ERROR, "cannot write in \"%.200s\": %s", own, strerror(errno));
    pthread_mutex_unlock(&x->editor->writing);
    return zone_failed(&x->zone) ? NULL : stage;
}

/* `last` is the file that names the others, or NULL. */
static void list_stage(zone *z, const char *stage, const char *folder, const char *last, made_files *files)
{
    struct dirent **entries = NULL;
    const int count = scandir(stage, &entries, NULL, alphasort);
    const char *separator = !folder[0] || folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < count; i++) {
            const char *name = entries[i]->d_name;
            if (same_text(name, ".") || same_text(name, "..") || (last && same_text(name, last)) != round)
                continue;
            const made_file file = { zone_format(z, "%s/%s", stage, name),
                                     zone_format(z, "%s%s%s", folder, separator, name) };
            if (file.staged && file.name)
                (void)ARRAY_PUSH(z, files, file);
        }
    }
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free(entries);
}

static bool find_places(exchange *x, made_files *files)
{
    json_t *taken = json_array();
    for (size_t i = 0; i < files->count && !zone_failed(&x->zone); i++) {
        made_file *file = &files->items[i];
        if ((file->path = folder_path_to_write(x, file->name)) && path_exists(file->path))
            json_array_append_new(taken, text_as_json(file->name));
    }
    if (json_array_size(taken) && !json_is_true(json_object_get(x->body, "overwrite")) && !zone_failed(&x->zone)) {
        refuse(x, REFUSED_EXISTS, "there is already a file \"%.200s\"", json_string_value(json_array_get(taken, 0)));
        x->details = json_pack("{s:O}", "files", taken);
    }
    json_decref(taken);
    return !zone_failed(&x->zone);
}

static bool put_in_place(zone *z, const made_file *file)
{
    const char *directory = path_directory(z, file->path);
    if (!directory || !directory_make(z, directory))
        return false;
    if (!path_exists(file->path) && rename(file->staged, file->path) == 0)
        return true;
    /* It lies on another file system, or replaces a file whose permissions should stay. */
    zone large = zone_open(NULL, &(kiln_limits){ .memory = UINT64_MAX, .file_size = UINT64_MAX });
    bytes contents;
    if (file_read(&large, file->staged, &contents))
        file_write(&large, file->path, &contents, 1);
    return zone_close(&large, zone_first_error(z)) == KILN_OK;
}

static json_t *deliver(exchange *x, const char *stage, const char *folder, const char *last)
{
    made_files files = { 0 };
    json_t *names = json_array();
    list_stage(&x->zone, stage, folder, last, &files);
    pthread_mutex_lock(&x->editor->writing);
    if (find_places(x, &files))
        for (size_t i = 0; i < files.count && put_in_place(&x->zone, &files.items[i]); i++)
            json_array_append_new(names, text_as_json(files.items[i].name));
    for (size_t i = 0; i < files.count; i++)
        unlink(files.items[i].staged);
    tidy_own_folder(stage);
    pthread_mutex_unlock(&x->editor->writing);
    return names;
}

static json_t *export_source(source *s, export_order order, const char *given)
{
    exchange *x = s->exchange;
    const char *file = order.format ? NULL : path_name(given);
    const char *folder = file ? zone_keep_text(&x->zone, given, (size_t)(file - given)) : given;
    const char *stage = folder ? make_stage(x) : NULL;
    if (!stage)
        return NULL;
    order.path = file ? zone_format(&x->zone, "%s/%s", stage, file) : stage;
    zone z = recipe_call_zone(s->recipe);
    if (order.path)
        x->editor->options.export(&z, s->recipe, &order);
    if (zone_close(&z, &s->error) == KILN_IO_ERROR)
        x->zone.error = s->error;
    else if (s->error.status != KILN_OK)
        refuse_recipe(s);
    return deliver(x, stage, folder, file);
}

json_t *route_export(exchange *x)
{
    const char *kind = required_text(x, x->body, "kind");
    const bool images = kind && same_text(kind, "images");
    const char *given = required_text(x, x->body, images ? "folder" : "path");
    export_order order = { .format = images ? required_text(x, x->body, "format") : NULL,
                           .preset = optional_text(x, x->body, "preset"),
                           .bake = { .threads = x->editor->options.threads, .progress = is_still_wanted, .user = x } };
    read_size(x, &order.bake);
    if (zone_failed(&x->zone) || !folder_path_to_write(x, given))
        return NULL;
    source s;
    json_t *notes = json_array();
    const bool opened = source_open(&s, x, NULL);
    s.options.warn = add_note;
    s.options.user = notes;
    json_t *files = opened && source_bind_whole(&s) ? export_source(&s, order, given) : refuse_recipe(&s);
    source_close(&s, NULL);
    return json_pack("{s:o, s:o}", "notes", notes, "files", files);
}
