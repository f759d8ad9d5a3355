/* Prints instructions as the statements of one GLSL function. A value that is read once becomes part of its reader's
 * expression; the others get variables, named after the nodes they come from. */
#pragma once

#include "glsl/source.h"
#include "glsl/text.h"

typedef struct glsl_term glsl_term;

typedef struct glsl_shared_text {
    const char *expression, *name;
} glsl_shared_text;

typedef struct glsl_code {
    printer out;
    const glsl_source *source;
    const ir_pass *pass;
    const uint32_t *uses; /* for each value of the pass: how often this function reads it */
    glsl_term *terms;
    bool guards_order; /* of the arithmetic, at some cost to the reader */
    uint64_t uniforms; /* that were read */
    const graph_node *author, *heading;
    unsigned variable_count;
    ARRAY(glsl_shared_text) shared;
    hash_index shared_index;
} glsl_code;

bool glsl_code_begin(glsl_code *c, zone *z, const glsl_source *source, const ir_pass *pass, const uint32_t *uses);

/* Goes before the value's other calls, and values go in the order of the pass. */
void glsl_turn_to(glsl_code *c, ir_value value);
/* Prints any instruction that reads no texture. It takes `pixel` or `p` from the function around it. */
void glsl_compute(glsl_code *c, ir_value value);
/* For the others. The expression is a float, and binds as tightly as a call. */
void glsl_define(glsl_code *c, ir_value value, const char *expression);

const char *glsl_float(glsl_code *c, ir_value value);
const char *glsl_vector(glsl_code *c, const ir_value *values, int count);

/* The name of a variable that holds the expression, which is computed once however often it is asked for. */
const char *glsl_share(glsl_code *c, const char *type, const char *expression);
