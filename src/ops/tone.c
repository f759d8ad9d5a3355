/* Operators that map one value to another: levels, curves, ramps and colour spaces. */
#include "ops/color_space.h"
#include "ops/op.h"

enum { LEVELS_INPUT, LEVELS_BLACK, LEVELS_WHITE, LEVELS_GAMMA, LEVELS_FROM, LEVELS_TO };
static const param_def levels_params[] = {
    OP_INPUT(PARAM_VECTOR, 0, "Any value."),
    { "black_point", PARAM_VECTOR, .max = 1, .help = "The input that gives output_from." },
    { "white_point", PARAM_VECTOR, ALL_LANES(1), 0, 1,
      .help = "The input that gives output_to; equal points threshold." },
    { "gamma", PARAM_VECTOR, ALL_LANES(1), 0, 4, .help = "The exponent in between; above 1 darkens." },
    { "output_from", PARAM_VECTOR, .max = 1, .help = "The result at the black point." },
    { "output_to", PARAM_VECTOR, ALL_LANES(1), 0, 1, .help = "The result at the white point." },
};

static op_vec lower_levels(op_context *op)
{
    ir_builder *ir = op->ir;
    op_vec result;
    for (int i = 0; i < 4; i++) {
        const ir_value v = op_vector(op, LEVELS_INPUT).lane[i], black = op_vector(op, LEVELS_BLACK).lane[i];
        const ir_value width = ir_sub(ir, op_vector(op, LEVELS_WHITE).lane[i], black);
        const ir_value ramp = ir_saturate(ir, ir_mul(ir, ir_sub(ir, v, black), ir_div(ir, ir_const(ir, 1), width)));
        const ir_value t = ir_select(ir, width, ramp, ir_less_equal(ir, black, v));
        const ir_value bent = ir_pow(ir, t, ir_max_k(ir, op_vector(op, LEVELS_GAMMA).lane[i], 0));
        result.lane[i] = ir_mix(ir, op_vector(op, LEVELS_FROM).lane[i], op_vector(op, LEVELS_TO).lane[i], bent);
    }
    return result;
}

enum { CURVE_INPUT, CURVE_RED, NUMBERS_PER_SEGMENT = 8 };
static const param_def curve_params[] = {
    OP_INPUT(PARAM_VECTOR, 0, "Any value."),
    { "red", PARAM_TABLE, .help = "Cubic Béziers of four (x, y) points each, for lane x; unchanged if absent." },
    { "green", PARAM_TABLE, .help = "The same for lane y." },
    { "blue", PARAM_TABLE, .help = "The same for lane z." },
    { "alpha", PARAM_TABLE, .help = "The same for lane w." },
};

static bool check_curve(zone *z, const op_arg *args)
{
    for (int i = CURVE_RED; i < CURVE_RED + 4; i++)
        if (args[i].literal.count % NUMBERS_PER_SEGMENT)
            return zone_fail_at(z, KILN_BAD_INPUT, doc_place(args[i].source, NULL),
                                "\"%s\" has %zu numbers; it takes 8 for each Bézier segment: four (x, y) points",
                                curve_params[i].name, args[i].literal.count);
    return true;
}

static op_vec lower_curve(op_context *op)
{
    op_vec v = op_vector(op, CURVE_INPUT);
    for (int i = 0; i < 4; i++) {
        const param_value *points = &op->args[CURVE_RED + i].literal;
        if (points->count)
            v.lane[i] = ir_curve(op->ir, v.lane[i], points->table, points->count / NUMBERS_PER_SEGMENT);
    }
    return v;
}

enum { COLORIZE_INPUT, COLORIZE_KEYS, NUMBERS_PER_KEY = 5 };
static const param_def colorize_params[] = {
    OP_INPUT(PARAM_SCALAR, 0, "The place on the ramp."),
    { "keys", PARAM_TABLE, .flags = PARAM_REQUIRED,
      .help = "Two or more of (position, r, g, b, a) or (position, \"#rrggbb\"), in order." },
};

static bool check_colorize(zone *z, const op_arg *args)
{
    const param_value *keys = &args[COLORIZE_KEYS].literal;
    const place where = doc_place(args[COLORIZE_KEYS].source, NULL);
    const uint32_t odd_row = keys->shortest_row == NUMBERS_PER_KEY ? keys->longest_row : keys->shortest_row;
    if (odd_row && odd_row != NUMBERS_PER_KEY)
        return zone_fail_at(z, KILN_BAD_INPUT, where,
                            "a row of \"keys\" has %u numbers; each takes 5: position, r, g, b, a", odd_row);
    if (keys->count % NUMBERS_PER_KEY || keys->count < 2 * NUMBERS_PER_KEY)
        return zone_fail_at(z, KILN_BAD_INPUT, where,
                            "\"keys\" has %zu numbers; it takes two or more keys of 5: position, r, g, b, a",
                            keys->count);
    for (size_t i = NUMBERS_PER_KEY; i < keys->count; i += NUMBERS_PER_KEY)
        if (keys->table[i] < keys->table[i - NUMBERS_PER_KEY])
            return zone_fail_at(z, KILN_BAD_INPUT, where,
                                "key %zu of \"keys\" is at %g, before the one at %g; sort them by position",
                                i / NUMBERS_PER_KEY + 1, keys->table[i], keys->table[i - NUMBERS_PER_KEY]);
    return true;
}

static op_vec lower_colorize(op_context *op)
{
    const param_value *keys = &op->args[COLORIZE_KEYS].literal;
    op_vec color;
    for (int i = 0; i < 4; i++)
        color.lane[i] = ir_ramp(op->ir, op_scalar(op, COLORIZE_INPUT), keys->table, keys->table + 1 + i,
                                keys->count / NUMBERS_PER_KEY, NUMBERS_PER_KEY);
    return color;
}

enum { HSL_INPUT, HSL_HUE, HSL_SATURATION, HSL_LIGHTNESS };
static const param_def hsl_params[] = {
    OP_INPUT(PARAM_COLOR, 0, "A colour."),
    { "hue", PARAM_SCALAR, { 0.5f }, 0, 1, .help = "Turns the hue by this less 0.5." },
    { "saturation", PARAM_SCALAR, { 0.5f }, 0, 1, .help = "Multiplies the saturation by twice this." },
    { "lightness", PARAM_SCALAR, { 0.5f }, 0, 1, .help = "Adds this less 0.5 to the lightness." },
};

/* The largest chroma that a lightness allows. */
static ir_value chroma_limit(ir_builder *ir, ir_value lightness)
{
    return ir_mul_k(ir, ir_min(ir, lightness, ir_one_minus(ir, lightness)), 2);
}

static op_vec lower_hsl(op_context *op)
{
    ir_builder *ir = op->ir;
    op_vec v = op_vector(op, HSL_INPUT);
    /* Published recipes write three zeros to mean "no change". */
    bool all_zero = true;
    for (int i = HSL_HUE; i <= HSL_LIGHTNESS; i++)
        all_zero &= !op->args[i].varies && op_number(op, i) == 0;
    if (all_zero)
        return v;

    for (int i = 0; i < 3; i++)
        v.lane[i] = ir_saturate(ir, v.lane[i]);
    const hue_extremes old = hue_of(ir, v.lane);
    const ir_value old_lightness = ir_mul_k(ir, ir_add(ir, old.largest, old.smallest), 0.5);
    const ir_value old_saturation =
        ir_div_or_zero(ir, ir_sub(ir, old.largest, old.smallest), chroma_limit(ir, old_lightness));

    const ir_value hue = ir_add(ir, old.hue, ir_sub_k(ir, op_scalar(op, HSL_HUE), 0.5));
    const ir_value saturation =
        ir_saturate(ir, ir_mul(ir, old_saturation, ir_mul_k(ir, op_scalar(op, HSL_SATURATION), 2)));
    const ir_value lightness =
        ir_saturate(ir, ir_add(ir, old_lightness, ir_sub_k(ir, op_scalar(op, HSL_LIGHTNESS), 0.5)));
    const ir_value chroma = ir_mul(ir, chroma_limit(ir, lightness), saturation);
    for (int i = 0; i < 3; i++)
        v.lane[i] = ir_add(ir, ir_mul(ir, ir_sub_k(ir, hue_channel(ir, hue, i), 0.5), chroma), lightness);
    return v;
}

static const param_def transfer_params[] = { OP_INPUT(PARAM_COLOR, 0, "A colour; its alpha is kept.") };

static op_vec transfer(op_context *op, ir_value (*convert)(ir_builder *, ir_value))
{
    const op_vec v = op_vector(op, 0);
    return op_xyzw(convert(op->ir, v.lane[0]), convert(op->ir, v.lane[1]), convert(op->ir, v.lane[2]), v.lane[3]);
}

static op_vec lower_linear_to_srgb(op_context *op)
{
    return transfer(op, srgb_from_linear);
}

static op_vec lower_srgb_to_linear(op_context *op)
{
    return transfer(op, srgb_to_linear);
}

static const op_def rows[] = {
    { "levels", lower_levels, OP_PARAMS(levels_params), OP_TILES,
      "Stretches one range of values onto another, with a gamma." },
    { "curve", lower_curve, OP_PARAMS(curve_params), OP_TILES, "Maps each lane through its own Bézier curve.",
      .check = check_curve },
    { "colorize", lower_colorize, OP_PARAMS(colorize_params), OP_TILES, "Maps a scalar to a ramp of colours.",
      .check = check_colorize },
    { "hsl", lower_hsl, OP_PARAMS(hsl_params), OP_TILES,
      "Adjusts hue, saturation and lightness; 0.5 leaves each alone." },
    { "linear_to_srgb", lower_linear_to_srgb, OP_PARAMS(transfer_params), OP_TILES, "Encodes linear light as sRGB." },
    { "srgb_to_linear", lower_srgb_to_linear, OP_PARAMS(transfer_params), OP_TILES, "Decodes sRGB to linear light." },
};

const op_family ops_tone = { "Tone", rows, COUNT_OF(rows) };
