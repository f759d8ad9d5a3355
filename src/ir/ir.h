/* The intermediate representation: scalar SSA over 32-bit lanes, and the builder that optimises as it goes.
 *
 * A value is a function of the pixel it is computed for. It has no type: an instruction reads its bits as a float or
 * as an integer. Optimisation never changes a result, apart from the sign of a zero and the payload of a NaN.
 * The builder cannot fail halfway: after an error in its zone every call gives the constant 0. */
#pragma once

#include "base/array.h"
#include "base/hash.h"
#include "base/picture.h"

/* lane_maths.h defines what each of these computes. Comparisons give 1.0 or 0.0. */
#define IR_UNARY_OPS(X) X(IR_SPREAD) X(IR_ABS) X(IR_FLOOR) X(IR_SQRT) X(IR_TO_INT) X(IR_TO_FLOAT)
#define IR_COMMUTING_OPS(X) X(IR_ADD) X(IR_MUL) X(IR_EQUAL) X(IR_INT_ADD) X(IR_INT_MUL) X(IR_AND) X(IR_XOR) X(IR_HASH)
#define IR_ORDERED_OPS(X) X(IR_SUB) X(IR_DIV) X(IR_MIN) X(IR_MAX) X(IR_LESS) X(IR_LESS_EQUAL) X(IR_SHIFT_RIGHT)
#define IR_ENUMERATE(op) op,

/* clang-format off */
typedef enum ir_op {
    IR_UNARY_OPS(IR_ENUMERATE)
    IR_COMMUTING_OPS(IR_ENUMERATE)
    IR_ORDERED_OPS(IR_ENUMERATE)
    IR_SELECT,
    /* Each of these has a kernel of its own. */
    IR_EXP2, IR_LOG2, IR_SIN, IR_RAMP, IR_CURVE, IR_NOISE, IR_VORONOI, IR_FETCH, IR_SAMPLE, IR_FOOTPRINT,
    /* These read a value at other pixels. */
    IR_NEIGHBOUR, IR_BLUR,
    /* These compute nothing. */
    IR_CONST, IR_X, IR_Y, IR_PART, IR_RASTER, IR_PICTURE,
    /* Inputs that only shaders have. */
    IR_UNIFORM, IR_POINT
} ir_op;
/* clang-format on */

enum { IR_MAX_ARGS = 6, IR_MAX_PARTS = 4, IR_MAX_OCTAVES = 21, IR_MAX_MARGIN = 1 << 20, IR_MAX_UNIFORMS = 64 };

typedef uint32_t ir_value;

/* What a value depends on. The bits combine. */
typedef enum ir_variance { IR_CONSTANT, IR_PER_COLUMN, IR_PER_ROW, IR_GENERAL } ir_variance;

typedef struct ir_range {
    float low, high;
    bool maybe_nan;
} ir_range;

typedef enum ir_storage { IR_FLOAT32, IR_UNORM16, IR_HALF } ir_storage;

typedef enum ir_sampler {
    IR_WRAP = 0,
    IR_CLAMP_X = 1,
    IR_CLAMP_Y = 2,
    IR_CLAMP = IR_CLAMP_X | IR_CLAMP_Y,
    IR_NEAREST = 4, /* instead of bilinear */
} ir_sampler;

typedef struct ir_grid {
    int width, height;
    ir_storage storage;
    bool transient; /* one pass of many: not worth caching */
} ir_grid;

typedef struct ir_instr {
    ir_op op;
    ir_variance variance;
    int arg_count;
    ir_value args[IR_MAX_ARGS];
    ir_value raster;  /* what a fetch, sample or footprint reads */
    uint32_t bits;    /* of a constant; else the part, the sampler, the channel, the axis or 4 * uniform + lane */
    int dx, dy;       /* where a neighbour or fetch reads; how far a blur reaches */
    const void *data; /* the ir_grid, ir_octave[], ir_ramp_key[] or the like that the op calls for */
    size_t data_size;
    ir_range range;
    ir_value optimised; /* itself, unless the builder is told not to optimise */
    uint64_t uniforms;  /* a bit for each that it depends on */
    uint64_t hash;      /* of the whole expression, so the same in every program that holds it */
} ir_instr;

/* Instructions come after their arguments. */
typedef struct ir_builder {
    zone *zone;
    bool optimise; /* off only to test the optimiser and the fast paths */
    ARRAY(ir_instr) code;
    hash_index index;
    uint64_t *pinned; /* a bit for each uniform that has to be a constant instead; NULL if all have to */
} ir_builder;

bool ir_begin(ir_builder *ir, zone *z, bool optimise);

/* Adds an instruction whose fields up to data_size are set, or finds one that gives the same. Copies its data. */
ir_value ir_emit(ir_builder *ir, ir_instr instr);

static inline const ir_instr *ir_at(const ir_builder *ir, ir_value value)
{
    return &ir->code.items[value];
}

static inline bool ir_commutes(ir_op op)
{
    return op >= IR_ADD && op < IR_SUB;
}

static inline bool ir_reads_raster(ir_op op)
{
    return op == IR_FETCH || op == IR_SAMPLE || op == IR_FOOTPRINT;
}

/* True if the value is a constant, which then goes to *number unless that is NULL. Asking about a value that only
 * uniforms keep from being one pins them, and whoever set `pinned` must then build the program again. */
bool ir_known(const ir_builder *ir, ir_value value, float *number);
/* For shortcuts that change no result, and so are not worth pinning a uniform for. */
bool ir_is_zero(const ir_builder *ir, ir_value value);
bool ir_is_level(const ir_builder *ir, ir_value value); /* the same at every pixel */

ir_value ir_const(ir_builder *ir, float number);
ir_value ir_const_bits(ir_builder *ir, uint32_t bits);
ir_value ir_pixel_x(ir_builder *ir); /* the column plus one half */
ir_value ir_pixel_y(ir_builder *ir);
ir_value ir_point(ir_builder *ir, int axis); /* of a position that a shader is given in place of a pixel */
/* A number that may change once a shader is compiled. If it is pinned, this is the constant `number`. */
ir_value ir_uniform(ir_builder *ir, uint32_t uniform, int lane, float number);

ir_value ir_unary(ir_builder *ir, ir_op op, ir_value a);
ir_value ir_binary(ir_builder *ir, ir_op op, ir_value a, ir_value b);
ir_value ir_select(ir_builder *ir, ir_value condition, ir_value if_not_zero, ir_value if_zero);

/* The same value, computed for every pixel on its own and so able to be stored. */
ir_value ir_storable(ir_builder *ir, ir_value value);

/* ---- Tables ---- */

/* From `x` on, until the next key, a ramp is y + slope * (input - x). Keys are sorted, and the ends hold. */
typedef struct ir_ramp_key {
    float x, y, slope;
} ir_ramp_key;

/* Takes `count` positions and values, each `stride` numbers after the last. Positions do not decrease. */
ir_value ir_ramp(ir_builder *ir, ir_value input, const double *positions, const double *values, size_t count,
                 size_t stride);

/* A cubic Bézier as polynomials in t, lowest power first, and its end point. */
typedef struct ir_curve_segment {
    float x[4], y[4], end_x, end_y;
} ir_curve_segment;

/* `points` holds four (x, y) control points for each segment. */
ir_value ir_curve(ir_builder *ir, ir_value input, const double *points, size_t segment_count);

/* ---- Lattices ---- */

typedef enum ir_octave_flags {
    IR_OCTAVE_FOLDED = 1, /* adds its absolute value */
    IR_OCTAVE_VALUE = 2,  /* interpolates random values, uniform in -1..1, instead of random slopes */
} ir_octave_flags;

/* Adds amplitude * noise(position * frequency + offset). Gradients are uniform in -1..1 on each axis. */
typedef struct ir_octave {
    float frequency[3], offset[3];
    float period[3]; /* whole cells after which the lattice repeats, or 0 */
    float amplitude; /* not negative */
    uint32_t seed;
    uint32_t flags;
} ir_octave;

static inline size_t ir_octave_count(const ir_instr *noise)
{
    return noise->data_size / sizeof(ir_octave);
}

/* True if two octaves differ in nothing but amplitude. */
static inline bool ir_same_lattice(const ir_octave *a, const ir_octave *b)
{
    bool same = a->seed == b->seed && a->flags == b->flags;
    for (int axis = 0; same && axis < 3; axis++)
        same = a->frequency[axis] == b->frequency[axis] && a->offset[axis] == b->offset[axis] &&
               a->period[axis] == b->period[axis];
    return same;
}

/* Both give several results, which ir_part picks from. Noise has three independent fields. Voronoi has the nearest
 * site's x, y and z, then its squared distance; its randomness must lie in 0..1. */
ir_value ir_noise(ir_builder *ir, const ir_value position[3], const ir_octave *octaves, size_t count);
ir_value ir_voronoi(ir_builder *ir, const ir_value position[3], ir_value randomness, uint32_t seed);
ir_value ir_part(ir_builder *ir, ir_value results, int part);

/* ---- Neighbouring pixels, on the grid that the value is computed for, which has no edges ---- */

ir_value ir_neighbour(ir_builder *ir, ir_value value, int dx, int dy);

typedef enum ir_blur_shape { IR_GAUSSIAN, IR_BOX } ir_blur_shape;

enum { IR_MAX_BLUR_RADIUS = 65 };

/* A symmetric kernel whose taps are 2^level pixels apart. A level above 0 smooths with a cubic B-spline of that
 * spacing too, so a wide blur costs no more than a narrow one. */
typedef struct ir_kernel {
    int level, radius;
    float weights[IR_MAX_BLUR_RADIUS + 1];
} ir_kernel;

typedef struct ir_blur_kernels {
    ir_kernel across, down;
} ir_blur_kernels;

/* Sizes are in pixels: a Gaussian's deviation, or half a box's width. */
ir_value ir_blur(ir_builder *ir, ir_value value, ir_blur_shape shape, double size_x, double size_y);

/* The cubic B-spline, which is 0 from |t| = 2 on. */
double ir_b_spline(double t);

/* ---- Rasters: one channel each. A raster is no value to compute with; only these functions take one ---- */

/* Stores `value`, computed for the pixels of the grid. */
ir_value ir_raster(ir_builder *ir, ir_value value, ir_grid grid);

/* Fills a canvas whose pixels start at 0. */
typedef bool ir_painter(zone *z, const picture *canvas, const void *subject);

typedef struct ir_picture_source {
    ir_grid grid;
    const picture *picture; /* with a painter, it has no pixels */
    ir_painter *paint;
    const void *subject;
} ir_picture_source;

/* `content_hash` stands for the pixels, which must outlive the bake. */
ir_value ir_picture(ir_builder *ir, const picture *pixels, uint64_t content_hash, int channel);

/* A picture that is painted only when a pass needs it, so that a program may hold any number. The source's grid is
 * filled in here, and what it points to must outlive the bake. */
ir_value ir_painting(ir_builder *ir, ir_picture_source source, uint64_t content_hash, int channel);

/* Gives the pixels. If the source has a painter, they are a block of the zone, for zone_free. */
bool ir_picture_pixels(zone *z, const ir_picture_source *source, picture *result);

/* The texel at this pixel's own column and row, plus an offset. */
ir_value ir_fetch(ir_builder *ir, ir_value raster, int dx, int dy, ir_sampler sampler);

/* u and v run from 0 to 1 over the raster. */
ir_value ir_sample(ir_builder *ir, ir_value raster, ir_value u, ir_value v, ir_sampler sampler);

/* A trilinear, 16x anisotropic read through the mip chain. `across` and `down` are how (u, v) changes from one pixel to
 * the next. */
ir_value ir_sample_footprint(ir_builder *ir, ir_value raster, ir_value u, ir_value v, const ir_value across[2],
                             const ir_value down[2], ir_sampler sampler);
