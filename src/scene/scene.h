/* A scene, in glTF's terms and conventions: metres, +Y up, counter-clockwise fronts, UV (0, 0) at a picture's top
 * left, quaternions as x y z w, matrices column by column.
 *
 * To build one: scene_create, push to its arrays with memory from its zone, then scene_finish. From then on it is
 * only read, by any number of threads. Things refer to one another by index, or SCENE_NONE. Names may be NULL. */
#pragma once

#include "base/array.h"
#include "base/picture.h"

enum { SCENE_NONE = -1, SCENE_UV_SETS = 4 };

typedef struct scene_image {
    const char *name;
    picture picture; /* KILN_U8 or KILN_U16 */
    /* The PNG or JPEG file it was decoded from, if any, which writers pass on rather than compress again. */
    const uint8_t *file;
    size_t file_size;
    unsigned texture; /* in the viewer: a GL texture in place of the pixels, which the renderer takes over */
} scene_image;

typedef enum scene_wrap { SCENE_REPEAT, SCENE_CLAMP, SCENE_MIRROR } scene_wrap;

/* Samples an image at offset + rotate(scale * uv), where rotate(u, v) = (u cos + v sin, v cos - u sin). */
typedef struct scene_texture {
    int image;
    int uv_set;
    scene_wrap wrap[2];
    bool nearest;                        /* magnifies without smoothing */
    float offset[2], scale[2], rotation; /* radians */
} scene_texture;

typedef enum scene_map {
    SCENE_BASE_COLOR,         /* sRGB, and alpha */
    SCENE_METALLIC_ROUGHNESS, /* roughness in green, metalness in blue */
    SCENE_NORMAL,             /* tangent space, green toward the top of the picture */
    SCENE_OCCLUSION,          /* in red */
    SCENE_EMISSION,           /* sRGB */
    SCENE_MAP_COUNT
} scene_map;

typedef enum scene_alpha { SCENE_OPAQUE, SCENE_MASK, SCENE_BLEND } scene_alpha;

/* Factors are linear and multiply their maps. Start from scene_default_material. */
typedef struct scene_material {
    const char *name;
    float base_color[4], metallic, roughness;
    float emission[3]; /* may exceed 1 */
    float normal_scale, occlusion_strength;
    scene_texture maps[SCENE_MAP_COUNT];
    scene_alpha alpha;
    float alpha_cutoff;
    bool double_sided, unlit;
} scene_material;

/* Indexed triangles of one material. Every per-vertex array but `positions` may be NULL. */
typedef struct scene_primitive {
    int material;
    uint32_t vertex_count, index_count; /* both may be 0 */
    uint32_t *indices;                  /* three a triangle */
    float *positions;                   /* x y z */
    float *normals;                     /* x y z, unit; without them, shade flat */
    float *tangents;                    /* x y z, unit, and w = 1 or -1: the bitangent is w * normal x tangent */
    float *uvs[SCENE_UV_SETS];          /* u v */
    float *colors;                      /* r g b a, linear */

    /* A vertex has influence_count (a multiple of 4) joints and weights, the heaviest first, which sum to 1.
     * Unused ones are joint 0 with weight 0. Joints index the `joints` of the node's skin. */
    uint32_t influence_count;
    uint16_t *joints;
    float *weights;

    kiln_morph_target *targets; /* the mesh's target_count of them */

    /* Optional, and only read to write OBJ: what the mesh was before it became triangles of floats. */
    uint32_t *vertex_points;   /* for each vertex, which of the mesh's `points` it lies on */
    uint32_t polygon_count;    /* 0: the triangles are the polygons */
    uint32_t *polygon_sizes;   /* corners of each */
    uint32_t *polygon_corners; /* vertices, polygon after polygon */
} scene_primitive;

typedef struct scene_mesh {
    const char *name;
    uint32_t primitive_count, target_count;
    scene_primitive *primitives;
    const char **target_names; /* may be NULL */
    float *weights;            /* of the targets, unless the node has its own; NULL for zeros */

    uint32_t point_count; /* optional: shared positions at full precision, for every primitive's vertex_points */
    double *points;       /* x y z */
} scene_mesh;

/* Scales, then rotates, then translates. */
typedef struct scene_transform {
    float translation[3], rotation[4], scale[3];
} scene_transform;

/* Start from scene_default_node. Nodes may come in any order. */
typedef struct scene_node {
    const char *name;
    int parent, mesh, skin;
    scene_transform transform;
    const float *matrix; /* 16 numbers that stand in for `transform`, or NULL; such a node cannot be moved by a clip */
    float *weights;      /* of the mesh's targets, or NULL */
    bool hidden;         /* with all below it: not drawn, though it may serve as a joint */
} scene_node;

/* A skinned vertex goes through world(joint) * inverse_bind straight to world space, whatever its own node does. */
typedef struct scene_skin {
    const char *name;
    uint32_t joint_count;
    uint32_t *joints;     /* nodes */
    float *inverse_binds; /* 16 a joint; NULL for identities */
} scene_skin;

typedef enum scene_path { SCENE_TRANSLATION, SCENE_ROTATION, SCENE_SCALE, SCENE_WEIGHTS } scene_path;
typedef enum scene_interpolation { SCENE_LINEAR, SCENE_STEP, SCENE_CUBIC } scene_interpolation;

typedef struct scene_channel {
    uint32_t node;
    scene_path path;
    scene_interpolation interpolation;
    uint32_t key_count; /* at least 1 */
    float *times;       /* seconds, rising; channels may share the array */
    /* scene_channel_width numbers a key, or for SCENE_CUBIC three such groups: in-tangent, value, out-tangent.
     * Rotations are unit. */
    float *values;
} scene_channel;

typedef struct scene_clip {
    const char *name;
    uint32_t channel_count;
    scene_channel *channels;
    float duration; /* set by scene_finish: the time of the last key */
} scene_clip;

/* Something to draw: one primitive that has triangles, placed by one node that is not hidden. */
typedef struct scene_part {
    uint32_t node;
    int skin; /* SCENE_NONE unless the node has a skin and the primitive has joints */
    const scene_mesh *mesh;
    const scene_primitive *primitive;
} scene_part;

struct kiln_scene {
    zone zone;
    const char *copyright;
    ARRAY(scene_node) nodes;
    ARRAY(scene_mesh) meshes;
    ARRAY(scene_material) materials;
    ARRAY(scene_image) images;
    ARRAY(scene_skin) skins;
    ARRAY(scene_clip) clips;

    /* Set by scene_finish. */
    uint32_t *order; /* every node, parents before their children */
    ARRAY(scene_part) parts;
};

/* An empty scene, for kiln_scene_free. Either of the first two arguments may be NULL. */
kiln_scene *scene_create(const kiln_allocator *allocator, const kiln_limits *limits, kiln_error *error);

/* Derives the order, the parts and the durations, and refuses a cycle of nodes or a joint that a skin lacks.
 * All other indices must be in range. May be called again after a change. Errors go to the scene's zone. */
bool scene_finish(kiln_scene *scene);

/* The end of a function that makes a scene: gives it back, or if its zone has failed, frees it and fills *error. */
kiln_scene *scene_or_error(kiln_scene *scene, kiln_error *error);

scene_node scene_default_node(void);         /* a root at the origin that holds nothing */
scene_material scene_default_material(void); /* glTF's: white, metallic and rough, with no maps */

/* Takes a matrix apart. Any shear is lost, and a mirror goes to the scale in x. */
scene_transform scene_transform_of(const float matrix[16]);

size_t scene_triangle_count(const kiln_scene *scene); /* of all its parts */

/* 3 for a translation or scale, 4 for a rotation, and the number of targets for weights. */
uint32_t scene_channel_width(const kiln_scene *scene, const scene_channel *channel);

/* Puts raw joints and weights in the form that scene_primitive describes. A vertex with no weight follows its first
 * joint. */
void scene_normalize_influences(scene_primitive *primitive);
