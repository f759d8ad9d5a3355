/* What a recipe needs from outside itself. The runtime reads no files, so these reach it decoded. */
#pragma once

#include "base/doc.h"
#include "base/picture.h"

typedef enum resource_kind {
    RESOURCE_RECIPE,         /* gives an imported_recipe */
    RESOURCE_LIBRARY_RECIPE, /* likewise; the directory is the library and the path a name in it */
    RESOURCE_MESH,           /* gives a mesh_file */
    RESOURCE_TEXT,           /* gives a shaped_text; formats/font.h says how to ask */
    RESOURCE_IMAGE,          /* gives a decoded_image */
} resource_kind;

/* Texts may be NULL. Equal requests are answered once for each recipe. */
typedef struct resource_request {
    resource_kind kind;
    const char *directory; /* of the recipe that asks */
    const char *path;
    const char *text, *font;
    int options;
} resource_request;

typedef struct imported_recipe {
    doc root;
    const char *path; /* the same however the file was named */
    const char *directory;
} imported_recipe;

typedef struct decoded_image {
    picture pixels;
    uint64_t hash; /* of the content */
    bool opaque;   /* has no alpha, or one that is 1 everywhere */
} decoded_image;

/* What a loader may do for one recipe, and what it keeps from one request to the next. Start with { 0 }. */
typedef struct resource_access {
    bool allow_outside_paths;
    void *fonts; /* the list of those installed, which is slow to make */
    void (*release_fonts)(void *fonts);
} resource_access;

static inline void resource_access_close(resource_access *access)
{
    if (access->fonts)
        access->release_fonts(access->fonts);
}

/* The answer lives in the zone. Gives NULL once the zone has recorded why. */
typedef const void *resource_loader(zone *z, const resource_request *request, resource_access *access);
