/* Opening: an .oll as it is, and anything else as a copy that has no file yet. */
#include "editor/folder.h"
#include "editor/routes.h"
#include "editor/stored.h"
#include "formats/apx/apx.h"
#include "formats/atg.h"
#include "formats/json.h"
#include "formats/json_write.h"
#include "formats/pack/pack.h"
#include "kiln/io.h"
#include "pack/load.h"

#include <stdlib.h>
#include <unistd.h>

static json_t *with_text(json_t *opened, bytes text)
{
    json_object_set_new(opened, "text", json_stringn((const char *)text.data, text.size));
    return opened;
}

/* ---- The library ---- */

static size_t offset_of(bytes text, const doc *value)
{
    size_t at = 0;
    for (int line = 1; line < value->line && at < text.size; at++)
        line += text.data[at] == '\n';
    for (int column = 1; column < value->column && at < text.size;)
        column += ++at == text.size || (text.data[at] & 0xc0) != 0x80;
    return at;
}

/* "parts/wood.oll" beside a recipe of the library becomes "parts/wood", which means the same in any folder. */
static bytes import_by_name(zone *z, bytes text, const char *shelf)
{
    doc root;
    const doc *imports = json_read(z, text, &root) ? doc_get(&root, "imports") : NULL;
    z->error = (kiln_error){ 0 };
    for (size_t i = doc_count(imports); i-- > 0;) {
        const doc *entry = &imports->items[i];
        const size_t at = offset_of(text, entry) + 1, end = at + entry->count;
        if (entry->kind != DOC_TEXT || end > text.size || memcmp(text.data + at, entry->text, entry->count) != 0 ||
            !same_text(entry->text + strcspn(entry->text, "."), ".oll"))
            continue;
        const char *changed =
            zone_format(z, "%.*s%s%s%.*s%.*s", (int)at, text.data, shelf, shelf[0] ? "/" : "",
                        (int)strcspn(entry->text, "."), entry->text, (int)(text.size - end), text.data + end);
        if (changed)
            text = (bytes){ (const uint8_t *)changed, strlen(changed) };
    }
    return text;
}

static void note_presence(void *any, const char *name, bytes contents)
{
    (void)name, (void)contents;
    *(bool *)any = true;
}

static json_t *open_from_library(exchange *x, const char *name)
{
    zone *z = &x->zone;
    const char *path = library_recipe(x, name), *directory = path ? path_directory(z, path) : NULL;
    const char *shelf = directory ? path_below(x->editor->options.library, directory) : NULL;
    bytes text;
    bool is_guess, needs_files = false;
    if (!shelf || !read_stored(x, path, &text) || !stored_text(z, text, &text, &is_guess))
        return NULL;
    text = import_by_name(z, text, shelf);
    visit_companions(directory, text, note_presence, &needs_files);
    const char *base = needs_files ? base_of(x, directory) : "";
    return with_text(opened_as_json(NULL, NULL, path_name(path), base, json_array()), text);
}

/* ---- Converting ---- */

/* The files inside a pack wait in the editor's own folder until the recipe is saved, which copies them along. */
static bool unpack(exchange *x, const kiln_recipe *recipe, bytes pack, const char *name, bytes *text,
                   const char **directory)
{
    zone *z = &x->zone;
    const char *version = version_of(z, pack);
    const char *path =
        version ? folder_path_to_write(x, zone_format(z, OWN_FOLDER "/%s/%s", version, path_name(name))) : NULL;
    const char *own = path ? path_directory(z, path) : NULL;
    if (!own)
        return false;
    pthread_mutex_lock(&x->editor->writing);
    const bool done = directory_make(z, own) && unpack_to_files(z, recipe, path) && file_read(z, path, text);
    unlink(path);
    tidy_own_folder(own);
    if (path_exists(own))
        *directory = own;
    pthread_mutex_unlock(&x->editor->writing);
    return done;
}

static json_t *convert(exchange *x, const char *given, const char *directory, bytes file)
{
    zone *z = &x->zone;
    const char *dot = strrchr(path_name(given), '.');
    const char *name = zone_format(z, "%.*s.oll", (int)(dot ? (size_t)(dot - given) : strlen(given)), given);
    if (!name)
        return NULL;
    json_t *notes = json_array();
    const kiln_load_options options = { .warn = add_note,
                                        .user = notes,
                                        .directory = directory,
                                        .library = x->editor->options.library,
                                        .name = kiln_pack_name(file.data, file.size, 0) };
    if (kiln_pack_name(file.data, file.size, 1))
        json_array_append_new(notes, text_as_json(zone_format(z,
                                                              "the pack holds several recipes, and this is \"%.80s\"; "
                                                              "`kiln export --recipe NAME` writes another as .oll",
                                                              options.name)));
    kiln_recipe *recipe = kiln_recipe_parse(file.data, file.size, &options, &z->error);
    bytes text = { 0 };
    if (!recipe)
        x->refusal = REFUSED_RECIPE;
    else if (recipe->from_pack)
        unpack(x, recipe, file, name, &text, &directory);
    else
        json_write(z, &recipe->root, &text);
    kiln_recipe_free(recipe);
    return with_text(opened_as_json(NULL, NULL, name, base_of(x, directory), notes), text);
}

/* ---- The folder ---- */

static json_t *open_path(exchange *x, const char *given)
{
    static const char blank[] =
        "{\n  \"asset\": { \"version\": \"1.0\" },\n  \"operators\": {},\n  \"outputs\": {}\n}\n";
    zone *z = &x->zone;
    const char *path = folder_path(x, given), *start = x->editor->options.start_path;
    /* Its paths start beside the name it was opened by, as they do for `kiln bake`, even if that is a link. */
    const char *directory = path ? folder_path(x, path_directory(z, given)) : NULL;
    bytes file, text;
    bool is_guess;
    if (directory && start && same_text(given, start) && !path_exists(path))
        return with_text(opened_as_json(given, NULL, given, base_of(x, directory), json_array()),
                         (bytes){ (const uint8_t *)blank, strlen(blank) });
    if (!directory || !read_stored(x, path, &file))
        return NULL;
    if (pack_is_marked(file.data, file.size) ||
        (!path_has_extension(given, ".oll") && (apx_is_project(file) || atg_is_texture(file))))
        return convert(x, given, directory, file);
    if (!stored_text(z, file, &text, &is_guess))
        return NULL;
    json_t *notes = json_array();
    if (is_guess)
        json_array_append_new(notes, json_string("the file is not in Unicode, so it was read as Windows-1252"));
    return with_text(opened_as_json(given, version_of(z, file), given, base_of(x, directory), notes), text);
}

json_t *route_open(exchange *x)
{
    const char *name = optional_text(x, x->body, "library"), *path = name ? NULL : required_text(x, x->body, "path");
    return name ? open_from_library(x, name) : path ? open_path(x, path) : NULL;
}
