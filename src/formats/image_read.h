/* Image files in memory to pictures. */
#pragma once

#include "base/picture.h"
#include "formats/file.h"

typedef enum image_format { IMAGE_UNKNOWN, IMAGE_PNG, IMAGE_JPEG, IMAGE_EXR, IMAGE_GIF, IMAGE_ATG } image_format;

image_format image_format_of(bytes file); /* by its first bytes */

/* Samples come as they are stored, with no gamma, colour profile or orientation applied.
 *   PNG:  KILN_U8, or KILN_U16 if it has 16 bits; a palette becomes RGB and a transparent colour becomes alpha.
 *   JPEG: KILN_U8, grey or RGB; CMYK becomes RGB.
 *   EXR:  KILN_F32, the display window of the first part, with colours divided by alpha to make it straight.
 *   GIF:  KILN_U8 RGBA, the first frame on a transparent screen.
 *   ATG:  KILN_U8 RGB, the result of running it.
 * The pixels are a block of the zone, for zone_free. Errors do not name the file; the caller should. */
bool image_read(zone *z, bytes file, picture *result);

/* The decoders that image_read chooses from. */
bool png_decode(zone *z, bytes file, picture *result);
bool jpeg_decode(zone *z, bytes file, picture *result);
bool exr_decode(zone *z, bytes file, picture *result);
bool gif_decode(zone *z, bytes file, picture *result);
