#include "cpu/raster.h"

size_t raster_level_size(ir_grid grid, int level)
{
    const size_t texels = (size_t)mip_side(grid.width, level) * (size_t)mip_side(grid.height, level);
    return texels * texel_size(grid.storage) + RASTER_SLACK;
}

int raster_full_level_count(ir_grid grid)
{
    int count = 1;
    while (MAX(grid.width, grid.height) >> count)
        count++;
    return count;
}

/* Texel i of a halved side covers one, two or (if the side was odd) parts of three. Gives their count. */
static int area_weights(int side, int i, float weights[3])
{
    const int half = side / 2;
    if (side == 1 || side % 2 == 0) {
        weights[0] = weights[1] = side == 1 ? 1 : 0.5f;
        return MIN(side, 2);
    }
    weights[0] = (float)(half - i) / (float)side;
    weights[1] = (float)half / (float)side;
    weights[2] = (float)(i + 1) / (float)side;
    return 3;
}

bool raster_reduce(zone *z, const cpu_kernels *kernels, const raster *r, int level)
{
    const int width = mip_side(r->grid.width, level - 1), height = mip_side(r->grid.height, level - 1);
    const size_t stride = (size_t)round_up(width, GRAIN);
    float *rows = ZONE_NEW(z, float, 4 * stride), weights[3];
    if (!rows)
        return false;
    const float *taps[3] = { rows + stride, rows + 2 * stride, rows + 3 * stride };
    for (int y = 0; y < mip_side(height, 1); y++) {
        const int row_count = area_weights(height, y, weights);
        for (int k = 0; k < row_count; k++)
            kernels->decode(rows + (k + 1) * stride, raster_row(r, level - 1, 2 * y + k), r->grid.storage, width);
        kernels->weigh(rows, taps, weights, row_count, (int)stride);
        for (int x = 0; x < mip_side(width, 1); x++) {
            float sum = 0;
            for (int k = 0, count = area_weights(width, x, weights); k < count; k++)
                sum += rows[2 * x + k] * weights[k];
            rows[x] = sum;
        }
        kernels->encode(raster_row(r, level, y), rows, r->grid.storage, mip_side(width, 1));
    }
    zone_free(z, rows);
    return true;
}

void raster_copy_picture(const raster *r, const picture *source, int channel)
{
    for (int y = 0; y < source->height; y++) {
        const void *from = picture_row(source, y);
        void *to = raster_row(r, 0, y);
        for (int x = 0, at = channel; x < source->width; x++, at += source->channels) {
            if (source->type == KILN_F32)
                ((float *)to)[x] = ((const float *)from)[at];
            else
                ((uint16_t *)to)[x] =
                    source->type == KILN_U8 ? ((const uint8_t *)from)[at] * 257 : ((const uint16_t *)from)[at];
        }
    }
}

void *pool_take(raster_pool *pool, size_t size)
{
    for (size_t i = 0; i < pool->idle.count; i++) {
        const pooled_block block = pool->idle.items[i];
        if (block.size == size) {
            pool->idle.items[i] = pool->idle.items[--pool->idle.count];
            return block.memory;
        }
    }
    /* Idle blocks of other sizes go first, so the pool never raises the peak. */
    while (pool->idle.count)
        zone_free(pool->zone, pool->idle.items[--pool->idle.count].memory);
    return zone_alloc_raw(pool->zone, size, 1);
}

void pool_give(raster_pool *pool, void *memory, size_t size)
{
    (void)ARRAY_PUSH(pool->zone, &pool->idle, (pooled_block){ memory, size });
}
