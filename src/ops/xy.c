#include "ops/xy.h"

xy xy_of(const ir_value *lanes)
{
    return (xy){ lanes[0], lanes[1] };
}

xy xy_add(ir_builder *ir, xy a, xy b)
{
    return (xy){ ir_add(ir, a.x, b.x), ir_add(ir, a.y, b.y) };
}

xy xy_sub(ir_builder *ir, xy a, xy b)
{
    return (xy){ ir_sub(ir, a.x, b.x), ir_sub(ir, a.y, b.y) };
}

xy xy_scale(ir_builder *ir, xy a, double x, double y)
{
    return (xy){ ir_mul_k(ir, a.x, x), ir_mul_k(ir, a.y, y) };
}

xy xy_shift(ir_builder *ir, xy a, double x, double y)
{
    return (xy){ ir_add_k(ir, a.x, x), ir_add_k(ir, a.y, y) };
}

xy xy_floor(ir_builder *ir, xy a)
{
    return (xy){ ir_floor(ir, a.x), ir_floor(ir, a.y) };
}

xy xy_fract(ir_builder *ir, xy a)
{
    return xy_sub(ir, a, xy_floor(ir, a));
}

xy xy_select(ir_builder *ir, ir_value condition, xy if_not_zero, xy if_zero)
{
    return (xy){ ir_select(ir, condition, if_not_zero.x, if_zero.x),
                 ir_select(ir, condition, if_not_zero.y, if_zero.y) };
}

ir_value xy_dot(ir_builder *ir, xy a, xy b)
{
    return ir_add(ir, ir_mul(ir, a.x, b.x), ir_mul(ir, a.y, b.y));
}

ir_value xy_length(ir_builder *ir, xy a)
{
    return ir_sqrt(ir, xy_dot(ir, a, a));
}

xy xy_turn(ir_builder *ir, xy a, ir_value turns)
{
    if (ir_is_zero(ir, turns))
        return a;
    const ir_value sine = ir_sin_turns(ir, turns), cosine = ir_cos_turns(ir, turns);
    return (xy){ ir_sub(ir, ir_mul(ir, a.x, cosine), ir_mul(ir, a.y, sine)),
                 ir_add(ir, ir_mul(ir, a.x, sine), ir_mul(ir, a.y, cosine)) };
}

xy xy_unturn(ir_builder *ir, xy a, ir_value turns)
{
    const ir_value cosine = ir_cos_turns(ir, turns), sine = ir_sin_turns(ir, turns);
    return (xy){ xy_dot(ir, a, (xy){ cosine, sine }), ir_sub(ir, ir_mul(ir, a.y, cosine), ir_mul(ir, a.x, sine)) };
}
