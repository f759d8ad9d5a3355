/* Runs mesh operators and measures what they make. */
#pragma once

#include "mesh/op.h"
#include "support/test.h"

/* JSON written with single quotes, which keeps it legible in C. */
const char *requote(const char *json);

/* `params` is such JSON, in which a mesh is an index into `inputs` and a list of meshes is how many of them. */
bool try_op(zone *z, mesh *m, const char *name, const char *params, const mesh *inputs);

/* These fail the test on an error, and leave their arguments as they are. */
mesh make_from(const char *primitive, const char *params, const mesh *inputs);
mesh filter_with(mesh m, const char *name, const char *params, const mesh *inputs);
#define make(primitive, params) make_from(primitive, params, NULL)
#define filter(m, name, params) filter_with(m, name, params, NULL)

/* The message with which the operator refuses. */
const char *refusal_of(mesh m, const char *name, const char *params, const mesh *inputs);

mesh mesh_from_text(const char *obj);
mesh mesh_from_path(const char *path);

typedef struct mesh_facts {
    double volume, area, least_triangle_area;
    dvec3 low, high;
    int euler;      /* used vertices - edges + faces */
    int open_edges; /* that are not run exactly once in each direction */
} mesh_facts;

mesh_facts facts_of(mesh m);

#define assert_closed(m, euler_characteristic)                                                                         \
    do {                                                                                                               \
        const mesh_facts closed_facts = facts_of(m);                                                                   \
        assert_int_equal(closed_facts.open_edges, 0);                                                                  \
        assert_int_equal(closed_facts.euler, euler_characteristic);                                                    \
    } while (0)

#define assert_at(point, x, y, z) assert_near(dvec3_length(dvec3_sub(point, (dvec3){ x, y, z })), 0, 1e-6)
