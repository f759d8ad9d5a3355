/* kiln view: a scene or a material in a window, kept up to date with its file. */
#include "cli/report.h"
#include "cli/scenes.h"
#include "cli/showing.h"
#include "cli/watch.h"
#include "formats/file.h"
#include "gl/viewer.h"

typedef struct source {
    showing showing;
    watch watch;
} source;

static bool source_changed(void *user)
{
    return watch_changed(&((source *)user)->watch);
}

static kiln_scene *source_load(void *user, kiln_gl *gpu, kiln_error *error)
{
    source *s = user;
    s->showing.swatch.gpu = gpu;
    watch_restart(&s->watch, s->showing.path, s->showing.command->load.allow_outside_paths);
    kiln_scene *scene = showing_load(&s->showing, error);
    if (!scene)
        report_error(s->showing.path, error);
    return scene;
}

/* Takes over the scene. */
static int show(source *s, kiln_scene *scene, float time, viewer_backend backend)
{
    const showing *how = &s->showing;
    viewer_options wanted = { .name = path_name(how->path),
                              .api = how->api,
                              .width = how->width,
                              .height = how->height,
                              .view = showing_camera(how),
                              .zoom = how->zoom,
                              .look = how->look,
                              .time = time,
                              .paused = option_text(how->command, "time"),
                              .backend = backend,
                              .changed = source_changed,
                              .reload = source_load,
                              .user = s };
    zone z = zone_open(NULL, &how->command->load.limits);
    const bool has_clip = input_choose_clip(how->command, scene, true, &wanted.clip, &z.error);
    if (has_clip)
        viewer_run(&z, scene, &wanted);
    else
        kiln_scene_free(scene);
    return zone_close(&z, NULL) == KILN_OK ? 0 : report_error(has_clip ? NULL : how->path, &z.error);
}

static int run_view(command *c)
{
    source s = { 0 };
    const float time = option_number(c, "time", -1e9, 1e9, 0);
    const viewer_backend backend = option_choice(c, "backend", (const char *[]){ "cpu", "gpu", NULL }, VIEWER_HARDWARE);
    if (!showing_start(&s.showing, c, 960, 720))
        return EXIT_BAD_INPUT;
    kiln_error error;
    kiln_scene *scene = source_load(&s, NULL, &error);
    const int status = scene ? show(&s, scene, time, backend) : EXIT_BAD_INPUT;
    watch_stop(&s.watch);
    return status;
}

static const option options[] = {
    { "size", "N|WxH", "Size of the window. Default: 960x720.", 's' },
    SHOWING_OPTIONS,
    { "backend", "cpu|gpu", "What bakes a material. Default: the CPU at first, then the GPU if there is one.",
      .choices = "cpu gpu" },
    { 0 },
};

const verb verb_view = {
    "view",
    "INPUT [OPTION]...",
    "Show a model or a material in a window, and reload it whenever its file is saved.",
    run_view,
    VERB_READS | VERB_EVALUATES,
    options,
    "INPUT is whatever `kiln render` takes. The window lists its keys. This needs a display, GLFW and an OpenGL "
    "driver.",
};
