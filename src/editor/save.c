/* Saving. The text is written as it comes, and nothing is replaced that the page has not seen. */
#include "editor/folder.h"
#include "editor/routes.h"
#include "editor/stored.h"
#include "formats/code_page.h"
#include "formats/encoding.h"

#include <fcntl.h>
#include <unistd.h>

typedef struct saving {
    exchange *exchange;
    const char *given, *path;     /* as the page names it, and the real one */
    const char *origin, *version; /* of the file that the text came from; either may be NULL */
    bool is_own_file, overwrite;
    bytes text;
    json_t *notes;
} saving;

static bool same_bytes(bytes a, bytes b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

/* As the file that the text came from is encoded, and else as UTF-8. */
static bool encode(const saving *s, bytes *file)
{
    zone *z = &s->exchange->zone;
    bytes model = { 0 }, text;
    bool is_legacy = false;
    if (s->origin && is_file(s->origin) &&
        (!file_read(z, s->origin, &model) || !stored_text(z, model, &text, &is_legacy)))
        return false;
    if (!text_encode_like(z, s->text, model, file))
        return false;
    if (is_legacy && !code_page_restore((uint8_t *)file->data, &file->size))
        json_array_append_new(s->notes,
                              json_string("the file is now in UTF-8, since Windows-1252 lacks some of its characters"));
    return true;
}

static bool may_replace(const saving *s, bytes present)
{
    exchange *x = s->exchange;
    const char *version = version_of(&x->zone, present);
    if (s->overwrite || (version && s->is_own_file && s->version && same_text(version, s->version)))
        return true;
    x->details = json_pack("{s:[s]}", "files", s->given);
    if (s->is_own_file)
        return refuse(x, REFUSED_CHANGED, "\"%.200s\" has changed on disk since it was opened", s->given);
    return refuse(x, REFUSED_EXISTS, "there is already a file \"%.200s\"", s->given);
}

/* The page discards its draft next, so the file must be on the disk by then. Not every file system can promise that. */
static void flush_to_disk(const char *path)
{
    const int file = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file >= 0) {
        fsync(file);
        close(file);
    }
}

/* Leaves in *file what is on disk afterwards. */
static bool store(const saving *s, bytes *file)
{
    exchange *x = s->exchange;
    if (path_exists(s->path)) {
        bytes present;
        bool is_guess;
        if (!read_stored(x, s->path, file) || !stored_text(&x->zone, *file, &present, &is_guess))
            return false;
        if (s->is_own_file && same_bytes(present, s->text))
            return true;
        if (!may_replace(s, *file))
            return false;
        if (access(s->path, W_OK) != 0)
            return file_fail(&x->zone, "write", s->path);
    }
    if (!encode(s, file) || !write_with_folders(&x->zone, s->path, *file))
        return false;
    flush_to_disk(s->path);
    flush_to_disk(path_directory(&x->zone, s->path));
    return true;
}

/* The recipe is saved by now, so whatever goes wrong here is a note and no refusal. */
static void copy_along(void *user, const char *name, bytes contents)
{
    const saving *s = user;
    exchange side = { s->exchange->editor, zone_open(NULL, NULL) };
    const char *path = folder_path_to_write(
        &side, zone_format(&side.zone, "%.*s%s", (int)(path_name(s->given) - s->given), s->given, name));
    bytes present;
    if (path && !path_exists(path))
        write_with_folders(&side.zone, path, contents);
    else if (read_stored(&side, path, &present) && !same_bytes(present, contents))
        refuse(&side, REFUSED_EXISTS, "another file of that name is there");
    if (zone_failed(&side.zone))
        json_array_append_new(
            s->notes, text_as_json(zone_format(&s->exchange->zone, "\"%s\" was not copied beside the recipe: %s", name,
                                               side.zone.error.message)));
    zone_close(&side.zone, NULL);
}

json_t *route_save(exchange *x)
{
    const char *own = optional_text(x, x->body, "path"), *as = optional_text(x, x->body, "as");
    saving s = { x, as ? as : required_text(x, x->body, "path"), .origin = folder_path(x, own),
                 .version = optional_text(x, x->body, "version"),
                 .overwrite = json_is_true(json_object_get(x->body, "overwrite")) };
    const char *from = base_directory(x, optional_text(x, x->body, "base"));
    if (!from || !required_bytes(x, "text", &s.text) || !(s.path = folder_path_to_write(x, s.given)))
        return NULL;
    s.is_own_file = own && same_text(own, s.given);
    if (!path_has_extension(s.given, ".oll") && !path_has_extension(s.given, ".json"))
        return refuse(x, REFUSED_REQUEST, "a recipe's name ends in .oll, which \"%.200s\" does not", s.given);
    const char *to = folder_path(x, path_directory(&x->zone, s.given));
    bytes file;
    s.notes = json_array();
    pthread_mutex_lock(&x->editor->writing);
    const bool stored = to && store(&s, &file);
    if (stored && !same_text(from, to))
        visit_companions(from, s.text, copy_along, &s);
    pthread_mutex_unlock(&x->editor->writing);
    return opened_as_json(s.given, stored ? version_of(&x->zone, file) : NULL, s.given, base_of(x, to), s.notes);
}

json_t *route_version(exchange *x)
{
    const char *path = folder_path(x, required_text(x, x->body, "path"));
    bytes file;
    const char *version = path && is_file(path) && read_stored(x, path, &file) ? version_of(&x->zone, file) : NULL;
    return json_pack("{s:s?}", "version", version);
}
