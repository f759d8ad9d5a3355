/* Turns the soup into a manifold. Each side of a shard is paired with one that runs the other way, and each ring of
 * corners that this links becomes a vertex. So where the result touches itself, the two parts come apart. */
#include "mesh/boolean/solid.h"
#include "mesh/boolean/soup.h"

#include <stdlib.h>

/* One of more than two shards on an edge. */
typedef struct blade {
    double angle;
    uint32_t corner;
    bool opens; /* the solid lies ahead of it, going round the edge */
} blade;

typedef struct stitcher {
    soup *soup;
    uint32_t *twins;   /* of the side that starts at each corner */
    uint32_t *numbers; /* of each corner's vertex in the result */
    index_list corners;
    index_list crowded; /* a corner of each edge with more than two shards */
    ARRAY(blade) blades;
} stitcher;

static void pair_up(stitcher *t, uint32_t a, uint32_t b)
{
    t->twins[a] = b;
    t->twins[b] = a;
}

/* Grows from 0 to 4 with the true angle. */
static double pseudo_angle(double x, double y)
{
    const double size = fabs(x) + fabs(y), cosine = size > 0 ? x / size : 1;
    return y >= 0 ? 1 - cosine : 3 + cosine;
}

static int compare_blades(const void *left, const void *right)
{
    const blade *a = left, *b = right;
    if (a->angle != b->angle)
        return a->angle < b->angle ? -1 : 1;
    return (a->corner > b->corner) - (a->corner < b->corner);
}

static bool sort_blades(stitcher *t, uint32_t from, uint32_t to)
{
    const soup *s = t->soup;
    const dvec3 origin = job_position(s->job, from), axis = dvec3_unit(dvec3_sub(job_position(s->job, to), origin));
    const dvec3 across = dvec3_cross(axis, fabs(axis.x) < 0.5 ? (dvec3){ 1, 0, 0 } : (dvec3){ 0, 1, 0 });
    t->blades.count = 0;
    for (size_t i = 0; i < t->corners.count; i++) {
        const uint32_t corner = t->corners.items[i];
        const dvec3 out = dvec3_sub(job_position(s->job, soup_vertex_at(s, corner, 2)), origin);
        const blade b = { pseudo_angle(dvec3_dot(out, across), dvec3_dot(out, dvec3_cross(axis, across))), corner,
                          soup_vertex_at(s, corner, 0) == to };
        if (!ARRAY_PUSH(s->job->z, &t->blades, b))
            return false;
    }
    qsort(t->blades.items, t->blades.count, sizeof(blade), compare_blades);
    return true;
}

/* Pairs the shards that hold a wedge of solid between them, as one matches brackets. Twice round finds them all. */
static void pair_blades(stitcher *t)
{
    uint32_t *open = t->corners.items;
    size_t depth = 0;
    for (int lap = 0; lap < 2; lap++) {
        for (size_t i = 0; i < t->blades.count; i++) {
            const blade b = t->blades.items[i];
            if (b.opens && lap == 0)
                open[depth++] = b.corner;
            else if (!b.opens && depth && t->twins[b.corner] == NO_INDEX)
                pair_up(t, open[--depth], b.corner);
        }
    }
}

static bool pair_sides(stitcher *t)
{
    soup *s = t->soup;
    for (uint32_t corner = 0; corner < 3 * s->entries.count; corner++) {
        if (s->entries.items[corner / 3].is_removed || t->twins[corner] != NO_INDEX)
            continue;
        const uint32_t from = soup_vertex_at(s, corner, 0), to = soup_vertex_at(s, corner, 1);
        if (!soup_corners_along(s, from, to, &t->corners))
            return false;
        if (t->corners.count == 2) {
            pair_up(t, t->corners.items[0], t->corners.items[1]);
            continue;
        }
        if (!sort_blades(t, from, to) || !ARRAY_PUSH(s->job->z, &t->crowded, corner))
            return false;
        pair_blades(t);
    }
    return true;
}

/* The next corner in the ring around a vertex. */
static uint32_t corner_beside(const stitcher *t, uint32_t corner)
{
    return t->twins[soup_corner_after(corner, 2)];
}

static bool share_ring(const stitcher *t, uint32_t a, uint32_t b)
{
    uint32_t corner = corner_beside(t, a);
    while (corner != a && corner != b)
        corner = corner_beside(t, corner);
    return corner == b;
}

/* If the parts that touch along an edge are joined around both its ends, they would still share both vertices.
 * Exchanging their twins parts each of those rings in two. */
static bool part_pinched_edges(stitcher *t)
{
    soup *s = t->soup;
    for (size_t e = 0; e < t->crowded.count; e++) {
        const uint32_t from = soup_vertex_at(s, t->crowded.items[e], 0);
        if (!soup_corners_along(s, from, soup_vertex_at(s, t->crowded.items[e], 1), &t->corners))
            return false;
        for (size_t i = 0; i < t->corners.count; i++) {
            for (size_t k = 0; k < i; k++) {
                const uint32_t a = t->corners.items[i], b = t->corners.items[k], twin = t->twins[a];
                if (soup_vertex_at(s, a, 0) == from && share_ring(t, a, b) && share_ring(t, twin, t->twins[b])) {
                    pair_up(t, a, t->twins[b]);
                    pair_up(t, b, twin);
                }
            }
        }
    }
    return true;
}

static size_t number_vertices(stitcher *t)
{
    const soup *s = t->soup;
    uint32_t count = 0;
    for (uint32_t first = 0; first < 3 * s->entries.count; first++) {
        if (s->entries.items[first / 3].is_removed || t->numbers[first] != NO_INDEX)
            continue;
        for (uint32_t corner = first; t->numbers[corner] == NO_INDEX; corner = corner_beside(t, corner))
            t->numbers[corner] = count;
        count++;
    }
    return count;
}

static void write_triangle(const stitcher *t, uint32_t entry, size_t index, boolean_result *result)
{
    const job *j = t->soup->job;
    const shard *each = &t->soup->entries.items[entry].shard;
    const size_t attribute_count = j->bodies[0].solid->attribute_count;
    result->sources[index] = job_source(j, each->sources[0]);
    for (size_t i = 0; i < 3; i++) {
        const size_t number = result->triangles[3 * index + i] = t->numbers[3 * entry + i];
        const dvec3 position = dvec3_scale(job_position(j, each->vertices[i]), 1 / j->scale);
        memcpy(result->positions + 3 * number, &position, sizeof position);
        if (!attribute_count)
            continue;
        const attribute_blend blend = job_blend(j, each->sources[i], each->vertices[i]);
        for (size_t k = 0; k < attribute_count; k++)
            result->attributes[(3 * index + i) * attribute_count + k] = blended_attribute(&blend, k);
    }
}

/* Triangles come out in the order of their sources. */
static bool write_result(stitcher *t, zone *z, boolean_result *result)
{
    const soup *s = t->soup;
    const job *j = s->job;
    const size_t source_count = j->bodies[0].solid->triangle_count + j->bodies[1].solid->triangle_count;
    uint32_t *starts = ZONE_NEW(j->z, uint32_t, source_count + 1);
    if (!starts)
        return false;
    for (size_t i = 0; i < s->entries.count; i++)
        starts[s->entries.items[i].shard.sources[0] + 1] += !s->entries.items[i].is_removed;
    for (size_t i = 0; i < source_count; i++)
        starts[i + 1] += starts[i];
    if (!result_allocate(z, result, number_vertices(t), starts[source_count], j->bodies[0].solid->attribute_count))
        return false;
    for (uint32_t i = 0; i < s->entries.count; i++)
        if (!s->entries.items[i].is_removed)
            write_triangle(t, i, starts[s->entries.items[i].shard.sources[0]]++, result);
    return true;
}

bool stitch_result(soup *s, zone *result_zone, boolean_result *result)
{
    const size_t corner_count = 3 * s->entries.count;
    stitcher t = { s, zone_alloc_raw(s->job->z, corner_count, 2 * sizeof(uint32_t)) };
    if (!t.twins)
        return false;
    memset(t.twins, 0xff, corner_count * 2 * sizeof(uint32_t));
    t.numbers = t.twins + corner_count;
    return pair_sides(&t) && part_pinched_edges(&t) && write_result(&t, result_zone, result);
}
