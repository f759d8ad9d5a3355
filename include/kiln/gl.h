/* Bakes recipes on the GPU, into textures of the caller's own OpenGL 3.3 or OpenGL ES 3.0 context.
 *
 * It needs no GL header, and the conventions of <kiln/kiln.h> hold. The context must be current in every call here.
 * Each call leaves its state as it was, except that errors waiting in glGetError are cleared. */
#ifndef KILN_GL_H
#define KILN_GL_H

#include "kiln/kiln.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Keeps compiled shaders and spare textures from one bake to the next. It belongs to one context. */
typedef struct kiln_gl kiln_gl;

KILN_API kiln_gl *kiln_gl_create(const kiln_allocator *allocator, kiln_error *error);
KILN_API void kiln_gl_free(kiln_gl *gl); /* accepts NULL */

/* A GL_TEXTURE_2D that receives one output in level 0, with the top row at t = 0, as if kiln_bake's image had been
 * uploaded to it. Grey fills R, G and B; an absent alpha is opaque. */
typedef struct kiln_gl_texture {
    const char *output;
    /* A texture of the bake's size, in any format but an integer one that the context can draw to. If it is 0, a bake
     * that succeeds puts a new one here, for the caller to delete: it repeats, and is GL_SRGB8_ALPHA8 for an output
     * that holds sRGB colour and GL_RGBA8 for any other. */
    unsigned name;
    bool mipmaps; /* fill the other levels too */
    uint64_t reserved[2];
} kiln_gl_texture;

/* Nothing is read back, and the GPU may still be at work when this returns. The options' `threads` and `cache` are
 * not used. After a failure the texels are undefined. */
KILN_API kiln_status kiln_gl_bake(kiln_gl *gl, const kiln_recipe *recipe, kiln_gl_texture *textures,
                                  size_t texture_count, const kiln_bake_options *options, kiln_error *error);

#ifdef __cplusplus
}
#endif

#endif
