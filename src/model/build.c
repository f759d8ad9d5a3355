#include "model/build.h"

#include "mesh/uv_map.h"
#include "model/builder.h"
#include "model/flatten.h"
#include "scene/tangents.h"

#include <fenv.h>

/* A mesh of the model in one dress. Nodes that show the same one share it, and all of them share its buffers. */
typedef struct outfit {
    uint32_t mesh, material;
} outfit;

typedef struct assembler {
    builder b;
    const model_options *options;
    kiln_scene *scene;
    scene_mesh *flat;          /* for each mesh of the model */
    built_material *materials; /* for each material of the model */
    map_sources sources;
    ARRAY(outfit) outfits; /* for each mesh of the scene */
    hash_index outfit_index;
} assembler;

static bool has_any_texture(const builder *b)
{
    for (size_t i = 0; i < b->model->materials.count; i++)
        for (int member = 0; member < MATERIAL_TEXTURE_COUNT; member++)
            if (builder_is_texture(b, &b->model->materials.items[i].args[member]))
                return true;
    return false;
}

/* A file may lack texture coordinates, and a texture cannot do without. */
static bool receive_mesh(void *user, uint32_t index, const mesh *m)
{
    assembler *a = user;
    mesh view = *m;
    const bool needs_uvs = !m->layers[MESH_UV] && has_any_texture(&a->b);
    if (needs_uvs) {
        const affine identity = affine_identity();
        if (!mesh_add_layer(a->b.z, &view, MESH_UV))
            return false;
        mesh_project_uvs(&view, 0, UV_BOX, &identity);
    }
    const bool flattened = mesh_flatten(&a->scene->zone, &view, &a->flat[index]);
    if (needs_uvs)
        mesh_drop_layer(a->b.z, &view, MESH_UV);
    return flattened;
}

static const built_material *use_material(assembler *a, uint32_t index)
{
    built_material *built = &a->materials[index];
    if (built->is_built)
        return built;
    const double done = 0.5 + 0.5 * (double)a->scene->materials.count / (double)a->b.model->materials.count;
    map_sources *sources = a->options->textures ? &a->sources : NULL;
    return builder_report(&a->b, done) &&
                   build_material(&a->b, &a->b.model->materials.items[index], sources, a->scene, built)
               ? built
               : NULL;
}

static bool dress_primitive(assembler *a, scene_primitive *p, uint32_t target_count, uint32_t chosen)
{
    const size_t own = p->material == SCENE_NONE ? a->b.model->materials.count - 1 : (size_t)p->material;
    const built_material *material = use_material(a, chosen != MODEL_NONE ? chosen : (uint32_t)own);
    if (!material)
        return false;
    p->material = material->index;
    if (!material->shows_colors)
        p->colors = NULL;
    for (int channel = 1; material->is_textured && channel <= material->channel; channel++)
        p->uvs[channel] = p->uvs[channel] ? p->uvs[channel] : p->uvs[0];
    return !a->options->tangents || !material->has_normal_map ||
           primitive_add_tangents(&a->scene->zone, p, target_count, material->channel);
}

static const char *keep_name(kiln_scene *scene, const char *name)
{
    return name ? zone_format(&scene->zone, "%s", name) : NULL;
}

static bool add_mesh(assembler *a, outfit wanted)
{
    zone *z = &a->scene->zone;
    scene_mesh out = a->flat[wanted.mesh];
    out.name = keep_name(a->scene, a->b.model->meshes.items[wanted.mesh].owner);
    out.primitives = ZONE_KEEP(z, scene_primitive, out.primitive_count);
    for (uint32_t i = 0; out.primitives && i < out.primitive_count; i++) {
        out.primitives[i] = a->flat[wanted.mesh].primitives[i];
        if (!dress_primitive(a, &out.primitives[i], out.target_count, wanted.material))
            return false;
    }
    return out.primitives && ARRAY_PUSH(z, &a->scene->meshes, out);
}

static bool use_mesh(assembler *a, outfit wanted, int *index)
{
    if (wanted.mesh == MODEL_NONE)
        return true;
    const uint64_t hash = hash_bytes(0, &wanted, sizeof wanted);
    for (hash_probe p = { .hash = hash }; a->outfits.items && hash_index_next(&a->outfit_index, &p);) {
        *index = (int)p.position;
        if (memcmp(&a->outfits.items[p.position], &wanted, sizeof wanted) == 0)
            return true;
    }
    *index = (int)a->outfits.count;
    return add_mesh(a, wanted) && hash_index_add(a->b.z, &a->outfit_index, hash, a->outfits.count) &&
           ARRAY_PUSH(a->b.z, &a->outfits, wanted);
}

static bool add_node(assembler *a, const model_node *node)
{
    scene_node out = scene_default_node();
    out.name = keep_name(a->scene, node->name);
    out.parent = node->parent == MODEL_NONE ? SCENE_NONE : (int)node->parent;
    return build_placement(&a->b, node, &out.transform) &&
           use_mesh(a, (outfit){ node->mesh, node->material }, &out.mesh) &&
           ARRAY_PUSH(&a->scene->zone, &a->scene->nodes, out);
}

static bool assemble_nodes(assembler *a, const model_node *nodes, size_t count)
{
    zone *z = a->b.z;
    bool *wanted = ZONE_NEW(z, bool, a->b.model->meshes.count);
    a->flat = ZONE_NEW(z, scene_mesh, a->b.model->meshes.count);
    a->materials = ZONE_NEW(z, built_material, a->b.model->materials.count);
    if (!wanted || !a->flat || !a->materials)
        return false;
    for (size_t i = 0; i < count; i++)
        if (nodes[i].mesh != MODEL_NONE)
            wanted[nodes[i].mesh] = true;
    if (!build_meshes(&a->b, wanted, 0.5, receive_mesh, a))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!add_node(a, &nodes[i]))
            return false;
    return scene_finish(a->scene) && builder_report(&a->b, 1);
}

static bool assemble(assembler *a)
{
    const recipe_model *model = a->b.model;
    if (model->meshes.count == 0)
        return zone_fail(a->b.z, KILN_BAD_INPUT,
                         "the recipe has no meshes; `kiln bake` writes its textures, or add \"meshes\": {\"ball\": "
                         "{\"primitive\": \"sphere\"}}");
    if (!a->options->mesh)
        return assemble_nodes(a, model->nodes.items, model->nodes.count);
    const model_node alone = { a->options->mesh, NULL, MODEL_NONE, model_find_mesh(a->b.z, model, a->options->mesh),
                               MODEL_NONE };
    return alone.mesh != MODEL_NONE && assemble_nodes(a, &alone, 1);
}

kiln_scene *model_build(const kiln_recipe *recipe, const model_options *options, kiln_error *error)
{
    kiln_scene *scene = scene_create(&recipe->zone.allocator, &recipe->zone.limits, error);
    if (!scene)
        return NULL;
    zone z = recipe_call_zone(recipe);
    assembler a = { { &z, recipe, &recipe->graph.model, options->bake }, options, scene };
    /* A host program may round another way, and that would move vertices. */
    fenv_t environment;
    fegetenv(&environment);
    fesetenv(FE_DFL_ENV);
    assemble(&a);
    fesetenv(&environment);
    zone_close(&z, zone_first_error(&scene->zone));
    return scene_or_error(scene, error);
}

kiln_scene *kiln_build(const kiln_recipe *recipe, const kiln_build_options *options, kiln_error *error)
{
    const kiln_build_options given = options ? *options : (kiln_build_options){ 0 };
    if (!recipe) {
        error_set(error, KILN_BAD_OPTION, (place){ 0 }, "building takes a recipe");
        return NULL;
    }
    const kiln_bake_options bake = {
        .threads = given.threads, .seed = given.seed, .progress = given.progress, .user = given.user
    };
    return model_build(recipe, &(model_options){ given.mesh, bake, .tangents = true }, error);
}
