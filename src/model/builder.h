/* One build of a recipe's model: what its meshes, materials and scene share. */
#pragma once

#include "cpu/bake.h"
#include "scene/scene.h"

typedef struct builder {
    zone *z; /* for work in progress */
    const kiln_recipe *recipe;
    const recipe_model *model;
    kiln_bake_options options;
    float done;  /* what the caller's progress function was last told */
    double work; /* that is spent or foreseen */
    ir_builder ir;
    struct lowering *constants; /* shared by all the numbers that nodes compute, since those share nodes */
    const uint32_t *copies;     /* for each mesh, how often it will be kept; NULL if none will */
} builder;

/* Tells the caller how far the build is. False if it is to stop. */
bool builder_report(builder *b, double done);

/* Counts work that is to come against the limit, which holds for the whole build. `what` is for the message. */
bool builder_foresee(builder *b, double work, const char *what);
bool builder_foresee_bake(builder *b, const bake_request *requests, size_t count);
bool builder_foresee_memory(builder *b, double bytes, const char *what);

bool builder_bake(builder *b, const bake_request *requests, size_t count);

/* Whether the argument is a node that varies over the image. */
bool builder_is_texture(const builder *b, const model_arg *arg);

/* The value of an argument that may not vary, with the nodes that it names worked out. */
bool builder_value(builder *b, const param_def *def, const model_arg *arg, param_value *value);

/* Leaves the transform as it is for a node of the default scene. */
bool build_placement(builder *b, const model_node *node, scene_transform *transform);

/* Builds the meshes marked in `wanted`, and those they are made from, once all are known to fit the limits.
 * `receive` sees each wanted one, which is then freed. Progress runs up to `share`. */
typedef bool mesh_receiver(void *user, uint32_t index, const mesh *m);
bool build_meshes(builder *b, const bool *wanted, double share, mesh_receiver *receive, void *user);

/* What the pictures of a scene were baked from, so that materials can share them. */
typedef struct map_source {
    scene_map map;
    uint32_t nodes[MATERIAL_TEXTURE_COUNT];
    int width, height;
    int node_channels;
    int image; /* in the scene; all before it is compared */
} map_source;

typedef struct map_sources {
    ARRAY(map_source) maps;
    hash_index index;
    ARRAY(struct material_builder *) unbaked;
} map_sources;

typedef struct built_material {
    int index; /* in the scene */
    int channel;
    bool is_built, is_textured, has_normal_map, shows_colors;
} built_material;

/* Adds a material to the scene. With no `sources`, its textures are left out; else bake_materials fills them. */
bool build_material(builder *b, const model_material *material, map_sources *sources, kiln_scene *scene,
                    built_material *built);

/* Progress runs from `share` to 1. */
bool bake_materials(builder *b, const map_sources *sources, double share);
