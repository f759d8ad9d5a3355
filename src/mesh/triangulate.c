#include "mesh/triangulate.h"

#include "base/array.h"
#include "mesh/normals.h"

/* Corners that turn by less than this many radians count as straight, so rounding makes no slivers of them. */
#define STRAIGHT 1e-9

/* Ear clipping can be quadratic in a face's concave corners, so one face gets only a share of the work limit. */
enum { WORK_PER_POINT_TEST = 100, SHARES = 250 };

typedef struct node {
    double x, y;
    uint32_t corner;
    struct node *previous, *next; /* NULL once clipped */
} node;

typedef struct box {
    double left, right, bottom, top;
} box;

/* Dents that follow each other in a ring lie close together, so halving their list makes a good tree of boxes. */
enum { DENTS_PER_LEAF = 8 };

typedef struct clipper {
    zone *z;
    ARRAY(node) nodes;
    ARRAY(node *) dents;                 /* only a corner that is not convex can lie inside an ear */
    ARRAY(box) boxes;                    /* around the dents: 1 has them all, and 2i and 2i + 1 the halves of i */
    uint32_t *triangles;                 /* where the next one goes */
    uint64_t point_tests, earlier_tests; /* for this face, and for those before it */
} clipper;

/* 1 if c lies to the left of the line from a to b, -1 if to the right, 0 if on it. */
static int side(const node *a, const node *b, const node *c)
{
    const double ux = b->x - a->x, uy = b->y - a->y, vx = c->x - a->x, vy = c->y - a->y;
    const double cross = ux * vy - uy * vx, slack = STRAIGHT * (fabs(ux) + fabs(uy)) * (fabs(vx) + fabs(vy));
    return (cross > slack) - (cross < -slack);
}

static bool is_convex(const node *n)
{
    return side(n->previous, n, n->next) > 0;
}

static bool same_place(const node *a, const node *b)
{
    return a->x == b->x && a->y == b->y;
}

static box box_around(box a, box b)
{
    return (box){ MIN(a.left, b.left), MAX(a.right, b.right), MIN(a.bottom, b.bottom), MAX(a.top, b.top) };
}

static box box_of(const node *n)
{
    return (box){ n->x, n->x, n->y, n->y };
}

static box fill_boxes(clipper *c, size_t index, node *const *dents, size_t count)
{
    box all = box_of(dents[0]);
    if (count > DENTS_PER_LEAF)
        all = box_around(fill_boxes(c, 2 * index, dents, count / 2),
                         fill_boxes(c, 2 * index + 1, dents + count / 2, count - count / 2));
    for (size_t i = 1; count <= DENTS_PER_LEAF && i < count; i++)
        all = box_around(all, box_of(dents[i]));
    return c->boxes.items[index] = all;
}

/* Whether a whole box lies to the right of the line from a to b, by more than any of its points has slack. */
static bool is_right_of(const node *a, const node *b, box all)
{
    const double ux = b->x - a->x, uy = b->y - a->y;
    const double most = ux * ((ux > 0 ? all.top : all.bottom) - a->y) - uy * ((uy > 0 ? all.left : all.right) - a->x);
    const double reach = MAX(all.right - a->x, a->x - all.left) + MAX(all.top - a->y, a->y - all.bottom);
    return most < -2 * STRAIGHT * (fabs(ux) + fabs(uy)) * reach;
}

static bool has_dent(clipper *c, const node *tip, size_t index, node *const *dents, size_t count)
{
    const node *before = tip->previous, *after = tip->next;
    const box all = c->boxes.items[index];
    c->point_tests++;
    if (is_right_of(after, before, all) || is_right_of(before, tip, all) || is_right_of(tip, after, all))
        return false;
    if (count > DENTS_PER_LEAF)
        return has_dent(c, tip, 2 * index, dents, count / 2) ||
               has_dent(c, tip, 2 * index + 1, dents + count / 2, count - count / 2);
    c->point_tests += count;
    for (size_t i = 0; i < count; i++) {
        const node *dent = dents[i];
        if (dent->next && side(after, before, dent) >= 0 && side(before, tip, dent) >= 0 &&
            side(tip, after, dent) >= 0 && !same_place(dent, before) && !same_place(dent, tip) &&
            !same_place(dent, after))
            return true;
    }
    return false;
}

static bool is_ear(clipper *c, const node *tip)
{
    return is_convex(tip) && !(c->dents.count && has_dent(c, tip, 1, c->dents.items, c->dents.count));
}

static void link_nodes(node *first, node *second)
{
    first->next = second;
    second->previous = first;
}

static void clip(clipper *c, node *tip)
{
    *c->triangles++ = tip->previous->corner;
    *c->triangles++ = tip->corner;
    *c->triangles++ = tip->next->corner;
    link_nodes(tip->previous, tip->next);
    tip->previous = tip->next = NULL;
}

static bool is_over_limit(const clipper *c)
{
    const uint64_t most = c->z->limits.work / WORK_PER_POINT_TEST;
    return c->point_tests > most / SHARES || c->earlier_tests > most;
}

/* A ring that crosses itself or has no area may have no ear; then any corner has to do. */
static node *find_ear(clipper *c, node *start)
{
    node *n = start;
    do {
        if (is_ear(c, n))
            return n;
        c->point_tests++;
        n = n->next;
    } while (n != start && !is_over_limit(c));
    return start;
}

static bool clip_all(clipper *c)
{
    c->dents.count = 0;
    c->earlier_tests += c->point_tests;
    c->point_tests = 0;
    for (size_t i = 0; i < c->nodes.count; i++)
        if (!is_convex(&c->nodes.items[i]) && !ARRAY_PUSH(c->z, &c->dents, &c->nodes.items[i]))
            return false;
    if (!ARRAY_RESERVE(c->z, &c->boxes, 4 * c->dents.count / DENTS_PER_LEAF + 2))
        return false;
    if (c->dents.count)
        fill_boxes(c, 1, c->dents.items, c->dents.count);
    node *start = c->nodes.items;
    for (size_t left = c->nodes.count; left >= 3; left--) {
        node *tip = left > 3 ? find_ear(c, start) : start;
        if (is_over_limit(c))
            return zone_fail(
                c->z, KILN_OVER_LIMIT,
                "a face of %zu corners is too intricate to cut into triangles within the \"work\" limit; divide it",
                c->nodes.count);
        start = tip->next->next;
        clip(c, tip);
    }
    return true;
}

/* Adds a face as a ring, seen in the plane of two axes. The room must have been reserved. */
static node *add_ring(clipper *c, const mesh *m, uint32_t face, dvec3 x_axis, dvec3 y_axis)
{
    node *ring = c->nodes.items + c->nodes.count;
    const uint32_t sides = mesh_sides(m, face);
    for (uint32_t i = 0; i < sides; i++) {
        const dvec3 p = mesh_corner_position(m, m->starts[face] + i);
        ring[i] = (node){ dvec3_dot(p, x_axis), dvec3_dot(p, y_axis), m->starts[face] + i,
                          &ring[(i + sides - 1) % sides], &ring[(i + 1) % sides] };
    }
    c->nodes.count += sides;
    return ring;
}

static bool clip_face(clipper *c, const mesh *m, uint32_t face)
{
    const dvec3 normal = dvec3_unit(mesh_face_area_vector(m, m->positions, face));
    const dvec3 x_axis = dvec3_cross(fabs(normal.x) < 0.5 ? (dvec3){ 1, 0, 0 } : (dvec3){ 0, 1, 0 }, normal);
    c->nodes.count = 0;
    if (!ARRAY_RESERVE(c->z, &c->nodes, mesh_sides(m, face)))
        return false;
    add_ring(c, m, face, x_axis, dvec3_cross(normal, x_axis));
    return clip_all(c);
}

/* Whether the two halves of a quad, cut from `from` to the opposite corner, both have area and face the same way. */
static bool diagonal_is_inside(const mesh *m, uint32_t first, uint32_t from)
{
    dvec3 arms[3];
    for (uint32_t i = 0; i < 3; i++)
        arms[i] = dvec3_sub(mesh_corner_position(m, first + (from + i + 1) % 4), mesh_corner_position(m, first + from));
    const dvec3 a = dvec3_cross(arms[0], arms[1]), b = dvec3_cross(arms[1], arms[2]);
    return dvec3_dot(a, b) > STRAIGHT * (dvec3_dot(a, a) + dvec3_dot(b, b));
}

static void add_fan(clipper *c, uint32_t first, uint32_t sides, uint32_t hub)
{
    for (uint32_t i = 1; i + 1 < sides; i++) {
        *c->triangles++ = first + hub;
        *c->triangles++ = first + hub + i;
        *c->triangles++ = first + (hub + i + 1) % sides;
    }
}

static void free_clipper(clipper *c)
{
    zone_free(c->z, c->nodes.items);
    zone_free(c->z, c->dents.items);
    zone_free(c->z, c->boxes.items);
}

uint32_t *mesh_triangulate(zone *z, const mesh *m)
{
    uint32_t *triangles = zone_alloc_raw(z, mesh_triangle_count(m), 3 * sizeof(uint32_t));
    if (!triangles)
        return NULL;
    clipper c = { .z = z, .triangles = triangles };
    for (uint32_t f = 0; f < m->face_count; f++) {
        const uint32_t first = m->starts[f], sides = mesh_sides(m, f);
        if (sides <= 4)
            add_fan(&c, first, sides,
                    sides == 4 && !diagonal_is_inside(m, first, 0) && diagonal_is_inside(m, first, 1));
        else if (!clip_face(&c, m, f))
            return NULL;
    }
    free_clipper(&c);
    return triangles;
}

/* Whether a line from n toward `target` starts inside the region. */
static bool opens_toward(const node *n, const node *target)
{
    const bool left_of_next = side(n, n->next, target) > 0, left_of_previous = side(n->previous, n, target) > 0;
    return is_convex(n) ? left_of_next && left_of_previous : left_of_next || left_of_previous;
}

static bool is_clear(const clipper *c, const node *a, const node *b)
{
    for (const node *n = c->nodes.items; n < ARRAY_END(&c->nodes); n++) {
        if (same_place(n, a) || same_place(n, b) || same_place(n->next, a) || same_place(n->next, b))
            continue;
        if (side(a, b, n) != side(a, b, n->next) && side(n, n->next, a) != side(n, n->next, b))
            return false;
    }
    return true;
}

/* Joins a hole to the outline by a slit from `mouth` to the nearest corner that it can see. */
static void bridge(clipper *c, node *mouth)
{
    node *outline = c->nodes.items, *best = outline, *n = outline;
    double least = INFINITY;
    do {
        const double distance = (n->x - mouth->x) * (n->x - mouth->x) + (n->y - mouth->y) * (n->y - mouth->y);
        if (distance < least && opens_toward(n, mouth) && opens_toward(mouth, n) && is_clear(c, n, mouth)) {
            least = distance;
            best = n;
        }
        n = n->next;
    } while (n != outline);
    node *mouth_again = &c->nodes.items[c->nodes.count++], *best_again = &c->nodes.items[c->nodes.count++];
    *mouth_again = *mouth;
    *best_again = *best;
    link_nodes(mouth->previous, mouth_again);
    link_nodes(mouth_again, best_again);
    link_nodes(best_again, best->next);
    link_nodes(best, mouth);
}

static node *rightmost(node *ring, uint32_t count)
{
    node *best = ring;
    for (uint32_t i = 1; i < count; i++)
        best = ring[i].x > best->x ? &ring[i] : best;
    return best;
}

/* From right to left, since the rightmost corner of the rightmost hole always sees the outline. */
static void bridge_all(clipper *c, node **mouths, uint32_t count)
{
    while (count > 0) {
        uint32_t next = 0;
        for (uint32_t i = 1; i < count; i++)
            next = mouths[i]->x > mouths[next]->x ? i : next;
        bridge(c, mouths[next]);
        mouths[next] = mouths[--count];
    }
}

bool mesh_fill_region(zone *z, const mesh *m, const uint32_t *rings, uint32_t ring_count, uint32_t *triangles)
{
    clipper c = { .z = z, .triangles = triangles };
    size_t room = 0;
    for (uint32_t i = 0; i < ring_count; i++)
        room += mesh_sides(m, rings[i]) + 2;
    if ((double)room * (double)room * (ring_count - 1) > (double)z->limits.work / SHARES)
        return zone_fail(z, KILN_OVER_LIMIT,
                         "filling an outline of %zu corners with %u holes passes the \"work\" limit", room,
                         ring_count - 1);
    node **mouths = ZONE_NEW(z, node *, ring_count);
    if (!mouths || !ARRAY_RESERVE(z, &c.nodes, MAX(room, 1)))
        return false;
    for (uint32_t i = 0; i < ring_count; i++)
        mouths[i] =
            rightmost(add_ring(&c, m, rings[i], (dvec3){ 1, 0, 0 }, (dvec3){ 0, 1, 0 }), mesh_sides(m, rings[i]));
    bridge_all(&c, mouths + 1, ring_count - 1);
    const bool done = clip_all(&c);
    zone_free(z, mouths);
    free_clipper(&c);
    return done;
}
