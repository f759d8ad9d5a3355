/* A thread's memory for one plane. Columns and rows are counted from the corner of its tile. */
#pragma once

#include "cpu/program.h"

typedef struct tile {
    int x, y, width, height;
} tile;

typedef struct plane_view {
    float *origin; /* column 0 of the ring's first row */
    size_t stride;
    int rows, margin_y;
} plane_view;

static inline float *plane_row(const plane_view *plane, int y)
{
    return plane->origin + (size_t)((y + plane->margin_y) % plane->rows) * plane->stride;
}

/* The columns that are computed for a margin: whole, aligned vectors. The surplus holds numbers that nobody keeps. */
typedef struct extent {
    int from, count;
} extent;

static inline extent extent_of(int size, int margin)
{
    const int from = -round_up(margin, 16);
    return (extent){ from, round_up(size + margin - from, GRAIN) };
}

/* Hands out pieces of one block. With no block it only adds up their sizes, so one function can both measure and lay
 * out a thread's memory. */
typedef struct carver {
    char *block;
    uint64_t used;
} carver;

static inline void *carve(carver *c, uint64_t count, size_t size)
{
    void *piece = c->block ? c->block + c->used : NULL;
    c->used += (count * size + 63) / 64 * 64;
    return piece;
}

/* Leaves room for a reader's surplus columns on both sides. */
static inline plane_view carve_plane(carver *c, int width, int margin_x, int rows, int margin_y)
{
    const int left = round_up(margin_x, 16) + 32;
    /* An odd count of cache lines keeps the rows of a column out of each other's cache sets. */
    const size_t stride = (size_t)round_up(left + width + margin_x + 2 * GRAIN + 16, 16) | 16;
    float *memory = carve(c, (uint64_t)rows * stride, sizeof(float));
    return (plane_view){ memory ? memory + left : NULL, stride, rows, margin_y };
}
