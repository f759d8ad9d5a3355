/* Materials, and the images that they use. */
#include "formats/gltf/reader.h"

#include "formats/image_read.h"

static bool decode_image(gltf_reader *r, const doc *json, scene_image *image)
{
    const doc *uri = gltf_member(r, json, "uri", DOC_TEXT);
    bytes file;
    if (uri ? !gltf_read_uri(r, uri, &file)
            : !gltf_require(r, json, "bufferView") || !gltf_view(r, doc_get(json, "bufferView"), &file))
        return false;
    const image_format format = image_format_of(file);
    if (format != IMAGE_PNG && format != IMAGE_JPEG)
        return gltf_fail(r, json, "this image is neither PNG nor JPEG; convert it to one of these");
    if (!image_read(r->keep, file, &image->picture))
        return gltf_blame(r, json, uri && !strchr(uri->text, ':') ? uri->text : "embedded image");
    uint8_t *copy = zone_alloc_raw(r->keep, file.size, 1);
    if (!copy)
        return false;
    image->file = memcpy(copy, file.data, file.size);
    image->file_size = file.size;
    return true;
}

/* Only the images that materials use are read: the others may be in formats that need an extension. */
static int read_image(gltf_reader *r, const doc *reference)
{
    const int index = gltf_index(r, reference, "images");
    if (index == SCENE_NONE || !gltf_ok(r))
        return SCENE_NONE;
    if (!r->scene_images[index]) {
        const doc *json = gltf_follow(r, reference, "images");
        scene_image image = { .name = gltf_name(r, json) };
        if (decode_image(r, json, &image) && ARRAY_PUSH(r->keep, &r->scene->images, image))
            r->scene_images[index] = (int)r->scene->images.count;
    }
    return r->scene_images[index] - 1;
}

static scene_wrap read_wrap(gltf_reader *r, const doc *sampler, const char *key)
{
    const size_t code = gltf_size(r, sampler, key, (size_t)gltf_wraps[SCENE_REPEAT]);
    for (size_t wrap = 0; wrap < COUNT_OF(gltf_wraps); wrap++)
        if (code == (size_t)gltf_wraps[wrap])
            return (scene_wrap)wrap;
    gltf_fail(r, sampler, "\"%s\" must be 10497, 33071 or 33648", key);
    return SCENE_REPEAT;
}

static void read_map(gltf_reader *r, const doc *json, scene_texture *map)
{
    if (!json || !gltf_require(r, json, "index"))
        return;
    const doc *texture = gltf_follow(r, doc_get(json, "index"), "textures");
    const doc *sampler = gltf_follow(r, doc_get(texture, "sampler"), "samplers");
    const doc *transform = gltf_extension(r, json, "KHR_texture_transform");
    const size_t uv_set = gltf_size(r, transform, "texCoord", gltf_size(r, json, "texCoord", 0));
    if (uv_set >= SCENE_UV_SETS) {
        gltf_warn(r, json, "left out: it uses UV set %zu, and kiln keeps sets 0 to %d", uv_set, SCENE_UV_SETS - 1);
        return;
    }
    map->image = read_image(r, doc_get(texture, "source"));
    map->uv_set = (int)uv_set;
    map->wrap[0] = read_wrap(r, sampler, "wrapS");
    map->wrap[1] = read_wrap(r, sampler, "wrapT");
    map->nearest = gltf_size(r, sampler, "magFilter", 0) == GLTF_NEAREST;
    map->rotation = gltf_number(r, transform, "rotation", 0);
    gltf_numbers(r, transform, "offset", map->offset, 2);
    gltf_numbers(r, transform, "scale", map->scale, 2);
}

static scene_material read_material(gltf_reader *r, const doc *json)
{
    scene_material m = scene_default_material();
    const doc *pbr = gltf_member(r, json, "pbrMetallicRoughness", DOC_OBJECT);
    m.name = gltf_name(r, json);
    gltf_numbers(r, pbr, "baseColorFactor", m.base_color, 4);
    m.metallic = gltf_number(r, pbr, "metallicFactor", m.metallic);
    m.roughness = gltf_number(r, pbr, "roughnessFactor", m.roughness);
    gltf_numbers(r, json, "emissiveFactor", m.emission, 3);
    const float strength =
        gltf_number(r, gltf_extension(r, json, "KHR_materials_emissive_strength"), "emissiveStrength", 1);
    for (int c = 0; c < 3; c++)
        m.emission[c] = CLAMP(m.emission[c], 0, 1) * strength;
    for (int map = 0; map < SCENE_MAP_COUNT; map++)
        read_map(r, gltf_member(r, gltf_map_is_pbr(map) ? pbr : json, gltf_maps[map], DOC_OBJECT), &m.maps[map]);
    m.normal_scale = gltf_number(r, doc_get(json, gltf_maps[SCENE_NORMAL]), "scale", 1);
    m.occlusion_strength = gltf_number(r, doc_get(json, gltf_maps[SCENE_OCCLUSION]), "strength", 1);
    m.alpha = (scene_alpha)gltf_choice(r, json, "alphaMode", gltf_alpha_modes);
    m.alpha_cutoff = gltf_number(r, json, "alphaCutoff", m.alpha_cutoff);
    m.double_sided = gltf_flag(r, json, "doubleSided");
    m.unlit = gltf_extension(r, json, "KHR_materials_unlit") != NULL;
    return m;
}

bool gltf_read_materials(gltf_reader *r)
{
    r->scene_images = ZONE_NEW(&r->scratch, int, doc_count(doc_get(&r->root, "images")));
    const doc *materials = doc_get(&r->root, "materials");
    DOC_FOR_EACH (json, materials)
        if (!gltf_ok(r) || !ARRAY_PUSH(r->keep, &r->scene->materials, read_material(r, json)))
            return false;
    return gltf_ok(r);
}
