/* Mesh primitives and filters. Each is one row, which loading, checking, `kiln ops` and the manual all read. */
#pragma once

#include "base/hash.h"
#include "base/picture.h"
#include "mesh/mesh.h"
#include "ops/param.h"
#include "ops/resource.h"

enum { MESH_OP_MAX_PARAMS = 20, MESH_MAX_SEGMENTS = 1 << 24 };

typedef struct mesh_arg {
    param_value value;
    bool given;             /* by the recipe */
    size_t mesh_count;      /* that a PARAM_MESH refers to */
    const mesh_size *sizes; /* of those meshes, while predicting */
    const mesh *meshes;     /* while running */
    const char *name;       /* of the first, for messages; may be NULL */
} mesh_arg;

typedef struct mesh_call mesh_call;
struct mesh_call {
    zone *z;
    uint32_t seed; /* of the whole recipe */
    mesh_arg args[MESH_OP_MAX_PARAMS];
    const void *resource; /* the file or the outlines that the arguments name, decoded */
    /* Bakes the node that a PARAM_FIELD refers to as four floats a pixel, which the operator frees. */
    bool (*bake)(const mesh_call *call, int param, int width, int height, picture *baked);
    void *baker;
};

typedef enum mesh_op_flags {
    MESH_OP_PRIMITIVE = 1 << 0,     /* starts from an empty mesh */
    MESH_OP_NEEDS_SURFACE = 1 << 1, /* cannot work on a curve */
    MESH_OP_TAKES_LIST = 1 << 2,    /* its PARAM_MESH is any number of meshes */
    MESH_OP_TINTS = 1 << 3,         /* may leave colours where there were none */
    MESH_OP_NEEDS_TINT = 1 << 4,    /* does next to nothing without colours */
} mesh_op_flags;

typedef struct mesh_op {
    const char *name;
    help_text help;
    unsigned flags;
    /* The size it will give a mesh of the given size: exact, or an estimate where chance or geometry decides.
     * NULL if the size stays. */
    mesh_size (*predict)(const mesh_call *call, mesh_size size);
    bool (*run)(const mesh_call *call, mesh *m);
    /* Optional: names what mesh_call.resource is to hold, from the parameters as they are written. */
    resource_request (*request)(const param_value *values);
    param_def params[MESH_OP_MAX_PARAMS]; /* up to the first without a name */
} mesh_op;

extern const mesh_op mesh_op_cube, mesh_op_plane, mesh_op_sphere, mesh_op_geosphere, mesh_op_cylinder, mesh_op_cone,
    mesh_op_torus, mesh_op_arc, mesh_op_line, mesh_op_spline, mesh_op_loft, mesh_op_lathe, mesh_op_text, mesh_op_copy,
    mesh_op_merge, mesh_op_scatter, mesh_op_file;
extern const mesh_op mesh_op_transform, mesh_op_uv_map, mesh_op_bevel, mesh_op_map_transform, mesh_op_subdivide,
    mesh_op_smooth_group, mesh_op_tint, mesh_op_tint_shape, mesh_op_replicate, mesh_op_normal_deform, mesh_op_csg,
    mesh_op_greeble, mesh_op_invert, mesh_op_save_positions;

const mesh_op *mesh_op_at(size_t index);       /* primitives, then filters; NULL past the last */
const mesh_op *mesh_op_find(const char *name); /* NULL if there is none */

int mesh_op_param_count(const mesh_op *op);
int mesh_op_find_param(const mesh_op *op, const char *name); /* -1 if there is none */

/* A call with every parameter at its default. */
mesh_call mesh_op_call(const mesh_op *op, zone *z);

/* Changes *size as running the operator would, and refuses a size over the limit. */
bool mesh_op_predict(const mesh_op *op, const mesh_call *call, mesh_size *size);

/* Changes a mesh that lives in the call's zone. After a failure the mesh is unusable. */
bool mesh_op_run(const mesh_op *op, const mesh_call *call, mesh *m);

/* The rest is for writing operators. */

static inline double arg_number(const mesh_call *call, int param)
{
    return call->args[param].value.lanes[0];
}

static inline uint32_t arg_count(const mesh_call *call, int param)
{
    return (uint32_t)arg_number(call, param);
}

static inline bool arg_flag(const mesh_call *call, int param)
{
    return arg_number(call, param) != 0;
}

static inline dvec3 arg_vector(const mesh_call *call, int param)
{
    return dvec3_from(call->args[param].value.lanes);
}

/* The identity if the parameter is absent. */
bool arg_matrix(const mesh_call *call, int param, affine *map);

/* Reads the four parameters of PLACEMENT_PARAMS, which start at `first`. */
bool arg_placement(const mesh_call *call, int first, affine *map);
bool arg_inverse_placement(const mesh_call *call, int first, affine *inverse);

/* clang-format off */
#define COUNT_PARAM(name, initial, least, text) \
    { name, PARAM_INT, { initial }, least, MESH_MAX_SEGMENTS, PARAM_BOUNDED, .help = (text) }
#define LENGTH_PARAM(name, initial, text) { name, PARAM_SCALAR, { initial }, 0, 4, .help = (text) }
#define SHARE_PARAM(name, initial, text) { name, PARAM_SCALAR, { initial }, 0, 1, PARAM_BOUNDED, .help = (text) }
#define MESH_PARAM(name, text) { name, PARAM_MESH, .flags = PARAM_REQUIRED, .help = (text) }
#define MATRIX_PARAM(name, text) { name, PARAM_TABLE, .help = "Three rows of four numbers that " text "." }
#define CHANNEL_PARAM(name, text) { name, PARAM_CHOICE, .choices = "red|green|blue|alpha", .help = (text) }
#define SEED_PARAM COUNT_PARAM("seed", 0, 0, "Another seed gives another take.")
#define APEX_PARAM { "apex", PARAM_BOOL, .help = "Follow apEx to the letter, faults included." }
#define PLACEMENT_PARAMS \
    { "scale", PARAM_VECTOR, ALL_LANES(1), -4, 4, .help = "Along X, Y and Z; applied first." }, \
    { "rotate", PARAM_VECTOR, { 0 }, -180, 180, .help = "Degrees about X, then Y, then Z." }, \
    { "translate", PARAM_VECTOR, { 0 }, -4, 4, .help = "Along X, Y and Z; applied last." }, \
    MATRIX_PARAM("matrix", "act before the other three")
/* clang-format on */

/* The generator that apEx uses, Microsoft's rand, so that its models can be reproduced. */
typedef struct mesh_random {
    uint32_t state;
} mesh_random;

static inline mesh_random arg_random(const mesh_call *call, int param)
{
    return (mesh_random){ call->seed ? seed_for(call->seed, arg_count(call, param)) : arg_count(call, param) };
}

/* 0 to 32767. */
static inline uint32_t mesh_draw(mesh_random *random)
{
    random->state = random->state * 214013u + 2531011u;
    return random->state >> 16 & 0x7fff;
}

/* 0 to 1, both included. */
static inline double mesh_draw_share(mesh_random *random)
{
    return mesh_draw(random) / 32767.0;
}
