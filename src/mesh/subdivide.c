/* Catmull and Clark's subdivision. A round numbers its vertices old ones first, then one for each face, then one for
 * each edge, and makes a quad of each corner. That order is part of the format. */
#include "mesh/edges.h"
#include "mesh/op.h"

enum { SUBDIVIDE_LEVELS, SUBDIVIDE_SCHEME, SUBDIVIDE_BOUNDARY };
enum { SCHEME_CATMULL_CLARK, SCHEME_LINEAR };
enum { BOUNDARY_CORNERS, BOUNDARY_SMOOTH, BOUNDARY_PINNED };

typedef struct refinement {
    const mesh *coarse;
    mesh fine;
    mesh_edges edges;
    uint32_t *valences; /* edges at each vertex, plus ON_BOUNDARY; NULL for the linear scheme */
    uint32_t boundary;
} refinement;

enum { ON_BOUNDARY = 1 << 30 };

static void count_valences(const refinement *r)
{
    for (const mesh_edge *edge = r->edges.items; edge < r->edges.items + r->edges.count; edge++) {
        const uint32_t mark = edge->corners[1] == NO_CORNER ? ON_BOUNDARY : 0;
        r->valences[edge->ends[0]] = (r->valences[edge->ends[0]] + 1) | mark;
        r->valences[edge->ends[1]] = (r->valences[edge->ends[1]] + 1) | mark;
    }
}

/* Also sums at each old vertex what pulls on it: its neighbours and face points, or on a boundary, only its two
 * neighbours there. Each face is met along two edges, hence the half. */
static void place_edge_points(const refinement *r, const dvec3 *old, dvec3 *sums)
{
    const dvec3 *face_points = sums + r->coarse->vertex_count;
    dvec3 *edge_points = sums + r->coarse->vertex_count + r->coarse->face_count;
    for (uint32_t e = 0; e < r->edges.count; e++) {
        const mesh_edge edge = r->edges.items[e];
        const bool inner = edge.corners[1] != NO_CORNER;
        dvec3 faces = { 0 };
        edge_points[e] = dvec3_middle(old[edge.ends[0]], old[edge.ends[1]]);
        if (!r->valences)
            continue;
        if (inner) {
            faces = dvec3_middle(face_points[r->edges.face_of[edge.corners[0]]],
                                 face_points[r->edges.face_of[edge.corners[1]]]);
            edge_points[e] = dvec3_middle(edge_points[e], faces);
        }
        for (int end = 0; end < 2; end++)
            if (!inner || !(r->valences[edge.ends[end]] & ON_BOUNDARY))
                sums[edge.ends[end]] = dvec3_add(sums[edge.ends[end]], dvec3_add(old[edge.ends[!end]], faces));
    }
}

static dvec3 moved_vertex(const refinement *r, uint32_t valence, dvec3 old, dvec3 sum)
{
    if (valence & ON_BOUNDARY) {
        const bool pinned =
            r->boundary == BOUNDARY_PINNED || (r->boundary == BOUNDARY_CORNERS && valence == (ON_BOUNDARY | 2));
        return pinned ? old : dvec3_step(dvec3_scale(old, 0.75), sum, 0.125);
    }
    if (valence == 0)
        return old;
    const double share = 1.0 / valence;
    return dvec3_step(dvec3_scale(old, 1 - 2 * share), sum, share * share);
}

static void refine_shape(const refinement *r, const dvec3 *old, dvec3 *fresh)
{
    const mesh *m = r->coarse;
    memset(fresh, 0, m->vertex_count * sizeof(dvec3));
    for (uint32_t f = 0; f < m->face_count; f++)
        fresh[m->vertex_count + f] = mesh_face_centre(m, old, f);
    place_edge_points(r, old, fresh);
    for (uint32_t v = 0; v < m->vertex_count; v++)
        fresh[v] = moved_vertex(r, r->valences ? r->valences[v] : 0, old[v], fresh[v]);
}

/* The last corner's quad takes its face's place, and the others follow all the faces. */
static size_t quad_of(const mesh *m, uint32_t face, uint32_t corner)
{
    return corner + 1 == m->starts[face + 1] ? face : m->face_count + corner - face;
}

enum { QUAD_CENTRE, QUAD_ARRIVING, QUAD_CORNER, QUAD_LEAVING };

static void refine_faces(refinement *r)
{
    const mesh *m = r->coarse;
    const uint32_t first_edge_point = m->vertex_count + m->face_count;
    for (uint32_t f = 0; f < m->face_count; f++) {
        uint32_t arriving = first_edge_point + r->edges.of_corner[m->starts[f + 1] - 1];
        for (uint32_t c = m->starts[f]; c < m->starts[f + 1]; c++) {
            const size_t quad = quad_of(m, f, c);
            const uint32_t vertices[4] = { m->vertex_count + f, arriving, m->vertices[c],
                                           first_edge_point + r->edges.of_corner[c] };
            memcpy(r->fine.vertices + 4 * quad, vertices, sizeof vertices);
            r->fine.materials[quad] = m->materials[f];
            arriving = vertices[QUAD_LEAVING];
        }
    }
    r->fine.vertex_count = first_edge_point + r->edges.count;
    r->fine.face_count = m->corner_count;
    r->fine.corner_count = 4 * m->corner_count;
    for (uint32_t quad = 0; quad <= m->corner_count; quad++)
        r->fine.starts[quad] = 4 * quad;
}

/* Linear within each face, so seams stay where they are. */
ALWAYS_INLINE void refine_layer(const mesh *m, const float *old, float *fresh, size_t width)
{
    for (uint32_t f = 0; f < m->face_count; f++) {
        double sum[4] = { 0 };
        for (uint32_t c = m->starts[f]; c < m->starts[f + 1]; c++)
            for (size_t lane = 0; lane < width; lane++)
                sum[lane] += old[c * width + lane];
        const double share = 1.0 / mesh_sides(m, f);
        for (uint32_t c = m->starts[f]; c < m->starts[f + 1]; c++) {
            const float *own = old + c * width, *before = old + mesh_previous(m, f, c) * width;
            const float *after = old + mesh_next(m, f, c) * width;
            float *quad = fresh + 4 * width * quad_of(m, f, c);
            for (size_t lane = 0; lane < width; lane++) {
                quad[QUAD_CENTRE * width + lane] = (float)(sum[lane] * share);
                quad[QUAD_ARRIVING * width + lane] = 0.5f * before[lane] + 0.5f * own[lane];
                quad[QUAD_CORNER * width + lane] = own[lane];
                quad[QUAD_LEAVING * width + lane] = 0.5f * own[lane] + 0.5f * after[lane];
            }
        }
    }
}

/* Where the colours on both sides of an edge agree, its point mixes them with the weights of its position. */
static void smooth_edge_colors(const refinement *r, const mesh_edge *edge)
{
    float *leaving[2], *arriving[2];
    const float *centres[2];
    for (int side = 0; side < 2; side++) {
        const uint32_t corner = edge->corners[side], face = r->edges.face_of[corner];
        const size_t quad = 4 * quad_of(r->coarse, face, corner);
        const size_t next_quad = 4 * quad_of(r->coarse, face, mesh_next(r->coarse, face, corner));
        centres[side] = mesh_value(&r->fine, MESH_COLOR, quad + QUAD_CENTRE);
        leaving[side] = mesh_value(&r->fine, MESH_COLOR, quad + QUAD_LEAVING);
        arriving[side] = mesh_value(&r->fine, MESH_COLOR, next_quad + QUAD_ARRIVING);
    }
    for (int lane = 0; lane < 4; lane++)
        if (leaving[0][lane] == leaving[1][lane])
            leaving[0][lane] = leaving[1][lane] = arriving[0][lane] = arriving[1][lane] =
                0.5f * leaving[0][lane] + 0.25f * (centres[0][lane] + centres[1][lane]);
}

static void refine_layers(const refinement *r)
{
    const mesh *m = r->coarse;
    for (int layer = MESH_UV; layer < MESH_UV + MESH_UV_CHANNELS; layer++)
        if (m->layers[layer])
            refine_layer(m, m->layers[layer], r->fine.layers[layer], 2);
    if (!m->layers[MESH_COLOR])
        return;
    refine_layer(m, m->layers[MESH_COLOR], r->fine.layers[MESH_COLOR], 4);
    for (uint32_t e = 0; r->valences && e < r->edges.count; e++)
        if (r->edges.items[e].corners[1] != NO_CORNER)
            smooth_edge_colors(r, &r->edges.items[e]);
}

static mesh_size refined_size(mesh_size size, double edges)
{
    return (mesh_size){ size.vertices + size.faces + edges, size.corners, 4 * size.corners };
}

static bool refine(const mesh_call *call, mesh *m, bool is_cage)
{
    zone *z = call->z;
    const bool smooth = arg_count(call, SUBDIVIDE_SCHEME) == SCHEME_CATMULL_CLARK;
    refinement r = { .coarse = m, .boundary = arg_count(call, SUBDIVIDE_BOUNDARY) };
    if (!mesh_find_edges(z, m, &r.edges) || (smooth && is_cage && !mesh_check_manifold(z, m, &r.edges)) ||
        !mesh_allocate(z, &r.fine, refined_size(mesh_size_of(m), r.edges.count), mesh_parts(m)))
        return false;
    if (smooth) {
        r.valences = ZONE_NEW(z, uint32_t, m->vertex_count);
        if (!r.valences)
            return false;
        count_valences(&r);
    }
    refine_faces(&r);
    for (int shape = 0; shape < mesh_shape_count(m); shape++)
        refine_shape(&r, m->shapes[shape], r.fine.shapes[shape]);
    refine_layers(&r);
    zone_free(z, r.valences);
    mesh_free_edges(z, &r.edges);
    mesh_replace(z, m, &r.fine);
    if (smooth && !m->crease_is_chosen)
        m->crease_angle = 180;
    return true;
}

static mesh_size predict_subdivide(const mesh_call *call, mesh_size size)
{
    for (uint32_t level = 0; level < arg_count(call, SUBDIVIDE_LEVELS); level++)
        size = refined_size(size, size.corners / 2);
    return size;
}

static bool run_subdivide(const mesh_call *call, mesh *m)
{
    if (!mesh_check_size(call->z, predict_subdivide(call, mesh_size_of(m))))
        return false;
    for (uint32_t level = 0; level < arg_count(call, SUBDIVIDE_LEVELS); level++) {
        mesh_drop_layer(call->z, m, MESH_NORMAL);
        if (!refine(call, m, level == 0))
            return false;
    }
    return true;
}

const mesh_op mesh_op_subdivide = {
    .name = "subdivide",
    .help = "Cuts each face into a quad for each of its corners, and rounds the shape.",
    .flags = MESH_OP_NEEDS_SURFACE,
    .predict = predict_subdivide,
    .run = run_subdivide,
    .params = {
        [SUBDIVIDE_LEVELS] = { "levels", PARAM_INT, { 1 }, 0, 32, PARAM_BOUNDED, .help = "Times to do so." },
        [SUBDIVIDE_SCHEME] = { "scheme", PARAM_CHOICE, .choices = "catmull_clark|linear",
                               .help = "The choice linear keeps the shape." },
        [SUBDIVIDE_BOUNDARY] = { "boundary", PARAM_CHOICE, .choices = "edge_and_corner|edge_only|pinned",
                                 .help = "An open rim is rounded but for its corners, rounded throughout, or kept." },
    },
};
