/* Time and memory at a job's usual size, and at ten and a hundred times it. growth.txt has the jobs.
 * An argument picks those whose titles hold it. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for wait4 */
#include "support/bench.h"
#include "support/script.h"

#include <math.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { RUNS = 3, MOST_SECONDS = 10 };

/* Ten times the job no longer fits the same caches, so it may cost up to twice as much for each item. A square law
 * gives 100. Less than the floors is lost in the noise of starting a program. */
static const double MOST_GROWTH = 20, TIME_FLOOR = 20, MEMORY_FLOOR = 4;

typedef struct cost {
    double milliseconds, megabytes;
} cost;

/* CPU time and peak resident memory. Infinite if the script fails. */
static cost run_script(const char *path)
{
    const pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CPU, &(struct rlimit){ MOST_SECONDS, MOST_SECONDS });
        if (freopen("../output", "w", stdout) && freopen("../errors", "w", stderr))
            execlp("sh", "sh", "-e", path, (char *)NULL);
        _exit(1);
    }
    int status;
    struct rusage used;
    if (child < 0 || wait4(child, &status, 0, &used) < 0 || status != 0)
        return (cost){ INFINITY, INFINITY };
    return (cost){ (double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) * 1e3 +
                       (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec) / 1e3,
                   (double)used.ru_maxrss / 1024 };
}

static void shell(const char *command)
{
    fflush(stdout);
    if (system(command) != 0) /* NOLINT(cert-env33-c) */
        bench_fail(&(kiln_error){ .message = "a shell command failed" });
}

static cost measure(const script_case *job, long count)
{
    shell("find . -mindepth 1 -delete");
    cost best = { INFINITY, INFINITY };
    const bool ready = script_write("../setup", job->setup, count) && script_write("../command", job->command, count) &&
                       isfinite(run_script("../setup").milliseconds);
    for (int run = 0; ready && run < RUNS && (run == 0 || best.milliseconds < 300); run++) {
        const cost once = run_script("../command");
        best = (cost){ fmin(best.milliseconds, once.milliseconds), fmin(best.megabytes, once.megabytes) };
    }
    if (isinf(best.milliseconds))
        shell("tail -n 1 ../errors | cut -c -300");
    return best;
}

static double growth(double idle, double before, double after, double floor)
{
    return fmax(after - idle, floor) / fmax(before - idle, floor);
}

static void compare(const script_case *job)
{
    const cost idle = measure(job, 3), usual = measure(job, job->count), tenfold = measure(job, 10 * job->count),
               hundredfold = measure(job, 100 * job->count);
    const double time = growth(idle.milliseconds, tenfold.milliseconds, hundredfold.milliseconds, TIME_FLOOR);
    const double memory = growth(idle.megabytes, tenfold.megabytes, hundredfold.megabytes, MEMORY_FLOOR);
    const bool ran = isfinite(idle.milliseconds + usual.milliseconds + tenfold.milliseconds + hundredfold.milliseconds);
    printf("%-44s %6ld %7.0f %7.0f %7.0f %6.1fx %7.0f %6.1fx  %s\n", job->title, job->count, usual.milliseconds,
           tenfold.milliseconds, hundredfold.milliseconds, time, hundredfold.megabytes, memory,
           verdict(ran && time <= MOST_GROWTH && memory <= MOST_GROWTH));
}

int main(int argc, char **argv)
{
    zone *z = bench_zone();
    const script_case *jobs = script_cases(z, KILN_SOURCE_DIR "/bench/growth.txt");
    char folder[] = "/tmp/kiln-growth-XXXXXX";
    if (!jobs || !mkdtemp(folder))
        bench_fail(&z->error);
    shell(zone_format(z, "mkdir %s/job", folder));
    if (chdir(zone_format(z, "%s/job", folder)) != 0)
        return 2;
    setenv("KILN_SOURCE", KILN_SOURCE_DIR, 1);
    setenv("PATH", zone_format(z, "%s:%s", KILN_BUILD_DIR, getenv("PATH")), 1);
    printf("%-44s %6s %7s %7s %7s %7s %7s %7s  (10x to 100x, at most %gx)\n", "", "usual", "ms", "at 10x", "at 100x",
           "growth", "MB", "growth", MOST_GROWTH);
    for (const script_case *job = jobs; job->title; job++)
        if (argc < 2 || strstr(job->title, argv[1]))
            compare(job);
    shell(zone_format(z, "rm -r %s", folder));
    return bench_status();
}
