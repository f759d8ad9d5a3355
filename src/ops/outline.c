#include "ops/outline.h"

#include <math.h>

enum { MOST_STEPS = 256, MOST_POINTS = 1 << 22 };

static double bend_at(const outline_point p[3])
{
    const double x = p[0].x - 2 * p[1].x + p[2].x, y = p[0].y - 2 * p[1].y + p[2].y;
    return sqrt(x * x + y * y);
}

/* Wang's formula: so many equal steps keep a cubic within the tolerance of its chords. */
static int steps_for(const glyph_curve *curve, double tolerance)
{
    if (curve->straight)
        return 1;
    const double steps = ceil(sqrt(0.75 * MAX(bend_at(curve->points), bend_at(curve->points + 1)) / tolerance));
    return (int)CLAMP(steps, 1, MOST_STEPS);
}

static outline_point point_on(const outline_point p[4], double t, outline_point origin)
{
    const double s = 1 - t, a = s * s * s, b = 3 * s * s * t, c = 3 * s * t * t, d = t * t * t;
    return (outline_point){ a * p[0].x + b * p[1].x + c * p[2].x + d * p[3].x + origin.x,
                            a * p[0].y + b * p[1].y + c * p[2].y + d * p[3].y + origin.y };
}

static bool add_glyph(zone *z, outline *o, const shaped_text *text, uint32_t index, outline_point origin,
                      double tolerance)
{
    const shaped_glyph *glyph = &text->glyphs[index];
    size_t first = o->points.count;
    for (uint32_t i = 0; i < glyph->curve_count; i++) {
        const glyph_curve *curve = &text->curves[glyph->first_curve + i];
        for (int step = 0, steps = steps_for(curve, tolerance); step < steps; step++)
            if (!ARRAY_PUSH(z, &o->points, point_on(curve->points, (double)step / steps, origin)))
                return false;
        if (!curve->closes)
            continue;
        if (o->points.count > MOST_POINTS)
            return zone_fail(z, KILN_OVER_LIMIT,
                             "the text's outline needs more than %d points; make it smaller or shorter", MOST_POINTS);
        const outline_contour contour = { (uint32_t)first, (uint32_t)(o->points.count - first), index };
        if (contour.count < 3)
            o->points.count = first;
        else if (!ARRAY_PUSH(z, &o->contours, contour))
            return false;
        first = o->points.count;
    }
    return true;
}

bool outline_of_text(zone *z, const shaped_text *text, text_layout layout, outline *result)
{
    const double pitch = (text->ascent + text->descent + text->line_gap) * layout.line_height;
    *result = (outline){ .top = text->ascent, .bottom = -text->descent - pitch * (double)(text->line_count - 1) };
    for (size_t row = 0; row < text->line_count; row++) {
        const shaped_line *line = &text->lines[row];
        const double left = -layout.align * (line->width + layout.spacing * line->gap_count);
        for (uint32_t i = line->first_glyph; i < line->first_glyph + line->glyph_count; i++) {
            const shaped_glyph *glyph = &text->glyphs[i];
            const outline_point origin = { left + glyph->origin.x + layout.spacing * glyph->gaps_before,
                                           glyph->origin.y - pitch * (double)row };
            if (!add_glyph(z, result, text, i, origin, layout.tolerance))
                return false;
        }
    }
    return true;
}
