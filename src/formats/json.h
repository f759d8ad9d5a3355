/* JSON text to a document, through jansson. */
#pragma once

#include "base/doc.h"
#include "formats/file.h"

/* Takes what text_decode and code_page_guess do, and comments and trailing commas. A repeated key is an error, since
 * one of the two values would be lost. The document lives in the zone and does not point into `text`. */
bool json_read(zone *z, bytes text, doc *root);
