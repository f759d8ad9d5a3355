/* The tangent space of Morten Mikkelsen, "Simulation of Wrinkled Surfaces Revisited" (2008), which normal maps are
 * baked against. Around each vertex, triangles that join by edges and map the texture the same way round form a fan,
 * and share the mean of their directions of growing u, weighted by their angles there. */
#include "scene/tangents.h"

#include "base/hash.h"
#include "base/maths.h"
#include "scene/float4.h"
#include "scene/vertices.h"

#include <float.h>

#define NO_CORNER UINT32_MAX

typedef struct triangle {
    float4 along_u;
    int sign;       /* of the bitangent; 0 while a triangle with no area in the texture has joined no fan */
    bool mapped;    /* has area in the texture, and so a say in the mean */
    bool collapsed; /* two corners coincide: it joins no fan */
} triangle;

/* Corner c is corner c % 3 of triangle c / 3, and stands also for the edge that leaves it. */
typedef struct frames {
    const scene_primitive *primitive;
    const float *uvs;
    uint32_t *alike; /* for each vertex, the first with its position, normal and UV */
    triangle *triangles;
    uint32_t *across; /* for each corner, the edge that runs against its own */
    uint32_t *fan;    /* room for the corners of one fan */
    float4 *tangents; /* for each corner; w is 0 until it is in a fan */
} frames;

static uint32_t next_corner(uint32_t corner)
{
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static uint32_t previous_corner(uint32_t corner)
{
    return next_corner(next_corner(corner));
}

static uint32_t vertex_at(const frames *f, uint32_t corner)
{
    return f->alike[f->primitive->indices[corner]];
}

static float4 position_at(const frames *f, uint32_t corner)
{
    return float4_load3(f->primitive->positions + 3 * (size_t)vertex_at(f, corner));
}

static float4 normal_at(const frames *f, uint32_t corner)
{
    return float4_load3(f->primitive->normals + 3 * (size_t)vertex_at(f, corner));
}

static bool is_zero(float4 v)
{
    return v[0] == 0 && v[1] == 0 && v[2] == 0;
}

static float4 flatten(float4 v, float4 normal)
{
    return float4_unit(v - normal * float4_dot(normal, v), (float4){ 0 });
}

static triangle measure_triangle(const frames *f, uint32_t first)
{
    const float4 a = position_at(f, first), ab = position_at(f, first + 1) - a, ac = position_at(f, first + 2) - a;
    const float *uv_a = f->uvs + 2 * (size_t)vertex_at(f, first), *uv_b = f->uvs + 2 * (size_t)vertex_at(f, first + 1),
                *uv_c = f->uvs + 2 * (size_t)vertex_at(f, first + 2);
    const float u_ab = uv_b[0] - uv_a[0], v_ab = uv_b[1] - uv_a[1], u_ac = uv_c[0] - uv_a[0], v_ac = uv_c[1] - uv_a[1];
    const float area = u_ab * v_ac - v_ab * u_ac;
    const float4 along_u = ab * v_ac - ac * v_ab, along_v = ac * u_ab - ab * u_ac;
    triangle t = { .mapped = fabsf(area) > FLT_MIN && !is_zero(along_u) && !is_zero(along_v),
                   .collapsed = is_zero(ab) || is_zero(ac) || is_zero(ab - ac) };
    if (t.mapped) {
        t.along_u = float4_unit(area > 0 ? along_u : -along_u, (float4){ 0 });
        t.sign = area > 0 ? -1 : 1; /* v grows down the picture, and the bitangent points up it */
    }
    return t;
}

static bool join_edges(zone *z, const frames *f)
{
    hash_index open = { 0 };
    for (uint32_t corner = 0; corner < f->primitive->index_count; corner++) {
        f->across[corner] = NO_CORNER;
        if (f->triangles[corner / 3].collapsed)
            continue;
        const uint64_t from = vertex_at(f, corner), to = vertex_at(f, next_corner(corner));
        for (hash_probe p = { .hash = hash_add(0, to << 32 | from) }; hash_index_next(&open, &p);) {
            const uint32_t other = p.position;
            if (f->across[other] == NO_CORNER && vertex_at(f, other) == to &&
                vertex_at(f, next_corner(other)) == from) {
                f->across[other] = corner;
                f->across[corner] = other;
                break;
            }
        }
        if (f->across[corner] == NO_CORNER && !hash_index_add(z, &open, hash_add(0, from << 32 | to), corner))
            return false;
    }
    return true;
}

static void join_fan(const frames *f, uint32_t corner, int sign, size_t *size)
{
    triangle *t = &f->triangles[corner / 3];
    if (f->tangents[corner][3] != 0 || t->sign == -sign)
        return;
    t->sign = sign;
    f->tangents[corner][3] = (float)sign;
    f->fan[(*size)++] = corner;
}

static float4 contribution(const frames *f, uint32_t corner)
{
    const float4 normal = normal_at(f, corner), at = position_at(f, corner);
    const float4 ahead = flatten(position_at(f, next_corner(corner)) - at, normal);
    const float4 behind = flatten(position_at(f, previous_corner(corner)) - at, normal);
    const double cosine = CLAMP(float4_dot(ahead, behind), -1, 1);
    return flatten(f->triangles[corner / 3].along_u, normal) *
           (float)maths_atan2_turns(sqrt(1 - cosine * cosine), cosine);
}

/* Where the texture gives no direction, any in the surface will do. */
static float4 any_tangent(float4 normal)
{
    return flatten(fabsf(normal[0]) < 0.9f ? (float4){ 1, 0, 0 } : (float4){ 0, 1, 0 }, normal);
}

static void grow_fan(const frames *f, uint32_t seed)
{
    const int sign = f->triangles[seed / 3].sign;
    size_t size = 0;
    float4 sum = { 0 };
    join_fan(f, seed, sign, &size);
    for (size_t i = 0; i < size; i++) {
        const uint32_t corner = f->fan[i], ahead = f->across[corner], behind = f->across[previous_corner(corner)];
        if (ahead != NO_CORNER)
            join_fan(f, next_corner(ahead), sign, &size);
        if (behind != NO_CORNER)
            join_fan(f, behind, sign, &size);
        sum += contribution(f, corner);
    }
    float4 tangent = float4_unit(sum, any_tangent(normal_at(f, seed)));
    tangent[3] = (float)sign;
    for (size_t i = 0; i < size; i++)
        f->tangents[f->fan[i]] = tangent;
}

/* A corner that is in no fan borrows from the first corner at its vertex that is. */
static bool fill_gaps(zone *z, const frames *f)
{
    float4 *lenders = ZONE_NEW(z, float4, f->primitive->vertex_count);
    if (!lenders)
        return false;
    for (uint32_t corner = f->primitive->index_count; corner--;)
        if (f->tangents[corner][3] != 0)
            lenders[vertex_at(f, corner)] = f->tangents[corner];
    for (uint32_t corner = 0; corner < f->primitive->index_count; corner++) {
        if (f->tangents[corner][3] == 0)
            f->tangents[corner] = lenders[vertex_at(f, corner)];
        if (f->tangents[corner][3] == 0)
            f->tangents[corner] = any_tangent(normal_at(f, corner)) + (float4){ 0, 0, 0, 1 };
    }
    return true;
}

static float4 *corner_tangents(zone *z, const scene_primitive *p, const float *uvs)
{
    const vertex_stream streams[] = { { p->positions, sizeof(float[3]) },
                                      { p->normals, sizeof(float[3]) },
                                      { uvs, sizeof(float[2]) } };
    const frames f = { .primitive = p,
                       .uvs = uvs,
                       .alike = vertices_match(z, streams, COUNT_OF(streams), p->vertex_count),
                       .triangles = ZONE_NEW(z, triangle, p->index_count / 3),
                       .across = ZONE_NEW(z, uint32_t, p->index_count),
                       .fan = ZONE_NEW(z, uint32_t, p->index_count),
                       .tangents = ZONE_NEW(z, float4, p->index_count) };
    if (zone_failed(z))
        return NULL;
    for (uint32_t corner = 0; corner < p->index_count; corner += 3)
        f.triangles[corner / 3] = measure_triangle(&f, corner);
    if (!join_edges(z, &f))
        return NULL;
    for (uint32_t corner = 0; corner < p->index_count; corner++)
        if (f.triangles[corner / 3].mapped && !f.triangles[corner / 3].collapsed && f.tangents[corner][3] == 0)
            grow_fan(&f, corner);
    return fill_gaps(z, &f) ? f.tangents : NULL;
}

/* Corners with the same vertex and tangent stay one vertex. */
static bool split_vertices(zone *z, zone *scratch, scene_primitive *p, uint32_t target_count, const float4 *by_corner)
{
    const vertex_stream streams[] = { { p->indices, sizeof *p->indices, .integers = true },
                                      { by_corner, sizeof *by_corner } };
    const uint32_t *firsts = vertices_match(scratch, streams, COUNT_OF(streams), p->index_count);
    uint32_t *sources = ZONE_NEW(scratch, uint32_t, p->index_count), *indices = ZONE_NEW(z, uint32_t, p->index_count);
    if (!firsts || !sources || !indices)
        return false;
    uint32_t count = 0;
    for (uint32_t corner = 0; corner < p->index_count; corner++) {
        indices[corner] = firsts[corner] == corner ? count++ : indices[firsts[corner]];
        sources[indices[corner]] = p->indices[corner];
    }
    p->tangents = NULL;
    p->indices = indices;
    if (!primitive_gather(z, p, target_count, sources, count) ||
        !(p->tangents = zone_alloc(z, count, sizeof *by_corner)))
        return false;
    for (uint32_t corner = 0; corner < p->index_count; corner++)
        memcpy(p->tangents + 4 * (size_t)indices[corner], &by_corner[corner], sizeof *by_corner);
    return true;
}

bool primitive_add_tangents(zone *z, scene_primitive *primitive, uint32_t target_count, int uv_set)
{
    zone scratch = zone_open_inside(z);
    const float4 *by_corner = corner_tangents(&scratch, primitive, primitive->uvs[uv_set]);
    const bool done = by_corner && split_vertices(z, &scratch, primitive, target_count, by_corner);
    return zone_close_inside(&scratch, z) && done;
}
