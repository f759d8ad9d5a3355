/* Stamps an input over a jittered grid. A point evaluates the input once for each stamp that could reach it. */
#include "ops/pattern.h"

#include <math.h>

enum {
    SCATTER_INPUT = PATTERN_PARAM_COUNT,
    SCATTER_COUNT,
    SCATTER_LAYERS,
    SCATTER_SCALE,
    SCATTER_SIZE_JITTER,
    SCATTER_JITTER,
    SCATTER_ANGLE,
    SCATTER_ANGLE_JITTER,
    SCATTER_DENSITY,
    SCATTER_SIZE_MAP,
    SCATTER_COMBINE
};
enum { COMBINE_MAX, COMBINE_ADD, COMBINE_OVER };
enum { MOST_STAMPS = 256, PILE_DEPTH = 4 };

static const param_def scatter_params[] = {
    PATTERN_PARAMS(PATTERN_OUTPUTS, 0.5f),
    OP_INPUT(PARAM_VECTOR, PARAM_FIELD, "The stamp: one tile of this node. A dome if left out."),
    COUNT_PARAM(8, 8, "The cells across and down; each has one stamp in each layer."),
    { "layers", PARAM_INT, { 1 }, 1, 16, PARAM_BOUNDED, .help = "How many times the grid is filled." },
    { "scale", PARAM_VECTOR, ALL_LANES(1), 0.001f, 8, PARAM_FIXED,
      .help = "The width and height of the largest stamp, in cells." },
    { "size_jitter", PARAM_SCALAR, { 0.4f }, 0, 1, PARAM_FIXED, .help = "The most that a stamp is shrunk by." },
    { "jitter",
      PARAM_SCALAR,
      { 1 },
      0,
      1,
      PARAM_FIXED,
      .help = "How far stamps stray from the middle of their cells." },
    { "angle", PARAM_SCALAR, .max = 1, .flags = PARAM_FIELD,
      .help = "The rotation in turns clockwise, read at each stamp's centre." },
    { "angle_jitter", PARAM_SCALAR, { 1 }, 0, 1, PARAM_FIXED, .help = "The range of a random rotation, in turns." },
    { "density",
      PARAM_SCALAR,
      { 1 },
      0,
      1,
      PARAM_FIELD,
      .help = "The chance that a stamp is there, read at its centre." },
    { "size_map",
      PARAM_SCALAR,
      { 1 },
      0,
      1,
      PARAM_FIELD,
      .help = "A factor from 0 to 1 on a stamp's size, read at its centre." },
    { "combine", PARAM_CHOICE, .choices = "max|add|over",
      .help = "Where stamps overlap: the highest, their sum, or a pile in random order that respects alpha." },
};

typedef struct layout {
    repeats count;
    double width, height;    /* of the largest stamp, in tiles */
    double reach_x, reach_y; /* from the middle of a cell to the furthest that its stamp covers, in cells */
} layout;

typedef struct stamp {
    element element;
    op_vec value;   /* 0 outside the stamp */
    ir_value order; /* in a pile; 0 where it is clear */
} stamp;

static bool stamps_domes(const op_context *op)
{
    return op->args[SCATTER_INPUT].node == NO_NODE && !op->args[SCATTER_INPUT].source;
}

static layout layout_of(const op_context *op)
{
    const repeats count = repeats_of(op, SCATTER_COUNT);
    const double cell = 1 / sqrt(count.x * count.y), jitter = op_number(op, SCATTER_JITTER);
    const double width = op_lane_number(op, SCATTER_SCALE, 0) * cell,
                 height = op_lane_number(op, SCATTER_SCALE, 1) * cell;
    const op_arg *angle = &op->args[SCATTER_ANGLE];
    const bool turns = angle->node != NO_NODE || !ir_is_zero(op->ir, op_scalar(op, SCATTER_ANGLE)) ||
                       op_number(op, SCATTER_ANGLE_JITTER) > 0;
    const double diameter = stamps_domes(op) ? fmax(width, height) : sqrt(width * width + height * height);
    return (layout){ count, width, height, ((turns ? diameter : width) * count.x + jitter) / 2,
                     ((turns ? diameter : height) * count.y + jitter) / 2 };
}

static ir_value read_at(op_context *op, int param, xy point)
{
    op_frame frame = *op->frame;
    frame.q[0] = point.x;
    frame.q[1] = point.y;
    return op_field(op, param, &frame).lane[0];
}

/* Each stamp lies at its own z, so noise in the input differs from stamp to stamp. */
static op_vec read_stamp(op_context *op, const layout *l, const element *e)
{
    ir_builder *ir = op->ir;
    if (stamps_domes(op)) {
        const xy p = xy_shift(ir, e->uv, -0.5, -0.5);
        return op_splat(ir_sqrt(ir, ir_max_k(ir, ir_affine(ir, xy_dot(ir, p, p), -4, 1), 0)));
    }
    op_frame frame = *op->frame;
    const double size[2] = { l->width, l->height };
    for (int axis = 0; axis < 2; axis++) {
        frame.across[axis] /= size[axis];
        frame.down[axis] /= size[axis];
    }
    frame.q[0] = e->uv.x;
    frame.q[1] = e->uv.y;
    frame.q[2] = ir_random(ir, e->hash, DRAW_PLACE);
    return op_field(op, SCATTER_INPUT, &frame);
}

/* An element's hash, centre, angle, uv and distance, which is negative if the stamp is left out. */
static element place_stamp(op_context *op, const layout *l, xy point, xy cell, uint32_t seed)
{
    ir_builder *ir = op->ir;
    const double jitter = op_number(op, SCATTER_JITTER);
    element e = { .hash = cell_hash(ir, seed, cell, l->count) };
    const xy in_cell = xy_shift(ir, xy_scale(ir, random_pair(ir, e.hash), jitter, jitter), 0.5, 0.5);
    e.center = xy_scale(ir, xy_add(ir, cell, in_cell), 1 / l->count.x, 1 / l->count.y);

    /* Maps are read in the first tile, so that every repeat of a stamp gets the very same numbers. */
    const xy home_cell = { ir_wrap_whole(ir, cell.x, ir_const(ir, (float)l->count.x)),
                           ir_wrap_whole(ir, cell.y, ir_const(ir, (float)l->count.y)) };
    const xy home = xy_scale(ir, xy_add(ir, home_cell, in_cell), 1 / l->count.x, 1 / l->count.y);
    e.angle = ir_add(ir, read_at(op, SCATTER_ANGLE, home),
                     ir_mul_k(ir, random_centered(ir, e.hash, DRAW_ANGLE), op_number(op, SCATTER_ANGLE_JITTER)));
    const ir_value size =
        ir_mul(ir, ir_clamp(ir, read_at(op, SCATTER_SIZE_MAP, home), 1e-6, 1),
               ir_affine(ir, ir_random(ir, e.hash, DRAW_SIZE), -op_number(op, SCATTER_SIZE_JITTER), 1));
    const ir_value present = ir_less(ir, ir_random(ir, e.hash, DRAW_PRESENCE), read_at(op, SCATTER_DENSITY, home));

    const xy p = xy_unturn(ir, xy_sub(ir, point, e.center), e.angle),
             extent = xy_scale(ir, (xy){ size, size }, l->width, l->height);
    const xy inside = xy_sub(ir, xy_scale(ir, extent, 0.5, 0.5), (xy){ ir_abs(ir, p.x), ir_abs(ir, p.y) });
    e.uv = xy_shift(ir, (xy){ ir_div(ir, p.x, extent.x), ir_div(ir, p.y, extent.y) }, 0.5, 0.5);
    e.distance = ir_select(ir, present, ir_min(ir, inside.x, inside.y), ir_const(ir, -1));
    return e;
}

static stamp stamp_of(op_context *op, const layout *l, xy point, xy cell, uint32_t seed)
{
    ir_builder *ir = op->ir;
    const bool piled = op_int(op, SCATTER_COMBINE) == COMBINE_OVER;
    stamp s = { place_stamp(op, l, point, cell, seed) };
    const ir_value zero = ir_const(ir, 0), covers = ir_less(ir, zero, s.element.distance),
                   level = pattern_level(op, s.element.hash);
    const op_vec input = read_stamp(op, l, &s.element);
    const bool grey = ir_at(ir, input.lane[3])->optimised == ir_at(ir, input.lane[0])->optimised && !piled;
    for (int i = 0; i < 4; i++)
        s.value.lane[i] = ir_select(
            ir, covers, i < 3 || grey ? ir_mul(ir, input.lane[i], level) : ir_saturate(ir, input.lane[i]), zero);
    s.element.mask = ir_less(ir, zero, s.value.lane[piled ? 3 : 0]);
    s.order = ir_mul(ir, s.element.mask, ir_add_k(ir, ir_random(ir, s.element.hash, DRAW_ORDER), 1));
    s.element.height = piled ? s.order : s.value.lane[0];
    return s;
}

/* What the stamps so far come to. */
typedef struct heap {
    element top;
    op_vec combined;
    stamp pile[PILE_DEPTH]; /* uppermost first */
} heap;

static void sort_into_pile(ir_builder *ir, stamp *pile, stamp s)
{
    for (stamp *held = pile; held < pile + PILE_DEPTH; held++) {
        const stamp was = *held;
        const ir_value above = ir_less(ir, was.order, s.order);
        held->order = ir_max(ir, was.order, s.order);
        s.order = ir_min(ir, was.order, s.order);
        for (int i = 0; i < 4; i++) {
            held->value.lane[i] = ir_select(ir, above, s.value.lane[i], was.value.lane[i]);
            s.value.lane[i] = ir_select(ir, above, was.value.lane[i], s.value.lane[i]);
        }
    }
}

static op_vec flatten_pile(ir_builder *ir, const stamp *pile)
{
    op_vec sum = op_splat(ir_const(ir, 0));
    for (const stamp *s = pile; s < pile + PILE_DEPTH; s++) {
        const ir_value share = ir_mul(ir, s->value.lane[3], ir_one_minus(ir, sum.lane[3]));
        for (int i = 0; i < 4; i++)
            sum.lane[i] = ir_add(ir, sum.lane[i], i < 3 ? ir_mul(ir, s->value.lane[i], share) : share);
    }
    for (int i = 0; i < 3; i++)
        sum.lane[i] = ir_div_or_zero(ir, sum.lane[i], sum.lane[3]);
    return sum;
}

static void add_to_heap(op_context *op, heap *h, stamp s)
{
    ir_builder *ir = op->ir;
    const int combine = op_int(op, SCATTER_COMBINE);
    h->top = element_select(ir, ir_less(ir, h->top.height, s.element.height), &s.element, &h->top);
    if (combine == COMBINE_OVER)
        sort_into_pile(ir, h->pile, s);
    else
        for (int i = 0; i < 4; i++)
            h->combined.lane[i] =
                ir_binary(ir, combine == COMBINE_ADD ? IR_ADD : IR_MAX, s.value.lane[i], h->combined.lane[i]);
}

static op_vec lower_scatter(op_context *op)
{
    ir_builder *ir = op->ir;
    const layout l = layout_of(op);
    /* The margin keeps a rounding error from costing a whole row of stamps. */
    const int columns = (int)ceil(2 * l.reach_x - 1e-6), rows = (int)ceil(2 * l.reach_y - 1e-6),
              layers = op_int(op, SCATTER_LAYERS);
    if (columns * rows * layers > MOST_STAMPS) {
        zone_fail(ir->zone, KILN_OVER_LIMIT,
                  "%d stamps could reach each point, and at most %d may; lower \"scale\" or \"layers\"",
                  columns * rows * layers, MOST_STAMPS);
        return op_splat(0);
    }
    const xy point = pattern_point(op);
    const xy first =
        xy_floor(ir, xy_shift(ir, xy_scale(ir, point, l.count.x, l.count.y), 0.5 - l.reach_x, 0.5 - l.reach_y));
    const ir_value zero = ir_const(ir, 0);
    heap h = { element_none(op), op_splat(zero) };
    for (int i = 0; i < PILE_DEPTH; i++)
        h.pile[i] = (stamp){ .value = op_splat(zero), .order = zero };
    for (int layer = 0; layer < layers; layer++) {
        const uint32_t seed = seed_for(op_seed(op, PATTERN_SEED), (uint32_t)layer);
        for (int row = 0; row < rows; row++)
            for (int column = 0; column < columns; column++)
                add_to_heap(op, &h, stamp_of(op, &l, point, xy_shift(ir, first, column, row), seed));
    }
    if (op_int(op, PATTERN_OUTPUT) != OUTPUT_HEIGHT)
        return pattern_result(op, &h.top);
    return op_int(op, SCATTER_COMBINE) == COMBINE_OVER ? flatten_pile(ir, h.pile) : h.combined;
}

static const op_def rows[] = {
    { "scatter", lower_scatter, OP_PARAMS(scatter_params), OP_READS_COORDINATE | OP_TILES,
      "Strews copies of its input, each with its own place, size, rotation and brightness." },
};

const op_family ops_scatter = { "Scatter", rows, COUNT_OF(rows) };
