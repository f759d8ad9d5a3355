/* Textures for pictures and for tables of numbers. */
#pragma once

#include "base/picture.h"
#include "gl/context.h"

/* A new texture, left bound, that clamps to its edges and has no mip levels. */
GLuint gl_texture_create(GLenum target, GLint filter);

/* With mip levels. A picture too large for the driver is halved until it fits. Gives 0 after an error. */
GLuint gl_texture_from_picture(zone *z, const picture *source, bool srgb);

/* A table is a long array of floats, folded into rows of a texture for a vertex shader to index. */
enum { GL_TABLE_WIDTH = 2048 };

typedef struct gl_table {
    int channels, rows; /* 1, 2 or 3 floats a texel */
    float *values;      /* zeroed */
} gl_table;

bool gl_table_allocate(zone *z, gl_table *table, uint64_t texels, int channels, const char *contents);
void gl_table_upload(const gl_table *table); /* to the bound texture */

static inline void gl_texture_bind(int unit, GLenum target, GLuint texture)
{
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(target, texture);
}
