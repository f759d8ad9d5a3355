/* Separable blurs, a row at a time.
 *
 * A narrow kernel is applied tap by tap. A wide one works on every 2^level-th row, and along a row it takes every
 * 2^level-th tap of a smoothed copy. The kept rows are those of the image, not of the tile, so tiling never shows. */
#pragma once

#include "cpu/plane.h"

typedef struct blur_state {
    const ir_instr *instr;
    int margin_x;
    const float **taps;
    float *spline;               /* weights that reduce 2^level rows to one */
    plane_view work;             /* a few rows that are blurred one way, and a spare */
    plane_view reduced, blurred; /* rings of kept rows, before and after the kernel */
    int next_reduced, next_blurred;
} blur_state;

/* All of a worker's blurs share one `work`. */
plane_view blur_carve_work(carver *c, int tile_width, int widest_margin);
blur_state blur_carve(carver *c, const ir_instr *instr, int tile_width, int margin_x, plane_view work);

/* Computes a tile's rows from `top` up to `bottom`. Rows come in order, and `first` marks a tile's first call. */
void blur_rows(blur_state *blur, const cpu_kernels *kernels, const plane_view *input, const plane_view *output,
               const tile *t, int top, int bottom, bool first);
