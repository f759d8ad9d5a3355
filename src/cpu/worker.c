#include "cpu/worker.h"

static void carve_planes(carver *c, const pass_job *job, plane_view *views)
{
    const cpu_program *p = job->program;
    /* Planes that stay inside a stage come last, by stage. Every stage's start at one place, and find it warm. */
    uint64_t shared_size = 0, stage_size = 0;
    for (size_t i = 0; i < p->planes.count; i++) {
        const cpu_plane *plane = &p->planes.items[i];
        const bool of_rows = plane->kind == PLANE_OF_ROWS;
        const int rows = MIN(plane->rows, job->tile_height + 2 * plane->margin.y);
        if (i == 0 || plane->only_stage != plane[-1].only_stage)
            stage_size = 0;
        carver inside = { c->block, c->used + stage_size };
        const plane_view view =
            carve_plane(plane->only_stage < 0 ? c : &inside, of_rows ? job->tile_height : job->tile_width,
                        of_rows ? plane->margin.y : plane->margin.x, rows, plane->margin.y);
        if (plane->only_stage >= 0)
            shared_size = MAX(shared_size, stage_size = inside.used - c->used);
        if (views)
            views[i] = view;
    }
    c->used += shared_size;
}

worker worker_carve(carver *c, const pass_job *job)
{
    const cpu_program *p = job->program;
    size_t block_count = 0, blur_count = 0;
    for (size_t s = 0; s < p->stages.count; s++)
        block_count += p->stages.items[s].blocks.count;
    worker w = { .job = job };
    w.planes = carve(c, p->planes.count, sizeof *w.planes);
    w.blurs = carve(c, block_count, sizeof *w.blurs);
    w.slots = carve(c, p->most_slots, sizeof *w.slots);
    w.sums = carve(c, p->pass->targets.count, sizeof *w.sums);
    w.temporaries = carve(c, p->most_temporaries * SPAN, sizeof(float));
    w.kept = carve(c, (uint64_t)round_up(extent_of(job->tile_width, p->widest.x).count, SPAN) / SPAN, p->kept_size);
    carve_planes(c, job, w.planes);
    const plane_view work = blur_carve_work(c, job->tile_width, p->widest.x);
    for (const cpu_stage *stage = p->stages.items; stage < ARRAY_END(&p->stages); stage++) {
        for (size_t i = 0; i < stage->blocks.count; i++) {
            const ir_instr *instr = &p->pass->code[stage->blocks.items[i]];
            if (instr->op != IR_BLUR)
                continue;
            const blur_state blur = blur_carve(c, instr, job->tile_width, stage->margin.x, work);
            if (w.blurs)
                w.blurs[blur_count++] = blur;
        }
    }
    for (size_t t = 0; job->samples > 1 && t < p->pass->targets.count; t++) {
        const plane_view sums = carve_plane(c, job->tile_width, 0, 4, 0);
        if (w.sums)
            w.sums[t] = sums;
    }
    return w;
}

static void point_fixed_slots(worker *w, const span_program *spans)
{
    for (size_t i = 0; i < spans->slots.count; i++) {
        span_slot *slot = &spans->slots.items[i];
        w->slots[i] = slot->kind == SLOT_TEMPORARY ? w->temporaries + (size_t)slot->index * SPAN : &slot->number;
    }
}

static void run_row(worker *w, const span_program *spans, extent columns, int y)
{
    for (size_t i = 0; i < spans->moving.count; i++) {
        const span_slot *slot = &spans->slots.items[spans->moving.items[i]];
        w->slots[spans->moving.items[i]] = plane_row(&w->planes[slot->index], y + slot->dy) + columns.from + slot->dx;
    }
    for (size_t i = 0; i < spans->row_numbers.count; i++) {
        const uint32_t slot = spans->row_numbers.items[i];
        w->slots[slot] = w->planes[spans->slots.items[slot].index].origin + y;
    }
    w->job->kernels->run(&(span_run){ spans->ops.items, spans->calls.items, w->slots, spans->moving.items,
                                      spans->moving.count, w->job->rasters, w->kept, w->job->program->kept_size,
                                      w->tile.x + columns.from, w->tile.y + y, columns.count });
}

/* Computes the values that follow one axis, from the pixel centres along it. */
static void run_axis(worker *w, const span_program *spans, uint32_t centres, int start, extent along)
{
    if (centres == NO_PLANE)
        return;
    for (int i = along.from; i < along.from + along.count; i++)
        w->planes[centres].origin[i] = (float)(start + i) + 0.5f;
    point_fixed_slots(w, spans);
    run_row(w, spans, along, 0);
}

int worker_start(worker *w, tile t)
{
    const cpu_program *p = w->job->program;
    w->tile = t;
    run_axis(w, &p->columns, p->x_plane, t.x, extent_of(t.width, p->widest.x));
    run_axis(w, &p->rows, p->y_plane, t.y, extent_of(t.height, p->widest.y));
    return -2 * p->widest.y;
}

static const plane_view *plane_of(const worker *w, ir_value value)
{
    return &w->planes[w->job->program->values[value].plane];
}

static void run_lattice(const worker *w, ir_value value, extent columns, int top, int bottom)
{
    const cpu_program *p = w->job->program;
    const ir_instr *code = p->pass->code, *instr = &code[value];
    const bool turned = code[instr->args[0]].variance == IR_PER_ROW;
    lattice_block block = {
        .instr = instr,
        .columns = plane_of(w, instr->args[turned])->origin + columns.from,
        .rows = plane_of(w, instr->args[!turned])->origin + top,
        .z = float_from_bits(code[instr->args[2]].bits),
        .randomness = instr->op == IR_VORONOI ? float_from_bits(code[instr->args[3]].bits) : 0,
        .turned = turned,
        .flat = cpu_noise_is_flat(p->pass, value),
        .width = columns.count,
        .height = bottom - top,
    };
    for (int part = 0; part < IR_MAX_PARTS; part++)
        for (int y = top; p->values[value].parts[part] && y < bottom; y++)
            block.results[part][y - top] = plane_row(plane_of(w, p->values[value].parts[part]), y) + columns.from;
    (instr->op == IR_NOISE ? w->job->kernels->noise_block : w->job->kernels->voronoi_block)(&block);
}

void worker_run_band(worker *w, int band_top)
{
    const cpu_program *p = w->job->program;
    blur_state *blur = w->blurs;
    for (const cpu_stage *stage = p->stages.items; stage < ARRAY_END(&p->stages); stage++) {
        const int margin = stage->margin.y;
        const int top = MAX(band_top + margin, -margin), bottom = MIN(band_top + p->band, w->tile.height) + margin;
        const extent columns = extent_of(w->tile.width, stage->margin.x);
        for (size_t i = 0; i < stage->blocks.count; i++) {
            const ir_value value = stage->blocks.items[i];
            const ir_instr *instr = &p->pass->code[value];
            if (instr->op != IR_BLUR && top < bottom)
                run_lattice(w, value, columns, top, bottom);
            if (instr->op == IR_BLUR && top < bottom)
                blur_rows(blur, w->job->kernels, plane_of(w, instr->args[0]), plane_of(w, value), &w->tile, top, bottom,
                          top == -margin);
            blur += instr->op == IR_BLUR;
        }
        point_fixed_slots(w, &stage->spans);
        for (int y = top; y < bottom; y++) {
            run_row(w, &stage->spans, columns, y);
            worker_store_row(w, stage, y);
        }
    }
}
