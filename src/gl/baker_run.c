/* Runs the draws of a schedule, tile by tile and page by page. */
#include "gl/baker.h"

#include "gl/program.h"
#include "glsl/text.h"

typedef struct rectangle {
    int x, y, width, height;
} rectangle;

typedef struct runner {
    zone *zone;
    kiln_gl *gl;
    const gpu_job *job;
    cached_program *programs; /* for each shader */
    gpu_texture *textures;    /* for each of the schedule's, while it lives */
    rectangle tile;
    bool is_last_tile;
    double done, total; /* draws, each counted for all its tiles */
} runner;

enum { ROWS_READ_AT_ONCE = 64 };

static const glsl_texture *planned(const runner *r, uint32_t texture)
{
    return &r->job->schedule->textures.items[texture];
}

static bool report_progress(runner *r)
{
    const kiln_bake_options *options = r->job->options;
    return !options->progress || options->progress(options->user, (float)MIN(r->done / r->total, 1)) ||
           zone_fail(r->zone, KILN_CANCELLED, "the bake was cancelled");
}

static void set_parameters(runner *r, GLuint program, uint64_t uniforms)
{
    const recipe_graph *graph = r->job->source->graph;
    const PFNGLUNIFORM1FVPROC setters[] = { glUniform1fv, glUniform2fv, glUniform3fv, glUniform4fv };
    for (size_t i = 0; i < IR_MAX_UNIFORMS; i++) {
        if (!(uniforms >> i & 1))
            continue;
        const declared_parameter *p = &graph->parameters.items[i];
        setters[p->lanes - 1](glGetUniformLocation(program, glsl_uniform_name(r->zone, graph, i)), 1, p->def.initial);
    }
}

static const cached_program *use_program(runner *r, uint32_t index)
{
    const glsl_shader *shader = &r->job->schedule->shaders.items[index];
    cached_program *program = &r->programs[index];
    const bool is_first_use = !program->name;
    if (is_first_use && !gpu_program_for(r->zone, r->gl, shader, r->job->schedule->paged, program))
        return NULL;
    glUseProgram(program->name);
    if (is_first_use)
        set_parameters(r, program->name, shader->uniforms);
    return program;
}

/* ---- Textures ---- */

static bool open_texture(runner *r, uint32_t index)
{
    const glsl_texture *t = planned(r, index);
    const bool is_output = t->role == GLSL_OUTPUT;
    if (r->textures[index].name || (is_output && r->job->textures))
        return true;
    if (!gpu_texture_take(r->zone, r->gl, t->shape, r->job->schedule->paged && !is_output, &r->textures[index]))
        return false;
    void *texels = t->role == GLSL_PICTURE ? glsl_picture_texels(r->zone, t) : NULL;
    if (texels)
        gpu_texture_upload(r->gl, &r->textures[index], texels);
    zone_free(r->zone, texels);
    return !zone_failed(r->zone);
}

static void close_finished(runner *r, const uint32_t *textures, int count, size_t draw)
{
    for (int i = 0; i < count; i++) {
        const glsl_texture *t = planned(r, textures[i]);
        const bool is_finished =
            t->role == GLSL_OUTPUT || (t->last_draw <= draw && (t->role == GLSL_SCRATCH || r->is_last_tile));
        if (is_finished)
            gpu_texture_give(r->gl, &r->textures[textures[i]]);
    }
}

static void bind_inputs(const runner *r, const glsl_draw *draw)
{
    for (int unit = 0; unit < draw->input_count; unit++) {
        const gpu_texture *t = &r->textures[draw->inputs[unit]];
        glActiveTexture(GL_TEXTURE0 + unit);
        glBindTexture(gpu_texture_target(t), t->name);
        /* A level that is being drawn must be out of the shader's reach. */
        if (t->shape.levels > 1)
            glTexParameteri(gpu_texture_target(t), GL_TEXTURE_MAX_LEVEL,
                            (draw->level ? draw->level : t->shape.levels) - 1);
    }
}

static bool attach_targets(const runner *r, const glsl_draw *draw, int page)
{
    GLenum buffers[GLSL_MOST_TARGETS];
    for (int i = 0; i < r->gl->most_targets; i++) {
        const uint32_t index = i < draw->target_count ? draw->targets[i] : 0;
        const gpu_texture *t = &r->textures[index];
        const bool is_given = planned(r, index)->role == GLSL_OUTPUT && r->job->textures;
        buffers[i] = GL_COLOR_ATTACHMENT0 + i;
        if (t->paged)
            glFramebufferTextureLayer(GL_FRAMEBUFFER, buffers[i], t->name, draw->level, page);
        else
            glFramebufferTexture2D(GL_FRAMEBUFFER, buffers[i], GL_TEXTURE_2D,
                                   is_given ? r->job->textures[planned(r, index)->output] : t->name, draw->level);
    }
    glDrawBuffers(draw->target_count, buffers);
    const GLenum status = glCheckFramebufferStatus(GL_FRAMEBUFFER);
    return status == GL_FRAMEBUFFER_COMPLETE ||
           zone_fail(r->zone, KILN_UNSUPPORTED, "the GL driver cannot draw to the bake's textures (status 0x%04x)",
                     status);
}

/* ---- Reading back ---- */

static float saturated(float number)
{
    return number > 0 ? MIN(number, 1) : 0;
}

static void store_row(const picture *p, const float *rgba, int x, int y, int width)
{
    char *to = (char *)picture_row(p, y) + (size_t)x * (size_t)p->channels * sample_size(p->type);
    for (const float *pixel = rgba; pixel < rgba + 4 * width; pixel += 4) {
        for (int c = 0; c < p->channels; c++, to += sample_size(p->type)) {
            if (p->type == KILN_U8)
                *(uint8_t *)to = (uint8_t)(saturated(pixel[c]) * 255 + 0.5f);
            else if (p->type == KILN_U16)
                memcpy(to, &(uint16_t){ (uint16_t)(saturated(pixel[c]) * 65535 + 0.5f) }, sizeof(uint16_t));
            else
                memcpy(to, &pixel[c], sizeof(float));
        }
    }
}

static bool read_back(runner *r, const glsl_draw *draw, rectangle area)
{
    float *rows = zone_alloc_raw(r->zone, (size_t)area.width * ROWS_READ_AT_ONCE, 4 * sizeof *rows);
    for (int i = 0; rows && i < draw->target_count; i++) {
        const picture *p = &r->job->requests[planned(r, draw->targets[i])->output].picture;
        glReadBuffer(GL_COLOR_ATTACHMENT0 + i);
        for (int top = 0; top < area.height; top += ROWS_READ_AT_ONCE) {
            const int count = MIN(area.height - top, ROWS_READ_AT_ONCE);
            glReadPixels(0, top, area.width, count, GL_RGBA_INTEGER, GL_UNSIGNED_INT, rows);
            if (!gl_check(r->zone, "read the bake back"))
                return false;
            for (int y = 0; y < count; y++)
                store_row(p, rows + 4 * (size_t)area.width * (size_t)y, area.x, area.y + top + y, area.width);
        }
    }
    glReadBuffer(GL_COLOR_ATTACHMENT0);
    zone_free(r->zone, rows);
    return !zone_failed(r->zone);
}

/* ---- Drawing ---- */

/* The attached image starts at texel (x, y) of the target. */
static void cover(const runner *r, const glsl_draw *draw, rectangle area, int x, int y)
{
    glUniform4i(r->programs[draw->shader].place, r->tile.x, r->tile.y, x, y);
    glViewport(area.x - x, area.y - y, area.width, area.height);
    gl_draw_cover();
}

static bool draw_pages(runner *r, const glsl_draw *draw, rectangle area)
{
    const int side = r->gl->longest_side >> draw->level;
    const int across = gpu_pages_along(r->gl, planned(r, draw->targets[0])->shape.width);
    for (int y = area.y / side * side; y < area.y + area.height; y += side) {
        for (int x = area.x / side * side; x < area.x + area.width; x += side) {
            const int left = MAX(x, area.x), top = MAX(y, area.y);
            const rectangle part = { left, top, MIN(x + side, area.x + area.width) - left,
                                     MIN(y + side, area.y + area.height) - top };
            if (!attach_targets(r, draw, y / side * across + x / side))
                return false;
            cover(r, draw, part, x, y);
        }
    }
    return true;
}

static bool draw_outputs(runner *r, const glsl_draw *draw)
{
    const int samples = MAX(r->job->options->samples, 1);
    const rectangle area = { r->tile.x / samples, r->tile.y / samples, r->tile.width / samples,
                             r->tile.height / samples };
    const bool in_place = r->job->textures != NULL;
    if (!attach_targets(r, draw, 0))
        return false;
    cover(r, draw, area, in_place ? 0 : area.x, in_place ? 0 : area.y);
    return in_place || read_back(r, draw, area);
}

static bool run_draw(runner *r, size_t index)
{
    const glsl_draw *draw = &r->job->schedule->draws.items[index];
    const cached_program *program = use_program(r, draw->shader);
    for (int i = 0; program && i < draw->input_count + draw->target_count; i++)
        if (!open_texture(r, i < draw->input_count ? draw->inputs[i] : draw->targets[i - draw->input_count]))
            return false;
    if (!program)
        return false;
    bind_inputs(r, draw);
    glUniform1i(program->level, draw->level);
    const glsl_texture *target = planned(r, draw->targets[0]);
    const rectangle area =
        target->role == GLSL_SCRATCH ? (rectangle){ 0, 0, target->shape.width, target->shape.height } : r->tile;
    if (!(target->role == GLSL_OUTPUT ? draw_outputs(r, draw) : draw_pages(r, draw, area)))
        return false;
    close_finished(r, draw->inputs, draw->input_count, index);
    close_finished(r, draw->targets, draw->target_count, index);
    return gl_check(r->zone, "draw");
}

static bool run_pass(runner *r, const glsl_pass *pass)
{
    for (int y = 0; y < pass->height; y += pass->tile_height) {
        for (int x = 0; x < pass->width; x += pass->tile_width) {
            r->tile =
                (rectangle){ x, y, MIN(pass->tile_width, pass->width - x), MIN(pass->tile_height, pass->height - y) };
            r->is_last_tile = x + r->tile.width == pass->width && y + r->tile.height == pass->height;
            for (size_t draw = pass->first_draw; draw < pass->end_draw; draw++) {
                if (!report_progress(r) || !run_draw(r, draw))
                    return false;
                r->done += (double)r->tile.width * r->tile.height / pass->width / pass->height;
            }
            /* Some systems reset a GPU that spends seconds on one batch. */
            glFlush();
        }
    }
    for (size_t i = pass->first_draw; i < pass->end_draw; i++) {
        const glsl_draw *draw = &r->job->schedule->draws.items[i];
        close_finished(r, draw->inputs, draw->input_count, pass->end_draw - 1);
    }
    return true;
}

bool gpu_run(zone *z, kiln_gl *gl, const gpu_job *job)
{
    const glsl_schedule *schedule = job->schedule;
    runner r = { z,
                 gl,
                 job,
                 ZONE_NEW(z, cached_program, schedule->shaders.count),
                 ZONE_NEW(z, gpu_texture, schedule->textures.count),
                 .total = (double)schedule->draws.count };
    if (!r.programs || !r.textures)
        return false;
    for (size_t i = 0; i < schedule->passes.count && run_pass(&r, &schedule->passes.items[i]); i++)
        continue;
    for (size_t i = 0; i < schedule->textures.count; i++)
        gpu_texture_give(gl, &r.textures[i]);
    if (!zone_failed(z) && job->options->progress)
        job->options->progress(job->options->user, 1);
    return !zone_failed(z);
}
