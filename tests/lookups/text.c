/* FreeType's own rasteriser, with its own kerning and the glyphs named outright, draws what each text should look like.
 */
#include "ops/drawing.h"
#include "support/baking.h"

#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_OUTLINE_H

enum { SIDE = 256, EM = 48, LEFT = 16, BASELINE = 128, FINER = 8 };

static FT_Library library;

static const char *file_of(const char *font)
{
    return run_command(text_of("fc-match -f '%%{file}' '%s'", font)).out;
}

static FT_Face face_of(const char *font)
{
    FT_Face face;
    require(!FT_New_Face(library, file_of(font), 0, &face) && !FT_Set_Pixel_Sizes(face, 0, EM * FINER), "no %s", font);
    return face;
}

/* FreeType's points are whole 64ths of a pixel and its curves are coarse, so it draws larger and we average. */
typedef struct sheet {
    uint8_t *pixels;
    double x, y; /* the pen, in pixels of the bake */
    double spacing, slant;
} sheet;

static sheet blank_sheet(void)
{
    return (sheet){ ZONE_NEW(test_zone(), uint8_t, (size_t)SIDE * SIDE * FINER * FINER), LEFT, BASELINE };
}

/* Gives the width of what it wrote. */
static double write_on(sheet *s, FT_Face face, const uint32_t *characters)
{
    const FT_Bitmap bitmap = { SIDE * FINER, SIDE * FINER, SIDE * FINER, s->pixels, 256, FT_PIXEL_MODE_GRAY };
    const double start = s->x;
    for (FT_UInt previous = 0, glyph; *characters; characters++, previous = glyph) {
        FT_Vector kerning;
        glyph = FT_Get_Char_Index(face, *characters);
        require(glyph && !FT_Load_Glyph(face, glyph, FT_LOAD_NO_HINTING), "no glyph for %x", *characters);
        FT_Get_Kerning(face, previous, glyph, FT_KERNING_UNFITTED, &kerning);
        s->x += (double)kerning.x / 64 / FINER;
        FT_Outline *shape = &face->glyph->outline;
        FT_Outline_Transform(shape, &(FT_Matrix){ 65536, lround(s->slant * 65536), 0, 65536 });
        FT_Outline_Translate(shape, lround(s->x * 64 * FINER), lround((SIDE - s->y) * 64 * FINER));
        FT_Outline_Get_Bitmap(library, shape, &bitmap);
        s->x += (double)face->glyph->linearHoriAdvance / 65536 / FINER + s->spacing;
    }
    return s->x - start;
}

static const char *text_node(const char *parameters)
{
    return text_of("'out': {'operator': 'text', 'parameters': {%s}}", parameters);
}

static field text(const char *parameters)
{
    return field_of(recipe_of_nodes(text_node(parameters)), SIDE, SIDE);
}

static const char *size_for(FT_Face face)
{
    return text_of("'size': %.12f", (double)(face->ascender - face->descender) / face->units_per_EM * EM / SIDE);
}

static field text_at_pen(FT_Face face, const char *parameters)
{
    return text(text_of("%s, 'position': [%g, %g], 'align': 'left', 'anchor': 'baseline', %s", size_for(face),
                        (double)LEFT / SIDE, (double)BASELINE / SIDE, parameters));
}

static double ink_of(field f)
{
    double ink = 0;
    for (int i = 0; i < f.width * f.height; i++)
        ink += f.lanes[4 * (size_t)i];
    return ink;
}

/* Each side's polygons may stray by a 64th of a pixel, and a diagonal edge is longer than a pixel. */
static void expect_sheet(field f, sheet s)
{
    require(ink_of(f) > 100, "nothing was drawn");
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            int sum = 0;
            for (int i = 0; i < FINER * FINER; i++)
                sum += s.pixels[(y * FINER + i / FINER) * SIDE * FINER + x * FINER + i % FINER];
            assert_near(field_at(f, x, y)[0], sum / 255.0 / (FINER * FINER), 0.04);
        }
    }
    zone_free(test_zone(), s.pixels);
}

static void expect_glyphs(const char *font, const char *parameters, const uint32_t *left_to_right)
{
    FT_Face face = face_of(font);
    sheet s = blank_sheet();
    write_on(&s, face, left_to_right);
    expect_sheet(text_at_pen(face, parameters), s);
}

TEST(draws_kerned_letters_as_freetype_does)
{
    expect_glyphs("DejaVu Sans", "'font': 'DejaVu Sans', 'text': 'AVég8%'", U"AVég8%");
    expect_glyphs("DejaVu Serif:bold", "'font': 'Absent, dejavu serif', 'bold': true, 'text': 'Quo'", U"Quo");
}

TEST(forms_ligatures_and_orders_right_to_left_runs)
{
    expect_glyphs("DejaVu Serif", "'font': 'DejaVu Serif', 'text': 'fin'", U"\ufb01n");
    expect_glyphs("DejaVu Sans", "'font': 'DejaVu Sans', 'text': 'a \u05d0\u05d1 12 \u05d2'",
                  U"a \u05d2 12 \u05d1\u05d0");
    expect_glyphs("DejaVu Sans", "'font': 'DejaVu Sans', 'text': '\u05d0(\u05d1)'", U"(\u05d1)\u05d0");
    expect_glyphs("DejaVu Sans", "'font': 'DejaVu Sans', 'text': '\u0644\u0627'", U"\ufefb");
}

TEST(takes_missing_letters_from_another_font)
{
    FT_Face serif = face_of("DejaVu Serif");
    sheet s = blank_sheet();
    assert_int_equal(FT_Get_Char_Index(serif, 0x5d0), 0);
    write_on(&s, serif, U"x");
    write_on(&s, face_of("DejaVu Sans"), U"\u05d0");
    expect_sheet(text_at_pen(serif, "'font': 'DejaVu Serif, DejaVu Sans', 'text': 'x\u05d0'"), s);
}

TEST(spaces_letters_without_ligatures)
{
    FT_Face face = face_of("DejaVu Serif");
    sheet s = blank_sheet();
    s.spacing = SIDE / 32.0;
    write_on(&s, face, U"fin");
    expect_sheet(text_at_pen(face, "'font': 'DejaVu Serif', 'text': 'fin', 'spacing': 0.03125"), s);
}

TEST(aligns_lines)
{
    FT_Face face = face_of("DejaVu Sans");
    const uint32_t *const lines[] = { U"one", U"three" };
    const double scale = (double)EM / face->units_per_EM, pitch = 1.25 * face->height * scale;
    const double height = (face->ascender - face->descender) * scale + pitch;
    for (int i = 0; i < 3; i++) {
        sheet s = blank_sheet(), spare = blank_sheet();
        for (int line = 0; line < 2; line++) {
            s.x = SIDE / 2.0 - write_on(&spare, face, lines[line]) * i / 2;
            s.y = SIDE / 2.0 - height * i / 2 + face->ascender * scale + line * pitch;
            write_on(&s, face, lines[line]);
        }
        expect_sheet(text(text_of("'font': 'DejaVu Sans', 'text': 'one\\r\\nthree', 'line_height': 1.25, %s, "
                                  "'align': %d, 'anchor': %d",
                                  size_for(face), i, i)),
                     s);
    }
}

TEST(makes_up_the_styles_that_a_font_file_lacks)
{
    FT_Face face = face_of("DejaVu Sans");
    sheet s = blank_sheet();
    run_command(text_of("cp '%s' own.ttf", file_of("DejaVu Sans")));
    s.slant = tan(12 * M_PI / 180);
    write_on(&s, face, U"Hg");
    expect_sheet(text_at_pen(face, "'path': 'own.ttf', 'text': 'Hg', 'italic': true"), s);

    /* This font's I is a rectangle. */
    FT_Load_Char(face, 'I', FT_LOAD_NO_SCALE);
    const double width = (double)face->glyph->metrics.width * EM / face->units_per_EM;
    const double height = (double)face->glyph->metrics.height * EM / face->units_per_EM;
    assert_near(ink_of(text_at_pen(face, "'path': 'own.ttf', 'text': 'I'")), width * height, 0.01);
    assert_near(ink_of(text_at_pen(face, "'path': 'own.ttf', 'text': 'I', 'bold': true")),
                (width + EM / 24.0) * (height + EM / 48.0), 0.1);
}

TEST(wraps_round_or_is_cut_off)
{
    const field middle = text("'text': 'Wog'"), wrapped = text("'text': 'Wog', 'position': [-3, 2]");
    const field cut = text("'text': 'Wog', 'position': [0, 1], 'wrap': false");
    require(ink_of(cut) > 100, "nothing was drawn");
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            const double expected = field_at(middle, (x + SIDE / 2) % SIDE, (y + SIDE / 2) % SIDE)[0];
            assert_near(field_at(wrapped, x, y)[3], expected, 2.0 / 65535);
            assert_near(field_at(cut, x, y)[0], x < SIDE / 2 && y >= SIDE / 2 ? expected : 0, 2.0 / 65535);
        }
    }
}

TEST(covers_the_same_area_at_every_size)
{
    const kiln_recipe *recipe = recipe_of_nodes(text_node("'font': 'DejaVu Sans', 'text': 'WAX'"));
    const double share = ink_of(field_of(recipe, 512, 512)) / (512 * 512);
    assert_near(ink_of(field_of(recipe, 301, 77)) / (301 * 77), share, 1e-5);
    assert_near(ink_of(text("'font': 'DejaVu Sans', 'text': 'WAX', 'aspect': 2")) / (SIDE * SIDE), share / 2, 1e-5);
    assert_near(ink_of(text("'text': ''")) + ink_of(text("'text': ' \\n'")) + ink_of(text("'size': 0")), 0, 0);
}

TEST(stays_sharp_when_magnified)
{
    const kiln_recipe *recipe =
        recipe_of_nodes("'small': {'operator': 'text', 'parameters': {'size': 0.0625}},"
                        "'out': {'operator': 'transform', 'parameters': {'input': @small, 'scale': 0.25}}");
    const field zoomed = field_of(recipe, SIDE, SIDE);
    const field large = text("'size': 0.25");
    for (int i = 0; i < SIDE * SIDE; i++)
        assert_near(zoomed.lanes[4 * (size_t)i], large.lanes[4 * (size_t)i], 1e-3);
}

TEST(a_picture_is_drawn_once)
{
    ir_builder ir;
    const picture shape = { 8, 8, 1, KILN_U16 };
    assert_true(ir_begin(&ir, test_zone(), true));
    const op_vec first = drawing_of(&ir, shape, 1, NULL, NULL);
    assert_int_equal(drawing_of(&ir, shape, 1, NULL, NULL).lane[0], first.lane[0]);
    assert_int_not_equal(drawing_of(&ir, shape, 2, NULL, NULL).lane[0], first.lane[0]);
}

static void expect_error(const char *parameters, const char *part)
{
    const kiln_error error = error_of(text_of("{'operators': {\n%s}, 'outputs': {'o': @out}}", text_node(parameters)));
    assert_contains(error.message, part);
    assert_string_equal(error.node, "out");
    assert_int_equal(error.line, 2);
}

TEST(substitutes_only_when_asked_to)
{
    const char *const fonts[] = { "sans-serif", "serif", "monospace", "No Such Family, serif" };
    for (size_t i = 0; i < COUNT_OF(fonts); i++)
        require(ink_of(text(text_of("'font': '%s'", fonts[i]))) > 100, "%s drew nothing", fonts[i]);
    scratch_write("words.ttf", "no font");
    expect_error("'font': 'No Such Family'", "\"No Such Family\" is not installed; `fc-list");
    expect_error("'font': 'DejaVu Snas'", "did you mean \"DejaVu Sans\"");
    expect_error("'path': 'absent.ttf'", "absent.ttf");
    expect_error("'path': 'words.ttf'", "words.ttf is damaged or is no font");
    expect_error("'text': 'a\\n\U0010fffd'", "U+10FFFD, on line 2");
    expect_error("'spacing': 1e6", "far too large");
    expect_error("'position': 1e30", "\"position\"");
}

TEST(starts_fontconfig_only_for_an_installed_font)
{
    const char *const nodes[] = { "'out': {'operator': 'hash'}", text_node("'path': 'own.ttf'"), text_node("") };
    run_command(text_of("cp '%s' own.ttf", file_of("DejaVu Sans")));
    for (int i = 0; i < 3; i++) {
        scratch_write("r.oll", recipe_text(text_of("{'operators': {%s}, 'outputs': {'o': @out}}", nodes[i])));
        const command_result result = run_command("FC_DEBUG=1024 kiln check r.oll");
        assert_int_equal(result.status, 0);
        assert_int_equal(strstr(result.out, "Loading config") != NULL, i == 2);
    }
}

int main(void)
{
    if (!strstr(file_of("DejaVu Sans"), "DejaVu") || FT_Init_FreeType(&library))
        return EXIT_SKIPPED;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(draws_kerned_letters_as_freetype_does),
        cmocka_unit_test(forms_ligatures_and_orders_right_to_left_runs),
        cmocka_unit_test(takes_missing_letters_from_another_font),
        cmocka_unit_test(spaces_letters_without_ligatures),
        cmocka_unit_test(aligns_lines),
        cmocka_unit_test(makes_up_the_styles_that_a_font_file_lacks),
        cmocka_unit_test(wraps_round_or_is_cut_off),
        cmocka_unit_test(covers_the_same_area_at_every_size),
        cmocka_unit_test(stays_sharp_when_magnified),
        cmocka_unit_test(a_picture_is_drawn_once),
        cmocka_unit_test(substitutes_only_when_asked_to),
        cmocka_unit_test(starts_fontconfig_only_for_an_installed_font),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    FT_Done_FreeType(library);
    return failures;
}
