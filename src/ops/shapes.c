/* Shapes, gradients and stripes. */
#include "base/maths.h"
#include "ops/pattern.h"

#include <math.h>

enum { PLACE_CENTER, PLACE_COUNT, PLACE_PARAM_COUNT };
/* clang-format off */
#define PLACE_PARAMS                                                                                                   \
    { "center", PARAM_VECTOR, { 0.5f, 0.5f }, 0, 1, .help = "The middle, from 0 to 1 over the tile or each repeat." }, \
    COUNT_PARAM(1, 1, "The copies across and down; their size stays the same.")

enum { SHAPE_SOFTNESS = PLACE_PARAM_COUNT, SHAPE_BEVEL, SHAPE_PROFILE, SHAPE_OUTLINE, SHAPE_PARAM_COUNT };
#define SHAPE_PARAMS                                                                                                   \
    PLACE_PARAMS,                                                                                                      \
    SOFTNESS_PARAM,                                                                                                    \
    { "bevel", PARAM_SCALAR, .max = 0.5f,                                                                              \
      .help = "Above 0, gives a height that rises from the edge over this distance instead of a mask." },              \
    PROFILE_PARAM(PROFILE_LINEAR),                                                                                     \
    { "outline", PARAM_SCALAR, .max = 0.5f, .help = "Above 0, keeps only a band this wide inside the edge." }
/* clang-format on */

#define ANGLE_PARAM                                                                                                    \
    {                                                                                                                  \
        "angle", PARAM_SCALAR, .max = 1, .help = "The rotation, in turns clockwise."                                   \
    }
#define ROUNDING_PARAM                                                                                                 \
    {                                                                                                                  \
        "rounding", PARAM_SCALAR, .max = 0.5f, .help = "The radius of the corners, in tiles."                          \
    }

/* From the nearest copy of the centre to the point, in tiles. */
static xy from_center(op_context *op)
{
    ir_builder *ir = op->ir;
    const repeats count = repeats_of(op, PLACE_COUNT);
    const xy p = xy_sub(ir, xy_scale(ir, xy_of(op->frame->q), count.x, count.y), xy_of(op->values[PLACE_CENTER].lane));
    return xy_scale(ir, xy_sub(ir, p, xy_floor(ir, xy_shift(ir, p, 0.5, 0.5))), 1 / count.x, 1 / count.y);
}

static op_vec shape_result(op_context *op, ir_value distance)
{
    ir_builder *ir = op->ir;
    const ir_value outline = ir_max_k(ir, op_scalar(op, SHAPE_OUTLINE), 0),
                   bevel = ir_max_k(ir, op_scalar(op, SHAPE_BEVEL), 0);
    distance = ir_select(ir, outline, ir_min(ir, distance, ir_sub(ir, outline, distance)), distance);
    return op_splat(ir_select(ir, bevel, edge_bevel(ir, distance, bevel, (bevel_profile)op_int(op, SHAPE_PROFILE)),
                              edge_mask(ir, distance, op_scalar(op, SHAPE_SOFTNESS))));
}

enum { DISC_RADIUS = SHAPE_PARAM_COUNT };
static const param_def disc_params[] = {
    SHAPE_PARAMS,
    { "radius", PARAM_SCALAR, { 0.4f }, 0, 0.5f, .help = "The radius, in tiles." },
};

static op_vec lower_disc(op_context *op)
{
    return shape_result(op, ir_sub(op->ir, op_scalar(op, DISC_RADIUS), xy_length(op->ir, from_center(op))));
}

enum { RECTANGLE_SIZE = SHAPE_PARAM_COUNT, RECTANGLE_ROUNDING, RECTANGLE_ANGLE };
static const param_def rectangle_params[] = {
    SHAPE_PARAMS,
    { "size", PARAM_VECTOR, { 0.7f, 0.5f }, 0, 1, .help = "The width and height, in tiles." },
    ROUNDING_PARAM,
    ANGLE_PARAM,
};

static op_vec lower_rectangle(op_context *op)
{
    ir_builder *ir = op->ir;
    const xy p = xy_unturn(ir, from_center(op), op_scalar(op, RECTANGLE_ANGLE));
    const xy half = xy_scale(ir, xy_of(op->values[RECTANGLE_SIZE].lane), 0.5, 0.5);
    const ir_value sides[2] = { ir_sub(ir, half.x, ir_abs(ir, p.x)), ir_sub(ir, half.y, ir_abs(ir, p.y)) };
    const ir_value radius = ir_min(ir, op_scalar(op, RECTANGLE_ROUNDING), ir_min(ir, half.x, half.y));
    return shape_result(op, edge_of_sides(ir, sides, 2, radius));
}

enum { POLYGON_SIDES = SHAPE_PARAM_COUNT, POLYGON_RADIUS, POLYGON_STAR, POLYGON_ROUNDING, POLYGON_ANGLE };
static const param_def polygon_params[] = {
    SHAPE_PARAMS,
    { "sides",
      PARAM_INT,
      { 6 },
      3,
      256,
      PARAM_BOUNDED,
      .help = "The sides, or the points of a star. One corner is up." },
    { "radius", PARAM_SCALAR, { 0.4f }, 0, 0.5f, .help = "From the middle to a corner, in tiles." },
    { "star", PARAM_SCALAR, .max = 1, .help = "How far the middle of each side is pulled in to the centre." },
    ROUNDING_PARAM,
    ANGLE_PARAM,
};

static op_vec lower_polygon(op_context *op)
{
    ir_builder *ir = op->ir;
    const double sides = op_number(op, POLYGON_SIDES), cosine = maths_cos_turns(0.5 / sides),
                 sine = maths_sin_turns(0.5 / sides);
    /* Fold the plane into the wedge between a corner, on the x axis, and the middle of a side. */
    const xy upright = xy_unturn(ir, from_center(op), ir_add_k(ir, op_scalar(op, POLYGON_ANGLE), -0.25));
    const ir_value corner = ir_floor(ir, ir_affine(ir, ir_atan2_turns(ir, upright.y, upright.x), sides, 0.5));
    const xy turned = xy_unturn(ir, upright, ir_div_k(ir, corner, sides));

    const ir_value rounding =
        ir_min(ir, ir_max_k(ir, op_scalar(op, POLYGON_ROUNDING), 0), op_scalar(op, POLYGON_RADIUS));
    const ir_value radius = ir_sub(ir, op_scalar(op, POLYGON_RADIUS), rounding);
    const ir_value waist = ir_mul_k(ir, ir_one_minus(ir, ir_saturate(ir, op_scalar(op, POLYGON_STAR))), cosine);
    const xy p = { ir_sub(ir, turned.x, radius), ir_abs(ir, turned.y) };
    const xy side = { ir_affine(ir, waist, cosine, -1), ir_mul_k(ir, waist, sine) }; /* for a radius of 1 */
    const ir_value along = ir_min(ir, ir_max_k(ir, ir_div(ir, xy_dot(ir, p, side), xy_dot(ir, side, side)), 0), radius);
    const ir_value distance =
        xy_length(ir, xy_sub(ir, p, (xy){ ir_mul(ir, side.x, along), ir_mul(ir, side.y, along) }));
    const ir_value inside = ir_less(ir, ir_mul(ir, p.x, side.y), ir_mul(ir, p.y, side.x));
    return shape_result(op, ir_add(ir, ir_select(ir, inside, distance, ir_negate(ir, distance)), rounding));
}

enum { GRADIENT_SHAPE = PLACE_PARAM_COUNT, GRADIENT_RADIUS, GRADIENT_ANGLE };
enum { GRADIENT_LINEAR, GRADIENT_MIRRORED, GRADIENT_RADIAL, GRADIENT_SQUARE, GRADIENT_DIAMOND, GRADIENT_ANGULAR };
static const param_def gradient_params[] = {
    PLACE_PARAMS,
    { "shape", PARAM_CHOICE, .choices = "linear|mirrored|radial|square|diamond|angular",
      .help = "Linear rises to the right and angular clockwise from there; the rest fall from 1 at the centre." },
    { "radius", PARAM_SCALAR, { 0.5f }, 0, 1, .help = "From the centre to where the gradient ends, in tiles." },
    ANGLE_PARAM,
};

static op_vec lower_gradient(op_context *op)
{
    ir_builder *ir = op->ir;
    const xy p = xy_unturn(ir, from_center(op), op_scalar(op, GRADIENT_ANGLE));
    const ir_value radius = op_scalar(op, GRADIENT_RADIUS), x = ir_abs(ir, p.x), y = ir_abs(ir, p.y);
    const int shape = op_int(op, GRADIENT_SHAPE);
    if (shape == GRADIENT_LINEAR)
        return op_splat(edge_mask(ir, p.x, ir_mul_k(ir, radius, 2)));
    if (shape == GRADIENT_ANGULAR)
        return op_splat(ir_fract(ir, ir_atan2_turns(ir, p.y, p.x)));
    const ir_value distances[] = { [GRADIENT_MIRRORED] = x,
                                   [GRADIENT_RADIAL] = xy_length(ir, p),
                                   [GRADIENT_SQUARE] = ir_max(ir, x, y),
                                   [GRADIENT_DIAMOND] = ir_add(ir, x, y) };
    return op_splat(edge_bevel(ir, ir_sub(ir, radius, distances[shape]), radius, PROFILE_LINEAR));
}

enum { GLOW_RADIUS = PLACE_PARAM_COUNT, GLOW_CORE, GLOW_FALLOFF };
static const param_def environment_map_params[] = {
    PLACE_PARAMS,
    { "radius", PARAM_VECTOR, ALL_LANES(0.5f), 0, 1, .help = "Where the light ends across and down, in tiles." },
    { "core", PARAM_SCALAR, { 0.1f }, 0, 1, .help = "The share of the radius that is fully lit." },
    { "falloff", PARAM_SCALAR, { 2 }, 0, 8, .help = "The exponent of the fade; more gives a tighter highlight." },
};

static op_vec lower_environment_map(op_context *op)
{
    ir_builder *ir = op->ir;
    const xy p = from_center(op), radius = xy_of(op->values[GLOW_RADIUS].lane);
    const ir_value out = xy_length(ir, (xy){ ir_div(ir, p.x, radius.x), ir_div(ir, p.y, radius.y) });
    const ir_value light =
        edge_bevel(ir, ir_one_minus(ir, out), ir_one_minus(ir, op_scalar(op, GLOW_CORE)), PROFILE_LINEAR);
    return op_splat(ir_pow(ir, light, ir_max_k(ir, op_scalar(op, GLOW_FALLOFF), 0)));
}

/* To the nearer end of the stripe that is `duty` of a period wide around each whole number, in periods. */
static ir_value stripe_distance(ir_builder *ir, ir_value position, ir_value duty)
{
    const ir_value from_middle = ir_sub(ir, position, ir_floor(ir, ir_add_k(ir, position, 0.5)));
    return ir_sub(ir, ir_mul_k(ir, duty, 0.5), ir_abs(ir, from_middle));
}

enum { CHECKER_COUNT, CHECKER_SOFTNESS };
static const param_def checker_params[] = {
    COUNT_PARAM(8, 8, "The squares across and down, rounded up to even numbers."),
    SOFTNESS_PARAM,
};

static op_vec lower_checker(op_context *op)
{
    ir_builder *ir = op->ir;
    const repeats count = repeats_of(op, CHECKER_COUNT);
    const double pairs[2] = { ceil(count.x / 2), ceil(count.y / 2) };
    ir_value stripes[2];
    for (int axis = 0; axis < 2; axis++) {
        const ir_value distance =
            stripe_distance(ir, ir_affine(ir, op->frame->q[axis], pairs[axis], -0.25), ir_const(ir, 0.5f));
        stripes[axis] = edge_mask(ir, ir_div_k(ir, distance, pairs[axis]), op_scalar(op, CHECKER_SOFTNESS));
    }
    return op_splat(ir_mix(ir, stripes[0], ir_one_minus(ir, stripes[0]), stripes[1]));
}

enum { WAVES_COUNT, WAVES_SHAPE, WAVES_PHASE, WAVES_DUTY, WAVES_SOFTNESS, WAVES_SEED, WAVES_WARP };
enum { WAVES_SINE, WAVES_TRIANGLE, WAVES_SAW, WAVES_ROUND, WAVES_STRIPES };
static const param_def waves_params[] = {
    { "count",
      PARAM_VECTOR,
      { 8, 0 },
      -MOST_REPEATS,
      MOST_REPEATS,
      PARAM_FIXED,
      .help = "The waves met going across and going down: [8, 0] is upright, [8, 8] and [8, -8] are diagonal." },
    { "shape", PARAM_CHOICE, .choices = "sine|triangle|saw|round|stripes", .help = "The cross-section of a wave." },
    { "phase", PARAM_SCALAR, .max = 1,
      .help = "Shifts the waves, in periods. Noise here gives marble and wood grain." },
    { "duty", PARAM_SCALAR, { 0.5f }, 0, 1, .help = "The share of a period that a stripe covers." },
    SOFTNESS_PARAM,
    SEED_PARAM,
    WARP_PARAMS,
};

static op_vec lower_waves(op_context *op)
{
    ir_builder *ir = op->ir;
    const repeats count = repeats_of(op, WAVES_COUNT);
    const xy p =
        xy_scale(ir, warp_point(op, xy_of(op->frame->q), WAVES_WARP, op_seed(op, WAVES_SEED)), count.x, count.y);
    const ir_value position = ir_add(ir, ir_add(ir, p.x, p.y), op_scalar(op, WAVES_PHASE));
    const ir_value from_crest = ir_add_k(ir, position, -0.5);
    const int shape = op_int(op, WAVES_SHAPE);
    if (shape == WAVES_SINE)
        return op_splat(ir_affine(ir, ir_cos_turns(ir, position), -0.5, 0.5));
    if (shape == WAVES_SAW)
        return op_splat(ir_fract(ir, position));
    if (shape == WAVES_STRIPES) {
        const ir_value softness =
            ir_mul_k(ir, op_scalar(op, WAVES_SOFTNESS), sqrt(count.x * count.x + count.y * count.y));
        return op_splat(edge_mask(ir, stripe_distance(ir, from_crest, op_scalar(op, WAVES_DUTY)), softness));
    }
    return op_splat(edge_bevel(ir, stripe_distance(ir, from_crest, ir_const(ir, 1)), ir_const(ir, 0.5f),
                               shape == WAVES_ROUND ? PROFILE_ROUND : PROFILE_LINEAR));
}

static const op_def rows[] = {
    { "disc", lower_disc, OP_PARAMS(disc_params), OP_READS_COORDINATE | OP_TILES, "A disc, ring, cone or dome." },
    { "rectangle", lower_rectangle, OP_PARAMS(rectangle_params), OP_READS_COORDINATE | OP_TILES,
      "A rectangle or frame, with square or round corners." },
    { "polygon", lower_polygon, OP_PARAMS(polygon_params), OP_READS_COORDINATE | OP_TILES,
      "A regular polygon or a star." },
    { "gradient", lower_gradient, OP_PARAMS(gradient_params), OP_READS_COORDINATE | OP_TILES,
      "An even slope from 0 to 1: straight, mirrored, round, square or about a point." },
    { "environment_map", lower_environment_map, OP_PARAMS(environment_map_params), OP_READS_COORDINATE | OP_TILES,
      "A round highlight that fades from its centre." },
    { "checker", lower_checker, OP_PARAMS(checker_params), OP_READS_COORDINATE | OP_TILES,
      "A chessboard whose top left square is 0." },
    { "waves", lower_waves, OP_PARAMS(waves_params), OP_READS_COORDINATE | OP_TILES,
      "Parallel waves, ribs or stripes." },
};

const op_family ops_shapes = { "Shapes and gradients", rows, COUNT_OF(rows) };
