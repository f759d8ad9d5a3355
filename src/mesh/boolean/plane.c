#include "mesh/boolean/plane.h"

#include "base/hash.h"

#define NO_SIDE UINT32_MAX

static uint32_t start_of(const plane *p, uint32_t side)
{
    return p->sides.items[side].from;
}

static uint32_t end_of(const plane *p, uint32_t side)
{
    return start_of(p, next_side(side));
}

static uint32_t apex_of(const plane *p, uint32_t side)
{
    return start_of(p, previous_side(side));
}

static uint32_t twin_of(const plane *p, uint32_t side)
{
    return p->sides.items[side].twin;
}

static flat_point place_of(const plane *p, uint32_t point)
{
    return p->points.items[point].at;
}

static int turn(const plane *p, uint32_t a, uint32_t b, uint32_t c)
{
    return exact_turn(place_of(p, a), place_of(p, b), place_of(p, c));
}

static void put_side(plane *p, uint32_t index, plane_side side)
{
    p->sides.items[index] = side;
    p->points.items[side.from].side = index;
    if (side.twin != NO_SIDE)
        p->sides.items[side.twin].twin = index;
}

bool plane_reset(plane *p)
{
    static const flat_point frame[PLANE_FRAME] = { { -1, -1 }, { 1, -1 }, { 0, 1 } };
    p->points.count = p->sides.count = 0;
    if (!ARRAY_RESERVE(p->z, &p->points, PLANE_FRAME) || !ARRAY_RESERVE(p->z, &p->sides, 3))
        return false;
    for (uint32_t i = 0; i < PLANE_FRAME; i++) {
        p->points.items[p->points.count++].at = frame[i];
        put_side(p, p->sides.count++, (plane_side){ i, NO_SIDE });
    }
    return true;
}

/* Swaps the diagonal of the two triangles at a side. Afterwards that side and its old twin are on the rim, and face the
 * side's old apex. */
static void flip(plane *p, uint32_t side)
{
    const uint32_t twin = twin_of(p, side), left = next_side(side), right = previous_side(twin);
    const plane_side near = p->sides.items[left], far = p->sides.items[next_side(twin)],
                     farther = p->sides.items[right];
    const uint32_t apex = apex_of(p, side);
    put_side(p, side, far);
    put_side(p, twin, farther);
    put_side(p, next_side(twin), near);
    put_side(p, left, (plane_side){ farther.from, right });
    put_side(p, right, (plane_side){ apex, left });
}

static bool wants_flip(const plane *p, uint32_t side)
{
    const plane_side *s = &p->sides.items[side];
    return !s->weight && s->twin != NO_SIDE &&
           surely_in_circle(place_of(p, s->from), place_of(p, end_of(p, side)), place_of(p, apex_of(p, side)),
                            place_of(p, apex_of(p, s->twin)));
}

static bool check_later(plane *p, uint32_t side)
{
    return ARRAY_PUSH(p->z, &p->unchecked, side);
}

/* After a new point only the sides that face it can be at fault; otherwise all four around a flip can. */
static bool flip_unchecked(plane *p, bool all_around)
{
    while (p->unchecked.count) {
        const uint32_t side = p->unchecked.items[--p->unchecked.count], twin = twin_of(p, side);
        if (!wants_flip(p, side))
            continue;
        flip(p, side);
        if (!check_later(p, side) || !check_later(p, twin) ||
            (all_around && (!check_later(p, previous_side(side)) || !check_later(p, next_side(twin)))))
            return false;
    }
    return true;
}

bool plane_relax(plane *p)
{
    for (uint32_t side = 0; side < p->sides.count; side++)
        if (side < twin_of(p, side) && !check_later(p, side))
            return false;
    return flip_unchecked(p, true);
}

/* Walks from the newest triangle to the one that holds a place. Trying sides in a scrambled order rules out going in
 * circles (Devillers, Pion and Teillaud, "Walking in a triangulation", 2002). */
static uint32_t locate(const plane *p, flat_point at)
{
    uint32_t side = p->sides.count - 1;
    for (uint32_t step = 0, passed = 0; passed < 3;) {
        if (exact_turn(place_of(p, start_of(p, side)), place_of(p, end_of(p, side)), at) >= 0) {
            side = next_side(side);
            passed++;
        } else {
            side = twin_of(p, side) / 3 * 3 + hash_mix32(++step) % 3;
            passed = 0;
        }
    }
    return side / 3;
}

/* Gives the three old sides, each now in its own triangle with the point. */
static void split_triangle(plane *p, uint32_t triangle, uint32_t point, uint32_t rim[3])
{
    plane_side old[3];
    memcpy(old, &p->sides.items[3 * triangle], sizeof old);
    rim[0] = 3 * triangle;
    rim[1] = p->sides.count;
    rim[2] = p->sides.count + 3;
    p->sides.count += 6;
    for (int i = 0; i < 3; i++) {
        put_side(p, rim[i], old[i]);
        put_side(p, rim[i] + 1, (plane_side){ old[(i + 1) % 3].from, rim[(i + 1) % 3] + 2 });
        put_side(p, rim[i] + 2, (plane_side){ point, rim[(i + 2) % 3] + 1 });
    }
}

bool plane_add_point(plane *p, flat_point at, uint32_t *index)
{
    const uint32_t triangle = locate(p, at);
    for (uint32_t i = 0; i < 3; i++) {
        *index = start_of(p, 3 * triangle + i);
        if (place_of(p, *index).x == at.x && place_of(p, *index).y == at.y)
            return true;
    }
    for (uint32_t side = 3 * triangle; side < 3 * triangle + 3; side++) {
        *index = start_of(p, side);
        if (p->sides.items[side].weight && !exact_turn(place_of(p, *index), place_of(p, end_of(p, side)), at))
            return true;
    }
    *index = p->points.count;
    if (!ARRAY_PUSH(p->z, &p->points, (plane_point){ at }) || !ARRAY_RESERVE(p->z, &p->sides, p->sides.count + 6))
        return false;
    uint32_t rim[3];
    split_triangle(p, triangle, *index, rim);
    for (int i = 0; i < 3; i++) {
        const bool is_flat = turn(p, start_of(p, rim[i]), end_of(p, rim[i]), *index) == 0;
        if (!check_later(p, rim[i]) || (is_flat && !check_later(p, twin_of(p, rim[i]))))
            return false;
        if (is_flat)
            flip(p, rim[i]);
    }
    return flip_unchecked(p, false);
}

/* The next side counter-clockwise around its start, which must not be on the frame. */
static uint32_t side_beside(const plane *p, uint32_t side)
{
    return twin_of(p, previous_side(side));
}

/* Goes round both ends at once, since either may have a great many sides. */
static uint32_t find_side(const plane *p, plane_edge edge)
{
    uint32_t out = p->points.items[edge.from].side, back = p->points.items[edge.to].side;
    while (end_of(p, out) != edge.to) {
        if (end_of(p, back) == edge.from)
            return twin_of(p, back);
        out = edge.from < PLANE_FRAME ? out : side_beside(p, out);
        back = edge.to < PLANE_FRAME ? back : side_beside(p, back);
    }
    return out;
}

void plane_add_weight(plane *p, uint32_t side, int32_t weight)
{
    p->sides.items[side].weight += weight;
    p->sides.items[twin_of(p, side)].weight -= weight;
}

/* Lists the edges that `edge` would cross. */
static plane_outcome survey(plane *p, plane_edge edge, uint32_t *obstacle)
{
    uint32_t side = p->points.items[edge.from].side;
    while (turn(p, edge.from, edge.to, end_of(p, side)) > 0 || turn(p, edge.from, edge.to, apex_of(p, side)) <= 0)
        side = side_beside(p, side);
    uint32_t point = end_of(p, side);
    int point_turn = turn(p, edge.from, edge.to, point);
    p->crossing.count = 0;
    for (side = next_side(side); point_turn;) {
        *obstacle = side;
        if (p->sides.items[side].weight)
            return PLANE_SIDE_IN_WAY;
        if (!ARRAY_PUSH(p->z, &p->crossing, (plane_edge){ start_of(p, side), end_of(p, side) }))
            return PLANE_FAILED;
        side = twin_of(p, side);
        point = apex_of(p, side);
        point_turn = turn(p, edge.from, edge.to, point);
        side = point_turn > 0 ? next_side(side) : previous_side(side);
    }
    *obstacle = point;
    return point == edge.to ? PLANE_FORCED : PLANE_POINT_IN_WAY;
}

/* One of the edges in the way is always the diagonal of a convex quadrilateral, and flipping those clears the way. */
static void clear_way(plane *p, plane_edge edge)
{
    while (p->crossing.count) {
        size_t left = 0;
        for (size_t i = 0; i < p->crossing.count; i++) {
            plane_edge other = p->crossing.items[i];
            const uint32_t side = find_side(p, other);
            const plane_edge diagonal = { apex_of(p, side), apex_of(p, twin_of(p, side)) };
            if (turn(p, diagonal.from, diagonal.to, other.from) * turn(p, diagonal.from, diagonal.to, other.to) < 0) {
                flip(p, side);
                other = diagonal;
            }
            if (turn(p, edge.from, edge.to, other.from) * turn(p, edge.from, edge.to, other.to) < 0)
                p->crossing.items[left++] = other;
        }
        p->crossing.count = left;
    }
}

plane_outcome plane_force_edge(plane *p, plane_edge edge, int32_t weight, uint32_t *obstacle)
{
    const plane_outcome outcome = survey(p, edge, obstacle);
    if (outcome == PLANE_FORCED) {
        clear_way(p, edge);
        plane_add_weight(p, find_side(p, edge), weight);
    }
    return outcome;
}
