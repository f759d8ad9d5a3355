/* Removes triangles narrower than the tolerance. Such a triangle is a T-junction in disguise: its apex lies on its
 * longest side, so every triangle on that side is split there, and the sliver itself splits into nothing. */
#include "base/hash.h"
#include "mesh/boolean/soup.h"

typedef struct tidier {
    soup *soup;
    double width; /* of the widest sliver */
    double reach; /* the longest edge that may be collapsed to be rid of a stubborn sliver */
    index_list waiting, corners;
    ARRAY(uint64_t) split_edges;
    hash_index split_index;
} tidier;

typedef struct proportions {
    bool is_sliver;
    double longest;
    uint32_t from, to, apex; /* the longest side and what faces it */
} proportions;

static proportions measure(const tidier *t, uint32_t index)
{
    const job *j = t->soup->job;
    const uint32_t *v = t->soup->entries.items[index].shard.vertices;
    double longest = -1;
    int start = 0;
    for (int i = 0; i < 3; i++) {
        const dvec3 side = dvec3_sub(job_position(j, v[next_corner(i)]), job_position(j, v[i]));
        const double square = dvec3_dot(side, side);
        start = square > longest ? i : start;
        longest = MAX(square, longest);
    }
    const dvec3 normal = job_normal(j, v);
    return (proportions){ dvec3_dot(normal, normal) <= longest * t->width * t->width, longest, v[start],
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

static uint64_t key_of_edge(proportions p)
{
    return (uint64_t)MIN(p.from, p.to) << 32 | MAX(p.from, p.to);
}

/* Details of about the slivers' own width can trade one sliver for another in a circle, so no edge is split twice. */
static bool was_split(const tidier *t, proportions p)
{
    for (hash_probe probe = { .hash = hash_add(0, key_of_edge(p)) }; hash_index_next(&t->split_index, &probe);)
        if (t->split_edges.items[probe.position] == key_of_edge(p))
            return true;
    return false;
}

static bool split(tidier *t, proportions p)
{
    zone *z = t->soup->job->z;
    remove_all(t->soup, &t->corners);
    for (size_t i = 0; i < t->corners.count; i++) {
        const uint32_t corner = t->corners.items[i];
        if (!add_moved(t->soup, corner, p.apex) || !add_moved(t->soup, soup_corner_after(corner, 1), p.apex))
            return false;
    }
    return hash_index_add(z, &t->split_index, hash_add(0, key_of_edge(p)), t->split_edges.count) &&
           ARRAY_PUSH(z, &t->split_edges, key_of_edge(p));
}

/* Takes one step on the last sliver that waits. Splitting a longer sliver would only make more, so any such neighbour
 * goes first. */
static bool mend(tidier *t, bool *is_clean)
{
    const job *j = t->soup->job;
    const proportions p = measure(t, ARRAY_LAST(&t->waiting));
    const uint32_t nearer = job_distance(j, p.apex, p.from) < job_distance(j, p.apex, p.to) ? p.from : p.to;
    const bool is_stubborn = was_split(t, p);
    if (job_distance(j, p.apex, nearer) < (is_stubborn ? t->reach : 4 * j->tolerance))
        return collapse(t, p.apex, nearer);
    if (is_stubborn) {
        *is_clean = false;
        t->waiting.count--;
        return true;
    }
    if (!soup_corners_along(t->soup, p.from, p.to, &t->corners))
        return false;
    for (size_t i = 0; i < t->corners.count; i++) {
        const uint32_t neighbour = t->corners.items[i] / 3;
        const proportions other = measure(t, neighbour);
        if (other.is_sliver && other.longest > p.longest && !was_split(t, other))
            return ARRAY_PUSH(j->z, &t->waiting, neighbour);
    }
    return split(t, p);
}

static bool mend_all(tidier *t, bool *is_clean)
{
    const soup *s = t->soup;
    *is_clean = true;
    for (uint32_t index = 0; index < s->entries.count; index++) {
        if (!s->entries.items[index].is_removed && measure(t, index).is_sliver &&
            !ARRAY_PUSH(s->job->z, &t->waiting, index))
            return false;
        while (t->waiting.count) {
            if (s->entries.items[ARRAY_LAST(&t->waiting)].is_removed)
                t->waiting.count--;
            else if (!mend(t, is_clean))
                return false;
        }
    }
    return true;
}

/* Each further try asks for less and may do more. The width ends at a step of the grid, and the reach at a few
 * steps of single precision. */
bool tidy_slivers(soup *s)
{
    bool is_clean = false;
    for (int attempt = 0; attempt < 18 && !is_clean; attempt++) {
        tidier t = { s, ldexp(s->job->tolerance, -1 - attempt), ldexp(s->job->tolerance, MIN(3 + attempt, 12)) };
        if (!mend_all(&t, &is_clean))
            return false;
    }
    return true;
}
