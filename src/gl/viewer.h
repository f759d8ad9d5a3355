/* Shows a scene in a window until the user closes it. */
#pragma once

#include "gl/renderer.h"
#include "kiln/gl.h"

typedef enum viewer_backend {
    VIEWER_CPU,
    VIEWER_GPU,      /* reloads the first scene at once */
    VIEWER_HARDWARE, /* reloads use the GPU, unless it is a software renderer, which the CPU back end outruns */
} viewer_backend;

typedef struct viewer_options {
    const char *name; /* for the title */
    gl_api api;
    int width, height;
    camera view; /* only its angles */
    float zoom;
    render_look look;
    int clip;
    float time;
    bool paused;
    viewer_backend backend;

    /* Asked a few times a second whether the scene should be loaded again. */
    bool (*changed)(void *user);
    kiln_scene *(*reload)(void *user, kiln_gl *gpu, kiln_error *error); /* a new scene or NULL; `gpu` may be NULL */
    void *user;
} viewer_options;

/* Takes over the scene, and frees it and its successors. */
bool viewer_run(zone *z, kiln_scene *scene, const viewer_options *options);
