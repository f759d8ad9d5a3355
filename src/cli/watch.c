#include "cli/watch.h"

#include "base/hash.h"
#include "formats/json.h"
#include "formats/uri.h"

#include <ctype.h>
#include <sys/stat.h>

enum { MOST_FILES = 512, LONGEST_NAME = 512 };

/* 0 unless it is a regular file. */
static uint64_t stamp_of(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return 0;
    const uint64_t parts[] = { status.st_ino, status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec };
    return hash_bytes(0, parts, sizeof parts) | 1;
}

static void add_file(watch *w, const char *path)
{
    for (size_t i = 0; path && i < w->files.count; i++)
        if (same_text(w->files.items[i].path, path))
            return;
    if (path && w->files.count < MOST_FILES)
        (void)ARRAY_PUSH(&w->zone, &w->files, (watched_file){ path, stamp_of(path) });
}

/* Any text that ends like a file's name counts: watching one that is none costs nothing. */
static void add_files_named_in(watch *w, const doc *value, const char *directory)
{
    DOC_FOR_EACH (item, value)
        add_files_named_in(w, item, directory);
    const char *dot = doc_is(value, DOC_TEXT) && value->count < LONGEST_NAME ? strrchr(value->text, '.') : NULL;
    if (!dot || !isalpha((unsigned char)dot[1]))
        return;
    zone trial = zone_open(NULL, NULL);
    const char *name = value->text, *found = path_resolve(&trial, directory, name, w->allow_outside_paths);
    if (found)
        add_file(w, zone_format(&w->zone, "%s", found));
    /* The name itself may be a link, or a file that is yet to come. */
    char *plain = found || trial.error.status == KILN_IO_ERROR
                      ? zone_format(&w->zone, "%s/%s", name[0] == '/' ? "" : directory, name)
                      : NULL;
    if (plain && !found && value->key && same_text(value->key, "uri"))
        uri_unescape(plain);
    add_file(w, plain);
    zone_close(&trial, NULL);
}

void watch_restart(watch *w, const char *path, bool allow_outside_paths)
{
    watch_stop(w);
    w->allow_outside_paths = allow_outside_paths;
    w->zone = zone_open(NULL, NULL);
    add_file(w, path);
    for (size_t i = 0; i < w->files.count; i++) {
        const watched_file file = w->files.items[i];
        if (!file.stamp || !(path_has_extension(file.path, ".oll") || path_has_extension(file.path, ".gltf")))
            continue;
        zone scratch = zone_open(NULL, NULL);
        const char *directory = path_directory(&scratch, file.path);
        bytes text;
        doc root;
        if (directory && file_read(&scratch, file.path, &text) && json_read(&scratch, text, &root))
            add_files_named_in(w, &root, directory);
        zone_close(&scratch, NULL);
    }
}

bool watch_changed(const watch *w)
{
    for (size_t i = 0; i < w->files.count; i++)
        if (stamp_of(w->files.items[i].path) != w->files.items[i].stamp)
            return true;
    return false;
}

void watch_stop(watch *w)
{
    zone_close(&w->zone, NULL);
    *w = (watch){ 0 };
}
