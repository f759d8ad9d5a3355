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

/* Prints the error and gives false if the GPU is asked for and there is none. */
bool backend_open(command *c, backend *b);
void backend_close(backend *b);
