/* A recipe's materials as glTF's: constants become factors, and textures are baked and packed into maps. */
#include "mesh/color.h"
#include "model/builder.h"

/* Where in which map each texture goes. */
static const struct {
    scene_map map;
    int first_channel, channels;
} packing[MATERIAL_TEXTURE_COUNT] = {
    [MATERIAL_BASE_COLOR] = { SCENE_BASE_COLOR, 0, 3 },
    [MATERIAL_OPACITY] = { SCENE_BASE_COLOR, 3, 1 },
    [MATERIAL_OCCLUSION] = { SCENE_METALLIC_ROUGHNESS, 0, 1 },
    [MATERIAL_ROUGHNESS] = { SCENE_METALLIC_ROUGHNESS, 1, 1 },
    [MATERIAL_METALLIC] = { SCENE_METALLIC_ROUGHNESS, 2, 1 },
    [MATERIAL_NORMAL] = { SCENE_NORMAL, 0, 3 },
    [MATERIAL_EMISSION] = { SCENE_EMISSION, 0, 3 },
};

static const char *const map_names[SCENE_MAP_COUNT] = {
    [SCENE_BASE_COLOR] = "base_color",
    [SCENE_METALLIC_ROUGHNESS] = "orm",
    [SCENE_NORMAL] = "normal",
    [SCENE_EMISSION] = "emission",
};

typedef struct material_builder {
    builder *b;
    const model_material *material;
    param_value values[MATERIAL_MEMBER_COUNT]; /* 1 where there is a texture, since they multiply it */
    uint32_t nodes[MATERIAL_TEXTURE_COUNT];    /* or NO_NODE */
    bool color_has_alpha;
    int width, height;
    kiln_scene *scene;
    int images[SCENE_MAP_COUNT];
    bool is_new[SCENE_MAP_COUNT]; /* the image is this material's to bake */
} material_builder;

static double number_of(const material_builder *mb, material_member member)
{
    return mb->values[member].lanes[0];
}

static bool read_members(material_builder *mb)
{
    for (int i = 0; i < MATERIAL_MEMBER_COUNT; i++) {
        const model_arg *arg = &mb->material->args[i];
        const bool is_texture = i < MATERIAL_TEXTURE_COUNT && builder_is_texture(mb->b, arg);
        mb->values[i] = (param_value){ ALL_LANES(1) };
        if (i < MATERIAL_TEXTURE_COUNT)
            mb->nodes[i] = is_texture ? arg->bound.node : NO_NODE;
        if (!is_texture && !builder_value(mb->b, &material_members[i], arg, &mb->values[i]))
            return false;
    }
    /* Many nodes leave anything in their fourth lane, so it is alpha only in an RGBA output or a written colour. */
    const model_arg *args = mb->material->args;
    if (args[MATERIAL_BASE_COLOR].bound.node != NO_NODE ? !mb->material->color_has_alpha
                                                        : doc_is(args[MATERIAL_BASE_COLOR].bound.source, DOC_NUMBER))
        mb->values[MATERIAL_BASE_COLOR].lanes[3] = 1;
    mb->color_has_alpha = mb->material->color_has_alpha && mb->nodes[MATERIAL_BASE_COLOR] != NO_NODE;
    const kiln_bake_options *options = &mb->b->options;
    const double *size = args[MATERIAL_SIZE].bound.source ? mb->values[MATERIAL_SIZE].lanes : NULL;
    mb->width = options->width ? options->width : size ? (int)size[0] : mb->b->recipe->graph.width;
    mb->height = options->height ? options->height : size ? (int)size[1] : mb->b->recipe->graph.height;
    return true;
}

static float unit_clamp(double value)
{
    return (float)CLAMP(value, 0, 1);
}

static void set_factors(const material_builder *mb, scene_material *out)
{
    const double *color = mb->values[MATERIAL_BASE_COLOR].lanes, *emission = mb->values[MATERIAL_EMISSION].lanes;
    for (int i = 0; i < 3; i++) {
        out->base_color[i] = (float)linear_from_srgb(unit_clamp(color[i]));
        out->emission[i] =
            (float)(linear_from_srgb(unit_clamp(emission[i])) * number_of(mb, MATERIAL_EMISSION_STRENGTH));
    }
    out->base_color[3] = unit_clamp(color[3] * number_of(mb, MATERIAL_OPACITY));
    out->metallic = unit_clamp(number_of(mb, MATERIAL_METALLIC));
    out->roughness = unit_clamp(number_of(mb, MATERIAL_ROUGHNESS));
    out->normal_scale = (float)number_of(mb, MATERIAL_NORMAL_SCALE);
    out->double_sided = number_of(mb, MATERIAL_DOUBLE_SIDED) != 0;
    out->unlit = number_of(mb, MATERIAL_UNLIT) != 0;
    if (number_of(mb, MATERIAL_ALPHA_CUTOFF) > 0) {
        out->alpha = SCENE_MASK;
        out->alpha_cutoff = (float)number_of(mb, MATERIAL_ALPHA_CUTOFF);
    } else if (out->base_color[3] < 1 || mb->color_has_alpha || mb->nodes[MATERIAL_OPACITY] != NO_NODE) {
        out->alpha = SCENE_BLEND;
    }
}

static map_source source_of(const material_builder *mb, scene_map map)
{
    map_source source = { map, { 0 }, mb->width, mb->height, map == SCENE_BASE_COLOR && mb->color_has_alpha ? 4 : 3 };
    for (int i = 0; i < MATERIAL_TEXTURE_COUNT; i++)
        source.nodes[i] = packing[i].map == map ? mb->nodes[i] : NO_NODE;
    return source;
}

/* The image of a map, found, or else added and marked in `is_new` as still to be baked. */
static int image_for(const material_builder *mb, scene_map map, map_sources *sources, bool *is_new)
{
    map_source source = source_of(mb, map);
    const uint64_t hash = hash_bytes(0, &source, offsetof(map_source, image));
    for (hash_probe probe = { .hash = hash }; hash_index_next(&sources->index, &probe);)
        if (memcmp(&sources->maps.items[probe.position], &source, offsetof(map_source, image)) == 0)
            return sources->maps.items[probe.position].image;
    source.image = (int)mb->scene->images.count;
    zone *z = &mb->scene->zone;
    const int channels = source.nodes[MATERIAL_OPACITY] != NO_NODE ? 4 : source.node_channels;
    scene_image image = { zone_format(z, "%s_%s", mb->material->name, map_names[map]),
                          { mb->width, mb->height, channels, KILN_U8 } };
    if (!picture_allocate(z, &image.picture) || !ARRAY_PUSH(z, &mb->scene->images, image) ||
        !ARRAY_PUSH(mb->b->z, &sources->maps, source) ||
        !hash_index_add(mb->b->z, &sources->index, hash, sources->maps.count - 1))
        return SCENE_NONE;
    *is_new = true;
    return source.image;
}

static void pack(const picture *from, const picture *to, int first_channel)
{
    for (int y = 0; y < from->height; y++) {
        const uint8_t *in = picture_row(from, y);
        uint8_t *out = (uint8_t *)picture_row(to, y) + first_channel;
        for (int x = 0; x < from->width; x++, out += to->channels)
            for (int channel = 0; channel < from->channels; channel++)
                out[channel] = *in++;
    }
}

/* Gives the count of the material's textures that are to be baked. */
static size_t list_requests(const material_builder *mb, bake_request *requests, int *members)
{
    size_t count = 0;
    for (int i = 0; i < MATERIAL_TEXTURE_COUNT; i++) {
        if (mb->nodes[i] == NO_NODE || !mb->is_new[packing[i].map])
            continue;
        const int channels = i == MATERIAL_BASE_COLOR && mb->color_has_alpha ? 4 : packing[i].channels;
        members[count] = i;
        requests[count++] = (bake_request){ mb->nodes[i], channels, { mb->width, mb->height, channels, KILN_U8 } };
    }
    return count;
}

/* In one bake, so that the textures share the work they have in common. What none of them fills is white. */
static bool bake_images(const material_builder *mb, bool only_foresee)
{
    bake_request requests[MATERIAL_TEXTURE_COUNT];
    int members[MATERIAL_TEXTURE_COUNT];
    const size_t count = list_requests(mb, requests, members);
    if (only_foresee)
        return builder_foresee_bake(mb->b, requests, count);
    for (size_t i = 0; i < count; i++)
        if (!picture_allocate(mb->b->z, &requests[i].picture))
            return false;
    if (!builder_bake(mb->b, requests, count))
        return false;
    const scene_image *images = mb->scene->images.items;
    for (int map = 0; map < SCENE_MAP_COUNT; map++)
        if (mb->is_new[map])
            memset(images[mb->images[map]].picture.pixels, 255,
                   images[mb->images[map]].picture.stride * (size_t)mb->height);
    for (size_t i = 0; i < count; i++) {
        pack(&requests[i].picture, &images[mb->images[packing[members[i]].map]].picture,
             packing[members[i]].first_channel);
        zone_free(mb->b->z, requests[i].picture.pixels);
    }
    return true;
}

bool bake_materials(builder *b, const map_sources *sources, double share)
{
    const size_t count = sources->unbaked.count;
    /* All are held to the limit before any is baked. One alone is, by its own bake. */
    for (int round = count == 1; round < 2; round++) {
        for (size_t i = 0; i < count; i++) {
            const material_builder *mb = sources->unbaked.items[i];
            if (!builder_report(b, share + round * (1 - share) * (double)i / (double)count) ||
                !bake_images(mb, round == 0)) {
                zone_locate(b->z, doc_place(mb->material->entry, mb->material->name));
                return false;
            }
        }
    }
    return true;
}

static bool add_maps(material_builder *mb, map_sources *sources, scene_material *out)
{
    bool has_new = false;
    for (int i = 0; i < MATERIAL_TEXTURE_COUNT; i++) {
        if (mb->nodes[i] == NO_NODE)
            continue;
        const scene_map map = packing[i].map;
        scene_texture *texture = &out->maps[i == MATERIAL_OCCLUSION ? SCENE_OCCLUSION : map];
        texture->image = mb->images[map] = image_for(mb, map, sources, &mb->is_new[map]);
        has_new |= mb->is_new[map];
        texture->uv_set = (int)number_of(mb, MATERIAL_CHANNEL);
        texture->scale[0] = (float)mb->values[MATERIAL_TILING].lanes[0];
        texture->scale[1] = (float)mb->values[MATERIAL_TILING].lanes[1];
        if (texture->image == SCENE_NONE)
            return false;
    }
    material_builder *kept = has_new ? ZONE_KEEP(mb->b->z, material_builder, 1) : NULL;
    if (kept)
        *kept = *mb;
    return !has_new || (kept && ARRAY_PUSH(mb->b->z, &sources->unbaked, kept));
}

bool build_material(builder *b, const model_material *material, map_sources *sources, kiln_scene *scene,
                    built_material *built)
{
    material_builder mb = { b, material, .scene = scene };
    scene_material out = scene_default_material();
    out.name = zone_format(&scene->zone, "%s", material->name);
    if (!read_members(&mb) || (sources && !add_maps(&mb, sources, &out))) {
        zone_locate(b->z, doc_place(material->entry, material->name));
        zone_locate(&scene->zone, doc_place(material->entry, material->name));
        return false;
    }
    set_factors(&mb, &out);
    *built = (built_material){ .index = (int)scene->materials.count,
                               .channel = (int)number_of(&mb, MATERIAL_CHANNEL),
                               .is_built = true,
                               .has_normal_map = mb.nodes[MATERIAL_NORMAL] != NO_NODE,
                               .shows_colors = number_of(&mb, MATERIAL_VERTEX_COLORS) != 0 };
    for (int i = 0; i < MATERIAL_TEXTURE_COUNT; i++)
        built->is_textured |= mb.nodes[i] != NO_NODE;
    return ARRAY_PUSH(&scene->zone, &scene->materials, out);
}
