/* Finding, picking and splitting the vertices of a primitive. None of these writes to a primitive's old arrays, so
 * they may be used on a copy of one in a finished scene. */
#pragma once

#include "scene/scene.h"

/* One attribute of every vertex. An absent one has no data. */
typedef struct vertex_stream {
    const void *data;
    size_t size; /* bytes a vertex, a multiple of 4 */
    bool integers;
} vertex_stream;

/* For each vertex, the first that equals it in all the streams: bit for bit, but for the sign of a float's zero. */
uint32_t *vertices_match(zone *z, const vertex_stream *streams, size_t stream_count, size_t vertex_count);

/* Makes vertex i what vertex sources[i] was. The indices are the caller's to renumber; polygons are dropped. */
bool primitive_gather(zone *z, scene_primitive *primitive, uint32_t target_count, const uint32_t *sources,
                      uint32_t count);

/* Has the triangles use only the first of vertices that are alike in everything. */
bool primitive_weld(zone *z, scene_primitive *primitive, uint32_t target_count);

/* Gives each triangle three vertices of its own, with its normal and no tangent. */
bool primitive_shade_flat(zone *z, scene_primitive *primitive, uint32_t target_count);
