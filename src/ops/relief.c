/* Operators on heights and normal maps. Normals are encoded as normal_map's are: red is right and green is up. */
#include "ops/raster_tools.h"

enum { INPUT, FIXED = PARAM_CONSTANT | PARAM_BOUNDED };

#define HEIGHT OP_INPUT(PARAM_SCALAR, PARAM_FIELD, "The height.")

static ir_value wrapped_height(op_context *op, const op_frame *tile)
{
    return op_wrapped(op->ir, op_field(op, INPUT, tile).lane[0], tile);
}

static ir_value placed(op_context *op, ir_value value, const op_frame *tile)
{
    return op_place(op, op_splat(value), tile).lane[0];
}

enum { OCCLUSION_RADIUS = 1, OCCLUSION_DEPTH, OCCLUSION_AMOUNT };
enum { OCCLUSION_SCALES = 3, SCALE_RATIO = 3 };
static const param_def occlusion_params[] = {
    HEIGHT,
    { "radius", PARAM_SCALAR, { 0.06f }, 0.001f, 0.5f, FIXED, .help = "How far shadows reach, in tiles." },
    { "depth", PARAM_SCALAR, { 0.04f }, 0, 0.25f, PARAM_CONSTANT, .help = "How tall a height of 1 stands, in tiles." },
    { "amount", PARAM_SCALAR, { 1 }, 0, 2, .help = "Multiplies the darkening." },
};

/* At each scale, the mean height of the surroundings stands for the horizon, and the sine of its elevation for the
 * share of the sky that it hides. */
static op_vec lower_ambient_occlusion(op_context *op)
{
    ir_builder *ir = op->ir;
    const op_frame tile = op_tile_frame(op);
    const ir_value height = wrapped_height(op, &tile);
    ir_value hidden = ir_const(ir, 0);
    double deviation = op_number(op, OCCLUSION_RADIUS) / 2;
    for (int scale = 0; scale < OCCLUSION_SCALES; scale++) {
        const ir_value rise = ir_max_k(ir, ir_sub(ir, op_soften(ir, height, deviation, &tile), height), 0);
        const ir_value slope = ir_mul_k(ir, rise, op_number(op, OCCLUSION_DEPTH) / deviation);
        hidden = ir_add(ir, hidden, ir_div(ir, slope, ir_sqrt(ir, ir_add_k(ir, ir_mul(ir, slope, slope), 1))));
        deviation /= SCALE_RATIO;
    }
    const ir_value weight = ir_div_k(ir, op_scalar(op, OCCLUSION_AMOUNT), OCCLUSION_SCALES);
    return op_splat(ir_saturate(ir, ir_one_minus(ir, ir_mul(ir, placed(op, hidden, &tile), weight))));
}

enum { CURVATURE_RADIUS = 1, CURVATURE_AMOUNT, CURVATURE_MODE };
enum { CURVATURE_SIGNED, CURVATURE_CONVEX, CURVATURE_CONCAVE };
static const param_def curvature_params[] = {
    HEIGHT,
    { "radius", PARAM_SCALAR, { 0.01f }, 0, 0.5f, FIXED, .help = "The size of the features to find, in tiles." },
    { "amount", PARAM_SCALAR, { 8 }, 0, 64, .help = "Multiplies the height above the surroundings." },
    { "mode", PARAM_CHOICE, .choices = "signed|convex|concave",
      .help = "Signed is 0.5 on a plane and brighter on ridges. The others are masks of ridges and of creases." },
};

static op_vec lower_curvature(op_context *op)
{
    ir_builder *ir = op->ir;
    const op_frame tile = op_tile_frame(op);
    const ir_value height = wrapped_height(op, &tile);
    const ir_value proud = ir_sub(ir, height, op_soften(ir, height, op_number(op, CURVATURE_RADIUS) / 2, &tile));
    const ir_value bend = ir_mul(ir, placed(op, proud, &tile), op_scalar(op, CURVATURE_AMOUNT));
    const int mode = op_int(op, CURVATURE_MODE);
    return op_splat(ir_saturate(ir, mode == CURVATURE_SIGNED   ? ir_affine(ir, bend, 0.5, 0.5)
                                    : mode == CURVATURE_CONVEX ? bend
                                                               : ir_negate(ir, bend)));
}

static op_vec decoded(ir_builder *ir, op_vec normal)
{
    for (int i = 0; i < 3; i++)
        normal.lane[i] = ir_affine(ir, normal.lane[i], 2, -1);
    return normal;
}

static op_vec normalised(ir_builder *ir, op_vec v)
{
    const ir_value scale = ir_div_or_zero(ir, ir_const(ir, 1), ir_length(ir, v.lane, 3));
    for (int i = 0; i < 3; i++)
        v.lane[i] = ir_mul(ir, v.lane[i], scale);
    return v;
}

#define FLAT                                                                                                           \
    {                                                                                                                  \
        0.5f, 0.5f, 1, 1                                                                                               \
    }

enum { NORMAL_DETAIL = 1, NORMAL_AMOUNT };
static const param_def normal_blend_params[] = {
    { "input", PARAM_VECTOR, FLAT, 0, 1, .help = "The normal map of the large shapes." },
    { "detail", PARAM_VECTOR, FLAT, 0, 1, .help = "The normal map to lay over them." },
    { "amount", PARAM_SCALAR, { 1 }, 0, 4, .help = "Multiplies the detail's slopes." },
};

/* Reoriented normal mapping (Barré-Brisebois and Hill, 2012): the detail turns as straight up does to reach the base.
 */
static op_vec lower_normal_blend(op_context *op)
{
    ir_builder *ir = op->ir;
    op_vec halfway = normalised(ir, decoded(ir, op_vector(op, INPUT)));
    halfway.lane[2] = ir_add_k(ir, halfway.lane[2], 1);
    op_vec detail = decoded(ir, op_vector(op, NORMAL_DETAIL));
    for (int i = 0; i < 2; i++)
        detail.lane[i] = ir_mul(ir, detail.lane[i], ir_negate(ir, op_scalar(op, NORMAL_AMOUNT)));
    const ir_value along = ir_div_or_zero(ir, ir_dot(ir, halfway.lane, detail.lane, 3), halfway.lane[2]);
    op_vec result = op_vector(op, INPUT);
    for (int i = 0; i < 3; i++)
        result.lane[i] = ir_sub(ir, ir_mul(ir, halfway.lane[i], along), detail.lane[i]);
    result = normalised(ir, result);
    for (int i = 0; i < 3; i++)
        result.lane[i] = ir_affine(ir, result.lane[i], 0.5, 0.5);
    return result;
}

enum { LIGHT_NORMAL = 1, LIGHT_ANGLE, LIGHT_ELEVATION, LIGHT_AMBIENT, LIGHT_DIFFUSE, LIGHT_SPECULAR, LIGHT_SHININESS };
static const param_def light_params[] = {
    { "input", PARAM_COLOR, { 0.7f, 0.7f, 0.7f, 1 }, 0, 1, .help = "The surface's colour; its alpha is kept." },
    { "normal", PARAM_VECTOR, FLAT, 0, 1, .help = "Its normal map." },
    { "angle", PARAM_SCALAR, { 0.625f }, 0, 1, .help = "Towards the light, in turns clockwise from the right." },
    { "elevation", PARAM_SCALAR, { 0.125f }, 0, 0.25f, .help = "Of the light, in turns; 0.25 is overhead." },
    { "ambient", PARAM_COLOR, ALL_LANES(0.2f), 0, 1, .help = "The light that reaches every slope." },
    { "diffuse", PARAM_COLOR, ALL_LANES(1), 0, 2, .help = "The light on a slope that faces it." },
    { "specular", PARAM_COLOR, ALL_LANES(0.3f), 0, 1, .help = "The colour of highlights." },
    { "shininess", PARAM_SCALAR, { 16 }, 1, 128, .help = "Phong's exponent; higher makes highlights smaller." },
};

/* The eye looks straight down, so the result tiles. */
static op_vec lower_light(op_context *op)
{
    ir_builder *ir = op->ir;
    const op_vec normal = normalised(ir, decoded(ir, op_vector(op, LIGHT_NORMAL)));
    const ir_value angle = ir_negate(ir, op_scalar(op, LIGHT_ANGLE)), elevation = op_scalar(op, LIGHT_ELEVATION);
    const ir_value level = ir_cos_turns(ir, elevation);
    const ir_value light[3] = { ir_mul(ir, ir_cos_turns(ir, angle), level), ir_mul(ir, ir_sin_turns(ir, angle), level),
                                ir_sin_turns(ir, elevation) };
    const ir_value facing = ir_saturate(ir, ir_dot(ir, normal.lane, light, 3));
    const ir_value reflected =
        ir_saturate(ir, ir_sub(ir, ir_mul(ir, ir_mul_k(ir, facing, 2), normal.lane[2]), light[2]));
    const ir_value highlight = ir_pow(ir, reflected, ir_max_k(ir, op_scalar(op, LIGHT_SHININESS), 1));
    op_vec color = op_vector(op, INPUT);
    for (int i = 0; i < 3; i++) {
        const ir_value direct = ir_mul(ir, op_vector(op, LIGHT_DIFFUSE).lane[i], facing);
        const ir_value lit = ir_mul(ir, color.lane[i], ir_add(ir, direct, op_vector(op, LIGHT_AMBIENT).lane[i]));
        color.lane[i] = ir_add(ir, lit, ir_mul(ir, op_vector(op, LIGHT_SPECULAR).lane[i], highlight));
    }
    return color;
}

static const op_def rows[] = {
    { "ambient_occlusion", lower_ambient_occlusion, OP_PARAMS(occlusion_params), OP_READS_COORDINATE | OP_TILES,
      "How much of the sky each point of a height sees: 1 in the open, less in hollows." },
    { "curvature", lower_curvature, OP_PARAMS(curvature_params), OP_READS_COORDINATE | OP_TILES,
      "Finds the ridges and creases of a height, where wear and dirt go." },
    { "normal_blend", lower_normal_blend, OP_PARAMS(normal_blend_params), OP_TILES,
      "Lays one normal map over the surface that another describes." },
    { "light", lower_light, OP_PARAMS(light_params), OP_TILES, "Lights a colour through a normal map, from far away." },
};

const op_family ops_relief = { "Relief", rows, COUNT_OF(rows) };
