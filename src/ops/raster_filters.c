/* The raster operator, and the filters that store their input as one and so wrap around the tile. */
#include "base/maths.h"
#include "ops/raster_tools.h"
#include "ops/steering.h"

#include <math.h>

enum { INPUT, FIXED = PARAM_CONSTANT | PARAM_BOUNDED };

#define PICTURE OP_INPUT(PARAM_VECTOR, PARAM_FIELD, "The picture.")

static op_vec stored_input(op_context *op, const op_frame *tile)
{
    return op_store(op, op_field(op, INPUT, tile), op_grid_of(tile));
}

enum { RASTER_SIZE = 1, RASTER_STORAGE, RASTER_EDGES, RASTER_FILTER };
enum { FILTER_FOOTPRINT, FILTER_BILINEAR, FILTER_NEAREST };
static const param_def raster_params[] = {
    PICTURE,
    { "size", PARAM_VECTOR, .max = 16384, .flags = FIXED,
      .help = "Texels across and down; 0 takes the size of the image being made." },
    /* The choices are in the order of ir_storage and ir_sampler. */
    { "storage", PARAM_CHOICE, .choices = "float|unorm16|half",
      .help = "The last two take half the memory; unorm16 clamps to 0..1." },
    { "edges", PARAM_CHOICE, .choices = "wrap|clamp_x|clamp_y|clamp",
      .help = "Outside the tile it repeats, or its edge goes on." },
    { "filter", PARAM_CHOICE, .choices = "footprint|bilinear|nearest",
      .help = "Footprint is bilinear, and averages the texels under a pixel when there are several." },
};

static op_vec lower_raster(op_context *op)
{
    const int width = (int)op_lane_number(op, RASTER_SIZE, 0), height = (int)op_lane_number(op, RASTER_SIZE, 1);
    const op_frame tile = op_grid_frame(op->ir, width ? width : op->frame->width, height ? height : op->frame->height);
    ir_grid grid = op_grid_of(&tile);
    grid.storage = (ir_storage)op_int(op, RASTER_STORAGE);
    const int filter = op_int(op, RASTER_FILTER);
    const ir_sampler sampler = (ir_sampler)(op_int(op, RASTER_EDGES) | (filter == FILTER_NEAREST ? IR_NEAREST : 0));
    return op_read(op, op_store(op, op_field(op, INPUT, &tile), grid), sampler, filter == FILTER_FOOTPRINT);
}

enum { BLUR_RADIUS = 1 };
static const param_def gaussian_params[] = {
    PICTURE,
    { "radius", PARAM_VECTOR, ALL_LANES(0.01f), 0, 0.5f, FIXED, .help = "The deviation across and down, in tiles." },
};
static const param_def box_params[] = {
    PICTURE,
    { "radius", PARAM_VECTOR, ALL_LANES(0.02f), 0, 0.5f, FIXED, .help = "Half the box's width and height, in tiles." },
};

static op_vec separable_blur(op_context *op, ir_blur_shape shape)
{
    const op_frame tile = op_tile_frame(op);
    const double across = op_lane_number(op, BLUR_RADIUS, 0) * tile.width;
    const double down = op_lane_number(op, BLUR_RADIUS, 1) * tile.height;
    op_vec v = op_field(op, INPUT, &tile);
    for (int i = 0; i < 4; i++)
        v.lane[i] = ir_blur(op->ir, op_wrapped(op->ir, v.lane[i], &tile), shape, across, down);
    return op_place(op, v, &tile);
}

static op_vec lower_gaussian_blur(op_context *op)
{
    return separable_blur(op, IR_GAUSSIAN);
}

static op_vec lower_box_blur(op_context *op)
{
    return separable_blur(op, IR_BOX);
}

enum { MOTION_LENGTH = 1, MOTION_ANGLE, TAPS_PER_PASS = 4 };
static const param_def motion_params[] = {
    PICTURE,
    { "length", PARAM_SCALAR, { 0.1f }, 0, 2, FIXED, .help = "Of the streak, in tiles; it is centred on the pixel." },
    { "angle", PARAM_SCALAR, { 0 }, -1, 1, FIXED, .help = "Its direction, in turns clockwise from the right." },
};

/* The mean of a few taps, spread evenly over a line of dx by dy pixels. */
static ir_value comb(ir_builder *ir, ir_value raster, double dx, double dy)
{
    ir_value sum = ir_const(ir, 0);
    for (int tap = 0; tap < TAPS_PER_PASS; tap++) {
        const double along = (tap + 0.5) / TAPS_PER_PASS - 0.5;
        sum = ir_add(ir, sum, op_fetch_between(ir, raster, along * dx, along * dy));
    }
    return ir_mul_k(ir, sum, 1.0 / TAPS_PER_PASS);
}

/* Each pass fills the gaps between the taps of the last, until they are less than a pixel apart. */
static op_vec lower_motion_blur(op_context *op)
{
    const op_frame tile = op_tile_frame(op);
    const double length = op_number(op, MOTION_LENGTH), angle = op_number(op, MOTION_ANGLE);
    double dx = length * maths_cos_turns(angle) * tile.width, dy = length * maths_sin_turns(angle) * tile.height;
    ir_grid grid = op_grid_of(&tile);
    op_vec v = op_field(op, INPUT, &tile);
    while (MAX(fabs(dx), fabs(dy)) > 1) {
        v = op_store(op, v, grid);
        for (int i = 0; i < 4; i++)
            v.lane[i] = comb(op->ir, v.lane[i], dx, dy);
        grid.transient = true;
        dx /= TAPS_PER_PASS;
        dy /= TAPS_PER_PASS;
    }
    return op_place(op, v, &tile);
}

enum { DIRECTIONAL_SAMPLES = STEER_END, DIRECTIONAL_COMBINE, DIRECTIONAL_CENTERED };
enum { COMBINE_MEAN, COMBINE_MIN, COMBINE_MAX };
static const param_def directional_params[] = {
    PICTURE,
    STEER_PARAMS(STEER_BY_ANGLE, 0.03f),
    { "samples", PARAM_INT, { 12 }, 2, 128, PARAM_BOUNDED, .help = "Along each streak; the cost grows with them." },
    { "combine", PARAM_CHOICE, .choices = "mean|min|max", .help = "min eats into bright shapes; max spreads them." },
    { "centered", PARAM_BOOL, .help = "Puts the pixel in the middle of its streak instead of at the start." },
};

static op_vec lower_directional_blur(op_context *op)
{
    static const ir_op combiners[] = { [COMBINE_MEAN] = IR_ADD, [COMBINE_MIN] = IR_MIN, [COMBINE_MAX] = IR_MAX };
    ir_builder *ir = op->ir;
    const op_frame tile = op_tile_frame(op);
    const op_vec stored = stored_input(op, &tile);
    const xy streak = op_steer(op);
    const int samples = op_int(op, DIRECTIONAL_SAMPLES), combine = op_int(op, DIRECTIONAL_COMBINE);
    op_vec result = { 0 };
    for (int tap = 0; tap < samples; tap++) {
        const double along = tap / (samples - 1.0) - (op_int(op, DIRECTIONAL_CENTERED) ? 0.5 : 0);
        const ir_value u = ir_add(ir, op->frame->q[0], ir_mul_k(ir, streak.x, along));
        const ir_value v = ir_add(ir, op->frame->q[1], ir_mul_k(ir, streak.y, along));
        for (int i = 0; i < 4; i++) {
            const ir_value found = ir_sample(ir, stored.lane[i], u, v, IR_WRAP);
            result.lane[i] = tap ? ir_binary(ir, combiners[combine], result.lane[i], found) : found;
        }
    }
    for (int i = 0; i < 4 && combine == COMBINE_MEAN; i++)
        result.lane[i] = ir_div_k(ir, result.lane[i], samples);
    return result;
}

enum { EMBOSS_ANGLE = 1, EMBOSS_RADIUS, EMBOSS_AMOUNT };
static const param_def emboss_params[] = {
    OP_INPUT(PARAM_VECTOR, PARAM_FIELD, "The picture; its alpha is kept."),
    { "angle",
      PARAM_SCALAR,
      { 0.625f },
      -1,
      1,
      FIXED,
      .help = "Towards the light, in turns clockwise from the right." },
    { "radius", PARAM_SCALAR, { 0.004f }, 0, 0.25f, FIXED, .help = "How far it looks each way, in tiles." },
    { "amount", PARAM_SCALAR, { 2 }, 0, 16, .help = "Multiplies the difference." },
};

static op_vec lower_emboss(op_context *op)
{
    ir_builder *ir = op->ir;
    const op_frame tile = op_tile_frame(op);
    const double radius = op_number(op, EMBOSS_RADIUS), angle = op_number(op, EMBOSS_ANGLE);
    const double dx = radius * maths_cos_turns(angle) * tile.width, dy = radius * maths_sin_turns(angle) * tile.height;
    op_vec v = stored_input(op, &tile);
    for (int i = 0; i < 3; i++)
        v.lane[i] = ir_sub(ir, op_fetch_between(ir, v.lane[i], -dx, -dy), op_fetch_between(ir, v.lane[i], dx, dy));
    v.lane[3] = ir_fetch(ir, v.lane[3], 0, 0, IR_WRAP);
    v = op_place(op, v, &tile);
    for (int i = 0; i < 3; i++)
        v.lane[i] = ir_saturate(ir, ir_add_k(ir, ir_mul(ir, v.lane[i], op_scalar(op, EMBOSS_AMOUNT)), 0.5));
    return v;
}

enum { CONVOLVE_MATRIX = 1, CONVOLVE_COLUMNS, CONVOLVE_SPACING, CONVOLVE_NORMALIZE, CONVOLVE_BIAS };
enum { MOST_WEIGHTS = 1024 };
static const param_def convolve_params[] = {
    OP_INPUT(PARAM_VECTOR, PARAM_FIELD, "The picture; its alpha is kept."),
    { "matrix", PARAM_TABLE, .help = "Weights row by row, as they lie around the pixel. If absent, it sharpens." },
    { "columns", PARAM_INT, .max = MOST_WEIGHTS, .flags = PARAM_BOUNDED, .help = "In the matrix; 0 if it is square." },
    { "spacing", PARAM_VECTOR, ALL_LANES(1 / 256.0f), 0, 0.5f, FIXED,
      .help = "Between weights, in tiles; 0 is one pixel, whatever the size." },
    { "normalize", PARAM_BOOL, { 1 }, .help = "Divides by the sum of the weights, unless that is 0." },
    { "bias", PARAM_VECTOR, .min = -1, .max = 1, .help = "Added to the result." },
};

typedef struct matrix {
    const double *weights;
    int columns, rows;
} matrix;

static bool read_matrix(zone *z, const op_arg *given, int columns, matrix *m)
{
    static const double sharpen[] = { 0, -1, 0, -1, 5, -1, 0, -1, 0 };
    const size_t count = given->literal.count;
    *m = (matrix){ sharpen, 3, 3 };
    if (count == 0)
        return true;
    if (count > MOST_WEIGHTS)
        return zone_fail_at(z, KILN_BAD_INPUT, doc_place(given->source, NULL),
                            "\"matrix\" has %zu numbers; it takes at most %d", count, MOST_WEIGHTS);
    const int side = (int)sqrt((double)count);
    *m = (matrix){ given->literal.table, columns ? columns : side, columns ? (int)count / columns : side };
    return m->columns * m->rows == (int)count ||
           zone_fail_at(z, KILN_BAD_INPUT, doc_place(given->source, NULL),
                        "\"matrix\" has %zu numbers, which do not make %s; set \"columns\" to the length of a row",
                        count, columns ? "whole rows" : "a square");
}

static bool check_convolve(zone *z, const op_arg *args)
{
    /* Columns that come from a node are not known yet, and any count fills one column. */
    const op_arg *columns = &args[CONVOLVE_COLUMNS];
    matrix m;
    return read_matrix(z, &args[CONVOLVE_MATRIX], columns->node == NO_NODE ? (int)columns->literal.lanes[0] : 1, &m);
}

/* Weights such as 0.1, 0.2 and -0.3 cancel only to within rounding. */
static double sum_or_one(matrix m)
{
    double sum = 0, magnitude = 0;
    for (int k = 0; k < m.columns * m.rows; k++) {
        sum += m.weights[k];
        magnitude += fabs(m.weights[k]);
    }
    return fabs(sum) > 1e-6 * magnitude ? sum : 1;
}

static ir_value weighted_sum(op_context *op, ir_value raster, matrix m, const op_frame *tile)
{
    ir_builder *ir = op->ir;
    const double across = op_lane_number(op, CONVOLVE_SPACING, 0), down = op_lane_number(op, CONVOLVE_SPACING, 1);
    const double divisor = op_int(op, CONVOLVE_NORMALIZE) ? sum_or_one(m) : 1;
    ir_value sum = ir_const(ir, 0);
    for (int row = 0; row < m.rows; row++) {
        for (int column = 0; column < m.columns; column++) {
            const double weight = m.weights[row * m.columns + column] / divisor;
            const double dx = (column - (m.columns - 1) / 2.0) * (across > 0 ? across * tile->width : 1);
            const double dy = (row - (m.rows - 1) / 2.0) * (down > 0 ? down * tile->height : 1);
            if (weight != 0)
                sum = ir_add(ir, sum, ir_mul_k(ir, op_fetch_between(ir, raster, dx, dy), weight));
        }
    }
    return sum;
}

static op_vec lower_convolve(op_context *op)
{
    const op_frame tile = op_tile_frame(op);
    op_vec v = stored_input(op, &tile);
    matrix m;
    if (!read_matrix(op->ir->zone, &op->args[CONVOLVE_MATRIX], op_int(op, CONVOLVE_COLUMNS), &m))
        return op_splat(0);
    for (int i = 0; i < 3; i++)
        v.lane[i] = weighted_sum(op, v.lane[i], m, &tile);
    v.lane[3] = ir_fetch(op->ir, v.lane[3], 0, 0, IR_WRAP);
    v = op_place(op, v, &tile);
    for (int i = 0; i < 3; i++)
        v.lane[i] = ir_add(op->ir, v.lane[i], op_vector(op, CONVOLVE_BIAS).lane[i]);
    return v;
}

enum { STORED = OP_READS_COORDINATE | OP_TILES };

static const op_def rows[] = {
    { "raster", lower_raster, OP_PARAMS(raster_params), STORED,
      "Stores one tile of a picture, so that reading it again costs a look-up." },
    { "gaussian_blur", lower_gaussian_blur, OP_PARAMS(gaussian_params), STORED, "A Gaussian blur that wraps." },
    { "box_blur", lower_box_blur, OP_PARAMS(box_params), STORED, "The mean over a rectangle." },
    { "motion_blur", lower_motion_blur, OP_PARAMS(motion_params), STORED, "The mean along a straight line." },
    { "directional_blur", lower_directional_blur, OP_PARAMS(directional_params), STORED,
      "Smears each pixel along a line that a map steers; in slope mode, a slope blur." },
    { "emboss", lower_emboss, OP_PARAMS(emboss_params), STORED,
      "Grey where a picture is flat, and brighter where it slopes down towards the light." },
    { "convolve", lower_convolve, OP_PARAMS(convolve_params), STORED | OP_DEPENDS_ON_RESOLUTION,
      "Sums the picture around each pixel by a matrix of weights.", .check = check_convolve },
};

const op_family ops_raster_filters = { "Rasters and filters", rows, COUNT_OF(rows) };
