/* The "meshes", "materials", "joints", "scene" and "animations" of a recipe, bound and checked. src/model builds them.
 */
#pragma once

#include "base/array.h"
#include "mesh/op.h"
#include "ops/op.h"

#define MODEL_NONE UINT32_MAX

/* A number inside an array that a node of the graph computes. */
typedef struct computed_number {
    uint32_t index, node;
} computed_number;

typedef struct model_arg {
    op_arg bound; /* a literal or a node */
    ARRAY(computed_number) computed;
    ARRAY(uint32_t) meshes;
} model_arg;

typedef struct model_step {
    const mesh_op *op;
    const doc *entry;
    model_arg *args;
    const void *resource;
    uint16_t *file_materials; /* for each material number of a mesh_file, the recipe's */
} model_step;

typedef struct model_mesh {
    const char *name;  /* NULL if it is written in place */
    const char *owner; /* the name of the entry in which it is written */
    model_step *steps; /* the primitive, then the filters */
    uint32_t step_count;
    uint32_t material;      /* or MODEL_NONE */
    bool is_input;          /* of another mesh */
    const kiln_scene *gltf; /* the file that it is, if its filters leave that fit to be shown with its rig */
} model_mesh;

/* Those before MATERIAL_TEXTURE_COUNT may be textures. */
typedef enum material_member {
    MATERIAL_BASE_COLOR,
    MATERIAL_OPACITY,
    MATERIAL_METALLIC,
    MATERIAL_ROUGHNESS,
    MATERIAL_NORMAL,
    MATERIAL_OCCLUSION,
    MATERIAL_EMISSION,
    MATERIAL_TEXTURE_COUNT,
    MATERIAL_OUTPUTS = MATERIAL_TEXTURE_COUNT,
    MATERIAL_EMISSION_STRENGTH,
    MATERIAL_NORMAL_SCALE,
    MATERIAL_ALPHA_CUTOFF,
    MATERIAL_TILING,
    MATERIAL_CHANNEL,
    MATERIAL_SIZE,
    MATERIAL_DOUBLE_SIDED,
    MATERIAL_UNLIT,
    MATERIAL_VERTEX_COLORS,
    MATERIAL_MEMBER_COUNT
} material_member;

extern const param_def material_members[MATERIAL_MEMBER_COUNT];

typedef struct model_material {
    const char *name;
    const doc *entry; /* NULL for the default one */
    model_arg *args;
    bool color_has_alpha; /* base_color is an RGBA output */
} model_material;

typedef enum node_member { NODE_SCALE, NODE_ROTATE, NODE_TRANSLATE, NODE_BLEND, NODE_MEMBER_COUNT } node_member;

extern const param_def node_members[NODE_MEMBER_COUNT];

typedef struct model_node {
    const char *name;
    const doc *entry;                /* NULL in the default scene */
    uint32_t parent, mesh, material; /* or MODEL_NONE */
    model_arg *args;                 /* NULL in the default scene */
    const bool *skin;                /* for each joint, whether it may bend the mesh; NULL if the node is not skinned */
    uint32_t carrier;                /* 1 + the joint that carries the node, or 0 */
} model_node;

typedef enum joint_member { JOINT_POSITION, JOINT_TIP, JOINT_MEMBER_COUNT } joint_member;

extern const param_def joint_members[JOINT_MEMBER_COUNT];

typedef struct model_joint {
    const doc *entry;
    uint32_t parent; /* or MODEL_NONE */
    model_arg args[JOINT_MEMBER_COUNT];
} model_joint;

typedef enum track_member {
    TRACK_INTERPOLATION,
    TRACK_LOOP,
    TRACK_TIMES,
    TRACK_AMOUNT,
    TRACK_DELAY,
    TRACK_STAGGER,
    TRACK_MEMBER_COUNT
} track_member;

/* In the order of scene_path. */
typedef enum key_kind { KEY_TRANSLATE, KEY_ROTATE, KEY_SCALE, KEY_WEIGHTS, KEY_KIND_COUNT } key_kind;

extern const param_def track_members[TRACK_MEMBER_COUNT], key_members[KEY_KIND_COUNT], clip_duration;

typedef struct model_track {
    const doc *entry;
    const doc *targets; /* names, which only the built scene can confirm */
    uint32_t target_count;
    model_arg args[TRACK_MEMBER_COUNT];
    struct {
        const doc *given; /* NULL if the track has none of this kind */
        model_arg *values;
    } keys[KEY_KIND_COUNT];
} model_track;

typedef struct model_clip {
    const doc *entry;
    model_arg duration;
    ARRAY(model_track) tracks;
} model_clip;

typedef struct recipe_model {
    ARRAY(model_mesh) meshes;        /* each after those it is made from */
    ARRAY(model_material) materials; /* the recipe's in their order, then one for faces that have none */
    ARRAY(model_node) nodes;         /* each after its parent */
    ARRAY(model_joint) joints;       /* in the recipe's order; they form no cycle */
    ARRAY(model_clip) clips;
} recipe_model;

/* Gives MODEL_NONE once the zone has recorded why. */
uint32_t model_find_mesh(zone *z, const recipe_model *model, const char *name);

/* The entry that holds "MESH.PARAMETER", "MESH.FILTER.PARAMETER" or "MATERIAL.MEMBER", where `owner` is what stands
 * before the last dot. Gives NULL, with no error, if that names nothing here. */
const doc *model_find_site(zone *z, const recipe_model *model, const char *owner, const char *parameter,
                           bool *in_parameters);
