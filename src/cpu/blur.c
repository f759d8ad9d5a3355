#include "cpu/blur.h"

/* Each call's view of the columns: those it must give, and the wider run it reads to do so. */
typedef struct blur_call {
    blur_state *state;
    const cpu_kernels *kernels;
    const ir_kernel *across, *down;
    extent result, source;
} blur_call;

blur_state blur_carve(carver *c, const ir_instr *instr, int tile_width, int margin_x)
{
    const ir_kernel *down = &((const ir_blur_kernels *)instr->data)->down;
    const int spacing = 1 << down->level, wide_margin = margin_x + instr->dx;
    blur_state blur = { .instr = instr, .margin_x = margin_x };
    blur.taps = carve(c, 2 * MAX(IR_MAX_BLUR_RADIUS, 2 * spacing) + 1, sizeof(float *));
    blur.work = carve_plane(c, tile_width + GRAIN, wide_margin, 2, 0);
    if (down->level) {
        blur.reduced = carve_plane(c, tile_width, wide_margin, 2 * down->radius + 1, 0);
        blur.blurred = carve_plane(c, tile_width, margin_x, 4, 0);
        blur.spline = carve(c, 2 * spacing, sizeof(float));
        for (int i = 0; blur.spline && i < 2 * spacing; i++)
            blur.spline[i] = (float)(ir_b_spline((double)i / spacing) / spacing);
    }
    return blur;
}

static float *kept_row(const plane_view *ring, int index)
{
    return plane_row(ring, floor_mod(index, ring->rows));
}

static void weigh_rows(const blur_call *call, float *out, const plane_view *rows, int middle, const float *weights,
                       int radius)
{
    const float **taps = call->state->taps;
    const float *const last = rows->origin + (size_t)(rows->rows - 1) * rows->stride;
    const float *row = kept_row(rows, middle - radius);
    for (int k = 0; k <= 2 * radius; k++, row = row == last ? rows->origin : row + rows->stride)
        taps[k] = row + call->source.from;
    call->kernels->weigh_symmetric(out + call->source.from, taps + radius, weights, radius, call->source.count);
}

static void weigh_columns(const blur_call *call, float *out, const float *row, extent columns, const float *weights,
                          int radius, int spacing)
{
    const float **taps = call->state->taps + radius;
    for (int k = -radius; k <= radius; k++)
        taps[k] = row + columns.from + k * spacing;
    call->kernels->weigh_symmetric(out + columns.from, taps, weights, radius, round_up(columns.count, GRAIN));
}

static void blur_both_ways(const blur_call *call, float *out, const plane_view *rows, int middle)
{
    static const float binomial[] = { 6 / 16.0f, 4 / 16.0f, 1 / 16.0f };
    const plane_view *work = &call->state->work;
    weigh_rows(call, plane_row(work, 0), rows, middle, call->down->weights, call->down->radius);
    /* Binomials at doubling spacings multiply out to the cubic B-spline. */
    const int levels = call->across->level;
    for (int level = 0, reach = call->state->instr->dx; level < levels; level++) {
        reach -= 2 << level;
        const extent columns = { call->result.from - reach, call->result.count + 2 * reach };
        weigh_columns(call, plane_row(work, level + 1), plane_row(work, level), columns, binomial, 2, 1 << level);
    }
    weigh_columns(call, out, plane_row(work, levels), call->result, call->across->weights, call->across->radius,
                  1 << levels);
}

void blur_row(blur_state *blur, const cpu_kernels *kernels, const plane_view *input, const tile *t, int y, bool first,
              float *out)
{
    const ir_blur_kernels *design = blur->instr->data;
    const extent result = extent_of(t->width, blur->margin_x);
    const int pad = round_up(blur->instr->dx, 16);
    const blur_call call = { blur,          kernels, &design->across,
                             &design->down, result,  { result.from - pad, round_up(result.count + 2 * pad, GRAIN) } };
    if (design->down.level == 0) {
        blur_both_ways(&call, out, input, y);
        return;
    }

    const int spacing = 1 << design->down.level, radius = design->down.radius, above = floor_div(t->y + y, spacing);
    if (first) {
        blur->next_blurred = above - 1;
        blur->next_reduced = above - 1 - radius;
    }
    for (; blur->next_blurred <= above + 2; blur->next_blurred++) {
        for (; blur->next_reduced <= blur->next_blurred + radius; blur->next_reduced++)
            weigh_rows(&call, kept_row(&blur->reduced, blur->next_reduced), input, blur->next_reduced * spacing - t->y,
                       blur->spline, 2 * spacing - 1);
        blur_both_ways(&call, kept_row(&blur->blurred, blur->next_blurred), &blur->reduced, blur->next_blurred);
    }
    const float *taps[4];
    float weights[4];
    for (int k = 0; k < 4; k++) {
        taps[k] = kept_row(&blur->blurred, above - 1 + k) + result.from;
        weights[k] = (float)ir_b_spline((double)(t->y + y) / spacing - (above - 1 + k));
    }
    kernels->weigh(out + result.from, taps, weights, 4, result.count);
}
