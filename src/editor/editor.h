/* The server behind `kiln edit`. docs/editor-server.md describes it. */
#pragma once

#include "base/zone.h"

#include <jansson.h>

typedef struct editor editor;

/* Either the outputs as images in a folder, or one file whose extension says what it is. */
typedef struct export_order {
    const char *path;
    const char *format, *preset; /* `format` is NULL for a file, and `preset` for none */
    kiln_bake_options bake;
} export_order;

/* All of this must outlast the editor. */
typedef struct editor_options {
    const char *folder; /* the only one it may change; a real path, like the next three, which may be NULL */
    const char *library, *page, *gallery;
    const char *const *library_recipes;     /* paths; ends with NULL */
    const char *start_path, *start_library; /* what to open first; one or neither */
    int port;                               /* 0 takes any that is free */
    bool port_is_a_wish;                    /* if it is taken, any other will do */
    int threads;
    json_t *presets; /* names */
    bool (*export)(zone *z, const kiln_recipe *recipe, const export_order *order);
} editor_options;

/* Serves on threads of its own until it is stopped. It lives in the zone, and is NULL once that has recorded why. */
editor *editor_start(zone *z, const editor_options *options);
const char *editor_url(const editor *e);
/* Cancels bakes, and waits for files that are being written. */
void editor_stop(editor *e);
