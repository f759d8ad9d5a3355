#include "support/releases.h"

#include "base/array.h"
#include "base/text.h"

#include <glob.h>

typedef ARRAY(const char *) path_list;

/* Adds the folders or else the files that match, without their first `skipped` bytes. */
static void add_matches(path_list *paths, const char *pattern, bool folders, size_t skipped)
{
    glob_t found = { 0 };
    glob(pattern, GLOB_MARK, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i] + skipped;
        if (text_ends_with(path, "/") == folders)
            require(ARRAY_PUSH(test_zone(), paths, text_of("%.*s", (int)strlen(path) - folders, path)), "no memory");
    }
    globfree(&found);
}

const char **release_folders(void)
{
    path_list folders = { 0 };
    add_matches(&folders, RELEASES "/*", true, 0);
    require(folders.count && ARRAY_PUSH(test_zone(), &folders, NULL), "no release is stored");
    return folders.items;
}

const char **release_files(const char *folder)
{
    path_list files = { 0 };
    for (int depth = 1; depth <= 3; depth++)
        add_matches(&files, text_of("%s%.*s", folder, 2 * depth, "/*/*/*"), false, strlen(folder) + 1);
    require(files.count && ARRAY_PUSH(test_zone(), &files, NULL), "%s holds no file", folder);
    return files.items;
}

bool is_stored_recipe(const char *file)
{
    return (text_ends_with(file, ".oll") || text_ends_with(file, ".kiln")) && !strstr(file, "files/") &&
           !strstr(file, "parts/");
}

static void fail_on_warning(void *path, const kiln_error *warning)
{
    require(false, "%s:%d: %s", (const char *)path, warning->line, warning->message);
}

kiln_recipe *load_stored(const char *path, const char *name_in_pack)
{
    kiln_error error;
    kiln_recipe *recipe = kiln_recipe_load(
        path,
        &(kiln_load_options){
            .warn = fail_on_warning, .user = text_of("%s", path), .library = TODAYS_LIBRARY, .name = name_in_pack },
        &error);
    require(recipe, "%s:%d: %s", path, error.line, error.message);
    return recipe;
}
