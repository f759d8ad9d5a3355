/* Between the files that make a schedule. */
#pragma once

#include "glsl/code.h"
#include "glsl/schedule.h"

#define NO_TEXTURE 0 /* the first of a schedule's textures is a placeholder */

typedef struct location {
    uint32_t texture;
    int channel;
} location;

typedef struct scheduler {
    zone *zone;
    const glsl_source *source;
    const glsl_options *options;
    glsl_schedule *schedule;
    hash_index shader_index;
    location *rasters; /* for each of the plan's */

    /* The pass at hand, and for each of its values: */
    const ir_pass *pass;
    glsl_pass grid;
    location *stored;  /* with all its margin */
    location *spilled; /* only for the next draw */
    uint32_t *tables;  /* the texture of a long ramp */
    uint32_t *uses;    /* by the next draw */
} scheduler;

/* Values that go to one texture. */
typedef struct packet {
    uint32_t texture;
    ir_output values;
} packet;

/* Where the next draw finds a value instead of computing it, if anywhere. */
static inline location found_at(const scheduler *s, ir_value value)
{
    return s->spilled[value].texture ? s->spilled[value] : s->stored[value];
}

/* These give NO_TEXTURE or false once the zone has recorded why. */
uint32_t add_scratch(scheduler *s, int channels, ir_margin margin, int row_shift);

/* Computes the values that `uses` counts. */
bool draw_values(scheduler *s, const packet *packets, int count);
/* Blurs up to four values that have one kernel and one margin, and notes where they are stored. */
bool draw_blurs(scheduler *s, const ir_value *blurs, int count);
/* Copies stored values to an output, averaging the samples of each pixel. */
bool draw_output(scheduler *s, const packet *output);
bool draw_mip_level(scheduler *s, uint32_t texture, int level);
