/* Shaped text. Points are in OUTLINE_UNITS, each from the one before. */
#include "pack/reader.h"

enum { FARTHEST = 1 << 30 }; /* ems; keeps all that is computed from a length finite */

static double read_length(pack_reader *r)
{
    const double length = read_number(r) / OUTLINE_UNITS;
    return reader_expect(r, length > -FARTHEST && length < FARTHEST) ? length : 0;
}

static outline_point read_point(pack_reader *r, outline_point *pen)
{
    r->model.field = IN_POINT;
    pen->x += read_length(r);
    pen->y += read_length(r);
    return *pen;
}

static void read_curves(pack_reader *r, glyph_curve *curves, uint32_t count)
{
    outline_point pen = { 0 };
    for (uint32_t i = 0; i < count && !zone_failed(r->zone); i++) {
        outline_point *p = curves[i].points;
        r->model.field = IN_CURVE;
        const uint32_t header = read_below(r, ROLE_RESOURCE, 2 * PACKED_CUBIC + 2), shape = header >> 1;
        curves[i].closes = header & 1;
        curves[i].straight = shape == PACKED_LINE;
        p[0] = i == 0 || curves[i - 1].closes ? read_point(r, &pen) : pen;
        p[1] = shape == PACKED_LINE ? p[0] : read_point(r, &pen);
        p[2] = p[3] = read_point(r, &pen);
        if (shape == PACKED_CUBIC)
            p[3] = read_point(r, &pen);
        if (shape == PACKED_CONIC) {
            p[2] = outline_conic_handle(p[3], p[1]);
            p[1] = outline_conic_handle(p[0], p[1]);
        }
    }
}

static void read_glyphs(pack_reader *r, shaped_glyph *glyphs, uint32_t count, const glyph_curve *curves,
                        uint32_t curve_count)
{
    outline_point pen = { 0 };
    for (shaped_glyph *glyph = glyphs; glyph < glyphs + count && !zone_failed(r->zone); glyph++) {
        r->model.field = IN_GLYPH;
        glyph->first_curve = read_below(r, ROLE_RESOURCE, curve_count + 1);
        glyph->curve_count = read_below(r, ROLE_RESOURCE, curve_count - glyph->first_curve + 1);
        glyph->gaps_before = read_below(r, ROLE_RESOURCE, INT32_MAX);
        glyph->origin = read_point(r, &pen);
        reader_expect(r, !glyph->curve_count || curves[glyph->first_curve + glyph->curve_count - 1].closes);
    }
}

const void *read_shaped_text(pack_reader *r, zone *own)
{
    const uint32_t curve_count = read_count(r, ROLE_RESOURCE), glyph_count = read_count(r, ROLE_RESOURCE),
                   line_count = read_count(r, ROLE_RESOURCE);
    shaped_text *text = ZONE_KEEP(own, shaped_text, 1);
    if (!text || !reader_grow(r, sizeof(glyph_curve) * ((uint64_t)curve_count + glyph_count + line_count)))
        return NULL;
    glyph_curve *curves = ZONE_KEEP(own, glyph_curve, curve_count);
    shaped_glyph *glyphs = ZONE_KEEP(own, shaped_glyph, glyph_count);
    shaped_line *lines = ZONE_KEEP(own, shaped_line, line_count);
    if (!curves || !glyphs || !lines)
        return NULL;
    *text = (shaped_text){ curves, glyphs, lines, line_count };
    text->ascent = read_length(r);
    text->descent = read_length(r);
    text->line_gap = read_length(r);
    reader_expect(r, line_count && text->ascent > 0 && text->descent >= 0 && text->line_gap >= 0);
    for (uint32_t i = 0, first = 0; i < line_count && !zone_failed(r->zone); first += lines[i++].glyph_count) {
        lines[i].first_glyph = first;
        lines[i].glyph_count = read_below(r, ROLE_RESOURCE, glyph_count - first + 1);
        lines[i].gap_count = read_below(r, ROLE_RESOURCE, INT32_MAX);
        lines[i].width = read_length(r);
    }
    read_curves(r, curves, curve_count);
    read_glyphs(r, glyphs, glyph_count, curves, curve_count);
    return text;
}
