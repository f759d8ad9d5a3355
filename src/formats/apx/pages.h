/* The nodes of a project's texture pages. Links are not stored: a node's inputs are those that lie on top of it. */
#pragma once

#include "formats/apx/operator.h"

typedef enum apx_kind { APX_OPERATOR, APX_NOP, APX_SAVE, APX_LOAD, APX_SUBROUTINE, APX_CALL } apx_kind;

typedef struct apx_page {
    const char *name;
    int width, height; /* 0 if the file asks for more than apEx can hold */
    bool hdr;
} apx_page;

typedef struct apx_node {
    apx_kind kind;
    const xml *element;
    const char *guid, *name;
    uint32_t page;
    int left, top, right, bottom;
    apx_filter filter; /* of an Operator */
} apx_node;

typedef struct apx_pages {
    ARRAY(apx_page) pages;
    ARRAY(apx_node) nodes;  /* in the file's order */
    const apx_node **tiers; /* the same by page, then by bottom edge, then from the left */
    apx_table by_guid;
} apx_pages;

bool apx_read_pages(apx_project *p, apx_pages *pages);

/* NULL unless the GUID is that of a node of this kind. */
const apx_node *apx_find_node(const apx_pages *pages, const char *guid, apx_kind kind);

/* The nodes on top of this one, from the left, and then NULL. Start *cursor at 0. */
const apx_node *apx_next_input(const apx_pages *pages, const apx_node *node, size_t *cursor);

/* Such as `the Blur on page "Stone"`. */
const char *apx_describe_node(zone *z, const apx_pages *pages, const apx_node *node);

/* The <Parameter> children of an Operator or a call. */
void apx_read_bytes(const apx_project *p, const xml *element, uint8_t values[APX_PARAMETER_BYTES]);
