#include "cpu/tiles.h"

#include <math.h>
#include <stdatomic.h>

enum {
    CACHED_WIDTH = 1024,            /* planes of wider tiles fall out of the cache */
    MOST_WORKER_MEMORY = 160 << 20, /* all workers together; past it tiles narrow, then fewer threads run */
    LEAST_SHARED_COST = 2000000,    /* a thread takes longer to wake than less work takes to do */
};

static int tile_side(int size, int pieces, int multiple)
{
    return MIN(size, round_up((size + pieces - 1) / pieces, multiple));
}

static int count_of_tiles(int size, int side)
{
    return (size + side - 1) / side;
}

/* The margin that the work has on average. */
static ir_margin typical_margin(const ir_pass *pass)
{
    double x = 0, y = 0, total = 1;
    for (ir_value value = 0; value < pass->count; value++) {
        const double cost = pass->code[value].variance == IR_GENERAL ? ir_cost(pass->code, value) : 0;
        x += cost * pass->margins[value].x;
        y += cost * pass->margins[value].y;
        total += cost;
    }
    return (ir_margin){ (int)(x / total), (int)(y / total) };
}

static uint64_t measure_worker(const pass_job *job)
{
    carver measure = { 0 };
    worker_carve(&measure, job);
    return measure.used;
}

tiling tiling_choose(const zone *z, pass_job *job, int threads)
{
    const ir_pass *pass = job->program->pass;
    const ir_margin margin = typical_margin(pass);
    const uint64_t budget = MIN(MOST_WORKER_MEMORY, z->limits.memory - MIN(z->used, z->limits.memory));
    threads = (int)CLAMP(pass->cost / LEAST_SHARED_COST, 1, threads);

    tiling best = { 0 };
    double best_time = INFINITY;
    pass_job trial = *job;
    const int fewest_across = count_of_tiles(pass->width, MAX(CACHED_WIDTH, 24 * margin.x));
    for (int across = fewest_across; across <= 8 * fewest_across; across += MAX(1, across / 4)) {
        trial.tile_width = tile_side(pass->width, across, GRAIN * job->samples);
        trial.tile_height = pass->height;
        const uint64_t size = measure_worker(&trial);
        const int workers = (int)CLAMP(budget / size, 1, (uint64_t)threads);
        for (int down = 1; down <= 16 * workers; down += MAX(1, down / 32)) {
            trial.tile_height = tile_side(pass->height, down, job->samples);
            const int columns = count_of_tiles(pass->width, trial.tile_width);
            const int rows = count_of_tiles(pass->height, trial.tile_height);
            /* Threads never keep quite in step, which costs less the smaller the tiles are. */
            const double turns = count_of_tiles(columns * rows, workers) + (workers > 1 ? 0.12 : 0);
            const double time = turns * (trial.tile_width + 2 * margin.x + GRAIN) *
                                (trial.tile_height + 2 * margin.y + 4) *
                                (size > budget ? 1 + (double)size / (double)(budget + 1) : 1);
            if (time < best_time) {
                best_time = time;
                best = (tiling){ columns, rows, MIN(workers, columns * rows) };
                *job = trial;
            }
        }
    }
    best.worker_size = measure_worker(job);
    return best;
}

typedef struct tile_queue {
    const pass_job *job;
    const tiling *split;
    char *memory;
    const progress *progress;
    atomic_int next_tile;
    atomic_uint bands_done;
    atomic_bool stopped;
} tile_queue;

static void finish_band(tile_queue *queue, int member)
{
    const pass_job *job = queue->job;
    const progress *p = queue->progress;
    const unsigned done = atomic_fetch_add_explicit(&queue->bands_done, 1, memory_order_relaxed) + 1;
    if (member != 0 || !p->report)
        return;
    const int bands_per_tile = count_of_tiles(job->tile_height + 2 * job->program->widest.y, job->program->band);
    const double fraction = (double)done / bands_per_tile / queue->split->across / queue->split->down;
    if (!p->report(p->user, (float)MIN(p->before + p->share * fraction, 1)))
        atomic_store(&queue->stopped, true);
}

static void work_on_tiles(void *context, int member)
{
    tile_queue *queue = context;
    const pass_job *job = queue->job;
    const tiling *split = queue->split;
    /* Surplus columns are computed on too, and stale bytes could be subnormal numbers, which are slow. */
    carver memory = { memset(queue->memory + (size_t)member * split->worker_size, 0, split->worker_size) };
    worker w = worker_carve(&memory, job);
    for (int index; (index = atomic_fetch_add(&queue->next_tile, 1)) < split->across * split->down;) {
        tile t = { .x = index % split->across * job->tile_width, .y = index / split->across * job->tile_height };
        t.width = MIN(job->tile_width, job->program->pass->width - t.x);
        t.height = MIN(job->tile_height, job->program->pass->height - t.y);
        for (int band = worker_start(&w, t); band < t.height; band += job->program->band) {
            if (atomic_load(&queue->stopped))
                return;
            worker_run_band(&w, band);
            finish_band(queue, member);
        }
    }
}

bool tiles_run(const pass_job *job, const tiling *split, char *memory, team *threads, const progress *p)
{
    tile_queue queue = { .job = job, .split = split, .memory = memory, .progress = p };
    team_run(threads, split->workers, work_on_tiles, &queue);
    return !atomic_load(&queue.stopped);
}
