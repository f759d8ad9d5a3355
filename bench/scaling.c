/* Time per pixel from 1024 to 8192 pixels a side, and the command line's peak memory at the largest. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for wait4 */
#include "support/maps.h"

#include <math.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define MOST_GROWTH 1.25 /* of the time for a pixel, over the whole range */

enum { SMALLEST = 1024, LARGEST = 8192, SIZES = 4, RUNS = 3 };

/* A short run can fall between two of a shared machine's disturbances and a long one cannot, so every size is timed
 * over the same count of pixels. */
static double time_per_pixel(const char *path, int size)
{
    maps m = maps_open(path, size);
    const double start = thread_time();
    for (int bake = 0; bake < (LARGEST / size) * (LARGEST / size); bake++)
        maps_bake(&m, 1);
    const double time = thread_time() - start;
    maps_close(&m);
    return time * 1e6 / LARGEST / LARGEST;
}

static void measure_growth(const char *name, const char *path)
{
    double best[SIZES] = { INFINITY, INFINITY, INFINITY, INFINITY };
    for (int run = 0; run < RUNS * SIZES; run++)
        best[run % SIZES] = fmin(best[run % SIZES], time_per_pixel(path, SMALLEST << run % SIZES));
    const double growth = best[SIZES - 1] / best[0];
    printf("%-9s %7.2f %7.2f %7.2f %7.2f   %.2fx (at most %.2f: %s)\n", name, best[0], best[1], best[2], best[3],
           growth, MOST_GROWTH, verdict(growth <= MOST_GROWTH));
}

static void measure_peak(const char *path, const char *threads)
{
    const double images = 8192.0 * 8192 * (3 + 3 + 1) / (1 << 20);
    fflush(stdout);
    const pid_t child = fork();
    if (child == 0) {
        if (freopen("/dev/null", "w", stdout))
            execl(KILN_BUILD_DIR "/kiln", "kiln", "bake", path, "--size", "8192", "--threads", threads, "-o",
                  KILN_BUILD_DIR "/bench/concrete", (char *)NULL);
        _exit(127);
    }
    int status;
    struct rusage usage;
    wait4(child, &status, 0, &usage);
    const double extra = (double)usage.ru_maxrss / 1024 - images;
    printf("kiln bake concrete at 8192, %s threads: peak is its %.0f MB of images plus %.0f MB (at most 256: %s)\n",
           threads, images, extra, verdict(status == 0 && extra < 256));
}

int main(void)
{
    const char *folder = shared_path("oll/real");
    if (!folder)
        return 0;
    const char *concrete = zone_format(bench_zone(), "%s/concrete_raw_grey.oll", folder);
    measure_peak(concrete, "2");
    measure_peak(concrete, "32");
    printf("ns a pixel   1024    2048    4096    8192   growth\n");
    measure_growth("marble", zone_format(bench_zone(), "%s/marble.json.oll", folder));
    measure_growth("leather", zone_format(bench_zone(), "%s/natural_half_croupon_leather.oll", folder));
    measure_growth("concrete", concrete);
    return bench_status();
}
