#include "model/build.h"

#include "mesh/uv_map.h"
#include "model/builder.h"
#include "model/clips.h"
#include "model/flatten.h"
#include "model/graft.h"
#include "model/skeleton.h"
#include "scene/tangents.h"
#include "scene/vertices.h"

#include <fenv.h>

/* A mesh of the model in one dress. Nodes that show the same one share it, and all of them share its buffers. */
typedef struct outfit {
    uint32_t mesh, material;
} outfit;

typedef struct placed_node {
    affine rest;        /* to the world */
    scene_mesh skinned; /* its mesh where `rest` puts it, with weights, if it has a skin */
    uint32_t next;      /* 1 + the next node with the same mesh, or 0 */
} placed_node;

typedef struct assembler {
    builder b;
    const model_options *options;
    kiln_scene *scene;
    const model_node *nodes; /* the model's, or `alone` */
    model_node alone;
    size_t node_count, first_node; /* in the scene, they follow the joints */
    placed_node *placed;
    uint32_t *first_placed; /* for each mesh, 1 + the first node that shows it, or 0 */
    bool has_textures;
    skeleton skeleton;
    scene_mesh *flat;          /* for each mesh of the model */
    graft *grafts;             /* likewise, for those that are glTF files */
    built_material *materials; /* for each material of the model, then the grey one */
    map_sources sources;
    ARRAY(outfit) outfits; /* for each of the scene's first meshes, which are those that nodes may share */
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

/* A skinned mesh takes no notice of its node, so the node's place goes into the vertices. */
static bool skin_mesh(assembler *a, size_t index, const mesh *m)
{
    const model_node *node = &a->nodes[index];
    placed_node *placed = &a->placed[index];
    mesh moved = { 0 };
    if (!mesh_copy(a->b.z, &moved, m))
        return false;
    mesh_transform(&moved, &placed->rest);
    const bool skinned = mesh_flatten(&a->scene->zone, &moved, &placed->skinned) &&
                         skeleton_weigh(&a->b, &a->skeleton, node, &a->scene->zone, &placed->skinned);
    mesh_free(a->b.z, &moved);
    if (!skinned)
        zone_locate(a->b.z, doc_place(node->entry, node->name));
    return skinned;
}

static bool flatten_for_nodes(assembler *a, uint32_t index, const mesh *m)
{
    bool is_shown_rigid = false;
    for (uint32_t link = a->first_placed[index]; link; link = a->placed[link - 1].next) {
        if (a->nodes[link - 1].skin && !skin_mesh(a, link - 1, m))
            return false;
        is_shown_rigid |= !a->nodes[link - 1].skin;
    }
    return !is_shown_rigid || mesh_flatten(&a->scene->zone, m, &a->flat[index]);
}

/* NULL where a mesh is shown as plain faces, as a glTF file is when it is asked for alone. */
static const kiln_scene *gltf_of(const assembler *a, uint32_t index)
{
    return index == MODEL_NONE || a->options->mesh ? NULL : a->b.model->meshes.items[index].gltf;
}

static bool receive_mesh(void *user, uint32_t index, const mesh *m)
{
    assembler *a = user;
    if (gltf_of(a, index))
        return graft_prepare(a->scene, gltf_of(a, index), m, a->b.model->meshes.items[index].step_count > 1,
                             &a->grafts[index]);
    /* A file may lack texture coordinates, and a texture cannot do without. */
    mesh view = *m;
    const bool needs_uvs = !m->layers[MESH_UV] && a->has_textures;
    if (needs_uvs) {
        const affine identity = affine_identity();
        if (!mesh_add_layer(a->b.z, &view, MESH_UV))
            return false;
        mesh_project_uvs(&view, 0, UV_BOX, &identity);
    }
    const bool flattened = flatten_for_nodes(a, index, &view);
    if (needs_uvs)
        mesh_drop_layer(a->b.z, &view, MESH_UV);
    return flattened;
}

static const built_material *use_material(assembler *a, uint32_t index)
{
    built_material *built = &a->materials[index];
    if (built->is_built)
        return built;
    map_sources *sources = a->options->textures ? &a->sources : NULL;
    return build_material(&a->b, &a->b.model->materials.items[index], sources, a->scene, built) ? built : NULL;
}

/* Whether faces without a material of their own are dressed in the recipe's outputs. */
static bool has_default_textures(const recipe_model *model)
{
    for (int member = 0; member < MATERIAL_TEXTURE_COUNT; member++)
        if (ARRAY_LAST(&model->materials).args[member].bound.node != NO_NODE)
            return true;
    return false;
}

/* The default material is white, so that tints show as they are. Untinted, that would hide the shape. */
static const built_material *use_grey(assembler *a)
{
    built_material *built = &a->materials[a->b.model->materials.count];
    if (built->is_built)
        return built;
    if (!build_material(&a->b, &ARRAY_LAST(&a->b.model->materials), NULL, a->scene, built))
        return NULL;
    scene_material *grey = &a->scene->materials.items[built->index];
    grey->name = "default";
    grey->base_color[0] = grey->base_color[1] = grey->base_color[2] = 0.25f;
    return built;
}

static bool dress_primitive(assembler *a, scene_primitive *p, uint32_t target_count, uint32_t chosen)
{
    zone *z = &a->scene->zone;
    const bool is_bare = chosen == MODEL_NONE && p->material == SCENE_NONE;
    const size_t own = p->material == SCENE_NONE ? a->b.model->materials.count - 1 : (size_t)p->material;
    const built_material *material = is_bare && !p->colors && !has_default_textures(a->b.model)
                                         ? use_grey(a)
                                         : use_material(a, chosen != MODEL_NONE ? chosen : (uint32_t)own);
    if (!material)
        return false;
    p->material = material->index;
    if (!material->shows_colors)
        p->colors = NULL;
    for (int channel = 1; material->is_textured && channel <= material->channel; channel++)
        p->uvs[channel] = p->uvs[channel] ? p->uvs[channel] : p->uvs[0];
    return !a->options->tangents || !material->has_normal_map ||
           ((p->normals || primitive_shade_flat(z, p, target_count)) &&
            primitive_add_tangents(z, p, target_count, material->channel));
}

static const char *keep_name(kiln_scene *scene, const char *name)
{
    return name ? zone_format(&scene->zone, "%s", name) : NULL;
}

static bool add_mesh(assembler *a, const scene_mesh *flat, outfit wanted)
{
    zone *z = &a->scene->zone;
    scene_mesh out = *flat;
    out.name = keep_name(a->scene, a->b.model->meshes.items[wanted.mesh].owner);
    out.primitives = ZONE_KEEP(z, scene_primitive, out.primitive_count);
    for (uint32_t i = 0; out.primitives && i < out.primitive_count; i++) {
        out.primitives[i] = flat->primitives[i];
        if (!dress_primitive(a, &out.primitives[i], out.target_count, wanted.material))
            return false;
    }
    return out.primitives && ARRAY_PUSH(z, &a->scene->meshes, out);
}

static bool use_mesh(assembler *a, outfit wanted, int *index)
{
    const uint64_t hash = hash_bytes(0, &wanted, sizeof wanted);
    for (hash_probe p = { .hash = hash }; a->outfits.items && hash_index_next(&a->outfit_index, &p);) {
        *index = (int)p.position;
        if (memcmp(&a->outfits.items[p.position], &wanted, sizeof wanted) == 0)
            return true;
    }
    *index = (int)a->outfits.count;
    return add_mesh(a, &a->flat[wanted.mesh], wanted) &&
           hash_index_add(a->b.z, &a->outfit_index, hash, a->outfits.count) && ARRAY_PUSH(a->b.z, &a->outfits, wanted);
}

static affine affine_of(const scene_transform *t)
{
    const dvec3 axis = dvec3_load(t->rotation);
    dvec3 columns[3] = { { t->scale[0], 0, 0 }, { 0, t->scale[1], 0 }, { 0, 0, t->scale[2] } };
    for (int i = 0; i < 3; i++) {
        const dvec3 across = dvec3_scale(dvec3_cross(axis, columns[i]), 2);
        columns[i] = dvec3_add(dvec3_step(columns[i], across, t->rotation[3]), dvec3_cross(axis, across));
    }
    return (affine){ columns[0], columns[1], columns[2], dvec3_load(t->translation) };
}

static bool add_node(assembler *a, size_t index)
{
    const model_node *node = &a->nodes[index];
    scene_node out = scene_default_node();
    out.name = keep_name(a->scene, node->name);
    if (!build_placement(&a->b, node, &out.transform))
        return false;
    affine *rest = &a->placed[index].rest;
    *rest = affine_of(&out.transform);
    if (node->parent != MODEL_NONE) {
        out.parent = (int)(a->first_node + node->parent);
        *rest = affine_then(*rest, a->placed[node->parent].rest);
    } else if (node->carrier) {
        out.parent = (int)node->carrier - 1;
        dvec3_store(out.transform.translation, dvec3_sub(rest->origin, a->skeleton.positions[out.parent]));
    }
    return ARRAY_PUSH(&a->scene->zone, &a->scene->nodes, out);
}

/* A part that the recipe does not dress keeps the material it has in the file. */
static bool place_gltf(assembler *a, size_t index)
{
    const uint32_t chosen = a->nodes[index].material;
    graft *g = &a->grafts[a->nodes[index].mesh];
    scene_primitive *primitives = ZONE_KEEP(&a->scene->zone, scene_primitive, g->file->parts.count);
    for (size_t i = 0; primitives && i < g->file->parts.count; i++) {
        const scene_part *part = &g->file->parts.items[i];
        primitives[i] = g->primitives[i];
        const bool is_dressed =
            chosen != MODEL_NONE || primitives[i].material != SCENE_NONE || has_default_textures(a->b.model);
        if (is_dressed || part->primitive->material == SCENE_NONE
                ? !dress_primitive(a, &primitives[i], part->mesh->target_count, chosen)
                : !graft_own_material(a->scene, g, i, &primitives[i].material))
            return false;
    }
    return primitives && graft_place(a->scene, g->file, primitives, (int)(a->first_node + index));
}

static bool show_shared_meshes(assembler *a)
{
    for (size_t i = 0; i < a->node_count; i++) {
        const model_node *node = &a->nodes[i];
        if (node->mesh != MODEL_NONE && !node->skin && !gltf_of(a, node->mesh) &&
            !use_mesh(a, (outfit){ node->mesh, node->material }, &a->scene->nodes.items[a->first_node + i].mesh))
            return false;
    }
    return true;
}

static bool show_rigged_meshes(assembler *a)
{
    for (size_t i = 0; i < a->node_count; i++) {
        const model_node *node = &a->nodes[i];
        if (gltf_of(a, node->mesh) && !place_gltf(a, i))
            return false;
        if (!node->skin)
            continue;
        scene_node *out = &a->scene->nodes.items[a->first_node + i];
        out->mesh = (int)a->scene->meshes.count;
        out->skin = 0;
        if (!add_mesh(a, &a->placed[i].skinned, (outfit){ node->mesh, node->material }))
            return false;
    }
    return true;
}

static bool assemble_nodes(assembler *a, const model_node *nodes, size_t count)
{
    zone *z = a->b.z;
    const size_t mesh_count = a->b.model->meshes.count;
    bool *wanted = ZONE_NEW(z, bool, mesh_count);
    uint32_t *copies = ZONE_NEW(z, uint32_t, mesh_count);
    a->b.copies = copies;
    a->nodes = nodes;
    a->node_count = count;
    a->first_node = a->scene->nodes.count;
    a->placed = ZONE_NEW(z, placed_node, count);
    a->first_placed = ZONE_NEW(z, uint32_t, mesh_count);
    a->has_textures = has_any_texture(&a->b);
    a->flat = ZONE_NEW(z, scene_mesh, mesh_count);
    a->grafts = ZONE_NEW(z, graft, mesh_count);
    a->materials = ZONE_NEW(z, built_material, a->b.model->materials.count + 1);
    if (zone_failed(z))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!add_node(a, i))
            return false;
    for (size_t i = count; i-- > 0;) {
        const uint32_t shown = nodes[i].mesh;
        if (shown == MODEL_NONE)
            continue;
        copies[shown] += nodes[i].skin || !wanted[shown];
        wanted[shown] = true;
        a->placed[i].next = a->first_placed[shown];
        a->first_placed[shown] = (uint32_t)i + 1;
    }
    return build_meshes(&a->b, wanted, 0.5, receive_mesh, a) && show_shared_meshes(a) && show_rigged_meshes(a);
}

static bool assemble(assembler *a)
{
    const recipe_model *model = a->b.model;
    if (model->meshes.count == 0)
        return zone_fail(a->b.z, KILN_BAD_INPUT,
                         "the recipe has no meshes; `kiln bake` writes its textures, or add \"meshes\": {\"ball\": "
                         "{\"primitive\": \"sphere\"}}");
    if (!a->options->mesh)
        return build_skeleton(&a->b, a->scene, &a->skeleton) &&
               assemble_nodes(a, model->nodes.items, model->nodes.count) && build_clips(&a->b, a->scene);
    const uint32_t found = model_find_mesh(a->b.z, model, a->options->mesh);
    a->alone = (model_node){ a->options->mesh, NULL, MODEL_NONE, found, MODEL_NONE };
    return found != MODEL_NONE && assemble_nodes(a, &a->alone, 1);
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
    if (assemble(&a) && scene_finish(scene) && bake_materials(&a.b, &a.sources, 0.5))
        builder_report(&a.b, 1);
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
    if (!RESERVED_IS_ZERO(&given, error))
        return NULL;
    const kiln_bake_options bake = {
        .threads = given.threads, .seed = given.seed, .progress = given.progress, .user = given.user
    };
    return model_build(recipe, &(model_options){ given.mesh, bake, .tangents = true }, error);
}
