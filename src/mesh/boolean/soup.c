#include "mesh/boolean/soup.h"

static uint32_t *link_after(soup *s, uint32_t corner)
{
    return &s->entries.items[corner / 3].next[corner % 3];
}

/* The corner that a link leads to, once those of removed shards are unlinked. */
static uint32_t follow(soup *s, uint32_t *link)
{
    while (*link != NO_INDEX && s->entries.items[*link / 3].is_removed)
        *link = *link_after(s, *link);
    return *link;
}

static uint32_t first_corner(soup *s, uint32_t v)
{
    return follow(s, &s->vertices.items[v].first_corner);
}

static uint32_t following_corner(soup *s, uint32_t corner)
{
    return follow(s, link_after(s, corner));
}

void soup_remove(soup *s, uint32_t index)
{
    soup_entry *entry = &s->entries.items[index];
    entry->is_removed = true;
    for (int i = 0; i < 3; i++)
        s->vertices.items[entry->shard.vertices[i]].degree--;
}

static uint32_t find_reverse(soup *s, const uint32_t v[3])
{
    int least = 0;
    for (int i = 0; i < 3; i++)
        if (s->vertices.items[v[i]].degree < s->vertices.items[v[least]].degree)
            least = i;
    for (uint32_t c = first_corner(s, v[least]); c != NO_INDEX; c = following_corner(s, c))
        if (soup_vertex_at(s, c, 1) == v[previous_corner(least)] && soup_vertex_at(s, c, 2) == v[next_corner(least)])
            return c / 3;
    return NO_INDEX;
}

static bool append(soup *s, shard added)
{
    if (s->entries.count >= UINT32_MAX / 4)
        return zone_fail(s->job->z, KILN_OVER_LIMIT, "this boolean would make over a billion triangles");
    soup_entry entry = { added };
    for (uint32_t i = 0; i < 3; i++) {
        soup_vertex *v = &s->vertices.items[added.vertices[i]];
        entry.next[i] = v->first_corner;
        v->first_corner = 3 * (uint32_t)s->entries.count + i;
        v->degree++;
    }
    return ARRAY_PUSH(s->job->z, &s->entries, entry);
}

bool soup_add(soup *s, shard added)
{
    const uint32_t *v = added.vertices;
    if (v[0] == v[1] || v[1] == v[2] || v[2] == v[0])
        return true;
    const uint32_t reverse = find_reverse(s, v);
    if (reverse == NO_INDEX)
        return append(s, added);
    soup_remove(s, reverse);
    return true;
}

static shard shard_of(face f)
{
    return (shard){ { f.vertices[0], f.vertices[1], f.vertices[2] }, { f.source, f.source, f.source } };
}

bool soup_add_face(soup *s, face added)
{
    return soup_add(s, shard_of(added));
}

bool soup_add_vertex(soup *s, dvec3 position)
{
    job *j = s->job;
    return ARRAY_PUSH(j->z, &j->vertices, (vertex){ position, j->vertices.count, .is_new = true }) &&
           ARRAY_PUSH(j->z, &s->vertices, (soup_vertex){ NO_INDEX, 0 });
}

bool soup_start(soup *s, job *j)
{
    *s = (soup){ .job = j };
    if (!ARRAY_RESERVE(j->z, &s->vertices, j->vertices.count) ||
        !ARRAY_RESERVE(j->z, &s->entries, j->kept.count + 2 * j->edges.count))
        return false;
    while (s->vertices.count < j->vertices.count)
        s->vertices.items[s->vertices.count++] = (soup_vertex){ NO_INDEX, 0 };
    for (size_t i = 0; i < j->kept.count; i++) {
        face f = j->kept.items[i];
        bool is_near_cut = false;
        for (int k = 0; k < 3; k++) {
            is_near_cut |= j->vertices.items[f.vertices[k]].is_near_cut;
            f.vertices[k] = j->vertices.items[f.vertices[k]].welded;
        }
        if (!(is_near_cut ? soup_add_face(s, f) : append(s, shard_of(f))))
            return false;
    }
    zone_free(j->z, j->kept.items);
    return true;
}

bool soup_corners_at(soup *s, uint32_t v, index_list *corners)
{
    corners->count = 0;
    for (uint32_t c = first_corner(s, v); c != NO_INDEX; c = following_corner(s, c))
        if (!ARRAY_PUSH(s->job->z, corners, c))
            return false;
    return true;
}

bool soup_corners_along(soup *s, uint32_t a, uint32_t b, index_list *corners)
{
    const uint32_t v = s->vertices.items[a].degree <= s->vertices.items[b].degree ? a : b, other = v == a ? b : a;
    corners->count = 0;
    for (uint32_t c = first_corner(s, v); c != NO_INDEX; c = following_corner(s, c)) {
        const bool leaves = soup_vertex_at(s, c, 1) == other;
        if ((leaves || soup_vertex_at(s, c, 2) == other) &&
            !ARRAY_PUSH(s->job->z, corners, leaves ? c : soup_corner_after(c, 2)))
            return false;
    }
    return true;
}
