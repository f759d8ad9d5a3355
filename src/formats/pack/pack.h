/* Recipes to a pack, and a recipe from a pack back to files. */
#pragma once

#include "formats/file.h"
#include "recipe/recipe.h"

/* What a pack may do without, as no pixel or vertex depends on it. */
typedef enum pack_keep {
    KEEP_KEYS = 1 << 0,         /* of nodes, which are otherwise numbered from 0 */
    KEEP_DESCRIPTIONS = 1 << 1, /* with "asset", and the comments and layout of code */
    KEEP_UNUSED = 1 << 2,       /* nodes, subroutines and filters */
    KEEP_EXTRAS = 1 << 3,
    KEEP_ALL = (1 << 4) - 1
} pack_keep;

typedef struct pack_options {
    unsigned keep;
    bool quantize;
} pack_options;

typedef struct pack_entry {
    const char *name; /* not needed if it is the only one */
    const kiln_recipe *recipe;
} pack_entry;

/* The pack is a block of the zone, for zone_free. */
bool pack_write(zone *z, const pack_entry *entries, size_t count, pack_options options, bytes *pack);

/* Writes a recipe that came from a pack as JSON, with its imports, images and meshes as files beside it. */
bool unpack_to_files(zone *z, const kiln_recipe *recipe, const char *path);

/* ---- Between the files of this folder ---- */

/* These edit documents in place: recipes, and all that they import. */
void trim_documents(zone *z, doc *documents, size_t count, unsigned keep);
void quantize_document(doc *root);
