/* What the program tells its user, beside its results. */
#pragma once

#include "formats/as_json.h"

/* Prints FILE:LINE:COLUMN: error: ..., and gives EXIT_BAD_INPUT. `path` may be NULL. */
int report_error(const char *path, const kiln_error *error);

/* For kiln_load_options.warn; `path` is the user pointer. */
void report_warning(void *path, const kiln_error *warning);

/* Text from an input, fit for a terminal: printf("%s", shown(name).text). */
typedef struct shown_text {
    char text[2048];
} shown_text;

shown_text shown(const char *text); /* accepts NULL */

/* What the program ends with: `status`, unless some of its standard output could not be written. */
int report_unwritten_output(int status);

json_t *error_as_json(const kiln_error *error);
void print_json(json_t *value); /* and frees it */

/* A line on a terminal, which appears once the work has taken a moment. Start with { .label = ... }. */
typedef struct progress_line {
    const char *label;
    double started, drawn;
} progress_line;

/* For kiln_bake_options.progress, with a progress_line as the user pointer. */
bool progress_show(void *line, float done);
void progress_clear(progress_line *line);
