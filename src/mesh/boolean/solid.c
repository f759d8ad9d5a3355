#include "mesh/boolean/solid.h"

#include "base/hash.h"
#include "mesh/boolean/bounds.h"

#include <stdlib.h>

enum { MAX_COUNT = 1 << 28 };

void solid_bounds(const boolean_solid *solid, dvec3 *low, dvec3 *high)
{
    dvec3 least = solid->triangle_count ? solid_position(solid, solid->triangles[0]) : (dvec3){ 0 }, most = least;
    for (size_t i = 0; i < 3 * solid->triangle_count; i++) {
        least = lowest_of(least, solid_position(solid, solid->triangles[i]));
        most = highest_of(most, solid_position(solid, solid->triangles[i]));
    }
    *low = least;
    *high = most;
}

double scale_for(dvec3 low, dvec3 high)
{
    int exponent;
    frexp(MAX(largest_lane(low), largest_lane(high)), &exponent);
    return ldexp(0.25, -MAX(exponent, -1000));
}

static size_t corner_after(size_t corner)
{
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

/* Adding zero makes -0 and 0 alike. */
static uint64_t hash_position(dvec3 p)
{
    p = dvec3_add(p, (dvec3){ 0 });
    return hash_bytes(0, &p, sizeof p);
}

/* The two directions of an edge get opposite terms, so a closed surface sums to zero and an open one as good as never
 * does. The sum over the triangles needs no table. */
static uint64_t edge_term(uint64_t from, uint64_t to)
{
    const uint64_t term = hash_add(MIN(from, to) * UINT64_C(0x2545f4914f6cdd1d) + 1, MAX(from, to));
    return from == to ? 0 : from < to ? term : -term;
}

static bool is_closed(const boolean_solid *solid, bool by_position)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < solid->triangle_count; i++) {
        uint64_t keys[3];
        for (size_t k = 0; k < 3; k++) {
            const uint32_t v = solid->triangles[3 * i + k];
            keys[k] = by_position ? hash_position(solid_position(solid, v)) : v;
        }
        sum += edge_term(keys[0], keys[1]) + edge_term(keys[1], keys[2]) + edge_term(keys[2], keys[0]);
    }
    return sum == 0;
}

/* The terms of an open surface fail to cancel among the edges whose hash starts with 0, or else among those with 1, and
 * so on bit by bit until one edge is left. */
static size_t find_open_edge(const boolean_solid *solid)
{
    enum { STEP = 8, BINS = 1 << STEP };
    uint64_t prefix = 0;
    size_t found = 0;
    for (int known = 0; known < 48; known += STEP) {
        uint64_t sums[BINS] = { 0 };
        size_t corners[BINS] = { 0 };
        for (size_t i = 0; i < 3 * solid->triangle_count; i++) {
            const uint64_t from = hash_position(solid_position(solid, solid->triangles[i]));
            const uint64_t to = hash_position(solid_position(solid, solid->triangles[corner_after(i)]));
            const uint64_t name = hash_add(from, 0) + hash_add(to, 0);
            if (name % (UINT64_C(1) << known) == prefix) {
                sums[(name >> known) % BINS] += edge_term(from, to);
                corners[(name >> known) % BINS] = i;
            }
        }
        uint64_t bin = 0;
        while (bin < BINS - 1 && !sums[bin])
            bin++;
        prefix |= bin << known;
        found = corners[bin];
    }
    return found;
}

bool solid_check(zone *z, const boolean_solid *solid)
{
    if (solid->triangle_count > MAX_COUNT || solid->vertex_count > MAX_COUNT)
        return zone_fail(z, KILN_OVER_LIMIT, "%s is too large for a boolean, which takes up to %d triangles",
                         solid->name, MAX_COUNT);
    for (size_t i = 0; i < 3 * solid->triangle_count; i++) {
        const uint32_t v = solid->triangles[i];
        if (v >= solid->vertex_count)
            return zone_fail(z, KILN_BAD_INPUT, "triangle %zu of %s uses vertex %u, but there are only %zu", i / 3,
                             solid->name, (unsigned)v, solid->vertex_count);
        const dvec3 p = solid_position(solid, v);
        if (!(fabs(p.x) < 1e300 && fabs(p.y) < 1e300 && fabs(p.z) < 1e300))
            return zone_fail(z, KILN_BAD_INPUT, "vertex %u of %s is at (%g, %g, %g); a boolean needs finite positions",
                             (unsigned)v, solid->name, p.x, p.y, p.z);
    }
    if (is_closed(solid, false) || is_closed(solid, true))
        return true;
    const size_t corner = find_open_edge(solid);
    const dvec3 a = solid_position(solid, solid->triangles[corner]);
    const dvec3 b = solid_position(solid, solid->triangles[corner_after(corner)]);
    return zone_fail(z, KILN_BAD_INPUT,
                     "%s is open at the edge from (%g, %g, %g) to (%g, %g, %g), but a boolean needs closed solids; "
                     "fill the hole, or turn the faces there the same way",
                     solid->name, a.x, a.y, a.z, b.x, b.y, b.z);
}

bool solid_join_seams(zone *z, boolean_solid *solid)
{
    if (is_closed(solid, false))
        return true;
    uint32_t *triangles = zone_alloc_raw(z, solid->triangle_count, 3 * sizeof *triangles);
    if (!triangles)
        return false;
    hash_index index = { 0 };
    for (size_t i = 0; i < 3 * solid->triangle_count; i++) {
        const dvec3 p = solid_position(solid, solid->triangles[i]);
        hash_probe probe = { .hash = hash_position(p) };
        bool is_known = false;
        while (!is_known && hash_index_next(&index, &probe))
            is_known = dvec3_is_zero(dvec3_sub(solid_position(solid, probe.position), p));
        triangles[i] = is_known ? probe.position : solid->triangles[i];
        if (!is_known && !hash_index_add(z, &index, probe.hash, triangles[i]))
            return false;
    }
    zone_free(z, index.slots);
    solid->triangles = triangles;
    return true;
}

bool result_allocate(zone *z, boolean_result *result, size_t vertex_count, size_t triangle_count,
                     size_t attribute_count)
{
    *result = (boolean_result){ .vertex_count = vertex_count, .triangle_count = triangle_count };
    if (triangle_count > z->limits.faces)
        return zone_fail(z, KILN_OVER_LIMIT, "this boolean makes %zu faces, over the \"faces\" limit of %llu",
                         triangle_count, (unsigned long long)z->limits.faces);
    if (!triangle_count)
        return true;
    result->positions = zone_alloc_raw(z, vertex_count, 3 * sizeof(double));
    result->triangles = zone_alloc_raw(z, triangle_count, 3 * sizeof(uint32_t));
    result->sources = ZONE_NEW(z, boolean_source, triangle_count);
    if (attribute_count)
        result->attributes = zone_alloc_raw(z, triangle_count, 3 * attribute_count * sizeof(float));
    return !zone_failed(z);
}

void result_free(zone *z, boolean_result *result)
{
    zone_free(z, result->positions);
    zone_free(z, result->triangles);
    zone_free(z, result->sources);
    zone_free(z, result->attributes);
    *result = (boolean_result){ 0 };
}
