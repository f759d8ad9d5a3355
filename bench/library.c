/* The library's materials against libpng and libjpeg-turbo decoding the same maps. */
#include "support/maps.h"

#include <glob.h>

enum { SIZE = 1024, RUNS = 5 };

int main(void)
{
    glob_t found;
    if (glob(KILN_SOURCE_DIR "/library/*.oll", 0, NULL, &found) != 0)
        return 2;
    double *ratios = ZONE_NEW(bench_zone(), double, found.gl_pathc),
           *jpeg_ratios = ZONE_NEW(bench_zone(), double, found.gl_pathc);
    printf("%dx%d, from the recipe's text to pixels; ms on one thread, best of %d\n", SIZE, SIZE, RUNS);
    printf("%-22s %4s %7s %7s %7s %9s %7s %8s\n", "", "maps", "kiln", "libpng", "JPEG", "x libpng", "x JPEG", "PNG KB");
    for (size_t i = 0; i < found.gl_pathc; i++) {
        maps m = maps_open(found.gl_pathv[i], SIZE);
        const race times = maps_race(&m, RUNS);
        ratios[i] = times.bake / times.png;
        jpeg_ratios[i] = times.bake / times.jpeg;
        printf("%-22s %4zu %7.1f %7.1f %7.1f %9.2f %7.2f %8zu\n", path_name(found.gl_pathv[i]), m.count, times.bake,
               times.png, times.jpeg, ratios[i], jpeg_ratios[i], times.png_size / 1024);
        maps_close(&m);
    }
    const double ratio = median_of(ratios, found.gl_pathc);
    printf("median: %.2f x libpng (target 0.60: %s), %.2f x JPEG\n", ratio, verdict(ratio <= 0.6),
           median_of(jpeg_ratios, found.gl_pathc));
    globfree(&found);
    return bench_status();
}
