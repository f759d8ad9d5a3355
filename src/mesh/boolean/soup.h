/* The triangles of the result while they are being mended. Any number may share an edge, but as many use it one way as
 * the other. A triangle is never changed, only removed and replaced. */
#pragma once

#include "mesh/boolean/job.h"

typedef struct shard {
    uint32_t vertices[3];
    uint32_t sources[3]; /* the triangle that each corner takes its attributes from */
} shard;

/* Corner c is number c % 3 of shard c / 3. */
typedef struct soup_entry {
    shard shard;
    uint32_t next[3]; /* another corner at the same vertex, or NO_INDEX */
    bool is_removed;
} soup_entry;

typedef struct soup_vertex {
    uint32_t first_corner, degree;
} soup_vertex;

typedef ARRAY(uint32_t) index_list;

typedef struct soup {
    job *job;
    ARRAY(soup_entry) entries;
    ARRAY(soup_vertex) vertices;
} soup;

static inline const shard *soup_shard(const soup *s, uint32_t corner)
{
    return &s->entries.items[corner / 3].shard;
}

/* The vertex `steps` corners further round the same shard. */
static inline uint32_t soup_vertex_at(const soup *s, uint32_t corner, uint32_t steps)
{
    return soup_shard(s, corner)->vertices[(corner + steps) % 3];
}

static inline uint32_t soup_corner_after(uint32_t corner, uint32_t steps)
{
    return corner / 3 * 3 + (corner + steps) % 3;
}

/* Starts with the faces that the cut left whole. */
bool soup_start(soup *s, job *j);

/* A shard with a repeated vertex is dropped, and one that lies back to back with another takes that one with it. */
bool soup_add(soup *s, shard added);
bool soup_add_face(soup *s, face added);
bool soup_add_vertex(soup *s, dvec3 position);
void soup_remove(soup *s, uint32_t index);

bool soup_corners_at(soup *s, uint32_t v, index_list *corners);

/* For each shard that has both a and b, the corner at which its side between them starts. */
bool soup_corners_along(soup *s, uint32_t a, uint32_t b, index_list *corners);

bool fill_outlines(soup *s);
bool tidy_slivers(soup *s);
bool simplify_flats(soup *s);

bool stitch_result(soup *s, zone *result_zone, boolean_result *result);
