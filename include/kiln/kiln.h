/* kiln's runtime: bakes recipes into the caller's memory. It does no file I/O; <kiln/io.h> reads and writes files.
 *
 * Throughout: zero in any field of an options struct selects its default, and every `options` and `error` pointer
 * may be NULL. A call that fails fills *error, leaks nothing and leaves the recipe as it was. There is no global
 * state, and any number of threads may read (bake, describe) one recipe at once.
 *
 * Later releases put new fields in place of `reserved`, so it must be zero: start each struct from an initializer. */
#ifndef KILN_KILN_H
#define KILN_KILN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__) && !defined(_WIN32)
#define KILN_API __attribute__((visibility("default")))
#else
#define KILN_API
#endif

#define KILN_VERSION "0.1.0"
#define KILN_VERSION_NUMBER 100 /* major * 10000 + minor * 100 + patch */

/* Of the library that is running, which may be newer than this header. */
KILN_API const char *kiln_version(void);
KILN_API int kiln_version_number(void);

/* Later releases may add more, all of them failures. */
typedef enum kiln_status {
    KILN_OK,
    KILN_BAD_INPUT,  /* a recipe or another file is at fault */
    KILN_BAD_OPTION, /* an argument of the call is at fault */
    KILN_OVER_LIMIT, /* see kiln_limits */
    KILN_NO_MEMORY,
    KILN_CANCELLED,
    KILN_IO_ERROR,
    KILN_UNSUPPORTED /* this machine or this build cannot do it */
} kiln_status;

typedef struct kiln_error {
    kiln_status status;
    int line, column;  /* in the input, from 1; 0 when no place applies */
    char node[116];    /* the key of the node at fault, or empty */
    char message[384]; /* what is wrong and what would be accepted */
    uint64_t reserved[4];
} kiln_error;

/* Called only on the thread that called into kiln. Blocks need no more alignment than malloc gives. */
typedef struct kiln_allocator {
    void *(*allocate)(void *user, size_t size);
    void (*release)(void *user, void *block, size_t size);
    void *user;
} kiln_allocator;

/* What one call may spend before it refuses with KILN_OVER_LIMIT. docs/limits.md has the defaults. */
typedef struct kiln_limits {
    uint64_t memory;       /* bytes held at once, not counting the caller's images */
    uint64_t file_size;    /* bytes of one input file */
    uint64_t nodes;        /* nodes, counted again for each transform chain or call that reaches them */
    uint64_t nesting;      /* transforms, calls and imports inside one another */
    uint64_t instructions; /* size of the compiled program */
    uint64_t pixels;       /* of one image */
    uint64_t work;         /* instructions times the pixels they run on */
    uint64_t faces;        /* of one mesh */
    uint64_t reserved[8];
} kiln_limits;

typedef struct kiln_recipe kiln_recipe;

typedef struct kiln_load_options {
    kiln_allocator allocator; /* default malloc; also serves every later call on the recipe */
    kiln_limits limits;       /* also hold for every later call on the recipe */
    void (*warn)(void *user, const kiln_error *warning);
    void *user;
    const char *directory;    /* where paths in a recipe loaded from memory start; default: it may name no file */
    const char *library;      /* the folder of the recipes that can be imported by name; default: none */
    bool allow_outside_paths; /* lets a path in the recipe leave the recipe's folder */
    const char *name;         /* of the recipe to take from a pack that holds several */
    uint64_t reserved[8];
} kiln_load_options;

/* Loads a recipe from a pack, the bytes of a .kiln file, which it does not keep. Gives NULL on failure. */
KILN_API kiln_recipe *kiln_recipe_unpack(const void *pack, size_t size, const kiln_load_options *options,
                                         kiln_error *error);

/* The names in a pack of several recipes, which point into it; NULL past the last. A pack of one has none. */
KILN_API const char *kiln_pack_name(const void *pack, size_t size, size_t index);

KILN_API void kiln_recipe_free(kiln_recipe *recipe); /* accepts NULL */

/* Sets a declared parameter, "NODE.PARAMETER", "MESH.PARAMETER" or "MATERIAL.MEMBER" to numbers or to text (a choice,
 * a string, "#rrggbb"). */
KILN_API kiln_status kiln_set(kiln_recipe *recipe, const char *name, const double *values, size_t count,
                              kiln_error *error);
KILN_API kiln_status kiln_set_text(kiln_recipe *recipe, const char *name, const char *text, kiln_error *error);

typedef struct kiln_output {
    const char *name;  /* lives as long as the recipe */
    int channels;      /* 1 (grey), 3 (RGB) or 4 (RGBA, straight alpha) */
    bool srgb;         /* holds sRGB colour, not plain data */
    int width, height; /* the size the recipe suggests */
    uint64_t reserved[4];
} kiln_output;

KILN_API size_t kiln_output_count(const kiln_recipe *recipe);
KILN_API kiln_output kiln_output_at(const kiln_recipe *recipe, size_t index); /* all zero past the end */

typedef enum kiln_sample_type { KILN_U8, KILN_U16, KILN_F32 } kiln_sample_type;

/* Memory of the caller's that receives one output, top row first, channels interleaved, in native byte order.
 * KILN_U8 and KILN_U16 are clamped to 0..1 and rounded; KILN_F32 is stored as computed. */
typedef struct kiln_image {
    const char *output;
    void *pixels;
    int channels; /* 1 to 4; default: the output's own. Grey fills R, G and B; an absent alpha is opaque */
    kiln_sample_type type;
    size_t stride; /* bytes from one row to the next; default: no padding */
    uint64_t reserved[2];
} kiln_image;

/* Keeps costly results between bakes, so that after a change only what the change reaches is computed again.
 * It never alters a pixel. It may serve several recipes, but one bake at a time. */
typedef struct kiln_cache kiln_cache;

KILN_API kiln_cache *kiln_cache_new(size_t capacity, const kiln_allocator *allocator); /* bytes; default 512 MiB */
KILN_API void kiln_cache_free(kiln_cache *cache);                                      /* accepts NULL */

typedef struct kiln_bake_options {
    int width, height; /* default: the size the recipe suggests */
    int samples;       /* averages samples x samples points in each pixel; 1 (default) to 16 */
    int threads;       /* default 1; never changes the result */
    uint32_t seed;     /* another seed gives another take of every random operator */
    /* Called on the calling thread with 0..1. Returning false stops the bake with KILN_CANCELLED. */
    bool (*progress)(void *user, float done);
    void *user;
    kiln_cache *cache; /* default: none */
    uint64_t reserved[8];
} kiln_bake_options;

/* Fills the images, which share the work their outputs have in common. After a failure their pixels are undefined. */
KILN_API kiln_status kiln_bake(const kiln_recipe *recipe, const kiln_image *images, size_t image_count,
                               const kiln_bake_options *options, kiln_error *error);

/* Scenes: meshes, skins and clips, in glTF's conventions. Matrices are 16 floats, column by column. A scene never
 * changes, so threads may share it; what these calls hand out lives as long as it does. */
typedef struct kiln_scene kiln_scene;

KILN_API void kiln_scene_free(kiln_scene *scene); /* accepts NULL; free its poses first */

typedef struct kiln_build_options {
    const char *mesh; /* only this mesh, at the origin; default: the recipe's scene */
    int threads;      /* for the textures that tints read; default 1; never changes the result */
    uint32_t seed;    /* as in kiln_bake_options, like the next two */
    bool (*progress)(void *user, float done);
    void *user;
    uint64_t reserved[4];
} kiln_build_options;

/* Builds a recipe's meshes, but not the textures of its materials. Gives NULL on failure. The scene may outlive the
 * recipe, whose allocator it shares. */
KILN_API kiln_scene *kiln_build(const kiln_recipe *recipe, const kiln_build_options *options, kiln_error *error);

/* What a morph target adds to each vertex at weight 1: x y z. Any of the three may be NULL. */
typedef struct kiln_morph_target {
    const float *positions, *normals, *tangents;
    uint64_t reserved[2];
} kiln_morph_target;

/* Triangles of one material, placed by one node. Every per-vertex array but `positions` may be NULL. */
typedef struct kiln_part {
    const char *mesh, *material; /* names, or empty */
    int node, skin;              /* skin is -1 if it has none */
    size_t vertex_count, index_count, influence_count, target_count;
    const uint32_t *indices;          /* three a triangle, counter-clockwise */
    const float *positions, *normals; /* x y z */
    const float *tangents;            /* x y z, and the sign of the bitangent */
    const float *uvs[4];              /* u v, from the top left */
    const float *colors;              /* r g b a, linear */
    const uint16_t *joints;           /* influence_count a vertex, which is a multiple of 4 */
    const float *weights;             /* likewise; the heaviest first, and they sum to 1 */
    const kiln_morph_target *targets;
    uint64_t reserved[4];
} kiln_part;

KILN_API size_t kiln_part_count(const kiln_scene *scene);
KILN_API kiln_part kiln_part_at(const kiln_scene *scene, size_t index); /* all zero past the end */

typedef struct kiln_clip {
    const char *name; /* or empty */
    float duration;   /* seconds */
    uint64_t reserved[2];
} kiln_clip;

KILN_API size_t kiln_clip_count(const kiln_scene *scene);
KILN_API kiln_clip kiln_clip_at(const kiln_scene *scene, size_t index); /* all zero past the end */

KILN_API int kiln_node_find(const kiln_scene *scene, const char *name); /* -1 if no node has that name */

/* Poses: where a scene's nodes are at one moment. Only kiln_pose_create allocates. Each animated character needs a
 * pose of its own, and one thread at a time may change it. */
typedef struct kiln_pose kiln_pose;

enum { KILN_REST = -1 }; /* in place of a clip: the nodes as they are stored */

KILN_API kiln_pose *kiln_pose_create(const kiln_scene *scene, kiln_error *error); /* starts at rest */
KILN_API void kiln_pose_free(kiln_pose *pose);                                    /* accepts NULL */

/* Time is clamped to the clip's keys; wrap it yourself to loop. A clip that the scene lacks counts as KILN_REST. */
KILN_API void kiln_pose_sample(kiln_pose *pose, int clip, float seconds);
/* Cross-fades: a `fade` of 0 gives the first clip and 1 the second. */
KILN_API void kiln_pose_fade(kiln_pose *pose, int from_clip, float from_seconds, int to_clip, float to_seconds,
                             float fade);

/* RGBA32F texels, eight a joint: the columns of its matrix, then those of its normal matrix. The width is a multiple
 * of 8, so a joint lies in one row. The address and the size stay the same for the life of the pose. */
typedef struct kiln_joint_texture {
    const float *texels;
    int width, height, joint_count;
    uint64_t reserved[2];
} kiln_joint_texture;

KILN_API kiln_joint_texture kiln_pose_joints(const kiln_pose *pose, int skin); /* all zero if there is no such skin */
KILN_API const float *kiln_pose_matrix(const kiln_pose *pose, int node);       /* node to world, or NULL */
KILN_API const float *kiln_pose_weights(const kiln_pose *pose, int node);      /* of its morph targets, or NULL */

/* Morphs and skins a part into world space on the CPU, with the same bytes on every machine. Fills 3, 3 and 4 floats
 * a vertex. `normals` and `tangents` may be NULL, and are left alone if the part has none. */
KILN_API void kiln_pose_vertices(const kiln_pose *pose, size_t part, float *positions, float *normals, float *tangents);

#ifdef __cplusplus
}
#endif

#endif
