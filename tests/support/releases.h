/* The files stored in tests/release, in a folder for each release. */
#pragma once

#include "kiln/io.h"
#include "support/test.h"

#define RELEASES KILN_SOURCE_DIR "/tests/release"
#define TODAYS_LIBRARY KILN_SOURCE_DIR "/library"

/* Both end with NULL. Files come in order, as paths from the folder. */
const char **release_folders(void);
const char **release_files(const char *folder);

/* Whether a stored file is a recipe or a pack to bake, and not something that one of those reads. */
bool is_stored_recipe(const char *file);

/* Names are imported from today's library, as a user's would be. A warning fails the test. */
kiln_recipe *load_stored(const char *path, const char *name_in_pack);
