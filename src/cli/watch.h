/* Notices when an input, or a file that it names, changes on disk. */
#pragma once

#include "base/array.h"

typedef struct watched_file {
    const char *path;
    uint64_t stamp;
} watched_file;

/* { 0 } watches nothing. */
typedef struct watch {
    zone zone;
    ARRAY(watched_file) files;
    bool allow_outside_paths;
} watch;

/* Call this just before reading the input, so that no change is missed. */
void watch_restart(watch *w, const char *path, bool allow_outside_paths);
bool watch_changed(const watch *w);
void watch_stop(watch *w);
