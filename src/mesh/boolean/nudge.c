/* Where faces of the two operands lie in one plane, or would but for rounding, the first operand's are moved a hair:
 * outward for a union and inward otherwise. Shared walls then vanish and flush cutters break through. Only the cut sees
 * the move; the result is built from the true positions. */
#include "mesh/boolean/exact.h"
#include "mesh/boolean/job.h"

#include <stdlib.h>

typedef struct flush_corner {
    uint32_t vertex, face;
    dvec3 normal;
} flush_corner;

typedef ARRAY(flush_corner) flush_corners;

/* Generous, since slivers have unsure normals and a needless nudge does no harm. */
static bool are_flush(const job *j, const face *a, const face *b)
{
    const double slope = 1e-5;
    const dvec3 m = job_normal(j, a->vertices), n = job_normal(j, b->vertices), tilt = dvec3_cross(m, n);
    if (dvec3_dot(tilt, tilt) >= slope * slope * dvec3_dot(m, m) * dvec3_dot(n, n))
        return false;
    const dvec3 between = dvec3_sub(job_position(j, a->vertices[0]), job_position(j, b->vertices[0]));
    return fabs(dvec3_dot(between, dvec3_unit(n))) <= j->tolerance + slope * dvec3_length(between);
}

static int compare_corners(const void *left, const void *right)
{
    const flush_corner *a = left, *b = right;
    if (a->vertex != b->vertex)
        return a->vertex < b->vertex ? -1 : 1;
    return (a->face > b->face) - (a->face < b->face);
}

static bool find_flush_corners(job *j, flush_corners *corners)
{
    const body *a = &j->bodies[0], *b = &j->bodies[1];
    bool *is_flush = ZONE_NEW(j->z, bool, a->faces.count);
    if (!is_flush)
        return false;
    for (tree_pairs p = tree_pairs_start(&a->tree, &b->tree); tree_pairs_next(&p);) {
        const face *f = &a->faces.items[p.items[0]];
        if (is_flush[p.items[0]] || !are_flush(j, f, &b->faces.items[p.items[1]]))
            continue;
        is_flush[p.items[0]] = true;
        const dvec3 normal = dvec3_unit(job_normal(j, f->vertices));
        for (int i = 0; i < 3; i++)
            if (!ARRAY_PUSH(j->z, corners, (flush_corner){ f->vertices[i], p.items[0], normal }))
                return false;
    }
    zone_free(j->z, is_flush);
    if (corners->count)
        qsort(corners->items, corners->count, sizeof(flush_corner), compare_corners);
    return true;
}

/* Looks for a short step that leads out through all the faces, by mending it for each in turn. */
static bool find_way_out(const flush_corner *corners, size_t count, dvec3 *step)
{
    *step = (dvec3){ 0 };
    for (int round = 0; round < 16 && dvec3_length(*step) < 6; round++) {
        bool leads_out = true;
        for (size_t i = 0; i < count; i++) {
            const double height = dvec3_dot(*step, corners[i].normal);
            if (height < 0.75) {
                *step = dvec3_step(*step, corners[i].normal, 1 - height);
                leads_out = false;
            }
        }
        if (leads_out)
            return true;
    }
    return false;
}

static dvec3 nudged_position(const job *j, uint32_t v, dvec3 step)
{
    return exact_on_grid(dvec3_step(job_position(j, v), step, j->operation == BOOLEAN_UNION ? j->nudge : -j->nudge));
}

static bool add_wall(job *j, uint32_t a, uint32_t b, uint32_t c, uint32_t source)
{
    return a == b || b == c || c == a || ARRAY_PUSH(j->z, &j->bodies[0].faces, (face){ { a, b, c }, source });
}

/* Moves a corner of a face to a copy of its vertex, and closes the two gaps with walls that welding will remove. */
static bool move_corner(job *j, const flush_corner *corner, uint32_t copy)
{
    face *f = &j->bodies[0].faces.items[corner->face];
    const int i = f->vertices[0] == corner->vertex ? 0 : f->vertices[1] == corner->vertex ? 1 : 2;
    const uint32_t next = f->vertices[next_corner(i)], previous = f->vertices[previous_corner(i)], source = f->source;
    f->vertices[i] = copy;
    return add_wall(j, corner->vertex, next, copy, source) && add_wall(j, previous, corner->vertex, copy, source);
}

/* At a saddle no one step suits all faces, so each bundle of like normals gets its own copy of the vertex. */
static bool split_saddle(job *j, flush_corner *corners, size_t count)
{
    const uint32_t v = corners[0].vertex;
    j->vertices.items[v].is_near_cut = true;
    while (count) {
        const dvec3 normal = corners[0].normal;
        const uint32_t copy = j->vertices.count;
        if (!ARRAY_PUSH(j->z, &j->vertices, (vertex){ job_position(j, v), copy, .is_near_cut = true }) ||
            !ARRAY_PUSH(j->z, &j->nudged, nudged_position(j, v, normal)))
            return false;
        size_t left = 0;
        for (size_t i = 0; i < count; i++) {
            if (i > 0 && dvec3_dot(corners[i].normal, normal) < 0.75)
                corners[left++] = corners[i];
            else if (!move_corner(j, &corners[i], copy))
                return false;
        }
        count = left;
    }
    return true;
}

bool nudge_flush_faces(job *j)
{
    flush_corners corners = { 0 };
    if (!find_flush_corners(j, &corners))
        return false;
    const size_t face_count = j->bodies[0].faces.count;
    for (size_t first = 0, end = 0; first < corners.count; first = end) {
        const uint32_t v = corners.items[first].vertex;
        while (end < corners.count && corners.items[end].vertex == v)
            end++;
        dvec3 step;
        if (find_way_out(corners.items + first, end - first, &step))
            j->nudged.items[v] = nudged_position(j, v, step);
        else if (!split_saddle(j, corners.items + first, end - first))
            return false;
    }
    zone_free(j->z, corners.items);
    return j->bodies[0].faces.count == face_count || job_build_tree(j, 0);
}
