#include "mesh/op.h"

#include <float.h>

static const mesh_op *const table[] = {
    &mesh_op_cube,           &mesh_op_plane,         &mesh_op_sphere,       &mesh_op_geosphere, &mesh_op_cylinder,
    &mesh_op_cone,           &mesh_op_torus,         &mesh_op_arc,          &mesh_op_line,      &mesh_op_spline,
    &mesh_op_loft,           &mesh_op_lathe,         &mesh_op_text,         &mesh_op_copy,      &mesh_op_merge,
    &mesh_op_scatter,        &mesh_op_file,          &mesh_op_transform,    &mesh_op_uv_map,    &mesh_op_bevel,
    &mesh_op_map_transform,  &mesh_op_subdivide,     &mesh_op_smooth_group, &mesh_op_tint,      &mesh_op_tint_shape,
    &mesh_op_replicate,      &mesh_op_normal_deform, &mesh_op_csg,          &mesh_op_greeble,   &mesh_op_invert,
    &mesh_op_save_positions,
};

const mesh_op *mesh_op_at(size_t index)
{
    return index < COUNT_OF(table) ? table[index] : NULL;
}

const mesh_op *mesh_op_find(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (same_text(table[i]->name, name))
            return table[i];
    return NULL;
}

int mesh_op_param_count(const mesh_op *op)
{
    int count = 0;
    while (count < MESH_OP_MAX_PARAMS && op->params[count].name)
        count++;
    return count;
}

int mesh_op_find_param(const mesh_op *op, const char *name)
{
    for (int i = mesh_op_param_count(op) - 1; i >= 0; i--)
        if (same_text(op->params[i].name, name) || (op->params[i].alias && same_text(op->params[i].alias, name)))
            return i;
    return -1;
}

mesh_call mesh_op_call(const mesh_op *op, zone *z)
{
    mesh_call call = { .z = z };
    for (int i = mesh_op_param_count(op) - 1; i >= 0; i--)
        call.args[i].value = param_default(&op->params[i]);
    return call;
}

bool mesh_op_predict(const mesh_op *op, const mesh_call *call, mesh_size *size)
{
    if (op->predict)
        *size = op->predict(call, *size);
    return !zone_failed(call->z) && mesh_check_size(call->z, *size);
}

static bool check_range(zone *z, const mesh *m)
{
    for (int shape = 0; shape < mesh_shape_count(m); shape++) {
        for (uint32_t v = 0; v < m->vertex_count; v++) {
            const dvec3 p = m->shapes[shape][v];
            if (!(fabs(p.x) + fabs(p.y) + fabs(p.z) <= FLT_MAX / 2))
                return zone_fail(z, KILN_BAD_INPUT,
                                 "this puts a vertex at (%g, %g, %g), beyond single precision; use smaller values", p.x,
                                 p.y, p.z);
        }
    }
    return true;
}

bool mesh_op_run(const mesh_op *op, const mesh_call *call, mesh *m)
{
    if (op->flags & MESH_OP_NEEDS_SURFACE && mesh_has_segments(m))
        return zone_fail(call->z, KILN_BAD_INPUT, "this needs a surface, and the mesh is a curve; loft it first");
    return op->run(call, m) && check_range(call->z, m);
}

bool arg_matrix(const mesh_call *call, int param, affine *map)
{
    const param_value *rows = &call->args[param].value;
    if (rows->table && rows->count != 12)
        return zone_fail(call->z, KILN_BAD_INPUT, "a matrix takes three rows of four numbers, not %zu numbers",
                         rows->count);
    *map = rows->table ? affine_from_rows(rows->table) : affine_identity();
    return true;
}

bool arg_placement(const mesh_call *call, int first, affine *map)
{
    if (!arg_matrix(call, first + 3, map))
        return false;
    *map = affine_then(
        *map, affine_placement(arg_vector(call, first), arg_vector(call, first + 1), arg_vector(call, first + 2)));
    return true;
}

bool arg_inverse_placement(const mesh_call *call, int first, affine *inverse)
{
    affine map;
    return arg_placement(call, first, &map) &&
           (affine_invert(&map, inverse) ||
            zone_fail(call->z, KILN_BAD_INPUT, "\"scale\" or \"matrix\" flattens space; no axis may be scaled by 0"));
}
