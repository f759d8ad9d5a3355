/* Moves finished rows from a worker's planes to rasters and pictures. */
#include "cpu/worker.h"

/* Images are larger than the caches. Asked for now, the next row arrives while its pixels are being computed. */
static void prefetch_row(const char *row, size_t size)
{
    for (size_t at = 0; at < size; at += 64)
        __builtin_prefetch(row + at, 1, 2);
}

/* A raster's margin belongs to the tiles at the image's edge; elsewhere a tile stores only its own pixels. */
static void store_in_raster(const worker *w, uint32_t index, const float *row, int y)
{
    const raster *r = &w->job->rasters[index];
    const ir_margin margin = w->job->plan->rasters.items[index].margin;
    const ir_pass *pass = w->job->program->pass;
    const tile *t = &w->tile;
    if (!r->levels[0] || (y < 0 && t->y > 0) || (y >= t->height && t->y + t->height < pass->height))
        return;
    const int from = t->x == 0 ? -margin.x : 0, to = t->width + (t->x + t->width == pass->width ? margin.x : 0);
    const size_t texel = texel_size(r->grid.storage), start = (size_t)(t->x + from + margin.x) * texel;
    w->job->kernels->encode((char *)raster_row(r, 0, t->y + y + margin.y) + start, row + from, r->grid.storage,
                            to - from);
    if (y + 1 < t->height)
        prefetch_row((char *)raster_row(r, 0, t->y + y + 1 + margin.y) + start, (size_t)(to - from) * texel);
}

/* Replaces the front of a row of sums with the means of its squares of samples. */
static void average_squares(float *sums, int samples, int count)
{
    for (int x = 0; x < count; x++) {
        float sum = 0;
        for (int i = 0; i < samples; i++)
            sum += sums[x * samples + i];
        sums[x] = sum / (float)(samples * samples);
    }
}

static void store_in_picture(const worker *w, const picture *p, const plane_view *sums, const float **rows, int y)
{
    const cpu_kernels *kernels = w->job->kernels;
    const int samples = w->job->samples, width = w->tile.width;
    for (int c = 0; samples > 1 && c < p->channels; c++) {
        float *sum = plane_row(sums, c);
        if (y % samples == 0)
            memset(sum, 0, (size_t)round_up(width, GRAIN) * sizeof *sum);
        kernels->accumulate(sum, rows[c], p->type != KILN_F32, round_up(width, GRAIN));
        if (y % samples == samples - 1)
            average_squares(sum, samples, width / samples);
        rows[c] = sum;
    }
    if (y % samples != samples - 1)
        return;
    const size_t pixel = (size_t)p->channels * sample_size(p->type);
    char *pixels = (char *)picture_row(p, (w->tile.y + y) / samples) + (size_t)(w->tile.x / samples) * pixel;
    kernels->pack(pixels, rows, p->channels, p->type, width / samples);
    if (y + 1 < w->tile.height)
        prefetch_row(pixels + p->stride, (size_t)(width / samples) * pixel);
}

void worker_store_row(worker *w, const cpu_stage *stage, int y)
{
    const cpu_program *p = w->job->program;
    for (size_t i = 0; i < stage->targets.count; i++) {
        const ir_target *target = &p->pass->targets.items[stage->targets.items[i]];
        const float *rows[4];
        for (int c = 0; c < 4; c++) {
            const ir_value value = target->values.channels[MIN(c, target->values.channel_count - 1)];
            rows[c] = plane_row(&w->planes[p->values[value].plane], y);
        }
        if (target->is_raster)
            store_in_raster(w, target->index, rows[0], y);
        else
            store_in_picture(w, &w->job->pictures[target->index], &w->sums[stage->targets.items[i]], rows, y);
    }
}
