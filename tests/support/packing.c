#include "support/packing.h"

enum { WIDTH = 24, HEIGHT = 16 };

bytes pack_of(const kiln_recipe *recipe, pack_options options)
{
    bytes pack = { 0 };
    require(pack_write(test_zone(), &(pack_entry){ NULL, recipe }, 1, options, &pack), "%s",
            test_zone()->error.message);
    return pack;
}

kiln_recipe *unpacked(bytes pack, const char *name)
{
    kiln_error error;
    kiln_recipe *recipe = kiln_recipe_unpack(pack.data, pack.size, &(kiln_load_options){ .name = name }, &error);
    require(recipe, "%s", error.message);
    return recipe;
}

bool same_doc(const doc *a, const doc *b)
{
    if (!a || !b || a->kind != b->kind || doc_count(a) != doc_count(b) ||
        !same_text(a->key ? a->key : "", b->key ? b->key : ""))
        return false;
    for (size_t i = 0; i < doc_count(a); i++)
        if (!same_doc(&a->items[i], &b->items[i]))
            return false;
    if (a->kind == DOC_NUMBER || a->kind == DOC_BOOL)
        return a->number == b->number && !signbit(a->number) == !signbit(b->number);
    return a->kind != DOC_TEXT || same_text(a->text, b->text);
}

bool same_output(const kiln_recipe *a, const kiln_recipe *b, size_t index)
{
    static uint32_t pixels[2][HEIGHT][WIDTH][4];
    const kiln_output first = kiln_output_at(a, index), second = kiln_output_at(b, index);
    kiln_error error;
    for (int i = 0; i < 2; i++)
        require(kiln_bake(i ? b : a, &(kiln_image){ first.name, pixels[i], 4, KILN_F32 }, 1,
                          &(kiln_bake_options){ WIDTH, HEIGHT }, &error) == KILN_OK,
                "%s", error.message);
    return same_text(first.name, second.name) && first.channels == second.channels && first.srgb == second.srgb &&
           first.width == second.width && first.height == second.height &&
           memcmp(pixels[0], pixels[1], sizeof pixels[0]) == 0;
}

static uint64_t hash_floats(uint64_t hash, const float *values, size_t count)
{
    return hash_bytes(hash, values, values ? count * sizeof *values : 0);
}

static uint64_t hash_of_scene(const kiln_recipe *recipe)
{
    kiln_error error;
    kiln_scene *scene = kiln_build(recipe, NULL, &error);
    kiln_pose *pose = scene ? kiln_pose_create(scene, &error) : NULL;
    require(pose, "%s", error.message);
    uint64_t hash = 0;
    for (size_t i = 0; i < kiln_part_count(scene); i++) {
        const kiln_part part = kiln_part_at(scene, i);
        float *posed = ZONE_NEW(test_zone(), float, 3 * part.vertex_count);
        hash = hash_bytes(hash + hash_text(part.material), part.indices, part.index_count * sizeof *part.indices);
        hash = hash_floats(hash, part.normals, 3 * part.vertex_count);
        hash = hash_floats(hash, part.uvs[0], 2 * part.vertex_count);
        hash = hash_floats(hash, part.colors, 4 * part.vertex_count);
        for (int clip = KILN_REST; clip < (int)kiln_clip_count(scene); clip++) {
            kiln_pose_sample(pose, clip, kiln_clip_at(scene, (size_t)clip).duration / 2);
            kiln_pose_vertices(pose, i, posed, NULL, NULL);
            hash = hash_floats(hash, posed, 3 * part.vertex_count);
        }
        zone_free(test_zone(), posed);
    }
    kiln_pose_free(pose);
    kiln_scene_free(scene);
    return hash;
}

void assert_same_results(const kiln_recipe *a, const kiln_recipe *b, const char *what)
{
    require(a->graph.parameters.count == b->graph.parameters.count, "%s: other parameters", what);
    for (size_t i = 0; i < a->graph.parameters.count; i++) {
        const param_def *first = &a->graph.parameters.items[i].def, *second = &b->graph.parameters.items[i].def;
        require(same_text(first->name, second->name) && first->type == second->type && first->min == second->min &&
                    first->max == second->max,
                "%s: %s differs", what, first->name);
    }
    require(kiln_output_count(a) == kiln_output_count(b), "%s: other outputs", what);
    for (size_t i = 0; i < kiln_output_count(a); i++)
        require(same_output(a, b, i), "%s: %s differs", what, kiln_output_at(a, i).name);
    require(!a->graph.model.meshes.count || hash_of_scene(a) == hash_of_scene(b), "%s: the meshes differ", what);
}
