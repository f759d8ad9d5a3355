/* The programs and textures that a baker keeps. */
#include "gl/baker.h"

#include "gl/program.h"
#include "glsl/text.h"

#define MOST_IDLE_BYTES (UINT64_C(256) << 20)

/* ---- Programs ---- */

static GLuint build_program(zone *z, const glsl_shader *shader, int page_bits)
{
    printer head = { z };
    /* Being invariant still lets a driver fuse a multiplication with an addition. */
    if (epoxy_is_desktop_gl() && epoxy_has_gl_extension("GL_ARB_gpu_shader5"))
        print_text(&head, "#extension GL_ARB_gpu_shader5 : enable\n#define invariant precise\n");
    if (page_bits)
        glsl_print(&head, "#define KILN_PAGE_BITS %d\n", page_bits);
    if (shader->reads_16_bits)
        print_text(&head, "#define KILN_16_BITS\n");
    glsl_print_library(&head, shader->text);
    const gl_program_source source = { { gl_cover_vertex_source }, { glsl_text_of(&head), shader->text } };
    const GLuint program = zone_failed(z) ? 0 : gl_program_build(z, &source);
    if (program)
        glUseProgram(program);
    for (int unit = 0; program && unit < GLSL_MOST_INPUTS; unit++)
        gl_set_int(program, glsl_format(z, "kiln_input%d", unit), unit);
    return program;
}

bool gpu_program_for(zone *z, kiln_gl *gl, const glsl_shader *shader, bool paged, cached_program *program)
{
    const int page_bits = paged ? __builtin_ctz((unsigned)gl->longest_side) : 0;
    const uint64_t hash = hash_add(shader->hash, (uint64_t)page_bits);
    for (size_t i = 0; i < gl->programs.count; i++) {
        if (gl->programs.items[i].hash == hash) {
            gl->programs.items[i].last_bake = gl->bakes;
            *program = gl->programs.items[i];
            return true;
        }
    }
    zone scratch = zone_open_inside(z);
    const GLuint name = build_program(&scratch, shader, page_bits);
    if (zone_close_inside(&scratch, z)) {
        gl->compilations++;
        *program = (cached_program){ hash, name, glGetUniformLocation(name, "kiln_place"),
                                     glGetUniformLocation(name, "kiln_level"), gl->bakes };
        if (ARRAY_PUSH(&gl->zone, &gl->programs, *program))
            return true;
        zone_move_error(&gl->zone, z);
    }
    glDeleteProgram(name);
    return false;
}

void gpu_forget_programs(kiln_gl *gl, size_t most_kept)
{
    while (gl->programs.count > most_kept) {
        cached_program *oldest = gl->programs.items;
        for (cached_program *p = oldest; p < ARRAY_END(&gl->programs); p++)
            oldest = p->last_bake < oldest->last_bake ? p : oldest;
        glDeleteProgram(oldest->name);
        *oldest = gl->programs.items[--gl->programs.count];
    }
}

/* ---- Textures ---- */

static uint64_t bytes_in(glsl_shape shape)
{
    const uint64_t size = (uint64_t)shape.width * (uint64_t)shape.height * glsl_texel_size(shape);
    return shape.levels > 1 ? size + size / 3 : size;
}

static bool create_texture(zone *z, const kiln_gl *gl, gpu_texture *t)
{
    static const GLenum formats[2][3] = { { GL_R32UI, GL_RG32UI, GL_RGBA32UI }, { GL_R16UI, GL_RG16UI, GL_RGBA16UI } };
    const glsl_shape s = t->shape;
    const GLenum target = gpu_texture_target(t), format = formats[s.storage != IR_FLOAT32][s.channels / 2];
    const int64_t pages = (int64_t)gpu_pages_along(gl, s.width) * gpu_pages_along(gl, s.height);
    if (pages > gl->most_pages)
        return zone_fail(z, KILN_UNSUPPORTED,
                         "a raster of %d x %d is more than this GL driver can hold; bake it smaller, or on the CPU",
                         s.width, s.height);
    glGenTextures(1, &t->name);
    glBindTexture(target, t->name);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, s.levels > 1 ? GL_NEAREST_MIPMAP_NEAREST : GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    if (t->paged)
        glTexStorage3D(target, s.levels, format, MIN(s.width, gl->longest_side), MIN(s.height, gl->longest_side),
                       (int)pages);
    else
        glTexStorage2D(target, s.levels, format, s.width, s.height);
    if (gl_check(z, glsl_format(z, "make a texture of %d x %d", s.width, s.height)))
        return true;
    glDeleteTextures(1, &t->name);
    t->name = 0;
    return false;
}

static gpu_texture remove_idle(kiln_gl *gl, size_t index)
{
    const gpu_texture removed = gl->idle.items[index];
    memmove(gl->idle.items + index, gl->idle.items + index + 1, (--gl->idle.count - index) * sizeof removed);
    gl->idle_bytes -= bytes_in(removed.shape);
    return removed;
}

bool gpu_texture_take(zone *z, kiln_gl *gl, glsl_shape shape, bool paged, gpu_texture *texture)
{
    if (z->used + gl->taken_bytes + bytes_in(shape) > z->limits.memory)
        return zone_fail(
            z, KILN_OVER_LIMIT,
            "the bake's textures pass the \"memory\" limit of %llu bytes; bake it smaller or raise the limit",
            (unsigned long long)z->limits.memory);
    *texture = (gpu_texture){ 0, shape, paged };
    for (size_t i = gl->idle.count; i-- > 0 && !texture->name;)
        if (gl->idle.items[i].paged == paged && memcmp(&gl->idle.items[i].shape, &shape, sizeof shape) == 0)
            *texture = remove_idle(gl, i);
    if (!texture->name && !create_texture(z, gl, texture))
        return false;
    gl->taken_bytes += bytes_in(shape);
    return true;
}

void gpu_forget_textures(kiln_gl *gl, uint64_t most_kept)
{
    while (gl->idle_bytes > most_kept) {
        const GLuint oldest = remove_idle(gl, 0).name;
        glDeleteTextures(1, &oldest);
    }
}

void gpu_texture_give(kiln_gl *gl, gpu_texture *texture)
{
    if (!texture->name)
        return;
    gl->taken_bytes -= bytes_in(texture->shape);
    if (ARRAY_PUSH(&gl->zone, &gl->idle, *texture))
        gl->idle_bytes += bytes_in(texture->shape);
    else
        glDeleteTextures(1, &texture->name);
    gl->zone.error = (kiln_error){ 0 }; /* a texture that cannot be kept is no loss */
    *texture = (gpu_texture){ 0 };
    gpu_forget_textures(gl, MOST_IDLE_BYTES);
}

void gpu_texture_upload(const kiln_gl *gl, const gpu_texture *texture, const void *texels)
{
    static const GLenum layouts[] = { GL_RED_INTEGER, GL_RG_INTEGER, GL_RGBA_INTEGER };
    const glsl_shape s = texture->shape;
    const GLenum layout = layouts[s.channels / 2], type = s.storage == IR_FLOAT32 ? GL_UNSIGNED_INT : GL_UNSIGNED_SHORT;
    const int side = gl->longest_side;
    glBindTexture(gpu_texture_target(texture), texture->name);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, s.width);
    if (!texture->paged)
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, s.width, s.height, layout, type, texels);
    for (int y = 0, page = 0; texture->paged && y < s.height; y += side)
        for (int x = 0; x < s.width; x += side, page++)
            glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, page, MIN(s.width - x, side), MIN(s.height - y, side), 1,
                            layout, type,
                            (const char *)texels + ((size_t)y * (size_t)s.width + (size_t)x) * glsl_texel_size(s));
}
