/* Recipes and bakes for tests. Anything unexpected fails the test. */
#pragma once

#include "cpu/bake.h"
#include "kiln/io.h"
#include "support/test.h"

/* Recipes in tests are written in shorthand: ' for ", @name for a reference to a node and $name for one to a
 * parameter. A backslash keeps the next of those three as it is. */
const char *recipe_text(const char *shorthand);

/* Paths in the recipe start in the scratch folder. The recipe lasts until the program ends. */
kiln_recipe *recipe_of(const char *shorthand);
kiln_recipe *recipe_at(const char *path);

/* A recipe of these nodes, "'a': {...}, 'b': {...}", whose one RGBA output, "out", is the node named "out". */
kiln_recipe *recipe_of_nodes(const char *nodes);

/* The error that loading the recipe, or else baking its first output, must give. */
kiln_error error_of(const char *shorthand);

/* Four floats a pixel, as computed. */
typedef struct field {
    int width, height;
    float *lanes;
} field;

/* All four lanes of the recipe's first output. */
field field_of(const kiln_recipe *recipe, int width, int height);
field field_with(const kiln_recipe *recipe, kiln_bake_options options, bake_mode mode);

static inline float *field_at(field f, int x, int y)
{
    return f.lanes + 4 * ((size_t)y * (size_t)f.width + (size_t)x);
}

bool same_field(field a, field b);
void field_free(field f);

/* One output in 8 bits and its own channel count. */
picture bytes_of(const kiln_recipe *recipe, const char *output, kiln_bake_options options);

picture picture_at(const char *path);
