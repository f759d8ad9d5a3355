/* Packs for tests. Anything unexpected fails the test. */
#pragma once

#include "formats/pack/pack.h"
#include "support/baking.h"

#define PACK_DATA KILN_SOURCE_DIR "/tests/data/pack/"

bytes pack_of(const kiln_recipe *recipe, pack_options options);

/* With the runtime alone. The caller frees the recipe. */
kiln_recipe *unpacked(bytes pack, const char *name);

/* Members in the same order, and numbers bit for bit. */
bool same_doc(const doc *a, const doc *b);

bool same_output(const kiln_recipe *a, const kiln_recipe *b, size_t index);
/* Compares declared parameters, every output, and the meshes in the middle of each clip. */
void assert_same_results(const kiln_recipe *a, const kiln_recipe *b, const char *what);
