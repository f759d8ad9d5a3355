#include "mesh/boolean/parts.h"

#include "mesh/boolean/bounds.h"
#include "mesh/boolean/pierce.h"
#include "mesh/boolean/solid.h"
#include "mesh/boolean/tree.h"
#include "mesh/sets.h"

#define NONE UINT32_MAX

/* Shells closer than this count as touching. */
#define HAIR 0x1p-34

/* A shell this thin may have been turned inside out by rounding to single precision, which is no fault of the user's.
 */
#define FILM 0x1p-24

typedef struct shell {
    dvec3 start, low, high;
    double volume;           /* negative for a cavity */
    uint32_t first_triangle; /* of a list */
    uint32_t owner;          /* the shell around a cavity; otherwise itself */
    uint32_t layer;
} shell;

typedef struct survey {
    zone *z;
    const boolean_solid *solid;
    double scale;
    ARRAY(shell) shells;
    uint32_t *next_triangles; /* in the same shell */
    tree tree;                /* of the shells that are no cavities */
} survey;

static dvec3 corner_of(const survey *s, size_t triangle, size_t corner)
{
    return dvec3_scale(solid_position(s->solid, s->solid->triangles[3 * triangle + corner]), s->scale);
}

static void add_to_shell(survey *s, shell *h, uint32_t triangle)
{
    const dvec3 a = corner_of(s, triangle, 0), b = corner_of(s, triangle, 1), c = corner_of(s, triangle, 2);
    h->low = lowest_of(lowest_of(h->low, a), lowest_of(b, c));
    h->high = highest_of(highest_of(h->high, a), highest_of(b, c));
    h->volume += dvec3_dot(dvec3_sub(a, h->start), dvec3_cross(dvec3_sub(b, a), dvec3_sub(c, a))) / 6;
    s->next_triangles[triangle] = h->first_triangle;
    h->first_triangle = triangle;
}

static bool find_shells(survey *s)
{
    const boolean_solid *solid = s->solid;
    uint32_t *sets = sets_new(s->z, solid->vertex_count), *shell_of = ZONE_NEW(s->z, uint32_t, solid->vertex_count);
    s->next_triangles = zone_alloc_raw(s->z, solid->triangle_count, sizeof(uint32_t));
    if (!sets || !shell_of || !s->next_triangles)
        return false;
    for (size_t i = 0; i < solid->triangle_count; i++)
        sets_join_three(sets, solid->triangles + 3 * i);
    for (size_t i = 0; i < solid->triangle_count; i++) {
        uint32_t *number = &shell_of[sets_find(sets, solid->triangles[3 * i])];
        if (!*number) {
            const dvec3 start = corner_of(s, i, 0);
            if (!ARRAY_PUSH(s->z, &s->shells, (shell){ start, start, start, 0, NONE, s->shells.count }))
                return false;
            *number = s->shells.count;
        }
        add_to_shell(s, &s->shells.items[*number - 1], i);
    }
    return true;
}

static box box_of(const survey *s, const shell *h)
{
    const dvec3 margin = { HAIR, HAIR, HAIR }, origin = s->shells.items[0].start;
    return box_between(dvec3_sub(dvec3_sub(h->low, margin), origin), dvec3_sub(dvec3_add(h->high, margin), origin));
}

static bool is_cavity(const shell *h)
{
    return h->volume < 0;
}

static bool could_hold(const shell *outer, const shell *cavity)
{
    return outer->volume >= -cavity->volume &&
           largest_lane(dvec3_sub(lowest_of(outer->low, cavity->low), outer->low)) <= HAIR &&
           largest_lane(dvec3_sub(highest_of(outer->high, cavity->high), outer->high)) <= HAIR;
}

/* Asks about the middle of a triangle, since a cavity may touch its owner at a vertex. */
static bool holds(const survey *s, const shell *outer, const shell *cavity)
{
    const uint32_t first = cavity->first_triangle;
    const dvec3 p = exact_on_grid(
        dvec3_middle(dvec3_middle(corner_of(s, first, 0), corner_of(s, first, 1)), corner_of(s, first, 2)));
    int winding = 0;
    for (uint32_t t = outer->first_triangle; t != NONE; t = s->next_triangles[t]) {
        const dvec3 corners[3] = { exact_on_grid(corner_of(s, t, 0)), exact_on_grid(corner_of(s, t, 1)),
                                   exact_on_grid(corner_of(s, t, 2)) };
        winding += winding_from_triangle(corners, p, 0);
    }
    return winding > 0;
}

/* The smallest shell around a cavity owns it. Where only one could, it is taken without a test. */
static uint32_t find_owner(const survey *s, const shell *cavity)
{
    const shell *shells = s->shells.items;
    uint32_t owner = NONE;
    for (tree_search t = tree_search_start(&s->tree, box_of(s, cavity)); tree_search_next(&t);) {
        if (!could_hold(&shells[t.item], cavity))
            continue;
        const bool is_smaller = owner == NONE || shells[t.item].volume < shells[owner].volume;
        const uint32_t small = is_smaller ? t.item : owner, large = is_smaller ? owner : t.item;
        owner = large == NONE || holds(s, &shells[small], cavity) ? small : large;
    }
    return owner;
}

static bool find_owners(survey *s)
{
    for (uint32_t i = 0; i < s->shells.count; i++)
        if (!is_cavity(&s->shells.items[i]) && !tree_add(s->z, &s->tree, box_of(s, &s->shells.items[i]), i))
            return false;
    if (!tree_build(s->z, &s->tree))
        return false;
    for (shell *h = s->shells.items; h < ARRAY_END(&s->shells); h++) {
        if (!is_cavity(h))
            continue;
        const uint32_t owner = find_owner(s, h);
        const double size = largest_lane(dvec3_sub(h->high, h->low));
        if (owner == NONE && -h->volume > FILM * size * size)
            return zone_fail(s->z, KILN_BAD_INPUT,
                             "%s is inside out around (%g, %g, %g), but a boolean needs faces that run "
                             "counter-clockwise from outside; invert it",
                             s->solid->name, h->start.x / s->scale, h->start.y / s->scale, h->start.z / s->scale);
        h->owner = owner == NONE ? h->owner : owner;
    }
    return true;
}

/* Each part takes the first layer that no earlier part near it has. */
static bool choose_layers(survey *s, uint32_t *layer_count)
{
    uint32_t *barred_for = ZONE_NEW(s->z, uint32_t, s->shells.count + 1);
    if (!barred_for)
        return false;
    for (uint32_t i = 1; i < s->shells.count; i++) {
        shell *h = &s->shells.items[i];
        if (is_cavity(h))
            continue;
        for (tree_search t = tree_search_start(&s->tree, box_of(s, h)); tree_search_next(&t);)
            if (t.item < i)
                barred_for[s->shells.items[t.item].layer] = i;
        while (barred_for[h->layer] == i)
            h->layer++;
        *layer_count = MAX(*layer_count, h->layer + 1);
    }
    return true;
}

bool parts_find_layers(zone *z, const boolean_solid *solid, uint32_t **layers, uint32_t *layer_count)
{
    *layers = NULL;
    *layer_count = 1;
    if (!solid->triangle_count)
        return true;
    dvec3 low, high;
    solid_bounds(solid, &low, &high);
    zone work = zone_open_inside(z);
    survey s = { &work, solid, scale_for(low, high) };
    if (find_shells(&s) && find_owners(&s) && choose_layers(&s, layer_count) && *layer_count > 1)
        *layers = zone_alloc_raw(z, solid->triangle_count, sizeof **layers);
    for (size_t i = 0; *layers && i < s.shells.count; i++)
        for (uint32_t t = s.shells.items[i].first_triangle; t != NONE; t = s.next_triangles[t])
            (*layers)[t] = s.shells.items[s.shells.items[i].owner].layer;
    return zone_close_inside(&work, z) && !zone_failed(z);
}
