/* Time per pixel from 1024 to 8192 pixels a side, and the command line's peak memory at the largest. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for wait4 */
#include "support/maps.h"

#include <math.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define MOST_GROWTH 1.25 /* of the time for a pixel, over the whole range */

static void measure_growth(const char *name, const char *path)
{
    double first = 0, last = 0;
    printf("%-9s", name);
    for (int size = 1024; size <= 8192; size *= 2) {
        maps m = maps_open(path, size);
        double best = INFINITY;
        for (int run = 0; run < (size < 4096 ? 8 : 3); run++) {
            const double start = thread_time();
            maps_bake(&m, 1);
            best = fmin(best, thread_time() - start);
        }
        maps_close(&m);
        last = best * 1e6 / size / size;
        first = first > 0 ? first : last;
        printf(" %7.2f", last);
    }
    printf("   %.2fx (at most %.2f: %s)\n", last / first, MOST_GROWTH, verdict(last / first <= MOST_GROWTH));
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
