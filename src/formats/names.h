/* Names from inputs, as the file systems of Windows and macOS see them too. */
#pragma once

#include "base/zone.h"

/* The same for names that differ only in whether their accents are composed, as macOS has them otherwise. */
uint64_t name_hash(const char *name);
/* Also the same whatever the letter case, in any script. */
uint64_t name_hash_caseless(const char *name);

/* The name, made safe as one component of a path. */
const char *name_for_file(zone *z, const char *name);
