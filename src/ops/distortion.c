/* Operators that evaluate their input at another coordinate. Nothing is resampled, so nothing loses sharpness. */
#include "base/maths.h"
#include "ops/steering.h"

#include <math.h>

enum { INPUT, MOST_REPEATS = 4096 };

#define PICTURE OP_INPUT(PARAM_VECTOR, PARAM_FIELD, "The picture.")
#define COUNT_PARAM(initial, text)                                                                                     \
    {                                                                                                                  \
        "count", PARAM_VECTOR, ALL_LANES(initial), 1, MOST_REPEATS, PARAM_CONSTANT | PARAM_BOUNDED, .help = (text)     \
    }
#define CENTER_PARAM                                                                                                   \
    {                                                                                                                  \
        "center", PARAM_VECTOR, ALL_LANES(0.5f), 0, 1, .help = "The point that stays in place."                        \
    }

static double whole_count(const op_context *op, int param, int axis)
{
    return floor(op_lane_number(op, param, axis));
}

static op_vec input_in(op_context *op, op_frame frame, xy at)
{
    frame.q[0] = at.x;
    frame.q[1] = at.y;
    return op_field(op, INPUT, &frame);
}

static op_vec input_at(op_context *op, xy at)
{
    return input_in(op, *op->frame, at);
}

static xy coordinate(const op_context *op)
{
    return (xy){ op->frame->q[0], op->frame->q[1] };
}

static xy point_of(const op_context *op, int param)
{
    return (xy){ op_vector(op, param).lane[0], op_vector(op, param).lane[1] };
}

static xy at_angle(ir_builder *ir, ir_value turns, ir_value radius)
{
    return (xy){ ir_mul(ir, ir_cos_turns(ir, turns), radius), ir_mul(ir, ir_sin_turns(ir, turns), radius) };
}

/* From -1/2 to 1/2. */
static ir_value from_nearest_whole(ir_builder *ir, ir_value a)
{
    return ir_sub(ir, a, ir_floor(ir, ir_add_k(ir, a, 0.5)));
}

enum { ROTOZOOM_ANGLE = 1, ROTOZOOM_ZOOM, ROTOZOOM_CENTER, ROTOZOOM_OFFSET };
static const param_def rotozoom_params[] = {
    PICTURE,
    { "angle", PARAM_SCALAR, .min = -0.5f, .max = 0.5f, .help = "Turns the picture clockwise." },
    { "zoom", PARAM_VECTOR, ALL_LANES(1), 0.125f, 8, .help = "Magnifies it along its own x and y." },
    CENTER_PARAM,
    { "offset", PARAM_VECTOR, .min = -1, .max = 1, .help = "Then moves it right and down, in tiles." },
};

/* What rotozoom does to the step between two pixels. A parameter that varies counts as having no effect. */
static void rotozoom_step(const op_context *op, double step[3])
{
    const double turns = op->args[ROTOZOOM_ANGLE].varies ? 0 : op_number(op, ROTOZOOM_ANGLE);
    const double sine = maths_sin_turns(turns), cosine = maths_cos_turns(turns);
    const double turned[2] = { step[0] * cosine + step[1] * sine, step[1] * cosine - step[0] * sine };
    for (int axis = 0; axis < 2; axis++) {
        const double zoom = op->args[ROTOZOOM_ZOOM].varies ? 1 : op_lane_number(op, ROTOZOOM_ZOOM, axis);
        /* Adding 0 turns -0 into 0, so that equal frames have equal bytes. */
        step[axis] = zoom == 0 ? 0 : turned[axis] / zoom + 0.0;
    }
}

static op_vec lower_rotozoom(op_context *op)
{
    ir_builder *ir = op->ir;
    const xy center = point_of(op, ROTOZOOM_CENTER), zoom = point_of(op, ROTOZOOM_ZOOM);
    xy p = xy_sub(ir, coordinate(op), xy_add(ir, center, point_of(op, ROTOZOOM_OFFSET)));
    p = xy_turn(ir, p, ir_negate(ir, op_scalar(op, ROTOZOOM_ANGLE)));
    p.x = ir_mul(ir, p.x, ir_div_or_zero(ir, ir_const(ir, 1), zoom.x));
    p.y = ir_mul(ir, p.y, ir_div_or_zero(ir, ir_const(ir, 1), zoom.y));
    op_frame frame = *op->frame;
    rotozoom_step(op, frame.across);
    rotozoom_step(op, frame.down);
    return input_in(op, frame, xy_add(ir, p, center));
}

enum { TILE_COUNT = 1, TILE_STAGGER };
static const param_def tile_params[] = {
    PICTURE,
    COUNT_PARAM(2, "Copies across and down."),
    { "stagger", PARAM_SCALAR, .max = 1, .help = "Moves each row right of the one above, by this share of a copy." },
};

static op_vec lower_tile(op_context *op)
{
    ir_builder *ir = op->ir;
    op_frame frame = *op->frame;
    for (int axis = 0; axis < 2; axis++) {
        const double count = whole_count(op, TILE_COUNT, axis);
        frame.q[axis] = ir_mul_k(ir, frame.q[axis], count);
        frame.across[axis] *= count;
        frame.down[axis] *= count;
    }
    if (op->args[TILE_STAGGER].varies || op_number(op, TILE_STAGGER) != 0) {
        const ir_value rows = ir_const(ir, (float)whole_count(op, TILE_COUNT, 1));
        const ir_value row = ir_wrap_whole(ir, ir_floor(ir, frame.q[1]), rows);
        frame.q[0] = ir_sub(ir, frame.q[0], ir_mul(ir, row, op_scalar(op, TILE_STAGGER)));
    }
    return input_in(op, frame, (xy){ ir_fract(ir, frame.q[0]), ir_fract(ir, frame.q[1]) });
}

enum { MIRROR_MODE = 1 };
enum { MIRROR_X, MIRROR_Y, MIRROR_BOTH, MIRROR_OCTANTS };
static const param_def mirror_params[] = {
    PICTURE,
    { "mode", PARAM_CHOICE, .choices = "x|y|both|octants",
      .help = "Keeps the left half, the top half, the top left quarter, or that quarter above its diagonal." },
};

static op_vec lower_mirror(op_context *op)
{
    ir_builder *ir = op->ir;
    const int mode = op_int(op, MIRROR_MODE);
    xy p = coordinate(op);
    if (mode != MIRROR_Y)
        p.x = ir_abs(ir, from_nearest_whole(ir, p.x));
    if (mode != MIRROR_X)
        p.y = ir_abs(ir, from_nearest_whole(ir, p.y));
    return input_at(op, mode == MIRROR_OCTANTS ? (xy){ ir_max(ir, p.x, p.y), ir_min(ir, p.x, p.y) } : p);
}

enum { KALEIDOSCOPE_SIDES = 1, KALEIDOSCOPE_ANGLE, KALEIDOSCOPE_CENTER };
static const param_def kaleidoscope_params[] = {
    PICTURE,
    { "sides", PARAM_INT, { 6 }, 1, 256, PARAM_BOUNDED, .help = "Pairs of mirrored wedges." },
    { "angle", PARAM_SCALAR, .max = 1, .help = "Where the kept wedge starts, in turns clockwise from the right." },
    CENTER_PARAM,
};

static op_vec lower_kaleidoscope(op_context *op)
{
    ir_builder *ir = op->ir;
    const double sides = op_int(op, KALEIDOSCOPE_SIDES);
    const ir_value start = op_scalar(op, KALEIDOSCOPE_ANGLE);
    const xy center = point_of(op, KALEIDOSCOPE_CENTER), p = xy_sub(ir, coordinate(op), center);
    const ir_value wedges = ir_mul_k(ir, ir_sub(ir, ir_atan2_turns(ir, p.y, p.x), start), sides);
    const ir_value turns = ir_add(ir, ir_mul_k(ir, ir_abs(ir, from_nearest_whole(ir, wedges)), 1 / sides), start);
    return input_at(op, xy_add(ir, center, at_angle(ir, turns, xy_length(ir, p))));
}

enum { POLAR_MODE = 1, POLAR_RADIUS, POLAR_ANGLE, POLAR_CENTER };
enum { POLAR_TO, POLAR_FROM };
static const param_def polar_params[] = {
    PICTURE,
    { "mode", PARAM_CHOICE, .choices = "to|from",
      .help = "\"to\" bends rows into rings, the top one innermost; \"from\" unrolls rings into rows." },
    { "radius", PARAM_SCALAR, { 0.5f }, 0, 1, .help = "Of the ring that matches the bottom row." },
    { "angle", PARAM_SCALAR, .max = 1, .help = "Where the left edge lies, in turns clockwise from the right." },
    { "center", PARAM_VECTOR, ALL_LANES(0.5f), 0, 1, .help = "The middle of the rings." },
};

static op_vec lower_polar(op_context *op)
{
    ir_builder *ir = op->ir;
    const xy q = coordinate(op), center = point_of(op, POLAR_CENTER);
    const ir_value radius = op_scalar(op, POLAR_RADIUS), start = op_scalar(op, POLAR_ANGLE);
    if (op_int(op, POLAR_MODE) == POLAR_FROM)
        return input_at(op, xy_add(ir, center, at_angle(ir, ir_add(ir, q.x, start), ir_mul(ir, q.y, radius))));
    const xy p = xy_sub(ir, q, center);
    return input_at(op, (xy){ ir_fract(ir, ir_sub(ir, ir_atan2_turns(ir, p.y, p.x), start)),
                              ir_div_or_zero(ir, xy_length(ir, p), radius) });
}

enum { TWIRL_ANGLE = 1, TWIRL_RADIUS, TWIRL_CENTER };
static const param_def twirl_params[] = {
    PICTURE,
    { "angle", PARAM_SCALAR, { 0.5f }, -4, 4, .help = "Clockwise turns at the centre." },
    { "radius", PARAM_SCALAR, { 0.5f }, 0, 0.5f, .help = "Where the twist fades out; at most half a tile." },
    CENTER_PARAM,
};

static op_vec lower_twirl(op_context *op)
{
    ir_builder *ir = op->ir;
    const xy away = xy_sub(ir, coordinate(op), point_of(op, TWIRL_CENTER));
    const xy p = { from_nearest_whole(ir, away.x), from_nearest_whole(ir, away.y) };
    const ir_value radius = ir_clamp(ir, op_scalar(op, TWIRL_RADIUS), 0x1p-20, 0.5);
    const ir_value depth = ir_saturate(ir, ir_one_minus(ir, ir_div(ir, xy_length(ir, p), radius)));
    const ir_value turns = ir_mul(ir, ir_smooth(ir, depth), ir_negate(ir, op_scalar(op, TWIRL_ANGLE)));
    return input_at(op, xy_add(ir, coordinate(op), xy_sub(ir, xy_turn(ir, p, turns), p)));
}

enum { SINE_COUNT = 1, SINE_AMOUNT, SINE_PHASE };
static const param_def sine_params[] = {
    PICTURE,
    COUNT_PARAM(3, "Waves to a tile, in the sideways and in the vertical shift."),
    { "amount", PARAM_VECTOR, ALL_LANES(0.025f), -0.25f, 0.25f, .help = "The largest shifts, in tiles." },
    { "phase", PARAM_VECTOR, .max = 1, .help = "Where each wave starts, in turns." },
};

static op_vec lower_sine_distort(op_context *op)
{
    ir_builder *ir = op->ir;
    ir_value shift[2];
    for (int axis = 0; axis < 2; axis++) {
        const ir_value waves = ir_mul_k(ir, op->frame->q[1 - axis], whole_count(op, SINE_COUNT, axis));
        const ir_value sine = ir_sin_turns(ir, ir_add(ir, waves, op_vector(op, SINE_PHASE).lane[axis]));
        shift[axis] = ir_mul(ir, sine, op_vector(op, SINE_AMOUNT).lane[axis]);
    }
    return input_at(op, xy_add(ir, coordinate(op), (xy){ shift[0], shift[1] }));
}

static const param_def distort_params[] = { PICTURE, STEER_PARAMS(STEER_BY_OFFSET, 0.05f) };

static op_vec lower_distort(op_context *op)
{
    return input_at(op, xy_add(op->ir, coordinate(op), op_steer(op)));
}

enum { TURBULENCE_AMOUNT = 1, TURBULENCE_COUNT, TURBULENCE_OCTAVES, TURBULENCE_GAIN, TURBULENCE_SEED };
enum { MOST_OCTAVES = 10 };
static const param_def turbulence_params[] = {
    PICTURE,
    { "amount", PARAM_VECTOR, ALL_LANES(0.1f), 0, 0.5f, .help = "The largest shifts across and down, in tiles." },
    COUNT_PARAM(4, "Cells of the coarsest octave, across and down."),
    { "octaves", PARAM_INT, { 3 }, 1, MOST_OCTAVES, PARAM_BOUNDED, .help = "Each has twice the cells of the last." },
    { "gain",
      PARAM_SCALAR,
      { 0.5f },
      0,
      1,
      PARAM_CONSTANT | PARAM_BOUNDED,
      .help = "Each weighs this times the last." },
    { "seed", PARAM_INT, .max = 1000, .help = "Picks another pattern." },
};

static op_vec lower_turbulence(op_context *op)
{
    ir_builder *ir = op->ir;
    const int count = op_int(op, TURBULENCE_OCTAVES);
    ir_octave octaves[MOST_OCTAVES];
    double weight = 1, total = 0;
    for (int i = 0; i < count; i++) {
        const float columns = (float)(whole_count(op, TURBULENCE_COUNT, 0) * (1 << i));
        const float rows = (float)(whole_count(op, TURBULENCE_COUNT, 1) * (1 << i));
        /* Gradient noise is 0 on its lattice, so the offsets keep the lattices apart. */
        octaves[i] = (ir_octave){ .frequency = { columns, rows },
                                  .offset = { 0.37f * (float)i, 0.61f * (float)i },
                                  .period = { columns, rows },
                                  .amplitude = (float)weight,
                                  .seed = seed_for(op_seed(op, TURBULENCE_SEED), (uint32_t)i) };
        total += weight;
        weight *= op_number(op, TURBULENCE_GAIN);
    }
    const xy q = coordinate(op), amount = point_of(op, TURBULENCE_AMOUNT);
    const ir_value fields = ir_noise(ir, (const ir_value[]){ q.x, q.y, ir_const(ir, 0) }, octaves, (size_t)count);
    const xy shift = { ir_mul(ir, ir_part(ir, fields, 0), ir_div_k(ir, amount.x, total)),
                       ir_mul(ir, ir_part(ir, fields, 1), ir_div_k(ir, amount.y, total)) };
    return input_at(op, xy_add(ir, q, shift));
}

enum { PIXELIZE_COUNT = 1 };
static const param_def pixelize_params[] = { PICTURE, COUNT_PARAM(32, "Blocks across and down.") };

static op_vec lower_pixelize(op_context *op)
{
    ir_builder *ir = op->ir;
    ir_value middle[2];
    for (int axis = 0; axis < 2; axis++) {
        const double count = whole_count(op, PIXELIZE_COUNT, axis);
        middle[axis] = ir_div_k(ir, ir_add_k(ir, ir_floor(ir, ir_mul_k(ir, op->frame->q[axis], count)), 0.5), count);
    }
    return input_at(op, (xy){ middle[0], middle[1] });
}

enum { SEAMED = OP_READS_COORDINATE, SEAMLESS = OP_READS_COORDINATE | OP_TILES };

static const op_def rows[] = {
    { "rotozoom", lower_rotozoom, OP_PARAMS(rotozoom_params), SEAMED, "Magnifies, turns and moves a picture." },
    { "tile", lower_tile, OP_PARAMS(tile_params), SEAMLESS, "Fills the tile with small copies of a picture." },
    { "mirror", lower_mirror, OP_PARAMS(mirror_params), SEAMLESS, "Reflects part of a picture onto the rest." },
    { "kaleidoscope", lower_kaleidoscope, OP_PARAMS(kaleidoscope_params), SEAMED,
      "Reflects one wedge of a picture around a point." },
    { "polar", lower_polar, OP_PARAMS(polar_params), SEAMED, "Bends a picture into a disc, or unrolls one." },
    { "twirl", lower_twirl, OP_PARAMS(twirl_params), SEAMLESS, "Twists a picture around a point." },
    { "sine_distort", lower_sine_distort, OP_PARAMS(sine_params), SEAMLESS, "Shifts rows and columns in waves." },
    { "distort", lower_distort, OP_PARAMS(distort_params), SEAMLESS, "Takes each pixel from where a map points." },
    { "turbulence", lower_turbulence, OP_PARAMS(turbulence_params), SEAMLESS, "Warps a picture by fractal noise." },
    { "pixelize", lower_pixelize, OP_PARAMS(pixelize_params), SEAMLESS,
      "Fills each block of a grid with the value at its middle." },
};

const op_family ops_distortion = { "Distortion", rows, COUNT_OF(rows) };
