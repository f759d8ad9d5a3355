#include "cli/inputs.h"

#include "base/text.h"
#include "cli/report.h"
#include "formats/gltf/gltf.h"
#include "formats/json.h"
#include "kiln/io.h"
#include "recipe/recipe.h"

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

void input_read_setting(zone *z, const char *text, doc *value)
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

/* The one that `recipe_set_many` stops at may look like a number and be meant for a text parameter. */
static bool set_all(kiln_recipe *recipe, recipe_setting *settings, const char **given, size_t count, kiln_error *error)
{
    for (size_t done = 0; (done += recipe_set_many(recipe, settings + done, count - done, error)) < count; done++) {
        if (kiln_set_text(recipe, settings[done].name, strchr(given[done], '=') + 1, NULL) != KILN_OK) {
            error_set(error, error->status, (place){ .node = error->node }, "--set %.80s: %s", given[done],
                      error->message);
            return false;
        }
    }
    for (size_t i = 0; i < count; i++) {
        kiln_error warning;
        error_set(&warning, KILN_OK, (place){ 0 }, "--set %.80s changes nothing: no output depends on that node",
                  given[i]);
        if (settings[i].is_idle)
            report_warning(NULL, &warning);
    }
    return true;
}

static bool apply_settings(const command *c, kiln_recipe *recipe, kiln_error *error)
{
    zone z = zone_open(NULL, NULL);
    recipe_setting *settings = ZONE_NEW(&z, recipe_setting, c->given.count);
    const char **given = ZONE_NEW(&z, const char *, c->given.count + 1);
    size_t count = 0;
    for (size_t cursor = 0; !zone_failed(&z) && (given[count] = option_next(c, "set", &cursor)); count++) {
        const size_t length = strcspn(given[count], "=");
        input_read_setting(&z, given[count] + length + 1, &settings[count].value);
        settings[count].name = zone_keep_text(&z, given[count], length);
    }
    const bool done = !zone_failed(&z) && set_all(recipe, settings, given, count, error);
    zone_close(&z, error);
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
    if (!recipe || apply_settings(c, recipe, error))
        return recipe;
    kiln_recipe_free(recipe);
    return NULL;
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
