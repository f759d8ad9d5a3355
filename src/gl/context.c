#include "gl/context.h"

#define EGL_NO_X11
#include <dlfcn.h>
#include <epoxy/egl.h>

enum { MOST_DEVICES = 16 };

/* The library stays loaded: libepoxy is about to want it, and drivers do not survive being unloaded. */
static bool can_load(const char *library)
{
    return dlopen(library, RTLD_LAZY | RTLD_LOCAL) != NULL;
}

bool gl_api_installed(gl_api api)
{
    return api == GL_API_ES ? can_load("libGLESv2.so.2") : can_load("libOpenGL.so.0") || can_load("libGL.so.1");
}

bool gl_fail_without_driver(zone *z, const char *reason)
{
    return zone_fail(z, KILN_UNSUPPORTED,
                     "no OpenGL 3.3 or OpenGL ES 3.0 driver: %s. Install Mesa, which needs no GPU (on Debian or "
                     "Ubuntu: apt install libegl1 libgl1 libgles2 libgl1-mesa-dri)",
                     reason);
}

static bool open_api(EGLDisplay display, gl_api api, gl_context *context)
{
    static const EGLint desktop[] = {
        EGL_CONTEXT_MAJOR_VERSION,           3,       EGL_CONTEXT_MINOR_VERSION, 3, EGL_CONTEXT_OPENGL_PROFILE_MASK,
        EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, EGL_NONE
    };
    static const EGLint embedded[] = { EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE };
    const bool es = api == GL_API_ES;
    const EGLint wanted[] = { EGL_RENDERABLE_TYPE, es ? EGL_OPENGL_ES3_BIT : EGL_OPENGL_BIT, EGL_SURFACE_TYPE, 0,
                              EGL_NONE };
    EGLConfig config;
    EGLint found = 0;
    if (!gl_api_installed(api) || !eglBindAPI(es ? EGL_OPENGL_ES_API : EGL_OPENGL_API) ||
        !eglChooseConfig(display, wanted, &config, 1, &found) || !found)
        return false;

    EGLContext handle = eglCreateContext(display, config, EGL_NO_CONTEXT, es ? embedded : desktop);
    if (handle == EGL_NO_CONTEXT)
        return false;
    if (!eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, handle)) {
        eglDestroyContext(display, handle);
        return false;
    }
    *context = (gl_context){ display, handle };
    return true;
}

static bool open_on(EGLDisplay display, gl_api api, gl_context *context)
{
    if (display == EGL_NO_DISPLAY || !eglInitialize(display, NULL, NULL))
        return false;
    return (api != GL_API_ES && open_api(display, GL_API_DESKTOP, context)) ||
           (api != GL_API_DESKTOP && open_api(display, GL_API_ES, context));
}

/* How drivers other than Mesa work without a display. */
static bool open_on_a_device(gl_api api, gl_context *context)
{
    EGLDeviceEXT devices[MOST_DEVICES];
    EGLint count = 0;
    if (!eglQueryDevicesEXT(MOST_DEVICES, devices, &count))
        return false;
    for (int i = 0; i < count; i++)
        if (open_on(eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, devices[i], NULL), api, context))
            return true;
    return false;
}

bool gl_context_open(zone *z, gl_api api, gl_context *context)
{
    *context = (gl_context){ 0 };
    if (!can_load("libEGL.so.1"))
        return gl_fail_without_driver(z, "libEGL.so.1 cannot be loaded");

    if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless") &&
        open_on(eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL), api, context))
        return true;
    if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_EXT_platform_device") && open_on_a_device(api, context))
        return true;
    return gl_fail_without_driver(z, "EGL offers no such context");
}

/* The display stays initialised, since it is shared with every other context of the process. */
void gl_context_close(gl_context *context)
{
    if (context->handle) {
        eglMakeCurrent(context->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        eglDestroyContext(context->display, context->handle);
    }
    *context = (gl_context){ 0 };
}

bool gl_check(zone *z, const char *task)
{
    const GLenum error = glGetError();
    if (error == GL_OUT_OF_MEMORY)
        return zone_fail(z, KILN_NO_MEMORY, "the GL driver has too little memory to %s; try a smaller size", task);
    return error == GL_NO_ERROR ||
           zone_fail(z, KILN_UNSUPPORTED, "the GL driver failed to %s (error 0x%04x)", task, error);
}
