/* The Gray-Scott model, run on a small grid of its own, so that the size of the bake does not change the pattern. */
#include "ops/pattern.h"
#include "ops/raster_tools.h"

enum { REACTION_PRESET, REACTION_GRID, REACTION_STEPS, REACTION_FEED, REACTION_KILL, REACTION_START, REACTION_SEED };
static const param_def reaction_params[] = {
    { "preset", PARAM_CHOICE, .choices = "coral|maze|spots|holes|worms|custom",
      .help = "The feed and kill rates; custom has both at 0." },
    { "grid",
      PARAM_INT,
      { 128 },
      16,
      1024,
      PARAM_BOUNDED,
      .help = "The side of the simulation; stripes lie about 10 of its cells apart." },
    { "steps",
      PARAM_INT,
      { 600 },
      0,
      4000,
      PARAM_BOUNDED,
      .help = "How long it runs; longer gives a more even pattern." },
    { "feed", PARAM_SCALAR, .min = -0.02f, .max = 0.1f, .flags = PARAM_FIELD,
      .help = "Added to the preset's feed rate." },
    { "kill", PARAM_SCALAR, .min = -0.01f, .max = 0.07f, .flags = PARAM_FIELD,
      .help = "Added to the preset's kill rate; 0.002 turns stripes toward spots." },
    { "start", PARAM_SCALAR, .max = 1, .flags = PARAM_FIELD,
      .help = "A node that is 1 where growth begins; random patches if left out." },
    SEED_PARAM,
};

static const struct {
    double feed, kill;
} presets[] = { { 0.0545, 0.062 }, { 0.037, 0.06 }, { 0.038, 0.064 }, { 0.04, 0.0585 }, { 0.05, 0.064 }, { 0, 0 } };

/* As long a step as stays stable. */
#define TIME_STEP 1.6
#define FOOD_DIFFUSION 0.18
#define GROWTH_DIFFUSION 0.09
/* Where growth dies out it would fade into subnormal numbers, which are slow. */
#define LEAST_GROWTH 1e-12

typedef struct dish {
    ir_value food, growth;
} dish;

static ir_value first_growth(op_context *op, const op_frame *frame)
{
    enum { PATCH_SPACING = 7 };
    ir_builder *ir = op->ir;
    if (op->args[REACTION_START].node != NO_NODE)
        return ir_saturate(ir, op_field(op, REACTION_START, frame).lane[0]);
    const int patches = frame->width / PATCH_SPACING;
    const float cells = (float)patches;
    const ir_octave octave = {
        { cells, cells, 0 }, { 0.37f, 0.61f, 0 }, { cells, cells, 0 }, 1, op_seed(op, REACTION_SEED)
    };
    return ir_saturate(ir, ir_affine(ir, ir_part(ir, ir_noise(ir, frame->q, &octave, 1), 0), 12, -0.9));
}

/* One step of diffusion, by the nine-point Laplacian, which favours no direction. */
static ir_value diffused(ir_builder *ir, ir_value raster, double rate)
{
    static const int around[2][4][2] = { { { -1, 0 }, { 1, 0 }, { 0, -1 }, { 0, 1 } },
                                         { { -1, -1 }, { 1, -1 }, { -1, 1 }, { 1, 1 } } };
    static const double weights[2] = { 4.0 / 6, 1.0 / 6 };
    ir_value result = ir_mul_k(ir, ir_fetch(ir, raster, 0, 0, IR_WRAP), 1 - rate * TIME_STEP * 20 / 6);
    for (int ring = 0; ring < 2; ring++) {
        ir_value sum = ir_const(ir, 0);
        for (int i = 0; i < 4; i++)
            sum = ir_add(ir, sum, ir_fetch(ir, raster, around[ring][i][0], around[ring][i][1], IR_WRAP));
        result = ir_add(ir, result, ir_mul_k(ir, sum, rate * TIME_STEP * weights[ring]));
    }
    return result;
}

/* `feed` and `loss` are for a whole step. */
static dish advance(ir_builder *ir, dish d, ir_value feed, ir_value loss, ir_grid grid)
{
    const ir_value stored_food = ir_raster(ir, d.food, grid), stored_growth = ir_raster(ir, d.growth, grid);
    const ir_value food = diffused(ir, stored_food, FOOD_DIFFUSION),
                   growth = diffused(ir, stored_growth, GROWTH_DIFFUSION);
    const ir_value eaten = ir_mul(ir, ir_mul(ir, growth, growth), ir_mul_k(ir, food, TIME_STEP));
    return (dish){ ir_saturate(ir, ir_add(ir, ir_sub(ir, food, eaten), ir_mul(ir, feed, ir_one_minus(ir, food)))),
                   ir_clamp(ir, ir_sub(ir, ir_add(ir, growth, eaten), ir_mul(ir, loss, growth)), LEAST_GROWTH, 1) };
}

/* A cubic B-spline along one axis as two linear reads (Sigg and Hadwiger, GPU Gems 2, chapter 20). */
typedef struct spline_reads {
    ir_value at[2], second_share;
} spline_reads;

static spline_reads spline_reads_at(ir_builder *ir, ir_value coordinate, int size)
{
    const ir_value position = ir_affine(ir, coordinate, size, -0.5), texel = ir_floor(ir, position);
    const ir_value t = ir_sub(ir, position, texel), s = ir_one_minus(ir, t);
    const ir_value first = ir_mul(ir, ir_mul(ir, s, s), ir_div_k(ir, s, 6)),
                   last = ir_mul(ir, ir_mul(ir, t, t), ir_div_k(ir, t, 6));
    const ir_value third = ir_add_k(ir, ir_mul(ir, ir_mul(ir, s, s), ir_affine(ir, s, 0.5, -1)), 2.0 / 3);
    const ir_value share = ir_add(ir, third, last);
    const ir_value before = ir_sub(ir, texel, ir_div(ir, first, ir_one_minus(ir, share)));
    const ir_value after = ir_add(ir, texel, ir_div(ir, last, share));
    return (spline_reads){
        { ir_affine(ir, before, 1.0 / size, 0.5 / size), ir_affine(ir, after, 1.0 / size, 1.5 / size) }, share
    };
}

/* Bilinear enlargement would show the grid as facets in a normal map. */
static ir_value enlarged(op_context *op, ir_value raster, int size)
{
    ir_builder *ir = op->ir;
    const spline_reads x = spline_reads_at(ir, op->frame->q[0], size), y = spline_reads_at(ir, op->frame->q[1], size);
    ir_value rows[2];
    for (int j = 0; j < 2; j++)
        rows[j] = ir_mix(ir, ir_sample(ir, raster, x.at[0], y.at[j], IR_WRAP),
                         ir_sample(ir, raster, x.at[1], y.at[j], IR_WRAP), x.second_share);
    return ir_mix(ir, rows[0], rows[1], y.second_share);
}

static op_vec lower_reaction_diffusion(op_context *op)
{
    ir_builder *ir = op->ir;
    const int size = op_int(op, REACTION_GRID), preset = op_int(op, REACTION_PRESET);
    const op_frame frame = op_grid_frame(ir, size, size);
    const ir_grid kept = op_grid_of(&frame), passing = { size, size, IR_FLOAT32, true };
    const ir_value feed = ir_add_k(ir, op_field(op, REACTION_FEED, &frame).lane[0], presets[preset].feed);
    const ir_value kill = ir_add_k(ir, op_field(op, REACTION_KILL, &frame).lane[0], presets[preset].kill);
    const ir_value step_feed = ir_fetch(ir, ir_raster(ir, ir_mul_k(ir, feed, TIME_STEP), kept), 0, 0, IR_WRAP);
    const ir_value step_loss =
        ir_fetch(ir, ir_raster(ir, ir_mul_k(ir, ir_add(ir, feed, kill), TIME_STEP), kept), 0, 0, IR_WRAP);

    const ir_value start = first_growth(op, &frame);
    /* With a full larder, growth would boom everywhere at once and then starve. */
    dish d = { ir_affine(ir, start, -0.45, 0.85), ir_mul_k(ir, start, 0.35) };
    for (int step = 0; step < op_int(op, REACTION_STEPS) && !zone_failed(ir->zone); step++)
        d = advance(ir, d, step_feed, step_loss, passing);
    return op_splat(ir_saturate(ir, enlarged(op, ir_raster(ir, ir_mul_k(ir, d.growth, 2.5), kept), size)));
}

static const op_def rows[] = {
    { "reaction_diffusion", lower_reaction_diffusion, OP_PARAMS(reaction_params),
      OP_READS_COORDINATE | OP_TILES | OP_CHAOTIC, "Grows coral, mazes and spots by the Gray-Scott model." },
};

const op_family ops_reaction_diffusion = { "Reaction-diffusion", rows, COUNT_OF(rows) };
