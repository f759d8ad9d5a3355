/* Images, shaped text and mesh files: the mirrors of src/pack/read_*.c. */
#include "base/text.h"
#include "formats/pack/writer.h"

#include <math.h>

static void write_whole(pack_writer *w, uint64_t value)
{
    pack_integer(&w->model, ROLE_RESOURCE, value);
}

/* ---- Images ---- */

void write_image(pack_writer *w, const decoded_image *image)
{
    const picture *p = &image->pixels;
    write_whole(w, (uint64_t)p->width);
    write_whole(w, (uint64_t)p->height);
    write_whole(w, (uint64_t)p->channels - 1);
    write_whole(w, p->type);
    write_whole(w, image->opaque);
    /* The reader drops the bits that a sample lacks, so the shorter way round will do. */
    const uint32_t sign = 1u << (8 * sample_size(p->type) - 1), mask = 2 * sign - 1;
    for (int y = 0; y < p->height; y++) {
        for (int x = 0; x < p->width; x++) {
            for (int channel = 0; channel < p->channels; channel++) {
                const uint32_t miss = pack_sample_at(p, x, y, channel) - pack_guess_sample(&w->model, p, x, y, channel);
                write_whole(w, fold_sign(((miss + sign) & mask) - sign));
            }
        }
    }
}

/* ---- Text ---- */

static bool same_point(outline_point a, outline_point b)
{
    return a.x == b.x && a.y == b.y;
}

static void write_length(pack_writer *w, double ems)
{
    write_number(w, ems * OUTLINE_UNITS);
}

/* Fonts give whole units, whose differences are exact. */
static void expect_exact(pack_writer *w, bool exact)
{
    if (!exact)
        zone_fail(w->zone, KILN_UNSUPPORTED, "this font's outlines cannot be packed exactly; choose another font");
}

static void write_point(pack_writer *w, outline_point *pen, outline_point to)
{
    const outline_point step = { to.x - pen->x, to.y - pen->y };
    expect_exact(w, same_point((outline_point){ pen->x + step.x, pen->y + step.y }, to));
    w->model.field = IN_POINT;
    write_length(w, step.x);
    write_length(w, step.y);
    *pen = to;
}

/* TrueType's curves are quadratic. Their one control point is far cheaper than the two that were made from it. */
static bool is_conic(const outline_point p[4], outline_point *control)
{
    *control = (outline_point){ round((3 * p[1].x - p[0].x) / 2 * OUTLINE_UNITS) / OUTLINE_UNITS,
                                round((3 * p[1].y - p[0].y) / 2 * OUTLINE_UNITS) / OUTLINE_UNITS };
    return same_point(outline_conic_handle(p[0], *control), p[1]) &&
           same_point(outline_conic_handle(p[3], *control), p[2]);
}

static void write_curves(pack_writer *w, const glyph_curve *curves, uint32_t count)
{
    outline_point pen = { 0 }, control;
    for (uint32_t i = 0; i < count; i++) {
        const outline_point *p = curves[i].points;
        const pack_curve shape = curves[i].straight ? PACKED_LINE : is_conic(p, &control) ? PACKED_CONIC : PACKED_CUBIC;
        w->model.field = IN_CURVE;
        write_whole(w, 2 * shape + curves[i].closes);
        if (i == 0 || curves[i - 1].closes)
            write_point(w, &pen, p[0]);
        expect_exact(w, same_point(pen, p[0]));
        if (shape != PACKED_LINE)
            write_point(w, &pen, shape == PACKED_CONIC ? control : p[1]);
        if (shape == PACKED_CUBIC)
            write_point(w, &pen, p[2]);
        write_point(w, &pen, p[3]);
    }
}

void write_shaped_text(pack_writer *w, const shaped_text *text)
{
    uint32_t glyph_count = 0, curve_count = 0;
    for (size_t i = 0; i < text->line_count; i++)
        glyph_count += text->lines[i].glyph_count;
    for (uint32_t i = 0; i < glyph_count; i++)
        curve_count = MAX(curve_count, text->glyphs[i].first_curve + text->glyphs[i].curve_count);
    write_whole(w, curve_count);
    write_whole(w, glyph_count);
    write_whole(w, text->line_count);
    write_length(w, text->ascent);
    write_length(w, text->descent);
    write_length(w, text->line_gap);
    for (size_t i = 0; i < text->line_count; i++) {
        write_whole(w, text->lines[i].glyph_count);
        write_whole(w, text->lines[i].gap_count);
        write_length(w, text->lines[i].width);
    }
    write_curves(w, text->curves, curve_count);
    outline_point pen = { 0 };
    for (uint32_t i = 0; i < glyph_count; i++) {
        w->model.field = IN_GLYPH;
        write_whole(w, text->glyphs[i].first_curve);
        write_whole(w, text->glyphs[i].curve_count);
        write_whole(w, text->glyphs[i].gaps_before);
        write_point(w, &pen, text->glyphs[i].origin);
    }
}

/* ---- Meshes ---- */

static void write_face(pack_writer *w, const mesh *m, uint32_t face)
{
    w->model.field = IN_FACE;
    pack_integer(&w->model, ROLE_COUNT, mesh_sides(m, face));
    write_whole(w, m->materials[face]);
    for (uint32_t c = m->starts[face]; c < m->starts[face + 1]; c++) {
        w->model.field = pack_item_field(IN_CORNER, c - m->starts[face]);
        write_whole(w, fold_sign(m->vertices[c] - pack_guess_vertex(m, face, c)));
    }
}

/* `after` is 1 + the other corner, or 0 for none. */
static bool same_value(const mesh *m, int layer, uint32_t corner, uint32_t after)
{
    for (int i = 0; after && i < mesh_layer_width(layer); i++)
        if (float_bits(mesh_value(m, layer, corner)[i]) != float_bits(mesh_value(m, layer, after - 1)[i]))
            return false;
    return after > 0;
}

static void write_layer(pack_writer *w, const mesh *m, int layer)
{
    uint32_t *last = ZONE_NEW(w->zone, uint32_t, m->vertex_count);
    for (uint32_t c = 0; last && c < m->corner_count; c++) {
        uint32_t *at_vertex = &last[m->vertices[c]];
        const pack_corner source = same_value(m, layer, c, *at_vertex) ? PACKED_AS_AT_VERTEX
                                   : same_value(m, layer, c, c)        ? PACKED_AS_BEFORE
                                                                       : PACKED_NEW_VALUE;
        w->model.field = (uint32_t)(IN_LAYER + 2 * layer + (*at_vertex > 0));
        write_whole(w, source);
        for (int i = 0; source == PACKED_NEW_VALUE && i < mesh_layer_width(layer); i++)
            write_number(w, mesh_value(m, layer, c)[i]);
        *at_vertex = c + 1;
    }
    zone_free(w->zone, last);
}

/* A name in a legacy code page matches no material of a recipe, so it need not survive. */
static void write_material_name(pack_writer *w, const char *name)
{
    char *copy = zone_keep_text(w->zone, name, strlen(name));
    for (size_t at = 0, length = strlen(name); copy && at < length;) {
        const int step = utf8_length(copy + at, length - at);
        if (step)
            at += (size_t)step;
        else
            copy[at++] = '?';
    }
    write_text(w, ROLE_TEXT, copy);
}

void write_mesh_file(pack_writer *w, const mesh_file *file)
{
    const mesh *m = &file->mesh;
    write_whole(w, m->vertex_count);
    write_whole(w, m->face_count);
    write_whole(w, m->corner_count);
    write_whole(w, mesh_parts(m));
    write_whole(w, file->material_count);
    for (size_t i = 0; i < file->material_count; i++)
        write_material_name(w, file->material_names[i]);
    write_whole(w, m->curve.closed);
    w->model.field = IN_POSITION;
    for (uint32_t v = 0; v < m->vertex_count; v++) {
        write_number(w, m->positions[v].x);
        write_number(w, m->positions[v].y);
        write_number(w, m->positions[v].z);
    }
    for (uint32_t face = 0; face < m->face_count; face++)
        write_face(w, m, face);
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++)
        if (m->layers[layer])
            write_layer(w, m, layer);
}
