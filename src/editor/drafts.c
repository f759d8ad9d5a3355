/* Unsaved edits, a file for each tab. They lie in the folder, so a server on another port finds them too. */
#include "editor/folder.h"
#include "editor/routes.h"
#include "editor/stored.h"

#include <dirent.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define DRAFTS OWN_FOLDER "/drafts"
#define EXTENSION ".json"

enum { LONGEST_ID = 64 };

static const char *draft_path(exchange *x, const char *id)
{
    if (id && (!id[0] || strlen(id) > LONGEST_ID || id[strspn(id, "0123456789abcdef-")]))
        return refuse(x, REFUSED_REQUEST, "a draft's id is hexadecimal digits and dashes");
    return id ? folder_path_to_write(x, zone_format(&x->zone, DRAFTS "/%s" EXTENSION, id)) : NULL;
}

static json_t *read_draft(exchange *x, const char *path)
{
    bytes file;
    json_t *draft =
        read_stored(x, path, &file) ? json_loadb((const char *)file.data, file.size, JSON_ALLOW_NUL, NULL) : NULL;
    if (json_is_string(json_object_get(draft, "text")))
        return draft;
    json_decref(draft);
    return refuse(x, REFUSED_MISSING, "the draft is damaged");
}

json_t *route_draft_keep(exchange *x)
{
    const char *path = draft_path(x, required_text(x, x->body, "id"));
    const json_t *recipe = json_object_get(x->body, "recipe");
    if (!path || !json_is_string(json_object_get(recipe, "text")))
        return refuse(x, REFUSED_REQUEST, "the request needs a \"recipe\" with its \"text\"");
    char *text = json_dumps(recipe, JSON_COMPACT);
    pthread_mutex_lock(&x->editor->writing);
    const bool kept = text && write_with_folders(&x->zone, path, (bytes){ (const uint8_t *)text, strlen(text) });
    pthread_mutex_unlock(&x->editor->writing);
    free(text);
    return kept ? json_object() : NULL;
}

json_t *route_draft_read(exchange *x)
{
    return read_draft(x, draft_path(x, required_text(x, x->body, "id")));
}

json_t *route_draft_discard(exchange *x)
{
    const char *path = draft_path(x, required_text(x, x->body, "id")), *folder = folder_path(x, DRAFTS);
    if (!path || !folder)
        return NULL;
    pthread_mutex_lock(&x->editor->writing);
    /* If the draft is a link, that goes and not what it leads to. */
    const char *entry = zone_format(&x->zone, "%s/%s" EXTENSION, folder, required_text(x, x->body, "id"));
    if (entry && unlink(entry) == 0)
        tidy_own_folder(folder);
    pthread_mutex_unlock(&x->editor->writing);
    return json_object();
}

static json_t *summary_of(editor *e, const char *file_name)
{
    exchange side = { e, zone_open(NULL, NULL) };
    const char *id = zone_keep_text(&side.zone, file_name, strlen(file_name) - strlen(EXTENSION));
    const char *path = draft_path(&side, id);
    json_t *draft = read_draft(&side, path), *summary = NULL;
    struct stat status;
    if (draft && stat(path, &status) == 0)
        summary = json_pack("{s:s, s:O?, s:O?, s:I}", "id", id, "name", json_object_get(draft, "name"), "path",
                            json_object_get(draft, "path"), "modified",
                            (json_int_t)status.st_mtim.tv_sec * 1000 + status.st_mtim.tv_nsec / 1000000);
    json_decref(draft);
    zone_close(&side.zone, NULL);
    return summary;
}

json_t *route_draft_list(exchange *x)
{
    const char *path = folder_path(x, DRAFTS);
    DIR *folder = path ? opendir(path) : NULL;
    json_t *list = json_array();
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (path_has_extension(entry->d_name, EXTENSION))
            json_array_append_new(list, summary_of(x->editor, entry->d_name));
    if (folder)
        closedir(folder);
    return list;
}
