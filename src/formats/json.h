/* JSON text to a document, through jansson. */
#pragma once

#include "base/doc.h"
#include "formats/file.h"

/* Takes any encoding that text_decode does, and comments and trailing commas. A repeated key is an error, since one
 * of the two values would be lost. The document lives in the zone and does not point into `text`. */
bool json_read(zone *z, bytes text, doc *root);
