/* The WebAssembly runtime in Chromium, against the native AVX2 kernels and Chromium's own PNG decoder. */
#include "formats/file.h"
#include "support/maps.h"

#include <math.h>

#define MOST_RATIO 3.0

enum { SIZE = 1024, RUNS = 5 };

static double native_time(const char *name)
{
    maps m = maps_open(zone_format(bench_zone(), KILN_SOURCE_DIR "/library/%s.oll", name), SIZE);
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        const double start = thread_time();
        maps_bake(&m, 1);
        best = fmin(best, thread_time() - start);
    }
    maps_close(&m);
    return best;
}

int main(void)
{
    setenv("KILN_ISA", "avx2", true);
    FILE *browser =
        popen(zone_format(bench_zone(),
                          "KILN_BUILD='" KILN_BUILD_DIR "' node '" KILN_SOURCE_DIR "/bench/web.mjs' %d %d", SIZE, RUNS),
              "r");
    if (!browser)
        return 1;
    printf("All maps at %d, one thread, best of %d, in ms of CPU time\n", SIZE, RUNS);
    printf("%-16s %8s %8s %6s %8s %9s\n", "", "AVX2", "wasm", "ratio", "PNG", "wasm/PNG");
    char name[64];
    double wasm, png, worst = 0;
    while (fscanf(browser, "%63s %lf %lf", name, &wasm, &png) == 3) { /* NOLINT(cert-err34-c) */
        const double native = native_time(name);
        printf("%-16s %8.1f %8.1f %6.2f %8.1f %9.2f\n", name, native, wasm, wasm / native, png, wasm / png);
        worst = fmax(worst, wasm / native);
    }
    const bool ran = pclose(browser) == 0 && worst > 0;
    printf("The worst ratio is %.2f (at most %.0f: %s)\n", worst, MOST_RATIO, verdict(ran && worst <= MOST_RATIO));
    return bench_status();
}
