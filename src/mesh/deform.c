/* Filters that move each vertex by as much as it is tinted, and the one that says how the result is shaded. */
#include "mesh/normals.h"
#include "mesh/op.h"

static bool finish_deformation(zone *z, mesh *m, double *tints)
{
    zone_free(z, tints);
    mesh_drop_layer(z, m, MESH_NORMAL);
    m->curve.bent = true;
    return true;
}

enum { MAP_SCALE, MAP_AXIS, MAP_ANGLE, MAP_TRANSLATE, MAP_CHANNEL };

static bool run_map_transform(const mesh_call *call, mesh *m)
{
    double *tints = mesh_vertex_tints(call->z, m, (int)arg_count(call, MAP_CHANNEL));
    if (!tints)
        return false;
    for (uint32_t v = 0; v < m->vertex_count; v++) {
        const dvec3 scale = dvec3_mix((dvec3){ 1, 1, 1 }, arg_vector(call, MAP_SCALE), tints[v]);
        affine map = affine_rotation(arg_vector(call, MAP_AXIS), tints[v] * arg_number(call, MAP_ANGLE) / 360);
        map.origin = dvec3_scale(arg_vector(call, MAP_TRANSLATE), tints[v]);
        m->positions[v] = affine_point(&map, dvec3_mul(m->positions[v], scale));
    }
    return finish_deformation(call->z, m, tints);
}

const mesh_op mesh_op_map_transform = {
    .name = "map_transform",
    .help = "Scales, turns and moves each vertex by the share that its tint says: tapers, twists and bends.",
    .flags = MESH_OP_NEEDS_TINT,
    .run = run_map_transform,
    .params = {
        [MAP_SCALE] = { "scale", PARAM_VECTOR, ALL_LANES(1), 0, 4, .help = "Along X, Y and Z; applied first." },
        [MAP_AXIS] = { "axis", PARAM_VECTOR, { 0, 1, 0 }, -1, 1, .help = "To turn about, through the origin." },
        [MAP_ANGLE] = { "angle", PARAM_SCALAR, { 0 }, -360, 360, .help = "Degrees." },
        [MAP_TRANSLATE] = { "translate", PARAM_VECTOR, { 0 }, -4, 4, .help = "Along X, Y and Z; applied last." },
        [MAP_CHANNEL] = CHANNEL_PARAM("tint", "The part of the colour that is read."),
    },
};

enum { DEFORM_AMOUNT, DEFORM_MIDDLE, DEFORM_CHANNEL };

static bool run_normal_deform(const mesh_call *call, mesh *m)
{
    double *tints = mesh_vertex_tints(call->z, m, (int)arg_count(call, DEFORM_CHANNEL));
    dvec3 *normals = mesh_vertex_normals(call->z, m);
    if (!tints || !normals)
        return false;
    const double amount = arg_number(call, DEFORM_AMOUNT), middle = arg_number(call, DEFORM_MIDDLE);
    for (uint32_t v = 0; v < m->vertex_count; v++)
        m->positions[v] = dvec3_step(m->positions[v], normals[v], amount * (tints[v] - middle));
    zone_free(call->z, normals);
    return finish_deformation(call->z, m, tints);
}

const mesh_op mesh_op_normal_deform = {
    .name = "normal_deform",
    .help = "Moves each vertex along its normal by the share that its tint says.",
    .flags = MESH_OP_NEEDS_TINT,
    .run = run_normal_deform,
    .params = {
        [DEFORM_AMOUNT] = { "amount", PARAM_SCALAR, { 0.1f }, -1, 1, .help = "The distance for a tint of 1." },
        [DEFORM_MIDDLE] = { "middle", PARAM_SCALAR, { 0 }, 0, 1, .help = "The tint that stays in place." },
        [DEFORM_CHANNEL] = CHANNEL_PARAM("tint", "The part of the colour that is read."),
    },
};

enum { SMOOTH_ANGLE };

static bool run_smooth_group(const mesh_call *call, mesh *m)
{
    mesh_drop_layer(call->z, m, MESH_NORMAL);
    m->crease_angle = arg_number(call, SMOOTH_ANGLE);
    m->crease_is_chosen = true;
    return true;
}

const mesh_op mesh_op_smooth_group = {
    .name = "smooth_group",
    .help = "Chooses which edges are shaded smooth.",
    .run = run_smooth_group,
    .params = { [SMOOTH_ANGLE] = { "angle",
                                   PARAM_SCALAR,
                                   { 180 },
                                   0,
                                   180,
                                   PARAM_BOUNDED,
                                   .help = "Faces that differ by more degrees meet in a hard edge; 0 is all flat." } },
};
