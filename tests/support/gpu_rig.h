/* Compares the GPU back end with the CPU's. */
#pragma once

#include "gl/baker.h"
#include "support/baking.h"

/* True if KILN_TEST_ALL is set. A software renderer compiles slowly, so tests otherwise take a sample. */
bool testing_all(void);

/* Runs the tests on the software renderer under both APIs, with a kiln_gl as their state. Gives main's exit status. */
int run_gpu_tests(const struct CMUnitTest *tests, size_t count);

/* Two sets of values from 0 to 1 agree if the mean error is under 0.5/255 and 99% are within 2/255. */
typedef struct agreement {
    double mean_error, share_within, share_identical; /* the error in 255ths */
} agreement;

agreement agreement_of(const float *a, const float *b, size_t count);
void require_agreement(agreement found, const char *what);

/* Bakes every output on both, as floats, and requires that each agrees. Gives the worst of their figures. */
agreement compare_back_ends(kiln_gl *gl, const kiln_recipe *recipe, kiln_bake_options options, const char *what);

/* The paths of the library's recipes and then those under ../shared/oll, up to a NULL. */
const char **all_recipe_paths(void);
