/* One thread's share of a pass: its memory, and the computing of one tile. */
#pragma once

#include "cpu/blur.h"

/* What all the workers of a pass share. They only read it. */
typedef struct pass_job {
    const cpu_program *program;
    const ir_plan *plan;
    const cpu_kernels *kernels;
    const raster *rasters;   /* one for each of the plan's; one that is not to be stored has no texels */
    const picture *pictures; /* one for each output */
    int samples;             /* pixels of the pass along each side of a picture's pixel */
    int tile_width, tile_height;
} pass_job;

typedef struct worker {
    const pass_job *job;
    plane_view *planes;
    blur_state *blurs; /* in the order they run */
    float **slots;
    float *temporaries;
    char *kept;
    plane_view *sums; /* for supersampling: a row for each channel of each target */
    tile tile;
} worker;

/* Lays out a worker's memory, which must start zeroed. With an empty carver, only measures it. */
worker worker_carve(carver *c, const pass_job *job);

/* Gives the top of the first band, which lies above the tile when stages must get ahead. Bands then follow every
 * program->band rows, to the tile's height. */
int worker_start(worker *w, tile t);
void worker_run_band(worker *w, int band_top);

/* Writes row y of the tile to the stage's targets. */
void worker_store_row(worker *w, const cpu_stage *stage, int y);
