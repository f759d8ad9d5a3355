/* Operators that adjust or combine colours, one pixel at a time. */
#include "ops/color_space.h"
#include "ops/op.h"

enum { INPUT };

#define COLOR OP_INPUT(PARAM_COLOR, 0, "A colour; its alpha is kept.")

/* Applies a function to red, green and blue. */
static op_vec each_channel(op_context *op, ir_value (*adjust)(op_context *op, ir_value v, int lane))
{
    op_vec color = op_vector(op, INPUT);
    for (int i = 0; i < 3; i++)
        color.lane[i] = adjust(op, color.lane[i], i);
    return color;
}

/* Rises from 0 to 1 as `v` goes from 0 to `width`. With no width it is a step. */
static ir_value rise(ir_builder *ir, ir_value v, ir_value width)
{
    const ir_value ramp = ir_saturate(ir, ir_mul(ir, v, ir_div(ir, ir_const(ir, 1), width)));
    return ir_select(ir, width, ramp, ir_less_equal(ir, ir_const(ir, 0), v));
}

static const param_def invert_params[] = { COLOR };

static op_vec lower_invert(op_context *op)
{
    op_vec color = op_vector(op, INPUT);
    for (int i = 0; i < 3; i++)
        color.lane[i] = ir_one_minus(op->ir, color.lane[i]);
    return color;
}

enum { HSV_HUE = 1, HSV_SATURATION, HSV_VALUE };
static const param_def hsv_params[] = {
    COLOR,
    { "hue", PARAM_SCALAR, .min = -0.5f, .max = 0.5f, .help = "Turns to add to the hue; a third makes red green." },
    { "saturation", PARAM_SCALAR, { 1 }, 0, 4, .help = "Multiplies the saturation, which stops at 1." },
    { "value", PARAM_SCALAR, { 1 }, 0, 4, .help = "Multiplies the value, which may pass 1." },
};

static op_vec lower_hsv(op_context *op)
{
    ir_builder *ir = op->ir;
    op_vec color = op_vector(op, INPUT);
    const hue_extremes old = hue_of(ir, color.lane);
    const ir_value old_saturation = ir_div_or_zero(ir, ir_sub(ir, old.largest, old.smallest), old.largest);
    const ir_value hue = ir_add(ir, old.hue, op_scalar(op, HSV_HUE));
    const ir_value saturation = ir_saturate(ir, ir_mul(ir, old_saturation, op_scalar(op, HSV_SATURATION)));
    const ir_value value = ir_mul(ir, old.largest, op_scalar(op, HSV_VALUE));
    for (int i = 0; i < 3; i++)
        color.lane[i] = ir_mul(ir, ir_mix(ir, ir_const(ir, 1), hue_channel(ir, hue, i), saturation), value);
    return color;
}

enum { CONTRAST_CONTRAST = 1, CONTRAST_BRIGHTNESS, CONTRAST_PIVOT };
static const param_def contrast_params[] = {
    COLOR,
    { "contrast", PARAM_VECTOR, ALL_LANES(1), 0, 8, .help = "Multiplies the distance from the pivot." },
    { "brightness", PARAM_VECTOR, .min = -1, .max = 1, .help = "Added afterwards." },
    { "pivot", PARAM_VECTOR, ALL_LANES(0.5f), 0, 1, .help = "The value that contrast leaves alone." },
};

static ir_value contrast_channel(op_context *op, ir_value v, int lane)
{
    ir_builder *ir = op->ir;
    const ir_value pivot = op_vector(op, CONTRAST_PIVOT).lane[lane];
    const ir_value spread = ir_mul(ir, ir_sub(ir, v, pivot), op_vector(op, CONTRAST_CONTRAST).lane[lane]);
    return ir_saturate(ir, ir_add(ir, spread, ir_add(ir, pivot, op_vector(op, CONTRAST_BRIGHTNESS).lane[lane])));
}

static op_vec lower_contrast(op_context *op)
{
    return each_channel(op, contrast_channel);
}

enum { SINE_FREQUENCY = 1, SINE_PHASE };
static const param_def sine_params[] = {
    COLOR,
    { "frequency", PARAM_VECTOR, ALL_LANES(2), 0, 16, .help = "Waves as a channel goes from 0 to 1." },
    { "phase", PARAM_VECTOR, .max = 1, .help = "In turns; at 0, black stays black." },
};

static ir_value sine_channel(op_context *op, ir_value v, int lane)
{
    ir_builder *ir = op->ir;
    const ir_value waves = ir_mul(ir, v, op_vector(op, SINE_FREQUENCY).lane[lane]);
    return ir_affine(ir, ir_cos_turns(ir, ir_add(ir, waves, op_vector(op, SINE_PHASE).lane[lane])), -0.5, 0.5);
}

static op_vec lower_sine_color(op_context *op)
{
    return each_channel(op, sine_channel);
}

enum { SMOOTHSTEP_FROM = 1, SMOOTHSTEP_TO };
static const param_def smoothstep_params[] = {
    COLOR,
    { "from", PARAM_VECTOR, .max = 1, .help = "The input that gives 0." },
    { "to", PARAM_VECTOR, ALL_LANES(1), 0, 1, .help = "The input that gives 1; it may be the lower of the two." },
};

static ir_value smoothstep_channel(op_context *op, ir_value v, int lane)
{
    ir_builder *ir = op->ir;
    const ir_value from = op_vector(op, SMOOTHSTEP_FROM).lane[lane], to = op_vector(op, SMOOTHSTEP_TO).lane[lane];
    const ir_value past = ir_sub(ir, v, from);
    return ir_smooth(ir, rise(ir, past, ir_sub(ir, to, from)));
}

static op_vec lower_smoothstep(op_context *op)
{
    return each_channel(op, smoothstep_channel);
}

enum { POSTERIZE_STEPS = 1, POSTERIZE_SOFTNESS };
static const param_def posterize_params[] = {
    COLOR,
    { "steps", PARAM_INT, { 4 }, 2, 256, PARAM_BOUNDED, .help = "Levels, with 0 and 1 among them." },
    { "softness", PARAM_SCALAR, .max = 1, .help = "The share of each step that slopes; 1 changes nothing." },
};

static ir_value posterize_channel(op_context *op, ir_value v, int lane)
{
    (void)lane;
    ir_builder *ir = op->ir;
    const double top = op_int(op, POSTERIZE_STEPS) - 1;
    const ir_value softness = ir_saturate(ir, op_scalar(op, POSTERIZE_SOFTNESS));
    const ir_value level = ir_mul_k(ir, ir_saturate(ir, v), top);
    const ir_value past_foot = ir_add(ir, ir_fract(ir, level), ir_affine(ir, softness, 0.5, -0.5));
    return ir_div_k(ir, ir_add(ir, ir_floor(ir, level), rise(ir, past_foot, softness)), top);
}

static op_vec lower_posterize(op_context *op)
{
    return each_channel(op, posterize_channel);
}

enum { REPLACE_FROM = 1, REPLACE_TO, REPLACE_TOLERANCE, REPLACE_SOFTNESS, REPLACE_DETAIL };
static const param_def replace_params[] = {
    COLOR,
    { "from", PARAM_COLOR, { 0, 0, 0, 1 }, 0, 1, .help = "The colour to find." },
    { "to", PARAM_COLOR, { 0.8f, 0.2f, 0.1f, 1 }, 0, 1, .help = "The colour that takes its place." },
    { "tolerance", PARAM_SCALAR, { 0.2f }, 0, 2, .help = "Colours this near in RGB are replaced in full." },
    { "softness", PARAM_SCALAR, { 0.2f }, 0, 2, .help = "The further distance over which that fades out." },
    { "detail", PARAM_SCALAR, .max = 1, .help = "How much of a colour's difference from \"from\" is kept." },
};

static op_vec lower_replace_color(op_context *op)
{
    ir_builder *ir = op->ir;
    op_vec color = op_vector(op, INPUT);
    ir_value difference[3];
    for (int i = 0; i < 3; i++)
        difference[i] = ir_sub(ir, color.lane[i], op_vector(op, REPLACE_FROM).lane[i]);
    const ir_value softness = ir_max_k(ir, op_scalar(op, REPLACE_SOFTNESS), 0);
    const ir_value reach = ir_add(ir, op_scalar(op, REPLACE_TOLERANCE), softness);
    const ir_value share = rise(ir, ir_sub(ir, reach, ir_length(ir, difference, 3)), softness);
    for (int i = 0; i < 3; i++) {
        const ir_value detail = ir_mul(ir, difference[i], op_scalar(op, REPLACE_DETAIL));
        color.lane[i] = ir_mix(ir, color.lane[i], ir_add(ir, op_vector(op, REPLACE_TO).lane[i], detail), share);
    }
    return color;
}

#define CHANNELS "red|green|blue|alpha|zero|one"

enum { SHUFFLE_RED = 1 };
static const param_def shuffle_params[] = {
    OP_INPUT(PARAM_COLOR, 0, "Any value."),
    { "red", PARAM_CHOICE, { 0 }, .choices = CHANNELS, .help = "What goes into lane x." },
    { "green", PARAM_CHOICE, { 1 }, .choices = CHANNELS, .help = "What goes into lane y." },
    { "blue", PARAM_CHOICE, { 2 }, .choices = CHANNELS, .help = "What goes into lane z." },
    { "alpha", PARAM_CHOICE, { 3 }, .choices = CHANNELS, .help = "What goes into lane w." },
};

static op_vec lower_shuffle(op_context *op)
{
    op_vec result;
    for (int i = 0; i < 4; i++) {
        const int source = op_int(op, SHUFFLE_RED + i);
        result.lane[i] = source < 4 ? op_vector(op, INPUT).lane[source] : ir_const(op->ir, (float)(source - 4));
    }
    return result;
}

enum { NEW_ALPHA = 1 };
static const param_def replace_alpha_params[] = {
    OP_INPUT(PARAM_COLOR, 0, "A colour."),
    { "alpha", PARAM_SCALAR, { 1 }, 0, 1, .help = "Its new alpha." },
};

static op_vec lower_replace_alpha(op_context *op)
{
    op_vec color = op_vector(op, INPUT);
    color.lane[3] = op_scalar(op, NEW_ALPHA);
    return color;
}

enum { MIX_A, MIX_B, MIX_AMOUNT, MIX_MODE, MIX_HEIGHT_A, MIX_HEIGHT_B, MIX_SOFTNESS };
enum { MIX_LINEAR, MIX_BY_HEIGHT };
static const param_def mix_params[] = {
    { "a", PARAM_COLOR, { 0, 0, 0, 1 }, 0, 1, .help = "The result at an amount of 0." },
    { "b", PARAM_COLOR, ALL_LANES(1), 0, 1, .help = "The result at an amount of 1." },
    { "amount", PARAM_SCALAR, { 0.5f }, 0, 1, .help = "A number or a mask, clamped to 0..1." },
    { "mode", PARAM_CHOICE, .choices = "linear|height",
      .help = "By height, the amount lifts b through a, and the higher one shows." },
    { "height_a", PARAM_SCALAR, { 0.5f }, 0, 1, .help = "In height mode, the height of a." },
    { "height_b", PARAM_SCALAR, { 0.5f }, 0, 1, .help = "In height mode, the height of b." },
    { "softness", PARAM_SCALAR, { 0.1f }, 0, 1, .help = "In height mode, the range of heights in which both show." },
};

/* An amount of 0 sinks b wholly below a, and 1 lifts it clear. */
static ir_value share_by_height(op_context *op, ir_value amount)
{
    ir_builder *ir = op->ir;
    const ir_value softness = ir_max_k(ir, op_scalar(op, MIX_SOFTNESS), 0x1p-16);
    const ir_value lead = ir_sub(ir, op_scalar(op, MIX_HEIGHT_B), op_scalar(op, MIX_HEIGHT_A));
    const ir_value lift = ir_sub_k(ir, ir_mul(ir, amount, ir_add_k(ir, softness, 2)), 1);
    return rise(ir, ir_add(ir, lead, lift), softness);
}

static op_vec lower_mix(op_context *op)
{
    ir_value share = ir_saturate(op->ir, op_scalar(op, MIX_AMOUNT));
    if (op_int(op, MIX_MODE) == MIX_BY_HEIGHT)
        share = share_by_height(op, share);
    op_vec result;
    for (int i = 0; i < 4; i++)
        result.lane[i] = ir_mix(op->ir, op_vector(op, MIX_A).lane[i], op_vector(op, MIX_B).lane[i], share);
    return result;
}

enum { SHADE_MAP = 1, SHADE_AMOUNT };
static const param_def shade_params[] = {
    COLOR,
    { "map", PARAM_SCALAR, { 0.5f }, 0, 1, .help = "0 gives black, 0.5 the colour and 1 white." },
    { "amount", PARAM_SCALAR, { 1 }, 0, 2, .help = "Scales the map's effect." },
};

static ir_value shade_channel(op_context *op, ir_value v, int lane)
{
    (void)lane;
    ir_builder *ir = op->ir;
    const ir_value swing = ir_affine(ir, op_scalar(op, SHADE_MAP), 2, -1);
    const ir_value light = ir_clamp(ir, ir_mul(ir, swing, op_scalar(op, SHADE_AMOUNT)), -1, 1);
    return ir_mix(ir, v, ir_less(ir, ir_const(ir, 0), light), ir_abs(ir, light));
}

static op_vec lower_shade(op_context *op)
{
    return each_channel(op, shade_channel);
}

static const op_def rows[] = {
    { "invert", lower_invert, OP_PARAMS(invert_params), OP_TILES, "Takes red, green and blue from 1." },
    { "hsv", lower_hsv, OP_PARAMS(hsv_params), OP_TILES, "Turns the hue, and scales saturation and value." },
    { "contrast", lower_contrast, OP_PARAMS(contrast_params), OP_TILES,
      "Adjusts contrast and brightness, and clamps to 0..1." },
    { "sine_color", lower_sine_color, OP_PARAMS(sine_params), OP_TILES,
      "Maps each channel through a wave, which turns slopes into bands." },
    { "smoothstep", lower_smoothstep, OP_PARAMS(smoothstep_params), OP_TILES,
      "Eases from 0 to 1 between two values; equal ones threshold." },
    { "posterize", lower_posterize, OP_PARAMS(posterize_params), OP_TILES,
      "Rounds to evenly spaced levels, which turns slopes into terraces." },
    { "replace_color", lower_replace_color, OP_PARAMS(replace_params), OP_TILES, "Swaps one colour for another." },
    { "shuffle", lower_shuffle, OP_PARAMS(shuffle_params), OP_TILES, "Reorders, copies or clears channels." },
    { "replace_alpha", lower_replace_alpha, OP_PARAMS(replace_alpha_params), OP_TILES, "Gives a colour a new alpha." },
    { "mix", lower_mix, OP_PARAMS(mix_params), OP_TILES, "Fades between two values, by a number, a mask or heights." },
    { "shade", lower_shade, OP_PARAMS(shade_params), OP_TILES, "Darkens and lightens a colour by a map." },
};

const op_family ops_color = { "Colour", rows, COUNT_OF(rows) };
