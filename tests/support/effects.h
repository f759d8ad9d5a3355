/* For checking an operator, pixel by pixel, against a formula in double precision. */
#pragma once

#include "support/baking.h"

#define TURN 6.283185307179586

/* Recipes made here may refer to these nodes, and to any in `nodes`, which must hold "out":
 *     @where                       the coordinate, unwrapped
 *     @speckle, @grit and @dust    unrelated random values in 0..1 at every pixel, different in all four lanes
 *     @hills                       a smooth height that tiles */
kiln_recipe *effect_recipe(const char *nodes);
const char *node_text(const char *name, const char *op, const char *parameters);

/* One operator's four lanes, or a node's. They last until the program ends. */
field effect(const char *op, const char *parameters, int width, int height);
field effect_input(const char *node, int width, int height);

/* Both wrap. The second is bilinear, with texel centres at whole numbers. */
double texel(field f, int x, int y, int lane);
double texel_between(field f, double x, double y, int lane);

double saturate(double v);

/* Compares the first `lanes` lanes with an expression of x, y and lane, and of the coordinate u, v. */
#define assert_pixels(f, lanes, expected, tolerance)                                                                   \
    do {                                                                                                               \
        const field actual = (f);                                                                                      \
        for (int at = 0; at < actual.width * actual.height * (lanes); at++) {                                          \
            const int lane = at % (lanes), x = at / (lanes) % actual.width, y = at / (lanes) / actual.width;           \
            const double u __attribute__((unused)) = (x + 0.5) / actual.width;                                         \
            const double v __attribute__((unused)) = (y + 0.5) / actual.height;                                        \
            check_pixel(actual, x, y, lane, expected, tolerance, __FILE__, __LINE__);                                  \
        }                                                                                                              \
    } while (0)

/* An expected NaN passes: it marks a pixel that lies on a jump, where rounding may pick either side. */
void check_pixel(field f, int x, int y, int lane, double expected, double tolerance, const char *file, int line);

/* What baking the recipe's first output would take. */
run_report dry_run(const kiln_recipe *recipe, int node_channels, int size);
