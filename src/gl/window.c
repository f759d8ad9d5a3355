#include "gl/window.h"

#include <dlfcn.h>
#include <stdio.h>

/* clang-format off */
#define GLFW_FUNCTIONS(X) \
    X(Init) X(Terminate) X(GetError) X(WindowHint) X(CreateWindow) X(MakeContextCurrent) X(SwapInterval) \
    X(SwapBuffers) X(SetWindowTitle) X(GetWindowSize) X(GetFramebufferSize) X(WindowShouldClose) \
    X(WaitEventsTimeout) X(SetWindowUserPointer) X(SetKeyCallback) X(SetCharCallback) X(SetMouseButtonCallback) \
    X(SetCursorPosCallback) X(SetScrollCallback) X(SetWindowRefreshCallback)
/* clang-format on */

#define GLFW_LIBRARY "libglfw.so.3"

struct window {
#define MEMBER(name) __typeof__(glfw##name) *(name);
    GLFW_FUNCTIONS(MEMBER)
    GLFWwindow *handle;
    char title[256];
    void (*handle_event)(void *user, const window_event *event);
    void *user;
    float pointer_x, pointer_y;
};

/* GLFW's callbacks carry nothing of ours, and the way to ask for it is itself in the table of loaded functions. */
static window *window_of(GLFWwindow *handle)
{
    void *library = dlopen(GLFW_LIBRARY, RTLD_LAZY), *address = dlsym(library, "glfwGetWindowUserPointer");
    __typeof__(glfwGetWindowUserPointer) *get_user_pointer;
    memcpy(&get_user_pointer, &address, sizeof address);
    dlclose(library);
    return get_user_pointer(handle);
}

static void deliver(GLFWwindow *handle, window_event event)
{
    const window *w = window_of(handle);
    event.x = w->pointer_x;
    event.y = w->pointer_y;
    if (w->handle_event)
        w->handle_event(w->user, &event);
}

static void on_key(GLFWwindow *handle, int key, int scancode, int action, int modifiers)
{
    (void)scancode;
    if (action != GLFW_RELEASE)
        deliver(handle, (window_event){ WINDOW_KEY, key, modifiers & GLFW_MOD_SHIFT });
}

static void on_letter(GLFWwindow *handle, unsigned code_point)
{
    deliver(handle, (window_event){ WINDOW_LETTER, (int)code_point });
}

static void on_button(GLFWwindow *handle, int button, int action, int modifiers)
{
    deliver(handle,
            (window_event){ action == GLFW_PRESS ? WINDOW_PRESS : WINDOW_RELEASE, button, modifiers & GLFW_MOD_SHIFT });
}

static void on_move(GLFWwindow *handle, double x, double y)
{
    window *w = window_of(handle);
    int points = 0, pixels = 0;
    w->GetWindowSize(handle, &points, NULL);
    w->GetFramebufferSize(handle, &pixels, NULL);
    w->pointer_x = x * pixels / MAX(points, 1);
    w->pointer_y = y * pixels / MAX(points, 1);
    deliver(handle, (window_event){ WINDOW_MOVE });
}

static void on_scroll(GLFWwindow *handle, double sideways, double up)
{
    (void)sideways;
    deliver(handle, (window_event){ WINDOW_SCROLL, .scrolled = up });
}

static void on_refresh(GLFWwindow *handle)
{
    deliver(handle, (window_event){ WINDOW_EXPOSE });
}

static bool load_function(void *library, const char *name, void *function)
{
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

static bool load_glfw(zone *z, window *w)
{
    void *library = dlopen(GLFW_LIBRARY, RTLD_LAZY);
#define LOAD(name) &&load_function(library, "glfw" #name, &w->name)
    return (library GLFW_FUNCTIONS(LOAD)) ||
           zone_fail(z, KILN_UNSUPPORTED,
                     "a window needs GLFW 3.3 or later, and " GLFW_LIBRARY " cannot be loaded. Install it (on Debian "
                     "or Ubuntu: apt install libglfw3), or use \"kiln render\", which needs no window");
}

static const char *last_error(const window *w)
{
    const char *description = NULL;
    w->GetError(&description);
    return description ? description : "its libraries are missing";
}

static bool create(window *w, gl_api api, int width, int height)
{
    const bool es = api == GL_API_ES;
    w->WindowHint(GLFW_CLIENT_API, es ? GLFW_OPENGL_ES_API : GLFW_OPENGL_API);
    w->WindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    w->WindowHint(GLFW_CONTEXT_VERSION_MINOR, es ? 0 : 3);
    w->WindowHint(GLFW_OPENGL_PROFILE, es ? GLFW_OPENGL_ANY_PROFILE : GLFW_OPENGL_CORE_PROFILE);
    w->WindowHint(GLFW_CONTEXT_CREATION_API, es ? GLFW_EGL_CONTEXT_API : GLFW_NATIVE_CONTEXT_API);
    w->handle = gl_api_installed(api) ? w->CreateWindow(width, height, "kiln", NULL, NULL) : NULL;
    return w->handle != NULL;
}

window *window_open(zone *z, gl_api api, int width, int height)
{
    window *w = ZONE_NEW(z, window, 1);
    if (!w || !load_glfw(z, w))
        return NULL;
    if (!w->Init()) {
        zone_fail(z, KILN_UNSUPPORTED,
                  "cannot open a window (%s). Run this on a desktop, or use \"kiln render\", which needs no display",
                  last_error(w));
        return NULL;
    }
    if (!(api != GL_API_ES && create(w, GL_API_DESKTOP, width, height)) &&
        !(api != GL_API_DESKTOP && create(w, GL_API_ES, width, height))) {
        gl_fail_without_driver(z, last_error(w));
        w->Terminate();
        return NULL;
    }
    w->MakeContextCurrent(w->handle);
    w->SwapInterval(1);
    w->SetWindowUserPointer(w->handle, w);
    w->SetKeyCallback(w->handle, on_key);
    w->SetCharCallback(w->handle, on_letter);
    w->SetMouseButtonCallback(w->handle, on_button);
    w->SetCursorPosCallback(w->handle, on_move);
    w->SetScrollCallback(w->handle, on_scroll);
    w->SetWindowRefreshCallback(w->handle, on_refresh);
    return w;
}

void window_close(window *w)
{
    if (w)
        w->Terminate();
}

bool window_wait(window *w, double seconds, void (*handle)(void *user, const window_event *event), void *user)
{
    w->handle_event = handle;
    w->user = user;
    w->WaitEventsTimeout(seconds);
    w->handle_event = NULL;
    return !w->WindowShouldClose(w->handle);
}

void window_size(const window *w, int *width, int *height)
{
    w->GetFramebufferSize(w->handle, width, height);
}

void window_show_frame(window *w, const char *title)
{
    w->SwapBuffers(w->handle);
    if (!same_text(w->title, title)) {
        snprintf(w->title, sizeof w->title, "%s", title);
        w->SetWindowTitle(w->handle, title);
    }
}
