/* kiln render: a scene or a material to a lit picture, or a sequence of them. */
#include "cli/inputs.h"
#include "cli/report.h"
#include "cli/scenes.h"
#include "cli/showing.h"
#include "formats/png_write.h"

enum { TURNTABLE_FRAMES = 36, MOST_FRAMING_MOMENTS = 49 };

typedef struct film {
    showing showing;
    const char *file;
    int frames;
    bool is_sequence, turns;
    float start, seconds_per_frame;
    int clip;

    kiln_scene *scene;
    kiln_pose *pose;
    renderer *renderer;
    stage stage;
    camera view;
} film;

static void read_options(film *f, command *c)
{
    f->file = option_text(c, "file");
    if (f->file && !path_has_extension(f->file, ".png"))
        usage_error(c, "this writes PNG, so -o takes a name that ends in .png, not \"%s\"", f->file);
    f->turns = option_text(c, "turntable");
    f->frames = (int)option_whole(c, "frames", 1, 100000, 0);
    f->start = option_number(c, "time", -1e9, 1e9, 0);
    f->seconds_per_frame = option_text(c, "fps") ? 1 / option_number(c, "fps", 0.01, 1000, 0) : 0;
    f->is_sequence = f->turns || f->frames || f->seconds_per_frame > 0;
}

/* A sequence stops one frame short of the clip's end, so that it loops. */
static bool plan_time(zone *z, film *f)
{
    const command *c = f->showing.command;
    const bool is_timed = option_text(c, "time"), moves = f->is_sequence && (!f->turns || f->seconds_per_frame > 0);
    if (!input_choose_clip(f->showing.command, f->scene, is_timed || moves, &f->clip, &z->error))
        return false;
    if (f->clip == KILN_REST && moves && !f->turns)
        return zone_fail(z, KILN_BAD_OPTION, "this has no animation to make frames of; --turntable turns it instead");

    const bool is_frozen = f->turns && is_timed && f->seconds_per_frame == 0;
    const float span = is_frozen ? 0 : MAX(kiln_clip_at(f->scene, (size_t)f->clip).duration - f->start, 0);
    if (!f->frames && f->seconds_per_frame > 0 && f->clip != KILN_REST)
        f->frames = (int)CLAMP(span / f->seconds_per_frame + 0.5f, 1, 100000);
    if (!f->frames)
        f->frames = f->turns ? TURNTABLE_FRAMES : 1;
    if (f->seconds_per_frame == 0)
        f->seconds_per_frame = span / f->frames;
    return true;
}

static bool aim_camera(zone *z, film *f)
{
    const showing *s = &f->showing;
    const shot whole = { .clip = f->clip,
                         .moments = f->seconds_per_frame > 0 ? MIN(f->frames, MOST_FRAMING_MOMENTS) : 1,
                         .start = f->start,
                         .end = f->start + f->seconds_per_frame * (f->frames - 1),
                         .aspect = (float)s->width / s->height,
                         .all_around = f->turns };
    f->view = showing_camera(s);
    if (!camera_frame(z, f->scene, f->pose, &whole, &f->stage, &f->view))
        return false;
    f->view.distance /= s->zoom;
    return true;
}

static const char *frame_path(zone *z, const film *f, int frame)
{
    const int stem = (int)(strlen(f->file) - strlen(".png"));
    const int digits = MAX(snprintf(NULL, 0, "%d", f->frames - 1), 3);
    return f->is_sequence ? zone_format(z, "%.*s-%0*d%s", stem, f->file, digits, frame, f->file + stem) : f->file;
}

static bool save_picture(zone *z, const char *path, const picture *image)
{
    bytes file;
    const char *directory = path ? path_directory(z, path) : NULL;
    if (!directory || !directory_make(z, directory) || !png_encode(z, image, PNG_SRGB, &file) ||
        !file_write(z, path, &file, 1))
        return false;
    zone_free(z, (void *)file.data);
    return true;
}

static bool draw_frame(film *f, int frame, const picture *image)
{
    camera view = f->view;
    view.yaw -= f->turns ? 360.0f * frame / f->frames : 0;
    if (frame == 0 || f->seconds_per_frame > 0) {
        kiln_pose_sample(f->pose, f->clip, f->start + f->seconds_per_frame * frame);
        if (!renderer_set_pose(f->renderer, f->pose, f->stage))
            return false;
    }
    return renderer_draw_picture(f->renderer, &view, &f->showing.look, image);
}

static void shoot(zone *z, film *f)
{
    const showing *s = &f->showing;
    picture image = { s->width, s->height, s->look.backdrop[3] > 0 ? 3 : 4, KILN_U8 };
    if (!(f->scene = showing_load(&f->showing, &z->error)) || !(f->pose = kiln_pose_create(f->scene, &z->error)) ||
        !plan_time(z, f) || !aim_camera(z, f) || !picture_allocate(z, &image) || !(f->renderer = renderer_create(z)) ||
        !renderer_set_scene(f->renderer, f->scene, &z->error))
        return;
    if (f->scene->parts.count == 0)
        report_warning((void *)s->path,
                       &(kiln_error){ .message = "the scene has no triangles, so the picture is empty" });

    for (int frame = 0; frame < f->frames; frame++) {
        const char *path = frame_path(z, f, frame);
        if (!draw_frame(f, frame, &image) || !save_picture(z, path, &image))
            return;
        puts(path);
        fflush(stdout);
    }
}

static int run_render(command *c)
{
    film f = { 0 };
    read_options(&f, c);
    if (!showing_start(&f.showing, c, 512, 512))
        return EXIT_BAD_INPUT;
    zone z = zone_open(NULL, &c->load.limits);
    if (!f.file)
        f.file = zone_format(&z, "%s-render.png", input_stem(c, f.showing.path));

    gl_context context = { 0 };
    const bool has_driver = f.file && gl_context_open(&z, f.showing.api, &context);
    if (has_driver)
        shoot(&z, &f);
    renderer_destroy(f.renderer);
    gl_context_close(&context);
    kiln_pose_free(f.pose);
    kiln_scene_free(f.scene);
    return zone_close(&z, NULL) == KILN_OK ? 0 : report_error(has_driver ? f.showing.path : NULL, &z.error);
}

static const option options[] = {
    { "file", "FILE.png", "Where the picture goes. Default: <input>-render.png.", 'o' },
    { "size", "N|WxH", "Size of the picture in pixels. Default: 512.", 's' },
    { "frames", "N", "Write N frames of the clip, as FILE-000.png and so on." },
    { "fps", "N", "Write the clip at N frames a second." },
    { "turntable", NULL, "Turn the scene once around, in 36 frames or as many as --frames says." },
    SHOWING_OPTIONS,
    { 0 },
};

const verb verb_render = {
    "render",
    "INPUT [-o FILE.png] [OPTION]...",
    "Draw a model or a material in a studio, with no display, and print the picture's path.",
    run_render,
    VERB_READS | VERB_EVALUATES,
    options,
    "INPUT is a glTF file, a recipe, or the name of a recipe in the library. A recipe without meshes is shown on a\n"
    "shape, by its outputs base_color, normal, roughness, metallic, occlusion, emission and height.\n"
    "This needs an OpenGL driver but no GPU.",
};
