/* The forms of Unicode that a text file may be in, to UTF-8. */
#pragma once

#include "formats/file.h"

/* Converts UTF-16 and UTF-32, marked or not, and drops a byte-order mark and any Ctrl-Z or zeros at the end. The result
 * may point into `raw`. It may still be in a legacy code page, for which there is formats/code_page.h. */
bool text_decode(zone *z, bytes raw, bytes *utf8);

/* From an encoding that the caller knows, by iconv's name for it. The result is a block of the zone, for zone_free,
 * and is followed by a zero byte. */
bool text_convert(zone *z, bytes raw, const char *from, bytes *utf8);

/* Undoes text_decode: gives the text the encoding and the byte-order mark of `model`, a whole file. */
bool text_encode_like(zone *z, bytes utf8, bytes model, bytes *raw);
