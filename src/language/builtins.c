#include "language/builtins.h"

#include "base/maths.h"

#include <math.h>

/* clang-format off */
static const builtin rows[] = {
    { "+", "NNN", DO_ADD },            { "+", "mmm", DO_ADD },            { "+", "NN", DO_KEEP },
    { "-", "NNN", DO_SUBTRACT },       { "-", "mmm", DO_SUBTRACT },       { "-", "NN", DO_NEGATE },
    { "-", "mm", DO_NEGATE },          { "*", "NNN", DO_MULTIPLY },       { "*", "mmf", DO_MULTIPLY },
    { "*", "mfm", DO_MULTIPLY },       { "*", "mmm", DO_MATRIX_PRODUCT }, { "*", "2m2", DO_MATRIX_PRODUCT },
    { "*", "22m", DO_ROW_PRODUCT },    { "/", "NNN", DO_DIVIDE },         { "/", "mmf", DO_DIVIDE },
    { "%", "WWW", DO_REMAINDER },      { "&", "WWW", DO_AND },            { "|", "WWW", DO_OR },
    { "^", "WWW", DO_XOR },            { "~", "WW", DO_COMPLEMENT },      { "!", "BB", DO_NOT },
    { "<<", "WWS", DO_SHIFT_LEFT },    { ">>", "WWS", DO_SHIFT_RIGHT },   { "<", "BNN", DO_LESS },
    { ">", "BNN", DO_GREATER },        { "<=", "BNN", DO_LESS_EQUAL },    { ">=", "BNN", DO_GREATER_EQUAL },
    { "==", "bAA", DO_SAME },          { "!=", "bAA", DO_DIFFERENT },

    { "lessThan", "BNN", DO_LESS },           { "lessThanEqual", "BNN", DO_LESS_EQUAL },
    { "greaterThan", "BNN", DO_GREATER },     { "greaterThanEqual", "BNN", DO_GREATER_EQUAL },
    { "equal", "BAA", DO_EQUAL },             { "notEqual", "BAA", DO_UNEQUAL },
    { "all", "bB", DO_ALL },                  { "any", "bB", DO_ANY },
    { "not", "BB", DO_NOT },                  { "isnan", "BF", DO_IS_NAN },
    { "isinf", "BF", DO_IS_INFINITE },        { "floatBitsToInt", "IF", DO_KEEP },
    { "floatBitsToUint", "UF", DO_KEEP },     { "intBitsToFloat", "FI", DO_KEEP },
    { "uintBitsToFloat", "FU", DO_KEEP },

    { "abs", "NN", DO_ABS },                  { "sign", "NN", DO_SIGN },
    { "min", "NNN", DO_MIN },                 { "max", "NNN", DO_MAX },
    { "clamp", "NNNN", DO_CLAMP },            { "saturate", "FF", DO_SATURATE },
    { "floor", "FF", DO_FLOOR },              { "ceil", "FF", DO_CEIL },
    { "round", "FF", DO_ROUND },              { "trunc", "FF", DO_TRUNC },
    { "fract", "FF", DO_FRACT },              { "mod", "FFF", DO_MOD },
    { "mix", "AAAB", DO_SELECT },             { "mix", "FFFF", DO_MIX },
    { "step", "FFF", DO_STEP },               { "smoothstep", "FFFF", DO_SMOOTHSTEP },
    { "sqrt", "FF", DO_SQRT },                { "inversesqrt", "FF", DO_INVERSE_SQRT },
    { "pow", "FFF", DO_POW },                 { "tanh", "FF", DO_TANH },
    { "exp", "FF", DO_EXP },                  { "exp2", "FF", DO_EXP2 },
    { "log", "FF", DO_LOG },                  { "log2", "FF", DO_LOG2 },
    { "sin", "FF", DO_SIN },                  { "cos", "FF", DO_COS },
    { "tan", "FF", DO_TAN },                  { "asin", "FF", DO_ASIN },
    { "acos", "FF", DO_ACOS },                { "atan", "FF", DO_ATAN },
    { "atan", "FFF", DO_ATAN2 },              { "radians", "FF", DO_RADIANS },
    { "degrees", "FF", DO_DEGREES },

    { "dot", "fFF", DO_DOT },                 { "length", "fF", DO_LENGTH },
    { "distance", "fFF", DO_DISTANCE },       { "normalize", "FF", DO_NORMALIZE },
    { "cross", "333", DO_CROSS },             { "reflect", "FFF", DO_REFLECT },
    { "rotate", "22f", DO_ROTATE },           { "transpose", "mm", DO_TRANSPOSE },
    { "determinant", "fm", DO_DETERMINANT },  { "inverse", "mm", DO_INVERSE },

    { "hash", "fN", DO_HASH },                { "hash2", "2N", DO_HASH },
    { "hash3", "3N", DO_HASH },               { "hash4", "4N", DO_HASH },
    { "noise", "f2|2if", DO_NOISE },          { "noise", "f3|3if", DO_NOISE },
    { "valueNoise", "f2|2if", DO_VALUE_NOISE }, { "valueNoise", "f3|3if", DO_VALUE_NOISE },
    { "voronoi", "42|2f", DO_VORONOI_2D },    { "voronoi", "43|f", DO_VORONOI_3D },
    { "xorshift", "42u", DO_XORSHIFT },

    { "dFdx", "FF", DO_DX },                  { "dFdy", "FF", DO_DY },
    { "fwidth", "FF", DO_WIDTH },             { "texture", "4s2", DO_TEXTURE },
    { "textureGrad", "4s222", DO_TEXTURE },   { "bilinear", "4s2", DO_BILINEAR },
    { "nearest", "4s2", DO_NEAREST },         { "texelFetch", "4sj|i", DO_TEXEL },
    { "textureSize", "js|i", DO_TEXTURE_SIZE },
    { "tabulate", "44jj", DO_TABULATE },      { "tabulate", "44j2", DO_TABULATE },
    /* An input that is called like a function. */
    { "()", "4s2", DO_FIELD },                { "()", "4s3", DO_FIELD },
};
/* clang-format on */

const builtin *builtin_at(size_t index)
{
    return index < COUNT_OF(rows) ? &rows[index] : NULL;
}

static ir_value angle_of(ir_builder *ir, ir_value y, ir_value x)
{
    return ir_mul_k(ir, ir_atan2_turns(ir, y, x), 2 * MATHS_PI);
}

/* The other leg of a right triangle whose hypotenuse is 1. */
static ir_value other_leg(ir_builder *ir, ir_value x)
{
    return ir_sqrt(ir, ir_max_k(ir, ir_mul(ir, ir_one_minus(ir, x), ir_add_k(ir, x, 1)), 0));
}

static ir_value transcendental_lane(ir_builder *ir, builtin_op op, ir_value x, ir_value y)
{
    const double log2_e = 1.4426950408889634, turns = 1 / (2 * MATHS_PI);
    switch (op) {
    case DO_POW:
        return ir_pow(ir, x, y);
    case DO_EXP:
    case DO_EXP2:
        return ir_exp2(ir, ir_mul_k(ir, x, op == DO_EXP ? log2_e : 1));
    case DO_LOG:
    case DO_LOG2:
        return ir_mul_k(ir, ir_log2(ir, x), op == DO_LOG ? 1 / log2_e : 1);
    case DO_SIN:
        return ir_sin_turns(ir, ir_mul_k(ir, x, turns));
    case DO_COS:
        return ir_cos_turns(ir, ir_mul_k(ir, x, turns));
    case DO_TAN:
        return ir_div(ir, transcendental_lane(ir, DO_SIN, x, y), transcendental_lane(ir, DO_COS, x, y));
    case DO_ASIN:
        return angle_of(ir, x, other_leg(ir, x));
    case DO_ACOS:
        return angle_of(ir, other_leg(ir, x), x);
    case DO_ATAN:
    case DO_ATAN2:
        return angle_of(ir, x, op == DO_ATAN ? ir_const(ir, 1) : y);
    default: /* tanh */
        return ir_one_minus(ir, ir_div(ir, ir_const(ir, 2), ir_add_k(ir, ir_exp2(ir, ir_mul_k(ir, x, 2 * log2_e)), 1)));
    }
}

static ir_value float_lane(ir_builder *ir, builtin_op op, ir_value x, ir_value y, ir_value z)
{
    static const uint8_t instructions[DO_SQRT + 1] = {
        [DO_ADD] = IR_ADD,     [DO_SUBTRACT] = IR_SUB, [DO_MULTIPLY] = IR_MUL,
        [DO_DIVIDE] = IR_DIV,  [DO_LESS] = IR_LESS,    [DO_LESS_EQUAL] = IR_LESS_EQUAL,
        [DO_EQUAL] = IR_EQUAL, [DO_MIN] = IR_MIN,      [DO_MAX] = IR_MAX,
        [DO_ABS] = IR_ABS,     [DO_FLOOR] = IR_FLOOR,  [DO_SQRT] = IR_SQRT,
    };
    const ir_op direct = op <= DO_SQRT ? instructions[op] : 0;
    if (direct)
        return direct < IR_ADD ? ir_unary(ir, direct, x) : ir_binary(ir, direct, x, y);
    switch (op) {
    case DO_NEGATE:
        return ir_negate(ir, x);
    case DO_SIGN:
        return ir_sub(ir, ir_less(ir, ir_const(ir, 0), x), ir_less_k(ir, x, 0));
    case DO_CEIL:
        return ir_sub(ir, ir_const(ir, 0), ir_floor(ir, ir_negate(ir, x)));
    case DO_ROUND: /* floor(x + 1/2) would round twice */
        return ir_add(ir, ir_floor(ir, x), ir_less_equal(ir, ir_const(ir, 0.5f), ir_fract(ir, x)));
    case DO_TRUNC:
        return ir_select(ir, ir_less_k(ir, x, 0), float_lane(ir, DO_CEIL, x, y, z), ir_floor(ir, x));
    case DO_FRACT:
        return ir_fract(ir, x);
    case DO_MOD:
        return ir_sub(ir, x, ir_mul(ir, y, ir_floor(ir, ir_div(ir, x, y))));
    case DO_SATURATE:
        return ir_saturate(ir, x);
    case DO_MIX:
        return ir_mix(ir, x, y, z);
    case DO_STEP:
        return ir_less_equal(ir, x, y);
    case DO_SMOOTHSTEP:
        return ir_smooth(ir, ir_saturate(ir, ir_div(ir, ir_sub(ir, z, x), ir_sub(ir, y, x))));
    case DO_INVERSE_SQRT:
        return ir_div(ir, ir_const(ir, 1), ir_sqrt(ir, x));
    case DO_RADIANS:
    case DO_DEGREES:
        return ir_mul_k(ir, x, op == DO_RADIANS ? MATHS_PI / 180 : 180 / MATHS_PI);
    case DO_IS_NAN:
        return ir_one_minus(ir, ir_equal(ir, x, x));
    case DO_IS_INFINITE:
        return ir_equal_k(ir, ir_abs(ir, x), INFINITY);
    default:
        return transcendental_lane(ir, op, x, y);
    }
}

/* One lane of an operator below DO_ALL. `base` is the type of its first operand. */
static ir_value builtin_lane(ir_builder *ir, builtin_op op, base_type base, ir_value x, ir_value y, ir_value z)
{
    const bool is_whole = base == TYPE_INT || base == TYPE_UINT;
    switch (op) {
    case DO_GREATER:
    case DO_GREATER_EQUAL:
        return builtin_lane(ir, op == DO_GREATER ? DO_LESS : DO_LESS_EQUAL, base, y, x, z);
    case DO_LESS_EQUAL:
        return is_whole ? ir_one_minus(ir, builtin_lane(ir, DO_LESS, base, y, x, z)) : ir_less_equal(ir, x, y);
    case DO_UNEQUAL:
        return ir_one_minus(ir, builtin_lane(ir, DO_EQUAL, base, x, y, z));
    case DO_CLAMP:
        return builtin_lane(ir, DO_MIN, base, builtin_lane(ir, DO_MAX, base, x, y, z), z, z);
    case DO_SELECT:
        return ir_select(ir, z, y, x);
    case DO_KEEP:
        return x;
    case DO_NOT:
        return ir_one_minus(ir, x);
    default:
        return is_whole ? integer_lane(ir, op, base == TYPE_INT, x, y) : float_lane(ir, op, x, y, z);
    }
}

static op_vec each_lane(ir_builder *ir, builtin_op op, value_type type, op_vec x, op_vec y, op_vec z)
{
    for (int i = 0; i < type.width; i++)
        x.lane[i] = builtin_lane(ir, op, type.base, x.lane[i], y.lane[i], z.lane[i]);
    return x;
}

static op_vec all_or_any(ir_builder *ir, bool all, op_vec truths, int width)
{
    for (int i = 1; i < width; i++)
        truths.lane[0] = ir_binary(ir, all ? IR_MIN : IR_MAX, truths.lane[0], truths.lane[i]);
    return truths;
}

/* a * d - b * c */
static ir_value determinant(ir_builder *ir, ir_value a, ir_value b, ir_value c, ir_value d)
{
    return ir_sub(ir, ir_mul(ir, a, d), ir_mul(ir, b, c));
}

/* A matrix holds its columns one after the other. `columns` is a matrix or a vec2. */
static op_vec matrix_product(ir_builder *ir, op_vec matrix, op_vec columns, int width)
{
    op_vec product = columns;
    for (int i = 0; i < width; i++)
        product.lane[i] =
            ir_dot(ir, (ir_value[]){ matrix.lane[i & 1], matrix.lane[2 + (i & 1)] }, &columns.lane[i & 2], 2);
    return product;
}

static op_vec transposed(op_vec m)
{
    return op_xyzw(m.lane[0], m.lane[2], m.lane[1], m.lane[3]);
}

static op_vec compute_with_matrix(ir_builder *ir, const syntax *call, op_vec x, op_vec y)
{
    const ir_value *m = x.lane;
    switch (call->value) {
    case DO_ROTATE: {
        const ir_value sine = transcendental_lane(ir, DO_SIN, y.lane[0], 0);
        const ir_value cosine = transcendental_lane(ir, DO_COS, y.lane[0], 0);
        return matrix_product(ir, op_xyzw(cosine, sine, ir_negate(ir, sine), cosine), x, 2);
    }
    case DO_MATRIX_PRODUCT:
        return matrix_product(ir, x, y, call->type.width);
    case DO_ROW_PRODUCT:
        return matrix_product(ir, transposed(y), x, 2);
    case DO_TRANSPOSE:
        return transposed(x);
    case DO_DETERMINANT:
        return op_splat(determinant(ir, m[0], m[1], m[2], m[3]));
    default: /* inverse */
        return each_lane(ir, DO_DIVIDE, call->type, op_xyzw(m[3], ir_negate(ir, m[1]), ir_negate(ir, m[2]), m[0]),
                         op_splat(determinant(ir, m[0], m[1], m[2], m[3])), x);
    }
}

op_vec builtin_compute(ir_builder *ir, const syntax *call, const op_vec *args)
{
    const builtin_op op = call->value;
    const value_type type = call->child[0]->type;
    op_vec x = args[0], y = args[1];
    switch (op) {
    case DO_ALL:
    case DO_ANY:
        return all_or_any(ir, op == DO_ALL, x, type.width);
    case DO_SAME:
    case DO_DIFFERENT:
        return all_or_any(ir, op == DO_SAME, each_lane(ir, op == DO_SAME ? DO_EQUAL : DO_UNEQUAL, type, x, y, y),
                          type.width);
    case DO_DOT:
        return op_splat(ir_dot(ir, x.lane, y.lane, type.width));
    case DO_LENGTH:
    case DO_DISTANCE:
        x = op == DO_DISTANCE ? each_lane(ir, DO_SUBTRACT, type, x, y, y) : x;
        return op_splat(ir_length(ir, x.lane, type.width));
    case DO_NORMALIZE:
        return each_lane(ir, DO_DIVIDE, type, x, op_splat(ir_length(ir, x.lane, type.width)), y);
    case DO_CROSS:
        for (int i = 0, j = 1, k = 2; i < 3; i++, j = k, k = i - 1)
            x.lane[i] = determinant(ir, args[0].lane[j], args[0].lane[k], y.lane[j], y.lane[k]);
        return x;
    case DO_REFLECT:
        y = each_lane(ir, DO_MULTIPLY, type, y, op_splat(ir_mul_k(ir, ir_dot(ir, x.lane, y.lane, type.width), 2)), y);
        return each_lane(ir, DO_SUBTRACT, type, x, y, y);
    default:
        return op < DO_ALL ? each_lane(ir, op, TYPE(type.base, call->type.width), x, y, args[2])
                           : compute_with_matrix(ir, call, x, y);
    }
}
