/* Operators that compute on lanes without caring what they mean. */
#include "ops/op.h"

static op_vec lane_by_lane(op_context *op, ir_value (*combine)(ir_builder *, ir_value, ir_value))
{
    op_vec result;
    for (int i = 0; i < 4; i++)
        result.lane[i] = combine(op->ir, op_vector(op, 0).lane[i], op_vector(op, 1).lane[i]);
    return result;
}

static op_vec on_xyz(op_context *op, ir_value (*change)(ir_builder *, ir_value))
{
    op_vec v = op_vector(op, 0);
    for (int i = 0; i < 3; i++)
        v.lane[i] = change(op->ir, v.lane[i]);
    return v;
}

static const param_def uniform_color_params[] = {
    { "output_color", PARAM_COLOR, { 0, 0, 0, 1 }, 0, 1, .help = "The value." }
};

static op_vec lower_uniform_color(op_context *op)
{
    return op_vector(op, 0);
}

const op_def op_literal = { "literal", lower_uniform_color, OP_PARAMS(uniform_color_params) };

static op_vec lower_as_int(op_context *op)
{
    if (op->args[0].varies)
        return op_vector(op, 0);
    ir_builder *ir = op->ir;
    const ir_value x = op_scalar(op, 0), whole = ir_floor(ir, ir_abs(ir, x));
    return op_splat(ir_select(ir, ir_less_k(ir, x, 0), ir_negate(ir, whole), whole));
}

static op_vec lower_as_bool(op_context *op)
{
    ir_builder *ir = op->ir;
    return op->args[0].varies
               ? op_vector(op, 0)
               : op_splat(ir_select(ir, ir_equal_k(ir, op_scalar(op, 0), 0), ir_const(ir, 0), ir_const(ir, 1)));
}

const op_def op_as_int = { "as int", lower_as_int, OP_PARAMS(uniform_color_params) };
const op_def op_as_bool = { "as bool", lower_as_bool, OP_PARAMS(uniform_color_params) };

static const param_def add_params[] = {
    { "summand_1", PARAM_VECTOR, .min = -1, .max = 1, .help = "One term." },
    { "summand_2", PARAM_VECTOR, .min = -1, .max = 1, .help = "The other." },
};

static op_vec lower_add(op_context *op)
{
    return lane_by_lane(op, ir_add);
}

static const param_def subtract_params[] = {
    { "minuend", PARAM_VECTOR, .min = -1, .max = 1, .help = "What is subtracted from." },
    { "subtrahend", PARAM_VECTOR, .min = -1, .max = 1, .help = "What is subtracted." },
};

static op_vec lower_subtract(op_context *op)
{
    return lane_by_lane(op, ir_sub);
}

static const param_def multiply_params[] = {
    { "factor_1", PARAM_VECTOR, ALL_LANES(1), 0, 4, .help = "One factor." },
    { "factor_2", PARAM_VECTOR, ALL_LANES(1), 0, 4, .help = "The other." },
};

static op_vec lower_multiply(op_context *op)
{
    return lane_by_lane(op, ir_mul);
}

static const param_def divide_params[] = {
    { "dividend", PARAM_VECTOR, ALL_LANES(1), 0, 4, .help = "What is divided." },
    { "divisor", PARAM_VECTOR, ALL_LANES(1), 0, 4, .help = "Where this is 0, so is the result." },
};

static op_vec lower_divide(op_context *op)
{
    return lane_by_lane(op, ir_div_or_zero);
}

enum { MATRIX_MATRIX, MATRIX_VECTOR };
static const param_def matrix_params[] = {
    { "matrix", PARAM_TABLE, .help = "16 numbers, column by column; the identity if absent." },
    { "vector", PARAM_VECTOR, .min = -1, .max = 1, .help = "What is multiplied." },
};

static bool check_matrix(zone *z, const op_arg *args)
{
    const op_arg *matrix = &args[MATRIX_MATRIX];
    return !matrix->source || matrix->literal.count == 16 ||
           zone_fail_at(z, KILN_BAD_INPUT, doc_place(matrix->source, NULL), "\"matrix\" has %zu numbers; it takes 16",
                        matrix->literal.count);
}

static op_vec lower_matrix_multiply(op_context *op)
{
    const double *matrix = op->args[MATRIX_MATRIX].literal.table;
    const op_vec v = op_vector(op, MATRIX_VECTOR);
    op_vec result = v;
    for (int i = 0; matrix && i < 4; i++) {
        ir_value row[4];
        for (int k = 0; k < 4; k++)
            row[k] = ir_const(op->ir, (float)matrix[4 * k + i]);
        result.lane[i] = ir_dot(op->ir, v.lane, row, 4);
    }
    return result;
}

static const param_def input_only[] = { OP_INPUT(PARAM_VECTOR, 0, "Any value.") };

static op_vec lower_l2_norm(op_context *op)
{
    return op_splat(ir_length(op->ir, op->values[0].lane, 4));
}

static op_vec lower_sawtooth(op_context *op)
{
    return on_xyz(op, ir_fract);
}

static op_vec lower_abs(op_context *op)
{
    return on_xyz(op, ir_abs);
}

static const param_def combine_params[] = {
    { "red", PARAM_SCALAR, .max = 1, .help = "Lane x." },
    { "green", PARAM_SCALAR, .max = 1, .help = "Lane y." },
    { "blue", PARAM_SCALAR, .max = 1, .help = "Lane z." },
    { "alpha", PARAM_SCALAR, { 1 }, 0, 1, .help = "Lane w." },
};

static op_vec lower_combine(op_context *op)
{
    return op_xyzw(op_scalar(op, 0), op_scalar(op, 1), op_scalar(op, 2), op_scalar(op, 3));
}

enum { GRAYSCALE_INPUT, GRAYSCALE_WEIGHTS };
static const param_def grayscale_params[] = {
    OP_INPUT(PARAM_VECTOR, 0, "Any value."),
    { "weights", PARAM_VECTOR, { 1, 1, 1, 0 }, 0, 1, .help = "A single 1 picks out that lane." },
};

static op_vec lower_grayscale(op_context *op)
{
    ir_builder *ir = op->ir;
    const op_vec v = op_vector(op, GRAYSCALE_INPUT), weights = op_vector(op, GRAYSCALE_WEIGHTS);
    ir_value sum = ir_const(ir, 0), total = sum;
    for (int i = 0; i < 4; i++) {
        if (ir_is_zero(ir, weights.lane[i]))
            continue;
        sum = ir_add(ir, ir_mul(ir, v.lane[i], weights.lane[i]), sum);
        total = ir_add(ir, weights.lane[i], total);
    }
    return op_splat(ir_div_or_zero(ir, sum, total));
}

static const op_def rows[] = {
    { "uniform_color", lower_uniform_color, OP_PARAMS(uniform_color_params), OP_TILES, "One value everywhere." },
    { "add", lower_add, OP_PARAMS(add_params), OP_TILES, "Adds, lane by lane." },
    { "subtract", lower_subtract, OP_PARAMS(subtract_params), OP_TILES, "Subtracts, lane by lane." },
    { "multiply", lower_multiply, OP_PARAMS(multiply_params), OP_TILES, "Multiplies, lane by lane." },
    { "divide", lower_divide, OP_PARAMS(divide_params), OP_TILES, "Divides, lane by lane." },
    { "matrix_multiply", lower_matrix_multiply, OP_PARAMS(matrix_params), OP_TILES, "Multiplies by a 4 x 4 matrix.",
      .check = check_matrix },
    { "l2_norm", lower_l2_norm, OP_PARAMS(input_only), OP_TILES, "The length of all four lanes." },
    { "sawtooth_wave", lower_sawtooth, OP_PARAMS(input_only), OP_TILES, "The fractional part of x, y and z.",
      "fraction" },
    { "abs", lower_abs, OP_PARAMS(input_only), OP_TILES, "The absolute value of x, y and z." },
    { "combine", lower_combine, OP_PARAMS(combine_params), OP_TILES, "Makes one value of four scalars." },
    { "grayscale", lower_grayscale, OP_PARAMS(grayscale_params), OP_TILES, "The weighted mean of the four lanes.",
      "grayscale_conversion" },
};

const op_family ops_arithmetic = { "Arithmetic", rows, COUNT_OF(rows) };
