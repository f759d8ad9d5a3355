/* FriBidi orders each line, HarfBuzz shapes each run of one direction, script and font, and FreeType gives outlines. */
#include "formats/font.h"

#include "base/hash.h"
#include "formats/font_set.h"

#include <fribidi.h>
#include FT_OUTLINE_H

enum { LONGEST_TEXT = 1 << 16 };       /* bytes */
enum { THICKENING = FONT_UNITS / 24 }; /* what a made-up bold adds to a stem, and so to an advance */
enum { SLANT = 0x366a };               /* of a made-up italic: tan 12 degrees, in 16.16 */

typedef struct letter {
    uint32_t face;
    hb_script_t script;
} letter;

typedef struct known_shape {
    uint32_t face, glyph, first_curve, curve_count;
} known_shape;

typedef struct shaper {
    zone *zone; /* for the work alone */
    font_set fonts;
    hb_buffer_t *buffer;
    ARRAY(glyph_curve) curves;
    ARRAY(shaped_glyph) glyphs;
    ARRAY(shaped_line) lines;
    ARRAY(known_shape) shapes;
    hash_index shape_index;
    outline_point pen;
    size_t contour_start;
} shaper;

/* ---- Outlines ---- */

static outline_point in_ems(const FT_Vector *v)
{
    return (outline_point){ (double)v->x / FONT_UNITS, (double)v->y / FONT_UNITS };
}

static int add_curve(shaper *s, outline_point first, outline_point second, outline_point end, bool straight)
{
    const glyph_curve curve = { { s->pen, first, second, end }, straight, false };
    const bool is_a_point = straight && end.x == s->pen.x && end.y == s->pen.y;
    s->pen = end;
    return !is_a_point && !ARRAY_PUSH(s->zone, &s->curves, curve);
}

/* FreeType has drawn the closing line by now. */
static void close_contour(shaper *s)
{
    if (s->curves.count > s->contour_start)
        ARRAY_LAST(&s->curves).closes = true;
    s->contour_start = s->curves.count;
}

static int move_to(const FT_Vector *to, void *user)
{
    shaper *s = user;
    close_contour(s);
    s->pen = in_ems(to);
    return 0;
}

static int line_to(const FT_Vector *to, void *user)
{
    shaper *s = user;
    return add_curve(s, s->pen, in_ems(to), in_ems(to), true);
}

static int conic_to(const FT_Vector *control, const FT_Vector *to, void *user)
{
    shaper *s = user;
    return add_curve(s, outline_conic_handle(s->pen, in_ems(control)),
                     outline_conic_handle(in_ems(to), in_ems(control)), in_ems(to), false);
}

static int cubic_to(const FT_Vector *first, const FT_Vector *second, const FT_Vector *to, void *user)
{
    return add_curve(user, in_ems(first), in_ems(second), in_ems(to), false);
}

static bool trace_glyph(shaper *s, const font_face *face, uint32_t glyph)
{
    static const FT_Outline_Funcs tracer = { move_to, line_to, conic_to, cubic_to };
    FT_Outline *traced = &face->outlines->glyph->outline;
    if (FT_Load_Glyph(face->outlines, glyph, hb_ft_font_get_load_flags(face->shaper)) ||
        face->outlines->glyph->format != FT_GLYPH_FORMAT_OUTLINE)
        return false;
    if (face->thicken)
        FT_Outline_EmboldenXY(traced, THICKENING, THICKENING / 2);
    if (face->slant)
        FT_Outline_Transform(traced, &(FT_Matrix){ 1 << 16, SLANT, 0, 1 << 16 });
    if (FT_Outline_Get_Orientation(traced) == FT_ORIENTATION_TRUETYPE)
        FT_Outline_Reverse(traced);
    const bool whole = FT_Outline_Decompose(traced, &tracer, s) == 0;
    close_contour(s);
    return whole;
}

static const known_shape *shape_of(shaper *s, uint32_t face, uint32_t glyph)
{
    const uint64_t hash = hash_add((uint64_t)face << 32, glyph);
    for (hash_probe probe = { .hash = hash }; hash_index_next(&s->shape_index, &probe);) {
        const known_shape *known = &s->shapes.items[probe.position];
        if (known->face == face && known->glyph == glyph)
            return known;
    }
    const uint32_t first = (uint32_t)s->curves.count;
    if (!trace_glyph(s, &s->fonts.faces.items[face], glyph)) {
        zone_fail(s->zone, KILN_BAD_INPUT, "the font is damaged: its glyph %u cannot be read", glyph);
        return NULL;
    }
    const known_shape shape = { face, glyph, first, (uint32_t)s->curves.count - first };
    if (!ARRAY_PUSH(s->zone, &s->shapes, shape) || !hash_index_add(s->zone, &s->shape_index, hash, s->shapes.count - 1))
        return NULL;
    return &ARRAY_LAST(&s->shapes);
}

/* ---- Runs ---- */

static bool is_shared_script(hb_script_t script)
{
    return script == HB_SCRIPT_COMMON || script == HB_SCRIPT_INHERITED || script == HB_SCRIPT_UNKNOWN;
}

/* An accent or a joiner can only be shaped together with the letter before it. */
static uint32_t choose_face(font_set *fonts, uint32_t character, uint32_t previous)
{
    const hb_unicode_general_category_t kind = hb_unicode_general_category(hb_unicode_funcs_get_default(), character);
    const bool is_mark =
        kind >= HB_UNICODE_GENERAL_CATEGORY_SPACING_MARK && kind <= HB_UNICODE_GENERAL_CATEGORY_NON_SPACING_MARK;
    if (kind == HB_UNICODE_GENERAL_CATEGORY_FORMAT ||
        (is_mark && font_face_has(&fonts->faces.items[previous], character)))
        return previous;
    return font_set_face_for(fonts, character, previous);
}

/* Digits, spaces and punctuation take the script of what precedes them, or at the start of what follows. */
static void classify(font_set *fonts, const uint32_t *line, int length, letter *letters)
{
    letter current = { 0, HB_SCRIPT_COMMON };
    for (int i = 0; i < length; i++) {
        const hb_script_t script = hb_unicode_script(hb_unicode_funcs_get_default(), line[i]);
        current.script = is_shared_script(script) ? current.script : script;
        current.face = choose_face(fonts, line[i], current.face);
        letters[i] = current;
    }
    for (int i = length - 2; i >= 0; i--)
        if (letters[i].script == HB_SCRIPT_COMMON)
            letters[i].script = letters[i + 1].script;
}

static bool place_glyphs(shaper *s, const uint32_t *line, uint32_t face)
{
    unsigned count;
    const hb_glyph_info_t *infos = hb_buffer_get_glyph_infos(s->buffer, &count);
    const hb_glyph_position_t *positions = hb_buffer_get_glyph_positions(s->buffer, NULL);
    shaped_line *row = &ARRAY_LAST(&s->lines);
    for (unsigned i = 0; i < count; i++) {
        if (!infos[i].codepoint)
            return zone_fail(s->zone, KILN_BAD_INPUT,
                             "no font has an outline for U+%04X, on line %zu of the text; install one that has "
                             "(`fc-list :charset=%x` finds them) or remove the character",
                             line[infos[i].cluster], s->lines.count, line[infos[i].cluster]);
        const known_shape *shape = shape_of(s, face, infos[i].codepoint);
        const hb_glyph_position_t at = positions[i];
        row->gap_count += row->glyph_count && (i == 0 || infos[i].cluster != infos[i - 1].cluster);
        const outline_point origin = { row->width + (double)at.x_offset / FONT_UNITS,
                                       (double)at.y_offset / FONT_UNITS };
        if (!shape || !ARRAY_PUSH(s->zone, &s->glyphs,
                                  (shaped_glyph){ shape->first_curve, shape->curve_count, row->gap_count, origin }))
            return false;
        row->glyph_count++;
        row->width +=
            ((double)at.x_advance + (at.x_advance && s->fonts.faces.items[face].thicken ? THICKENING : 0)) / FONT_UNITS;
    }
    return true;
}

/* Shapes what has been added to the buffer. */
static bool shape_run(shaper *s, letter kind, bool right_to_left)
{
    static const hb_feature_t no_ligatures[] = {
        { HB_TAG('l', 'i', 'g', 'a'), 0, HB_FEATURE_GLOBAL_START, HB_FEATURE_GLOBAL_END },
        { HB_TAG('c', 'l', 'i', 'g'), 0, HB_FEATURE_GLOBAL_START, HB_FEATURE_GLOBAL_END },
    };
    hb_buffer_set_flags(s->buffer, HB_BUFFER_FLAG_REMOVE_DEFAULT_IGNORABLES);
    hb_buffer_set_direction(s->buffer, right_to_left ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
    hb_buffer_set_script(s->buffer, kind.script);
    hb_shape(s->fonts.faces.items[kind.face].shaper, s->buffer, no_ligatures,
             s->fonts.options & TEXT_NO_LIGATURES ? COUNT_OF(no_ligatures) : 0);
    return hb_buffer_allocation_successful(s->buffer) ||
           zone_fail(s->zone, KILN_NO_MEMORY, "out of memory while shaping text");
}

/* ---- Lines ---- */

/* Gives each character's level, odd for right to left, and the characters' indices from left to right. */
static bool order_line(zone *z, const uint32_t *line, int length, FriBidiLevel *levels, FriBidiStrIndex *order)
{
    FriBidiCharType *types = ZONE_KEEP(z, FriBidiCharType, length);
    FriBidiBracketType *brackets = ZONE_KEEP(z, FriBidiBracketType, length);
    FriBidiParType direction = FRIBIDI_PAR_ON;
    if (!types || !brackets)
        return false;
    for (int i = 0; i < length; i++)
        order[i] = i;
    fribidi_get_bidi_types(line, length, types);
    fribidi_get_bracket_types(line, length, types, brackets);
    return (fribidi_get_par_embedding_levels_ex(types, brackets, length, &direction, levels) &&
            fribidi_reorder_line(0, types, length, 0, direction, levels, NULL, order)) ||
           zone_fail(z, KILN_NO_MEMORY, "out of memory while ordering text");
}

static bool shape_line(shaper *s, const uint32_t *line, int length)
{
    zone *z = s->zone;
    if (!ARRAY_PUSH(z, &s->lines, (shaped_line){ (uint32_t)s->glyphs.count }) || !length)
        return !zone_failed(z);
    letter *letters = ZONE_KEEP(z, letter, length);
    FriBidiLevel *levels = ZONE_KEEP(z, FriBidiLevel, length);
    FriBidiStrIndex *order = ZONE_KEEP(z, FriBidiStrIndex, length);
    if (!letters || !levels || !order || !order_line(z, line, length, levels, order))
        return false;
    classify(&s->fonts, line, length, letters);
    for (int start = 0, end; start < length && !zone_failed(z); start = end) {
        const int first = order[start], step = FRIBIDI_LEVEL_IS_RTL(levels[first]) ? -1 : 1;
        for (end = start + 1; end < length; end++) {
            const int next = order[end];
            if (next != order[end - 1] + step || levels[next] != levels[first] ||
                letters[next].face != letters[first].face || letters[next].script != letters[first].script)
                break;
        }
        hb_buffer_clear_contents(s->buffer);
        hb_buffer_add_utf32(s->buffer, line, length, (unsigned)MIN(first, order[end - 1]), end - start);
        if (shape_run(s, letters[first], step < 0))
            place_glyphs(s, line, letters[first].face);
    }
    return !zone_failed(z);
}

static bool ends_line(uint32_t character)
{
    return character == '\n' || character == '\r' || character == 0x2028 || character == 0x2029;
}

static bool shape_lines(shaper *s, const char *text)
{
    const size_t size = strlen(text);
    if (size > LONGEST_TEXT)
        return zone_fail(s->zone, KILN_OVER_LIMIT, "the text has %zu bytes; one node takes at most %d", size,
                         LONGEST_TEXT);
    uint32_t *characters = ZONE_NEW(s->zone, uint32_t, size + 1);
    if (!characters)
        return false;
    const int length = fribidi_charset_to_unicode(FRIBIDI_CHAR_SET_UTF8, text, (int)size, characters);
    for (int start = 0, at = 0; at <= length; at++) {
        if (characters[at] == '\t')
            characters[at] = ' ';
        if (at < length && !ends_line(characters[at]))
            continue;
        if (!shape_line(s, characters + start, at - start))
            return false;
        at += characters[at] == '\r' && characters[at + 1] == '\n';
        start = at + 1;
    }
    return true;
}

static const void *keep_copy(zone *z, const void *items, size_t count, size_t size)
{
    void *copy = count ? zone_keep(z, count, size) : NULL;
    return copy ? memcpy(copy, items, count * size) : NULL;
}

static const shaped_text *keep_result(zone *z, const shaper *s)
{
    const FT_FaceRec *font = s->fonts.faces.items[0].outlines;
    const double em = MAX(font->units_per_EM, 1);
    const shaped_text text = {
        .curves = keep_copy(z, s->curves.items, s->curves.count, sizeof(glyph_curve)),
        .glyphs = keep_copy(z, s->glyphs.items, s->glyphs.count, sizeof(shaped_glyph)),
        .lines = keep_copy(z, s->lines.items, s->lines.count, sizeof(shaped_line)),
        .line_count = s->lines.count,
        .ascent = MAX(font->ascender, 1) / em,
        .descent = MAX(-font->descender, 0) / em,
        .line_gap = MAX(font->height - font->ascender + font->descender, 0) / em,
    };
    return zone_failed(z) ? NULL : keep_copy(z, &text, 1, sizeof text);
}

const shaped_text *font_shape(zone *z, const resource_request *request, resource_access *access)
{
    zone work = zone_open_inside(z);
    shaper s = { &work, .buffer = hb_buffer_create() };
    const bool shaped =
        font_set_open(&s.fonts, &work, request, access) && shape_lines(&s, request->text ? request->text : "");
    const shaped_text *text = shaped ? keep_result(z, &s) : NULL;
    hb_buffer_destroy(s.buffer);
    font_set_close(&s.fonts);
    return zone_close_inside(&work, z) ? text : NULL;
}
