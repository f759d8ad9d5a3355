/* What the fuzz targets share. Whatever must not happen ends the program. */
#pragma once

#include "formats/file.h"
#include "kiln/io.h"

/* Each file of targets/ defines this. `fully` adds the costlier checks: a fuzzer sets it for a share of its inputs. */
void fuzz_one(bytes input, bool fully);

/* A target may also define libFuzzer's hooks for making new inputs. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second, size_t second_size,
                                 uint8_t *child, size_t capacity, unsigned seed);

/* Small limits, the library, and a folder with an image, a mesh and a recipe to import. */
extern const kiln_load_options fuzz_options;

_Noreturn void fuzz_fail(const char *format, ...) PRINTF_LIKE(1);

/* Gives `succeeded`. A failure must have a status and a message that is safe to print. */
bool check_result(bool succeeded, const kiln_error *error);

/* Both use all that they are given and free it, or check the error if that is NULL. */
void use_recipe(kiln_recipe *recipe, const kiln_error *error, bool fully);
void use_scene(kiln_scene *scene, const kiln_error *error, bool fully);

void use_recipe_file(bytes file, bool fully);
/* Puts a mesh file through a recipe's filters. The name gives its format. */
void use_mesh_file(const char *name, bytes file, bool fully);

/* The scratch folder lies in TMPDIR. A path lasts until the folder is cleared. */
const char *fuzz_path(const char *name);
const char *fuzz_write(const char *name, bytes contents);
void fuzz_clear_folder(void);
