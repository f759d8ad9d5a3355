#include "cli/watch.h"

#include "base/hash.h"
#include "formats/json.h"

#include <ctype.h>
#include <stdlib.h>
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

/* glTF writes a space as %20. */
static const char *unescaped(zone *z, const char *uri)
{
    char *text = zone_keep_text(z, uri, strlen(uri)), *to = text;
    for (; text && *uri; to++) {
        const bool is_escape = uri[0] == '%' && isxdigit((unsigned char)uri[1]) && isxdigit((unsigned char)uri[2]);
        *to = (char)(is_escape ? strtol((char[]){ uri[1], uri[2], 0 }, NULL, 16) : *uri);
        uri += is_escape ? 3 : 1;
    }
    if (text)
        *to = 0;
    return text;
}

/* Any text that ends like a file's name counts: watching one that is none costs nothing. */
static void add_files_named_in(watch *w, const doc *value, const char *directory)
{
    DOC_FOR_EACH (item, value)
        add_files_named_in(w, item, directory);
    const char *dot = doc_is(value, DOC_TEXT) && value->count < LONGEST_NAME ? strrchr(value->text, '.') : NULL;
    if (!dot || !isalpha((unsigned char)dot[1]))
        return;
    const char *name = value->key && same_text(value->key, "uri") ? unescaped(&w->zone, value->text) : value->text;
    if (name)
        add_file(w,
                 name[0] == '/' ? zone_format(&w->zone, "%s", name) : zone_format(&w->zone, "%s/%s", directory, name));
}

void watch_restart(watch *w, const char *path)
{
    watch_stop(w);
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
