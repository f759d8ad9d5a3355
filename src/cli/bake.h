/* From a loaded recipe to image files, for `kiln bake` and `kiln batch`. */
#pragma once

#include "base/hash.h"
#include "cli/command.h"
#include "cli/preset.h"

typedef struct bake_order {
    const save_format *format;
    const preset *preset; /* or NULL */
    struct kiln_gl *gpu;  /* NULL for the CPU */
    const char *directory;
    bool (*progress)(void *user, float done);
    void *user;
    ARRAY(const char *) written; /* paths, also after a failure */
} bake_order;

/* Texts that were met before, at a few bytes each. */
typedef struct seen_set {
    ARRAY(uint64_t) hashes;
    hash_index index;
} seen_set;

bool is_first_sight(zone *z, seen_set *set, uint64_t hash);

/* clang-format off */
#define BAKE_OPTIONS \
    { "output", "NAME", "Bake only this output. Repeatable." }, \
    { "format", "FORMAT", "png (default), png16, tga, jpg, exr or ktx2.", .choices = "png png16 tga jpg exr ktx2" }, \
    { "preset", "ENGINE", "Pack the maps for gltf, godot, unity or unreal.", .choices = "gltf godot unity unreal" }
/* clang-format on */

/* Starts an order from those options. An error begins with the name of the one at fault. */
bool bake_order_read(zone *z, const command *c, bake_order *order);

bool bake_files(zone *z, const command *c, const kiln_recipe *recipe, bake_order *order);
