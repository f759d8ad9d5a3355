/* Covers each outline with triangles whose boundary is exactly that outline, whatever its shape: it may have holes,
 * touch itself or, after rounding, cross itself. An edge that cannot be forced into the plane takes a detour through
 * the point in its way, and a sliver between the edge and the detour makes up the difference. */
#include "mesh/boolean/plane.h"
#include "mesh/boolean/soup.h"

#include <stdlib.h>

#define UNREACHED INT32_MIN

typedef struct filler {
    soup *soup;
    uint32_t source;
    plane plane;
    dvec3 normal;
    index_list point_of;         /* each of the job's vertices in the plane, or NO_INDEX */
    index_list vertices;         /* of the outline */
    index_list vertex_of;        /* each point of the plane */
    ARRAY(outline_edge) pending; /* between vertices */
    ARRAY(int32_t) windings;     /* of the outline around each triangle of the plane */
    index_list frontier;
} filler;

static bool emit(filler *f, uint32_t a, uint32_t b, uint32_t c, int32_t times)
{
    const face added = { { a, times > 0 ? b : c, times > 0 ? c : b }, f->source };
    for (int32_t i = abs(times); i > 0; i--)
        if (!soup_add_face(f->soup, added))
            return false;
    return true;
}

static int compare_edges(const void *left, const void *right)
{
    const outline_edge *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

/* Takes the outline's edges as welding left them, without those that cancel. */
static bool gather_edges(filler *f, const outline *o)
{
    const job *j = f->soup->job;
    outline_edge *edges = j->edges.items + o->first_edge;
    for (size_t i = 0; i < o->edge_count; i++) {
        const outline_edge e = edges[i];
        const uint32_t from = j->vertices.items[e.from].welded, to = j->vertices.items[e.to].welded;
        edges[i] = (outline_edge){ MIN(from, to), MAX(from, to), from < to ? e.times : -e.times };
    }
    qsort(edges, o->edge_count, sizeof *edges, compare_edges);
    f->pending.count = 0;
    for (size_t i = 0; i < o->edge_count;) {
        outline_edge sum = edges[i++];
        while (i < o->edge_count && compare_edges(&sum, &edges[i]) == 0)
            sum.times += edges[i++].times;
        if (sum.times && sum.from != sum.to && !ARRAY_PUSH(j->z, &f->pending, sum))
            return false;
    }
    return true;
}

static bool gather_vertices(filler *f)
{
    f->vertices.count = 0;
    for (size_t i = 0; i < 2 * f->pending.count; i++) {
        const uint32_t v = i % 2 ? f->pending.items[i / 2].to : f->pending.items[i / 2].from;
        if (f->point_of.items[v] == NO_INDEX && !ARRAY_PUSH(f->plane.z, &f->vertices, v))
            return false;
        f->point_of.items[v] = 0;
    }
    return true;
}

/* Drops the coordinate that the face is most nearly square to. */
static flat_point flatten(dvec3 p, dvec3 normal)
{
    p = exact_on_grid(p);
    if (fabs(normal.x) > fabs(normal.y) && fabs(normal.x) > fabs(normal.z))
        return (flat_point){ p.y, p.z };
    return fabs(normal.y) > fabs(normal.z) ? (flat_point){ p.z, p.x } : (flat_point){ p.x, p.y };
}

static bool add_point(filler *f, uint32_t v)
{
    uint32_t *point = &f->point_of.items[v];
    return plane_add_point(&f->plane, flatten(job_position(f->soup->job, v), f->normal), point) &&
           (*point < f->vertex_of.count || ARRAY_PUSH(f->plane.z, &f->vertex_of, v));
}

/* Points go in from coarse to fine: each is near the one before, yet few flips follow it. */
static bool add_points(filler *f)
{
    const size_t count = f->vertices.count;
    if (!plane_reset(&f->plane) || !ARRAY_RESERVE(f->plane.z, &f->vertex_of, PLANE_FRAME + count))
        return false;
    f->vertex_of.count = PLANE_FRAME;
    size_t stride = 1;
    while (2 * stride <= count)
        stride *= 2;
    for (; stride; stride /= 2)
        for (size_t i = stride - 1; i < count; i += 2 * stride)
            if (!add_point(f, f->vertices.items[i]))
                return false;
    return true;
}

/* Gives the plane each edge between the vertices that stand for its points. The short edges between vertices that share
 * a point, which this leaves out, cancel: as many edges reach a vertex as leave it. */
static bool merge_coincident_points(filler *f)
{
    for (size_t i = 0; i < f->pending.count; i++) {
        outline_edge *e = &f->pending.items[i];
        const uint32_t from = f->vertex_of.items[f->point_of.items[e->from]],
                       to = f->vertex_of.items[f->point_of.items[e->to]];
        if (!emit(f, e->from, e->to, from, e->times) || !emit(f, from, e->to, to, e->times))
            return false;
        *e = (outline_edge){ from, to, e->times };
    }
    return true;
}

static bool take_detour(filler *f, outline_edge e, uint32_t via)
{
    return emit(f, e.from, e.to, via, e.times) &&
           ARRAY_PUSH(f->plane.z, &f->pending, (outline_edge){ e.from, via, e.times }) &&
           ARRAY_PUSH(f->plane.z, &f->pending, (outline_edge){ via, e.to, e.times });
}

static double distance_to_edge(const job *j, outline_edge e, uint32_t v)
{
    const dvec3 from = job_position(j, e.from), along = dvec3_sub(job_position(j, e.to), from);
    const dvec3 offset = dvec3_sub(job_position(j, v), from);
    const double fraction = dvec3_dot(offset, along) / dvec3_dot(along, along);
    return dvec3_length(dvec3_step(offset, along, -CLAMP(fraction, 0, 1)));
}

static outline_edge edge_of_side(const filler *f, uint32_t side)
{
    const plane_side *sides = f->plane.sides.items;
    return (outline_edge){ f->vertex_of.items[sides[side].from], f->vertex_of.items[sides[next_side(side)].from],
                           sides[side].weight };
}

/* How far a point is from the line of an edge, times the edge's length. */
static double offset_from(const filler *f, outline_edge e, uint32_t v)
{
    const plane_point *points = f->plane.points.items;
    const flat_point a = points[f->point_of.items[e.from]].at, b = points[f->point_of.items[e.to]].at,
                     c = points[f->point_of.items[v]].at;
    return fabs((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x));
}

/* Leads two edges through a new vertex where they cross. */
static bool add_junction(filler *f, outline_edge e, outline_edge other)
{
    const job *j = f->soup->job;
    const double before = offset_from(f, e, other.from), whole = before + offset_from(f, e, other.to);
    const uint32_t v = j->vertices.count;
    if (!soup_add_vertex(f->soup, dvec3_mix(job_position(j, other.from), job_position(j, other.to),
                                            whole > 0 ? before / whole : 0.5)) ||
        !ARRAY_PUSH(j->z, &f->point_of, NO_INDEX) || !add_point(f, v))
        return false;
    const uint32_t junction = f->vertex_of.items[f->point_of.items[v]];
    return take_detour(f, e, junction) && take_detour(f, other, junction);
}

/* If an end of one edge all but lies on the other, rounding made them cross, and a bend through that end mends it.
 * Otherwise an operand crosses itself here. */
static bool uncross(filler *f, outline_edge e, uint32_t side)
{
    const outline_edge other = edge_of_side(f, side);
    const uint32_t ends[4] = { other.from, other.to, e.from, e.to };
    int nearest = 0;
    double distances[4];
    for (int i = 0; i < 4; i++) {
        distances[i] = distance_to_edge(f->soup->job, i < 2 ? e : other, ends[i]);
        nearest = distances[i] < distances[nearest] ? i : nearest;
    }
    const bool is_graze = distances[nearest] < 2 * f->soup->job->tolerance;
    if (is_graze && nearest < 2)
        return take_detour(f, e, ends[nearest]);
    plane_add_weight(&f->plane, side, -other.times);
    if (!is_graze)
        return add_junction(f, e, other);
    return ARRAY_PUSH(f->plane.z, &f->pending, e) && take_detour(f, other, ends[nearest]);
}

/* Leaves edges pending only if the outline is too tangled to sort out. */
static bool force_edges(filler *f)
{
    for (size_t patience = 1024 + 64 * f->pending.count; f->pending.count && patience; patience--) {
        const outline_edge e = f->pending.items[--f->pending.count];
        if (e.from == e.to)
            continue;
        uint32_t obstacle;
        const plane_edge edge = { f->point_of.items[e.from], f->point_of.items[e.to] };
        const plane_outcome outcome = plane_force_edge(&f->plane, edge, e.times, &obstacle);
        if (outcome == PLANE_FAILED ||
            (outcome == PLANE_POINT_IN_WAY && !take_detour(f, e, f->vertex_of.items[obstacle])) ||
            (outcome == PLANE_SIDE_IN_WAY && !uncross(f, e, obstacle)))
            return false;
    }
    return true;
}

/* A fan has the right boundary however the edges run, though its triangles may overlap. */
static bool emit_fan(filler *f)
{
    for (uint32_t side = 0; side < f->plane.sides.count; side++)
        if (f->plane.sides.items[side].weight > 0 && !ARRAY_PUSH(f->plane.z, &f->pending, edge_of_side(f, side)))
            return false;
    for (size_t i = 0; i < f->pending.count; i++) {
        const outline_edge e = f->pending.items[i];
        if (!emit(f, e.from, e.to, f->vertices.items[0], e.times))
            return false;
    }
    return true;
}

/* Spreads inward from the frame, and emits each triangle as often as the outline winds around it. */
static bool emit_covered(filler *f)
{
    const plane_side *sides = f->plane.sides.items;
    const size_t count = f->plane.sides.count / 3;
    if (!ARRAY_RESERVE(f->plane.z, &f->windings, count) || !ARRAY_RESERVE(f->plane.z, &f->frontier, count))
        return false;
    int32_t *windings = f->windings.items;
    uint32_t *frontier = f->frontier.items, waiting = 1;
    for (size_t i = 0; i < count; i++)
        windings[i] = UNREACHED;
    frontier[0] = f->plane.points.items[0].side / 3;
    windings[frontier[0]] = 0;
    while (waiting) {
        const uint32_t triangle = frontier[--waiting], *v = f->vertex_of.items;
        const plane_side *s = &sides[3 * triangle];
        if (windings[triangle] && !emit(f, v[s[0].from], v[s[1].from], v[s[2].from], windings[triangle]))
            return false;
        for (int i = 0; i < 3; i++) {
            if (s[i].twin != NO_INDEX && windings[s[i].twin / 3] == UNREACHED) {
                windings[s[i].twin / 3] = windings[triangle] - s[i].weight;
                frontier[waiting++] = s[i].twin / 3;
            }
        }
    }
    return true;
}

static bool fill_outline(filler *f, const outline *o)
{
    f->source = o->face.source;
    f->normal = job_normal(f->soup->job, o->face.vertices);
    if (!gather_edges(f, o) || !gather_vertices(f) || !add_points(f) || !merge_coincident_points(f) || !force_edges(f))
        return false;
    for (size_t i = 0; i < f->vertices.count; i++)
        f->point_of.items[f->vertices.items[i]] = NO_INDEX;
    return f->pending.count ? emit_fan(f) : plane_relax(&f->plane) && emit_covered(f);
}

bool fill_outlines(soup *s)
{
    const job *j = s->job;
    filler f = { .soup = s, .plane.z = j->z };
    if (!ARRAY_RESERVE(j->z, &f.point_of, j->vertices.count))
        return false;
    while (f.point_of.count < j->vertices.count)
        f.point_of.items[f.point_of.count++] = NO_INDEX;
    for (size_t i = 0; i < j->outlines.count; i++)
        if (!fill_outline(&f, &j->outlines.items[i]))
            return false;
    zone_free(j->z, f.point_of.items);
    zone_free(j->z, j->edges.items);
    zone_free(j->z, j->outlines.items);
    return true;
}
