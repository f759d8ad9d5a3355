#include "gl/swatch.h"

#include "gl/baker.h"

#include <math.h>

#define USUAL_DEPTH 0.02f
#define LEAST_DEPTH 0.004f
#define MOST_DEPTH 0.05f

enum { BASE_COLOR, NORMAL, ROUGHNESS, METALLIC, OCCLUSION, EMISSION, HEIGHT, LAYER_COUNT };

static const kiln_image layer_formats[LAYER_COUNT] = {
    [BASE_COLOR] = { "base_color", .channels = 4 },
    [NORMAL] = { "normal", .channels = 3 },
    [ROUGHNESS] = { "roughness", .channels = 1 },
    [METALLIC] = { "metallic", .channels = 1 },
    [OCCLUSION] = { "occlusion", .channels = 1 },
    [EMISSION] = { "emission", .channels = 3 },
    [HEIGHT] = { "height", .channels = 1, .type = KILN_F32 },
};

static bool has_output(const kiln_recipe *recipe, const char *name)
{
    for (size_t i = 0; i < kiln_output_count(recipe); i++)
        if (same_text(kiln_output_at(recipe, i).name, name))
            return true;
    return false;
}

/* Names the output that each layer is baked from, or leaves it NULL. */
static void choose_outputs(const kiln_recipe *recipe, const char *only, const char *outputs[LAYER_COUNT])
{
    bool any = false;
    for (int i = 0; i < LAYER_COUNT && !only; i++) {
        outputs[i] = has_output(recipe, layer_formats[i].output) ? layer_formats[i].output : NULL;
        any |= outputs[i] != NULL;
    }
    if (!any)
        outputs[BASE_COLOR] = only ? only : kiln_output_at(recipe, 0).name;
}

/* The other layers shape the relief, are packed together or are searched for alpha, so their pixels are needed here. */
static bool stays_on_gpu(int layer, const graph_output *output)
{
    return same_text(output->about.name, layer_formats[layer].output) &&
           (layer == OCCLUSION || layer == EMISSION || (layer == BASE_COLOR && output->about.channels < 4));
}

static bool bake_layers(zone *z, const kiln_recipe *recipe, const swatch_options *options, picture layers[LAYER_COUNT],
                        unsigned textures[LAYER_COUNT])
{
    if (!kiln_output_count(recipe))
        return zone_fail(z, KILN_BAD_INPUT, "the recipe has nothing to show; give it an output or a mesh");
    const graph_output *first =
        options->output ? recipe_find_output(z, recipe, options->output) : recipe->graph.outputs.items;
    if (!first)
        return false;
    kiln_bake_options bake = options->bake;
    bake.width = bake.width ? bake.width : first->about.width;
    bake.height = bake.height ? bake.height : first->about.height;

    const char *outputs[LAYER_COUNT] = { 0 };
    choose_outputs(recipe, options->output, outputs);
    bake_request requests[LAYER_COUNT];
    kiln_gl_texture direct[LAYER_COUNT];
    size_t count = 0, direct_count = 0;
    for (int i = 0; i < LAYER_COUNT; i++) {
        const graph_output *output = outputs[i] ? recipe_find_output(z, recipe, outputs[i]) : NULL;
        if (output && options->gpu && stays_on_gpu(i, output)) {
            direct[direct_count++] = (kiln_gl_texture){ layer_formats[i].output, .mipmaps = true };
        } else if (output) {
            layers[i] = (picture){ bake.width, bake.height, layer_formats[i].channels, layer_formats[i].type };
            picture_allocate(z, &layers[i]);
            requests[count++] = (bake_request){ output->node, output->about.channels, layers[i] };
        }
    }
    if (zone_failed(z) || !bake_nodes_on(z, options->gpu, recipe, requests, count, &bake) ||
        (direct_count && kiln_gl_bake(options->gpu, recipe, direct, direct_count, &bake, &z->error) != KILN_OK))
        return false;
    for (size_t i = 0, next = 0; i < LAYER_COUNT && next < direct_count; i++)
        if (direct[next].output == layer_formats[i].output)
            textures[i] = direct[next++].name;
    return true;
}

static size_t texel_count(const picture *p)
{
    return (size_t)p->width * (size_t)p->height;
}

/* Holds the heights to 0..1, as a baked file would, and gives their mean. */
static float settle_heights(const picture *height)
{
    float *values = height->pixels;
    double sum = 0;
    for (size_t i = 0; i < texel_count(height); i++)
        sum += values[i] = values[i] > 0 ? MIN(values[i], 1) : 0;
    return sum / texel_count(height);
}

/* Height per tile, toward the right and the top of the picture. */
static void slope_at(const picture *height, int x, int y, float slope[2])
{
    const int width = height->width, rows = height->height;
    const float *row = picture_row(height, y);
    const float *above = picture_row(height, y ? y - 1 : rows - 1),
                *below = picture_row(height, y + 1 < rows ? y + 1 : 0);
    slope[0] = (row[x + 1 < width ? x + 1 : 0] - row[x ? x - 1 : width - 1]) * width / 2;
    slope[1] = (above[x] - below[x]) * rows / 2;
}

/* The depth at which the slopes of the heights best match the normal map's, by least squares. */
static float depth_shown_by(const picture *normal, const picture *height)
{
    double agreement = 0, steepness = 1e-9;
    for (int y = 0; y < height->height; y += 3) {
        const uint8_t *texel = picture_row(normal, y);
        for (int x = 0; x < height->width; x++, texel += 3) {
            float slope[2];
            slope_at(height, x, y, slope);
            for (int axis = 0; axis < 2; axis++) {
                agreement += slope[axis] * (127.5f - texel[axis]) / MAX(texel[2] - 127.5f, 8);
                steepness += slope[axis] * slope[axis];
            }
        }
    }
    return CLAMP(agreement / steepness, LEAST_DEPTH, MOST_DEPTH);
}

static bool derive_normals(zone *z, const picture *height, float depth, picture *normal)
{
    *normal = (picture){ height->width, height->height, 3, KILN_U8 };
    if (!picture_allocate(z, normal))
        return false;
    uint8_t *texel = normal->pixels;
    for (int y = 0; y < height->height; y++) {
        for (int x = 0; x < height->width; x++) {
            float slope[2];
            slope_at(height, x, y, slope);
            const float n[3] = { -depth * slope[0], -depth * slope[1], 1 };
            const float length = sqrtf(n[0] * n[0] + n[1] * n[1] + 1);
            for (int axis = 0; axis < 3; axis++)
                *texel++ = 128 + 127.5f * n[axis] / length;
        }
    }
    return true;
}

static bool plan_relief(zone *z, const swatch_options *options, picture layers[LAYER_COUNT], swatch_relief *relief)
{
    const picture *height = &layers[HEIGHT];
    if (!height->pixels)
        return true;
    const float level = settle_heights(height);
    const float natural = layers[NORMAL].pixels ? depth_shown_by(&layers[NORMAL], height) : USUAL_DEPTH;
    const float depth = options->has_depth ? options->depth : natural;
    if (depth != 0)
        *relief = (swatch_relief){ height, level, depth };
    return layers[NORMAL].pixels || derive_normals(z, height, depth != 0 ? depth : natural, &layers[NORMAL]);
}

static bool add_map(kiln_scene *scene, scene_material *material, scene_map map, const picture *source, unsigned texture)
{
    if (!source->pixels && !texture)
        return true;
    material->maps[map].image = (int)scene->images.count;
    return ARRAY_PUSH(&scene->zone, &scene->images, (scene_image){ .picture = *source, .texture = texture });
}

static bool pack_metallic_roughness(zone *z, const picture *metallic, const picture *roughness, picture *packed)
{
    const uint8_t *blue = metallic->pixels, *green = roughness->pixels;
    if (!blue && !green)
        return true;
    const picture *either = blue ? metallic : roughness;
    *packed = (picture){ either->width, either->height, 3, KILN_U8 };
    if (!picture_allocate(z, packed))
        return false;
    for (size_t i = 0; i < texel_count(packed); i++)
        memcpy((uint8_t *)packed->pixels + 3 * i, (uint8_t[]){ 0, green ? green[i] : 255, blue ? blue[i] : 255 }, 3);
    return true;
}

static bool is_see_through(const picture *rgba)
{
    for (size_t i = 0; i < texel_count(rgba); i++)
        if (((const uint8_t *)rgba->pixels)[4 * i + 3] < 255)
            return true;
    return false;
}

static bool add_material(kiln_scene *scene, const picture layers[LAYER_COUNT], const unsigned textures[LAYER_COUNT],
                         swatch_shape shape)
{
    scene_material m = scene_default_material();
    m.metallic = layers[METALLIC].pixels != NULL;
    m.roughness = layers[ROUGHNESS].pixels ? 1 : 0.55f;
    m.alpha = is_see_through(&layers[BASE_COLOR]) ? SCENE_BLEND : SCENE_OPAQUE;
    m.double_sided = m.alpha == SCENE_BLEND || shape == SWATCH_PLANE;
    for (int lane = 0; lane < 3; lane++) {
        m.base_color[lane] = layers[BASE_COLOR].pixels || textures[BASE_COLOR] ? 1 : 0.6f;
        m.emission[lane] = layers[EMISSION].pixels || textures[EMISSION];
    }
    picture packed = { 0 };
    return pack_metallic_roughness(&scene->zone, &layers[METALLIC], &layers[ROUGHNESS], &packed) &&
           add_map(scene, &m, SCENE_METALLIC_ROUGHNESS, &packed, 0) &&
           add_map(scene, &m, SCENE_BASE_COLOR, &layers[BASE_COLOR], textures[BASE_COLOR]) &&
           add_map(scene, &m, SCENE_NORMAL, &layers[NORMAL], textures[NORMAL]) &&
           add_map(scene, &m, SCENE_OCCLUSION, &layers[OCCLUSION], textures[OCCLUSION]) &&
           add_map(scene, &m, SCENE_EMISSION, &layers[EMISSION], textures[EMISSION]) &&
           ARRAY_PUSH(&scene->zone, &scene->materials, m);
}

static bool add_shape(kiln_scene *scene, const swatch_options *options, const swatch_relief *relief)
{
    zone *z = &scene->zone;
    scene_primitive *primitive = ZONE_NEW(z, scene_primitive, 1);
    scene_node node = scene_default_node();
    node.mesh = 0;
    return primitive && swatch_shape_build(z, options->shape, MAX(options->tiles, 1), relief, primitive) &&
           ARRAY_PUSH(z, &scene->meshes, (scene_mesh){ .primitive_count = 1, .primitives = primitive }) &&
           ARRAY_PUSH(z, &scene->nodes, node);
}

kiln_scene *swatch_create(const kiln_recipe *recipe, const swatch_options *options, kiln_error *error)
{
    kiln_scene *scene = scene_create(&recipe->zone.allocator, &recipe->zone.limits, error);
    picture layers[LAYER_COUNT] = { 0 };
    unsigned textures[LAYER_COUNT] = { 0 };
    swatch_relief relief = { 0 };
    if (scene && bake_layers(&scene->zone, recipe, options, layers, textures) &&
        plan_relief(&scene->zone, options, layers, &relief) && add_material(scene, layers, textures, options->shape) &&
        add_shape(scene, options, &relief))
        scene_finish(scene);
    if (options->gpu && scene && zone_failed(&scene->zone))
        glDeleteTextures(LAYER_COUNT, textures);
    return scene_or_error(scene, error);
}
