/* Text and bars over a window's picture. They are painted into a coarse image, which is then drawn enlarged. */
#pragma once

#include "gl/context.h"
#include "gl/pixel_font.h"

enum { OVERLAY_PADDING = 4, OVERLAY_LINE_HEIGHT = PIXEL_FONT_HEIGHT + 2 };

typedef struct overlay_color {
    uint8_t red, green, blue, alpha;
} overlay_color;

/* { 0 } is ready for overlay_begin. Places are in dots from the top left. */
typedef struct overlay {
    int width, height, dot_size; /* a dot is dot_size pixels wide */
    overlay_color *dots;
    GLuint program, texture, no_vertices;
} overlay;

/* Clears it, for a framebuffer of that many pixels. */
bool overlay_begin(zone *z, overlay *o, int width, int height);
void overlay_box(overlay *o, int x, int y, int width, int height, overlay_color color);
/* Light text on a panel just large enough, wrapped at the right edge. */
void overlay_panel(overlay *o, int x, int y, const char *text, overlay_color panel);
int overlay_panel_height(const overlay *o, int x, const char *text);
void overlay_draw(const overlay *o); /* over the bound framebuffer */
void overlay_destroy(overlay *o);
