/* What the generators share: lattices that wrap, edges, and the outputs of a pattern of elements. */
#pragma once

#include "ops/op.h"
#include "ops/xy.h"

/* How many cells a tile holds: whole numbers. */
typedef struct repeats {
    double x, y;
} repeats;

enum { MOST_REPEATS = 4096, PARAM_FIXED = PARAM_CONSTANT | PARAM_BOUNDED };

#define COUNT_PARAM(x, y, text)                                                                                        \
    {                                                                                                                  \
        "count", PARAM_VECTOR, { x, y, 1, 1 }, 1, MOST_REPEATS, PARAM_FIXED, .help = (text)                            \
    }
#define SEED_PARAM                                                                                                     \
    {                                                                                                                  \
        "seed", PARAM_INT, .max = 1000, .help = "Another seed gives another take."                                     \
    }
#define SOFTNESS_PARAM                                                                                                 \
    {                                                                                                                  \
        "softness", PARAM_SCALAR, { 0.002f }, 0, 0.25f, .help = "The width of a mask's edge, in tiles."                \
    }
#define PROFILE_PARAM(initial)                                                                                         \
    {                                                                                                                  \
        "profile", PARAM_CHOICE, { initial }, .choices = "linear|smooth|round",                                        \
                                              .help = "The cross-section of the bevel."                                \
    }
#define WARP_PARAMS                                                                                                    \
    { "warp", PARAM_SCALAR, .max = 0.25f, .help = "How far noise pushes the pattern about, in tiles." },               \
    {                                                                                                                  \
        "warp_count", PARAM_INT, { 6 }, 1, MOST_REPEATS, PARAM_BOUNDED, .help = "The cells of that noise to a tile."   \
    }

typedef enum bevel_profile { PROFILE_LINEAR, PROFILE_SMOOTH, PROFILE_ROUND } bevel_profile;

/* ---- Lattices ---- */

repeats repeats_of(const op_context *op, int param);
double round_up_to(double count, double multiple);

/* Random bits for a whole-numbered line or cell, which repeat after `count`. */
ir_value line_hash(ir_builder *ir, ir_value hash, ir_value line, double count);
ir_value cell_hash(ir_builder *ir, uint32_t seed, xy cell, repeats count);

/* Two numbers in -1/2..1/2, of 16 bits each, for little more than the price of one. */
xy random_pair(ir_builder *ir, ir_value hash);

/* ir_random, moved to -1/2..1/2. */
ir_value random_centered(ir_builder *ir, ir_value hash, uint32_t draw);

/* `point`, pushed about as the WARP_PARAMS that start at `param` say. */
xy warp_point(op_context *op, xy point, int param, uint32_t seed);

/* ---- Edges. A distance is positive inside ---- */

ir_value edge_mask(ir_builder *ir, ir_value distance, ir_value softness);
ir_value edge_bevel(ir_builder *ir, ir_value distance, ir_value width, bevel_profile profile);

/* The distance to the outline of a convex shape with rounded corners, from the distances to its sides. */
ir_value edge_of_sides(ir_builder *ir, const ir_value *sides, int count, ir_value radius);

/* ---- Patterns of elements: bricks, cells, threads, stamps ---- */

#define PATTERN_OUTPUTS "height|mask|random|random_color|uv|center|offset|distance|angle"
typedef enum pattern_output {
    OUTPUT_HEIGHT,
    OUTPUT_MASK,
    OUTPUT_RANDOM,
    OUTPUT_RANDOM_COLOR,
    OUTPUT_UV,
    OUTPUT_CENTER,
    OUTPUT_OFFSET,
    OUTPUT_DISTANCE,
    OUTPUT_ANGLE,
    PATTERN_OUTPUT_COUNT
} pattern_output;

/* Every pattern's parameters start with these. */
enum {
    PATTERN_OUTPUT,
    PATTERN_DRAW,
    PATTERN_SEED,
    PATTERN_VARIATION,
    PATTERN_WARP,
    PATTERN_PARAM_COUNT = PATTERN_WARP + 2
};
/* clang-format off */
#define PATTERN_PARAMS(outputs, variation)                                                                             \
    { "output", PARAM_CHOICE, .choices = (outputs), .help = "What to give of the element under each point." },         \
    { "draw", PARAM_INT, .max = 255, .flags = PARAM_BOUNDED,                                                           \
      .help = "Which of an element's independent random values the outputs give." },                                   \
    SEED_PARAM,                                                                                                        \
    { "variation", PARAM_SCALAR, { variation }, 0, 1, .help = "The most that an element's height is lowered by." },    \
    WARP_PARAMS
/* clang-format on */

/* Draws of an element's hash. Those that recipes ask for come after the operators' own. */
enum {
    DRAW_HEIGHT = 1,
    DRAW_TILT,
    DRAW_PLACE,
    DRAW_SIZE,
    DRAW_ANGLE,
    DRAW_BEND,
    DRAW_PRESENCE,
    DRAW_ORDER,
    DRAW_RECIPE = 16
};

/* The element under a point. Whatever the chosen output does not read is never computed. */
typedef struct element {
    ir_value hash, height, mask;
    ir_value distance; /* to its edge, in tiles */
    ir_value angle;    /* of its u axis */
    xy uv, center;     /* the centre is in tiles, and in the same repeat as the point */
} element;

/* Where a pattern is to be evaluated. */
xy pattern_point(op_context *op);

/* The factor, at most 1, that "variation" gives an element's height. */
ir_value pattern_level(op_context *op, ir_value hash);

/* What lies between strewn elements. */
element element_none(op_context *op);

/* `a` where the condition is not zero, else `b`. */
element element_select(ir_builder *ir, ir_value condition, const element *a, const element *b);

op_vec pattern_result(op_context *op, const element *e);
