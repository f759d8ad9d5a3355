/* Text as the runtime sees it: glyphs that a font has shaped, and the closed contours they make once laid out.
 * Lengths are in ems and y points up. Outer contours run counter-clockwise and holes clockwise. Contours may overlap,
 * as joined letters do; a point is inside if its winding number is not zero. */
#pragma once

#include "base/array.h"

typedef struct outline_point {
    double x, y;
} outline_point;

/* A line, or a cubic Bézier, from the first point to the last. */
typedef struct glyph_curve {
    outline_point points[4];
    bool straight;
    bool closes; /* ends where its contour began */
} glyph_curve;

/* A control point of the cubic that is a quadratic Bézier. */
static inline outline_point outline_conic_handle(outline_point end, outline_point control)
{
    return (outline_point){ (end.x + 2 * control.x) / 3, (end.y + 2 * control.y) / 3 };
}

typedef struct shaped_glyph {
    uint32_t first_curve, curve_count; /* shared by all glyphs of one shape */
    uint32_t gaps_before;              /* places to its left, on its line, where spacing goes */
    outline_point origin;              /* from the left end of its baseline */
} shaped_glyph;

typedef struct shaped_line {
    uint32_t first_glyph, glyph_count, gap_count;
    double width;
} shaped_line;

/* It holds nothing of size, spacing or alignment, so changing those asks no font for anything. */
typedef struct shaped_text {
    const glyph_curve *curves;
    const shaped_glyph *glyphs;
    const shaped_line *lines;
    size_t line_count;
    double ascent, descent, line_gap; /* of the font; none is negative */
} shaped_text;

/* The options of a RESOURCE_TEXT request. */
typedef enum text_options {
    TEXT_BOLD = 1 << 0,
    TEXT_ITALIC = 1 << 1,
    TEXT_NO_LIGATURES = 1 << 2, /* for letters that are spaced out */
} text_options;

typedef struct text_layout {
    double spacing;     /* added between letters */
    double line_height; /* a multiple of the font's own */
    double align;       /* how much of each line lies left of x = 0: 0, 1/2 or 1 for left, centre or right */
    double tolerance;   /* how far a polygon may stray from its curve; above 0 */
} text_layout;

typedef struct outline_contour {
    uint32_t first, count; /* three or more points; the last joins the first */
    uint32_t glyph;        /* a hole belongs to a contour of the same glyph */
} outline_contour;

typedef struct outline {
    ARRAY(outline_point) points;
    ARRAY(outline_contour) contours;
    double top, bottom; /* the first line's ascent and the last one's descent; the first baseline is y = 0 */
} outline;

/* Lays text out as polygons. Both arrays are blocks of the zone, for zone_free. */
bool outline_of_text(zone *z, const shaped_text *text, text_layout layout, outline *result);
