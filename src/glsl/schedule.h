/* Turns a plan into draws: fragment shaders that each fill a few textures from others. It calls no GL, and serves
 * both the baker and exported shaders.
 *
 * Each pass of the plan runs tile by tile. Within it, what a neighbour or a blur reads goes to a scratch texture that
 * covers the tile and its margin. Rasters are whole, four channels to a texture. */
#pragma once

#include "glsl/source.h"

enum { GLSL_MOST_INPUTS = 16, GLSL_MOST_TARGETS = 8 };

typedef enum glsl_role { GLSL_SCRATCH, GLSL_RASTER, GLSL_PICTURE, GLSL_OUTPUT } glsl_role;

/* Textures of one shape can stand in for one another. */
typedef struct glsl_shape {
    int width, height, channels /* 1, 2 or 4 */, levels;
    ir_storage storage;
} glsl_shape;

typedef struct glsl_texture {
    glsl_role role;
    glsl_shape shape;
    ir_margin margin; /* of scratch, in its own texels */
    int row_shift;    /* scratch of a wide blur keeps only one row in 2^row_shift */
    ir_picture_source source;
    uint32_t output;
    size_t first_draw, last_draw; /* it must keep its texels from the one to the other */
} glsl_texture;

/* A shader's text lacks the version line and the library. It declares
 *     kiln_place, an ivec4: the tile's first pixel, then the target's texel under fragment (0, 0);
 *     kiln_level, an int, if it makes mip levels;
 *     kiln_input0 and so on, and the recipe's parameters. */
typedef struct glsl_shader {
    const char *text;
    uint64_t hash;
    uint64_t uniforms; /* a bit for each parameter */
    bool reads_16_bits;
} glsl_shader;

typedef struct glsl_draw {
    uint32_t shader;
    uint32_t inputs[GLSL_MOST_INPUTS], targets[GLSL_MOST_TARGETS];
    int input_count, target_count;
    int level; /* of its target, which is then its input too */
} glsl_draw;

/* Draws that run for each tile of a grid. */
typedef struct glsl_pass {
    int width, height, tile_width, tile_height;
    size_t first_draw, end_draw;
} glsl_pass;

typedef enum glsl_delivery {
    GLSL_AS_BITS, /* of floats, to an integer texture */
    GLSL_AS_COLOR,
    GLSL_AS_LINEAR_COLOR, /* for a texture that encodes what it is given as sRGB */
} glsl_delivery;

typedef struct glsl_output {
    glsl_delivery delivery;
    bool clamps; /* each sample, before they are averaged */
} glsl_output;

typedef struct glsl_options {
    const glsl_output *outputs;
    int samples;
    int most_targets; /* of one draw */
    int tile_side;    /* tiles grow past this only where margins are wide */
    int longest_side; /* of a texture: a power of two */
} glsl_options;

typedef struct glsl_schedule {
    ARRAY(glsl_texture) textures;
    ARRAY(glsl_shader) shaders; /* each distinct one once */
    ARRAY(glsl_draw) draws;
    ARRAY(glsl_pass) passes;
    bool paged; /* some texture is too long, so all but the outputs are arrays of pages of the longest side */
} glsl_schedule;

bool glsl_schedule_make(zone *z, const glsl_source *source, const glsl_options *options, glsl_schedule *schedule);

static inline int glsl_level_side(int side, int level)
{
    return MAX(side >> level, 1);
}

static inline size_t glsl_texel_size(glsl_shape shape)
{
    return (size_t)shape.channels * (shape.storage == IR_FLOAT32 ? 4 : 2);
}

/* The texels of a picture's texture, row after row. */
void *glsl_picture_texels(zone *z, const glsl_texture *texture);
