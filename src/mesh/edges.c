#include "mesh/edges.h"

typedef struct half_edge {
    uint32_t high, corner;
} half_edge;

enum { SHORT_RUN = 16 };

static bool comes_before(half_edge a, half_edge b)
{
    return a.high != b.high ? a.high < b.high : a.corner < b.corner;
}

/* Shell's sort: plain insertion for the handful of edges at most vertices, and fast enough at the hub of a fan. */
static void sort_run(half_edge *run, uint32_t count)
{
    uint32_t gap = 1;
    while (gap * SHORT_RUN < count)
        gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3) {
        for (uint32_t i = gap; i < count; i++) {
            const half_edge moved = run[i];
            uint32_t at = i;
            for (; at >= gap && comes_before(moved, run[at - gap]); at -= gap)
                run[at] = run[at - gap];
            run[at] = moved;
        }
    }
}

/* Groups the half-edges by their lower vertex; the run of vertex v then ends at run_ends[v]. */
static void group_half_edges(const mesh *m, mesh_edges *edges, half_edge *halves, uint32_t *run_ends)
{
    for (uint32_t f = 0; f < m->face_count; f++) {
        for (uint32_t c = m->starts[f]; c < m->starts[f + 1]; c++) {
            run_ends[MIN(m->vertices[c], m->vertices[mesh_next(m, f, c)]) + 1]++;
            edges->face_of[c] = f;
        }
    }
    for (uint32_t v = 0; v < m->vertex_count; v++)
        run_ends[v + 1] += run_ends[v];
    for (uint32_t f = 0; f < m->face_count; f++) {
        for (uint32_t c = m->starts[f]; c < m->starts[f + 1]; c++) {
            const uint32_t a = m->vertices[c], b = m->vertices[mesh_next(m, f, c)];
            halves[run_ends[MIN(a, b)]++] = (half_edge){ MAX(a, b), c };
        }
    }
}

static void pair_run(mesh_edges *edges, uint32_t low, const half_edge *run, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || run[i].high != run[i - 1].high)
            edges->items[edges->count++] = (mesh_edge){ { low, run[i].high }, { run[i].corner, NO_CORNER } };
        else
            edges->items[edges->count - 1].corners[1] = run[i].corner;
        edges->of_corner[run[i].corner] = edges->count - 1;
    }
}

bool mesh_find_edges(zone *z, const mesh *m, mesh_edges *edges)
{
    *edges = (mesh_edges){ .items = zone_alloc_raw(z, m->corner_count, sizeof(mesh_edge)),
                           .of_corner = zone_alloc_raw(z, m->corner_count, sizeof(uint32_t)),
                           .face_of = zone_alloc_raw(z, m->corner_count, sizeof(uint32_t)) };
    half_edge *halves = zone_alloc_raw(z, m->corner_count, sizeof(half_edge));
    uint32_t *run_ends = ZONE_NEW(z, uint32_t, m->vertex_count + 1);
    if (zone_failed(z))
        return false;
    group_half_edges(m, edges, halves, run_ends);
    for (uint32_t v = 0, start = 0; v < m->vertex_count; start = run_ends[v++]) {
        sort_run(halves + start, run_ends[v] - start);
        pair_run(edges, v, halves + start, run_ends[v] - start);
    }
    zone_free(z, halves);
    zone_free(z, run_ends);
    return true;
}

void mesh_free_edges(zone *z, mesh_edges *edges)
{
    zone_free(z, edges->items);
    zone_free(z, edges->of_corner);
    zone_free(z, edges->face_of);
    *edges = (mesh_edges){ 0 };
}

static const char *edge_fault(const mesh_edges *edges, uint32_t corner)
{
    const mesh_edge *edge = &edges->items[edges->of_corner[corner]];
    const uint32_t twin = mesh_twin(edges, corner);
    if (edge->corners[0] != corner && edge->corners[1] != corner)
        return "has more than two faces; remove the inner ones, or give each part its own vertices";
    if (edge->ends[0] == edge->ends[1] || (twin != NO_CORNER && edges->face_of[twin] == edges->face_of[corner]))
        return "belongs to a face that repeats a vertex; remove that face";
    return NULL;
}

static bool fail_on_edge(zone *z, const mesh *m, const mesh_edge *edge, const char *fault)
{
    const dvec3 a = m->positions[edge->ends[0]], b = m->positions[edge->ends[1]];
    return zone_fail(z, KILN_BAD_INPUT, "the mesh is not manifold: the edge from (%g, %g, %g) to (%g, %g, %g) %s", a.x,
                     a.y, a.z, b.x, b.y, b.z, fault);
}

static bool check_edges(zone *z, const mesh *m, const mesh_edges *edges)
{
    for (uint32_t c = 0; c < m->corner_count; c++)
        if (edge_fault(edges, c))
            return fail_on_edge(z, m, &edges->items[edges->of_corner[c]], edge_fault(edges, c));
    for (const mesh_edge *edge = edges->items; edge < edges->items + edges->count; edge++)
        if (edge->corners[1] != NO_CORNER && m->vertices[edge->corners[0]] == m->vertices[edge->corners[1]])
            return fail_on_edge(z, m, edge, "lies between faces that point opposite ways; reverse one of them");
    return true;
}

/* Counts the faces about a corner's vertex, up to a boundary or all the way round. */
static uint32_t fan_size(const mesh *m, const mesh_edges *edges, uint32_t start)
{
    uint32_t size = 0, corner = start;
    do {
        size++;
        corner = mesh_twin(edges, mesh_previous(m, edges->face_of[corner], corner));
    } while (corner != NO_CORNER && corner != start);
    return size;
}

static bool check_fans(zone *z, const mesh *m, const mesh_edges *edges)
{
    struct {
        uint32_t faces, start;
    } *fans = zone_alloc(z, m->vertex_count, sizeof *fans);
    if (!fans)
        return false;
    for (uint32_t c = 0; c < m->corner_count; c++)
        if (fans[m->vertices[c]].faces++ == 0 || mesh_twin(edges, c) == NO_CORNER)
            fans[m->vertices[c]].start = c;
    for (uint32_t v = 0; v < m->vertex_count; v++)
        if (fans[v].faces && fan_size(m, edges, fans[v].start) != fans[v].faces)
            return zone_fail(z, KILN_BAD_INPUT,
                             "the mesh is not manifold: separate sheets of faces meet at the vertex (%g, %g, %g); "
                             "give each its own vertex",
                             m->positions[v].x, m->positions[v].y, m->positions[v].z);
    zone_free(z, fans);
    return true;
}

bool mesh_check_manifold(zone *z, const mesh *m, const mesh_edges *edges)
{
    return check_edges(z, m, edges) && check_fans(z, m, edges);
}
