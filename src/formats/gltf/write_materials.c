#include "formats/gltf/writer.h"

#include "formats/image_read.h"

static int write_image(gltf_writer *w, int index, scene_map use)
{
    if (w->images[index])
        return w->images[index] - 1;
    const scene_image *image = &w->scene->images.items[index];
    json_t *json = gltf_named(w, image->name);
    bytes file;
    if (!w->binary) {
        gltf_put(w, json, "uri", gltf_uri(w, file_set_add_image(&w->files, image, scene_map_name(use))));
    } else if (scene_image_file(w->z, image, &file)) {
        gltf_put_index(w, json, "bufferView", gltf_add_view(w, file, 0));
        gltf_put_text(w, json, "mimeType", image_format_of(file) == IMAGE_JPEG ? "image/jpeg" : "image/png");
    }
    w->images[index] = 1 + gltf_append(w, w->root, "images", json);
    return w->images[index] - 1;
}

/* The index of an equal item in one of the file's lists, to which it is added if there is none. */
static int share(gltf_writer *w, const char *list, json_t *item)
{
    const json_t *items = json_object_get(w->root, list);
    for (size_t i = 0; i < json_array_size(items); i++) {
        if (json_equal(json_array_get(items, i), item)) {
            json_decref(item);
            return (int)i;
        }
    }
    return gltf_append(w, w->root, list, item);
}

static int write_texture(gltf_writer *w, const scene_texture *map, scene_map use)
{
    json_t *sampler = json_object(), *texture = json_object();
    gltf_put_index(w, sampler, "magFilter", map->nearest ? GLTF_NEAREST : GLTF_LINEAR);
    gltf_put_index(w, sampler, "minFilter", GLTF_LINEAR_MIPMAP_LINEAR);
    gltf_put_index(w, sampler, "wrapS", gltf_wraps[map->wrap[0]]);
    gltf_put_index(w, sampler, "wrapT", gltf_wraps[map->wrap[1]]);
    gltf_put_index(w, texture, "source", write_image(w, map->image, use));
    gltf_put_index(w, texture, "sampler", share(w, "samplers", sampler));
    return share(w, "textures", texture);
}

static void write_map(gltf_writer *w, json_t *json, const scene_material *material, scene_map use)
{
    const scene_texture *map = &material->maps[use];
    gltf_put_index(w, json, "index", write_texture(w, map, use));
    if (map->uv_set)
        gltf_put_index(w, json, "texCoord", map->uv_set);
    if (use == SCENE_NORMAL)
        gltf_put_number(w, json, "scale", material->normal_scale, 1);
    if (use == SCENE_OCCLUSION)
        gltf_put_number(w, json, "strength", CLAMP(material->occlusion_strength, 0, 1), 1);
    if (map->offset[0] != 0 || map->offset[1] != 0 || map->scale[0] != 1 || map->scale[1] != 1 || map->rotation != 0) {
        json_t *transform = gltf_use_extension(w, json, "KHR_texture_transform");
        gltf_put_numbers(w, transform, "offset", map->offset, (const float[]){ 0, 0 }, 2);
        gltf_put_numbers(w, transform, "scale", map->scale, (const float[]){ 1, 1 }, 2);
        gltf_put_number(w, transform, "rotation", map->rotation, 0);
    }
}

static void write_factors(gltf_writer *w, json_t *json, json_t *pbr, const scene_material *m)
{
    float color[4], emission[3], strength = 1;
    for (int c = 0; c < 4; c++)
        color[c] = CLAMP(m->base_color[c], 0, 1);
    for (int c = 0; c < 3 && !m->unlit; c++)
        strength = MAX(strength, m->emission[c]);
    for (int c = 0; c < 3; c++)
        emission[c] = CLAMP(m->emission[c] / strength, 0, 1);
    gltf_put_numbers(w, pbr, "baseColorFactor", color, (const float[]){ 1, 1, 1, 1 }, 4);
    gltf_put_number(w, pbr, "metallicFactor", CLAMP(m->metallic, 0, 1), 1);
    gltf_put_number(w, pbr, "roughnessFactor", CLAMP(m->roughness, 0, 1), 1);
    gltf_put_numbers(w, json, "emissiveFactor", emission, (const float[]){ 0, 0, 0 }, 3);
    if (strength > 1)
        gltf_put_number(w, gltf_use_extension(w, json, "KHR_materials_emissive_strength"), "emissiveStrength", strength,
                        1);
}

int gltf_write_material(gltf_writer *w, int index)
{
    if (w->materials[index])
        return w->materials[index] - 1;
    const scene_material *m = &w->scene->materials.items[index];
    json_t *json = gltf_named(w, m->name), *pbr = gltf_child(w, json, "pbrMetallicRoughness");
    write_factors(w, json, pbr, m);
    for (scene_map map = 0; map < SCENE_MAP_COUNT; map++)
        if (m->maps[map].image != SCENE_NONE)
            write_map(w, gltf_child(w, gltf_map_is_pbr(map) ? pbr : json, gltf_maps[map]), m, map);
    if (m->alpha != SCENE_OPAQUE)
        gltf_put_text(w, json, "alphaMode", gltf_alpha_modes[m->alpha]);
    if (m->alpha == SCENE_MASK)
        gltf_put_number(w, json, "alphaCutoff", MAX(m->alpha_cutoff, 0), 0.5f);
    if (m->double_sided)
        gltf_put(w, json, "doubleSided", json_true());
    if (m->unlit)
        gltf_use_extension(w, json, "KHR_materials_unlit");
    w->materials[index] = 1 + gltf_append(w, w->root, "materials", json);
    return w->materials[index] - 1;
}
