/* The time that filters take on one channel, and how it grows with their reach. */
#include "kiln/io.h"
#include "support/bench.h"

#include <math.h>
#include <string.h>

enum { SIZE = 1024, RUNS = 9 };

#define MOST_BLUR_GROWTH 3.0 /* from a deviation of 4 pixels to one of 64 */

/* The input is nearly free, so that the filter is what is timed. */
static const char recipe_format[] =
    "{\"operators\": {"
    "\"place\": {\"operator\": \"uvw_coordinate\"},"
    "\"waves\": {\"operator\": \"sine_color\", \"parameters\": {\"input\": {\"$ref\": \"#/operators/place\"}}},"
    "\"hills\": {\"operator\": \"grayscale\", \"parameters\": {\"input\": {\"$ref\": \"#/operators/waves\"}}},"
    "\"out\": {\"operator\": \"%s\", \"parameters\": {\"input\": {\"$ref\": \"#/operators/hills\"}%s}}},"
    "\"outputs\": {\"height\": {\"$ref\": \"#/operators/out\"}}}";

/* Prints and gives the best time, in nanoseconds a pixel. */
static double measure(const char *op, const char *parameters, const char *note)
{
    static uint8_t pixels[SIZE * SIZE * 4];
    const char *text = zone_format(bench_zone(), recipe_format, op, parameters);
    kiln_error error;
    kiln_recipe *recipe = kiln_recipe_parse(text, strlen(text), NULL, &error);
    if (!recipe)
        bench_fail(&error);
    const kiln_bake_options options = { SIZE, SIZE, .threads = 1 };
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        const double start = thread_time();
        if (kiln_bake(recipe, &(kiln_image){ "height", pixels }, 1, &options, &error) != KILN_OK)
            bench_fail(&error);
        best = fmin(best, (thread_time() - start) * 1e6 / SIZE / SIZE);
    }
    kiln_recipe_free(recipe);
    printf("%-18s %-24s %6.2f\n", op, note, best);
    return best;
}

int main(void)
{
    printf("ns a pixel at %d, on one thread\n", SIZE);
    const char *plain[] = { "raster",    "box_blur", "emboss",  "convolve", "ambient_occlusion",
                            "curvature", "bevel",    "distance" };
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        measure(plain[i], "", "");
    measure("raster", ", \"size\": 300", "magnified");
    measure("directional_blur", ", \"map\": {\"$ref\": \"#/operators/hills\"}", "");
    measure("motion_blur", ", \"angle\": 0.1, \"length\": 0.015625", "16 pixels");
    measure("motion_blur", ", \"angle\": 0.1, \"length\": 1", "1024 pixels");
    const double narrow = measure("gaussian_blur", ", \"radius\": 0.00390625", "deviation 4 pixels");
    const double wide = measure("gaussian_blur", ", \"radius\": 0.0625", "deviation 64 pixels");
    printf("the wide Gaussian takes %.2fx the narrow one (at most %.0f: %s)\n", wide / narrow, MOST_BLUR_GROWTH,
           verdict(wide / narrow <= MOST_BLUR_GROWTH));
    return bench_status();
}
