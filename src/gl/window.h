/* A window with a GL context. GLFW is loaded only here and only when asked for, so kiln starts without it. */
#pragma once

#include "gl/context.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

typedef enum window_event_kind {
    WINDOW_KEY,    /* pressed or repeating: `code` is a GLFW_KEY_ */
    WINDOW_LETTER, /* typed: `code` is its code point */
    WINDOW_PRESS,  /* `code` is a GLFW_MOUSE_BUTTON_ */
    WINDOW_RELEASE,
    WINDOW_MOVE,
    WINDOW_SCROLL,
    WINDOW_EXPOSE /* must be drawn again */
} window_event_kind;

typedef struct window_event {
    window_event_kind kind;
    int code;
    bool shift;
    float x, y; /* the pointer, in framebuffer pixels from the top left */
    float scrolled;
} window_event;

typedef struct window window;

/* Makes its context current. Fails with KILN_UNSUPPORTED and says what is missing. One at a time. */
window *window_open(zone *z, gl_api api, int width, int height);
void window_close(window *w); /* accepts NULL */

/* Waits up to that long for events and hands over each. False once the user has closed the window. */
bool window_wait(window *w, double seconds, void (*handle)(void *user, const window_event *event), void *user);

void window_size(const window *w, int *width, int *height); /* of the framebuffer */
void window_show_frame(window *w, const char *title);
