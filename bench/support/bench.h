/* What benchmarks share. Each prints a table of ratios to a peer measured in the same run, and exits 1 if it misses a
 * target. */
#pragma once

#include "base/zone.h"

#include <stdio.h>
#include <stdlib.h>

/* Milliseconds since some fixed moment. */
double thread_time(void);
double wall_time(void);

/* Sorts the values. */
double median_of(double *values, size_t count);

/* Gives "ok" or "MISSED", and remembers a miss for bench_status. */
const char *verdict(bool met);
int bench_status(void);

/* Memory that lasts until the program ends. */
zone *bench_zone(void);

/* A path under ../shared, or NULL after saying that it is absent. */
const char *shared_path(const char *relative);

_Noreturn void bench_fail(const kiln_error *error);
