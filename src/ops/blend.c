/* Operators that lay one picture over another. */
#include "ops/op.h"

typedef enum blend_mode {
    BLEND_NORMAL,
    BLEND_ADD,
    BLEND_SUBTRACT,
    BLEND_MULTIPLY,
    BLEND_DIVIDE,
    BLEND_SCREEN,
    BLEND_MAX,
    BLEND_MIN,
    /* OLL has no numbers for these, so they go by name alone. */
    BLEND_OVERLAY,
    BLEND_SOFT_LIGHT,
    BLEND_DIFFERENCE,
    BLEND_DODGE,
    BLEND_BURN,
    BLEND_ALPHA_OVER,
} blend_mode;

enum { BLEND_FOREGROUND, BLEND_BACKGROUND, BLEND_OPACITY, BLEND_MODE };
static const param_def blend_params[] = {
    { "foreground", PARAM_COLOR, { 0, 0, 0, 1 }, 0, 1, .help = "The upper layer." },
    { "background", PARAM_COLOR, { 0, 0, 0, 1 }, 0, 1, .help = "The lower layer." },
    { "opacity", PARAM_SCALAR, { 1 }, 0, 1, .help = "0 leaves the background; it is not clamped." },
    { "blend_mode", PARAM_CHOICE, .max = BLEND_MIN,
      .choices =
          "normal|add|subtract|multiply|divide|screen|max|min|overlay|soft_light|difference|dodge|burn|alpha_over",
      .help = "The first eight may be given as 0 to 7. Only alpha_over treats w as coverage." },
};

static ir_value screen(ir_builder *ir, ir_value a, ir_value b)
{
    return ir_one_minus(ir, ir_mul(ir, ir_one_minus(ir, a), ir_one_minus(ir, b)));
}

/* As in the W3C's Compositing and Blending. */
static ir_value soft_light(ir_builder *ir, ir_value f, ir_value b)
{
    const ir_value cubic = ir_mul(ir, ir_add_k(ir, ir_mul(ir, ir_affine(ir, b, 16, -12), b), 4), b);
    const ir_value lighter = ir_select(ir, ir_less_equal_k(ir, b, 0.25), cubic, ir_sqrt(ir, ir_max_k(ir, b, 0)));
    const ir_value room =
        ir_select(ir, ir_less_equal_k(ir, f, 0.5), ir_mul(ir, b, ir_one_minus(ir, b)), ir_sub(ir, lighter, b));
    return ir_add(ir, b, ir_mul(ir, ir_affine(ir, f, 2, -1), room));
}

static ir_value dodge(ir_builder *ir, ir_value f, ir_value b)
{
    return ir_saturate(ir, ir_div(ir, b, ir_max_k(ir, ir_one_minus(ir, f), 0x1p-30)));
}

static ir_value blend_lane(ir_builder *ir, blend_mode mode, ir_value f, ir_value b)
{
    switch (mode) {
    case BLEND_ADD:
        return ir_add(ir, f, b);
    case BLEND_SUBTRACT:
        return ir_sub(ir, b, f);
    case BLEND_MULTIPLY:
        return ir_mul(ir, f, b);
    case BLEND_DIVIDE:
        return ir_div_or_zero(ir, b, f);
    case BLEND_SCREEN:
        return screen(ir, f, b);
    case BLEND_MAX:
        return ir_max(ir, f, b);
    case BLEND_MIN:
        return ir_min(ir, f, b);
    case BLEND_OVERLAY:
        return ir_select(ir, ir_less_equal_k(ir, b, 0.5), ir_mul(ir, f, ir_mul_k(ir, b, 2)),
                         screen(ir, f, ir_affine(ir, b, 2, -1)));
    case BLEND_SOFT_LIGHT:
        return soft_light(ir, f, b);
    case BLEND_DIFFERENCE:
        return ir_abs(ir, ir_sub(ir, b, f));
    case BLEND_DODGE:
        return dodge(ir, f, b);
    case BLEND_BURN:
        return ir_one_minus(ir, dodge(ir, ir_one_minus(ir, f), ir_one_minus(ir, b)));
    default:
        return f;
    }
}

/* Porter and Duff's "over", on straight alpha. */
static op_vec alpha_over(ir_builder *ir, op_vec f, op_vec b, ir_value opacity)
{
    const ir_value cover = ir_saturate(ir, ir_mul(ir, f.lane[3], opacity));
    const ir_value alpha = ir_mix(ir, ir_saturate(ir, b.lane[3]), ir_const(ir, 1), cover);
    const ir_value share = ir_div_or_zero(ir, cover, alpha);
    for (int i = 0; i < 3; i++)
        b.lane[i] = ir_mix(ir, b.lane[i], f.lane[i], share);
    b.lane[3] = alpha;
    return b;
}

static op_vec lower_blend(op_context *op)
{
    ir_builder *ir = op->ir;
    const op_vec f = op_vector(op, BLEND_FOREGROUND), b = op_vector(op, BLEND_BACKGROUND);
    const ir_value opacity = op_scalar(op, BLEND_OPACITY), transparency = ir_one_minus(ir, opacity);
    const blend_mode mode = (blend_mode)op_int(op, BLEND_MODE);
    if (mode == BLEND_ALPHA_OVER)
        return alpha_over(ir, f, b, opacity);
    op_vec result;
    for (int i = 0; i < 4; i++) {
        const ir_value blended = ir_mul(ir, blend_lane(ir, mode, f.lane[i], b.lane[i]), opacity);
        result.lane[i] = ir_clamp(ir, ir_add(ir, blended, ir_mul(ir, b.lane[i], transparency)), -1, 1);
    }
    return result;
}

static const op_def rows[] = {
    { "blend", lower_blend, OP_PARAMS(blend_params), OP_TILES,
      "Combines two layers by a blend mode, and clamps to -1..1." },
};

const op_family ops_blend = { "Blending", rows, COUNT_OF(rows) };
