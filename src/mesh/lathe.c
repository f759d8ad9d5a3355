/* The surface that a curve sweeps out about the Y axis. */
#include "base/maths.h"
#include "mesh/op.h"
#include "mesh/rail.h"
#include "mesh/uv_map.h"

enum { LATHE_PROFILE, LATHE_SEGMENTS };

static mesh_size predict_lathe(const mesh_call *call, mesh_size size)
{
    const mesh_size *profile = call->args[LATHE_PROFILE].sizes;
    return mesh_size_add(size, (mesh_size){ profile->vertices, profile->faces, 4 * profile->faces },
                         arg_number(call, LATHE_SEGMENTS));
}

/* A point on the axis becomes one vertex. Ring k starts at rings[k], and rings[count] is where the last one ends. */
static void add_lathe_rings(const rail *profile, uint32_t segments, mesh *m, uint32_t *rings)
{
    double widest = 0;
    for (uint32_t k = 0; k < profile->count; k++)
        widest = MAX(widest, fabs(profile->points[k].x));
    for (uint32_t k = 0; k < profile->count; k++) {
        const dvec3 p = profile->points[k];
        const double radius = fabs(p.x) > 1e-9 * widest ? p.x : 0;
        for (uint32_t i = 0; i < (radius != 0 ? segments : 1); i++) {
            const double turns = (double)i / segments;
            mesh_add_vertex(m, (dvec3){ -radius * maths_sin_turns(turns), p.y, -radius * maths_cos_turns(turns) });
        }
        rings[k + 1] = m->vertex_count;
    }
}

/* Adds the corners that one face has on ring k: two, or one on the axis. */
static void add_lathe_corners(const rail *profile, const uint32_t *rings, uint32_t k, const uint32_t steps[2],
                              uint32_t segments, mesh *m)
{
    const uint32_t first = rings[k % profile->count];
    const double v = profile->shares[k];
    if (rings[k % profile->count + 1] - first == 1)
        mesh_set_uv(m, 0, mesh_add_corner(m, first), (steps[0] + steps[1]) / (2.0 * segments), v);
    else
        for (int i = 0; i < 2; i++)
            mesh_set_uv(m, 0, mesh_add_corner(m, first + steps[i] % segments), (double)steps[i] / segments, v);
}

/* Positive if the faces will point outward, measured as if each end of the profile ran straight to the axis. */
static double swept_volume(const rail *profile)
{
    double volume = 0;
    for (uint32_t k = 0; k < profile->spans; k++) {
        const dvec3 a = profile->points[k], b = profile->points[(k + 1) % profile->count];
        volume += (a.x * a.x + a.x * b.x + b.x * b.x) * (b.y - a.y);
    }
    return volume;
}

static bool run_lathe(const mesh_call *call, mesh *m)
{
    const mesh *curve = call->args[LATHE_PROFILE].meshes;
    const uint32_t segments = arg_count(call, LATHE_SEGMENTS);
    rail profile;
    if (!rail_make(call->z, curve, "profile", curve->curve.closed, &profile))
        return false;
    const mesh_size each = { profile.count, profile.spans, 4.0 * profile.spans };
    uint32_t *rings = ZONE_NEW(call->z, uint32_t, profile.count + 1);
    if (!rings || !mesh_allocate(call->z, m, mesh_size_add((mesh_size){ 0 }, each, segments), 1 << MESH_UV))
        return false;
    const bool inside_out = swept_volume(&profile) < 0;
    rail_measure(&profile);
    if (!inside_out)
        rail_reverse_shares(&profile);
    add_lathe_rings(&profile, segments, m, rings);
    for (uint32_t k = 0; k < profile.spans; k++) {
        const uint32_t next = (k + 1) % profile.count;
        const bool along_axis = rings[k + 1] - rings[k] == 1 && rings[next + 1] - rings[next] == 1;
        for (uint32_t i = 0; i < segments && !along_axis; i++) {
            add_lathe_corners(&profile, rings, k, (uint32_t[]){ i, i + 1 }, segments, m);
            add_lathe_corners(&profile, rings, k + 1, (uint32_t[]){ i + 1, i }, segments, m);
            mesh_end_face(m, 0);
        }
    }
    if (inside_out)
        mesh_reverse_faces(m, 0);
    zone_free(call->z, rings);
    rail_free(call->z, &profile);
    return true;
}

const mesh_op mesh_op_lathe = {
    .name = "lathe",
    .help = "Spins a curve about the Y axis. One that is closed, or ends on the axis, gives a solid.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_lathe,
    .run = run_lathe,
    .params = {
        [LATHE_PROFILE] = MESH_PARAM("profile", "A curve whose X is the radius and whose Y the height."),
        [LATHE_SEGMENTS] = COUNT_PARAM("segments", 32, 3, "Around the axis."),
    },
};
