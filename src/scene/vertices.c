#include "scene/vertices.h"

#include "base/hash.h"
#include "scene/float4.h"

static uint32_t word_of(vertex_stream stream, size_t vertex, size_t offset)
{
    uint32_t word;
    memcpy(&word, (const char *)stream.data + vertex * stream.size + offset, sizeof word);
    return word == float_bits(-0.0f) && !stream.integers ? 0 : word;
}

static uint64_t hash_vertex(const vertex_stream *streams, size_t count, size_t vertex)
{
    uint64_t hash = 0;
    for (size_t s = 0; s < count; s++)
        for (size_t offset = 0; streams[s].data && offset < streams[s].size; offset += 4)
            hash = hash_add(hash, word_of(streams[s], vertex, offset));
    return hash;
}

static bool same_vertex(const vertex_stream *streams, size_t count, size_t a, size_t b)
{
    for (size_t s = 0; s < count; s++)
        for (size_t offset = 0; streams[s].data && offset < streams[s].size; offset += 4)
            if (word_of(streams[s], a, offset) != word_of(streams[s], b, offset))
                return false;
    return true;
}

uint32_t *vertices_match(zone *z, const vertex_stream *streams, size_t stream_count, size_t vertex_count)
{
    uint32_t *firsts = ZONE_NEW(z, uint32_t, vertex_count);
    hash_index index = { 0 };
    for (uint32_t v = 0; firsts && v < vertex_count; v++) {
        hash_probe probe = { .hash = hash_vertex(streams, stream_count, v) };
        bool found = false;
        while (!found && hash_index_next(&index, &probe))
            found = same_vertex(streams, stream_count, v, probe.position);
        firsts[v] = found ? probe.position : v;
        if (!found && !hash_index_add(z, &index, probe.hash, v))
            return NULL;
    }
    zone_free(z, index.slots);
    return firsts;
}

static void *gather(zone *z, const void *from, size_t size, const uint32_t *sources, size_t count)
{
    char *to = from ? zone_alloc_raw(z, count, size) : NULL;
    for (size_t i = 0; to && i < count; i++)
        memcpy(to + i * size, (const char *)from + sources[i] * size, size);
    return to;
}

bool primitive_gather(zone *z, scene_primitive *primitive, uint32_t target_count, const uint32_t *sources,
                      uint32_t count)
{
    scene_primitive *p = primitive;
    p->positions = gather(z, p->positions, sizeof(float[3]), sources, count);
    p->normals = gather(z, p->normals, sizeof(float[3]), sources, count);
    p->tangents = gather(z, p->tangents, sizeof(float[4]), sources, count);
    for (int set = 0; set < SCENE_UV_SETS; set++)
        p->uvs[set] = gather(z, p->uvs[set], sizeof(float[2]), sources, count);
    p->colors = gather(z, p->colors, sizeof(float[4]), sources, count);
    p->joints = gather(z, p->joints, p->influence_count * sizeof *p->joints, sources, count);
    p->weights = gather(z, p->weights, p->influence_count * sizeof *p->weights, sources, count);
    p->vertex_points = gather(z, p->vertex_points, sizeof *p->vertex_points, sources, count);
    const kiln_morph_target *old = p->targets;
    p->targets = ZONE_KEEP(z, kiln_morph_target, target_count);
    for (uint32_t t = 0; p->targets && t < target_count; t++)
        p->targets[t] = (kiln_morph_target){ gather(z, old[t].positions, sizeof(float[3]), sources, count),
                                             gather(z, old[t].normals, sizeof(float[3]), sources, count),
                                             gather(z, old[t].tangents, sizeof(float[3]), sources, count) };
    p->vertex_count = count;
    p->polygon_count = 0;
    return !zone_failed(z);
}

bool primitive_weld(zone *z, scene_primitive *primitive, uint32_t target_count)
{
    const scene_primitive *p = primitive;
    const vertex_stream own[] = { { p->positions, sizeof(float[3]) },
                                  { p->normals, sizeof(float[3]) },
                                  { p->tangents, sizeof(float[4]) },
                                  { p->uvs[0], sizeof(float[2]) },
                                  { p->uvs[1], sizeof(float[2]) },
                                  { p->uvs[2], sizeof(float[2]) },
                                  { p->uvs[3], sizeof(float[2]) },
                                  { p->colors, sizeof(float[4]) },
                                  { p->joints, p->influence_count * sizeof *p->joints, .integers = true },
                                  { p->weights, p->influence_count * sizeof *p->weights } };
    vertex_stream *streams = ZONE_NEW(z, vertex_stream, COUNT_OF(own) + 3 * (size_t)target_count);
    uint32_t *indices = ZONE_NEW(z, uint32_t, p->index_count);
    if (!streams || !indices)
        return false;
    memcpy(streams, own, sizeof own);
    size_t count = COUNT_OF(own);
    for (uint32_t t = 0; t < target_count; t++) {
        streams[count++] = (vertex_stream){ p->targets[t].positions, sizeof(float[3]) };
        streams[count++] = (vertex_stream){ p->targets[t].normals, sizeof(float[3]) };
        streams[count++] = (vertex_stream){ p->targets[t].tangents, sizeof(float[3]) };
    }
    uint32_t *firsts = vertices_match(z, streams, count, p->vertex_count);
    if (!firsts)
        return false;
    for (size_t i = 0; i < p->index_count; i++)
        indices[i] = firsts[p->indices[i]];
    primitive->indices = indices;
    zone_free(z, firsts);
    zone_free(z, streams);
    return true;
}

bool primitive_shade_flat(zone *z, scene_primitive *primitive, uint32_t target_count)
{
    scene_primitive *p = primitive;
    p->normals = p->tangents = NULL;
    if (!primitive_gather(z, p, target_count, p->indices, p->index_count) ||
        !(p->indices = ZONE_NEW(z, uint32_t, p->index_count)) ||
        !(p->normals = zone_alloc(z, p->index_count, sizeof(float[3]))))
        return false;
    for (uint32_t t = 0; t < target_count; t++)
        p->targets[t].normals = p->targets[t].tangents = NULL;
    for (size_t i = 0; i < p->index_count; i++) {
        const float *corners = p->positions + 9 * (i / 3);
        const float4 a = float4_load3(corners), b = float4_load3(corners + 3), c = float4_load3(corners + 6);
        float4_store3(p->normals + 3 * i, float4_unit(float4_cross(b - a, c - a), (float4){ 0, 0, 1 }));
        p->indices[i] = (uint32_t)i;
    }
    return true;
}
