#include "formats/font_set.h"

#include "base/text.h"
#include "formats/uri.h"

enum { LOAD_FLAGS = FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP };

/* Short of memory, the font libraries crash, shape wrongly or blame the font. This is more than they usually take. */
enum { ROOM_FOR_LIBRARIES = 16 << 20 };

/* Takes charge of `outlines`. */
static bool add_face(font_set *set, FT_Face outlines, const FcPattern *installed, const char *name)
{
    if (!FT_IS_SCALABLE(outlines) || FT_Set_Char_Size(outlines, FONT_UNITS, FONT_UNITS, 72, 72))
        return zone_fail(set->zone, KILN_UNSUPPORTED,
                         "the font %.200s has no outlines; use a TrueType or OpenType font that has", name);
    int weight = 0;
    if (installed)
        FcPatternGetInteger(installed, FC_WEIGHT, 0, &weight);
    const bool bold = outlines->style_flags & FT_STYLE_FLAG_BOLD || weight >= FC_WEIGHT_DEMIBOLD;
    const bool italic = outlines->style_flags & FT_STYLE_FLAG_ITALIC;
    if (!ARRAY_PUSH(set->zone, &set->faces,
                    (font_face){ outlines, NULL, installed, set->options & TEXT_BOLD && !bold,
                                 set->options & TEXT_ITALIC && !italic }))
        return false;
    hb_ft_font_set_load_flags(ARRAY_LAST(&set->faces).shaper = hb_ft_font_create(outlines, NULL), LOAD_FLAGS);
    return true;
}

static bool open_file(font_set *set, const resource_request *request)
{
    zone *z = set->zone;
    const char *name = uri_for_message(request->path);
    bytes file;
    FT_Face outlines;
    if (!uri_or_file_read(z, request->directory, request->path, set->access->allow_outside_paths, &file))
        return false;
    if (FT_New_Memory_Face(set->library, file.data, (FT_Long)file.size, 0, &outlines))
        return zone_fail(z, KILN_BAD_INPUT,
                         "%.200s is damaged or is no font; kiln reads TrueType, OpenType, WOFF and Type 1", name);
    return add_face(set, outlines, NULL, name);
}

static bool open_installed(font_set *set, const FcPattern *font)
{
    FcChar8 *path = (FcChar8 *)"";
    int index = 0;
    FT_Face outlines;
    FcPatternGetString(font, FC_FILE, 0, &path);
    FcPatternGetInteger(font, FC_INDEX, 0, &index);
    if (FT_New_Face(set->library, (const char *)path, index, &outlines))
        return zone_fail(set->zone, KILN_BAD_INPUT, "the installed font %.200s cannot be read; run `fc-cache -f`",
                         (const char *)path);
    return add_face(set, outlines, font, (const char *)path);
}

static void release_config(void *config)
{
    FcConfigDestroy(config);
}

static bool start_fontconfig(font_set *set)
{
    if (!set->access->fonts) {
        set->access->fonts = FcInitLoadConfigAndFonts();
        set->access->release_fonts = release_config;
    }
    return (set->config = set->access->fonts) ||
           zone_fail(set->zone, KILN_UNSUPPORTED, "fontconfig cannot start; give a font file as \"path\"");
}

/* Takes the next name off a list. NULL at its end. */
static const char *next_family(zone *z, const char **list)
{
    const char *name = *list + strspn(*list, ", ");
    size_t length = strcspn(name, ",");
    *list = name + length;
    while (length && name[length - 1] == ' ')
        length--;
    return length ? zone_keep_text(z, name, length) : NULL;
}

static FcPattern *pattern_for(font_set *set, const char *families)
{
    FcPattern *pattern = FcPatternCreate();
    if (!pattern) {
        zone_fail(set->zone, KILN_NO_MEMORY, "out of memory while looking for a font");
        return NULL;
    }
    for (const char *name; (name = next_family(set->zone, &families));)
        FcPatternAddString(pattern, FC_FAMILY, (const FcChar8 *)name);
    FcPatternAddInteger(pattern, FC_WEIGHT, set->options & TEXT_BOLD ? FC_WEIGHT_BOLD : FC_WEIGHT_REGULAR);
    FcPatternAddInteger(pattern, FC_SLANT, set->options & TEXT_ITALIC ? FC_SLANT_ITALIC : FC_SLANT_ROMAN);
    FcPatternAddBool(pattern, FC_OUTLINE, FcTrue);
    /* Left out, the language would be the user's, and the picture would depend on their locale. */
    FcPatternAddString(pattern, FC_LANG, (const FcChar8 *)"en");
    return pattern;
}

static void apply_aliases(font_set *set, FcPattern *pattern)
{
    /* Fontconfig adds the user's languages to a pattern's own, unless one of those is "undetermined". */
    FcPatternAddString(pattern, FC_LANG, (const FcChar8 *)"und");
    FcConfigSubstitute(set->config, pattern, FcMatchPattern);
    FcChar8 *language;
    for (int i = 0; FcPatternGetString(pattern, FC_LANG, i, &language) == FcResultMatch; i++)
        if (same_text((const char *)language, "und"))
            FcPatternRemove(pattern, FC_LANG, i);
    FcDefaultSubstitute(pattern);
}

/* Fontconfig always answers with something, which need not be of the family asked for. */
static FcPattern *best_match(font_set *set, const char *families, bool aliases)
{
    FcPattern *pattern = pattern_for(set, families);
    if (!pattern)
        return NULL;
    if (aliases)
        apply_aliases(set, pattern);
    else
        FcDefaultSubstitute(pattern);
    FcResult result;
    FcPattern *font = FcFontMatch(set->config, pattern, &result);
    FcPatternDestroy(pattern);
    return font;
}

static bool is_generic(const char *family)
{
    static const char *const names[] = { "sans-serif", "serif", "monospace", "cursive", "fantasy", "system-ui" };
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (same_letters(family, names[i]))
            return true;
    return false;
}

static bool is_of_family(const FcPattern *font, const char *family)
{
    FcChar8 *name;
    for (int i = 0; FcPatternGetString(font, FC_FAMILY, i, &name) == FcResultMatch; i++)
        if (FcStrCmpIgnoreCase(name, (const FcChar8 *)family) == 0)
            return true;
    return false;
}

static bool fail_on_family(font_set *set)
{
    const FcFontSet *all = FcConfigGetFonts(set->config, FcSetSystem);
    if (!all || !all->nfont)
        return zone_fail(set->zone, KILN_BAD_INPUT,
                         "no font is installed; install one, such as DejaVu, or give a font file as \"path\"");
    suggestion nearest = { .wanted = set->families };
    FcChar8 *name;
    for (int i = 0; i < all->nfont; i++)
        if (FcPatternGetString(all->fonts[i], FC_FAMILY, 0, &name) == FcResultMatch)
            suggestion_offer(&nearest, (const char *)name);
    return zone_fail(set->zone, KILN_BAD_INPUT,
                     "the font \"%.60s\" is not installed; `fc-list : family` lists those that are, a font file goes "
                     "in \"path\", and adding \", sans-serif\" accepts a substitute%s",
                     set->families, suggestion_phrase(&nearest, ""));
}

static bool open_family(font_set *set)
{
    if (!start_fontconfig(set))
        return false;
    for (const char *rest = set->families, *name; (name = next_family(set->zone, &rest));) {
        /* A generic name sees the whole list, so that "Arial, sans-serif" finds a look-alike of Arial. */
        const bool generic = is_generic(name);
        FcPattern *font = best_match(set, generic ? set->families : name, generic);
        if (font && (generic || is_of_family(font, name)))
            return open_installed(set, set->first = font);
        if (font)
            FcPatternDestroy(font);
    }
    return fail_on_family(set);
}

bool font_set_open(font_set *set, zone *z, const resource_request *request, resource_access *access)
{
    *set = (font_set){ z, request->font && *request->font ? request->font : "sans-serif", request->options,
                       .access = access };
    if (!zone_expect_malloc(z, ROOM_FOR_LIBRARIES))
        return false;
    if (FT_Init_FreeType(&set->library))
        return zone_fail(z, KILN_NO_MEMORY, "out of memory while starting FreeType");
    return request->path ? open_file(set, request) : open_family(set);
}

void font_set_close(font_set *set)
{
    for (size_t i = 0; i < set->faces.count; i++)
        hb_font_destroy(set->faces.items[i].shaper);
    FT_Done_FreeType(set->library); /* and its faces */
    if (set->first)
        FcPatternDestroy(set->first);
    if (set->stand_ins)
        FcFontSetDestroy(set->stand_ins);
}

bool font_face_has(const font_face *face, uint32_t character)
{
    hb_codepoint_t glyph;
    return hb_font_get_nominal_glyph(face->shaper, character, &glyph);
}

static bool sort_stand_ins(font_set *set)
{
    FcPattern *pattern = start_fontconfig(set) ? pattern_for(set, set->families) : NULL;
    if (!pattern)
        return false;
    FcResult result;
    apply_aliases(set, pattern);
    set->stand_ins = FcFontSort(set->config, pattern, FcFalse, NULL, &result);
    FcPatternDestroy(pattern);
    return set->stand_ins;
}

static bool draws(const FcPattern *font, uint32_t character)
{
    FcCharSet *characters;
    FcBool outlined = FcFalse, colored = FcFalse;
    FcPatternGetBool(font, FC_OUTLINE, 0, &outlined);
    FcPatternGetBool(font, FC_COLOR, 0, &colored);
    return outlined && !colored && FcPatternGetCharSet(font, FC_CHARSET, 0, &characters) == FcResultMatch &&
           FcCharSetHasChar(characters, character);
}

uint32_t font_set_face_for(font_set *set, uint32_t character, uint32_t otherwise)
{
    if (font_face_has(&set->faces.items[0], character))
        return 0;
    if (zone_failed(set->zone) || (!set->stand_ins && !sort_stand_ins(set)))
        return otherwise;
    for (int i = 0; i < set->stand_ins->nfont; i++) {
        const FcPattern *font = set->stand_ins->fonts[i];
        if (!draws(font, character))
            continue;
        uint32_t face = 0;
        while (face < set->faces.count && set->faces.items[face].installed != font)
            face++;
        return face < set->faces.count || open_installed(set, font) ? face : otherwise;
    }
    return otherwise;
}
