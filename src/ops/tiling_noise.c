/* Random fields and plasmas that repeat from tile to tile. */
#include "ops/pattern.h"

#include <math.h>

enum { MOST_OCTAVES = 12, MOST_CELLS = 1 << 16, SLICES_PER_UNIT = 32 };

enum { FRACTAL_COUNT, FRACTAL_OCTAVES, FRACTAL_GAIN, FRACTAL_CONTRAST, FRACTAL_COLOR, FRACTAL_SEED, FRACTAL_MODE };
#define COLOR_PARAM                                                                                                    \
    {                                                                                                                  \
        "color", PARAM_BOOL, .help = "Gives three independent fields in x, y and z instead of grey."                   \
    }
/* clang-format off */
#define FRACTAL_PARAMS(octaves)                                                                                        \
    COUNT_PARAM(4, 4, "The cells of the coarsest octave; unequal counts give streaks."),                               \
    { "octaves", PARAM_INT, { octaves }, 1, MOST_OCTAVES, PARAM_BOUNDED,                                               \
      .help = "How many layers are added, each twice as fine as the last." },                                          \
    { "gain", PARAM_SCALAR, { 0.5f }, 0, 2, PARAM_FIXED,                                            \
      .help = "The weight of each octave against the last; more is rougher." },                                        \
    { "contrast", PARAM_SCALAR, { 1 }, 0, 4, .help = "Scales the noise before it is cut to 0..1." },                   \
    COLOR_PARAM,                                                                                                       \
    SEED_PARAM
/* clang-format on */

typedef struct spectrum {
    int count;
    repeats cells[MOST_OCTAVES];
    double weight[MOST_OCTAVES];
    double sum, norm; /* of the weights; dividing by the norm keeps the contrast whatever the octaves */
} spectrum;

static spectrum spectrum_of(const op_context *op)
{
    spectrum s = { 0 };
    repeats cells = repeats_of(op, FRACTAL_COUNT);
    double weight = 1;
    for (; s.count < op_int(op, FRACTAL_OCTAVES) && MAX(cells.x, cells.y) <= MOST_CELLS; s.count++) {
        s.cells[s.count] = cells;
        s.weight[s.count] = weight;
        s.sum += weight;
        s.norm += weight * weight;
        cells = (repeats){ 2 * cells.x, 2 * cells.y };
        weight *= op_number(op, FRACTAL_GAIN);
    }
    s.norm = sqrt(s.norm);
    return s;
}

static op_vec grey_or_color(op_context *op, int color_param, const ir_value fields[3])
{
    return op_int(op, color_param) ? op_xyzw(fields[0], fields[1], fields[2], ir_const(op->ir, 1))
                                   : op_splat(fields[0]);
}

static op_vec fractal_result(op_context *op, const ir_value sums[3], double scale, double base)
{
    ir_builder *ir = op->ir;
    const ir_value factor = ir_mul_k(ir, op_scalar(op, FRACTAL_CONTRAST), scale);
    ir_value fields[3];
    for (int i = 0; i < 3; i++)
        fields[i] = ir_saturate(ir, ir_add_k(ir, ir_mul(ir, sums[i], factor), base));
    return grey_or_color(op, FRACTAL_COLOR, fields);
}

enum { PERLIN_WARP = FRACTAL_MODE + 1, PERLIN_UV = PERLIN_WARP + 2, PERLIN_SLICE };
enum { PERLIN_CLOUDS, PERLIN_BILLOW, PERLIN_RIDGED, PERLIN_VALUE };
static const param_def perlin_params[] = {
    FRACTAL_PARAMS(6),
    { "mode", PARAM_CHOICE, .choices = "clouds|billow|ridged|value",
      .help = "Billow folds each octave into dark creases, ridged into bright ones; value is blockier." },
    WARP_PARAMS,
    { "uv", PARAM_VECTOR, .max = 1,
      .help = "A node to use as the coordinate, such as a pattern's uv; its z is a slice." },
    { "slice", PARAM_SCALAR, .max = 1,
      .help = "A depth into the noise. A pattern's random output gives each element noise of its own." },
};

/* Keeps the lattices of the octaves, on whose points the noise is 0, from lining up. */
static float lattice_shift(uint32_t seed, uint32_t axis)
{
    return (float)(seed_for(seed, axis) >> 24) / 256;
}

static op_vec lower_perlin(op_context *op)
{
    static const struct {
        uint32_t flags;
        double scale, base;
    } modes[] = {
        [PERLIN_CLOUDS] = { 0, 0.75, 0.5 },
        [PERLIN_BILLOW] = { IR_OCTAVE_FOLDED, 2.25, 0 },
        [PERLIN_RIDGED] = { IR_OCTAVE_FOLDED, -2.25, 1 },
        [PERLIN_VALUE] = { IR_OCTAVE_VALUE, 0.35, 0.5 },
    };
    ir_builder *ir = op->ir;
    const int mode = op_int(op, FRACTAL_MODE);
    const spectrum s = spectrum_of(op);
    const double total = modes[mode].flags & IR_OCTAVE_FOLDED ? s.sum : s.norm;
    ir_octave octaves[MOST_OCTAVES];
    for (int i = 0; i < s.count; i++) {
        const uint32_t seed = seed_for(op_seed(op, FRACTAL_SEED), (uint32_t)i);
        const float x = (float)s.cells[i].x, y = (float)s.cells[i].y;
        octaves[i] = (ir_octave){ { x, y, SLICES_PER_UNIT },
                                  { lattice_shift(seed, 0), lattice_shift(seed, 1), 0 },
                                  { x, y, 0 },
                                  (float)(s.weight[i] / total),
                                  seed,
                                  modes[mode].flags };
    }
    const ir_value *at = op->args[PERLIN_UV].node == NO_NODE ? op->frame->q : op->values[PERLIN_UV].lane;
    const xy point = warp_point(op, xy_of(at), PERLIN_WARP, op_seed(op, FRACTAL_SEED));
    const ir_value position[3] = { point.x, point.y, ir_add(ir, at[2], op_scalar(op, PERLIN_SLICE)) };
    const ir_value noise = ir_noise(ir, position, octaves, (size_t)s.count);
    const ir_value sums[3] = { ir_part(ir, noise, 0), ir_part(ir, noise, 1), ir_part(ir, noise, 2) };
    return fractal_result(op, sums, modes[mode].scale, modes[mode].base);
}

enum { PLASMA_CATMULL_ROM, PLASMA_SMOOTH, PLASMA_LINEAR };
static const param_def plasma_params[] = {
    FRACTAL_PARAMS(4),
    { "interpolation", PARAM_CHOICE, .choices = "catmull_rom|smooth|linear",
      .help = "How the random values at the lattice's points are joined." },
};

/* The weights of `count` lattice lines in a row, from `first` on. */
typedef struct taps {
    int count;
    ir_value first, weight[4];
} taps;

static taps taps_at(ir_builder *ir, ir_value position, int interpolation)
{
    static const double catmull_rom[4][4] = {
        { -0.5, 1, -0.5, 0 }, { 1.5, -2.5, 0, 1 }, { -1.5, 2, 0.5, 0 }, { 0.5, -0.5, 0, 0 }
    };
    const ir_value line = ir_floor(ir, position), t = ir_sub(ir, position, line);
    if (interpolation != PLASMA_CATMULL_ROM) {
        const ir_value far = interpolation == PLASMA_SMOOTH ? ir_smooth(ir, t) : t;
        return (taps){ 2, line, { ir_one_minus(ir, far), far } };
    }
    taps result = { 4, ir_add_k(ir, line, -1) };
    for (int i = 0; i < 4; i++) {
        result.weight[i] = ir_const(ir, (float)catmull_rom[i][0]);
        for (int power = 1; power < 4; power++)
            result.weight[i] = ir_add_k(ir, ir_mul(ir, result.weight[i], t), catmull_rom[i][power]);
    }
    return result;
}

/* Interpolates the lattice's hashes, read as signed integers. */
static ir_value subplasma(op_context *op, repeats cells, uint32_t seed)
{
    ir_builder *ir = op->ir;
    const xy p = xy_scale(ir, xy_of(op->frame->q), cells.x, cells.y);
    const taps across = taps_at(ir, p.x, op_int(op, FRACTAL_MODE)), down = taps_at(ir, p.y, op_int(op, FRACTAL_MODE));
    ir_value rows[4];
    for (int j = 0; j < down.count; j++) {
        ir_value values[4];
        for (int i = 0; i < across.count; i++)
            values[i] =
                ir_to_float(ir, cell_hash(ir, seed, xy_shift(ir, (xy){ across.first, down.first }, i, j), cells));
        rows[j] = ir_dot(ir, values, across.weight, across.count);
    }
    return ir_dot(ir, rows, down.weight, down.count);
}

static op_vec lower_plasma(op_context *op)
{
    ir_builder *ir = op->ir;
    const spectrum s = spectrum_of(op);
    op_vec sums = op_splat(ir_const(ir, 0));
    for (int lane = 0; lane < (op_int(op, FRACTAL_COLOR) ? 3 : 1); lane++)
        for (int i = 0; i < s.count; i++) {
            const ir_value layer =
                subplasma(op, s.cells[i], seed_for(op_seed(op, FRACTAL_SEED), (uint32_t)(3 * i + lane)));
            sums.lane[lane] = ir_add(ir, sums.lane[lane], ir_mul_k(ir, layer, s.weight[i] / s.norm * 0x1p-31));
        }
    return fractal_result(op, sums.lane, 0.35, 0.5);
}

enum { SINE_COUNT, SINE_PHASE, SINE_SWIRL };
static const param_def sine_plasma_params[] = {
    COUNT_PARAM(2, 3, "The waves along x and along y."),
    { "phase", PARAM_VECTOR, .max = 1, .help = "Shifts the two waves, in turns." },
    { "swirl", PARAM_SCALAR, { 0.25f }, 0, 1, .help = "How far each wave sways along the other axis, in turns." },
};

static op_vec lower_sine_plasma(op_context *op)
{
    ir_builder *ir = op->ir;
    const repeats count = repeats_of(op, SINE_COUNT);
    const xy q = xy_of(op->frame->q);
    const ir_value swirl = op_scalar(op, SINE_SWIRL);
    const xy sway = { ir_mul(ir, ir_sin_turns(ir, q.y), swirl), ir_mul(ir, ir_sin_turns(ir, q.x), swirl) };
    const xy turns =
        xy_add(ir, xy_add(ir, xy_scale(ir, q, count.x, count.y), xy_of(op->values[SINE_PHASE].lane)), sway);
    return op_splat(ir_affine(ir, ir_add(ir, ir_sin_turns(ir, turns.x), ir_sin_turns(ir, turns.y)), 0.25, 0.5));
}

enum { WHITE_COUNT, WHITE_COLOR, WHITE_SEED };
static const param_def white_noise_params[] = {
    COUNT_PARAM(256, 256, "The grains across and down."),
    COLOR_PARAM,
    SEED_PARAM,
};

static op_vec lower_white_noise(op_context *op)
{
    ir_builder *ir = op->ir;
    const repeats count = repeats_of(op, WHITE_COUNT);
    const xy grain = xy_floor(ir, xy_scale(ir, xy_of(op->frame->q), count.x, count.y));
    const ir_value hash = cell_hash(ir, op_seed(op, WHITE_SEED), grain, count);
    return grey_or_color(op, WHITE_COLOR,
                         (ir_value[]){ ir_random(ir, hash, 0), ir_random(ir, hash, 1), ir_random(ir, hash, 2) });
}

static const op_def rows[] = {
    { "perlin", lower_perlin, OP_PARAMS(perlin_params), OP_READS_COORDINATE | OP_TILES,
      "Fractal gradient noise that tiles: clouds, streaks, billows or ridges." },
    { "plasma", lower_plasma, OP_PARAMS(plasma_params), OP_READS_COORDINATE | OP_TILES,
      "Random values joined by splines: a subplasma with one octave, a fractal plasma with more." },
    { "sine_plasma", lower_sine_plasma, OP_PARAMS(sine_plasma_params), OP_READS_COORDINATE | OP_TILES,
      "The sum of a sine wave across and one down." },
    { "white_noise", lower_white_noise, OP_PARAMS(white_noise_params), OP_READS_COORDINATE | OP_TILES,
      "An independent, uniform random value for each cell of a grid." },
};

const op_family ops_tiling_noise = { "Tiling noise", rows, COUNT_OF(rows) };
