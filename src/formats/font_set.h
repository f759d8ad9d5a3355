/* The fonts of one text: the one asked for, then those that stand in for characters it lacks. */
#pragma once

#include "ops/outline.h"
#include "ops/resource.h"

#include <fontconfig/fontconfig.h>
#include <hb-ft.h>

/* FreeType and HarfBuzz count in whole numbers, so many to the em. */
enum { FONT_UNITS = 1 << 16 };

typedef struct font_face {
    FT_Face outlines;
    hb_font_t *shaper;
    const FcPattern *installed; /* NULL for a font file */
    bool thicken, slant;        /* to make up for a style that it lacks */
} font_face;

typedef struct font_set {
    zone *zone;
    const char *families;
    int options;
    FT_Library library;
    resource_access *access;
    FcConfig *config;     /* borrowed from that; NULL until an installed font is needed */
    FcPattern *first;     /* the installed font that was asked for */
    FcFontSet *stand_ins; /* best first; NULL until one is needed */
    ARRAY(font_face) faces;
} font_set;

/* Opens the font asked for as face 0. The set must be closed even if this fails. */
bool font_set_open(font_set *set, zone *z, const resource_request *request, resource_access *access);
void font_set_close(font_set *set);

bool font_face_has(const font_face *face, uint32_t character);

/* The first face that has the character, or `otherwise`. May add a face, or fail the zone. */
uint32_t font_set_face_for(font_set *set, uint32_t character, uint32_t otherwise);
