/* A polygon mesh in flat arrays. Faces share vertices, which carry only places, so seams in UVs, normals and colours
 * never open the surface: those belong to a face's corners. Faces run counter-clockwise, seen from outside.
 * A face of two corners is a segment of a curve. Vertices that no face uses are allowed. */
#pragma once

#include "base/zone.h"
#include "mesh/space.h"

/* What a corner may carry: mesh_layer_width floats of each. */
typedef enum mesh_layer {
    MESH_UV,                   /* four channels; an absent one reads as the first. v runs down the image */
    MESH_NORMAL = MESH_UV + 4, /* when absent, normals follow from crease_angle */
    MESH_COLOR,                /* RGBA; reads as 0 when absent */
    MESH_LAYER_COUNT
} mesh_layer;

/* A set of parts has bit `1 << layer` for each layer, and this one for saved positions. */
enum { MESH_SAVED = 1 << MESH_LAYER_COUNT, MESH_UV_CHANNELS = MESH_NORMAL - MESH_UV };

/* What a loft needs to know of a curve besides its points. */
typedef struct mesh_curve {
    dvec3 tangents[2]; /* at its start and end */
    bool closed;
    bool bent; /* deformed since the tangents were set */
} mesh_curve;

/* { 0 } is an empty mesh. */
typedef struct mesh {
    uint32_t vertex_count, face_count, corner_count;
    union {
        struct {
            dvec3 *positions;
            dvec3 *saved; /* a second shape, or NULL */
        };
        dvec3 *shapes[2];
    };
    uint32_t *starts;    /* face f has the corners from starts[f] up to starts[f + 1] */
    uint16_t *materials; /* of each face: an index plus one, or 0 for none */
    uint32_t *vertices;  /* of each corner */
    float *layers[MESH_LAYER_COUNT];
    double crease_angle; /* degrees between two faces above which their edge is shaded hard */
    bool crease_is_chosen;
    mesh_curve curve;
} mesh;

/* A mesh from a file, whose materials are indices into its own list of names. */
typedef struct mesh_file {
    mesh mesh;
    const char **material_names;
    size_t material_count;
    const kiln_scene
        *gltf; /* if the file is one; the mesh then has the vertices and triangles of its parts, in order */
    bool is_animated;
} mesh_file;

/* Counts that are still to be checked against the limits, so they must not overflow. */
typedef struct mesh_size {
    double vertices, faces, corners;
} mesh_size;

static inline int mesh_layer_width(int layer)
{
    return layer == MESH_COLOR ? 4 : layer == MESH_NORMAL ? 3 : 2;
}

static inline float *mesh_value(const mesh *m, int layer, size_t corner)
{
    return m->layers[layer] + corner * (size_t)mesh_layer_width(layer);
}

static inline int mesh_shape_count(const mesh *m)
{
    return m->saved ? 2 : 1;
}

static inline uint32_t mesh_sides(const mesh *m, uint32_t face)
{
    return m->starts[face + 1] - m->starts[face];
}

static inline uint32_t mesh_next(const mesh *m, uint32_t face, uint32_t corner)
{
    return corner + 1 == m->starts[face + 1] ? m->starts[face] : corner + 1;
}

static inline uint32_t mesh_previous(const mesh *m, uint32_t face, uint32_t corner)
{
    return (corner == m->starts[face] ? m->starts[face + 1] : corner) - 1;
}

static inline dvec3 mesh_corner_position(const mesh *m, uint32_t corner)
{
    return m->positions[m->vertices[corner]];
}

static inline mesh_size mesh_size_of(const mesh *m)
{
    return (mesh_size){ m->vertex_count, m->face_count, m->corner_count };
}

/* `sum` and `times` copies of `part`. */
static inline mesh_size mesh_size_add(mesh_size sum, mesh_size part, double times)
{
    return (mesh_size){ sum.vertices + part.vertices * times, sum.faces + part.faces * times,
                        sum.corners + part.corners * times };
}

unsigned mesh_parts(const mesh *m);
bool mesh_has_segments(const mesh *m);

/* Refuses a size over the zone's face limit. */
bool mesh_check_size(zone *z, mesh_size size);

/* Makes an empty mesh with room for `size`. It never grows: the functions that add to it count on that room. */
bool mesh_allocate(zone *z, mesh *m, mesh_size size, unsigned parts);
void mesh_free(zone *z, mesh *m);

/* Frees `m` and puts `successor` in its place, which inherits the crease angle. */
void mesh_replace(zone *z, mesh *m, const mesh *successor);

/* Gives the mesh a layer that it lacks, holding what the absent layer read as. */
bool mesh_add_layer(zone *z, mesh *m, int layer);
void mesh_drop_layer(zone *z, mesh *m, int layer);

static inline uint32_t mesh_add_vertex(mesh *m, dvec3 position)
{
    m->positions[m->vertex_count] = position;
    return m->vertex_count++;
}

static inline uint32_t mesh_add_corner(mesh *m, uint32_t vertex)
{
    m->vertices[m->corner_count] = vertex;
    return m->corner_count++;
}

/* Makes a face of the corners added since the last one. */
static inline void mesh_end_face(mesh *m, uint16_t material)
{
    m->materials[m->face_count++] = material;
    m->starts[m->face_count] = m->corner_count;
}

void mesh_add_face(mesh *m, const uint32_t *vertices, uint32_t count);

#define MESH_ADD_FACE(m, ...)                                                                                          \
    mesh_add_face(m, (const uint32_t[]){ __VA_ARGS__ }, COUNT_OF(((const uint32_t[]){ __VA_ARGS__ })))

/* Sets every layer of a corner to a weighted sum of corners of `from`; to their mean if `weights` is NULL. */
void mesh_blend_corners(mesh *to, uint32_t corner, const mesh *from, const uint32_t *corners, const double *weights,
                        uint32_t count);

/* Sets every layer of `count` corners in a row. */
void mesh_copy_corners(mesh *to, uint32_t first, const mesh *from, uint32_t from_first, uint32_t count);

/* Adds a copy of `from` under `map` (which may be NULL), turned right side out again if the map mirrors. */
void mesh_append(mesh *to, const mesh *from, const affine *map);
bool mesh_copy(zone *z, mesh *to, const mesh *from);

void mesh_transform(mesh *m, const affine *map);

/* Reverses the corners of the faces from `first_face` on, each about its first corner so that a quad keeps its
 * diagonal. Stored normals stay as they are. */
void mesh_reverse_faces(mesh *m, uint32_t first_face);

dvec3 mesh_face_centre(const mesh *m, const dvec3 *shape, uint32_t face); /* the mean of its corners */

/* The mean of a lane of the colours at each vertex. The caller frees it. */
double *mesh_vertex_tints(zone *z, const mesh *m, int lane);
