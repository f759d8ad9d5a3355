#include "cli/showing.h"

#include "base/maths.h"
#include "cli/inputs.h"
#include "cli/report.h"
#include "cli/scenes.h"
#include "mesh/color.h"
#include "model/build.h"
#include "recipe/recipe.h"
#include "scene/derive.h"

#include <stdlib.h>

enum { LONGEST_SIDE = 16384, FINE_PIXELS = 768 * 768 };

static void read_background(const command *c, render_look *look)
{
    const char *given = option_text(c, "background");
    if (!given)
        return;
    look->vignette = 0;
    look->even_border = true;
    memset(look->backdrop, 0, sizeof look->backdrop);
    if (same_text(given, "none") || same_text(given, "transparent"))
        return;
    const char *digits = given + (given[0] == '#');
    if (strlen(digits) != 6 || strspn(digits, "0123456789abcdefABCDEF") != 6)
        usage_error(c, "--background takes a colour such as '#202428', or none, not \"%s\"", given);
    const long color = strtol(digits, NULL, 16);
    for (int lane = 0; lane < 3; lane++)
        look->backdrop[lane] = linear_from_srgb((color >> (16 - 8 * lane) & 255) / 255.0);
    look->backdrop[3] = 1;
}

static render_look read_look(const command *c, int64_t pixels)
{
    render_look look = render_default_look();
    look.samples = (int)option_whole(c, "antialias", 1, RENDER_MOST_SAMPLES, pixels > FINE_PIXELS ? 2 : 3);
    look.exposure = maths_exp2(option_number(c, "exposure", -16, 16, 0));
    look.light_yaw = option_number(c, "light", -360, 360, 0);
    look.ground_shadow = !option_text(c, "no-shadow");
    read_background(c, &look);
    return look;
}

static swatch_options read_swatch(command *c)
{
    static const char *const shapes[] = {
        [SWATCH_SPHERE] = "sphere", [SWATCH_CUBE] = "cube", [SWATCH_PLANE] = "plane", NULL
    };
    return (swatch_options){ .shape = option_choice(c, "shape", shapes, SWATCH_SPHERE),
                             .tiles = (int)option_whole(c, "tile", 1, 64, 1),
                             .has_depth = option_text(c, "displace"),
                             .depth = option_number(c, "displace", -0.5, 0.5, 0),
                             .output = option_text(c, "output"),
                             .bake = c->bake };
}

camera showing_camera(const showing *s)
{
    /* From these, a sphere hides its pole and a plane shows its texture almost square. */
    static const camera of_shapes[] = {
        [SWATCH_SPHERE] = { 0, 12 }, [SWATCH_CUBE] = { 30, 22 }, [SWATCH_PLANE] = { 12, 8 }
    };
    const camera usual = s->is_swatch ? of_shapes[s->swatch.shape] : (camera){ 30, 18 };
    return (camera){ option_number(s->command, "yaw", -360, 360, usual.yaw),
                     option_number(s->command, "pitch", -90, 90, usual.pitch),
                     option_number(s->command, "fov", 1, 120, 30) };
}

bool showing_start(showing *s, command *c, int default_width, int default_height)
{
    *s = (showing){ .command = c,
                    .api = GL_API_DESKTOP + option_choice(c, "gl", (const char *[]){ "desktop", "es", NULL }, -1),
                    .width = c->bake.width ? c->bake.width : default_width,
                    .height = c->bake.height ? c->bake.height : default_height,
                    .zoom = option_number(c, "zoom", 0.05, 50, 1) };
    if (MAX(s->width, s->height) > LONGEST_SIDE)
        usage_error(c, "--size takes at most %d pixels a side here", LONGEST_SIDE);
    c->bake.width = c->bake.height = (int)option_whole(c, "texture-size", 1, LONGEST_SIDE, 0);
    s->swatch = read_swatch(c);
    s->look = read_look(c, (int64_t)s->width * s->height);
    showing_camera(s); /* so that a bad angle is refused before any work is done */

    kiln_error error;
    s->path = input_find(c, c->inputs.items[0], &error);
    if (!s->path)
        report_error(c->inputs.items[0], &error);
    return s->path != NULL;
}

static kiln_scene *load_recipe(showing *s, kiln_error *error)
{
    const command *c = s->command;
    kiln_recipe *recipe = input_load_recipe(s->command, s->path, error);
    if (!recipe)
        return NULL;
    const model_options model = { .mesh = option_text(c, "mesh"), .bake = c->bake, .textures = true, .tangents = true };
    s->is_swatch = !model.mesh && (!recipe->graph.model.meshes.count || option_text(c, "shape") || s->swatch.output);
    kiln_scene *scene = s->is_swatch ? swatch_create(recipe, &s->swatch, error) : model_build(recipe, &model, error);
    kiln_recipe_free(recipe);
    return scene;
}

static void warn_if_given(const showing *s, const char *name, const char *purpose)
{
    kiln_error warning;
    error_set(&warning, KILN_BAD_OPTION, (place){ 0 }, "--%s is ignored: it is for %s", name, purpose);
    if (option_text(s->command, name))
        report_warning((void *)s->path, &warning);
}

kiln_scene *showing_load(showing *s, kiln_error *error)
{
    static const char *const swatch_only[] = { "shape", "tile", "displace", "output" };
    const bool is_gltf = input_is_gltf(s->path);
    kiln_scene *scene = is_gltf ? input_load_scene(s->command, s->path, NULL, error) : load_recipe(s, error);
    for (size_t i = 0; scene && !s->is_swatch && i < COUNT_OF(swatch_only); i++)
        warn_if_given(s, swatch_only[i], "showing a recipe's outputs on a shape");
    if (is_gltf)
        warn_if_given(s, "mesh", "recipes");
    return !scene || scene_check_faces(&scene->zone, scene) ? scene : scene_or_error(scene, error);
}
