#include "cli/export_shader.h"

#include "cli/inputs.h"
#include "cli/report.h"
#include "formats/file.h"
#include "glsl/export.h"

typedef ARRAY(const graph_output *) output_list;

static bool add_once(zone *z, output_list *outputs, const graph_output *output)
{
    for (size_t i = 0; i < outputs->count; i++)
        if (outputs->items[i] == output)
            return true;
    return output && ARRAY_PUSH(z, outputs, output);
}

static bool choose_outputs(zone *z, const command *c, const kiln_recipe *recipe, output_list *outputs)
{
    const char *name;
    for (size_t cursor = 0; (name = option_next(c, "output", &cursor));)
        if (!add_once(z, outputs, recipe_find_output(z, recipe, name)))
            return false;
    for (size_t i = 0; !option_text(c, "output") && i < kiln_output_count(recipe); i++)
        if (!ARRAY_PUSH(z, outputs, &recipe->graph.outputs.items[i]))
            return false;
    return outputs->count ||
           zone_fail(z, KILN_BAD_INPUT, "the recipe has meshes but no \"outputs\" to make a shader of");
}

bool write_shader(zone *z, const command *c, const kiln_recipe *recipe, const char *path, const char *file,
                  const char **manifest)
{
    output_list outputs = { 0 };
    const char *folder = path_directory(z, file);
    if (!folder || !choose_outputs(z, c, recipe, &outputs) || !directory_make(z, folder))
        return false;
    const char *list = zone_format(z, "%.*s.json", (int)(strlen(file) - strlen(".glsl")), file);
    if (!list || same_file(list, path))
        return zone_fail(z, KILN_BAD_OPTION, "the list of passes would replace the recipe; give -o another name");
    glsl_export wanted = { file, path_name(path), outputs.items, outputs.count, c->bake, option_text(c, "passes") };
    if (!wanted.bake.width) {
        wanted.bake.width = outputs.items[0]->about.width;
        wanted.bake.height = outputs.items[0]->about.height;
    }
    return glsl_export_write(z, recipe, &wanted, manifest);
}

int export_shader(command *c, const char *file)
{
    static const char *const for_models[] = { "mesh", "animation", "time", "simplify" };
    for (size_t i = 0; i < COUNT_OF(for_models); i++)
        if (option_text(c, for_models[i]))
            usage_error(c, "a .glsl holds a recipe's textures and no model; leave out --%s", for_models[i]);
    const char *path;
    kiln_recipe *recipe = input_open_recipe(c, c->inputs.items[0], &path);
    if (!recipe)
        return EXIT_BAD_INPUT;
    zone z = recipe_call_zone(recipe);
    const char *manifest;
    if (write_shader(&z, c, recipe, path, file, &manifest) && manifest)
        printf("%.*s%s\n", (int)(path_name(file) - file), file, manifest);
    const int status = zone_close(&z, NULL) == KILN_OK ? 0 : report_error(path, &z.error);
    kiln_recipe_free(recipe);
    return status;
}
