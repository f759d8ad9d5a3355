/* PNG and JPEG files without their metadata. */
#pragma once

#include "formats/file.h"

/* Copies a file's pixels, still compressed, and leaves out colour profiles, orientation and the like: kiln ignores
 * them, as glTF says to, but a browser would not. Gives an empty result for a file that cannot be passed on so, such as
 * a CMYK JPEG, and false only for lack of memory. */
bool image_strip(zone *z, bytes file, bytes *bare);
