/* Patterns of long, thin elements: woven threads, and loose fibres or scratches. */
#include "base/maths.h"
#include "ops/pattern.h"

#include <math.h>

/* ---- Weave ---- */

enum { WEAVE_COUNT = PATTERN_PARAM_COUNT, WEAVE_PATTERN, WEAVE_COVERAGE, WEAVE_DEPTH, WEAVE_TWIST, WEAVE_SOFTNESS };
static const param_def weave_params[] = {
    PATTERN_PARAMS(PATTERN_OUTPUTS, 0.1f),
    COUNT_PARAM(16, 16, "The upright and the level threads, rounded up to whole repeats of the pattern."),
    { "pattern", PARAM_CHOICE, .choices = "plain|basket|twill|denim|satin",
      .help = "Upright threads go over and under 1 and 1, 2 and 2 in pairs, 2 and 2, 3 and 1, or 4 and 1." },
    { "coverage", PARAM_VECTOR, ALL_LANES(0.85f), 0, 1,
      .help = "The width of upright (x) and level (y) threads, as a share of their spacing." },
    { "depth", PARAM_SCALAR, { 0.7f }, 0, 1, .help = "How far a thread dips where it passes under another." },
    { "twist", PARAM_SCALAR, .max = 1, .help = "The depth of the slanting grooves between a thread's strands." },
    SOFTNESS_PARAM,
};

/* Of every `period` bundles that an upright thread crosses, it lies on `over`. The next bundle starts `step` later. */
typedef struct draft {
    double period, over, step, bundle;
} draft;

static const draft drafts[] = { { 2, 1, 1, 1 }, { 2, 1, 1, 2 }, { 4, 2, 1, 1 }, { 4, 3, 1, 1 }, { 5, 4, 2, 1 } };

static ir_value upright_is_on_top(ir_builder *ir, const draft *d, xy crossing)
{
    const xy bundle = xy_floor(ir, xy_scale(ir, crossing, 1 / d->bundle, 1 / d->bundle));
    const ir_value position = ir_add(ir, ir_mul_k(ir, bundle.x, d->step), bundle.y);
    return ir_less_k(ir, ir_wrap_whole(ir, position, ir_const(ir, (float)d->period)), d->over);
}

static xy swapped_if(bool swap, xy a)
{
    return swap ? (xy){ a.y, a.x } : a;
}

/* From 0 under another thread to 1 on top of it. `p` is along the thread and across, in threads. */
static ir_value thread_lift(ir_builder *ir, const draft *d, xy p, bool upright)
{
    const xy from_middle = xy_shift(ir, p, -0.5, 0), behind = xy_floor(ir, from_middle);
    const ir_value lift = ir_mix(ir, upright_is_on_top(ir, d, swapped_if(upright, behind)),
                                 upright_is_on_top(ir, d, swapped_if(upright, xy_shift(ir, behind, 1, 0))),
                                 ir_smooth(ir, ir_fract(ir, from_middle.x)));
    return upright ? lift : ir_one_minus(ir, lift);
}

static element thread_at(op_context *op, xy point, bool upright)
{
    enum { GROOVES_PER_CROSSING = 3 };
    ir_builder *ir = op->ir;
    const draft *d = &drafts[op_int(op, WEAVE_PATTERN)];
    const repeats asked = repeats_of(op, WEAVE_COUNT);
    const double crossings = round_up_to(upright ? asked.y : asked.x, d->period * d->bundle);
    const double threads = round_up_to(upright ? asked.x : asked.y, d->period * d->bundle);
    const xy along = swapped_if(upright, point), p = xy_scale(ir, along, crossings, threads);
    const ir_value index = ir_floor(ir, p.y), aside = ir_add_k(ir, ir_sub(ir, p.y, index), -0.5);
    const ir_value width = ir_saturate(ir, op->values[WEAVE_COVERAGE].lane[upright ? 0 : 1]),
                   half = ir_mul_k(ir, width, 0.5);
    const ir_value inside = ir_sub(ir, half, ir_abs(ir, aside));
    element e = {
        .hash = line_hash(ir, ir_const_bits(ir, seed_for(op_seed(op, PATTERN_SEED), upright)), index, threads),
        .distance = ir_div_k(ir, inside, threads),
        .angle = ir_const(ir, upright ? 0.25f : 0),
        .uv = { ir_fract(ir, along.x), ir_affine(ir, ir_div_or_zero(ir, aside, width), upright ? -1 : 1, 0.5) },
        .center = swapped_if(upright, (xy){ along.x, ir_affine(ir, index, 1 / threads, 0.5 / threads) }),
    };
    e.mask = edge_mask(ir, e.distance, op_scalar(op, WEAVE_SOFTNESS));

    const ir_value dip =
        ir_mul(ir, ir_one_minus(ir, thread_lift(ir, d, p, upright)), ir_saturate(ir, op_scalar(op, WEAVE_DEPTH)));
    const ir_value strand =
        ir_add(ir, ir_mul_k(ir, ir_add(ir, p.x, aside), GROOVES_PER_CROSSING), ir_random(ir, e.hash, DRAW_PLACE));
    const ir_value groove =
        ir_mul(ir, ir_affine(ir, ir_sin_turns(ir, strand), 0.25, 0.25), ir_saturate(ir, op_scalar(op, WEAVE_TWIST)));
    const ir_value top =
        ir_mul(ir, ir_mul(ir, ir_one_minus(ir, dip), ir_one_minus(ir, groove)), pattern_level(op, e.hash));
    e.height = ir_mul(ir, top, edge_bevel(ir, inside, half, PROFILE_ROUND));
    return e;
}

static op_vec lower_weave(op_context *op)
{
    ir_builder *ir = op->ir;
    const xy point = pattern_point(op);
    const element level = thread_at(op, point, false), upright = thread_at(op, point, true);
    element top = element_select(ir, ir_less(ir, level.height, upright.height), &upright, &level);
    top.mask = ir_max(ir, level.mask, upright.mask);
    return pattern_result(op, &top);
}

/* ---- Fibres ---- */

enum {
    FIBERS_AMOUNT = PATTERN_PARAM_COUNT,
    FIBERS_LENGTH,
    FIBERS_WIDTH,
    FIBERS_SIZE_JITTER,
    FIBERS_ANGLE,
    FIBERS_ANGLE_JITTER,
    FIBERS_BEND,
    FIBERS_TAPER,
    FIBERS_SOFTNESS
};
enum { MOST_FIBER_LAYERS = 256 };
static const param_def fibers_params[] = {
    PATTERN_PARAMS(PATTERN_OUTPUTS, 0.7f),
    { "amount", PARAM_INT, { 150 }, 0, 1000000, PARAM_BOUNDED, .help = "About how many fibres a tile holds." },
    { "length", PARAM_SCALAR, { 0.25f }, 0.001f, 0.8f, PARAM_FIXED, .help = "The length of the longest, in tiles." },
    { "width", PARAM_SCALAR, { 0.007f }, 0, 0.1f, PARAM_FIXED, .help = "The width at the middle, in tiles." },
    { "size_jitter", PARAM_SCALAR, { 0.6f }, 0, 1, PARAM_FIXED, .help = "The most that a fibre is shortened by." },
    { "angle", PARAM_SCALAR, .max = 1, .flags = PARAM_CONSTANT,
      .help = "Their direction, in turns clockwise from level." },
    { "angle_jitter", PARAM_SCALAR, { 1 }, 0, 1, PARAM_FIXED, .help = "The range of their directions, in turns." },
    { "bend",
      PARAM_SCALAR,
      { 0.3f },
      0,
      1,
      PARAM_FIXED,
      .help = "The most that they curve; at 1 they bow by a quarter of their length." },
    { "taper", PARAM_SCALAR, { 1 }, 0, 1, .help = "How much they narrow and sink toward their ends." },
    SOFTNESS_PARAM,
};

/* Fibres lie in layers. A layer is a grid with one fibre wholly inside each cell, so a point looks at one for each
 * layer. */
typedef struct fiber_grid {
    repeats cells;
    double room_x, room_y; /* the share of a cell that a fibre's middle may lie in */
} fiber_grid;

/* The largest |cos| within a range of angles. */
static double widest_cosine(double angle, double range)
{
    const double from_axis = fabs(angle - floor(2 * angle + 0.5) / 2);
    return maths_cos_turns(fmax(from_axis - range / 2, 0));
}

static fiber_grid fiber_grid_of(const op_context *op)
{
    const double slack = 1.25; /* without room to move, the grid would show */
    const double length = op_number(op, FIBERS_LENGTH),
                 breadth = op_number(op, FIBERS_WIDTH) + op_number(op, FIBERS_BEND) * length / 4;
    const double angle = op_number(op, FIBERS_ANGLE), range = op_number(op, FIBERS_ANGLE_JITTER);
    const double c = widest_cosine(angle, range), s = widest_cosine(angle - 0.25, range);
    const double diagonal = sqrt(length * length + breadth * breadth);
    const double x = fmin(length * c + breadth * s, diagonal), y = fmin(length * s + breadth * c, diagonal);
    const repeats cells = { CLAMP(floor(1 / (slack * x)), 1, MOST_REPEATS),
                            CLAMP(floor(1 / fmax(slack * y, 1e-9)), 1, MOST_REPEATS) };
    return (fiber_grid){ cells, 1 - x * cells.x, 1 - y * cells.y };
}

/* Places the fibre of one layer. Each row of its cells is shifted at random. */
static element fiber_near(op_context *op, xy point, const fiber_grid *grid, uint32_t seed)
{
    ir_builder *ir = op->ir;
    const repeats cells = grid->cells;
    const double drop = (seed >> 24) / 256.0;
    const ir_value row = ir_floor(ir, ir_affine(ir, point.y, cells.y, -drop));
    const ir_value row_hash = line_hash(ir, ir_const_bits(ir, seed), row, cells.y),
                   shift = ir_random(ir, row_hash, DRAW_PLACE);
    const ir_value column = ir_floor(ir, ir_sub(ir, ir_mul_k(ir, point.x, cells.x), shift));
    const ir_value hash = line_hash(ir, row_hash, column, cells.x);
    const xy middle = xy_shift(ir, (xy){ ir_add(ir, column, shift), row }, 0.5, 0.5 + drop);
    const xy center = xy_add(ir, middle, xy_scale(ir, random_pair(ir, hash), grid->room_x, grid->room_y));
    return (element){
        .hash = hash,
        .angle = ir_affine(ir, random_centered(ir, hash, DRAW_ANGLE), op_number(op, FIBERS_ANGLE_JITTER),
                           op_number(op, FIBERS_ANGLE)),
        .center = xy_scale(ir, center, 1 / cells.x, 1 / cells.y),
    };
}

/* Gives a placed fibre its shape: a band about a parabola. */
static void draw_fiber(op_context *op, element *e, xy point, double presence)
{
    ir_builder *ir = op->ir;
    const double longest = op_number(op, FIBERS_LENGTH) / 2, width = op_number(op, FIBERS_WIDTH);
    const xy p = xy_unturn(ir, xy_sub(ir, point, e->center), e->angle);
    const ir_value reach =
        ir_affine(ir, ir_random(ir, e->hash, DRAW_SIZE), -longest * op_number(op, FIBERS_SIZE_JITTER), longest);
    const ir_value t = ir_div(ir, p.x, reach), square = ir_mul(ir, t, t);
    const ir_value bow =
        ir_mul(ir, ir_mul_k(ir, random_centered(ir, e->hash, DRAW_BEND), op_number(op, FIBERS_BEND)), reach);
    const ir_value aside = ir_sub(ir, p.y, ir_mul(ir, bow, ir_add_k(ir, square, -0.5)));
    const ir_value fullness =
        ir_one_minus(ir, ir_mul(ir, ir_min_k(ir, square, 1), ir_saturate(ir, op_scalar(op, FIBERS_TAPER))));
    const ir_value half = ir_mul_k(ir, fullness, width / 2);
    e->distance = ir_min(ir, ir_sub(ir, half, ir_abs(ir, aside)), ir_sub(ir, reach, ir_abs(ir, p.x)));
    if (presence < 1)
        e->distance = ir_select(ir, ir_less_k(ir, ir_random(ir, e->hash, DRAW_PRESENCE), presence), e->distance,
                                ir_const(ir, -1));
    e->mask = edge_bevel(ir, e->distance, op_scalar(op, FIBERS_SOFTNESS), PROFILE_LINEAR);
    e->height =
        ir_mul(ir, ir_mul(ir, edge_bevel(ir, e->distance, half, PROFILE_SMOOTH), fullness), pattern_level(op, e->hash));
    e->uv = (xy){ ir_affine(ir, t, 0.5, 0.5), ir_affine(ir, aside, 1 / fmax(width, 1e-9), 0.5) };
}

static op_vec lower_fibers(op_context *op)
{
    ir_builder *ir = op->ir;
    const fiber_grid grid = fiber_grid_of(op);
    const double per_layer = grid.cells.x * grid.cells.y, layers = op_number(op, FIBERS_AMOUNT) / per_layer;
    if (layers > MOST_FIBER_LAYERS) {
        zone_fail(ir->zone, KILN_OVER_LIMIT,
                  "\"amount\" is %d, but at most %.0f fibres of this size fit a tile; ask for fewer or shorter ones",
                  op_int(op, FIBERS_AMOUNT), MOST_FIBER_LAYERS * per_layer);
        return op_splat(0);
    }
    const xy point = pattern_point(op);
    element top = element_none(op);
    for (int layer = 0; layer < layers; layer++) {
        element e = fiber_near(op, point, &grid, seed_for(op_seed(op, PATTERN_SEED), (uint32_t)layer));
        draw_fiber(op, &e, point, layers - layer);
        const ir_value mask = ir_max(ir, top.mask, e.mask);
        top = element_select(ir, ir_less(ir, top.height, e.height), &e, &top);
        top.mask = mask;
    }
    return pattern_result(op, &top);
}

static const op_def rows[] = {
    { "weave", lower_weave, OP_PARAMS(weave_params), OP_READS_COORDINATE | OP_TILES,
      "Woven threads: canvas, wicker, denim, satin or carbon fibre." },
    { "fibers", lower_fibers, OP_PARAMS(fibers_params), OP_READS_COORDINATE | OP_TILES,
      "Thin curved strokes, strewn at random: scratches, straw, hair or felt.", "scratches" },
};

const op_family ops_threads = { "Threads", rows, COUNT_OF(rows) };
