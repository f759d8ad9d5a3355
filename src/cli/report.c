#include "cli/report.h"

#include "base/text.h"
#include "cli/command.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

shown_text shown(const char *text)
{
    shown_text result;
    snprintf(result.text, sizeof result.text, "%s", text ? text : "");
    text_make_printable(result.text);
    return result;
}

int report_unwritten_output(int status)
{
    const bool flushed = fflush(stdout) == 0;
    if (flushed && !ferror(stdout))
        return status;
    fprintf(stderr, "kiln: cannot write the standard output%s%s\n", flushed ? "" : ": ",
            flushed ? "" : strerror(errno));
    return EXIT_BAD_INPUT;
}

static void print_located(const char *path, const char *severity, const kiln_error *error)
{
    fflush(stdout);
    fputs(shown(path ? path : "kiln").text, stderr);
    if (error->line)
        fprintf(stderr, ":%d:%d", error->line, error->column);
    fprintf(stderr, ": %s: ", severity);
    if (error->node[0])
        fprintf(stderr, "node \"%s\": ", error->node);
    fprintf(stderr, "%s%s\n", error->message,
            error->status == KILN_OVER_LIMIT && strstr(error->message, "\" limit") ? " (--limit NAME=N changes a limit)"
                                                                                   : "");
}

int report_error(const char *path, const kiln_error *error)
{
    print_located(path, "error", error);
    return EXIT_BAD_INPUT;
}

void report_warning(void *path, const kiln_error *warning)
{
    print_located(path, "warning", warning);
}

json_t *error_as_json(const kiln_error *error)
{
    return json_pack("{s:i, s:i, s:s?, s:s}", "line", error->line, "column", error->column, "node",
                     error->node[0] ? error->node : NULL, "message", error->message);
}

void print_json(json_t *value)
{
    json_dumpf(value, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(7));
    json_decref(value);
    putchar('\n');
}

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

bool progress_show(void *user, float done)
{
    static const char bar[] = "##############################";
    progress_line *line = user;
    const double now = seconds_now();
    if (line->started == 0)
        line->started = now;
    if (now - line->started < 0.3 || now - line->drawn < 0.1 || !isatty(STDERR_FILENO))
        return true;
    line->drawn = now;
    fprintf(stderr, "\r%.36s [%-*.*s] %3.0f%%", shown(line->label).text, (int)sizeof bar - 1,
            (int)(done * (sizeof bar - 1)), bar, 100.0 * done);
    return true;
}

void progress_clear(progress_line *line)
{
    if (line->drawn > 0)
        fputs("\r\033[K", stderr);
    line->drawn = line->started = 0;
}
