/* An OpenGL context that needs no display, through EGL. Include this before any other GL header. */
#pragma once

#include "base/zone.h"

#include <epoxy/gl.h>

typedef enum gl_api { GL_API_ANY, GL_API_DESKTOP /* OpenGL 3.3 core */, GL_API_ES /* OpenGL ES 3.0 */ } gl_api;

typedef struct gl_context {
    void *display, *handle;
} gl_context;

/* Makes a context current on this thread. It has no default framebuffer. On a machine without a driver this fails
 * with KILN_UNSUPPORTED and says what to install. */
bool gl_context_open(zone *z, gl_api api, gl_context *context);
void gl_context_close(gl_context *context); /* deletes every object made in it; accepts one that is all zero */

/* libepoxy aborts at the first GL call if the API's library is missing, so whoever makes a context asks first. */
bool gl_api_installed(gl_api api);

/* Records that there is no usable driver, and why. Gives false. */
bool gl_fail_without_driver(zone *z, const char *reason);

/* Turns a pending GL error into the zone's. `task` completes "the GL driver failed to ...". */
bool gl_check(zone *z, const char *task);

static inline int gl_integer(GLenum name)
{
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}
