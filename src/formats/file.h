/* Whole files, in and out. Errors name the path. */
#pragma once

#include "base/zone.h"

/* Memory in a zone. What file_read gives is followed by a zero byte that `size` does not count. */
typedef struct bytes {
    const uint8_t *data;
    size_t size;
} bytes;

/* Holds to the zone's file_size limit. */
bool file_read(zone *z, const char *path, bytes *contents);

/* Writes the pieces one after another, whole or not at all: an older file of that name survives any failure. */
bool file_write(zone *z, const char *path, const bytes *pieces, size_t piece_count);

typedef struct new_file {
    const char *path;
    const bytes *pieces;
    size_t piece_count;
} new_file;

/* Likewise for one or more files of one folder: none replaces an older one until all are whole. Then they do in order.
 */
bool files_write(zone *z, const new_file *files, size_t count);

/* Fails the zone with "cannot VERB PATH" and what errno says. */
bool file_fail(zone *z, const char *verb, const char *path);

bool same_file(const char *a, const char *b); /* false unless both exist */

/* Makes a directory and any missing parents. */
bool directory_make(zone *z, const char *path);

const char *path_name(const char *path);                          /* what follows the last slash */
const char *path_directory(zone *z, const char *path);            /* "." if the path has none */
bool path_has_extension(const char *path, const char *extension); /* such as ".png", in any letter case */
