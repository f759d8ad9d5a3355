/* Borrows someone else's context: saves all the state that a bake changes or depends on, and puts it back. */
#pragma once

#include "gl/context.h"

enum { GL_STATE_UNITS = 16, GL_STATE_BUFFERS = 8, GL_STATE_SWITCHES = 24, GL_STATE_PACKINGS = 16 };

typedef struct gl_state {
    GLint program, vertex_array, draw_framebuffer, read_framebuffer, pack_buffer, unpack_buffer, active_unit;
    GLint viewport[4], polygon_mode[2], packings[GL_STATE_PACKINGS];
    struct {
        GLint plain, array, sampler;
    } units[GL_STATE_UNITS];
    struct {
        GLboolean blends, mask[4];
    } buffers[GL_STATE_BUFFERS];
    GLboolean switches[GL_STATE_SWITCHES];
} gl_state;

/* Leaves the state such that a fragment reaches its target as it is, and pixels move tightly packed. */
void gl_state_borrow(gl_state *saved);
void gl_state_return(const gl_state *saved);
