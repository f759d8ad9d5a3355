#include "gl/viewer.h"

#include "gl/viewer_state.h"

#include <time.h>

#define WATCH_SECONDS 0.2   /* between looks at the file */
#define SMOOTH_SECONDS 0.04 /* if a full frame takes longer, moving ones take one sample a pixel */

enum { FRAMING_MOMENTS = 17 };

typedef struct viewer {
    zone *zone;
    const viewer_options *options;
    window *window;
    renderer *renderer;
    kiln_gl *gpu;
    overlay overlay;
    kiln_scene *scene;
    kiln_pose *pose;
    stage stage;
    viewer_state state;
    double full_frame_seconds;
    bool shows_draft;
} viewer;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

/* Frees the new scene if it cannot be shown, and otherwise the old one. */
static bool adopt(viewer *v, kiln_scene *scene, kiln_error *error)
{
    kiln_pose *pose = kiln_pose_create(scene, error);
    const bool shown = pose && renderer_set_scene(v->renderer, scene, error);
    kiln_pose_free(shown ? v->pose : pose);
    kiln_scene_free(shown ? v->scene : scene);
    if (!shown)
        return false;

    viewer_state *s = &v->state;
    s->scene = v->scene = scene;
    v->pose = pose;
    s->clip = MIN(s->clip, (int)kiln_clip_count(scene) - 1);
    s->time = CLAMP(s->time, 0, kiln_clip_at(scene, (size_t)s->clip).duration);
    s->needs_framing = true;
    return true;
}

static void reload(viewer *v)
{
    viewer_state *s = &v->state;
    kiln_error error;
    kiln_scene *scene = v->options->reload(v->options->user, v->gpu, &error);
    s->problem = scene && adopt(v, scene, &error) ? (kiln_error){ 0 } : error;
    s->needs_reload = false;
    s->needs_drawing = true;
}

static bool frame_clip(viewer *v)
{
    viewer_state *s = &v->state;
    const shot whole_clip = { .clip = s->clip,
                              .moments = s->clip == KILN_REST ? 1 : FRAMING_MOMENTS,
                              .end = kiln_clip_at(v->scene, (size_t)s->clip).duration,
                              .aspect = (float)s->width / s->height,
                              .all_around = true };
    return camera_frame(v->zone, v->scene, v->pose, &whole_clip, &v->stage, &s->home);
}

static bool update_pose(viewer *v)
{
    viewer_state *s = &v->state;
    if (s->needs_framing && !frame_clip(v))
        return false;
    if (!s->needs_framing && !s->needs_pose)
        return true;
    s->needs_framing = s->needs_pose = false;
    s->needs_drawing = true;
    kiln_pose_sample(v->pose, s->clip, s->time);
    return renderer_set_pose(v->renderer, v->pose, v->stage);
}

static bool draw(viewer *v, bool draft)
{
    viewer_state *s = &v->state;
    render_look look = s->look;
    look.samples = draft ? 1 : look.samples;
    s->view.target = glms_vec3_add(s->home.target, s->pan);
    s->view.distance = s->home.distance / s->zoom;

    const double start = now();
    if (!renderer_draw(v->renderer, &s->view, &look, 0, s->width, s->height) ||
        !overlay_begin(v->zone, &v->overlay, s->width, s->height))
        return false;
    viewer_paint(s, &v->overlay);
    overlay_draw(&v->overlay);
    if (!draft) {
        glFinish();
        v->full_frame_seconds = now() - start;
    }

    char title[256];
    viewer_status(s, title, sizeof title);
    window_show_frame(v->window, title);
    s->dot_size = v->overlay.dot_size;
    s->needs_drawing = false;
    v->shows_draft = draft;
    return true;
}

static bool refresh(viewer *v)
{
    viewer_state *s = &v->state;
    int width, height;
    window_size(v->window, &width, &height);
    if (width <= 0 || height <= 0)
        return true; /* minimised */
    s->needs_framing |= width != s->width || height != s->height;
    s->width = width;
    s->height = height;

    if (!update_pose(v))
        return false;
    if (s->needs_drawing)
        return draw(v, v->full_frame_seconds > SMOOTH_SECONDS);
    return !v->shows_draft || s->drag != DRAG_NONE || draw(v, false);
}

static void run(viewer *v)
{
    viewer_state *s = &v->state;
    double advanced = now(), watched = advanced;
    while (refresh(v)) {
        if (!window_wait(v->window, viewer_is_animating(s) ? 1e-3 : WATCH_SECONDS, viewer_handle, s) || s->quits)
            return;
        const double time = now();
        if (time - watched >= WATCH_SECONDS) {
            s->needs_reload |= v->options->changed(v->options->user);
            watched = time;
        }
        if (s->needs_reload)
            reload(v);
        viewer_advance(s, (float)(time - advanced));
        advanced = time;
    }
}

static bool open_gpu(viewer *v)
{
    const char *name = (const char *)glGetString(GL_RENDERER);
    const bool is_software = strstr(name, "llvmpipe") || strstr(name, "softpipe") || strstr(name, "SwiftShader");
    if (v->options->backend == VIEWER_HARDWARE && !is_software)
        v->gpu = kiln_gl_create(NULL, NULL);
    v->state.needs_reload = v->options->backend == VIEWER_GPU;
    return v->options->backend != VIEWER_GPU || (v->gpu = kiln_gl_create(NULL, &v->zone->error));
}

bool viewer_run(zone *z, kiln_scene *scene, const viewer_options *options)
{
    viewer v = { .zone = z,
                 .options = options,
                 .state = { .name = options->name,
                            .view = options->view,
                            .home = options->view,
                            .zoom = options->zoom,
                            .look = options->look,
                            .clip = options->clip,
                            .time = options->time,
                            .playing = !options->paused,
                            .shows_help = true } };
    v.window = window_open(z, options->api, options->width, options->height);
    v.renderer = v.window ? renderer_create(z) : NULL;
    if (!v.renderer)
        kiln_scene_free(scene);
    else if (adopt(&v, scene, &z->error) && open_gpu(&v))
        run(&v);

    if (v.renderer)
        overlay_destroy(&v.overlay);
    kiln_gl_free(v.gpu);
    renderer_destroy(v.renderer);
    window_close(v.window);
    kiln_pose_free(v.pose);
    kiln_scene_free(v.scene);
    return !zone_failed(z);
}
