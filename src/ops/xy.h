/* Points in the plane, as pairs of IR values. */
#pragma once

#include "ir/maths.h"

typedef struct xy {
    ir_value x, y;
} xy;

xy xy_of(const ir_value *lanes);
xy xy_add(ir_builder *ir, xy a, xy b);
xy xy_sub(ir_builder *ir, xy a, xy b);
xy xy_scale(ir_builder *ir, xy a, double x, double y);
xy xy_shift(ir_builder *ir, xy a, double x, double y);
xy xy_floor(ir_builder *ir, xy a);
xy xy_fract(ir_builder *ir, xy a);
xy xy_select(ir_builder *ir, ir_value condition, xy if_not_zero, xy if_zero);
ir_value xy_dot(ir_builder *ir, xy a, xy b);
ir_value xy_length(ir_builder *ir, xy a);

/* Clockwise on the screen, as y points down. */
xy xy_turn(ir_builder *ir, xy a, ir_value turns);
/* The point as seen along axes that are turned clockwise. */
xy xy_unturn(ir_builder *ir, xy a, ir_value turns);
