/* The published OLL materials against libpng and libjpeg-turbo decoding the same maps, and on two threads. */
#include "support/maps.h"

#include <math.h>

enum { SIZE = 1024, RUNS = 15 };

static const struct {
    const char *name, *file;
    double target; /* times libpng; 0 if there is none */
} materials[] = {
    { "marble", "marble.json.oll", 0.35 },        { "leather", "natural_half_croupon_leather.oll", 0.8 },
    { "concrete", "concrete_raw_grey.oll", 1.0 }, { "wood", "wood.json.oll", 2.0 },
    { "plaster", "plaster.json.oll", 0 },         { "plastic", "plastic.json.oll", 0 },
    { "satin", "satin_fabric.json.oll", 0 },
};

static double two_thread_speedup(const maps *m)
{
    double best[2] = { INFINITY, INFINITY };
    for (int run = 0; run < 4 * RUNS; run++) {
        const double start = wall_time();
        maps_bake(m, 1 + run % 2);
        best[run % 2] = fmin(best[run % 2], wall_time() - start);
    }
    return best[0] / best[1];
}

int main(void)
{
    const char *folder = shared_path("oll/real");
    if (!folder)
        return 0;
    printf("%dx%d, from the recipe's text to pixels; ms on one thread, best of %d\n", SIZE, SIZE, RUNS);
    printf("%-9s %4s %7s %7s %7s %9s %7s %10s  %s\n", "", "maps", "kiln", "libpng", "JPEG", "x libpng", "x JPEG",
           "2 threads", "target");
    double ratios[COUNT_OF(materials)], speedups[COUNT_OF(materials)];
    for (size_t i = 0; i < COUNT_OF(materials); i++) {
        maps m = maps_open(zone_format(bench_zone(), "%s/%s", folder, materials[i].file), SIZE);
        const race times = maps_race(&m, RUNS);
        ratios[i] = times.bake / times.png;
        speedups[i] = two_thread_speedup(&m);
        printf("%-9s %4zu %7.1f %7.1f %7.1f %9.2f %7.2f %9.2fx", materials[i].name, m.count, times.bake, times.png,
               times.jpeg, ratios[i], times.bake / times.jpeg, speedups[i]);
        if (materials[i].target > 0)
            printf("  %.2f %s", materials[i].target, verdict(ratios[i] <= materials[i].target));
        printf("\n");
        maps_close(&m);
    }
    const double ratio = median_of(ratios, COUNT_OF(ratios)), speedup = median_of(speedups, COUNT_OF(speedups));
    printf("median: %.2f x libpng (target 0.40: %s); two threads %.2fx (target 1.70: %s)\n", ratio,
           verdict(ratio <= 0.4), speedup, verdict(speedup >= 1.7));
    return bench_status();
}
