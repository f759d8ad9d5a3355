#include "cli/inputs.h"

#include "base/text.h"
#include "cli/report.h"
#include "formats/gltf/gltf.h"
#include "formats/json.h"
#include "kiln/io.h"
#include "recipe/binder.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_directory(const char *path)
{
    struct stat status;
    return path && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

const char *installed_directory(zone *z, const char *from_bin, const char *from_build)
{
    const char *const from_program[] = { from_bin, from_build }, *folder;
    char program[PATH_MAX], real[PATH_MAX];
    if (!realpath("/proc/self/exe", program) || !(folder = path_directory(z, program)))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(from_program); i++) {
        const char *candidate = zone_format(z, "%s/%s", folder, from_program[i]);
        if (is_directory(candidate) && realpath(candidate, real))
            return zone_keep_text(z, real, strlen(real));
    }
    return NULL;
}

const char *library_directory(zone *z)
{
    const char *chosen = getenv("KILN_LIBRARY");
    return chosen && chosen[0] ? chosen : installed_directory(z, KILN_LIBRARY_FROM_BIN, KILN_LIBRARY_FROM_BUILD);
}

const char **library_paths(command *c)
{
    static const char *const shelves[] = { "", "tiny/", "models/" };
    static const char *none[] = { NULL };
    zone *z = &c->zone;
    const char *library = library_directory(z);
    ARRAY(const char *) paths = { 0 };
    for (size_t i = 0; library && i < COUNT_OF(shelves); i++) {
        const char *shelf = zone_format(z, "%s/%s", library, shelves[i]), *path;
        struct dirent **entries = NULL;
        const int count = shelf ? scandir(shelf, &entries, NULL, alphasort) : 0;
        for (int e = 0; e < count; e++) {
            if (path_has_extension(entries[e]->d_name, ".oll") &&
                (path = zone_format(z, "%s%s", shelf, entries[e]->d_name)))
                (void)ARRAY_PUSH(z, &paths, path);
            free(entries[e]);
        }
        free(entries);
    }
    return ARRAY_PUSH(z, &paths, NULL) ? paths.items : none;
}

const char *input_stem(command *c, const char *path)
{
    const char *name = path_name(path), *dot = strrchr(name, '.');
    char *stem = zone_keep_text(&c->zone, name, dot && dot != name ? (size_t)(dot - name) : strlen(name));
    if (stem && strlen(stem) > strlen(".json") && path_has_extension(stem, ".json"))
        *strrchr(stem, '.') = 0;
    return stem ? stem : name;
}

const char *library_find(command *c, const char *input, kiln_error *error)
{
    suggestion nearest = { .wanted = input };
    const char *ending = zone_format(&c->zone, "/%s.oll", input);
    for (const char **path = library_paths(c); *path; path++) {
        if (same_text(input_stem(c, *path), input) || (ending && text_ends_with(*path, ending)))
            return *path;
        suggestion_offer(&nearest, input_stem(c, *path));
    }
    error_set(error, KILN_IO_ERROR, (place){ 0 }, "%s, and the library has no recipe of that name%s",
              is_directory(input) ? "this is a folder" : "there is no such file", suggestion_phrase(&nearest, ""));
    return NULL;
}

const char *input_find(command *c, const char *input, kiln_error *error)
{
    /* `kiln bake bricks` leaves a folder named bricks, which must not hide the recipe the next time. */
    return access(input, F_OK) == 0 && !is_directory(input) ? input : library_find(c, input, error);
}

/* JSON; or else numbers separated by commas; or else text, such as a choice or #rrggbb. */
static void read_setting(zone *z, const char *text, doc *value)
{
    for (int listed = 0; listed < 2; listed++) {
        const char *json = zone_format(z, listed ? "[%s]" : "%s", text);
        if (json && json_read(z, (bytes){ (const uint8_t *)json, strlen(json) }, value) && (!listed || value->count))
            return;
        z->error = (kiln_error){ 0 };
    }
    /* People write .5 and +1, which JSON does not allow. */
    doc *numbers = ZONE_KEEP(z, doc, strlen(text) + 1);
    uint32_t count = 0;
    char *end;
    for (const char *at = text; numbers && !text[strspn(text, "0123456789.,+-eE ")]; at = end + 1) {
        numbers[count++] = (doc){ DOC_NUMBER, .number = strtod(at, &end) };
        if (end == at || (*end && *end != ','))
            break;
        if (!*end) {
            *value = (doc){ DOC_ARRAY, count, .items = numbers };
            return;
        }
    }
    *value = (doc){ DOC_TEXT, (uint32_t)strlen(text), .text = text };
}

bool input_set(kiln_recipe *recipe, const char *name, const char *text, kiln_error *error)
{
    zone z = zone_open(NULL, NULL);
    doc value;
    read_setting(&z, text, &value);
    /* What looks like a number may be meant for a text parameter. */
    const bool done = recipe_set(recipe, name, &value, error) == KILN_OK ||
                      (value.kind != DOC_TEXT && kiln_set_text(recipe, name, text, NULL) == KILN_OK);
    zone_close(&z, NULL);
    return done;
}

/* Only what an output leads to is bound, so a setting on any other node is neither checked nor seen. */
static bool sets_unused_node(const kiln_recipe *recipe, const char *name)
{
    const char *dot = strrchr(name, '.');
    const size_t length = dot ? (size_t)(dot - name) : 0;
    const doc *table = node_table_of(&recipe->root), *entry = NULL;
    DOC_FOR_EACH (node, table)
        entry = dot && strncmp(node->key, name, length) == 0 && !node->key[length] ? node : entry;
    const char *kind = doc_is(operator_member_of(entry), DOC_TEXT) ? operator_member_of(entry)->text : NULL;
    for (size_t i = 0; kind && i < recipe->graph.nodes.count; i++) {
        const char *used = recipe->graph.nodes.items[i].where.node;
        if (used && strncmp(used, name, length) == 0 && (!used[length] || used[length] == '/'))
            return false;
    }
    return kind && op_find(kind);
}

static bool apply_setting(kiln_recipe *recipe, const char *setting, kiln_error *error)
{
    zone z = zone_open(NULL, NULL);
    const char *text = strchr(setting, '=') + 1, *name = zone_keep_text(&z, setting, (size_t)(text - 1 - setting));
    const bool done = input_set(recipe, name, text, error);
    if (!done)
        error_set(error, error->status, (place){ .node = error->node }, "--set %.80s: %s", setting, error->message);
    if (done && name && sets_unused_node(recipe, name)) {
        kiln_error warning;
        error_set(&warning, KILN_OK, (place){ 0 }, "--set %.80s changes nothing: no output depends on that node",
                  setting);
        report_warning(NULL, &warning);
    }
    zone_close(&z, NULL);
    return done;
}

kiln_recipe *input_load_recipe(command *c, const char *path, kiln_error *error)
{
    if (gltf_is_path(path)) {
        error_set(error, KILN_BAD_INPUT, (place){ 0 },
                  "this is a model, not a recipe; `kiln export` converts it, and a .gltf gets its pictures as files");
        return NULL;
    }
    static const char *const pictures[] = { ".png", ".jpg", ".jpeg", ".exr", ".gif" };
    const char *reader = path_has_extension(path, ".obj") ? "the mesh primitive `file`" : NULL;
    for (size_t i = 0; i < COUNT_OF(pictures); i++)
        reader = path_has_extension(path, pictures[i]) ? "the operator `image`" : reader;
    if (reader) {
        error_set(error, KILN_BAD_INPUT, (place){ 0 }, "this is not a recipe; a recipe can read it with %s", reader);
        return NULL;
    }
    kiln_load_options options = c->load;
    options.library = library_directory(&c->zone);
    if (!options.warn) {
        options.warn = report_warning;
        options.user = (void *)path;
    }
    kiln_recipe *recipe = kiln_recipe_load(path, &options, error);
    const char *setting;
    for (size_t cursor = 0; recipe && (setting = option_next(c, "set", &cursor));) {
        if (!apply_setting(recipe, setting, error)) {
            kiln_recipe_free(recipe);
            recipe = NULL;
        }
    }
    return recipe;
}

kiln_recipe *input_open_recipe(command *c, const char *input, const char **path)
{
    kiln_error error;
    *path = input_find(c, input, &error);
    kiln_recipe *recipe = *path ? input_load_recipe(c, *path, &error) : NULL;
    if (!recipe)
        report_error(*path ? *path : input, &error);
    return recipe;
}
