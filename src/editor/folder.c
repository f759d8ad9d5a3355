#include "editor/folder.h"

#include "base/text.h"
#include "editor/routes.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* The folder may be a whole home directory. */
enum { DEEPEST_LISTED = 4, MOST_LOOKED_AT = 20000 };

const char *path_below(const char *directory, const char *path)
{
    const size_t length = same_text(directory, "/") ? 0 : strlen(directory);
    if (strncmp(path, directory, length) != 0 || (path[length] && path[length] != '/'))
        return NULL;
    return path + length + (path[length] == '/');
}

bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool path_exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

static bool climbs(const char *path)
{
    for (size_t length; *path; path += length + (path[length] == '/'))
        if ((length = strcspn(path, "/")) == 2 && strncmp(path, "..", 2) == 0)
            return true;
    return false;
}

/* The part of the path that exists is resolved, and the rest, which can hold no link, is appended. */
static const char *confine(exchange *x, const char *root, const char *relative)
{
    const char *joined = zone_format(&x->zone, "%s/%s", root, relative);
    char *existing = joined ? zone_format(&x->zone, "%s", joined) : NULL, real[PATH_MAX];
    if (!existing)
        return NULL;
    for (char *slash; !path_exists(existing) && (slash = strrchr(existing, '/')) > existing;)
        *slash = 0;
    if (relative[0] == '/' || climbs(relative) || !realpath(existing, real) || !path_below(root, real))
        return refuse(x, REFUSED_FORBIDDEN, "\"%.120s\" lies outside %.200s, which is all that the editor may use",
                      relative, root);
    return zone_format(&x->zone, "%s%s", real, joined + strlen(existing));
}

const char *folder_path(exchange *x, const char *relative)
{
    return relative ? confine(x, x->editor->options.folder, relative) : NULL;
}

const char *folder_path_to_write(exchange *x, const char *relative)
{
    const editor_options *o = &x->editor->options;
    const char *path = folder_path(x, relative);
    /* Whoever starts the editor inside the library means to change it. */
    if (path && o->library && path_below(o->library, path) && !path_below(o->library, o->folder))
        return refuse(x, REFUSED_FORBIDDEN, "\"%.200s\" lies in the library, which the editor only reads", relative);
    return path;
}

const char *base_directory(exchange *x, const char *base)
{
    const editor_options *o = &x->editor->options;
    const char *rest;
    if (!base || !base[0])
        return zone_failed(&x->zone) ? NULL : o->folder;
    if ((rest = text_after(base, "folder:")))
        return confine(x, o->folder, rest);
    if ((rest = text_after(base, "library:")) && o->library)
        return confine(x, o->library, rest);
    return refuse(x, REFUSED_REQUEST, "\"%.80s\" is no base", base);
}

const char *base_of(exchange *x, const char *directory)
{
    const editor_options *o = &x->editor->options;
    const char *rest = directory ? path_below(o->folder, directory) : "";
    if (rest)
        return rest[0] ? zone_format(&x->zone, "folder:%s", rest) : "";
    rest = o->library ? path_below(o->library, directory) : NULL;
    return rest ? zone_format(&x->zone, "library:%s", rest) : "";
}

bool write_with_folders(zone *z, const char *path, bytes contents)
{
    const char *directory = path_directory(z, path);
    return directory && directory_make(z, directory) && file_write(z, path, &contents, 1);
}

void tidy_own_folder(const char *directory)
{
    char parent[PATH_MAX];
    snprintf(parent, sizeof parent, "%.*s", (int)(path_name(directory) - directory - 1), directory);
    if (same_text(path_name(parent), OWN_FOLDER) && rmdir(directory) == 0)
        rmdir(parent);
}

/* ---- Listing ---- */

typedef struct shelf {
    const char *path;
    int depth;
} shelf;

typedef struct listing {
    exchange *exchange;
    ARRAY(shelf) shelves;
    json_t *found;
    int looked_at;
} listing;

static bool is_recipe_name(const char *name)
{
    return path_has_extension(name, ".oll") || path_has_extension(name, ".kiln") || path_has_extension(name, ".apx") ||
           path_has_extension(name, ".atg");
}

static void look_at(listing *l, shelf in, const char *name)
{
    zone *z = &l->exchange->zone;
    const char *folder = l->exchange->editor->options.folder, *path = zone_format(z, "%s/%s", in.path, name);
    char real[PATH_MAX];
    struct stat status;
    if (!path || lstat(path, &status) != 0)
        return;
    if (S_ISDIR(status.st_mode) && in.depth < DEEPEST_LISTED)
        (void)ARRAY_PUSH(z, &l->shelves, (shelf){ path, in.depth + 1 });
    else if (is_recipe_name(name) && realpath(path, real) && path_below(folder, real) && stat(real, &status) == 0 &&
             S_ISREG(status.st_mode))
        json_array_append_new(l->found,
                              json_pack("{s:s, s:I, s:I}", "path", path + strlen(folder) + 1, "modified",
                                        (json_int_t)status.st_mtime * 1000, "size", (json_int_t)status.st_size));
}

/* Breadth first, so that what is left out is what lies deepest. */
json_t *route_recipes(exchange *x)
{
    listing l = { x, .found = json_array() };
    (void)ARRAY_PUSH(&x->zone, &l.shelves, (shelf){ x->editor->options.folder });
    for (size_t i = 0; i < l.shelves.count && l.looked_at < MOST_LOOKED_AT; i++) {
        DIR *directory = opendir(l.shelves.items[i].path);
        for (const struct dirent *entry; directory && (entry = readdir(directory)); l.looked_at++)
            if (entry->d_name[0] != '.' && !same_text(entry->d_name, "node_modules"))
                look_at(&l, l.shelves.items[i], entry->d_name);
        if (directory)
            closedir(directory);
    }
    return l.found;
}
