/* Patterns that cut the plane into slabs with gaps between them: bricks, hexagons and Voronoi cells. */
#include "ops/pattern.h"

#include <math.h>

enum {
    PAVING_GAP = PATTERN_PARAM_COUNT,
    PAVING_BEVEL,
    PAVING_PROFILE,
    PAVING_ROUNDING,
    PAVING_TILT,
    PAVING_SOFTNESS,
    PAVING_COUNT,
    PAVING_PARAM_COUNT
};
/* clang-format off */
#define PAVING_PARAMS(outputs)                                                                                         \
    PATTERN_PARAMS(outputs, 0.2f),                                                                                     \
    { "gap", PARAM_SCALAR, { 0.01f }, 0, 0.1f, .help = "The width of the mortar between elements, in tiles." },        \
    { "bevel", PARAM_SCALAR, { 0.012f }, 0, 0.25f, .help = "How far in from its edge an element rises, in tiles." },   \
    PROFILE_PARAM(PROFILE_SMOOTH),                                                                                     \
    { "rounding", PARAM_SCALAR, .max = 0.1f, .help = "The radius of the corners, in tiles." },                         \
    { "tilt", PARAM_SCALAR, .max = 1, .help = "The most that an element's top slopes, in a random direction." },       \
    SOFTNESS_PARAM
/* clang-format on */

/* Gives an element its distance, mask and height, from the distances to its sides before the gap is taken off. */
static op_vec paving_result(op_context *op, element e, ir_value *sides, int side_count)
{
    ir_builder *ir = op->ir;
    for (int i = 0; i < side_count; i++)
        sides[i] = ir_sub(ir, sides[i], ir_mul_k(ir, op_scalar(op, PAVING_GAP), 0.5));
    e.distance = edge_of_sides(ir, sides, side_count, op_scalar(op, PAVING_ROUNDING));
    e.mask = edge_mask(ir, e.distance, op_scalar(op, PAVING_SOFTNESS));

    const xy downhill = random_pair(ir, ir_binary(ir, IR_HASH, e.hash, ir_const_bits(ir, hash_mix32(DRAW_TILT))));
    const ir_value drop = ir_add_k(ir, xy_dot(ir, xy_shift(ir, e.uv, -0.5, -0.5), downhill), 0.5);
    const ir_value top = ir_saturate(ir, ir_one_minus(ir, ir_mul(ir, drop, op_scalar(op, PAVING_TILT))));
    const ir_value rim =
        edge_bevel(ir, e.distance, op_scalar(op, PAVING_BEVEL), (bevel_profile)op_int(op, PAVING_PROFILE));
    e.height = ir_mul(ir, ir_mul(ir, rim, top), pattern_level(op, e.hash));
    return pattern_result(op, &e);
}

/* ---- Bricks ---- */

enum { BRICKS_BOND = PAVING_PARAM_COUNT, BRICKS_OFFSET, BRICKS_OFFSET_JITTER, BRICKS_JITTER };
enum { BOND_RUNNING, BOND_STACK, BOND_HERRINGBONE, BOND_BASKET };
static const param_def bricks_params[] = {
    PAVING_PARAMS(PATTERN_OUTPUTS),
    COUNT_PARAM(4, 8, "The bricks in a row, and the rows. Herringbone and basket take the nearest that fit."),
    { "bond", PARAM_CHOICE, .choices = "running|stack|herringbone|basket", .help = "How the bricks are laid." },
    { "offset",
      PARAM_SCALAR,
      { 0.5f },
      0,
      1,
      .help = "Running bond: how far each row is moved on from the last, in bricks." },
    { "offset_jitter", PARAM_SCALAR, .max = 1,
      .help = "Running and stack bonds: a random shift of each row, in bricks." },
    { "jitter", PARAM_VECTOR, .max = 1,
      .help = "Running and stack bonds: how uneven lengths (x) and row heights (y) are." },
};

/* A brick on a grid of `units` to the tile. */
typedef struct brick {
    repeats units;
    xy low, high;
    ir_value hash, upright;
} brick;

/* The stretch between two neighbouring joints, of which each whole number has one near it. */
typedef struct course {
    ir_value index, low, high;
} course;

static ir_value joint_at(ir_builder *ir, ir_value index, ir_value hash, double count, ir_value jitter)
{
    return ir_add(ir, index, ir_mul(ir, random_centered(ir, line_hash(ir, hash, index, count), DRAW_PLACE), jitter));
}

static course course_at(ir_builder *ir, ir_value position, ir_value hash, double count, ir_value jitter)
{
    jitter = ir_saturate(ir, jitter);
    const ir_value nearest = ir_floor(ir, ir_add_k(ir, position, 0.5));
    const ir_value index = ir_sub(ir, nearest, ir_less(ir, position, joint_at(ir, nearest, hash, count, jitter)));
    return (course){ index, joint_at(ir, index, hash, count, jitter),
                     joint_at(ir, ir_add_k(ir, index, 1), hash, count, jitter) };
}

static brick brick_in_rows(op_context *op, xy point, bool running)
{
    ir_builder *ir = op->ir;
    const repeats count = repeats_of(op, PAVING_COUNT);
    const xy p = xy_scale(ir, point, count.x, count.y), jitter = xy_of(op->values[BRICKS_JITTER].lane);
    const ir_value seed = ir_const_bits(ir, op_seed(op, PATTERN_SEED));
    const course row = course_at(ir, p.y, seed, count.y, jitter.y);
    const ir_value row_number = ir_wrap_whole(ir, row.index, ir_const(ir, (float)count.y));
    const ir_value row_hash = ir_hash_whole(ir, seed, row_number);
    ir_value shift = ir_mul(ir, random_centered(ir, row_hash, DRAW_ORDER), op_scalar(op, BRICKS_OFFSET_JITTER));
    if (running)
        shift = ir_add(ir, shift, ir_mul(ir, row_number, op_scalar(op, BRICKS_OFFSET)));
    const course column = course_at(ir, ir_sub(ir, p.x, shift), row_hash, count.x, jitter.x);
    return (brick){ count,
                    { ir_add(ir, column.low, shift), row.low },
                    { ir_add(ir, column.high, shift), row.high },
                    line_hash(ir, row_hash, column.index, count.x),
                    ir_const(ir, 0) };
}

/* Bricks one unit wide and a whole number long, of which half stand upright. */
static brick brick_in_parquet(op_context *op, xy point, bool herringbone)
{
    ir_builder *ir = op->ir;
    const repeats count = repeats_of(op, PAVING_COUNT);
    const double fewer = MIN(count.x, count.y), length = floor(MAX(count.x, count.y) / fewer + 0.5);
    const double units = round_up_to(fewer, 2) * length;
    const xy unit = xy_floor(ir, xy_scale(ir, point, units, units));
    brick b = { { units, units } };
    xy into; /* how many units of a lying and of an upright brick come before this one */
    if (herringbone) {
        into.x = ir_wrap_whole(ir, ir_sub(ir, unit.x, unit.y), ir_const(ir, (float)(2 * length)));
        into.y = ir_affine(ir, into.x, -1, 2 * length - 1);
        b.upright = ir_less(ir, into.y, into.x);
    } else {
        const ir_value block = ir_const(ir, (float)length), pair = ir_const(ir, (float)(2 * length));
        into = (xy){ ir_wrap_whole(ir, unit.x, block), ir_wrap_whole(ir, unit.y, block) };
        const xy corner = xy_sub(ir, unit, into);
        b.upright = ir_less_equal(ir, block, ir_wrap_whole(ir, ir_add(ir, corner.x, corner.y), pair));
    }
    b.low = xy_select(ir, b.upright, (xy){ unit.x, ir_sub(ir, unit.y, into.y) },
                      (xy){ ir_sub(ir, unit.x, into.x), unit.y });
    b.high = xy_select(ir, b.upright, xy_shift(ir, b.low, 1, length), xy_shift(ir, b.low, length, 1));
    b.hash = cell_hash(ir, op_seed(op, PATTERN_SEED), b.low, b.units);
    return b;
}

static op_vec lower_bricks(op_context *op)
{
    ir_builder *ir = op->ir;
    const xy point = pattern_point(op);
    const int bond = op_int(op, BRICKS_BOND);
    const brick b = bond >= BOND_HERRINGBONE ? brick_in_parquet(op, point, bond == BOND_HERRINGBONE)
                                             : brick_in_rows(op, point, bond == BOND_RUNNING);
    const xy low = xy_scale(ir, b.low, 1 / b.units.x, 1 / b.units.y),
             high = xy_scale(ir, b.high, 1 / b.units.x, 1 / b.units.y);
    const xy before = xy_sub(ir, point, low), after = xy_sub(ir, high, point), size = xy_sub(ir, high, low);
    const xy uv = { ir_div(ir, before.x, size.x), ir_div(ir, before.y, size.y) };
    const element e = {
        .hash = b.hash,
        .angle = ir_mul_k(ir, b.upright, 0.25),
        .uv = xy_select(ir, b.upright, (xy){ uv.y, ir_one_minus(ir, uv.x) }, uv),
        .center = xy_scale(ir, xy_add(ir, b.low, b.high), 0.5 / b.units.x, 0.5 / b.units.y),
    };
    return paving_result(op, e, (ir_value[]){ ir_min(ir, before.x, after.x), ir_min(ir, before.y, after.y) }, 2);
}

/* ---- Honeycomb ---- */

static const param_def honeycomb_params[] = {
    PAVING_PARAMS(PATTERN_OUTPUTS),
    COUNT_PARAM(7, 8, "The hexagons in a row, and the rows, rounded up to even. 7 to 8 is close to regular."),
};

/* In columns and rows, a hexagon is |x| <= 1/2 and |x| + 3/2 |y| <= 1. */
static op_vec lower_honeycomb(op_context *op)
{
    ir_builder *ir = op->ir;
    repeats count = repeats_of(op, PAVING_COUNT);
    count.y = round_up_to(count.y, 2);
    const xy p = xy_scale(ir, pattern_point(op), count.x, count.y), pairs = xy_scale(ir, p, 1, 0.5);
    const xy even = xy_scale(ir, xy_floor(ir, xy_shift(ir, pairs, 0.5, 0.5)), 1, 2);
    const xy odd = xy_shift(ir, xy_scale(ir, xy_floor(ir, pairs), 1, 2), 0.5, 1);
    const xy from_even = xy_sub(ir, p, even);
    const ir_value reach = ir_add(ir, ir_abs(ir, from_even.x), ir_mul_k(ir, ir_abs(ir, from_even.y), 1.5));
    const xy center = xy_select(ir, ir_less_k(ir, reach, 1), even, odd), local = xy_sub(ir, p, center);

    const double slant = 1 / sqrt(count.x * count.x + 2.25 * count.y * count.y);
    const ir_value rise = ir_mul_k(ir, local.y, 1.5);
    ir_value sides[3] = { ir_affine(ir, ir_abs(ir, local.x), -1 / count.x, 0.5 / count.x),
                          ir_affine(ir, ir_abs(ir, ir_add(ir, local.x, rise)), -slant, slant),
                          ir_affine(ir, ir_abs(ir, ir_sub(ir, local.x, rise)), -slant, slant) };
    const element e = {
        .hash = cell_hash(ir, op_seed(op, PATTERN_SEED), xy_floor(ir, center), count),
        .angle = ir_const(ir, 0),
        .uv = xy_shift(ir, xy_scale(ir, local, 1, 0.75), 0.5, 0.5),
        .center = xy_scale(ir, center, 1 / count.x, 1 / count.y),
    };
    return paving_result(op, e, sides, 3);
}

/* ---- Cells ---- */

enum { CELLS_JITTER = PAVING_PARAM_COUNT, CELLS_METRIC };
enum { OUTPUT_F1 = PATTERN_OUTPUT_COUNT, OUTPUT_F2, OUTPUT_F2_MINUS_F1 };
enum { METRIC_EUCLIDEAN, METRIC_MANHATTAN, METRIC_CHEBYSHEV };
static const param_def cells_params[] = {
    PAVING_PARAMS(PATTERN_OUTPUTS "|f1|f2|f2_minus_f1"),
    COUNT_PARAM(6, 6, "The sites across and down; unequal counts stretch the cells."),
    { "jitter", PARAM_SCALAR, { 1 }, 0, 1, .help = "How far sites stray from a square grid." },
    { "metric", PARAM_CHOICE, .choices = "euclidean|manhattan|chebyshev",
      .help = "How the distance to a site is measured." },
};

/* Any site outside the 4 x 4 around a point is 1.5 cells away or more, so it is never the nearest. */
enum { WINDOW = 4, SITE_COUNT = WINDOW * WINDOW, FAR_AWAY = 100 };

typedef struct site {
    xy position, offset; /* in cells */
    ir_value hash;
    ir_value rank; /* the distance, or its square for the Euclidean metric */
} site;

static site site_of(op_context *op, xy p, xy cell, repeats count)
{
    ir_builder *ir = op->ir;
    const ir_value hash = cell_hash(ir, op_seed(op, PATTERN_SEED), cell, count);
    const ir_value jitter = ir_saturate(ir, op_scalar(op, CELLS_JITTER));
    const xy random = random_pair(ir, hash), stray = { ir_mul(ir, random.x, jitter), ir_mul(ir, random.y, jitter) };
    const xy middle = xy_shift(ir, cell, 0.5, 0.5), offset = xy_add(ir, xy_sub(ir, middle, p), stray);
    const ir_value x = ir_abs(ir, offset.x), y = ir_abs(ir, offset.y);
    const int metric = op_int(op, CELLS_METRIC);
    return (site){ xy_add(ir, middle, stray), offset, hash,
                   metric == METRIC_EUCLIDEAN   ? xy_dot(ir, offset, offset)
                   : metric == METRIC_MANHATTAN ? ir_add(ir, x, y)
                                                : ir_max(ir, x, y) };
}

/* To the border between two sites, in tiles. It is straight, and the distance exact, only for the Euclidean metric. */
static ir_value border_distance(op_context *op, const site *own, const site *other, repeats count)
{
    ir_builder *ir = op->ir;
    const xy apart = xy_sub(ir, other->offset, own->offset);
    const ir_value lead = ir_sub(ir, other->rank, own->rank);
    const ir_value steepness = xy_length(ir, xy_scale(ir, apart, 2 * count.x, 2 * count.y));
    const ir_value distance = op_int(op, CELLS_METRIC) == METRIC_EUCLIDEAN
                                  ? ir_div(ir, lead, steepness)
                                  : ir_mul_k(ir, lead, 0.5 / sqrt(count.x * count.y));
    return ir_select(ir, xy_dot(ir, apart, apart), distance, ir_const(ir, FAR_AWAY));
}

static op_vec site_distances(op_context *op, ir_value first, ir_value second)
{
    ir_builder *ir = op->ir;
    if (op_int(op, CELLS_METRIC) == METRIC_EUCLIDEAN) {
        first = ir_sqrt(ir, first);
        second = ir_sqrt(ir, second);
    }
    const int output = op_int(op, PATTERN_OUTPUT);
    return op_splat(ir_saturate(ir, output == OUTPUT_F1   ? first
                                    : output == OUTPUT_F2 ? second
                                                          : ir_sub(ir, second, first)));
}

static op_vec lower_cells(op_context *op)
{
    ir_builder *ir = op->ir;
    const repeats count = repeats_of(op, PAVING_COUNT);
    const xy p = xy_scale(ir, pattern_point(op), count.x, count.y), first = xy_floor(ir, xy_shift(ir, p, -1.5, -1.5));
    site sites[SITE_COUNT];
    for (int row = 0; row < WINDOW; row++)
        for (int column = 0; column < WINDOW; column++)
            sites[row * WINDOW + column] = site_of(op, p, xy_shift(ir, first, column, row), count);

    site own = sites[0];
    ir_value second = ir_const(ir, FAR_AWAY);
    for (const site *s = sites + 1; s < sites + SITE_COUNT; s++) {
        const ir_value nearer = ir_less(ir, s->rank, own.rank);
        second = ir_min(ir, second, ir_max(ir, s->rank, own.rank));
        own = (site){ xy_select(ir, nearer, s->position, own.position), xy_select(ir, nearer, s->offset, own.offset),
                      ir_select(ir, nearer, s->hash, own.hash), ir_min(ir, s->rank, own.rank) };
    }
    if (op_int(op, PATTERN_OUTPUT) >= OUTPUT_F1)
        return site_distances(op, own.rank, second);

    ir_value sides[SITE_COUNT];
    for (int i = 0; i < SITE_COUNT; i++)
        sides[i] = border_distance(op, &own, &sites[i], count);
    const element e = {
        .hash = own.hash,
        .angle = ir_const(ir, 0),
        .uv = xy_shift(ir, xy_scale(ir, own.offset, -0.5, -0.5), 0.5, 0.5),
        .center = xy_scale(ir, own.position, 1 / count.x, 1 / count.y),
    };
    return paving_result(op, e, sides, SITE_COUNT);
}

static const op_def rows[] = {
    { "bricks", lower_bricks, OP_PARAMS(bricks_params), OP_READS_COORDINATE | OP_TILES,
      "Bricks, tiles, planks or parquet, with mortar between them." },
    { "honeycomb", lower_honeycomb, OP_PARAMS(honeycomb_params), OP_READS_COORDINATE | OP_TILES,
      "Rows of hexagons that stand on a corner." },
    { "cells", lower_cells, OP_PARAMS(cells_params), OP_READS_COORDINATE | OP_TILES,
      "Voronoi cells that tile: flagstones, cobbles, cracks, scales and Worley noise." },
};

const op_family ops_paving = { "Paving", rows, COUNT_OF(rows) };
