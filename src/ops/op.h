/* A texture operator is one table row and one function that emits IR. It touches no pixel, so it serves every back end.
 */
#pragma once

#include "ir/maths.h"
#include "ops/param.h"
#include "ops/resource.h"

enum { OP_MAX_PARAMS = 24 };

#define NO_NODE UINT32_MAX

typedef struct op_vec {
    ir_value lane[4];
} op_vec;

/* Where a node is evaluated: at the coordinate q, in tiles, for the pixels of a grid. */
typedef struct op_frame {
    double across[3], down[3]; /* how far q moves from one pixel to the next, not counting warps */
    int width, height;
    ir_value q[3];
    uint32_t padding; /* frames are compared byte by byte */
} op_frame;

/* What a recipe gives for one parameter. */
typedef struct op_arg {
    uint32_t node;     /* or NO_NODE, and then `literal` holds */
    bool varies;       /* with the coordinate */
    const doc *source; /* NULL if left at its default */
    param_value literal;
    uint32_t declared;  /* the recipe's own parameter that `literal` comes from, */
    int declared_lanes; /* and how many lanes that gives: 0 if there is none such, 1 if one number fills all */
} op_arg;

typedef struct op_context op_context;

typedef enum op_flags {
    OP_READS_COORDINATE = 1 << 0,
    OP_TILES = 1 << 1,                 /* the result repeats from tile to tile, provided its inputs do */
    OP_DEPENDS_ON_RESOLUTION = 1 << 2, /* a larger bake is not just a sharper one */
    OP_CHAOTIC = 1 << 3,               /* a rounding error can grow into another picture */
} op_flags;

typedef struct op_def {
    const char *name;
    op_vec (*lower)(op_context *op);
    const param_def *params;
    int param_count;
    unsigned flags;
    help_text help;
    const char *alias;
    /* Optional: checks what the rows cannot say, when the recipe is loaded. */
    bool (*check)(zone *z, const op_arg *args);
    /* Optional: names the resource that op_context.resource is to hold; with no path and no text, none. */
    resource_request (*request)(const op_arg *args);
    const void *data; /* for a row that a recipe defines */
} op_def;

#define OP_PARAMS(rows) rows, COUNT_OF(rows)

/* The usual first parameter. One named "input" also takes input_scale, input_rotate and input_offset. */
#define OP_INPUT(kind, param_flags, text)                                                                              \
    {                                                                                                                  \
        "input", kind, .flags = (param_flags), .alias = "position", .help = (text)                                     \
    }

/* What lowering has spent, for an operator whose own work depends on the recipe to add to. */
typedef struct op_effort {
    uint64_t depth; /* held to the nesting limit */
    uint64_t steps; /* of custom filters' code */
} op_effort;

struct op_context {
    ir_builder *ir;
    const op_def *def;
    const op_arg *args;
    const op_frame *frame;
    const void *resource;
    const double *window;         /* the recipe's world window: offset xyz, then scale xyz */
    uint32_t seed;                /* of the whole bake */
    op_vec values[OP_MAX_PARAMS]; /* each parameter at `frame`, except fields, tables and text */
    op_vec (*evaluate)(op_context *op, int param, const op_frame *frame);
    void *lowering;
    op_effort *effort;
};

static inline op_vec op_vector(const op_context *op, int param)
{
    return op->values[param];
}

static inline ir_value op_scalar(const op_context *op, int param)
{
    return op->values[param].lane[0];
}

/* A PARAM_FIELD at a frame of the operator's choosing. */
static inline op_vec op_field(op_context *op, int param, const op_frame *frame)
{
    return op->evaluate(op, param, frame);
}

/* These read a parameter that does not vary. */
double op_lane_number(const op_context *op, int param, int lane);
double op_number(const op_context *op, int param);
int op_int(const op_context *op, int param);

/* The bake's seed, mixed with an int parameter. */
uint32_t op_seed(const op_context *op, int param);

static inline op_vec op_splat(ir_value value)
{
    return (op_vec){ { value, value, value, value } };
}

static inline op_vec op_xyzw(ir_value x, ir_value y, ir_value z, ir_value w)
{
    return (op_vec){ { x, y, z, w } };
}

/* The frame of a whole image: q = ((column + 1/2) / width, (row + 1/2) / height, 0). */
op_frame op_grid_frame(ir_builder *ir, int width, int height);

/* ---- The table ---- */

typedef struct op_family {
    const char *title;
    const op_def *ops;
    size_t count;
} op_family;

/* Both give NULL past the end. */
const op_family *op_family_at(size_t index);
const op_def *op_at(size_t index);
const op_def *op_find(const char *name); /* by name or alias */

/* The loader puts these into a graph itself. */
extern const op_def op_input_transform; /* parameters: input, input_scale, input_rotate, input_offset */
extern const op_def op_literal;         /* parameter: the value */
/* What a parameter that is declared an int or a choice, or a bool, makes of a node that does not vary. */
extern const op_def op_as_int, op_as_bool;
