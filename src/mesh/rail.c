#include "mesh/rail.h"

void rail_measure(rail *r)
{
    for (uint32_t i = 0; i < r->spans; i++)
        r->shares[i + 1] = r->shares[i] + dvec3_length(dvec3_sub(r->points[(i + 1) % r->count], r->points[i]));
    for (uint32_t i = 0; i <= r->spans; i++)
        r->shares[i] = r->shares[r->spans] > 0 ? r->shares[i] / r->shares[r->spans] : 0;
}

bool rail_make(zone *z, const mesh *curve, const char *param, bool closed, rail *r)
{
    if (curve->vertex_count < 2)
        return zone_fail(z, KILN_BAD_INPUT, "\"%s\" has fewer than two points; give it an arc, a line or a spline",
                         param);
    *r = (rail){ .points = ZONE_NEW(z, dvec3, curve->vertex_count),
                 .shares = ZONE_NEW(z, double, curve->vertex_count + 1),
                 .count = curve->vertex_count,
                 .spans = curve->vertex_count - !closed,
                 .closed = closed };
    if (!r->points || !r->shares)
        return false;
    memcpy(r->points, curve->positions, r->count * sizeof(dvec3));
    return true;
}

void rail_free(zone *z, rail *r)
{
    zone_free(z, r->points);
    zone_free(z, r->shares);
}

void rail_reverse_shares(rail *r)
{
    for (uint32_t i = 0; i <= r->spans; i++)
        r->shares[i] = 1 - r->shares[i];
}
