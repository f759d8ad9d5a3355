#include "support/bench.h"

#include <time.h>
#include <unistd.h>

static bool missed;

static double milliseconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

double thread_time(void)
{
    return milliseconds(CLOCK_THREAD_CPUTIME_ID);
}

double wall_time(void)
{
    return milliseconds(CLOCK_MONOTONIC);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median_of(double *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

const char *verdict(bool met)
{
    missed |= !met;
    return met ? "ok" : "MISSED";
}

int bench_status(void)
{
    return missed;
}

zone *bench_zone(void)
{
    static zone z;
    if (!z.allocator.allocate)
        z = zone_open(NULL, &(kiln_limits){ .memory = UINT64_MAX });
    return &z;
}

const char *shared_path(const char *relative)
{
    const char *path = zone_format(bench_zone(), "%s/../shared/%s", KILN_SOURCE_DIR, relative);
    if (path && access(path, R_OK) == 0)
        return path;
    printf("skipped: ../shared/%s is absent\n", relative);
    return NULL;
}

void bench_fail(const kiln_error *error)
{
    fprintf(stderr, "the benchmark failed: %s\n", error->message);
    exit(2);
}
