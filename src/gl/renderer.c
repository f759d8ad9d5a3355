#include "gl/renderer.h"

#include "gl/shadows.h"
#include "gl/studio.h"
#include "scene/pose.h"

#include <float.h>
#include <stdlib.h>

#define SOLID_ALPHA 0.99f /* from here up, a blended texel hides what is behind it */

typedef struct canvas {
    GLuint framebuffer, color, depth;
    int width, height;
} canvas;

typedef struct queued_part {
    float distance;
    size_t index;
} queued_part;

/* All that lasts as long as one scene. */
typedef struct shown_scene {
    zone zone;
    model model;
    queued_part *queue;
} shown_scene;

struct renderer {
    zone *zone;
    variant_set variants;
    studio studio;
    shadows shadows;
    GLuint no_vertices;
    canvas samples, finished;
    shown_scene *shown;
};

/* What one picture's draws share. */
typedef struct frame {
    const render_look *look;
    int samples;
    vec3s eye, toward_key;
    mat3s stage_to_studio, screen_to_ray;
    mat4s stage_to_clip;
} frame;

render_look render_default_look(void)
{
    return (render_look){ .samples = 3,
                          .exposure = 1,
                          .key_strength = 1,
                          .ambient_strength = 1,
                          .backdrop = { 0.77f, 0.77f, 0.785f, 1 },
                          .vignette = 0.2f,
                          .ground_shadow = true };
}

static void canvas_destroy(canvas *c)
{
    glDeleteFramebuffers(1, &c->framebuffer);
    glDeleteTextures(1, &c->color);
    glDeleteRenderbuffers(1, &c->depth);
    *c = (canvas){ 0 };
}

static int largest_side(void)
{
    return MIN(gl_integer(GL_MAX_TEXTURE_SIZE), gl_integer(GL_MAX_RENDERBUFFER_SIZE));
}

/* Binds the canvas. One for the scene is sRGB, so that it blends in linear light, and has depth. */
static bool canvas_prepare(zone *z, canvas *c, int width, int height, bool for_scene)
{
    if (MAX(width, height) > largest_side())
        return zone_fail(z, KILN_UNSUPPORTED, "this GL driver draws at most %d pixels a side; choose a smaller size",
                         largest_side());
    if (c->width != width || c->height != height) {
        canvas_destroy(c);
        *c = (canvas){ .width = width, .height = height };
        glGenFramebuffers(1, &c->framebuffer);
        glBindFramebuffer(GL_FRAMEBUFFER, c->framebuffer);
        glActiveTexture(GL_TEXTURE0 + UNIT_SPARE);
        c->color = gl_texture_create(GL_TEXTURE_2D, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, for_scene ? GL_SRGB8_ALPHA8 : GL_RGBA8, width, height, 0, GL_RGBA,
                     GL_UNSIGNED_BYTE, NULL);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, c->color, 0);
        if (for_scene) {
            glGenRenderbuffers(1, &c->depth);
            glBindRenderbuffer(GL_RENDERBUFFER, c->depth);
            glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, width, height);
            glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, c->depth);
        }
    }
    glBindFramebuffer(GL_FRAMEBUFFER, c->framebuffer);
    glViewport(0, 0, width, height);
    return gl_check(z, "make room for the picture");
}

renderer *renderer_create(zone *z)
{
    renderer *r = ZONE_NEW(z, renderer, 1);
    if (!r)
        return NULL;
    r->zone = z;
    glGenVertexArrays(1, &r->no_vertices);
    shadows_create(&r->shadows);
    if (studio_create(z, &r->studio))
        return r;
    renderer_destroy(r);
    return NULL;
}

static void drop_scene(renderer *r, shown_scene *shown, kiln_error *error)
{
    if (shown) {
        model_destroy(&shown->model);
        zone_close(&shown->zone, error);
        zone_free(r->zone, shown);
    }
}

void renderer_destroy(renderer *r)
{
    if (!r)
        return;
    drop_scene(r, r->shown, NULL);
    canvas_destroy(&r->samples);
    canvas_destroy(&r->finished);
    shadows_destroy(&r->shadows);
    studio_destroy(&r->studio);
    variants_destroy(&r->variants);
    glDeleteVertexArrays(1, &r->no_vertices);
    zone_free(r->zone, r);
}

bool renderer_set_scene(renderer *r, const kiln_scene *scene, kiln_error *error)
{
    shown_scene *shown = ZONE_NEW(r->zone, shown_scene, 1);
    if (!shown) {
        *error = r->zone->error;
        return false;
    }
    shown->zone = zone_open_inside(r->zone);
    shown->queue = ZONE_NEW(&shown->zone, queued_part, scene->parts.count);
    if (!shown->queue || !model_create(&shown->zone, &shown->model, scene)) {
        drop_scene(r, shown, error);
        return false;
    }
    drop_scene(r, r->shown, NULL);
    r->shown = shown;
    return true;
}

bool renderer_set_pose(renderer *r, const kiln_pose *pose, stage where)
{
    return model_set_pose(r->zone, &r->shown->model, pose, where) &&
           shadows_cast_from_sky(r->zone, &r->shadows, &r->variants, &r->shown->model);
}

static void bind_lighting(const renderer *r, const frame *f, GLuint program)
{
    gl_texture_bind(UNIT_ENVIRONMENT, GL_TEXTURE_CUBE_MAP, r->studio.environment);
    gl_texture_bind(UNIT_DIFFUSE, GL_TEXTURE_CUBE_MAP, r->studio.diffuse);
    gl_texture_bind(UNIT_REFLECTANCE, GL_TEXTURE_2D, r->studio.reflectance_table);
    shadows_bind(&r->shadows, program);
    gl_set_mat4(program, "stage_to_clip", f->stage_to_clip.raw);
    gl_set_mat3(program, "stage_to_studio", f->stage_to_studio.raw);
    gl_set_vec3(program, "eye", f->eye.raw);
    gl_set_vec3(program, "key_direction", f->toward_key.raw);
    gl_set_vec3(program, "key_irradiance", glms_vec3_scale(studio_key_irradiance(), f->look->key_strength).raw);
    gl_set_float(program, "ambient_strength", f->look->ambient_strength);
    gl_set_float(program, "exposure", f->look->exposure);
    gl_set_float(program, "ground_height", r->shown->model.stage.ground_height);
    gl_set_int(program, "samples", f->samples);
}

/* `culled` is GL_FRONT, GL_BACK or GL_NONE. */
static void draw_faces(const model_part *part, GLenum culled)
{
    if (culled != GL_NONE) {
        glEnable(GL_CULL_FACE);
        glCullFace(culled);
    }
    model_draw(part->primitive, false, 1);
    glDisable(GL_CULL_FACE);
}

static bool draw_part(renderer *r, const frame *f, size_t index, bool blended)
{
    const model *m = &r->shown->model;
    const model_part *part = &m->parts[index];
    const GLuint program = variant_use(r->zone, &r->variants, part->features);
    if (!program)
        return false;
    bind_lighting(r, f, program);
    model_bind_part(m, index, program);
    const float solid_from = part->material->alpha == SCENE_MASK ? part->material->alpha_cutoff : SOLID_ALPHA;
    gl_set_vec2(program, "alpha_kept", blended ? 0 : solid_from, blended ? solid_from : FLT_MAX);
    gl_set_int(program, "blended", blended);
    glFrontFace(pose_mirrors(m->pose, index) ? GL_CW : GL_CCW);

    const bool both_windings = part->material->double_sided || (part->features & VARIANT_SKINNED);
    if (both_windings && blended)
        draw_faces(part, GL_FRONT);
    draw_faces(part, both_windings && !blended ? GL_NONE : GL_BACK);
    return true;
}

static int nearest_first(const void *left, const void *right)
{
    const queued_part *a = left, *b = right;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

/* What is solid goes first, from near to far, so that little is shaded twice; then the rest, from far to near. */
static bool draw_parts(renderer *r, const frame *f)
{
    const model *m = &r->shown->model;
    const size_t count = m->scene->parts.count;
    queued_part *queue = r->shown->queue;
    for (size_t i = 0; i < count; i++)
        queue[i] = (queued_part){ fminf(glms_vec3_distance(model_part_middle(m, i), f->eye), FLT_MAX), i };
    qsort(queue, count, sizeof *queue, nearest_first);

    bool drawn = true;
    glEnable(GL_DEPTH_TEST);
    for (size_t i = 0; i < count && drawn; i++)
        drawn = draw_part(r, f, queue[i].index, false);

    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    glDepthMask(GL_FALSE);
    for (size_t i = count; i-- > 0 && drawn;)
        if (m->parts[queue[i].index].material->alpha == SCENE_BLEND)
            drawn = draw_part(r, f, queue[i].index, true);
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
    glDisable(GL_DEPTH_TEST);
    return drawn;
}

/* OpenGL ES always encodes what it writes to an sRGB texture. */
static void set_srgb_encoding(bool on)
{
    if (epoxy_is_desktop_gl())
        (on ? glEnable : glDisable)(GL_FRAMEBUFFER_SRGB);
}

static bool draw_samples(renderer *r, const frame *f, int width, int height)
{
    if (!canvas_prepare(r->zone, &r->samples, width * f->samples, height * f->samples, true))
        return false;
    set_srgb_encoding(true);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    const bool drawn = draw_parts(r, f);
    set_srgb_encoding(false);
    return drawn;
}

static bool finish(renderer *r, const frame *f)
{
    const GLuint program = variant_use(r->zone, &r->variants, VARIANT_FINISH);
    if (!program)
        return false;
    shadows_bind(&r->shadows, program);
    gl_texture_bind(UNIT_SAMPLES, GL_TEXTURE_2D, r->samples.color);
    gl_set_int(program, "samples", f->samples);
    gl_set_vec3(program, "eye", f->eye.raw);
    gl_set_mat3(program, "screen_to_ray", f->screen_to_ray.raw);
    gl_set_vec4(program, "backdrop", f->look->backdrop);
    gl_set_int(program, "even_border", f->look->even_border);
    gl_set_float(program, "vignette", f->look->vignette);
    gl_set_float(program, "shadow_strength", f->look->ground_shadow);
    gl_set_float(program, "ground_height", r->shown->model.stage.ground_height);
    glBindVertexArray(r->no_vertices);
    gl_draw_cover();
    return gl_check(r->zone, "draw the scene");
}

static frame plan_frame(const camera *view, const render_look *look, int width, int height)
{
    const float aspect = (float)width / height;
    const vec2s spread = camera_spread(view, aspect);
    const mat3s axes = camera_axes(view->yaw, view->pitch), studio_axes = camera_axes(view->yaw + look->light_yaw, 0);
    return (frame){
        .look = look,
        .samples = MAX(MIN(look->samples, largest_side() / MAX(width, height)), 1),
        .eye = camera_eye(view),
        .toward_key = glms_mat3_mulv(studio_axes, studio_key_direction()),
        .stage_to_studio = glms_mat3_transpose(studio_axes),
        .screen_to_ray = { .col = { glms_vec3_scale(axes.col[0], spread.x), glms_vec3_scale(axes.col[1], spread.y),
                                    glms_vec3_negate(axes.col[2]) } },
        .stage_to_clip = camera_stage_to_clip(view, aspect),
    };
}

bool renderer_draw(renderer *r, const camera *view, const render_look *look, GLuint framebuffer, int width, int height)
{
    const frame f = plan_frame(view, look, width, height);
    const model *m = &r->shown->model;
    if (!shadows_cast_from_key(r->zone, &r->shadows, &r->variants, m, f.toward_key))
        return false;
    glBindVertexArray(r->no_vertices);
    if ((look->ground_shadow && !shadows_cast_on_ground(r->zone, &r->shadows, &r->variants, m)) ||
        !draw_samples(r, &f, width, height))
        return false;
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, width, height);
    return finish(r, &f);
}

static void read_picture(const picture *target, uint8_t *rgba)
{
    glReadPixels(0, 0, target->width, target->height, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    for (int y = target->height - 1; y >= 0; y--) {
        uint8_t *row = picture_row(target, y);
        for (int x = 0; x < target->width; x++, rgba += 4)
            for (int lane = 0; lane < target->channels; lane++)
                *row++ = rgba[lane];
    }
}

bool renderer_draw_picture(renderer *r, const camera *view, const render_look *look, const picture *target)
{
    if (!canvas_prepare(r->zone, &r->finished, target->width, target->height, false) ||
        !renderer_draw(r, view, look, r->finished.framebuffer, target->width, target->height))
        return false;
    uint8_t *rgba = zone_alloc_raw(r->zone, (size_t)target->width * (size_t)target->height, 4);
    if (!rgba)
        return false;
    read_picture(target, rgba);
    zone_free(r->zone, rgba);
    return gl_check(r->zone, "hand back the picture");
}
