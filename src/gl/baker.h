/* The GPU back end: runs a schedule of draws in the current context. */
#pragma once

#include "gl/context.h"
#include "glsl/schedule.h"
#include "kiln/gl.h"

typedef struct cached_program {
    uint64_t hash;
    GLuint name;
    GLint place, level; /* where these uniforms are */
    uint64_t last_bake;
} cached_program;

/* A texture of integers. If paged, it is an array of pages of the longest side. */
typedef struct gpu_texture {
    GLuint name;
    glsl_shape shape;
    bool paged;
} gpu_texture;

struct kiln_gl {
    zone zone;
    /* The driver's limits. A test may lower them. */
    int longest_side, most_targets, most_pages;
    GLuint framebuffer, vertex_array;
    ARRAY(cached_program) programs;
    ARRAY(gpu_texture) idle; /* the oldest first */
    uint64_t idle_bytes, taken_bytes;
    uint64_t bakes, compilations;
};

/* As bake_nodes, which it is if `gl` is NULL. */
bool bake_nodes_on(zone *z, kiln_gl *gl, const kiln_recipe *recipe, const bake_request *requests, size_t count,
                   const kiln_bake_options *options);

/* ---- Between the baker's own files, which all expect the context's state to be borrowed ---- */

/* Each output goes to its texture if there are `textures`, and else is read back to its request's picture. */
typedef struct gpu_job {
    const glsl_source *source;
    const glsl_schedule *schedule;
    const bake_request *requests;
    const GLuint *textures;
    const kiln_bake_options *options;
} gpu_job;

bool gpu_run(zone *z, kiln_gl *gl, const gpu_job *job);

/* Finds or builds a shader's program. */
bool gpu_program_for(zone *z, kiln_gl *gl, const glsl_shader *shader, bool paged, cached_program *program);
void gpu_forget_programs(kiln_gl *gl, size_t most_kept);

/* Textures count against the zone's memory limit while they are taken. */
bool gpu_texture_take(zone *z, kiln_gl *gl, glsl_shape shape, bool paged, gpu_texture *texture);
void gpu_texture_give(kiln_gl *gl, gpu_texture *texture); /* accepts one that is all zero, and leaves it so */
void gpu_texture_upload(const kiln_gl *gl, const gpu_texture *texture, const void *texels);
void gpu_forget_textures(kiln_gl *gl, uint64_t most_kept);

static inline GLenum gpu_texture_target(const gpu_texture *texture)
{
    return texture->paged ? GL_TEXTURE_2D_ARRAY : GL_TEXTURE_2D;
}

static inline int gpu_pages_along(const kiln_gl *gl, int side)
{
    return (side - 1) / gl->longest_side + 1;
}
