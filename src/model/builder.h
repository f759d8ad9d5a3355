/* One build of a recipe's model: what its meshes, materials and scene share. */
#pragma once

#include "cpu/bake.h"
#include "scene/scene.h"

typedef struct builder {
    zone *z; /* for work in progress */
    const kiln_recipe *recipe;
    const recipe_model *model;
    kiln_bake_options options;
    float done; /* what the caller's progress function was last told */
} builder;

/* Tells the caller how far the build is. False if it is to stop. */
bool builder_report(builder *b, double done);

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

typedef ARRAY(map_source) map_sources;

typedef struct built_material {
    int index; /* in the scene */
    int channel;
    bool is_built, is_textured, has_normal_map, shows_colors;
} built_material;

/* Adds a material to the scene. With no `sources`, its textures are left out. */
bool build_material(builder *b, const model_material *material, map_sources *sources, kiln_scene *scene,
                    built_material *built);
