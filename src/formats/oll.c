/* Recipes, from memory or from a file: OLL's JSON, an apEx project or an Aardbei texture. */
#include "formats/apx/apx.h"
#include "formats/atg.h"
#include "formats/json.h"
#include "formats/resources.h"
#include "kiln/io.h"
#include "recipe/recipe.h"

kiln_recipe *kiln_recipe_parse(const void *text, size_t size, const kiln_load_options *options, kiln_error *error)
{
    kiln_recipe *recipe = recipe_open(options, load_resource, error);
    const bytes file = { text, text ? size : 0 };
    if (recipe && apx_is_project(file))
        apx_translate(recipe, file, options);
    else if (recipe && atg_is_texture(file))
        atg_translate(&recipe->zone, file, &recipe->root);
    else if (recipe)
        json_read(&recipe->zone, file, &recipe->root);
    return recipe_finish(recipe, options, error);
}

kiln_recipe *kiln_recipe_load(const char *path, const kiln_load_options *options, kiln_error *error)
{
    kiln_load_options given = options ? *options : (kiln_load_options){ 0 };
    zone z = zone_open(&given.allocator, &given.limits);
    kiln_recipe *recipe = NULL;
    bytes text;
    if (!path)
        zone_fail(&z, KILN_BAD_OPTION, "loading a recipe takes a path");
    else if (file_read(&z, path, &text) && (given.directory || (given.directory = path_directory(&z, path))))
        recipe = kiln_recipe_parse(text.data, text.size, &given, error);
    zone_close(&z, error);
    return recipe;
}
