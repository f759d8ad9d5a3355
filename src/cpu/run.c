#include "cpu/run.h"

#include "cpu/cache.h"
#include "cpu/tiles.h"

typedef struct runner {
    zone *zone;
    const ir_plan *plan;
    const picture *pictures;
    const kiln_bake_options *options;
    const cpu_kernels *kernels;
    team *team;
    raster_pool pool;
    raster *rasters;
    bool *in_cache; /* for each raster: level 0 is the cache's memory, not the pool's */
    progress progress;
    size_t live_rasters;
    uint64_t live_bytes, fixed_bytes;
    run_report *report;
    const picture *painted; /* the source of `painting`, which serves its channels in turn */
    picture painting;
} runner;

/* A dry run counts the memory and takes none. */
static bool add_level(runner *r, raster *to)
{
    const size_t size = raster_level_size(to->grid, to->level_count);
    if (r->pictures && !(to->levels[to->level_count] = pool_take(&r->pool, size)))
        return false;
    to->level_count++;
    r->live_bytes += size;
    return true;
}

static void drop_painting(runner *r)
{
    zone_free(r->zone, r->painting.pixels);
    r->painted = NULL;
    r->painting.pixels = NULL;
}

static bool copy_picture(runner *r, const raster *to, const ir_instr *instr)
{
    const ir_picture_source *source = instr->data;
    if (source->paint && source->picture != r->painted) {
        drop_painting(r);
        if (!ir_picture_pixels(r->zone, source, &r->painting))
            return false;
        r->painted = source->picture;
    }
    raster_copy_picture(to, source->paint ? &r->painting : source->picture, (int)instr->bits);
    return true;
}

static bool open_raster(runner *r, uint32_t index)
{
    const ir_planned_raster *planned = &r->plan->rasters.items[index];
    kiln_cache *cache = r->options->cache;
    raster *opened = &r->rasters[index];
    if (opened->level_count)
        return true;
    opened->grid = planned->grid;
    if (planned->remembered)
        opened->levels[0] = cache_find(cache, planned->key, planned->margin);
    else if (cache && !planned->grid.transient && !planned->picture)
        opened->levels[0] = cache_reserve(cache, planned);
    r->in_cache[index] = opened->levels[0] != NULL;
    opened->level_count = r->in_cache[index];
    if (r->in_cache[index] || planned->checkpoint)
        return true;

    r->report->most_rasters = MAX(r->report->most_rasters, r->live_rasters + 1);
    r->live_rasters++;
    return add_level(r, opened) && (!planned->picture || !r->pictures || copy_picture(r, opened, planned->picture));
}

static bool open_rasters(runner *r, const ir_pass *pass)
{
    for (const ir_instr *instr = pass->code; instr < pass->code + pass->count; instr++) {
        if (!ir_reads_raster(instr->op))
            continue;
        if (!open_raster(r, instr->raster))
            return false;
        raster *read = &r->rasters[instr->raster];
        while (instr->op == IR_FOOTPRINT && read->level_count < raster_full_level_count(read->grid))
            if (!add_level(r, read) ||
                (r->pictures && !raster_reduce(r->zone, r->kernels, read, read->level_count - 1)))
                return false;
    }
    drop_painting(r);
    for (size_t t = 0; t < pass->targets.count; t++)
        if (pass->targets.items[t].is_raster && !open_raster(r, pass->targets.items[t].index))
            return false;
    return true;
}

static void close_raster(runner *r, uint32_t index)
{
    raster *closed = &r->rasters[index];
    r->live_rasters -= closed->level_count && !r->in_cache[index];
    for (int level = r->in_cache[index]; level < closed->level_count; level++) {
        r->live_bytes -= raster_level_size(closed->grid, level);
        if (r->pictures)
            pool_give(&r->pool, closed->levels[level], raster_level_size(closed->grid, level));
    }
    closed->level_count = 0;
}

static void close_rasters(runner *r, size_t pass_index)
{
    const ir_pass *pass = &r->plan->passes.items[pass_index];
    for (const ir_instr *instr = pass->code; instr < pass->code + pass->count; instr++)
        if (ir_reads_raster(instr->op) && r->plan->rasters.items[instr->raster].last_pass == pass_index)
            close_raster(r, instr->raster);
    for (const ir_target *target = pass->targets.items; target < ARRAY_END(&pass->targets); target++)
        if (target->is_raster && r->in_cache[target->index])
            cache_commit(r->options->cache, r->rasters[target->index].levels[0]);
}

static bool run_pass(runner *r, zone *z, const ir_pass *pass, int samples)
{
    cpu_program program;
    if (!cpu_compile(z, r->plan, pass, &program))
        return false;
    pass_job job = { &program, r->plan, r->kernels, r->rasters, r->pictures, samples };
    const tiling split = tiling_choose(z, &job, MAX(r->options->threads, 1));
    const uint64_t held =
        r->fixed_bytes + r->live_bytes + (z->used - r->zone->used) + split.workers * split.worker_size;
    r->report->peak_memory = MAX(r->report->peak_memory, held);
    r->report->stages += program.stages.count;
    r->report->instructions += pass->count;
    if (!r->pictures)
        return true;

    char *memory = zone_alloc_raw(z, (size_t)split.workers, (size_t)MIN(split.worker_size, SIZE_MAX));
    r->progress.before += r->progress.share;
    r->progress.share = pass->cost / MAX(r->plan->cost, 1);
    return memory && (tiles_run(&job, &split, memory, r->team, &r->progress) ||
                      zone_fail(z, KILN_CANCELLED, "the bake was cancelled"));
}

static bool run_passes(runner *r)
{
    for (size_t i = 0; i < r->plan->passes.count; i++) {
        const ir_pass *pass = &r->plan->passes.items[i];
        if (!open_rasters(r, pass))
            return false;
        zone scratch = zone_open_inside(r->zone);
        run_pass(r, &scratch, pass, i + 1 == r->plan->passes.count ? MAX(r->options->samples, 1) : 1);
        if (!zone_close_inside(&scratch, r->zone))
            return false;
        close_rasters(r, i);
    }
    if (r->pictures && r->progress.report)
        r->progress.report(r->progress.user, 1);
    return !zone_failed(r->zone);
}

bool cpu_run(zone *z, const ir_plan *plan, const picture *pictures, const kiln_bake_options *options,
             run_report *report)
{
    runner r = { z,
                 plan,
                 pictures,
                 options,
                 cpu_choose_kernels(z),
                 .pool = { z },
                 .progress = { options->progress, options->user },
                 .report = report };
    r.rasters = ZONE_NEW(z, raster, plan->rasters.count);
    r.in_cache = ZONE_NEW(z, bool, plan->rasters.count);
    if (!r.kernels || !r.rasters || !r.in_cache || !(r.team = team_start(z, options->threads)))
        return false;
    *report = (run_report){ r.kernels->name, plan->passes.count, .peak_memory = z->peak, .cost = plan->cost };
    r.fixed_bytes = z->used;
    const bool done = run_passes(&r);
    team_stop(r.team);
    return done;
}
