/* A cut leaves a vertex wherever it passes a diagonal of a flat face, and each later cut would pass the edges of that
 * vertex too. So a new vertex is removed if it lies within a flat, or on a straight crease between two: it slides into
 * a neighbour. Flips then even out the triangles that this stretched. */
#include "mesh/boolean/soup.h"

typedef struct simplifier {
    soup *soup;
    const job *job;
    index_list corners;
    index_list fan; /* the corners at a vertex, counter-clockwise */
} simplifier;

/* Whether the attributes at a corner are those that a neighbouring shard's would reach there. */
static bool attributes_reach(const simplifier *m, const shard *from, uint32_t corner)
{
    const job *j = m->job;
    const uint32_t v = soup_vertex_at(m->soup, corner, 0), source = soup_shard(m->soup, corner)->sources[corner % 3];
    if (from->sources[0] == source && from->sources[1] == source && from->sources[2] == source)
        return true;
    const dvec3 normal = job_normal(j, from->vertices);
    const attribute_blend actual = job_blend(j, source, v);
    attribute_blend known[3];
    double weights[3];
    for (int i = 0; i < 3; i++) {
        const uint32_t facing[3] = { v, from->vertices[next_corner(i)], from->vertices[previous_corner(i)] };
        known[i] = job_blend(j, from->sources[i], from->vertices[i]);
        weights[i] = dvec3_dot(job_normal(j, facing), normal) / dvec3_dot(normal, normal);
    }
    for (size_t k = 0; k < actual.count; k++) {
        const double a = blended_attribute(&known[0], k), b = blended_attribute(&known[1], k),
                     c = blended_attribute(&known[2], k), wanted = blended_attribute(&actual, k);
        const double error = a + (b - a) * weights[1] + (c - a) * weights[2] - wanted;
        if (!(fabs(error) <= 0x1p-20 * (1 + fabs(wanted))))
            return false;
    }
    return true;
}

/* Whether the shards on the two sides of an edge are one flat. Each is given by the corner where the edge starts. */
static bool are_one_flat(const simplifier *m, uint32_t corner, uint32_t twin)
{
    const job *j = m->job;
    const dvec3 a = job_normal(j, soup_shard(m->soup, corner)->vertices);
    const dvec3 b = job_normal(j, soup_shard(m->soup, twin)->vertices);
    const bool first_is_wider = dvec3_dot(a, a) > dvec3_dot(b, b);
    const shard *wide = soup_shard(m->soup, first_is_wider ? corner : twin);
    const uint32_t narrow = first_is_wider ? twin : corner;
    const dvec3 reach =
        dvec3_sub(job_position(j, soup_vertex_at(m->soup, narrow, 2)), job_position(j, wide->vertices[0]));
    if (dvec3_dot(a, b) <= 0 || fabs(dvec3_dot(reach, dvec3_unit(first_is_wider ? a : b))) > j->noise)
        return false;
    if (!j->bodies[0].solid->attribute_count)
        return true;
    if (job_source(j, wide->sources[0]).flipped != job_source(j, soup_shard(m->soup, narrow)->sources[0]).flipped)
        return false;
    for (uint32_t i = 0; i < 3; i++)
        if (!attributes_reach(m, wide, soup_corner_after(narrow, i)))
            return false;
    return true;
}

/* Leaves the fan empty unless the shards at the vertex form a single ring. */
static bool gather_fan(simplifier *m, uint32_t v)
{
    soup *s = m->soup;
    if (!soup_corners_at(s, v, &m->corners))
        return false;
    const size_t count = m->corners.count;
    m->fan.count = 0;
    for (uint32_t corner = count ? m->corners.items[0] : 0; m->fan.count < count;) {
        if (!ARRAY_PUSH(m->job->z, &m->fan, corner) ||
            !soup_corners_along(s, v, soup_vertex_at(s, corner, 2), &m->corners))
            return false;
        corner = m->corners.items[soup_vertex_at(s, m->corners.items[0], 0) != v];
        if (m->corners.count != 2 || (corner == m->fan.items[0]) != (m->fan.count == count)) {
            m->fan.count = 0;
            break;
        }
    }
    return true;
}

/* Height over longest side; 0 if the triangle is a sliver or does not face along `normal`. */
static double plumpness(const job *j, const uint32_t v[3], dvec3 normal)
{
    const double a = job_distance(j, v[0], v[1]), b = job_distance(j, v[1], v[2]), c = job_distance(j, v[2], v[0]);
    const double longest = MAX(a, MAX(b, c)), area = dvec3_dot(job_normal(j, v), dvec3_unit(normal));
    return area > longest * j->tolerance ? area / (longest * longest) : 0;
}

/* The plumpness of the worst shard that sliding the fan's centre into `target` would leave. */
static double rate_slide(const simplifier *m, uint32_t target, double to_beat)
{
    const job *j = m->job;
    const dvec3 slide =
        dvec3_sub(job_position(j, target), job_position(j, soup_vertex_at(m->soup, m->fan.items[0], 0)));
    double worst = 1;
    for (size_t i = 0; i < m->fan.count && worst > to_beat; i++) {
        const uint32_t corner = m->fan.items[i];
        const uint32_t moved[3] = { target, soup_vertex_at(m->soup, corner, 1), soup_vertex_at(m->soup, corner, 2) };
        if (moved[1] == target || moved[2] == target)
            continue;
        const dvec3 before = job_normal(j, soup_shard(m->soup, corner)->vertices), after = job_normal(j, moved);
        if (fabs(dvec3_dot(slide, before)) > j->noise * (dvec3_length(before) + dvec3_length(after)))
            return 0;
        const double rating = plumpness(j, moved, before);
        worst = MIN(worst, rating);
    }
    return worst;
}

/* Slides the centre along the edge that starts fan[spoke]. The shards from there to fan[far_spoke] take their new
 * corner from the shard on that side of the edge, and the rest from the shard on the other. */
static bool slide(simplifier *m, size_t spoke, size_t far_spoke)
{
    soup *s = m->soup;
    const size_t count = m->fan.count;
    const uint32_t after = m->fan.items[spoke], before = m->fan.items[(spoke + count - 1) % count];
    const uint32_t target = soup_vertex_at(s, after, 1);
    uint32_t source = soup_shard(s, after)->sources[(after + 1) % 3];
    for (size_t i = 0; i < count; i++)
        soup_remove(s, m->fan.items[i] / 3);
    for (size_t i = 1; i < count; i++) {
        const uint32_t corner = m->fan.items[(spoke + i) % count];
        if ((spoke + i) % count == far_spoke)
            source = soup_shard(s, before)->sources[(before + 2) % 3];
        shard moved = *soup_shard(s, corner);
        moved.vertices[corner % 3] = target;
        moved.sources[corner % 3] = source;
        if (!soup_add(s, moved))
            return false;
    }
    return true;
}

static uint32_t spoke_end(const simplifier *m, size_t spoke)
{
    return soup_vertex_at(m->soup, m->fan.items[spoke], 1);
}

static bool lies_between(const job *j, uint32_t v, uint32_t a, uint32_t b)
{
    const dvec3 to_a = dvec3_sub(job_position(j, a), job_position(j, v));
    const dvec3 to_b = dvec3_sub(job_position(j, b), job_position(j, v));
    return dvec3_dot(to_a, to_b) < 0 && dvec3_length(dvec3_cross(to_a, to_b)) <= j->noise * job_distance(j, a, b);
}

static bool remove_if_needless(simplifier *m, uint32_t v)
{
    if (!gather_fan(m, v))
        return false;
    const size_t count = m->fan.count;
    if (count < 3)
        return true;
    size_t creases[3], crease_count = 0;
    for (size_t i = 0; i < count && crease_count < 3; i++)
        if (!are_one_flat(m, m->fan.items[i], soup_corner_after(m->fan.items[(i + count - 1) % count], 2)))
            creases[crease_count++] = i;
    if (crease_count &&
        (crease_count != 2 || !lies_between(m->job, v, spoke_end(m, creases[0]), spoke_end(m, creases[1]))))
        return true;
    size_t best = 0;
    double best_rating = 0;
    for (size_t i = 0; i < (crease_count ? 2 : count); i++) {
        const double rating = rate_slide(m, spoke_end(m, crease_count ? creases[i] : i), best_rating);
        best = rating > best_rating ? i : best;
        best_rating = MAX(rating, best_rating);
    }
    if (best_rating == 0)
        return true;
    return crease_count ? slide(m, creases[best], creases[!best]) : slide(m, best, best);
}

/* Along a crease each vertex would hand its whole fan to the next. Wide fans wait, so that they merge in pairs. */
static bool remove_needless_vertices(simplifier *m)
{
    const job *j = m->job;
    for (size_t least = 1, most = 64, widest = 1; least <= widest; least = most + 1, most *= 2) {
        for (uint32_t v = 0; v < j->vertices.count; v++) {
            const size_t degree = j->vertices.items[v].is_new ? m->soup->vertices.items[v].degree : 0;
            widest = MAX(widest, degree);
            if (degree >= least && degree <= most && !remove_if_needless(m, v))
                return false;
        }
    }
    return true;
}

/* Flips the edge that starts at a corner if that makes the thinner of its two shards clearly plumper. */
static bool flip_if_better(simplifier *m, uint32_t corner)
{
    soup *s = m->soup;
    const job *j = m->job;
    if (!soup_corners_along(s, soup_vertex_at(s, corner, 0), soup_vertex_at(s, corner, 1), &m->corners))
        return false;
    if (m->corners.count != 2)
        return true;
    const uint32_t pair[2] = { m->corners.items[0], m->corners.items[1] };
    const dvec3 normal =
        dvec3_add(job_normal(j, soup_shard(s, pair[0])->vertices), job_normal(j, soup_shard(s, pair[1])->vertices));
    shard flipped[2];
    double before[2], after[2];
    for (int i = 0; i < 2; i++) {
        flipped[i] = *soup_shard(s, pair[i]);
        before[i] = plumpness(j, flipped[i].vertices, normal);
        flipped[i].vertices[pair[i] % 3] = soup_vertex_at(s, pair[!i], 2);
        flipped[i].sources[pair[i] % 3] = soup_shard(s, pair[!i])->sources[(pair[!i] + 2) % 3];
        after[i] = plumpness(j, flipped[i].vertices, normal);
    }
    if (MIN(after[0], after[1]) <= 1.25 * MIN(before[0], before[1]) || !are_one_flat(m, pair[0], pair[1]))
        return true;
    if (!soup_corners_along(s, soup_vertex_at(s, pair[0], 2), soup_vertex_at(s, pair[1], 2), &m->corners))
        return false;
    if (m->corners.count)
        return true;
    soup_remove(s, pair[0] / 3);
    soup_remove(s, pair[1] / 3);
    return soup_add(s, flipped[0]) && soup_add(s, flipped[1]);
}

bool simplify_flats(soup *s)
{
    simplifier m = { s, s->job };
    const uint32_t first_stretched = 3 * (uint32_t)s->entries.count;
    /* A vertex may be hemmed in until its neighbours have gone. */
    for (size_t round = 0, entry_count = 0; round < 4 && entry_count != s->entries.count; round++) {
        entry_count = s->entries.count;
        if (!remove_needless_vertices(&m))
            return false;
    }
    const size_t last_entry = 8 * s->entries.count;
    for (uint32_t corner = first_stretched; corner / 3 < MIN(s->entries.count, last_entry); corner++)
        if (!s->entries.items[corner / 3].is_removed && !flip_if_better(&m, corner))
            return false;
    return true;
}
