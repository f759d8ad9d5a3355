/* Operators that read or move the coordinate. */
#include "base/maths.h"
#include "ops/op.h"

#include <math.h>

/* Recipes write a quarter turn as 1.5708. Taking that as exact keeps coordinates on their axes. */
static double radians_to_turns(double radians)
{
    const double quarters = floor(radians / (MATHS_PI / 2) + 0.5);
    const bool is_quarter_turn = fabs(radians - quarters * (MATHS_PI / 2)) <= 5e-6 * MIN(fabs(quarters), 8);
    return is_quarter_turn ? quarters / 4 : radians / (2 * MATHS_PI);
}

/* Scales xyz, then turns it about x, y and z. */
static op_vec scale_and_rotate(op_context *op, op_vec v, int scale, int rotate)
{
    ir_builder *ir = op->ir;
    for (int axis = 0; axis < 3; axis++)
        v.lane[axis] = ir_mul(ir, v.lane[axis], op_vector(op, scale).lane[axis]);
    for (int axis = 0; axis < 3; axis++) {
        ir_value sine, cosine;
        if (op->args[rotate].varies) {
            const ir_value turns = ir_mul_k(ir, op_vector(op, rotate).lane[axis], 1 / (2 * MATHS_PI));
            sine = ir_sin_turns(ir, turns);
            cosine = ir_cos_turns(ir, turns);
        } else {
            const double turns = radians_to_turns(op_lane_number(op, rotate, axis));
            if (turns == 0)
                continue;
            sine = ir_const(ir, (float)maths_sin_turns(turns));
            cosine = ir_const(ir, (float)maths_cos_turns(turns));
        }
        const ir_value a = v.lane[(axis + 1) % 3], b = v.lane[(axis + 2) % 3];
        v.lane[(axis + 1) % 3] = ir_sub(ir, ir_mul(ir, a, cosine), ir_mul(ir, b, sine));
        v.lane[(axis + 2) % 3] = ir_add(ir, ir_mul(ir, a, sine), ir_mul(ir, b, cosine));
    }
    return v;
}

/* The same for the step between two pixels, where a parameter that varies counts as having no effect. */
static void scale_and_rotate_step(const op_context *op, double step[3], int scale, int rotate)
{
    for (int axis = 0; axis < 3 && !op->args[scale].varies; axis++)
        step[axis] *= op_lane_number(op, scale, axis);
    for (int axis = 0; axis < 3 && !op->args[rotate].varies; axis++) {
        const double turns = radians_to_turns(op_lane_number(op, rotate, axis));
        const double sine = maths_sin_turns(turns), cosine = maths_cos_turns(turns);
        const double a = step[(axis + 1) % 3], b = step[(axis + 2) % 3];
        /* Adding 0 turns -0 into 0, so that equal frames have equal bytes. */
        step[(axis + 1) % 3] = a * cosine - b * sine + 0.0;
        step[(axis + 2) % 3] = a * sine + b * cosine + 0.0;
    }
}

static op_vec translated(op_context *op, op_vec v, int offset)
{
    for (int axis = 0; axis < 3; axis++)
        v.lane[axis] = ir_add(op->ir, v.lane[axis], op_vector(op, offset).lane[axis]);
    return v;
}

enum { POSITION_OFFSET, POSITION_ROTATE, POSITION_SCALE };
static const param_def position_params[] = {
    { "offset", PARAM_VECTOR, .min = -2, .max = 2, .help = "Added last." },
    { "rotate", PARAM_VECTOR, .min = -3.1416f, .max = 3.1416f, .alias = "rotation",
      .help = "Radians about x, y and z." },
    { "scale", PARAM_VECTOR, ALL_LANES(1), 0, 16, .help = "Applied first." },
};

static op_vec lower_position(op_context *op)
{
    op_vec p = op_splat(ir_const(op->ir, 0));
    for (int axis = 0; axis < 3; axis++)
        p.lane[axis] = ir_affine(op->ir, op->frame->q[axis], op->window[3 + axis], op->window[axis]);
    return translated(op, scale_and_rotate(op, p, POSITION_SCALE, POSITION_ROTATE), POSITION_OFFSET);
}

static op_vec lower_uvw(op_context *op)
{
    ir_builder *ir = op->ir;
    const ir_value *q = op->frame->q;
    return op_xyzw(ir_fract(ir, q[0]), ir_fract(ir, q[1]), ir_fract(ir, q[2]), ir_const(ir, 0));
}

enum { TRANSFORM_INPUT, TRANSFORM_TRANSLATE, TRANSFORM_ROTATE, TRANSFORM_SCALE };
static const param_def transform_params[] = {
    OP_INPUT(PARAM_VECTOR, PARAM_FIELD, "The picture to move."),
    { "translate", PARAM_VECTOR, .min = -1, .max = 1, .alias = "translation",
      .help = "In tiles; positive x moves the picture left." },
    { "rotate", PARAM_VECTOR, .min = -3.1416f, .max = 3.1416f, .alias = "rotation",
      .help = "Radians; positive z turns it anticlockwise." },
    { "scale", PARAM_VECTOR, ALL_LANES(1), 0, 16, .help = "2 gives twice the repeats." },
};

static bool is_fixed_at(const op_context *op, int param, double number)
{
    for (int axis = 0; axis < 3; axis++)
        if (op->args[param].varies || op_lane_number(op, param, axis) != number)
            return false;
    return true;
}

static op_vec lower_transform(op_context *op)
{
    static const double pivot[3] = { 0.5, 0.5, 0 };
    op_frame moved = *op->frame;
    op_vec q = op_xyzw(moved.q[0], moved.q[1], moved.q[2], 0);
    /* Going to the pivot and back would round, and part a subgraph from its unmoved twin. */
    if (!is_fixed_at(op, TRANSFORM_SCALE, 1) || !is_fixed_at(op, TRANSFORM_ROTATE, 0)) {
        for (int axis = 0; axis < 3; axis++)
            q.lane[axis] = ir_sub_k(op->ir, q.lane[axis], pivot[axis]);
        q = scale_and_rotate(op, q, TRANSFORM_SCALE, TRANSFORM_ROTATE);
        for (int axis = 0; axis < 3; axis++)
            q.lane[axis] = ir_add_k(op->ir, q.lane[axis], pivot[axis]);
        scale_and_rotate_step(op, moved.across, TRANSFORM_SCALE, TRANSFORM_ROTATE);
        scale_and_rotate_step(op, moved.down, TRANSFORM_SCALE, TRANSFORM_ROTATE);
    }
    q = translated(op, q, TRANSFORM_TRANSLATE);
    memcpy(moved.q, q.lane, sizeof moved.q);
    return op_field(op, TRANSFORM_INPUT, &moved);
}

enum { INPUT_VALUE, INPUT_SCALE, INPUT_ROTATE, INPUT_OFFSET };
static const param_def input_transform_params[] = {
    OP_INPUT(PARAM_VECTOR, 0, NULL),
    { "input_scale", PARAM_VECTOR, ALL_LANES(1) },
    { "input_rotate", PARAM_VECTOR },
    { "input_offset", PARAM_VECTOR },
};

static op_vec lower_input_transform(op_context *op)
{
    return translated(op, scale_and_rotate(op, op_vector(op, INPUT_VALUE), INPUT_SCALE, INPUT_ROTATE), INPUT_OFFSET);
}

const op_def op_input_transform = { "input transform", lower_input_transform, OP_PARAMS(input_transform_params) };

static const op_def rows[] = {
    { "position", lower_position, OP_PARAMS(position_params), .flags = OP_READS_COORDINATE,
      .help = "The point in the world window, -1 to 1 by default. It never wraps." },
    { "uvw_coordinate", lower_uvw, .flags = OP_READS_COORDINATE | OP_TILES,
      .help = "The point in the tile, 0 to 1 from the top left. It wraps." },
    { "transform", lower_transform, OP_PARAMS(transform_params), .alias = "transformation_trs",
      .help = "Evaluates its input at a scaled, turned and shifted coordinate. Parameters that vary warp it." },
};

const op_family ops_coordinates = { "Coordinates", rows, COUNT_OF(rows) };
