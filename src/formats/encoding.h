/* The one place where the bytes of a text file become UTF-8. */
#pragma once

#include "formats/file.h"

/* Drops a byte-order mark and converts UTF-16 and UTF-32, marked or not. The result is well-formed UTF-8 and may
 * point into `raw`. A legacy code page cannot be told from the bytes, so it is refused with its line and column. */
bool text_decode(zone *z, bytes raw, bytes *utf8);

/* From an encoding that the caller knows, by iconv's name for it. The result is a block of the zone, for zone_free,
 * and is followed by a zero byte. */
bool text_convert(zone *z, bytes raw, const char *from, bytes *utf8);

/* Undoes text_decode: gives the text the encoding and the byte-order mark of `model`, of which four bytes will do. */
bool text_encode_like(zone *z, bytes utf8, bytes model, bytes *raw);
