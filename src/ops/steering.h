/* How a map turns into a displacement, for the operators that a map steers. */
#pragma once

#include "ops/op.h"
#include "ops/xy.h"

/* These parameters follow an operator's input, in this order. */
enum { STEER_MAP = 1, STEER_MODE, STEER_AMOUNT, STEER_ANGLE, STEER_SOFTNESS, STEER_END };

typedef enum steer_mode { STEER_BY_OFFSET, STEER_BY_ANGLE, STEER_BY_SLOPE } steer_mode;

/* clang-format off */
#define STEER_PARAMS(initial_mode, initial_amount)                                                                     \
    { "map", PARAM_VECTOR, ALL_LANES(0.5f), 0, 1, PARAM_FIELD, .help = "What steers each pixel; see mode." },          \
    { "mode", PARAM_CHOICE, { initial_mode }, .choices = "offset|angle|slope",                                         \
      .help = "The map holds x and y offsets around 0.5, an angle in turns, or a height to go up." },                  \
    { "amount", PARAM_VECTOR, ALL_LANES(initial_amount), -0.25f, 0.25f,                                                \
      .help = "In tiles, across and down: the reach at an offset of 1, or a rise of 1 in a 16th of a tile." },         \
    { "angle", PARAM_SCALAR, .max = 1, .help = "Turns every direction clockwise." },                                   \
    { "softness", PARAM_SCALAR, { 0.004f }, 0, 0.25f, PARAM_CONSTANT | PARAM_BOUNDED,                                  \
      .help = "In slope mode, the deviation of a blur on the height, in tiles." }
/* clang-format on */

/* In tiles, at the operator's own coordinate. */
xy op_steer(op_context *op);
