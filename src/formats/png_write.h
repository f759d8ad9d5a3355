/* PNG from 8- or 16-bit pictures. libdeflate's fastest level on the Up filter is about 30 times as fast as libpng's
 * defaults, for files 5% larger. */
#pragma once

#include "base/picture.h"
#include "formats/file.h"

typedef enum png_marking {
    PNG_UNMARKED, /* as glTF wants: it ignores markings, and its validator warns of them */
    PNG_SRGB,
    PNG_LINEAR,
} png_marking;

/* The file's bytes are in the zone, for zone_free. */
bool png_encode(zone *z, const picture *p, png_marking marking, bytes *file);

/* Gives a picture pixels that are laid out as PNG wants them, with a spare byte before each row. They are not
 * aligned, and png_release frees them. */
bool png_allocate(zone *z, picture *p);
void png_release(zone *z, picture *p);

/* Needs no copy of a picture from png_allocate, and leaves its pixels scrambled. */
bool png_encode_in_place(zone *z, picture *p, png_marking marking, bytes *file);
