/* The distance to the edge of a mask, by jump flooding (Rong and Tan, 2006).
 *
 * Each pixel holds the offset, in tiles, to the nearest point of the edge that it knows of. Offsets, unlike positions,
 * need no care where the tile wraps. */
#include "ops/raster_tools.h"

enum { MASK, REACH, THRESHOLD, STYLE };

/* The offset of a pixel that knows of no edge: further than any flood can bring near. */
enum { FAR_AWAY = 1024 };

/* Jumps up to this long share a pass and stay in the cache. It does not change the result. */
enum { LONGEST_UNSTORED_JUMP = 16 };

typedef struct offset {
    ir_value x, y;
} offset;

static ir_value squared_length(ir_builder *ir, offset o)
{
    const ir_value lanes[2] = { o.x, o.y };
    return ir_dot(ir, lanes, lanes, 2);
}

static ir_value is_inside(ir_builder *ir, ir_value level)
{
    return ir_less_equal(ir, ir_const(ir, 0), level);
}

typedef struct crossing {
    ir_value found, slope; /* per pixel */
} crossing;

/* Where the edge passes between two pixels, the slope is taken between those two, so a hard edge lies half way. */
static crossing crossing_along(ir_builder *ir, ir_value levels, int dx, int dy)
{
    const ir_value before = ir_fetch(ir, levels, -dx, -dy, IR_WRAP), here = ir_fetch(ir, levels, 0, 0, IR_WRAP);
    const ir_value after = ir_fetch(ir, levels, dx, dy, IR_WRAP), side = is_inside(ir, here);
    const ir_value behind = ir_sub(ir, is_inside(ir, before), side), ahead = ir_sub(ir, is_inside(ir, after), side);
    const ir_value back = ir_sub(ir, here, before), forth = ir_sub(ir, after, here);
    const ir_value steeper = ir_select(ir, ir_less(ir, ir_abs(ir, back), ir_abs(ir, forth)), forth, back);
    const ir_value found = ir_abs(ir, ir_add(ir, behind, ahead));
    return (crossing){ found, ir_select(ir, found, steeper, ir_mul_k(ir, ir_sub(ir, after, before), 0.5)) };
}

/* A pixel beside the edge finds it by one Newton step. */
static offset seed_offsets(ir_builder *ir, ir_value levels, const op_frame *tile)
{
    const crossing across = crossing_along(ir, levels, 1, 0), down = crossing_along(ir, levels, 0, 1);
    const offset slope = { ir_mul_k(ir, across.slope, tile->width), ir_mul_k(ir, down.slope, tile->height) };
    const ir_value drop = ir_negate(ir, ir_fetch(ir, levels, 0, 0, IR_WRAP));
    const ir_value run = ir_div_or_zero(ir, drop, squared_length(ir, slope));
    const ir_value found = ir_add(ir, across.found, down.found), far = ir_const(ir, FAR_AWAY);
    return (offset){ ir_select(ir, found, ir_mul(ir, slope.x, run), far),
                     ir_select(ir, found, ir_mul(ir, slope.y, run), far) };
}

/* What the pixel at (dx, dy) knows, as seen from here. `known` holds rasters if `stored`. */
static offset heard_from(ir_builder *ir, offset known, bool stored, int dx, int dy, const op_frame *tile)
{
    const ir_value x = stored ? ir_fetch(ir, known.x, dx, dy, IR_WRAP) : ir_neighbour(ir, known.x, dx, dy);
    const ir_value y = stored ? ir_fetch(ir, known.y, dx, dy, IR_WRAP) : ir_neighbour(ir, known.y, dx, dy);
    return (offset){ ir_add_k(ir, x, (double)dx / tile->width), ir_add_k(ir, y, (double)dy / tile->height) };
}

/* Takes the best of what this pixel knows and what the eight that lie `jump` pixels away do. */
static offset flood(ir_builder *ir, offset known, int jump, const op_frame *tile)
{
    const bool stored = jump > LONGEST_UNSTORED_JUMP;
    if (stored) {
        ir_grid grid = op_grid_of(tile);
        grid.transient = true;
        known = (offset){ ir_raster(ir, known.x, grid), ir_raster(ir, known.y, grid) };
    }
    offset best = heard_from(ir, known, stored, 0, 0, tile);
    ir_value least = squared_length(ir, best);
    for (int dy = -jump; dy <= jump; dy += jump) {
        for (int dx = -jump; dx <= jump; dx += dy ? jump : 2 * jump) {
            const offset other = heard_from(ir, known, stored, dx, dy, tile);
            const ir_value squared = squared_length(ir, other), nearer = ir_less(ir, squared, least);
            best = (offset){ ir_select(ir, nearer, other.x, best.x), ir_select(ir, nearer, other.y, best.y) };
            least = ir_min(ir, squared, least);
        }
    }
    return best;
}

/* In units of the reach, from -1 outside the mask to 1 inside. */
static ir_value signed_distance(op_context *op)
{
    ir_builder *ir = op->ir;
    const op_frame tile = op_tile_frame(op);
    const double reach = MAX(op_number(op, REACH), 0x1p-20);
    const ir_value level = ir_sub(ir, op_field(op, MASK, &tile).lane[0], op_field(op, THRESHOLD, &tile).lane[0]);
    const ir_value levels = ir_raster(ir, level, op_grid_of(&tile));

    /* Nothing is more than half a tile away along an axis, and jumps from J down to 1 cover 2J - 1 pixels. */
    const double pixels = MIN(reach, 0.5) * MAX(tile.width, tile.height);
    int jump = 1;
    while (2 * jump < pixels)
        jump *= 2;
    /* A short jump first spares most of the flood's errors. */
    offset nearest = flood(ir, seed_offsets(ir, levels, &tile), 1, &tile);
    for (; jump >= 1; jump /= 2)
        nearest = flood(ir, nearest, jump, &tile);

    const ir_value distance = ir_min_k(ir, ir_mul_k(ir, ir_sqrt(ir, squared_length(ir, nearest)), 1 / reach), 1);
    const ir_value sign = ir_affine(ir, is_inside(ir, ir_fetch(ir, levels, 0, 0, IR_WRAP)), 2, -1);
    return op_place(op, op_splat(ir_mul(ir, distance, sign)), &tile).lane[0];
}

#define MASK_PARAM OP_INPUT(PARAM_SCALAR, PARAM_FIELD, "The mask. A soft edge is placed to a fraction of a pixel.")
#define THRESHOLD_PARAM                                                                                                \
    {                                                                                                                  \
        "threshold", PARAM_SCALAR, { 0.5f }, 0, 1, PARAM_FIELD, .help = "The mask's inside is from this value up."     \
    }

enum { DISTANCE_OUTSIDE, DISTANCE_INSIDE, DISTANCE_BOTH, DISTANCE_SIGNED };
static const param_def distance_params[] = {
    MASK_PARAM,
    { "radius",
      PARAM_SCALAR,
      { 0.1f },
      0,
      1,
      PARAM_CONSTANT | PARAM_BOUNDED,
      .help = "The distance that gives 1, in tiles. A smaller one is faster." },
    THRESHOLD_PARAM,
    { "mode", PARAM_CHOICE, .choices = "outside|inside|both|signed",
      .help = "The side that is measured; the other is 0. Signed is 0.5 on the edge and rises inwards." },
};

static op_vec lower_distance(op_context *op)
{
    ir_builder *ir = op->ir;
    const ir_value inwards = signed_distance(op);
    switch (op_int(op, STYLE)) {
    case DISTANCE_OUTSIDE:
        return op_splat(ir_max_k(ir, ir_negate(ir, inwards), 0));
    case DISTANCE_INSIDE:
        return op_splat(ir_max_k(ir, inwards, 0));
    case DISTANCE_BOTH:
        return op_splat(ir_abs(ir, inwards));
    default:
        return op_splat(ir_affine(ir, inwards, 0.5, 0.5));
    }
}

enum { PROFILE_LINEAR, PROFILE_SMOOTH, PROFILE_ROUND, PROFILE_COVE };
static const param_def bevel_params[] = {
    MASK_PARAM,
    { "width", PARAM_SCALAR, { 0.02f }, 0, 1, PARAM_CONSTANT | PARAM_BOUNDED, .help = "Of the slope, in tiles." },
    THRESHOLD_PARAM,
    { "profile", PARAM_CHOICE, .choices = "linear|smooth|round|cove",
      .help = "A chamfer, an S, or a quarter circle that bulges or is hollow." },
};

static ir_value quarter_circle(ir_builder *ir, ir_value x)
{
    return ir_sqrt(ir, ir_one_minus(ir, ir_mul(ir, x, x)));
}

static op_vec lower_bevel(op_context *op)
{
    ir_builder *ir = op->ir;
    const ir_value t = ir_saturate(ir, signed_distance(op));
    switch (op_int(op, STYLE)) {
    case PROFILE_SMOOTH:
        return op_splat(ir_smooth(ir, t));
    case PROFILE_ROUND:
        return op_splat(quarter_circle(ir, ir_one_minus(ir, t)));
    case PROFILE_COVE:
        return op_splat(ir_one_minus(ir, quarter_circle(ir, t)));
    default:
        return op_splat(t);
    }
}

static const op_def rows[] = {
    { "distance", lower_distance, OP_PARAMS(distance_params), OP_READS_COORDINATE | OP_TILES,
      "The distance to the edge of a mask." },
    { "bevel", lower_bevel, OP_PARAMS(bevel_params), OP_READS_COORDINATE | OP_TILES,
      "A height that rises from 0 at the edge of a mask to 1 inside it." },
};

const op_family ops_distance = { "Distance", rows, COUNT_OF(rows) };
