/* The csg filter: hands two meshes to the boolean engine as triangles that carry all their layers. */
#include "mesh/boolean/boolean.h"
#include "mesh/normals.h"
#include "mesh/op.h"
#include "mesh/triangulate.h"

enum { CSG_OPERATION, CSG_WITH };

_Static_assert(sizeof(dvec3) == 3 * sizeof(double), "positions are passed on as plain numbers");

/* A corner's attributes are its material, then its layers, then the way from its position to its saved one. */
typedef struct layout {
    unsigned parts;
    size_t width;
} layout;

static layout layout_for(unsigned parts)
{
    layout l = { parts, parts & MESH_SAVED ? 4 : 1 };
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++)
        l.width += parts & 1u << layer ? (size_t)mesh_layer_width(layer) : 0;
    return l;
}

/* A mesh of one corner whose layers lie inside `attributes`, so that mesh_copy_corners can pack and unpack them.
 * Gives what follows the layers. */
static float *view_attributes(unsigned parts, float *attributes, mesh *view)
{
    attributes++;
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++) {
        view->layers[layer] = parts & 1u << layer ? attributes : NULL;
        attributes += parts & 1u << layer ? mesh_layer_width(layer) : 0;
    }
    return attributes;
}

static void pack_corner(const mesh *m, uint32_t corner, uint16_t material, layout l, float *attributes)
{
    const uint32_t v = m->vertices[corner];
    mesh view;
    float *rest = view_attributes(l.parts, attributes, &view);
    attributes[0] = material;
    mesh_copy_corners(&view, 0, m, corner, 1);
    if (l.parts & MESH_SAVED)
        dvec3_store(rest, m->saved ? dvec3_sub(m->saved[v], m->positions[v]) : (dvec3){ 0 });
}

static bool make_solid(zone *z, const mesh *m, layout l, const char *name, boolean_solid *solid)
{
    mesh shaded;
    uint32_t *triangles = mesh_triangulate(z, m);
    float *attributes = zone_alloc_raw(z, mesh_triangle_count(m), 3 * l.width * sizeof(float));
    if (!triangles || !attributes || !mesh_view_with_normals(z, m, &shaded))
        return false;
    size_t i = 0;
    for (uint32_t f = 0; f < m->face_count; f++) {
        for (const size_t end = i + 3 * (size_t)(mesh_sides(m, f) - 2); i < end; i++) {
            pack_corner(&shaded, triangles[i], m->materials[f], l, attributes + i * l.width);
            triangles[i] = m->vertices[triangles[i]];
        }
    }
    mesh_free_view(z, m, &shaded);
    *solid = (boolean_solid){ .name = name,
                              .positions = (const double *)m->positions,
                              .triangles = triangles,
                              .vertex_count = m->vertex_count,
                              .triangle_count = mesh_triangle_count(m),
                              .attributes = attributes,
                              .attribute_count = l.width };
    return true;
}

static void unpack_triangle(const boolean_result *result, size_t triangle, layout l, mesh *out)
{
    for (size_t i = 3 * triangle; i < 3 * triangle + 3; i++) {
        const uint32_t corner = mesh_add_corner(out, result->triangles[i]);
        mesh view;
        view_attributes(l.parts, result->attributes + i * l.width, &view);
        mesh_copy_corners(out, corner, &view, 0, 1);
        float *normal = mesh_value(out, MESH_NORMAL, corner);
        dvec3_store(normal, dvec3_scale(dvec3_unit(dvec3_load(normal)), result->sources[triangle].flipped ? -1 : 1));
    }
    mesh_end_face(out, (uint16_t)result->attributes[3 * triangle * l.width]);
}

/* A vertex on the cut follows the first operand that would move it, so the saved shape is closed too. */
static void unpack_saved(const boolean_result *result, layout l, mesh *out)
{
    memcpy(out->saved, out->positions, out->vertex_count * sizeof(dvec3));
    for (size_t i = 3 * result->triangle_count; i-- > 0;) {
        const dvec3 way = dvec3_load(result->attributes + (i + 1) * l.width - 3);
        if (!dvec3_is_zero(way))
            out->saved[result->triangles[i]] = dvec3_add(out->positions[result->triangles[i]], way);
    }
}

static bool unpack_result(zone *z, const boolean_result *result, layout l, mesh *out)
{
    const double triangles = (double)result->triangle_count;
    if (!mesh_allocate(z, out, (mesh_size){ (double)result->vertex_count, triangles, 3 * triangles }, l.parts))
        return false;
    for (size_t v = 0; v < result->vertex_count; v++)
        mesh_add_vertex(out, dvec3_from(result->positions + 3 * v));
    for (size_t t = 0; t < result->triangle_count; t++)
        unpack_triangle(result, t, l, out);
    if (out->saved)
        unpack_saved(result, l, out);
    return true;
}

static mesh_size predict_csg(const mesh_call *call, mesh_size size)
{
    size = mesh_size_add(size, *call->args[CSG_WITH].sizes, 1);
    const double triangles = size.corners - 2 * size.faces;
    return (mesh_size){ size.vertices, triangles, 3 * triangles };
}

static bool run_csg(const mesh_call *call, mesh *m)
{
    const mesh_arg *with = &call->args[CSG_WITH];
    const layout l = layout_for(mesh_parts(m) | mesh_parts(with->meshes) | 1u << MESH_NORMAL);
    zone scratch = zone_open_inside(call->z);
    const char *name = with->name ? zone_format(&scratch, "mesh \"%s\"", with->name) : "the mesh in \"with\"";
    boolean_solid a, b;
    boolean_result result;
    mesh out;
    if (mesh_has_segments(with->meshes))
        zone_fail(&scratch, KILN_BAD_INPUT, "\"with\" needs a closed surface, and this is a curve; loft it first");
    const bool combined =
        !zone_failed(&scratch) && make_solid(&scratch, m, l, "the mesh being filtered", &a) &&
        make_solid(&scratch, with->meshes, l, name, &b) &&
        boolean_combine(&scratch, (boolean_operation)arg_count(call, CSG_OPERATION), &a, &b, &result) &&
        unpack_result(call->z, &result, l, &out);
    if (combined)
        mesh_replace(call->z, m, &out);
    return zone_close_inside(&scratch, call->z) && combined;
}

const mesh_op mesh_op_csg = {
    .name = "csg",
    .help = "Joins, cuts or intersects the mesh with another. Both must be closed, and so is the result.",
    .flags = MESH_OP_NEEDS_SURFACE | MESH_OP_TINTS,
    .predict = predict_csg,
    .run = run_csg,
    .params = {
        [CSG_OPERATION] = { "operation", PARAM_CHOICE, .choices = "union|difference|intersection",
                            .help = "The choice difference takes the other mesh away from this one." },
        [CSG_WITH] = MESH_PARAM("with", "The other mesh."),
    },
};
