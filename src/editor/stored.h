/* A recipe as it lies on disk. */
#pragma once

#include "editor/exchange.h"

/* Tells one content of a file from another. */
const char *version_of(zone *z, bytes file);

/* Refuses anything but an ordinary file, since reading a pipe would never end. */
bool read_stored(exchange *x, const char *path, bytes *file);

/* As UTF-8. A file that is in none of Unicode's encodings is taken for Windows-1252, and *is_guess says so. */
bool stored_text(zone *z, bytes file, bytes *text, bool *is_guess);

/* The OpenRecipe of api.ts without its text. `path` and `version` may be NULL. It takes over the notes. */
json_t *opened_as_json(const char *path, const char *version, const char *name, const char *base, json_t *notes);

/* Calls `visit` for each file under `directory` that a recipe there may need: any that a text in it names, and those
 * that imports and glTF files name in turn. It works on broken recipes too. `name` is relative to `directory`. */
typedef void companion_visitor(void *user, const char *name, bytes contents);
void visit_companions(const char *directory, bytes text, companion_visitor *visit, void *user);
