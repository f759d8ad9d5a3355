/* Removes triangles narrower than the tolerance. Such a triangle is a T-junction in disguise: its apex lies on its
 * longest side, so every triangle on that side is split there, and the sliver itself splits into nothing. */
#include "mesh/boolean/soup.h"

typedef struct tidier {
    soup *soup;
    index_list waiting, corners;
} tidier;

typedef struct proportions {
    bool is_sliver;
    double longest;
    uint32_t from, to, apex; /* the longest side and what faces it */
} proportions;

static proportions measure(const soup *s, uint32_t index)
{
    const job *j = s->job;
    const uint32_t *v = s->entries.items[index].shard.vertices;
    double longest = -1;
    int start = 0;
    for (int i = 0; i < 3; i++) {
        const dvec3 side = dvec3_sub(job_position(j, v[next_corner(i)]), job_position(j, v[i]));
        const double square = dvec3_dot(side, side);
        start = square > longest ? i : start;
        longest = MAX(square, longest);
    }
    const dvec3 normal = job_normal(j, v);
    return (proportions){ dvec3_dot(normal, normal) <= longest * j->tolerance * j->tolerance / 4, longest, v[start],
                          v[next_corner(start)], v[previous_corner(start)] };
}

/* Adds a copy of a corner's shard with that corner at another vertex. */
static bool add_moved(soup *s, uint32_t corner, uint32_t v)
{
    shard moved = *soup_shard(s, corner);
    moved.vertices[corner % 3] = v;
    return soup_add(s, moved);
}

static void remove_all(soup *s, const index_list *corners)
{
    for (size_t i = 0; i < corners->count; i++)
        soup_remove(s, corners->items[i] / 3);
}

/* The later vertex gives way, so the operands' own stay. */
static bool collapse(tidier *t, uint32_t a, uint32_t b)
{
    if (!soup_corners_at(t->soup, MAX(a, b), &t->corners))
        return false;
    remove_all(t->soup, &t->corners);
    for (size_t i = 0; i < t->corners.count; i++)
        if (!add_moved(t->soup, t->corners.items[i], MIN(a, b)))
            return false;
    return true;
}

static bool split_at(tidier *t, uint32_t apex)
{
    remove_all(t->soup, &t->corners);
    for (size_t i = 0; i < t->corners.count; i++) {
        const uint32_t corner = t->corners.items[i];
        if (!add_moved(t->soup, corner, apex) || !add_moved(t->soup, soup_corner_after(corner, 1), apex))
            return false;
    }
    return true;
}

/* Splitting a longer sliver would only make more, so any such neighbour goes first. Sides then only get shorter. */
static bool mend(tidier *t, proportions p)
{
    const job *j = t->soup->job;
    const uint32_t nearer = job_distance(j, p.apex, p.from) < job_distance(j, p.apex, p.to) ? p.from : p.to;
    if (job_distance(j, p.apex, nearer) < 4 * j->tolerance)
        return collapse(t, p.apex, nearer);
    if (!soup_corners_along(t->soup, p.from, p.to, &t->corners))
        return false;
    for (size_t i = 0; i < t->corners.count; i++) {
        const uint32_t neighbour = t->corners.items[i] / 3;
        const proportions other = measure(t->soup, neighbour);
        if (other.is_sliver && other.longest > p.longest)
            return ARRAY_PUSH(j->z, &t->waiting, neighbour);
    }
    return split_at(t, p.apex);
}

bool tidy_slivers(soup *s)
{
    tidier t = { .soup = s };
    /* Features of about the tolerance's own size can trade one sliver for another without end. */
    size_t patience = 1024 + 16 * s->entries.count;
    for (uint32_t index = 0; index < s->entries.count && patience; index++) {
        if (s->entries.items[index].is_removed || !measure(s, index).is_sliver)
            continue;
        if (!ARRAY_PUSH(s->job->z, &t.waiting, index))
            return false;
        while (t.waiting.count && patience) {
            const uint32_t sliver = ARRAY_LAST(&t.waiting);
            patience--;
            if (s->entries.items[sliver].is_removed)
                t.waiting.count--;
            else if (!mend(&t, measure(s, sliver)))
                return false;
        }
    }
    return true;
}
