#include "base/hash.h"
#include "mesh/boolean/job.h"
#include "mesh/boolean/pierce.h"
#include "mesh/sets.h"

#include <stdlib.h>

#define UNKNOWN_WINDING INT32_MIN

/* Where an edge of one body passes through a face of the other. */
typedef struct crossing {
    uint32_t low, high; /* the edge's vertices */
    uint32_t face, vertex;
    double along;  /* from low to high */
    int32_t depth; /* what the winding number gains here, going that way */
} crossing;

/* Where two faces meet. It runs so that the part of the first body's face inside the second body is on its left. */
typedef struct seam {
    uint32_t from, to;
    uint32_t next[2]; /* in the list of each face, plus one */
} seam;

typedef struct cutter {
    job *job;
    ARRAY(crossing) crossings;
    hash_index crossing_index;
    ARRAY(seam) seams;
    uint32_t *first_seams[2]; /* of each face, plus one */
    uint32_t *regions;        /* sets of vertices that no seam divides */
    int32_t *windings;        /* of the other body around each region */
} cutter;

static void load_corners(const job *j, const face *f, dvec3 corners[3])
{
    for (int i = 0; i < 3; i++)
        corners[i] = j->nudged.items[f->vertices[i]];
}

/* Between 0 and 1 if the segment reaches the triangle's plane; -1 if it runs parallel. */
static double fraction_to_plane(const dvec3 corners[3], dvec3 from, dvec3 to)
{
    const dvec3 u = dvec3_sub(corners[1], corners[0]), v = dvec3_sub(corners[2], corners[0]);
    const double start = exact_volume(u, v, dvec3_sub(from, corners[0]));
    const double end = exact_volume(u, v, dvec3_sub(to, corners[0]));
    return start != end ? start / (start - end) : -1;
}

/* Takes the nudge back out, unless the edge is so nearly in the plane that this would move the point far. A coordinate
 * that the whole edge or the whole face shares stays exact. */
static dvec3 crossing_position(const job *j, const crossing *x, const face *f)
{
    const dvec3 from = job_position(j, x->low), to = job_position(j, x->high);
    const dvec3 a = job_position(j, f->vertices[0]), b = job_position(j, f->vertices[1]),
                c = job_position(j, f->vertices[2]);
    const dvec3 corners[3] = { exact_on_grid(a), exact_on_grid(b), exact_on_grid(c) };
    const double along = fraction_to_plane(corners, exact_on_grid(from), exact_on_grid(to));
    const bool is_near = fabs(along - x->along) * job_distance(j, x->low, x->high) < j->tolerance / 4;
    dvec3 p = dvec3_mix(from, to, is_near ? CLAMP(along, 0, 1) : x->along);
    p.x = a.x == b.x && b.x == c.x ? a.x : p.x;
    p.y = a.y == b.y && b.y == c.y ? a.y : p.y;
    p.z = a.z == b.z && b.z == c.z ? a.z : p.z;
    return p;
}

/* The vertex where an edge of `operand`, which starts on `side` of a face of the other body, passes through it. */
static bool find_crossing(cutter *c, int operand, uint32_t from, uint32_t to, uint32_t pierced, int side, uint32_t *v)
{
    job *j = c->job;
    crossing x = { MIN(from, to), MAX(from, to), pierced, j->vertices.count, .depth = from < to ? side : -side };
    const uint64_t hash = hash_add((uint64_t)x.low << 32 | x.high, (uint64_t)pierced << 16);
    for (hash_probe p = { .hash = hash }; hash_index_next(&c->crossing_index, &p);) {
        const crossing *known = &c->crossings.items[p.position];
        if (known->low == x.low && known->high == x.high && known->face == pierced) {
            *v = known->vertex;
            return true;
        }
    }
    if (c->crossings.count > j->z->limits.faces)
        return zone_fail(j->z, KILN_OVER_LIMIT, "this boolean would make more faces than the \"faces\" limit of %llu",
                         (unsigned long long)j->z->limits.faces);
    const face *f = &j->bodies[!operand].faces.items[pierced];
    dvec3 corners[3];
    load_corners(j, f, corners);
    x.along = fraction_to_plane(corners, j->nudged.items[x.low], j->nudged.items[x.high]);
    const vertex made = { crossing_position(j, &x, f), x.vertex, .is_near_cut = true, .is_new = true };
    *v = x.vertex;
    return hash_index_add(j->z, &c->crossing_index, hash, c->crossings.count) && ARRAY_PUSH(j->z, &c->crossings, x) &&
           ARRAY_PUSH(j->z, &j->vertices, made);
}

/* With every tie broken, two faces either miss each other or share one segment, whose ends are two of their six edges
 * piercing the other face. Nothing pierces a face without area, but its own edges still pierce. */
static bool cross_faces(cutter *c, const uint32_t pair[2])
{
    const job *j = c->job;
    const face *faces[2] = { &j->bodies[0].faces.items[pair[0]], &j->bodies[1].faces.items[pair[1]] };
    dvec3 corners[2][3];
    int sides[2][3];
    load_corners(j, faces[0], corners[0]);
    load_corners(j, faces[1], corners[1]);
    for (int k = 0; k < 2; k++) {
        for (int i = 0; i < 3; i++)
            sides[k][i] = side_of_triangle(corners[!k], corners[k][i], k);
        if (abs(sides[k][0] + sides[k][1] + sides[k][2]) == 3)
            return true;
    }
    seam s = { NO_INDEX, NO_INDEX, { c->first_seams[0][pair[0]], c->first_seams[1][pair[1]] } };
    for (int k = 0; k < 2; k++) {
        for (int from = 2, to = 0; to < 3; from = to++) {
            const int side = sides[k][from];
            if (side == sides[k][to] || !passes_within(corners[!k], corners[k][from], corners[k][to], side, k))
                continue;
            uint32_t *end = (side > 0) == (k == 0) ? &s.to : &s.from;
            if (!find_crossing(c, k, faces[k]->vertices[from], faces[k]->vertices[to], pair[!k], side, end))
                return false;
        }
    }
    if (s.from == NO_INDEX)
        return true;
    c->first_seams[0][pair[0]] = c->first_seams[1][pair[1]] = c->seams.count + 1;
    return ARRAY_PUSH(j->z, &c->seams, s);
}

static int compare_crossings(const void *left, const void *right)
{
    const crossing *a = left, *b = right;
    if (a->low != b->low)
        return a->low < b->low ? -1 : 1;
    if (a->high != b->high)
        return a->high < b->high ? -1 : 1;
    if (a->along != b->along)
        return a->along < b->along ? -1 : 1;
    return (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

static size_t first_crossing_of(const cutter *c, uint32_t low, uint32_t high)
{
    size_t first = 0, end = c->crossings.count;
    while (first < end) {
        const size_t middle = first + (end - first) / 2;
        const crossing *x = &c->crossings.items[middle];
        if (x->low < low || (x->low == low && x->high < high))
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

static int32_t measure_winding(const job *j, int operand, uint32_t v)
{
    const body *other = &j->bodies[!operand];
    const box whole = job_box(j, other->low, other->high);
    box ray = job_box(j, job_position(j, v), job_position(j, v));
    if (!boxes_overlap(&ray, &whole))
        return 0;
    ray.high[0] = 1;
    int32_t winding = 0;
    for (tree_search s = tree_search_start(&other->tree, ray); tree_search_next(&s);) {
        dvec3 corners[3];
        load_corners(j, &other->faces.items[s.item], corners);
        winding += winding_from_triangle(corners, j->nudged.items[v], operand);
    }
    return winding;
}

static bool keeps_inside(const job *j, int operand)
{
    return j->operation == BOOLEAN_INTERSECTION || (j->operation == BOOLEAN_DIFFERENCE && operand == 1);
}

/* How the times that a body's surface is kept change as it goes one deeper into the other. */
static int32_t gain_with_depth(const job *j)
{
    return j->operation == BOOLEAN_INTERSECTION ? 1 : -1;
}

/* How many times the surface at a vertex is in the result: -1 if turned over. */
static int32_t times_kept(cutter *c, int operand, uint32_t v)
{
    int32_t *winding = &c->windings[sets_find(c->regions, v)];
    if (*winding == UNKNOWN_WINDING)
        *winding = measure_winding(c->job, operand, v);
    return !keeps_inside(c->job, operand) + gain_with_depth(c->job) * *winding;
}

static bool add_edge(job *j, uint32_t from, uint32_t to, int32_t times)
{
    return !times || ARRAY_PUSH(j->z, &j->edges, (outline_edge){ from, to, times });
}

/* Rounding may swap crossings that nearly coincide. The counts then still add up, and welding removes the piece. */
static bool add_pieces_of_edge(cutter *c, int operand, uint32_t from, uint32_t to)
{
    const uint32_t low = MIN(from, to), high = MAX(from, to);
    const int32_t direction = from < to ? 1 : -1;
    int32_t times = times_kept(c, operand, low);
    uint32_t start = low;
    for (size_t i = first_crossing_of(c, low, high); i < c->crossings.count; i++) {
        const crossing *x = &c->crossings.items[i];
        if (x->low != low || x->high != high)
            break;
        if (!add_edge(c->job, start, x->vertex, direction * times))
            return false;
        start = x->vertex;
        times += gain_with_depth(c->job) * x->depth;
    }
    return add_edge(c->job, start, high, direction * times);
}

static bool add_outline(cutter *c, int operand, uint32_t index)
{
    job *j = c->job;
    const face f = j->bodies[operand].faces.items[index];
    const size_t first_edge = j->edges.count;
    for (int i = 0; i < 3; i++) {
        j->vertices.items[f.vertices[i]].is_near_cut = true;
        if (!add_pieces_of_edge(c, operand, f.vertices[i], f.vertices[next_corner(i)]))
            return false;
    }
    for (uint32_t next = c->first_seams[operand][index]; next;) {
        const seam *s = &c->seams.items[next - 1];
        if (!add_edge(j, s->from, s->to, operand ? -gain_with_depth(j) : gain_with_depth(j)))
            return false;
        next = s->next[operand];
    }
    return ARRAY_PUSH(j->z, &j->outlines, (outline){ f, first_edge, j->edges.count - first_edge });
}

static bool keep_whole(job *j, face f, int32_t times)
{
    if (times < 0)
        f = (face){ { f.vertices[0], f.vertices[2], f.vertices[1] }, f.source };
    for (int32_t i = abs(times); i > 0; i--)
        if (!ARRAY_PUSH(j->z, &j->kept, f))
            return false;
    return true;
}

static bool sort_out_faces(cutter *c, int operand)
{
    const body *b = &c->job->bodies[operand];
    for (uint32_t i = 0; i < b->faces.count; i++)
        if (!c->first_seams[operand][i])
            sets_join_three(c->regions, b->faces.items[i].vertices);
    for (uint32_t i = 0; i < b->faces.count; i++) {
        const face f = b->faces.items[i];
        if (c->first_seams[operand][i] ? !add_outline(c, operand, i)
                                       : !keep_whole(c->job, f, times_kept(c, operand, f.vertices[0])))
            return false;
    }
    return true;
}

static bool cut(cutter *c)
{
    enum { WORK_PER_PAIR = 5000 };
    job *j = c->job;
    for (size_t i = 0; i < j->nudged.count; i++)
        c->windings[i] = UNKNOWN_WINDING;
    uint64_t pairs_left = j->z->limits.work / WORK_PER_PAIR;
    for (tree_pairs p = tree_pairs_start(&j->bodies[0].tree, &j->bodies[1].tree); tree_pairs_next(&p);) {
        if (pairs_left-- == 0)
            return zone_fail(j->z, KILN_OVER_LIMIT,
                             "so many faces lie close that this boolean passes the \"work\" limit of %.3g",
                             (double)j->z->limits.work);
        if (!cross_faces(c, p.items))
            return false;
    }
    if (c->crossings.count)
        qsort(c->crossings.items, c->crossings.count, sizeof(crossing), compare_crossings);
    return ARRAY_RESERVE(j->z, &j->kept, j->bodies[0].faces.count + j->bodies[1].faces.count) && sort_out_faces(c, 0) &&
           sort_out_faces(c, 1);
}

bool cut_faces(job *j)
{
    zone *z = j->z;
    cutter c = {
        .job = j,
        .first_seams = { ZONE_NEW(z, uint32_t, j->bodies[0].faces.count),
                         ZONE_NEW(z, uint32_t, j->bodies[1].faces.count) },
        .regions = sets_new(z, j->nudged.count),
        .windings = zone_alloc_raw(z, j->nudged.count, sizeof(int32_t)),
    };
    if (!c.first_seams[0] || !c.first_seams[1] || !c.regions || !c.windings || !cut(&c))
        return false;
    void *spent[] = {
        c.crossings.items, c.crossing_index.slots, c.seams.items, c.regions, c.windings, j->nudged.items
    };
    for (size_t i = 0; i < COUNT_OF(spent); i++)
        zone_free(z, spent[i]);
    for (int i = 0; i < 2; i++) {
        zone_free(z, c.first_seams[i]);
        zone_free(z, j->bodies[i].faces.items);
        tree_free(z, &j->bodies[i].tree);
    }
    return true;
}
