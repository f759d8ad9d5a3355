/* Text that is not Unicode, as Excel and older editors save it. Its bytes do not say which code page they are in. */
#pragma once

#include "base/doc.h"
#include "formats/file.h"

/* Leaves UTF-8 as it is. Anything else is read as Windows-1252, with a warning, into a block of the zone that a zero
 * byte follows. *doubtful says that the result does not look like a Western language, and so is probably wrong. */
bool code_page_guess(zone *z, bytes *text, bool *doubtful);

/* Undoes the guess, in place. Gives false, and changes nothing, if Windows-1252 lacks one of the text's characters. */
bool code_page_restore(uint8_t *utf8, size_t *size);

/* For a doubtful file: fail unless the guess had no say in the text. A document's descriptions and extras are spared.
 */
bool code_page_check_text(zone *z, const char *text, place where);
bool code_page_check(zone *z, const doc *value);
