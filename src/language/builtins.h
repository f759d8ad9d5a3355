/* The language's operators and functions. Both are rows of one table. */
#pragma once

#include "language/syntax.h"

/* clang-format off */
typedef enum builtin_op {
    /* These work on each lane by itself. The first group takes integers too. */
    DO_ADD, DO_SUBTRACT, DO_MULTIPLY, DO_DIVIDE, DO_REMAINDER, DO_NEGATE, DO_AND, DO_OR, DO_XOR, DO_COMPLEMENT,
    DO_SHIFT_LEFT, DO_SHIFT_RIGHT, DO_LESS, DO_EQUAL, DO_MIN, DO_MAX, DO_ABS, DO_SIGN,
    DO_GREATER, DO_LESS_EQUAL, DO_GREATER_EQUAL, DO_UNEQUAL, DO_CLAMP, DO_SELECT, DO_KEEP, DO_NOT,
    DO_FLOOR, DO_CEIL, DO_ROUND, DO_TRUNC, DO_FRACT, DO_MOD, DO_SATURATE, DO_MIX, DO_STEP, DO_SMOOTHSTEP,
    DO_SQRT, DO_INVERSE_SQRT, DO_POW, DO_EXP, DO_EXP2, DO_LOG, DO_LOG2, DO_SIN, DO_COS, DO_TAN, DO_ASIN, DO_ACOS,
    DO_ATAN, DO_ATAN2, DO_TANH, DO_RADIANS, DO_DEGREES, DO_IS_NAN, DO_IS_INFINITE,
    /* These work on whole vectors. */
    DO_ALL, DO_ANY, DO_SAME, DO_DIFFERENT, DO_DOT, DO_LENGTH, DO_DISTANCE, DO_NORMALIZE, DO_CROSS, DO_REFLECT,
    DO_ROTATE, DO_MATRIX_PRODUCT, DO_ROW_PRODUCT, DO_TRANSPOSE, DO_DETERMINANT, DO_INVERSE,
    /* These draw on the seed. */
    DO_HASH, DO_NOISE, DO_VALUE_NOISE, DO_VORONOI_2D, DO_VORONOI_3D,
    DO_XORSHIFT,
    /* These read other points; from DO_FIELD on, of an input, and from DO_TEXTURE on, of its raster. */
    DO_DX, DO_DY, DO_WIDTH, DO_TABULATE, DO_FIELD, DO_TEXTURE, DO_BILINEAR, DO_NEAREST, DO_TEXEL, DO_TEXTURE_SIZE,
} builtin_op;
/* clang-format on */

/* A signature is a letter for the result, then one for each argument; those after a '|' may be left out.
 *
 *     b i u f   bool, int, uint, float        2 3 4   vec2, vec3, vec4        j m s   ivec2, mat2, an input
 *
 * Capitals share one width, to which scalars widen:
 *
 *     B I U F   of that base type        A N W   of one base type among them: any, a number, a whole number
 *     S         a count of bits */
typedef struct builtin {
    const char *name;
    char signature[7];
    uint8_t op;
} builtin;

/* Gives NULL past the end. Of rows with one name, the first that fits is taken. */
const builtin *builtin_at(size_t index);

/* Any operator below DO_HASH. */
op_vec builtin_compute(ir_builder *ir, const syntax *call, const op_vec *args);

ir_value convert_lane(ir_builder *ir, ir_value x, base_type from, base_type to);

/* One lane of an operator up to DO_SIGN, for ints or uints. */
ir_value integer_lane(ir_builder *ir, builtin_op op, bool is_signed, ir_value x, ir_value y);
