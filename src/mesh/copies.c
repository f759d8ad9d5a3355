/* Operators that copy or move whole meshes. */
#include "mesh/normals.h"
#include "mesh/op.h"

enum { SOURCE };

static mesh_size predict_sources(const mesh_call *call, mesh_size size)
{
    for (size_t i = 0; i < call->args[SOURCE].mesh_count; i++)
        size = mesh_size_add(size, call->args[SOURCE].sizes[i], 1);
    return size;
}

static bool run_copy(const mesh_call *call, mesh *m)
{
    return mesh_copy(call->z, m, call->args[SOURCE].meshes);
}

const mesh_op mesh_op_copy = {
    .name = "copy",
    .help = "Starts from another mesh, as its filters left it.",
    .flags = MESH_OP_PRIMITIVE | MESH_OP_TINTS,
    .predict = predict_sources,
    .run = run_copy,
    .params = { [SOURCE] = MESH_PARAM("mesh", "The mesh to copy.") },
};

static mesh_size predict_file(const mesh_call *call, mesh_size size)
{
    return mesh_size_add(size, mesh_size_of(&((const mesh_file *)call->resource)->mesh), 1);
}

static bool run_file(const mesh_call *call, mesh *m)
{
    return mesh_copy(call->z, m, &((const mesh_file *)call->resource)->mesh);
}

static resource_request request_file(const param_value *values)
{
    return (resource_request){ RESOURCE_MESH, .path = values[SOURCE].text };
}

const mesh_op mesh_op_file = {
    .name = "file",
    .help = "Starts from a Wavefront OBJ or glTF file.",
    .flags = MESH_OP_PRIMITIVE | MESH_OP_TINTS,
    .predict = predict_file,
    .run = run_file,
    .request = request_file,
    .params = { [SOURCE] = { "path", PARAM_TEXT, .flags = PARAM_REQUIRED,
                             .help = "The file, relative to the recipe." } },
};

/* Parts that are shaded by different rules keep their looks only if their normals are stored. */
static bool run_merge(const mesh_call *call, mesh *m)
{
    const mesh *sources = call->args[SOURCE].meshes, *end = sources + call->args[SOURCE].mesh_count;
    mesh_size size = { 0 };
    unsigned parts = 0;
    for (const mesh *source = sources; source < end; source++) {
        size = mesh_size_add(size, mesh_size_of(source), 1);
        parts |= mesh_parts(source) | (source->crease_angle != sources->crease_angle ? 1u << MESH_NORMAL : 0);
    }
    if (!mesh_allocate(call->z, m, size, parts))
        return false;
    for (const mesh *source = sources; source < end; source++) {
        mesh view = *source;
        if (m->layers[MESH_NORMAL] && !mesh_view_with_normals(call->z, source, &view))
            return false;
        mesh_append(m, &view, NULL);
        mesh_free_view(call->z, source, &view);
        m->crease_angle = sources->crease_angle;
        m->crease_is_chosen = sources->crease_is_chosen;
    }
    return true;
}

const mesh_op mesh_op_merge = {
    .name = "merge",
    .help = "Gathers meshes into one, without cutting them where they overlap.",
    .flags = MESH_OP_PRIMITIVE | MESH_OP_TAKES_LIST | MESH_OP_TINTS,
    .predict = predict_sources,
    .run = run_merge,
    .params = { [SOURCE] = MESH_PARAM("meshes", "An array of meshes.") },
};

static bool run_transform(const mesh_call *call, mesh *m)
{
    affine map;
    if (!arg_placement(call, 0, &map))
        return false;
    mesh_transform(m, &map);
    return true;
}

const mesh_op mesh_op_transform = {
    .name = "transform",
    .help = "Scales, turns and moves the mesh. A mirrored mesh stays right side out.",
    .run = run_transform,
    .params = { PLACEMENT_PARAMS },
};

enum { REPLICATE_COUNT, REPLICATE_PLACEMENT };

static mesh_size predict_replicate(const mesh_call *call, mesh_size size)
{
    return mesh_size_add(size, size, arg_number(call, REPLICATE_COUNT));
}

static bool run_replicate(const mesh_call *call, mesh *m)
{
    affine step;
    mesh copies;
    if (!arg_placement(call, REPLICATE_PLACEMENT, &step) ||
        !mesh_allocate(call->z, &copies, predict_replicate(call, mesh_size_of(m)), mesh_parts(m)))
        return false;
    affine map = step;
    for (uint32_t i = 0; i <= arg_count(call, REPLICATE_COUNT) && m->vertex_count; i++) {
        mesh_append(&copies, m, &map);
        map = affine_then(map, step);
    }
    mesh_replace(call->z, m, &copies);
    return true;
}

const mesh_op mesh_op_replicate = {
    .name = "replicate",
    .help = "Takes the mesh one step, and adds copies that each go one step further.",
    .predict = predict_replicate,
    .run = run_replicate,
    .params = {
        [REPLICATE_COUNT] = COUNT_PARAM("count", 1, 0,
                                        "Copies besides the mesh itself: 11 close a ring of 30 degrees."),
        [REPLICATE_PLACEMENT] = PLACEMENT_PARAMS,
    },
};

static bool run_invert(const mesh_call *call, mesh *m)
{
    (void)call;
    mesh_reverse_faces(m, 0);
    for (size_t i = 0; m->layers[MESH_NORMAL] && i < 3 * (size_t)m->corner_count; i++)
        m->layers[MESH_NORMAL][i] *= -1;
    return true;
}

const mesh_op mesh_op_invert = {
    .name = "invert",
    .help = "Turns the mesh inside out.",
    .run = run_invert,
};

static bool run_save_positions(const mesh_call *call, mesh *m)
{
    if (!m->saved)
        m->saved = zone_alloc_raw(call->z, m->vertex_count, sizeof(dvec3));
    if (!m->saved)
        return false;
    memcpy(m->saved, m->positions, m->vertex_count * sizeof(dvec3));
    return true;
}

const mesh_op mesh_op_save_positions = {
    .name = "save_positions",
    .help = "Keeps the present shape as a morph target, which later deformations leave alone.",
    .run = run_save_positions,
};
