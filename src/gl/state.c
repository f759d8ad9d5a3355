#include "gl/state.h"

typedef struct setting {
    GLenum name;
    bool desktop_only;
    GLint plain;
} setting;

/* Depth and stencil tests do nothing without their buffers. */
static const setting switches[] = {
    { GL_SCISSOR_TEST },
    { GL_CULL_FACE },
    { GL_DITHER },
    { GL_RASTERIZER_DISCARD },
    { GL_FRAMEBUFFER_SRGB, true },
    { GL_COLOR_LOGIC_OP, true },
    { GL_POLYGON_SMOOTH, true },
    { GL_CLIP_DISTANCE0, true },
    { GL_CLIP_DISTANCE1, true },
    { GL_CLIP_DISTANCE2, true },
    { GL_CLIP_DISTANCE3, true },
    { GL_CLIP_DISTANCE4, true },
    { GL_CLIP_DISTANCE5, true },
    { GL_CLIP_DISTANCE6, true },
    { GL_CLIP_DISTANCE7, true },
};

static const setting packings[] = {
    { GL_PACK_ALIGNMENT, false, 1 }, { GL_PACK_ROW_LENGTH },       { GL_PACK_SKIP_ROWS },
    { GL_PACK_SKIP_PIXELS },         { GL_PACK_SWAP_BYTES, true }, { GL_UNPACK_ALIGNMENT, false, 1 },
    { GL_UNPACK_ROW_LENGTH },        { GL_UNPACK_SKIP_ROWS },      { GL_UNPACK_SKIP_PIXELS },
    { GL_UNPACK_IMAGE_HEIGHT },      { GL_UNPACK_SKIP_IMAGES },    { GL_UNPACK_SWAP_BYTES, true },
};

_Static_assert(COUNT_OF(switches) <= GL_STATE_SWITCHES && COUNT_OF(packings) <= GL_STATE_PACKINGS, "no room to save");

/* Whether blending and the colour mask can differ from one draw buffer to the next. */
static int separate_buffers(void)
{
    return epoxy_is_desktop_gl() || epoxy_gl_version() >= 32 ? MIN(gl_integer(GL_MAX_DRAW_BUFFERS), GL_STATE_BUFFERS)
                                                             : 0;
}

static void save(gl_state *s)
{
    const bool desktop = epoxy_is_desktop_gl();
    *s = (gl_state){ gl_integer(GL_CURRENT_PROGRAM),
                     gl_integer(GL_VERTEX_ARRAY_BINDING),
                     gl_integer(GL_DRAW_FRAMEBUFFER_BINDING),
                     gl_integer(GL_READ_FRAMEBUFFER_BINDING),
                     gl_integer(GL_PIXEL_PACK_BUFFER_BINDING),
                     gl_integer(GL_PIXEL_UNPACK_BUFFER_BINDING),
                     gl_integer(GL_ACTIVE_TEXTURE) };
    glGetIntegerv(GL_VIEWPORT, s->viewport);
    if (desktop)
        glGetIntegerv(GL_POLYGON_MODE, s->polygon_mode);
    for (size_t i = 0; i < COUNT_OF(packings); i++)
        s->packings[i] = desktop || !packings[i].desktop_only ? gl_integer(packings[i].name) : 0;
    for (size_t i = 0; i < COUNT_OF(switches); i++)
        s->switches[i] = (desktop || !switches[i].desktop_only) && glIsEnabled(switches[i].name);
    for (int i = 0; i < GL_STATE_UNITS; i++) {
        glActiveTexture(GL_TEXTURE0 + i);
        s->units[i].plain = gl_integer(GL_TEXTURE_BINDING_2D);
        s->units[i].array = gl_integer(GL_TEXTURE_BINDING_2D_ARRAY);
        s->units[i].sampler = gl_integer(GL_SAMPLER_BINDING);
    }
    s->buffers[0].blends = glIsEnabled(GL_BLEND);
    glGetBooleanv(GL_COLOR_WRITEMASK, s->buffers[0].mask);
    for (int i = 1, count = separate_buffers(); i < count; i++) {
        s->buffers[i].blends = glIsEnabledi(GL_BLEND, i);
        glGetBooleani_v(GL_COLOR_WRITEMASK, i, s->buffers[i].mask);
    }
}

static void set_buffers(const gl_state *s)
{
    const GLboolean *mask = s->buffers[0].mask;
    (s->buffers[0].blends ? glEnable : glDisable)(GL_BLEND);
    glColorMask(mask[0], mask[1], mask[2], mask[3]);
    for (int i = 1, count = separate_buffers(); i < count; i++) {
        mask = s->buffers[i].mask;
        (s->buffers[i].blends ? glEnablei : glDisablei)(GL_BLEND, i);
        glColorMaski(i, mask[0], mask[1], mask[2], mask[3]);
    }
}

void gl_state_return(const gl_state *saved)
{
    const bool desktop = epoxy_is_desktop_gl();
    glUseProgram(saved->program);
    glBindVertexArray(saved->vertex_array);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, saved->draw_framebuffer);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, saved->read_framebuffer);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, saved->pack_buffer);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, saved->unpack_buffer);
    glViewport(saved->viewport[0], saved->viewport[1], saved->viewport[2], saved->viewport[3]);
    if (desktop)
        glPolygonMode(GL_FRONT_AND_BACK, saved->polygon_mode[0]);
    for (size_t i = 0; i < COUNT_OF(packings); i++)
        if (desktop || !packings[i].desktop_only)
            glPixelStorei(packings[i].name, saved->packings[i]);
    for (size_t i = 0; i < COUNT_OF(switches); i++)
        if (desktop || !switches[i].desktop_only)
            (saved->switches[i] ? glEnable : glDisable)(switches[i].name);
    for (int i = 0; i < GL_STATE_UNITS; i++) {
        glActiveTexture(GL_TEXTURE0 + i);
        glBindTexture(GL_TEXTURE_2D, saved->units[i].plain);
        glBindTexture(GL_TEXTURE_2D_ARRAY, saved->units[i].array);
        glBindSampler(i, saved->units[i].sampler);
    }
    glActiveTexture(saved->active_unit);
    set_buffers(saved);
}

void gl_state_borrow(gl_state *saved)
{
    /* A lost context may report its loss for ever. */
    for (int i = 0; i < 16 && glGetError() != GL_NO_ERROR; i++)
        continue;
    save(saved);
    gl_state plain = { .active_unit = GL_TEXTURE0, .polygon_mode = { GL_FILL } };
    for (size_t i = 0; i < COUNT_OF(packings); i++)
        plain.packings[i] = packings[i].plain;
    for (int i = 0; i < GL_STATE_BUFFERS; i++)
        memset(plain.buffers[i].mask, GL_TRUE, sizeof plain.buffers[i].mask);
    gl_state_return(&plain);
}
