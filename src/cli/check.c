/* kiln check: everything a bake would complain of, without the bake. */
#include "cli/inputs.h"
#include "cli/jobs.h"
#include "cli/models.h"
#include "cli/report.h"
#include "cli/scenes.h"

static void collect_warning(void *warnings, const kiln_error *warning)
{
    json_array_append_new(warnings, error_as_json(warning));
}

static bool check_input(command *c, const char *path, kiln_error *error)
{
    if (input_is_gltf(path)) {
        kiln_scene *scene = input_load_scene(c, path, NULL, error);
        kiln_scene_free(scene);
        return scene != NULL;
    }
    run_report report;
    kiln_recipe *recipe = input_load_recipe(c, path, error);
    const bool sound = recipe && jobs_rehearse(c, recipe, &report, error) && models_rehearse(c, recipe, error);
    kiln_recipe_free(recipe);
    return sound;
}

static int run_check(command *c)
{
    json_t *results = option_text(c, "json") ? json_array() : NULL;
    int status = 0;
    for (size_t i = 0; i < c->inputs.count; i++) {
        json_t *warnings = results ? json_array() : NULL;
        c->load.warn = results ? collect_warning : NULL;
        c->load.user = warnings;
        kiln_error error;
        const char *found = input_find(c, c->inputs.items[i], &error), *path = found ? found : c->inputs.items[i];
        const bool sound = found && check_input(c, path, &error);
        if (results)
            json_array_append_new(results,
                                  json_pack("{s:o, s:b, s:o?, s:o}", "file", text_as_json(path), "ok", sound, "error",
                                            sound ? NULL : error_as_json(&error), "warnings", warnings));
        else if (sound)
            printf("%s: ok\n", shown(path).text);
        else
            report_error(path, &error);
        status |= sound ? 0 : EXIT_BAD_INPUT;
    }
    if (results)
        print_json(results);
    return status;
}

static const option options[] = { JSON_OPTION, { 0 } };

const verb verb_check = {
    "check",
    "INPUT... [OPTION]...",
    "Report errors and warnings without baking.",
    run_check,
    VERB_READS | VERB_EVALUATES | VERB_MANY_INPUTS,
    options,
};
