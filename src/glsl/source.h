/* What shaders are printed from: a recipe's plan, in which declared parameters are uniforms wherever they can be. */
#pragma once

#include "cpu/bake.h"
#include "recipe/lower.h"

typedef enum glsl_domain { GLSL_IMAGE, GLSL_SOLID /* a function of a position */ } glsl_domain;

/* It points into itself, so it cannot be copied. */
typedef struct glsl_source {
    const recipe_graph *graph;
    uint64_t pinned;
    ir_builder ir;
    lowering *lowering;
    ir_plan plan;
} glsl_source;

/* The requests' pictures give the size and the channels, and need no pixels. */
bool glsl_source_make(zone *z, const kiln_recipe *recipe, const bake_request *requests, size_t count,
                      const kiln_bake_options *options, glsl_domain domain, glsl_source *source);
