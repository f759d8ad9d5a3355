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

/* Makes a directory and any missing parents. */
bool directory_make(zone *z, const char *path);

const char *path_name(const char *path);                          /* what follows the last slash */
const char *path_directory(zone *z, const char *path);            /* "." if the path has none */
bool path_has_extension(const char *path, const char *extension); /* such as ".png", in any letter case */

/* The file that `relative`, a path found inside an input, names. It must exist, and unless allow_outside is set it
 * must lie under `directory` once links are followed. */
const char *path_resolve(zone *z, const char *directory, const char *relative, bool allow_outside);

/* A name from an input, made safe as one component of a path. */
const char *path_safe_name(zone *z, const char *name);
