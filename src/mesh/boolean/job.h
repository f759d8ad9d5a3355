/* What the steps of one boolean share. In order:
 *
 *   nudge      moves the faces of the first operand that lie flush with the second by a hair, so that they part cleanly
 *   cut        finds where edges pierce faces and from that the outline of what is kept of each face
 *   weld       joins the points that only the nudge or rounding kept apart
 *   fill       triangulates the outlines
 *   tidy       removes triangles that have no width
 *   simplify   removes new vertices that add nothing to the shape or the attributes
 *   stitch     pairs up the edges and numbers the vertices
 *
 * The cut is exact, and its outlines close up for any closed operands, even ones that rounding has left crossing
 * themselves (Smith and Dodgson, "A topologically robust algorithm for Boolean operations on polyhedral shapes using
 * approximate arithmetic", 2007). Each later step keeps every edge used as often one way as the other. So the
 * tolerances can affect how clean the result is, but never that it is closed. */
#pragma once

#include "mesh/boolean/boolean.h"
#include "mesh/boolean/tree.h"

#define NO_INDEX UINT32_MAX

typedef struct vertex {
    dvec3 position;   /* scaled by a power of two to between -1/4 and 1/4 */
    uint32_t welded;  /* the vertex that stands for it in the result */
    bool is_near_cut; /* only these are welded */
    bool is_new;      /* made by the cut */
} vertex;

typedef struct face {
    uint32_t vertices[3];
    uint32_t source; /* counts through the triangles of the first operand, then the second */
} face;

typedef struct body {
    const boolean_solid *solid;
    ARRAY(face) faces;
    dvec3 low, high;
    tree tree; /* of the faces that can matter to the other body */
} body;

/* An edge of what is kept of a face, which lies to its left. */
typedef struct outline_edge {
    uint32_t from, to;
    int32_t times; /* a negative count runs the other way */
} outline_edge;

typedef struct outline {
    face face;
    size_t first_edge, edge_count;
} outline;

typedef struct job {
    zone *z;
    boolean_operation operation;
    body bodies[2];
    ARRAY(vertex) vertices;
    ARRAY(dvec3) nudged; /* where the cut sees the operands' vertices: on the grid of the exact tests */
    double scale;        /* from the caller's units to ours */
    dvec3 centre;        /* of the space the bodies share; boxes are measured from it */

    /* Each is well above the one before. */
    double noise;     /* how far rounding may have moved a vertex */
    double nudge;     /* how far flush faces are moved */
    double tolerance; /* nothing smaller survives */

    ARRAY(face) kept; /* the faces that the cut left whole */
    ARRAY(outline) outlines;
    ARRAY(outline_edge) edges;
} job;

static inline int next_corner(int corner)
{
    return corner == 2 ? 0 : corner + 1;
}

static inline int previous_corner(int corner)
{
    return corner == 0 ? 2 : corner - 1;
}

/* As long as twice the triangle's area. */
static inline dvec3 normal_of(dvec3 a, dvec3 b, dvec3 c)
{
    return dvec3_cross(dvec3_sub(b, a), dvec3_sub(c, a));
}

static inline dvec3 job_position(const job *j, uint32_t v)
{
    return j->vertices.items[v].position;
}

static inline dvec3 job_normal(const job *j, const uint32_t vertices[3])
{
    return normal_of(job_position(j, vertices[0]), job_position(j, vertices[1]), job_position(j, vertices[2]));
}

static inline double job_distance(const job *j, uint32_t a, uint32_t b)
{
    return dvec3_length(dvec3_sub(job_position(j, a), job_position(j, b)));
}

static inline box job_box(const job *j, dvec3 low, dvec3 high)
{
    const dvec3 margin = { j->tolerance, j->tolerance, j->tolerance };
    return box_between(dvec3_sub(dvec3_sub(low, margin), j->centre), dvec3_sub(dvec3_add(high, margin), j->centre));
}

/* Scales the operands, which must have triangles, into `j` and builds their trees. */
bool job_start(job *j, zone *z, boolean_operation operation, const boolean_solid *a, const boolean_solid *b);
bool job_build_tree(job *j, int operand);
boolean_source job_source(const job *j, uint32_t source);

/* One attribute of a source triangle, as it is at a vertex that lies in that triangle. */
typedef struct attribute_blend {
    const float *corners;
    size_t count;
    double weights[3];
} attribute_blend;

attribute_blend job_blend(const job *j, uint32_t source, uint32_t v);
float blended_attribute(const attribute_blend *blend, size_t index);

bool nudge_flush_faces(job *j);
bool cut_faces(job *j);
bool weld_vertices(job *j);
