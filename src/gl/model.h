/* A scene on the GPU: its buffers and textures, and one pose of it. */
#pragma once

#include "gl/camera.h"
#include "gl/texture.h"
#include "gl/variants.h"

typedef struct model_primitive {
    GLuint vertex_array, vertices, indices;
    GLuint influence_table, target_table;
    GLuint outline; /* the indices of a coarse stand-in, for the blurriest shadows */
    int vertex_count, index_count, outline_count;
    int target_texels; /* 1 for positions, 2 with normals, 3 with tangents too */
    vec3s middle;
} model_primitive;

typedef struct model_part {
    const model_primitive *primitive;
    const scene_material *material;
    unsigned features; /* for variant_use */
    int first_weight;  /* in the weight table */
} model_part;

typedef struct model {
    const kiln_scene *scene;
    const kiln_pose *pose;
    stage stage;
    model_part *parts; /* as in the scene */
    scene_material default_material;

    model_primitive *primitives; /* mesh after mesh */
    size_t primitive_count;
    GLuint *images;         /* two for each of the scene's: as data and as sRGB, or 0 if it is not used so */
    GLuint *joint_textures; /* one a skin */
    GLuint weight_texture;
    gl_table weights;
    GLuint samplers[2][3][3]; /* by `nearest` and the two wraps */
} model;

/* `m` starts all zero and needs model_destroy even after a failure. The scene must outlive it. */
bool model_create(zone *z, model *m, const kiln_scene *scene);
void model_destroy(model *m);

/* Uploads each skin's joint texture, once, and the morph weights. The pose must not change until the next call. */
bool model_set_pose(zone *z, model *m, const kiln_pose *pose, stage where);

/* Gives the current program a part's vertices, placement and material. */
void model_bind_part(const model *m, size_t part, GLuint program);
/* Draws the bound part. `coarse` allows its outline to stand in. */
void model_draw(const model_primitive *primitive, bool coarse, int instances);

/* Roughly where a part is, in stage space. */
vec3s model_part_middle(const model *m, size_t index);
