/* Files that another file names, or holds in a data: URI. What is read is a block of the zone, for zone_free. */
#pragma once

#include "formats/file.h"

/* Undoes %XX in place and gives the new length. A stray % is kept: exporters often leave file names unescaped. */
size_t uri_unescape(char *text);

bool uri_is_data(const char *text);
bool uri_read_data(zone *z, const char *uri, bytes *contents);

/* The reverse; the text lasts as long as the zone. */
const char *uri_of_data(zone *z, const char *media_type, bytes contents);

/* The ordinary file that `relative`, a path found inside an input, names. Unless allow_outside is set it must lie
 * under `directory` once links are followed. Where nothing has exactly a name, the one entry that differs only in
 * composed accents, %XX escapes or, with a warning, letter case will do. */
const char *path_resolve(zone *z, const char *directory, const char *relative, bool allow_outside);

/* `name` is a data: URI, or a path for path_resolve. */
bool uri_or_file_read(zone *z, const char *directory, const char *name, bool allow_outside, bytes *contents);

/* The name, unless it is a data: URI and so too long to show. */
const char *uri_for_message(const char *name);
