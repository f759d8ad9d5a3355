/* Shows a scene in a window until the user closes it. */
#pragma once

#include "gl/renderer.h"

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

    /* Asked a few times a second whether the scene should be loaded again. */
    bool (*changed)(void *user);
    kiln_scene *(*reload)(void *user, kiln_error *error); /* gives a new scene, or NULL */
    void *user;
} viewer_options;

/* Takes over the scene, and frees it and its successors. */
bool viewer_run(zone *z, kiln_scene *scene, const viewer_options *options);
