/* Which faces of a mesh meet where. */
#pragma once

#include "mesh/mesh.h"

#define NO_CORNER UINT32_MAX

typedef struct mesh_edge {
    uint32_t ends[2];    /* the lower vertex first */
    uint32_t corners[2]; /* that leave along it; the second is NO_CORNER on a boundary */
} mesh_edge;

/* Edges are sorted by their ends. That order numbers new vertices and deals out random numbers, so it is part of the
 * recipe format. */
typedef struct mesh_edges {
    mesh_edge *items;
    uint32_t count;
    uint32_t *of_corner; /* the edge that leaves each corner */
    uint32_t *face_of;   /* each corner */
} mesh_edges;

bool mesh_find_edges(zone *z, const mesh *m, mesh_edges *edges);
void mesh_free_edges(zone *z, mesh_edges *edges);

/* The corner that leaves along the same edge in the neighbouring face, or NO_CORNER. */
static inline uint32_t mesh_twin(const mesh_edges *edges, uint32_t corner)
{
    const uint32_t *pair = edges->items[edges->of_corner[corner]].corners;
    return pair[0] == corner ? pair[1] : pair[1] == corner ? pair[0] : NO_CORNER;
}

/* Refuses a mesh unless one or two faces lie along each edge, two running opposite ways, and the faces around each
 * vertex form one fan. */
bool mesh_check_manifold(zone *z, const mesh *m, const mesh_edges *edges);
