/* The memory of rasters, their mip levels, and rasters made from pictures. */
#pragma once

#include "cpu/kernels.h"

size_t raster_level_size(ir_grid grid, int level);
int raster_full_level_count(ir_grid grid);

/* Fills a level from the one above it, each texel with the mean of the area it covers. */
bool raster_reduce(zone *z, const cpu_kernels *kernels, const raster *r, int level);

/* Fills level 0 from one channel of a picture of the same size. */
void raster_copy_picture(const raster *r, const picture *source, int channel);

/* Blocks that rasters have given back, for the next of the same size: fresh pages cost more than a cheap pass does. */
typedef struct pooled_block {
    void *memory;
    size_t size;
} pooled_block;

typedef struct raster_pool {
    zone *zone;
    ARRAY(pooled_block) idle;
} raster_pool;

void *pool_take(raster_pool *pool, size_t size);
void pool_give(raster_pool *pool, void *memory, size_t size);
