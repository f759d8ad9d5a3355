#include "editor/stored.h"

#include "base/hash.h"
#include "editor/folder.h"
#include "formats/code_page.h"
#include "formats/encoding.h"
#include "formats/json.h"
#include "formats/uri.h"

#include <limits.h>

enum { MOST_COMPANIONS = 1000 };

const char *version_of(zone *z, bytes file)
{
    return zone_format(z, "%zu-%016llx", file.size, (unsigned long long)hash_bytes(0, file.data, file.size));
}

bool read_stored(exchange *x, const char *path, bytes *file)
{
    if (path && !is_file(path))
        refuse(x, REFUSED_MISSING, path_exists(path) ? "\"%.200s\" is not a file" : "there is no file \"%.200s\"",
               path_name(path));
    return path && !zone_failed(&x->zone) && file_read(&x->zone, path, file);
}

bool stored_text(zone *z, bytes file, bytes *text, bool *is_guess)
{
    bool doubtful;
    /* Damaged UTF-16 opens too, byte for byte. */
    if (!text_decode(z, file, &file) && z->error.status != KILN_BAD_INPUT)
        return false;
    z->error = (kiln_error){ 0 };
    *text = file;
    const bool decoded = code_page_guess(z, text, &doubtful);
    *is_guess = text->data != file.data;
    return decoded;
}

json_t *opened_as_json(const char *path, const char *version, const char *name, const char *base, json_t *notes)
{
    return json_pack("{s:o, s:s?, s:o, s:o, s:o}", "path", text_as_json(path), "version", version, "name",
                     text_as_json(name), "base", text_as_json(base), "notes", notes);
}

/* ---- Companions ---- */

typedef struct companion_search {
    zone zone;
    const char *directory;
    ARRAY(const char *) found; /* names */
} companion_search;

static bool is_found(const companion_search *s, const char *name)
{
    for (size_t i = 0; i < s->found.count; i++)
        if (same_text(s->found.items[i], name))
            return true;
    return false;
}

/* `holder` is the name of the file in which the value is written. */
static void search_value(companion_search *s, const doc *value, const char *holder)
{
    DOC_FOR_EACH (item, value)
        search_value(s, item, holder);
    if (value->kind != DOC_TEXT || value->count >= PATH_MAX || !strchr(value->text, '.') ||
        s->found.count == MOST_COMPANIONS)
        return;
    char *name = zone_format(&s->zone, "%.*s%s", (int)(path_name(holder) - holder), holder, value->text);
    for (char *c = name; c && (c = strchr(c, '\\'));)
        *c = '/';
    if (name && !is_found(s, name) && path_resolve(&s->zone, s->directory, name, false))
        (void)ARRAY_PUSH(&s->zone, &s->found, name);
    s->zone.error = (kiln_error){ 0 };
}

static void search_text(companion_search *s, bytes text, const char *holder)
{
    doc root;
    if (json_read(&s->zone, text, &root))
        search_value(s, &root, holder);
    s->zone.error = (kiln_error){ 0 };
}

void visit_companions(const char *directory, bytes text, companion_visitor *visit, void *user)
{
    companion_search s = { zone_open(NULL, NULL), directory };
    search_text(&s, text, "");
    for (size_t i = 0; i < s.found.count; i++) {
        const char *name = s.found.items[i], *path = path_resolve(&s.zone, directory, name, false);
        bytes contents;
        if (path && file_read(&s.zone, path, &contents)) {
            visit(user, name, contents);
            if (path_has_extension(name, ".oll") || path_has_extension(name, ".json") ||
                path_has_extension(name, ".gltf"))
                search_text(&s, contents, name);
            zone_free(&s.zone, (void *)contents.data);
        }
        s.zone.error = (kiln_error){ 0 };
    }
    zone_close(&s.zone, NULL);
}
