#include "cpu/blur.h"

/* Rows that go down together, and share their taps. */
enum { ROWS_AT_ONCE = 8 };

/* Each call's view of the columns: those it must give, and the wider run it reads to do so. */
typedef struct blur_call {
    blur_state *state;
    const cpu_kernels *kernels;
    const plane_view *work;
    const ir_kernel *across, *down;
    extent result, source;
} blur_call;

blur_state blur_carve(carver *c, const ir_instr *instr, int tile_width, int margin_x, plane_view work)
{
    const ir_kernel *down = &((const ir_blur_kernels *)instr->data)->down;
    const int spacing = 1 << down->level, wide_margin = margin_x + instr->dx;
    blur_state blur = { .instr = instr, .margin_x = margin_x, .work = work };
    blur.taps = carve(c, 2 * MAX(IR_MAX_BLUR_RADIUS, 2 * spacing) + ROWS_AT_ONCE, sizeof(float *));
    if (down->level) {
        blur.reduced = carve_plane(c, tile_width, wide_margin, 2 * down->radius + 1, 0);
        blur.blurred = carve_plane(c, tile_width, margin_x, 4, 0);
        blur.spline = carve(c, 2 * spacing, sizeof(float));
        for (int i = 0; blur.spline && i < 2 * spacing; i++)
            blur.spline[i] = (float)(ir_b_spline((double)i / spacing) / spacing);
    }
    return blur;
}

plane_view blur_carve_work(carver *c, int tile_width, int widest_margin)
{
    return carve_plane(c, tile_width + GRAIN, widest_margin, ROWS_AT_ONCE + 1, 0);
}

static float *kept_row(const plane_view *ring, int index)
{
    return plane_row(ring, floor_mod(index, ring->rows));
}

/* Fills `count` rows from `out` on, the first of them centred on row `middle`. */
static void weigh_down(const blur_call *call, float *out, size_t out_stride, int count, const plane_view *rows,
                       int middle, const float *weights, int radius)
{
    const float **taps = call->state->taps;
    const float *const last = rows->origin + (size_t)(rows->rows - 1) * rows->stride;
    const float *row = kept_row(rows, middle - radius);
    for (int k = 0; k < 2 * radius + count; k++, row = row == last ? rows->origin : row + rows->stride)
        taps[k] = row + call->source.from;
    call->kernels->weigh_down(out + call->source.from, out_stride, count, taps + radius, weights, radius,
                              call->source.count);
}

/* `row` is used up. */
static void weigh_across(const blur_call *call, float *out, float *row)
{
    static const float binomial[] = { 6 / 16.0f, 4 / 16.0f, 1 / 16.0f };
    const ir_kernel *kernel = call->across;
    float *spare = plane_row(call->work, ROWS_AT_ONCE);
    /* Binomials at doubling spacings multiply out to the cubic B-spline. */
    for (int level = 0, reach = call->state->instr->dx; level < kernel->level; level++) {
        reach -= 2 << level;
        const int from = call->result.from - reach;
        float *smoothed = spare;
        call->kernels->weigh_across(smoothed + from, row + from, binomial, 2, 1 << level,
                                    round_up(call->result.count + 2 * reach, GRAIN));
        spare = row;
        row = smoothed;
    }
    call->kernels->weigh_across(out + call->result.from, row + call->result.from, kernel->weights, kernel->radius,
                                1 << kernel->level, call->result.count);
}

static void blur_directly(const blur_call *call, const plane_view *input, const plane_view *output, int top, int bottom)
{
    for (int y = top; y < bottom; y += ROWS_AT_ONCE) {
        const int count = MIN(ROWS_AT_ONCE, bottom - y);
        weigh_down(call, call->work->origin, call->work->stride, count, input, y, call->down->weights,
                   call->down->radius);
        for (int i = 0; i < count; i++)
            weigh_across(call, plane_row(output, y + i), plane_row(call->work, i));
    }
}

/* Brings the blurred ring up to kept row `last`. Kept row k lies on row k * 2^level of the image. */
static void blur_kept_rows(const blur_call *call, const plane_view *input, int tile_top, int last)
{
    blur_state *blur = call->state;
    const int spacing = 1 << call->down->level, radius = call->down->radius;
    for (; blur->next_blurred <= last; blur->next_blurred++) {
        for (; blur->next_reduced <= blur->next_blurred + radius; blur->next_reduced++)
            weigh_down(call, kept_row(&blur->reduced, blur->next_reduced), 0, 1, input,
                       blur->next_reduced * spacing - tile_top, blur->spline, 2 * spacing - 1);
        weigh_down(call, call->work->origin, 0, 1, &blur->reduced, blur->next_blurred, call->down->weights, radius);
        weigh_across(call, kept_row(&blur->blurred, blur->next_blurred), call->work->origin);
    }
}

void blur_rows(blur_state *blur, const cpu_kernels *kernels, const plane_view *input, const plane_view *output,
               const tile *t, int top, int bottom, bool first)
{
    const ir_blur_kernels *design = blur->instr->data;
    const extent result = extent_of(t->width, blur->margin_x);
    const int pad = round_up(blur->instr->dx, 16), spacing = 1 << design->down.level;
    const blur_call call = { blur,
                             kernels,
                             &blur->work,
                             &design->across,
                             &design->down,
                             result,
                             { result.from - pad, round_up(result.count + 2 * pad, GRAIN) } };
    if (spacing == 1) {
        blur_directly(&call, input, output, top, bottom);
        return;
    }
    if (first) {
        blur->next_blurred = floor_div(t->y + top, spacing) - 1;
        blur->next_reduced = blur->next_blurred - design->down.radius;
    }
    for (int y = top; y < bottom; y++) {
        const int above = floor_div(t->y + y, spacing);
        const float *taps[4];
        float weights[4];
        blur_kept_rows(&call, input, t->y, above + 2);
        for (int k = 0; k < 4; k++) {
            taps[k] = kept_row(&blur->blurred, above - 1 + k) + result.from;
            weights[k] = (float)ir_b_spline((double)(t->y + y) / spacing - (above - 1 + k));
        }
        kernels->weigh(plane_row(output, y) + result.from, taps, weights, 4, result.count);
    }
}
