/* Recipes, from memory or from a file: OLL's JSON, a pack, an apEx project or an Aardbei texture. */
#include "formats/apx/apx.h"
#include "formats/atg.h"
#include "formats/json.h"
#include "formats/resources.h"
#include "kiln/io.h"
#include "pack/load.h"

/* For what --set makes a pack ask for. The folders of its imports are on no disk. */
static const void *load_beside_pack(zone *z, const resource_request *request, resource_access *access)
{
    resource_request outside = *request;
    if (pack_is_inner_folder(request->directory))
        outside.directory = NULL;
    return load_resource(z, &outside, access);
}

kiln_recipe *kiln_recipe_parse(const void *text, size_t size, const kiln_load_options *options, kiln_error *error)
{
    if (pack_is_marked(text, size))
        return pack_load(text, size, options, load_beside_pack, error);
    kiln_recipe *recipe = recipe_open(options, load_resource, error);
    const bytes file = { text, text ? size : 0 };
    if (!recipe)
        return NULL;
    if (options)
        recipe->zone.warner = (warner){ options->warn, options->user };
    if (apx_is_project(file))
        apx_translate(recipe, file, options);
    else if (atg_is_texture(file))
        atg_translate(&recipe->zone, file, &recipe->root);
    else
        json_read(&recipe->zone, file, &recipe->root);
    if ((recipe = recipe_finish(recipe, options, error)))
        recipe->zone.warner = (warner){ 0 };
    return recipe;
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
