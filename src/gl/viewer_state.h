/* What the viewer shows, how input changes that, and the words and bars that tell of it. */
#pragma once

#include "gl/overlay.h"
#include "gl/renderer.h"
#include "gl/window.h"

typedef enum viewer_drag { DRAG_NONE, DRAG_ORBIT, DRAG_PAN, DRAG_SCRUB } viewer_drag;

typedef struct viewer_state {
    const char *name;
    const kiln_scene *scene;
    kiln_error problem; /* why the file as it now is cannot be shown, if it cannot */

    camera view, home; /* `home` frames the clip */
    float zoom;        /* view.distance is home.distance / zoom */
    vec3s pan;         /* view.target is home.target + pan */
    render_look look;
    int clip;
    float time;
    bool playing, shows_help;

    int width, height; /* of the framebuffer */
    viewer_drag drag;
    float pointer_x, pointer_y;
    int dot_size; /* of the overlay as last painted */

    /* What input has asked of the main loop. */
    bool needs_reload, needs_framing, needs_pose, needs_drawing, quits;
} viewer_state;

void viewer_handle(void *state, const window_event *event);
bool viewer_is_animating(const viewer_state *s);
void viewer_advance(viewer_state *s, float seconds); /* if it is playing */

void viewer_paint(const viewer_state *s, overlay *o);
void viewer_status(const viewer_state *s, char *text, size_t size); /* one line */
