/* From a recipe's nodes to pixels: lower, plan, run. */
#pragma once

#include "cpu/run.h"
#include "recipe/recipe.h"

typedef struct bake_request {
    uint32_t node;
    int node_channels; /* how the node is meant: 1 (grey, lane x), 3 (opaque RGB) or 4 (RGBA) */
    picture picture;   /* where it goes, in any channel count; all pictures of one bake have one size */
} bake_request;

typedef enum bake_mode {
    BAKE_NORMALLY,
    BAKE_DRY,         /* fills only the report; the pictures need no pixels */
    BAKE_UNOPTIMISED, /* for tests: no optimiser and no fast path */
} bake_mode;

/* The options' width and height are not used. `report` may be NULL. */
bool bake_nodes(zone *z, const kiln_recipe *recipe, const bake_request *requests, size_t count,
                const kiln_bake_options *options, bake_mode mode, run_report *report);

/* What every back end does alike: refuse a size or an option, and pick a request's channels from its node's lanes. */
bool bake_check(zone *z, const picture *size, const kiln_bake_options *options);
ir_output bake_channels(ir_builder *ir, op_vec value, const bake_request *request);
