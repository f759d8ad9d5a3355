#include "gl/baker.h"

#include "gl/state.h"

enum { TILE_SIDE = 2048, LONGEST_PAGE = 16384, MOST_KEPT_PROGRAMS = 256 };

/* ---- The context ---- */

static bool check_context(zone *z)
{
    if (!gl_api_installed(GL_API_DESKTOP) && !gl_api_installed(GL_API_ES))
        return gl_fail_without_driver(z, "no GL library can be loaded");
    const char *version = (const char *)glGetString(GL_VERSION);
    if (!version)
        return zone_fail(z, KILN_UNSUPPORTED, "no OpenGL context is current on this thread; make one current first");
    const bool desktop = epoxy_is_desktop_gl();
    if (epoxy_gl_version() < (desktop ? 33 : 30))
        return zone_fail(z, KILN_UNSUPPORTED, "baking needs OpenGL 3.3 or OpenGL ES 3.0, and this context is %.100s",
                         version);
    return !desktop || epoxy_gl_version() >= 42 || epoxy_has_gl_extension("GL_ARB_texture_storage") ||
           zone_fail(z, KILN_UNSUPPORTED,
                     "baking needs the extension GL_ARB_texture_storage, which this driver lacks; update it, or bake "
                     "on the CPU");
}

static int longest_side(void)
{
    GLint viewport[2] = { 0 };
    glGetIntegerv(GL_MAX_VIEWPORT_DIMS, viewport);
    const int most = MIN(gl_integer(GL_MAX_TEXTURE_SIZE), MIN(viewport[0], viewport[1]));
    int side = LONGEST_PAGE;
    while (side > most)
        side /= 2;
    return side;
}

kiln_gl *kiln_gl_create(const kiln_allocator *allocator, kiln_error *error)
{
    zone z = zone_open(allocator, NULL);
    kiln_gl *gl = check_context(&z) ? ZONE_NEW(&z, kiln_gl, 1) : NULL;
    if (!gl) {
        zone_close(&z, error);
        return NULL;
    }
    const int targets = MIN(gl_integer(GL_MAX_DRAW_BUFFERS), gl_integer(GL_MAX_COLOR_ATTACHMENTS));
    *gl = (kiln_gl){ z, longest_side(), MIN(targets, GLSL_MOST_TARGETS), gl_integer(GL_MAX_ARRAY_TEXTURE_LAYERS) };
    glGenFramebuffers(1, &gl->framebuffer);
    glGenVertexArrays(1, &gl->vertex_array);
    return gl;
}

void kiln_gl_free(kiln_gl *gl)
{
    if (!gl)
        return;
    gpu_forget_programs(gl, 0);
    gpu_forget_textures(gl, 0);
    glDeleteFramebuffers(1, &gl->framebuffer);
    glDeleteVertexArrays(1, &gl->vertex_array);
    zone z = gl->zone;
    zone_close(&z, NULL);
}

static void begin_bake(kiln_gl *gl, gl_state *saved)
{
    gl_state_borrow(saved);
    glBindFramebuffer(GL_FRAMEBUFFER, gl->framebuffer);
    glBindVertexArray(gl->vertex_array);
    gl->bakes++;
}

/* A texture that stayed attached would outlive its deletion. */
static void end_bake(kiln_gl *gl, const gl_state *saved)
{
    for (int i = 0; i < gl->most_targets; i++)
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0 + i, GL_TEXTURE_2D, 0, 0);
    gl_state_return(saved);
    gpu_forget_programs(gl, MOST_KEPT_PROGRAMS);
}

static bool compile_and_run(zone *z, kiln_gl *gl, const kiln_recipe *recipe, gpu_job job, const glsl_output *outputs,
                            size_t count)
{
    const glsl_options options = { outputs, MAX(job.options->samples, 1), gl->most_targets, TILE_SIDE,
                                   gl->longest_side };
    glsl_source source;
    glsl_schedule schedule;
    job.source = &source;
    job.schedule = &schedule;
    return glsl_source_make(z, recipe, job.requests, count, job.options, GLSL_IMAGE, &source) &&
           glsl_schedule_make(z, &source, &options, &schedule) && gpu_run(z, gl, &job);
}

/* ---- To memory ---- */

bool bake_nodes_on(zone *z, kiln_gl *gl, const kiln_recipe *recipe, const bake_request *requests, size_t count,
                   const kiln_bake_options *options)
{
    if (!gl)
        return bake_nodes(z, recipe, requests, count, options, BAKE_NORMALLY, NULL);
    zone work = zone_open_inside(z);
    glsl_output *outputs = count ? ZONE_NEW(&work, glsl_output, count) : NULL;
    if (outputs) {
        for (size_t i = 0; i < count; i++)
            outputs[i] = (glsl_output){ GLSL_AS_BITS, requests[i].picture.type != KILN_F32 };
        gl_state saved;
        begin_bake(gl, &saved);
        compile_and_run(&work, gl, recipe, (gpu_job){ .requests = requests, .options = options }, outputs, count);
        end_bake(gl, &saved);
    }
    return zone_close_inside(&work, z);
}

/* ---- To the caller's textures ---- */

static bool make_request(zone *z, const kiln_recipe *recipe, const char *name, const kiln_bake_options *options,
                         bake_request *request, bool *srgb)
{
    const graph_output *output = name ? recipe_find_output(z, recipe, name) : NULL;
    if (!output)
        return zone_fail(z, KILN_BAD_OPTION, "a texture needs an output's name");
    const bool own_size = options->width == 0 && options->height == 0;
    const picture size = { own_size ? output->about.width : options->width,
                           own_size ? output->about.height : options->height, 4 };
    if (size.width < 1 || size.height < 1)
        return zone_fail(z, KILN_BAD_OPTION, "cannot bake at %d x %d; give both sides, or neither", size.width,
                         size.height);
    if (MAX(size.width, size.height) > gl_integer(GL_MAX_TEXTURE_SIZE))
        return zone_fail(z, KILN_UNSUPPORTED,
                         "a texture of this GL driver has at most %d texels a side, so not %d x %d",
                         gl_integer(GL_MAX_TEXTURE_SIZE), size.width, size.height);
    *request = (bake_request){ output->node, output->about.channels, size };
    *srgb = output->about.srgb;
    return true;
}

static GLuint create_output(const picture *size, bool srgb, bool mipmaps)
{
    GLuint name = 0;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, mipmaps ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, size->width, size->height, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, NULL);
    return name;
}

static GLint attachment_parameter(GLenum name)
{
    GLint value = 0;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, name, &value);
    return value;
}

/* OpenGL ES 3.0 cannot tell a texture's size. */
static bool check_size(zone *z, GLuint texture, const picture *size)
{
    GLint width = size->width, height = size->height;
    if (epoxy_is_desktop_gl() || epoxy_gl_version() >= 31) {
        glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
        glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_HEIGHT, &height);
    }
    return (width == size->width && height == size->height) ||
           zone_fail(z, KILN_BAD_OPTION, "texture %u is %d x %d and the bake is %d x %d; give the options its size",
                     texture, width, height, size->width, size->height);
}

static bool inspect_texture(zone *z, GLuint texture, const picture *size, glsl_output *output)
{
    const bool exists = glIsTexture(texture);
    if (exists)
        glBindTexture(GL_TEXTURE_2D, texture);
    if (!exists || glGetError() != GL_NO_ERROR)
        return zone_fail(z, KILN_BAD_OPTION, "%u is no GL_TEXTURE_2D of the current context", texture);
    if (!check_size(z, texture, size))
        return false;
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glDrawBuffers(1, (GLenum[]){ GL_COLOR_ATTACHMENT0 });
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        return zone_fail(z, KILN_UNSUPPORTED,
                         "this context cannot draw to texture %u: it has no storage, or its format needs an extension "
                         "(OpenGL ES needs EXT_color_buffer_float for floats); GL_RGBA8 always works",
                         texture);
    const GLint type = attachment_parameter(GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE);
    /* OpenGL ES has no switch that stops an sRGB texture from encoding what is encoded already. */
    const bool encodes =
        !epoxy_is_desktop_gl() && attachment_parameter(GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING) == GL_SRGB;
    *output = (glsl_output){ encodes ? GLSL_AS_LINEAR_COLOR : GLSL_AS_COLOR, type != GL_FLOAT };
    return (type != GL_INT && type != GL_UNSIGNED_INT) ||
           zone_fail(z, KILN_BAD_OPTION, "texture %u holds integers; give one of normalised or float texels", texture);
}

static bool bake_textures(zone *z, kiln_gl *gl, const kiln_recipe *recipe, const kiln_gl_texture *textures,
                          size_t count, const kiln_bake_options *options, GLuint *names)
{
    bake_request *requests = ZONE_NEW(z, bake_request, count);
    glsl_output *outputs = ZONE_NEW(z, glsl_output, count);
    if (!requests || !outputs)
        return false;
    for (size_t i = 0; i < count; i++) {
        const picture *size = &requests[i].picture;
        bool srgb = false;
        if (!RESERVED_IS_ZERO(&textures[i], zone_first_error(z)) ||
            !make_request(z, recipe, textures[i].output, options, &requests[i], &srgb) || !bake_check(z, size, options))
            return false;
        if (size->width != requests->picture.width || size->height != requests->picture.height)
            return zone_fail(z, KILN_BAD_OPTION,
                             "these outputs suggest different sizes; bake them apart, or give a size");
        names[i] = textures[i].name ? textures[i].name : create_output(size, srgb, textures[i].mipmaps);
        if (!gl_check(z, "make a texture") || !inspect_texture(z, names[i], size, &outputs[i]))
            return false;
    }
    if (!compile_and_run(z, gl, recipe, (gpu_job){ .requests = requests, .textures = names, .options = options },
                         outputs, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        glBindTexture(GL_TEXTURE_2D, names[i]);
        if (textures[i].mipmaps)
            glGenerateMipmap(GL_TEXTURE_2D);
    }
    return gl_check(z, "make mip levels");
}

kiln_status kiln_gl_bake(kiln_gl *gl, const kiln_recipe *recipe, kiln_gl_texture *textures, size_t texture_count,
                         const kiln_bake_options *options, kiln_error *error)
{
    if (!gl || !recipe || (!textures && texture_count)) {
        error_set(error, KILN_BAD_OPTION, (place){ 0 }, "baking takes a kiln_gl, a recipe and textures to fill");
        return KILN_BAD_OPTION;
    }
    zone z = recipe_call_zone(recipe);
    GLuint *names = texture_count && check_context(&z) ? ZONE_NEW(&z, GLuint, texture_count) : NULL;
    if (!names)
        return zone_close(&z, error);
    gl_state saved;
    begin_bake(gl, &saved);
    const bool baked =
        bake_textures(&z, gl, recipe, textures, texture_count, options ? options : &(kiln_bake_options){ 0 }, names);
    for (size_t i = 0; i < texture_count; i++) {
        if (baked)
            textures[i].name = names[i];
        else if (!textures[i].name)
            glDeleteTextures(1, &names[i]);
    }
    end_bake(gl, &saved);
    return zone_close(&z, error);
}
