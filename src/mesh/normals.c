#include "mesh/normals.h"

#include "base/maths.h"
#include "mesh/edges.h"
#include "mesh/sets.h"

dvec3 mesh_face_area_vector(const mesh *m, const dvec3 *shape, uint32_t face)
{
    const dvec3 hub = shape[m->vertices[m->starts[face]]];
    dvec3 sum = { 0 };
    for (uint32_t c = m->starts[face] + 1; c + 1 < m->starts[face + 1]; c++)
        sum = dvec3_add(sum,
                        dvec3_cross(dvec3_sub(shape[m->vertices[c]], hub), dvec3_sub(shape[m->vertices[c + 1]], hub)));
    return sum;
}

static dvec3 direction_leaving(const mesh *m, const dvec3 *shape, uint32_t face, uint32_t corner)
{
    return dvec3_unit(dvec3_sub(shape[m->vertices[mesh_next(m, face, corner)]], shape[m->vertices[corner]]));
}

dvec3 mesh_face_normal(const mesh *m, uint32_t face)
{
    /* The sum below can point backwards for a star, so larger faces count as squares. */
    if (mesh_sides(m, face) > 4)
        return dvec3_scale(dvec3_unit(mesh_face_area_vector(m, m->positions, face)), 4);
    dvec3 sum = { 0 }, arriving = direction_leaving(m, m->positions, face, m->starts[face + 1] - 1);
    for (uint32_t c = m->starts[face]; c < m->starts[face + 1]; c++) {
        const dvec3 leaving = direction_leaving(m, m->positions, face, c);
        sum = dvec3_add(sum, dvec3_cross(arriving, leaving));
        arriving = leaving;
    }
    return sum;
}

dvec3 *mesh_vertex_normals(zone *z, const mesh *m)
{
    dvec3 *normals = ZONE_NEW(z, dvec3, m->vertex_count);
    if (!normals)
        return NULL;
    for (uint32_t f = 0; f < m->face_count; f++) {
        const dvec3 normal = mesh_face_normal(m, f);
        for (uint32_t c = m->starts[f]; c < m->starts[f + 1]; c++)
            normals[m->vertices[c]] = dvec3_add(normals[m->vertices[c]], normal);
    }
    for (uint32_t v = 0; v < m->vertex_count; v++)
        normals[v] = dvec3_unit(normals[v]);
    return normals;
}

/* Corners that share a normal form a set, named by its root. */
static bool join_across_soft_edges(zone *z, const mesh *m, const dvec3 *face_normals, uint32_t *parents)
{
    mesh_edges edges;
    if (!mesh_find_edges(z, m, &edges))
        return false;
    /* The slack keeps an edge of exactly the crease angle soft all along, however its ends were rounded. */
    const double least_cosine = maths_cos_turns(m->crease_angle / 360) - 1e-9;
    for (const mesh_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        const uint32_t a = edge->corners[0], b = edge->corners[1];
        if (b == NO_CORNER || m->vertices[a] == m->vertices[b])
            continue;
        const uint32_t face_a = edges.face_of[a], face_b = edges.face_of[b];
        if (dvec3_dot(face_normals[face_a], face_normals[face_b]) >= least_cosine) {
            sets_join(parents, a, mesh_next(m, face_b, b));
            sets_join(parents, b, mesh_next(m, face_a, a));
        }
    }
    mesh_free_edges(z, &edges);
    return true;
}

/* Within 0.0001 of acos (Abramowitz and Stegun, 4.4.45), which is enough for a weight. */
static double rough_angle(double cosine)
{
    const double x = MIN(fabs(cosine), 1);
    const double acute = sqrt(1 - x) * (1.5707288 + x * (-0.2121144 + x * (0.0742610 - x * 0.0187293)));
    return cosine < 0 ? MATHS_PI - acute : acute;
}

/* Weighting by angle (Thürmer and Wüthrich) makes a normal independent of how the faces around it are cut up. */
static void sum_at_roots(const mesh *m, const dvec3 *shape, const dvec3 *face_normals, uint32_t *parents, float *sums)
{
    for (uint32_t f = 0; f < m->face_count; f++) {
        dvec3 arriving = direction_leaving(m, shape, f, m->starts[f + 1] - 1);
        for (uint32_t c = m->starts[f]; c < m->starts[f + 1]; c++) {
            const dvec3 leaving = direction_leaving(m, shape, f, c);
            float *sum = sums + 3 * (size_t)sets_find(parents, c);
            dvec3_store(sum, dvec3_step(dvec3_load(sum), face_normals[f], rough_angle(-dvec3_dot(arriving, leaving))));
            arriving = leaving;
        }
    }
}

/* A root is the first corner of its tree, so it is finished before the others copy it. */
static void spread_from_roots(const mesh *m, const dvec3 *face_normals, uint32_t *parents, float *normals)
{
    for (uint32_t f = 0; f < m->face_count; f++) {
        for (uint32_t c = m->starts[f]; c < m->starts[f + 1]; c++) {
            const uint32_t root = sets_find(parents, c);
            dvec3 normal = dvec3_load(normals + 3 * (size_t)root);
            if (root == c)
                normal = dvec3_unit(dvec3_is_zero(normal) ? face_normals[f] : normal);
            dvec3_store(normals + 3 * (size_t)c, dvec3_is_zero(normal) ? (dvec3){ 0, 1, 0 } : normal);
        }
    }
}

float *mesh_shading_normals(zone *z, const mesh *m, const dvec3 *shape)
{
    float *normals = zone_alloc(z, m->corner_count, 3 * sizeof(float));
    dvec3 *face_normals = ZONE_NEW(z, dvec3, m->face_count);
    uint32_t *parents = sets_new(z, m->corner_count);
    if (!normals || !face_normals || !parents)
        return NULL;
    for (uint32_t f = 0; f < m->face_count; f++)
        face_normals[f] = dvec3_unit(mesh_face_area_vector(m, shape, f));
    if (!join_across_soft_edges(z, m, face_normals, parents))
        return NULL;
    sum_at_roots(m, shape, face_normals, parents, normals);
    spread_from_roots(m, face_normals, parents, normals);
    zone_free(z, face_normals);
    zone_free(z, parents);
    return normals;
}

bool mesh_view_with_normals(zone *z, const mesh *m, mesh *view)
{
    *view = *m;
    if (!view->layers[MESH_NORMAL])
        view->layers[MESH_NORMAL] = mesh_shading_normals(z, m, m->positions);
    return view->layers[MESH_NORMAL] != NULL;
}

void mesh_free_view(zone *z, const mesh *m, mesh *view)
{
    if (!m->layers[MESH_NORMAL])
        mesh_drop_layer(z, view, MESH_NORMAL);
}
