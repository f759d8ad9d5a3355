#include "formats/optimize.h"

#include "scene/float4.h"
#include "scene/vertices.h"

#include <meshoptimizer.h>

/* How far the surface may move, as a fraction of the primitive's size. */
static const float most_error = 0.05f;

/* meshoptimizer throws if memory is refused, which would end the program. This is more than any of its calls takes. */
static bool has_room_for(zone *z, const scene_primitive *p)
{
    return zone_expect_malloc(z, 4096 + 128 * (size_t)p->vertex_count + 32 * (size_t)p->index_count);
}

static bool is_flat_shaded(const scene_primitive *p)
{
    for (size_t i = 0; p->normals && i < p->index_count; i++) {
        const float4 first = float4_load3(p->normals + 3 * (size_t)p->indices[i - i % 3]);
        if (float4_dot(first, float4_load3(p->normals + 3 * (size_t)p->indices[i])) < 0.99999f)
            return false;
    }
    return p->normals != NULL;
}

/* Also numbers the vertices in the order of their first use. */
static bool drop_unused(zone *z, scene_primitive *p, uint32_t target_count)
{
    uint32_t *numbers = ZONE_NEW(z, uint32_t, p->vertex_count), *sources = ZONE_NEW(z, uint32_t, p->vertex_count);
    uint32_t *indices = ZONE_NEW(z, uint32_t, p->index_count);
    if (!numbers || !sources || !indices)
        return false;
    const size_t count = meshopt_optimizeVertexFetchRemap(numbers, p->indices, p->index_count, p->vertex_count);
    for (size_t i = 0; i < p->index_count; i++) {
        indices[i] = numbers[p->indices[i]];
        sources[indices[i]] = p->indices[i];
    }
    p->indices = indices;
    const bool done = primitive_gather(z, p, target_count, sources, (uint32_t)count);
    zone_free(z, numbers);
    zone_free(z, sources);
    return done;
}

/* Primitives often use small parts of one large array, which is not worth searching whole for each of them. */
static bool weld(zone *z, scene_primitive *p, uint32_t target_count)
{
    return (p->vertex_count <= p->index_count || drop_unused(z, p, target_count)) && primitive_weld(z, p, target_count);
}

static bool simplify_primitive(zone *z, const scene_mesh *mesh, scene_primitive *p, float ratio)
{
    /* Every edge of a flat-shaded mesh is a seam that could not move, so its normals are made again afterwards. */
    const bool flat = is_flat_shaded(p);
    if (flat)
        p->normals = p->tangents = NULL;
    uint32_t *kept = ZONE_NEW(z, uint32_t, p->index_count);
    /* meshoptimizer would take the unused vertices that welding leaves for the sides of a seam. */
    if (!kept || !weld(z, p, mesh->target_count) || !drop_unused(z, p, mesh->target_count) || !has_room_for(z, p))
        return false;
    const size_t wanted = 3 * (size_t)ceil(p->index_count / 3.0 * ratio);
    const unsigned options = mesh->primitive_count > 1 ? meshopt_SimplifyLockBorder : 0; /* or materials would part */
    const size_t count = meshopt_simplify(kept, p->indices, p->index_count, p->positions, p->vertex_count,
                                          sizeof(float[3]), wanted, most_error, options, NULL);
    if (count) {
        p->indices = kept;
        p->index_count = (uint32_t)count;
    }
    return !flat || primitive_shade_flat(z, p, mesh->target_count);
}

bool scene_simplify(kiln_scene *scene, float ratio)
{
    for (size_t m = 0; m < scene->meshes.count; m++) {
        const scene_mesh *mesh = &scene->meshes.items[m];
        for (uint32_t i = 0; i < mesh->primitive_count; i++)
            if (mesh->primitives[i].index_count && !simplify_primitive(&scene->zone, mesh, &mesh->primitives[i], ratio))
                return false;
    }
    return true;
}

/* meshoptimizer's reordering takes the square of the triangles around a vertex. */
static bool has_hub(zone *z, const scene_primitive *p)
{
    enum { MOST_AROUND = 1024 };
    uint32_t *uses = p->index_count > MOST_AROUND ? ZONE_NEW(z, uint32_t, p->vertex_count) : NULL;
    bool found = false;
    for (size_t i = 0; uses && i < p->index_count; i++)
        found |= ++uses[p->indices[i]] > MOST_AROUND;
    zone_free(z, uses);
    return found;
}

bool primitive_optimize(zone *z, scene_primitive *primitive, uint32_t target_count)
{
    if (!weld(z, primitive, target_count) || !has_room_for(z, primitive))
        return false;
    if (!has_hub(z, primitive))
        meshopt_optimizeVertexCache(primitive->indices, primitive->indices, primitive->index_count,
                                    primitive->vertex_count);
    return drop_unused(z, primitive, target_count);
}
