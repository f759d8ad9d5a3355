/* Random fields over all of 3D space. They take a position, and do not tile. */
#include "base/maths.h"
#include "ops/op.h"

/* Each operator draws on its own stream of the bake's seed. */
enum { STREAM_NOISE = 100, STREAM_VORONOI = 200, STREAM_RANDOM_SCALE = 300, STREAM_RANDOM_OFFSET };

enum { NOISE_INPUT, NOISE_MIN_LEVEL, NOISE_MAX_LEVEL, NOISE_BETA, FINEST_LEVEL = 20 };
static const param_def noise_params[] = {
    OP_INPUT(PARAM_VECTOR, 0, "A position."),
    { "min_level", PARAM_INT, .max = FINEST_LEVEL, .help = "The coarsest octave; level L has 2^L cells to a unit." },
    { "max_level", PARAM_INT, .max = FINEST_LEVEL, .help = "The finest octave." },
    { "beta", PARAM_SCALAR, .min = -8, .max = 8, .flags = PARAM_CONSTANT,
      .help = "Level L weighs 2^(-L (beta + 1) / 2)." },
};

static op_vec lower_noise(op_context *op)
{
    ir_builder *ir = op->ir;
    const int first = CLAMP(op_int(op, NOISE_MIN_LEVEL), 0, FINEST_LEVEL);
    const int last = CLAMP(op_int(op, NOISE_MAX_LEVEL), first, FINEST_LEVEL);
    const double falloff = -(CLAMP(op_number(op, NOISE_BETA), -8, 8) + 1) / 2;
    double total = 0;
    for (int level = first; level <= last; level++)
        total += maths_exp2(level * falloff);

    ir_octave octaves[FINEST_LEVEL + 1];
    size_t count = 0;
    for (int level = first; level <= last; level++) {
        const double share = maths_exp2(level * falloff) / total;
        const float cells = (float)(1 << level);
        /* The offset keeps pixel centres off the lattice points, where gradient noise is 0. */
        if (share >= 1 / 4096.0)
            octaves[count++] = (ir_octave){ { cells, cells, cells },
                                            { 0.3f, 0.3f, 0 },
                                            .amplitude = (float)(0.6 * share),
                                            .seed = seed_for(op->seed, STREAM_NOISE + (uint32_t)level) };
    }
    const ir_value fields = ir_noise(ir, op->values[NOISE_INPUT].lane, octaves, count);
    op_vec result = op_splat(ir_const(ir, 1));
    for (int i = 0; i < 3; i++)
        result.lane[i] = ir_saturate(ir, ir_add_k(ir, ir_part(ir, fields, i), 0.5));
    return result;
}

enum { VORONOI_INPUT, VORONOI_RANDOMNESS };
static const param_def voronoi_params[] = {
    OP_INPUT(PARAM_VECTOR, 0, "A position; there is one site to each unit cube."),
    { "randomness", PARAM_SCALAR, { 1 }, 0, 1, .help = "How far sites stray from the lattice." },
};

static op_vec lower_voronoi(op_context *op)
{
    ir_builder *ir = op->ir;
    const ir_value nearest =
        ir_voronoi(ir, op->values[VORONOI_INPUT].lane, ir_saturate(ir, op_scalar(op, VORONOI_RANDOMNESS)),
                   seed_for(op->seed, STREAM_VORONOI));
    return op_xyzw(ir_part(ir, nearest, 0), ir_part(ir, nearest, 1), ir_part(ir, nearest, 2),
                   ir_sqrt(ir, ir_part(ir, nearest, 3)));
}

enum { RANDOM_INPUT, RANDOM_OFFSET_FACTOR, RANDOM_OFFSET_SEED, RANDOM_SCALE_FACTOR, RANDOM_SCALE_SEED };
static const param_def random_params[] = {
    OP_INPUT(PARAM_VECTOR, 0, "The value to disturb; w is kept."),
    { "offset_factor", PARAM_VECTOR, .max = 1, .help = "The most that is added or taken away." },
    { "offset_seed", PARAM_VECTOR, .max = 1,
      .help = "Equal seeds give equal offsets: a voronoi site gives one to a cell." },
    { "scale_factor", PARAM_VECTOR, .max = 1, .help = "The most that it is scaled up or down by, as a fraction." },
    { "scale_seed", PARAM_VECTOR, .max = 1, .help = "Equal seeds give equal scales." },
};

/* A factor times a number from -1 to 1 that the seed parameter decides. */
static ir_value disturbance(op_context *op, int factor, int seed, uint32_t stream, int lane)
{
    ir_builder *ir = op->ir;
    ir_value hash = ir_const_bits(ir, seed_for(op->seed, stream));
    for (int i = 0; i < 3; i++)
        hash = ir_hash_float(ir, hash, op_vector(op, seed).lane[i]);
    return ir_mul(ir, ir_affine(ir, ir_random(ir, hash, (uint32_t)lane), 2, -1), op_vector(op, factor).lane[lane]);
}

static op_vec lower_random(op_context *op)
{
    ir_builder *ir = op->ir;
    op_vec v = op_vector(op, RANDOM_INPUT);
    for (int i = 0; i < 3; i++) {
        const ir_value scale =
            ir_add_k(ir, disturbance(op, RANDOM_SCALE_FACTOR, RANDOM_SCALE_SEED, STREAM_RANDOM_SCALE, i), 1);
        v.lane[i] = ir_add(ir, ir_mul(ir, v.lane[i], scale),
                           disturbance(op, RANDOM_OFFSET_FACTOR, RANDOM_OFFSET_SEED, STREAM_RANDOM_OFFSET, i));
    }
    return v;
}

static const op_def rows[] = {
    { "noise", lower_noise, OP_PARAMS(noise_params),
      .help = "Three independent fields of fractal gradient noise around 0.5." },
    { "voronoi", lower_voronoi, OP_PARAMS(voronoi_params),
      .help = "The nearest random site in xyz, and its distance in w." },
    { "random", lower_random, OP_PARAMS(random_params), OP_CHAOTIC,
      "Scales and shifts a value by amounts hashed from two seeds." },
};

const op_family ops_solid_noise = { "Solid noise", rows, COUNT_OF(rows) };
