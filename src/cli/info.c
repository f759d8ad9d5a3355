/* kiln info: what a recipe offers and what baking it takes. */
#include "cli/describe.h"
#include "cli/describe_scene.h"
#include "cli/inputs.h"
#include "cli/jobs.h"
#include "cli/models.h"
#include "cli/report.h"
#include "cli/scenes.h"

static kiln_output output_as_baked(const command *c, const kiln_recipe *recipe, size_t index)
{
    kiln_output output = kiln_output_at(recipe, index);
    if (c->bake.width) {
        output.width = c->bake.width;
        output.height = c->bake.height;
    }
    return output;
}

static const char *description_of(const kiln_recipe *recipe)
{
    return doc_get_text(doc_get(&recipe->root, "asset"), "description");
}

static json_t *recipe_as_json(const command *c, const char *path, const kiln_recipe *recipe, const run_report *report)
{
    json_t *outputs = json_array(), *parameters = json_array();
    for (size_t i = 0; i < kiln_output_count(recipe); i++) {
        const kiln_output output = output_as_baked(c, recipe, i);
        json_array_append_new(outputs,
                              json_pack("{s:s, s:i, s:b, s:i, s:i}", "name", output.name, "channels", output.channels,
                                        "srgb", output.srgb, "width", output.width, "height", output.height));
    }
    for (size_t i = 0; i < recipe->graph.parameters.count; i++) {
        const declared_parameter *declared = &recipe->graph.parameters.items[i];
        json_array_append_new(parameters, param_as_json(&declared->def, declared->value));
    }
    return json_pack("{s:o, s:s*, s:o, s:o, s:I, s:I, s:I, s:I, s:I, s:I, s:f, s:s?}", "file", text_as_json(path),
                     "description", description_of(recipe), "outputs", outputs, "parameters", parameters, "nodes",
                     (json_int_t)recipe->graph.nodes.count, "instructions", (json_int_t)report->instructions, "passes",
                     (json_int_t)report->passes, "stages", (json_int_t)report->stages, "rasters",
                     (json_int_t)report->most_rasters, "peak_memory", (json_int_t)report->peak_memory, "work",
                     report->cost, "isa", report->isa);
}

static void print_recipe(const command *c, const char *path, const kiln_recipe *recipe, const run_report *report,
                         const mesh_summary *meshes)
{
    puts(shown(path).text);
    if (description_of(recipe))
        puts(shown(description_of(recipe)).text);
    if (recipe->graph.parameters.count)
        printf("\nParameters\n");
    for (size_t i = 0; i < recipe->graph.parameters.count; i++)
        print_param(&recipe->graph.parameters.items[i].def, recipe->graph.parameters.items[i].value);
    models_print(&recipe->graph.model, meshes);
    if (kiln_output_count(recipe) == 0)
        return;
    printf("\nOutputs\n");
    for (size_t i = 0; i < kiln_output_count(recipe); i++) {
        const kiln_output output = output_as_baked(c, recipe, i);
        printf("  %-18s %d x %d, %s, %s\n", shown(output.name).text, output.width, output.height,
               output.channels == 1   ? "grey"
               : output.channels == 3 ? "RGB"
                                      : "RGBA",
               output.srgb ? "sRGB" : "linear");
    }
    printf("\nBaking\n");
    printf("  %-18s %zu\n  %-18s %zu\n", "nodes", recipe->graph.nodes.count, "instructions", report->instructions);
    printf("  %-18s %zu\n  %-18s %zu\n", "passes", report->passes, "stages", report->stages);
    printf("  %-18s %zu channels at once\n", "rasters", report->most_rasters);
    printf("  %-18s %.1f MB beside the images, with --threads %d\n", "peak memory",
           (double)report->peak_memory / (1 << 20), c->bake.threads);
    printf("  %-18s %.3g steps\n  %-18s %s\n", "work", report->cost, "kernels", report->isa);
}

static int list_library(command *c)
{
    json_t *list = option_text(c, "json") ? json_array() : NULL;
    for (const char **path = library_paths(c); *path; path++) {
        kiln_error error;
        kiln_recipe *recipe = input_load_recipe(c, *path, &error);
        const char *description = !recipe ? error.message : description_of(recipe) ? description_of(recipe) : "";
        if (list)
            json_array_append_new(list, json_pack("{s:o, s:o, s:s}", "name", text_as_json(input_stem(c, *path)), "file",
                                                  text_as_json(*path), "description", description));
        else
            printf("%-20s %s\n", shown(input_stem(c, *path)).text, shown(description).text);
        kiln_recipe_free(recipe);
    }
    if (list)
        print_json(list);
    return 0;
}

static int describe_gltf(command *c)
{
    const char *path;
    kiln_scene *scene = input_open_scene(c, c->inputs.items[0], NULL, &path);
    if (!scene)
        return EXIT_BAD_INPUT;
    scene_summary summary;
    const bool sound = scene_summarize(&c->zone, scene, &summary);
    if (sound && option_text(c, "json")) {
        json_t *json = json_pack("{s:o}", "file", text_as_json(path));
        json_object_update_new(json, scene_as_json(&summary));
        print_json(json);
    } else if (sound) {
        puts(shown(path).text);
        print_scene(&summary);
    }
    kiln_scene_free(scene);
    return sound ? 0 : report_error(path, &c->zone.error);
}

static int run_info(command *c)
{
    if (c->inputs.count == 0)
        return list_library(c);
    if (input_is_gltf(c->inputs.items[0]))
        return describe_gltf(c);
    const char *path;
    kiln_recipe *recipe = input_open_recipe(c, c->inputs.items[0], &path);
    if (!recipe)
        return EXIT_BAD_INPUT;
    run_report report;
    kiln_error error;
    const mesh_summary *meshes = jobs_rehearse(c, recipe, &report, &error) ? models_rehearse(c, recipe, &error) : NULL;
    const bool sound = meshes != NULL;
    if (sound && option_text(c, "json"))
        print_json(models_add_json(recipe_as_json(c, path, recipe, &report), &recipe->graph.model, meshes));
    else if (sound)
        print_recipe(c, path, recipe, &report, meshes);
    kiln_recipe_free(recipe);
    return sound ? 0 : report_error(path, &error);
}

static const option options[] = { JSON_OPTION, { "output", "NAME", "Count only this output. Repeatable." }, { 0 } };

const verb verb_info = {
    "info",
    "[INPUT] [OPTION]...",
    "Show an input's parameters, outputs and cost, or list the library.",
    run_info,
    VERB_READS | VERB_EVALUATES | VERB_INPUT_OPTIONAL,
    options,
};
