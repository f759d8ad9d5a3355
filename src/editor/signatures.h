/* What a panel needs to know of the operators and parameters that a recipe declares itself. */
#pragma once

#include "editor/source.h"

/* Adds "signatures" and "parameters" to the answer, leaving out whatever cannot be read. */
void add_signatures(source *s, json_t *answer);

/* A row as the page wants it. */
json_t *panel_row(const param_def *def, const doc *value, bool is_input);
