/* One Operator of a texture page, written as a node of the recipe. */
#pragma once

#include "formats/apx/library.h"

enum { APX_PARAMETER_BYTES = 16 };

typedef struct apx_operator {
    const xml *element;
    const char *key; /* what the node should be called */
    apx_filter filter;
    uint8_t bytes[APX_PARAMETER_BYTES], seed;
    apx_texture inputs[APX_MAX_INPUTS];
    int width, height;
    bool hdr;
} apx_operator;

/* Where a filter's declared parameter starts among the bytes, or -1 if it has no such. */
int apx_parameter_offset(const apx_filter *filter, int index);

apx_texture apx_write_operator(apx_project *p, const apx_operator *op);

/* ---- payloads.c ---- */

/* Adds the Operator's image, text or splines to its parameters. Gives NULL, or else why that cannot be done. */
const char *apx_add_payload(apx_project *p, const apx_operator *op, doc *parameters);
