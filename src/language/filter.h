/* A custom filter: code that is parsed once, and then lowers to IR as a built-in operator does. */
#pragma once

#include "language/syntax.h"

/* A constant that is written out, or computed by a line of code from the filter's parameters. */
typedef struct filter_setting {
    script code; /* holds if it has text */
    double lanes[4];
    bool given;
} filter_setting;

/* How an input or a pass is stored and read. */
typedef struct filter_raster {
    filter_setting size;
    ir_storage storage;
    ir_sampler edges;
} filter_raster;

typedef struct filter {
    op_def def; /* its data points back here */
    param_def params[OP_MAX_PARAMS];
    symbol symbols[OP_MAX_PARAMS]; /* what the code calls each of those */
    int input_count;               /* inputs come first */
    int seed;                      /* the index of that parameter */
    script code;
    filter_setting passes;
    filter_raster output, *inputs;
} filter;

/* Appends a row. `width` is the lanes that the code sees of a vector; 0 makes it an input. */
bool filter_add_parameter(zone *z, filter *f, param_def def, int width);

/* Parses the code and the settings, and completes `def`. */
bool filter_compile(zone *z, filter *f);

/* The filter that a row was made for, or NULL. */
const filter *filter_of(const op_def *def);

/* A node of this row gets a filter of its own, once its arguments are bound. Gives NULL on failure. */
bool is_expression(const op_def *def);
const filter *filter_from_expression(zone *z, const op_arg *args);

/* Finds what only running can, such as a loop that does not end. `steps` counts the work of all trials. */
bool filter_try(zone *z, const filter *f, const op_arg *args, uint64_t *steps);
