/* The only ways from a path in a request to a path on disk. Each gives NULL once it has refused. */
#pragma once

#include "editor/exchange.h"

/* Drafts and unfinished exports lie here, in the folder. */
#define OWN_FOLDER ".kiln-editor"

/* The real path, with links followed, of something that lies under the folder or would if it were made. */
const char *folder_path(exchange *x, const char *relative);
const char *folder_path_to_write(exchange *x, const char *relative); /* which may not be in the library either */

/* A recipe's base is where its paths start: "" for the folder, "folder:PATH" or "library:PATH". */
const char *base_directory(exchange *x, const char *base);
const char *base_of(exchange *x, const char *directory); /* takes a real path */

/* What follows `directory` in `path`, without the slash; NULL if it does not lie there. Both are real paths. */
const char *path_below(const char *directory, const char *path);

bool is_file(const char *path);
bool path_exists(const char *path);

/* Makes the missing folders, then writes the file whole or not at all. */
bool write_with_folders(zone *z, const char *path, bytes contents);

/* Removes a folder of OWN_FOLDER if it is empty, and then that. */
void tidy_own_folder(const char *directory);
