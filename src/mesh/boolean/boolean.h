/* Union, difference and intersection of solids bounded by triangles. */
#pragma once

#include "base/zone.h"

typedef enum boolean_operation { BOOLEAN_UNION, BOOLEAN_DIFFERENCE, BOOLEAN_INTERSECTION } boolean_operation;

/* A closed surface, counter-clockwise from outside. One with no triangles is the empty solid. */
typedef struct boolean_solid {
    const char *name;          /* the subject of an error, such as `mesh "hole"`; may be NULL */
    const double *positions;   /* x, y and z of each vertex */
    const uint32_t *triangles; /* three vertices each */
    size_t vertex_count, triangle_count;
    /* Optional: `attribute_count` numbers at each corner of each triangle, such as UVs, a normal, a colour and a
     * material. They are interpolated across cuts; one that is the same at all three corners stays exactly that.
     * Neighbours in one plane are merged only where all their attributes run on in a straight line. */
    const float *attributes;
    size_t attribute_count;
} boolean_solid;

/* The triangle of an operand that a triangle of the result lies in; one of several if they were merged. */
typedef struct boolean_source {
    uint32_t triangle;
    uint8_t operand; /* 0 or 1 */
    bool flipped;    /* it now faces the other way, so the caller should negate its normals */
} boolean_source;

/* Each array is a block for zone_free, or NULL. */
typedef struct boolean_result {
    double *positions;
    uint32_t *triangles;
    size_t vertex_count, triangle_count;
    float *attributes;       /* as many per corner as the operands have */
    boolean_source *sources; /* one per triangle; triangles with the same source are next to each other */
} boolean_result;

/* Computes a ∪ b, a − b or a ∩ b. Both operands have the same attribute_count. Where their faces coincide, a's are
 * kept. Every edge of the result joins exactly two triangles, and every vertex is used; where the result touches
 * itself, each side has its own vertices. Parts of one operand that overlap count as their union.
 * Fails if an operand is open or inside out, or has a position that is not finite. */
bool boolean_combine(zone *z, boolean_operation operation, const boolean_solid *a, const boolean_solid *b,
                     boolean_result *result);
