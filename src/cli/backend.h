/* --backend: what bakes a verb's textures. */
#pragma once

#include "cli/command.h"
#include "gl/baker.h"

#define BACKEND_OPTION                                                                                                 \
    {                                                                                                                  \
        "backend", "cpu|gpu", "What bakes the textures. The GPU needs no display. Default: cpu.", .choices = "cpu gpu" \
    }

typedef struct backend {
    gl_context context;
    kiln_gl *gl; /* NULL for the CPU */
} backend;

bool backend_is_gpu(command *c);

/* Prints the error and gives false if the GPU is asked for and there is none. */
bool backend_open(command *c, backend *b);
void backend_close(backend *b);

bool backend_bake(zone *z, kiln_gl *gpu, const kiln_recipe *recipe, const bake_request *requests, size_t count,
                  const kiln_bake_options *options);
