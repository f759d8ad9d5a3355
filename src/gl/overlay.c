#include "gl/overlay.h"

#include "gl/program.h"
#include "gl/texture.h"

static const char fragment_source[] = "uniform sampler2D dots;\n"
                                      "uniform float dot_size, height;\n"
                                      "out vec4 fragment;\n"
                                      "void main() {\n"
                                      "    vec2 pixel = vec2(gl_FragCoord.x, height - gl_FragCoord.y);\n"
                                      "    fragment = texelFetch(dots, ivec2(pixel / dot_size), 0);\n"
                                      "}\n";

bool overlay_begin(zone *z, overlay *o, int width, int height)
{
    if (!o->program) {
        o->program = gl_program_build(z, &(gl_program_source){ { gl_cover_vertex_source }, { fragment_source } });
        glGenVertexArrays(1, &o->no_vertices);
        glActiveTexture(GL_TEXTURE0);
        o->texture = gl_texture_create(GL_TEXTURE_2D, GL_NEAREST);
    }
    o->dot_size = MAX(MIN(width / 440, height / 320), 1);
    o->width = (width + o->dot_size - 1) / o->dot_size;
    o->height = (height + o->dot_size - 1) / o->dot_size;
    zone_free(z, o->dots);
    o->dots = zone_alloc(z, (size_t)o->width * (size_t)o->height, sizeof *o->dots);
    if (zone_failed(z))
        return false;
    glUseProgram(o->program);
    gl_set_float(o->program, "dot_size", o->dot_size);
    gl_set_float(o->program, "height", height);
    return true;
}

void overlay_box(overlay *o, int x, int y, int width, int height, overlay_color color)
{
    for (int row = MAX(y, 0); row < MIN(y + height, o->height); row++)
        for (int column = MAX(x, 0); column < MIN(x + width, o->width); column++)
            o->dots[row * o->width + column] = color;
}

/* The bytes of text's first line, which ends at a newline or at the last space that fits. */
static int line_length(const char *text, int columns)
{
    const int whole = (int)strcspn(text, "\n");
    if (whole <= columns)
        return whole;
    for (int length = columns; length > 0; length--)
        if (text[length] == ' ')
            return length;
    return columns;
}

static const char *next_line(const char *text, int length)
{
    return text + length + (text[length] == ' ' || text[length] == '\n');
}

static void write_line(overlay *o, int x, int y, const char *text, int length)
{
    for (int row = 0; row < PIXEL_FONT_HEIGHT; row++)
        for (int column = 0; column < length * PIXEL_FONT_WIDTH; column++)
            if (pixel_font_covers(text[column / PIXEL_FONT_WIDTH], column % PIXEL_FONT_WIDTH, row))
                overlay_box(o, x + column, y + row, 1, 1, (overlay_color){ 240, 240, 240, 255 });
}

typedef struct layout {
    int columns, lines, width, height;
} layout;

static layout lay_out(const overlay *o, int x, const char *text)
{
    const int columns = MAX((o->width - x - 3 * OVERLAY_PADDING) / PIXEL_FONT_WIDTH, 1);
    int lines = 0, widest = 0;
    for (; *text; text = next_line(text, line_length(text, columns)), lines++)
        widest = MAX(widest, line_length(text, columns));
    return (layout){ columns, lines, widest * PIXEL_FONT_WIDTH + 2 * OVERLAY_PADDING - 1,
                     (lines - 1) * OVERLAY_LINE_HEIGHT + PIXEL_FONT_HEIGHT + 2 * OVERLAY_PADDING - 1 };
}

int overlay_panel_height(const overlay *o, int x, const char *text)
{
    return lay_out(o, x, text).height;
}

void overlay_panel(overlay *o, int x, int y, const char *text, overlay_color panel)
{
    const layout l = lay_out(o, x, text);
    overlay_box(o, x, y, l.width, l.height, panel);
    for (int i = 0; i < l.lines; i++) {
        const int length = line_length(text, l.columns);
        write_line(o, x + OVERLAY_PADDING, y + OVERLAY_PADDING + i * OVERLAY_LINE_HEIGHT, text, length);
        text = next_line(text, length);
    }
}

void overlay_draw(const overlay *o)
{
    glUseProgram(o->program);
    glBindVertexArray(o->no_vertices);
    gl_texture_bind(0, GL_TEXTURE_2D, o->texture);
    glBindSampler(0, 0);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, o->width, o->height, 0, GL_RGBA, GL_UNSIGNED_BYTE, o->dots);
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    gl_draw_cover();
    glDisable(GL_BLEND);
}

void overlay_destroy(overlay *o)
{
    glDeleteProgram(o->program);
    glDeleteTextures(1, &o->texture);
    glDeleteVertexArrays(1, &o->no_vertices);
}
