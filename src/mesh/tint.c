/* Filters that colour a mesh. */
#include "mesh/color.h"
#include "mesh/op.h"

enum { BLEND_SET, BLEND_ADD, BLEND_SUBTRACT, BLEND_MULTIPLY };

/* clang-format off */
#define BLEND_PARAM \
    { "blend", PARAM_CHOICE, .choices = "set|add|subtract|multiply", .help = "With the colour already there." }
/* clang-format on */

static void blend_color(float color[4], const double tint[4], uint32_t blend)
{
    for (int lane = 0; lane < 4; lane++) {
        const double old = color[lane];
        const double value = blend == BLEND_ADD        ? old + tint[lane]
                             : blend == BLEND_SUBTRACT ? old - tint[lane]
                             : blend == BLEND_MULTIPLY ? old * tint[lane]
                                                       : tint[lane];
        color[lane] = value > 0 ? (float)MIN(value, 1) : 0;
    }
}

enum { TINT_TEXTURE, TINT_CHANNEL, TINT_GAIN, TINT_BLEND, TINT_SIZE, TINT_SRGB, TINT_APEX };

/* `x` and `y` are whole, and wrap. */
static const float *texel_at(const picture *p, double x, double y)
{
    const int column = floor_mod((int)fmod(x, p->width), p->width), row = floor_mod((int)fmod(y, p->height), p->height);
    return (const float *)picture_row(p, row) + 4 * (size_t)column;
}

static void add_bilinear(const picture *p, const float uv[2], double sum[4])
{
    const double x = (double)uv[0] * p->width - 0.5, y = (double)uv[1] * p->height - 0.5;
    const double left = floor(x), top = floor(y);
    for (int down = 0; down < 2; down++) {
        for (int right = 0; right < 2; right++) {
            const float *texel = texel_at(p, left + right, top + down);
            const double weight = (right ? x - left : 1 - (x - left)) * (down ? y - top : 1 - (y - top));
            for (int lane = 0; lane < 4; lane++)
                sum[lane] += weight * texel[lane];
        }
    }
}

static void add_nearest_byte(const picture *p, const float uv[2], double sum[4])
{
    const float *texel = texel_at(p, trunc((double)uv[0] * p->width), trunc((double)uv[1] * p->height));
    for (int lane = 0; lane < 4; lane++)
        sum[lane] += floor(floor(CLAMP(texel[lane], 0, 1) * 65535.0 + 0.5) / 256) / 256;
}

typedef struct samples {
    double sum[4], count;
} samples;

/* The corners at a vertex may lie on both sides of a seam. They all get the mean, so a deformation has one height. */
static samples *sample_vertices(const mesh_call *call, const mesh *m, const picture *texture)
{
    const int channel = (int)arg_count(call, TINT_CHANNEL),
              layer = MESH_UV + (m->layers[MESH_UV + channel] ? channel : 0);
    samples *vertices = ZONE_NEW(call->z, samples, m->vertex_count);
    for (uint32_t c = 0; vertices && c < m->corner_count; c++) {
        samples *s = &vertices[m->vertices[c]];
        (arg_flag(call, TINT_APEX) ? add_nearest_byte : add_bilinear)(texture, mesh_value(m, layer, c), s->sum);
        s->count++;
    }
    for (uint32_t v = 0; vertices && v < m->vertex_count; v++) {
        for (int lane = 0; lane < 4; lane++) {
            const double mean = vertices[v].sum[lane] / MAX(vertices[v].count, 1);
            vertices[v].sum[lane] =
                arg_number(call, TINT_GAIN) * (lane < 3 && arg_flag(call, TINT_SRGB) ? linear_from_srgb(mean) : mean);
        }
    }
    return vertices;
}

static bool run_tint(const mesh_call *call, mesh *m)
{
    const dvec3 size = arg_vector(call, TINT_SIZE);
    picture texture;
    if (!mesh_add_layer(call->z, m, MESH_UV) || !mesh_add_layer(call->z, m, MESH_COLOR) ||
        !call->bake(call, TINT_TEXTURE, (int)size.x, (int)size.y, &texture))
        return false;
    samples *vertices = sample_vertices(call, m, &texture);
    if (!vertices)
        return false;
    for (uint32_t c = 0; c < m->corner_count; c++)
        blend_color(mesh_value(m, MESH_COLOR, c), vertices[m->vertices[c]].sum, arg_count(call, TINT_BLEND));
    zone_free(call->z, vertices);
    zone_free(call->z, texture.pixels);
    return true;
}

const mesh_op mesh_op_tint = {
    .name = "tint",
    .help = "Colours each vertex from a texture, at its texture coordinates.",
    .flags = MESH_OP_TINTS,
    .run = run_tint,
    .params = {
        [TINT_TEXTURE] = { "texture", PARAM_COLOR, ALL_LANES(1), .flags = PARAM_FIELD | PARAM_REQUIRED,
                           .help = "Any node of the recipe, or a plain colour." },
        [TINT_CHANNEL] = { "channel", PARAM_INT, { 0 }, 0, MESH_UV_CHANNELS - 1, PARAM_BOUNDED,
                           .help = "The set of coordinates to read." },
        [TINT_GAIN] = LENGTH_PARAM("gain", 1, "Multiplies the colour."),
        [TINT_BLEND] = BLEND_PARAM,
        [TINT_SIZE] = { "size", PARAM_VECTOR, ALL_LANES(256), 1, 8192, PARAM_BOUNDED,
                        .help = "Pixels across and down at which the node is baked." },
        [TINT_SRGB] = { "srgb", PARAM_BOOL, .help = "The texture is a colour to be seen, not a mask." },
        [TINT_APEX] = APEX_PARAM,
    },
};

enum { SHAPE_KIND, SHAPE_GAIN, SHAPE_BLEND, SHAPE_COLOR, SHAPE_PLACEMENT };
enum { SHAPE_BOX, SHAPE_SPHERE, SHAPE_PLANE };

static double shape_value(uint32_t kind, dvec3 q)
{
    return kind == SHAPE_BOX      ? 1 - 2 * MAX(fabs(q.x), MAX(fabs(q.y), fabs(q.z)))
           : kind == SHAPE_SPHERE ? 1 - 2 * dvec3_length(q)
                                  : q.y;
}

static bool run_tint_shape(const mesh_call *call, mesh *m)
{
    affine to_shape;
    if (!arg_inverse_placement(call, SHAPE_PLACEMENT, &to_shape) || !mesh_add_layer(call->z, m, MESH_COLOR))
        return false;
    const double *srgb = call->args[SHAPE_COLOR].value.lanes;
    const double color[4] = { linear_from_srgb(srgb[0]), linear_from_srgb(srgb[1]), linear_from_srgb(srgb[2]),
                              srgb[3] };
    for (uint32_t c = 0; c < m->corner_count; c++) {
        const double value =
            arg_number(call, SHAPE_GAIN) *
            shape_value(arg_count(call, SHAPE_KIND), affine_point(&to_shape, mesh_corner_position(m, c)));
        const double tint[4] = { value * color[0], value * color[1], value * color[2], value * color[3] };
        blend_color(mesh_value(m, MESH_COLOR, c), tint, arg_count(call, SHAPE_BLEND));
    }
    return true;
}

const mesh_op mesh_op_tint_shape = {
    .name = "tint_shape",
    .help = "Colours each vertex by where it lies in a placed shape.",
    .flags = MESH_OP_TINTS,
    .run = run_tint_shape,
    .params = {
        [SHAPE_KIND] = { "shape", PARAM_CHOICE, { SHAPE_SPHERE }, .choices = "box|sphere|plane",
                         .help = "The box and sphere fall from 1 at the centre to 0 half a unit away; plane "
                                 "is the height." },
        [SHAPE_GAIN] = LENGTH_PARAM("gain", 1, "Multiplies the value."),
        [SHAPE_BLEND] = BLEND_PARAM,
        [SHAPE_COLOR] = { "color", PARAM_COLOR, ALL_LANES(1), 0, 1, .help = "Where the value is 1." },
        [SHAPE_PLACEMENT] = PLACEMENT_PARAMS,
    },
};
