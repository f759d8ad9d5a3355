#include "cli/scenes.h"

#include "base/text.h"
#include "cli/inputs.h"
#include "cli/report.h"
#include "formats/gltf/gltf.h"
#include "model/build.h"

#include <stdlib.h>

bool input_is_gltf(const char *path)
{
    return gltf_is_path(path);
}

static kiln_scene *load_gltf(const command *c, const char *path, kiln_error *error)
{
    if (option_text(c, "set")) {
        error_set(error, KILN_BAD_OPTION, (place){ 0 }, "a glTF has no parameters; --set is for recipes");
        return NULL;
    }
    kiln_load_options options = c->load;
    if (!options.warn) {
        options.warn = report_warning;
        options.user = (void *)path;
    }
    return kiln_gltf_load(path, &options, error);
}

static kiln_scene *build_recipe(command *c, const char *path, const char *mesh, kiln_error *error)
{
    kiln_recipe *recipe = input_load_recipe(c, path, error);
    progress_line progress = { .label = path };
    model_options options = { mesh, c->bake, .textures = true };
    options.bake.progress = progress_show;
    options.bake.user = &progress;
    kiln_scene *scene = recipe ? model_build(recipe, &options, error) : NULL;
    progress_clear(&progress);
    kiln_recipe_free(recipe);
    return scene;
}

kiln_scene *input_load_scene(command *c, const char *path, const char *mesh, kiln_error *error)
{
    return input_is_gltf(path) ? load_gltf(c, path, error) : build_recipe(c, path, mesh, error);
}

kiln_scene *input_open_scene(command *c, const char *input, const char *mesh, const char **path)
{
    kiln_error error;
    *path = input_find(c, input, &error);
    kiln_scene *scene = *path ? input_load_scene(c, *path, mesh, &error) : NULL;
    if (!scene)
        report_error(*path ? *path : input, &error);
    return scene;
}

/* A number comes before a name, so that every clip can be reached whatever the others are called. */
bool input_choose_clip(const command *c, const kiln_scene *scene, bool needed, int *clip, kiln_error *error)
{
    const size_t count = kiln_clip_count(scene);
    const char *wanted = option_text(c, "animation");
    if (!wanted) {
        *clip = needed && count ? 0 : KILN_REST;
        return true;
    }
    size_t index = wanted[strspn(wanted, "0123456789")] ? count : strtoul(wanted, NULL, 10);
    suggestion nearest = { .wanted = wanted };
    for (size_t i = 0; index >= count && i < count; i++) {
        if (same_text(kiln_clip_at(scene, i).name, wanted))
            index = i;
        else if (kiln_clip_at(scene, i).name[0])
            suggestion_offer(&nearest, kiln_clip_at(scene, i).name);
    }
    *clip = (int)index;
    if (index >= count)
        error_set(error, KILN_BAD_OPTION, (place){ 0 }, "there is no animation \"%.100s\" among the %zu here%s", wanted,
                  count, suggestion_phrase(&nearest, count ? "; `kiln info` lists them, numbered from 0" : ""));
    return index < count;
}
