#include "support/baking.h"

#include "formats/image_read.h"

const char *recipe_text(const char *shorthand)
{
    char *text = zone_keep(test_zone(), 16 * strlen(shorthand) + 1, 1), *out = text;
    for (const char *in = shorthand; *in; in++) {
        if (*in == '\\' && in[1] && strchr("'@$", in[1])) {
            *out++ = *++in;
        } else if (*in == '@' || *in == '$') {
            const int length = (int)strcspn(in + 1, " \n,]}");
            out += sprintf(out, "{\"$ref\":\"#/%s/%.*s\"}", *in == '@' ? "operators" : "parameters", length, in + 1);
            in += length;
        } else {
            *out++ = *in == '\'' ? '"' : *in;
        }
    }
    return text;
}

static kiln_recipe *try_to_parse(const char *shorthand, kiln_error *error)
{
    const char *text = recipe_text(shorthand);
    const kiln_load_options options = { .directory = scratch_path(""), .library = KILN_SOURCE_DIR "/library" };
    return kiln_recipe_parse(text, strlen(text), &options, error);
}

static ARRAY(kiln_recipe *) recipes;

static void free_recipes(void)
{
    while (recipes.count)
        kiln_recipe_free(recipes.items[--recipes.count]);
}

static kiln_recipe *kept(kiln_recipe *recipe, const kiln_error *error)
{
    require(recipe, "line %d, node \"%s\": %s", error->line, error->node, error->message);
    if (recipes.count == 0)
        atexit(free_recipes);
    require(ARRAY_PUSH(test_zone(), &recipes, recipe), "out of memory");
    return recipe;
}

kiln_recipe *recipe_of(const char *shorthand)
{
    kiln_error error = { 0 };
    return kept(try_to_parse(shorthand, &error), &error);
}

kiln_recipe *recipe_at(const char *path)
{
    kiln_error error = { 0 };
    return kept(kiln_recipe_load(path, &(kiln_load_options){ .library = KILN_SOURCE_DIR "/library" }, &error), &error);
}

kiln_recipe *recipe_of_nodes(const char *nodes)
{
    return recipe_of(
        text_of("{'operators': {%s}, 'outputs': {'out': {'\\$ref': '#/operators/out', 'channels': 'rgba'}}}", nodes));
}

kiln_error error_of(const char *shorthand)
{
    kiln_error error = { 0 };
    kiln_recipe *recipe = try_to_parse(shorthand, &error);
    uint8_t pixels[8 * 8 * 4];
    if (recipe)
        kiln_bake(recipe, &(kiln_image){ kiln_output_at(recipe, 0).name, pixels }, 1, &(kiln_bake_options){ 8, 8 },
                  &error);
    kiln_recipe_free(recipe);
    require(error.status != KILN_OK, "no error from %.300s", shorthand);
    return error;
}

field field_with(const kiln_recipe *recipe, kiln_bake_options options, bake_mode mode)
{
    bake_request request = { recipe->graph.outputs.items[0].node, 4, { options.width, options.height, 4, KILN_F32 } };
    require(picture_allocate(test_zone(), &request.picture), "out of memory");
    zone z = recipe_call_zone(recipe);
    bake_nodes(&z, recipe, &request, 1, &options, mode, NULL);
    require(zone_close(&z, NULL) == KILN_OK, "node \"%s\": %s", z.error.node, z.error.message);
    return (field){ options.width, options.height, request.picture.pixels };
}

field field_of(const kiln_recipe *recipe, int width, int height)
{
    return field_with(recipe, (kiln_bake_options){ width, height }, BAKE_NORMALLY);
}

bool same_field(field a, field b)
{
    return a.width == b.width && a.height == b.height &&
           memcmp((const char *)a.lanes, (const char *)b.lanes,
                  4 * sizeof(float) * (size_t)a.width * (size_t)a.height) == 0;
}

void field_free(field f)
{
    zone_free(test_zone(), f.lanes);
}

picture bytes_of(const kiln_recipe *recipe, const char *output, kiln_bake_options options)
{
    const graph_output *found = recipe_find_output(test_zone(), recipe, output);
    require(found, "%s", test_zone()->error.message);
    picture p = { options.width, options.height, found->about.channels, KILN_U8 };
    require(picture_allocate(test_zone(), &p), "out of memory");
    kiln_error error = { 0 };
    require(kiln_bake(recipe, &(kiln_image){ output, p.pixels }, 1, &options, &error) == KILN_OK, "%s", error.message);
    return p;
}

picture picture_at(const char *path)
{
    bytes file;
    picture p = { 0 };
    require(file_read(test_zone(), path, &file) && image_read(test_zone(), file, &p), "%s", test_zone()->error.message);
    return p;
}
