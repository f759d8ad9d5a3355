/* Each face shrinks, each edge between two faces becomes a strip, and each old vertex the hub of a fan that fills
 * the gap between its strips. Corner c of the old mesh keeps its number, and gets vertex (old vertex count + c). */
#include "mesh/edges.h"
#include "mesh/normals.h"
#include "mesh/op.h"

enum { BEVEL_AMOUNT, BEVEL_WIDTH };

static dvec3 edge_vector(const mesh *m, const dvec3 *shape, uint32_t face, uint32_t corner)
{
    return dvec3_sub(shape[m->vertices[mesh_next(m, face, corner)]], shape[m->vertices[corner]]);
}

static void shrink_by_share(const mesh *m, const dvec3 *shape, uint32_t face, double share, dvec3 *copies)
{
    const dvec3 centre = mesh_face_centre(m, shape, face);
    for (uint32_t c = m->starts[face]; c < m->starts[face + 1]; c++)
        copies[c] = dvec3_mix(shape[m->vertices[c]], centre, share);
}

/* Moves every edge inward by the same distance, or by less where that would leave under a tenth of an edge. */
static void shrink_by_width(const mesh *m, const dvec3 *shape, uint32_t face, double width, dvec3 *copies)
{
    const dvec3 normal = dvec3_unit(mesh_face_area_vector(m, shape, face));
    for (uint32_t c = m->starts[face]; c < m->starts[face + 1]; c++) {
        const dvec3 a = dvec3_unit(dvec3_cross(normal, edge_vector(m, shape, face, mesh_previous(m, face, c))));
        const dvec3 b = dvec3_unit(dvec3_cross(normal, edge_vector(m, shape, face, c)));
        copies[c] = dvec3_scale(dvec3_add(a, b), 1 / MAX(1 + dvec3_dot(a, b), 1e-6));
    }
    for (uint32_t c = m->starts[face]; c < m->starts[face + 1]; c++) {
        const dvec3 edge = edge_vector(m, shape, face, c);
        const double loss = dvec3_dot(dvec3_sub(copies[c], copies[mesh_next(m, face, c)]), edge);
        if (loss > 0)
            width = MIN(width, 0.9 * dvec3_dot(edge, edge) / loss);
    }
    for (uint32_t c = m->starts[face]; c < m->starts[face + 1]; c++)
        copies[c] = dvec3_step(shape[m->vertices[c]], copies[c], width);
}

/* `uses` counts the corners at each vertex. */
static void place_vertices(const mesh_call *call, const mesh *m, const uint32_t *uses, const dvec3 *old, dvec3 *fresh)
{
    dvec3 *copies = fresh + m->vertex_count;
    for (uint32_t f = 0; f < m->face_count; f++) {
        if (arg_number(call, BEVEL_WIDTH) > 0)
            shrink_by_width(m, old, f, arg_number(call, BEVEL_WIDTH), copies);
        else
            shrink_by_share(m, old, f, arg_number(call, BEVEL_AMOUNT), copies);
    }
    for (uint32_t v = 0; v < m->vertex_count; v++)
        fresh[v] = uses[v] ? (dvec3){ 0 } : old[v];
    for (uint32_t c = 0; c < m->corner_count; c++)
        fresh[m->vertices[c]] = dvec3_step(fresh[m->vertices[c]], copies[c], 1.0 / uses[m->vertices[c]]);
}

/* Gives a moved corner the values of the place it moved to, taking them as linear over the corner, the next one and
 * `third`. False if those three lie in a line. */
static bool follow_corner(const mesh *m, mesh *out, uint32_t face, uint32_t corner, uint32_t third)
{
    const dvec3 origin = mesh_corner_position(m, corner), moved = dvec3_sub(mesh_corner_position(out, corner), origin);
    const dvec3 a = edge_vector(m, m->positions, face, corner), b = dvec3_sub(mesh_corner_position(m, third), origin);
    const dvec3 normal = dvec3_cross(a, b);
    const double square = dvec3_dot(normal, normal);
    if (!(square > 1e-6 * dvec3_dot(a, a) * dvec3_dot(b, b)))
        return false;
    const double along_a = dvec3_dot(dvec3_cross(moved, b), normal) / square;
    const double along_b = dvec3_dot(dvec3_cross(a, moved), normal) / square;
    mesh_blend_corners(out, corner, m, (uint32_t[]){ corner, mesh_next(m, face, corner), third },
                       (double[]){ 1 - along_a - along_b, along_a, along_b }, 3);
    return true;
}

static void add_shrunk_faces(const mesh *m, mesh *out)
{
    for (uint32_t f = 0; f < m->face_count; f++) {
        const uint32_t first = m->starts[f], sides = mesh_sides(m, f);
        for (uint32_t c = first; c < first + sides; c++) {
            mesh_add_corner(out, m->vertex_count + c);
            if (!follow_corner(m, out, f, c, mesh_previous(m, f, c)) &&
                !follow_corner(m, out, f, c, first + (c - first + sides / 2) % sides))
                mesh_copy_corners(out, c, m, c, 1);
        }
        mesh_end_face(out, m->materials[f]);
    }
}

/* One end of an edge: the corner there in the face that lends the strip its looks, and in the face across. */
typedef struct edge_end {
    uint32_t near, far;
} edge_end;

static bool is_seam(const mesh *m, edge_end end)
{
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++)
        for (int lane = 0; m->layers[layer] && lane < mesh_layer_width(layer); lane++)
            if (fabsf(mesh_value(m, layer, end.near)[lane] - mesh_value(m, layer, end.far)[lane]) > 1e-6f)
                return true;
    return false;
}

static uint32_t repeat_corner(mesh *out, uint32_t original)
{
    const uint32_t corner = mesh_add_corner(out, out->vertices[original]);
    mesh_copy_corners(out, corner, out, original, 1);
    return corner;
}

/* A strip cannot span a seam, so there it shows the margin that the near face gave up. */
static uint32_t add_far_corner(const mesh *m, mesh *out, edge_end end, edge_end other)
{
    const uint32_t corner = repeat_corner(out, end.far);
    if (is_seam(m, end) || is_seam(m, other)) {
        const dvec3 origin = mesh_corner_position(m, end.near);
        const dvec3 edge = dvec3_sub(mesh_corner_position(m, other.near), origin);
        const double along = dvec3_dot(dvec3_sub(mesh_corner_position(out, end.near), origin), edge);
        const double t = along != 0 ? along / dvec3_dot(edge, edge) : 0;
        mesh_blend_corners(out, corner, m, (uint32_t[]){ end.near, other.near }, (double[]){ 1 - t, t }, 2);
    }
    return corner;
}

static void add_hub_triangle(const mesh *m, mesh *out, uint32_t hub, uint32_t second, uint32_t third, uint16_t material)
{
    mesh_copy_corners(out, mesh_add_corner(out, m->vertices[hub]), m, hub, 1);
    repeat_corner(out, second);
    repeat_corner(out, third);
    mesh_end_face(out, material);
}

static void add_strip(const mesh *m, const mesh_edges *edges, const uint32_t corners[2], mesh *out)
{
    const uint32_t near_face = edges->face_of[corners[0]], far_face = edges->face_of[corners[1]];
    const edge_end start = { corners[0], mesh_next(m, far_face, corners[1]) };
    const edge_end end = { mesh_next(m, near_face, corners[0]), corners[1] };
    const uint16_t material = m->materials[near_face];
    repeat_corner(out, end.near);
    repeat_corner(out, start.near);
    const uint32_t far_start = add_far_corner(m, out, start, end), far_end = add_far_corner(m, out, end, start);
    mesh_end_face(out, material);
    add_hub_triangle(m, out, start.near, far_start, start.near, material);
    add_hub_triangle(m, out, end.near, end.near, far_end, material);
}

static mesh_size predict_bevel(const mesh_call *call, mesh_size size)
{
    if (arg_number(call, BEVEL_AMOUNT) == 0 && arg_number(call, BEVEL_WIDTH) <= 0)
        return size;
    size.vertices += size.corners;
    return mesh_size_add(size, (mesh_size){ 0, 3, 10 }, size.corners / 2);
}

static bool run_bevel(const mesh_call *call, mesh *m)
{
    zone *z = call->z;
    const mesh_size size = predict_bevel(call, mesh_size_of(m));
    mesh_edges edges;
    mesh out;
    if (size.faces == m->face_count)
        return true;
    mesh_drop_layer(z, m, MESH_NORMAL);
    uint32_t *uses = ZONE_NEW(z, uint32_t, m->vertex_count);
    if (!uses || !mesh_find_edges(z, m, &edges) || !mesh_check_manifold(z, m, &edges) ||
        !mesh_allocate(z, &out, size, mesh_parts(m)))
        return false;
    for (uint32_t c = 0; c < m->corner_count; c++)
        uses[m->vertices[c]]++;
    for (int shape = 0; shape < mesh_shape_count(m); shape++)
        place_vertices(call, m, uses, m->shapes[shape], out.shapes[shape]);
    out.vertex_count = m->vertex_count + m->corner_count;
    add_shrunk_faces(m, &out);
    for (uint32_t e = 0; e < edges.count; e++)
        if (edges.items[e].corners[1] != NO_CORNER)
            add_strip(m, &edges, edges.items[e].corners, &out);
    zone_free(z, uses);
    mesh_free_edges(z, &edges);
    mesh_replace(z, m, &out);
    return true;
}

const mesh_op mesh_op_bevel = {
    .name = "bevel",
    .help = "Chamfers every edge.",
    .flags = MESH_OP_NEEDS_SURFACE,
    .predict = predict_bevel,
    .run = run_bevel,
    .params = {
        [BEVEL_AMOUNT] = SHARE_PARAM("amount", 0.1f, "The share of the way to its centre by which each face shrinks."),
        [BEVEL_WIDTH] = { "width", PARAM_SCALAR, { 0 }, 0, 0.25f,
                          .help = "If above 0, each face gives up a margin this wide instead." },
    },
};
