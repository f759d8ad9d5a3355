#include "mesh/uv_map.h"

#include "base/maths.h"
#include "mesh/normals.h"
#include "mesh/op.h"

#include <float.h>

typedef struct projector {
    mesh *m;
    int channel;
    const affine *map;
    bool as_apex;
} projector;

static dvec3 projected(const projector *p, uint32_t corner)
{
    return affine_point(p->map, mesh_corner_position(p->m, corner));
}

static float *u_of(const projector *p, uint32_t corner)
{
    return mesh_value(p->m, MESH_UV + p->channel, corner);
}

static void project_along_y(const projector *p, uint32_t face)
{
    for (uint32_t c = p->m->starts[face]; c < p->m->starts[face + 1]; c++)
        mesh_set_uv(p->m, p->channel, c, 0.5 + projected(p, c).x, 0.5 + projected(p, c).z);
}

/* The slack gives all faces at 45 degrees the same side of the box, however their corners were rounded. */
static bool dominates(double a, double b, double c)
{
    return fabs(a) > MAX(fabs(b), fabs(c)) * (1 + 1e-9);
}

static void project_on_box(const projector *p, uint32_t face, dvec3 normal)
{
    for (uint32_t c = p->m->starts[face]; c < p->m->starts[face + 1]; c++) {
        const dvec3 q = projected(p, c);
        if (dominates(normal.y, normal.x, normal.z))
            mesh_set_uv(p->m, p->channel, c, 0.5 + (normal.y < 0 ? -q.x : q.x), 0.5 + q.z);
        else if (dominates(normal.x, normal.y, normal.z) || (normal.z == 0 && normal.x != 0))
            mesh_set_uv(p->m, p->channel, c, 0.5 - (normal.x < 0 ? -q.z : q.z), 0.5 - q.y);
        else
            mesh_set_uv(p->m, p->channel, c, 0.5 + (normal.z < 0 ? -q.x : q.x), 0.5 - q.y);
    }
}

/* A face that lies across the seam at -Z would run backwards through the whole picture; it runs past the edge instead.
 * Corners on the axis have NaN for u, which fails every comparison. */
static void mend_seam(const projector *p, uint32_t face)
{
    const uint32_t first = p->m->starts[face], end = p->m->starts[face + 1];
    float low = 1, high = 0;
    bool only_touches = true;
    for (uint32_t c = first; c < end; c++) {
        const float u = *u_of(p, c);
        low = u < low ? u : low;
        high = u > high ? u : high;
        only_touches &= !(u >= 0.5f && u < 1);
    }
    for (uint32_t c = first; c < end && high - low > 0.5f; c++) {
        if (only_touches && *u_of(p, c) >= 0.5f)
            *u_of(p, c) -= 1;
        else if (!only_touches && *u_of(p, c) < 0.5f)
            *u_of(p, c) += 1;
    }
}

/* A corner on the axis has every longitude, and takes the mean of the others in its face. */
static void mend_pole(const projector *p, uint32_t face)
{
    double sum = 0, count = 0;
    for (uint32_t c = p->m->starts[face]; c < p->m->starts[face + 1]; c++) {
        if (!isnan(*u_of(p, c))) {
            sum += *u_of(p, c);
            count++;
        }
    }
    for (uint32_t c = p->m->starts[face]; c < p->m->starts[face + 1]; c++)
        if (isnan(*u_of(p, c)))
            *u_of(p, c) = (float)(count ? sum / count : 0.5);
}

/* apEx's u runs from -1 to 0, and it goes by the signs of x to tell whether a face lies across the seam. */
static void mend_seam_as_apex(const projector *p, uint32_t face, bool spherical)
{
    const uint32_t first = p->m->starts[face], end = p->m->starts[face + 1];
    bool left = false, right = false, behind = false;
    for (uint32_t c = first; c < end; c++) {
        const dvec3 q = projected(p, c);
        *(q.x > 0 || (q.x == 0 && spherical) ? &right : &left) = true;
        behind |= q.z < 0;
    }
    for (uint32_t c = first; c < end; c++) {
        if (!spherical && isnan(*u_of(p, c)))
            *u_of(p, c) = 0.5f;
        if (!(left && right && behind && projected(p, c).x < 0))
            *u_of(p, c) -= 1;
    }
}

static void project_around_y(const projector *p, uint32_t face, bool spherical)
{
    for (uint32_t c = p->m->starts[face]; c < p->m->starts[face + 1]; c++) {
        const dvec3 q = projected(p, c);
        const double radius = sqrt(q.x * q.x + q.z * q.z);
        const double u = radius > 1e-9 * fabs(q.y) ? 0.5 + maths_atan2_turns(q.x, q.z) : NAN;
        mesh_set_uv(p->m, p->channel, c, u, spherical ? 2 * maths_atan2_turns(radius, q.y) : 0.5 - q.y);
    }
    if (p->as_apex)
        mend_seam_as_apex(p, face, spherical);
    else
        mend_seam(p, face);
    mend_pole(p, face);
}

static void project(projector p, uv_projection projection)
{
    const mesh *m = p.m;
    for (uint32_t f = 0; f < m->face_count; f++) {
        const dvec3 normal = affine_direction(p.map, mesh_face_area_vector(m, m->positions, f));
        if (projection == UV_PLANAR)
            project_along_y(&p, f);
        else if (projection == UV_BOX || (projection == UV_CYLINDRICAL && dominates(normal.y, normal.x, normal.z)))
            project_on_box(&p, f, normal);
        else
            project_around_y(&p, f, projection == UV_SPHERICAL);
    }
}

void mesh_project_uvs(mesh *m, int channel, uv_projection projection, const affine *to_projector)
{
    project((projector){ m, channel, to_projector }, projection);
}

enum { UV_MAP_PROJECTION, UV_MAP_CHANNEL, UV_MAP_CLAMP, UV_MAP_APEX, UV_MAP_PLACEMENT };
enum { UV_TRANSFORM = UV_BOX + 1 };

static void transform_uvs(mesh *m, int channel, const affine *map)
{
    for (uint32_t c = 0; c < m->corner_count; c++) {
        const float *uv = mesh_value(m, MESH_UV + channel, c);
        const dvec3 moved = affine_point(map, (dvec3){ uv[0], uv[1], 0 });
        mesh_set_uv(m, channel, c, moved.x, moved.y);
    }
}

static bool run_uv_map(const mesh_call *call, mesh *m)
{
    const int projection = (int)arg_count(call, UV_MAP_PROJECTION), channel = (int)arg_count(call, UV_MAP_CHANNEL);
    affine map;
    if (!(projection == UV_TRANSFORM ? arg_placement : arg_inverse_placement)(call, UV_MAP_PLACEMENT, &map) ||
        !mesh_add_layer(call->z, m, MESH_UV + channel))
        return false;
    if (projection == UV_TRANSFORM)
        transform_uvs(m, channel, &map);
    else
        project((projector){ m, channel, &map, arg_flag(call, UV_MAP_APEX) }, (uv_projection)projection);
    const float low = arg_flag(call, UV_MAP_CLAMP) ? 0 : -FLT_MAX, high = arg_flag(call, UV_MAP_CLAMP) ? 1 : FLT_MAX;
    float *uvs = m->layers[MESH_UV + channel];
    for (size_t i = 0; i < 2 * (size_t)m->corner_count; i++)
        uvs[i] = CLAMP(uvs[i], low, high);
    return true;
}

const mesh_op mesh_op_uv_map = {
    .name = "uv_map",
    .help = "Projects texture coordinates from a placed projector, or moves those the mesh has.",
    .run = run_uv_map,
    .params = {
        [UV_MAP_PROJECTION] = { "projection", PARAM_CHOICE, { UV_BOX },
                                .choices = "planar|spherical|cylindrical|box|transform",
                                .help = "The choice transform treats each (u, v) as the point (u, v, 0) and "
                                        "places that." },
        [UV_MAP_CHANNEL] = { "channel", PARAM_INT, { 0 }, 0, MESH_UV_CHANNELS - 1, PARAM_BOUNDED,
                             .help = "The set of coordinates to write." },
        [UV_MAP_CLAMP] = { "clamp", PARAM_BOOL, .help = "Keep the coordinates within 0 to 1." },
        [UV_MAP_APEX] = APEX_PARAM,
        [UV_MAP_PLACEMENT] = PLACEMENT_PARAMS,
    },
};
