/* Table rows, for people. */
#pragma once

#include "formats/as_json.h"

/* `value` is what a recipe declares; NULL shows the row's own default. */
void print_param(const param_def *def, const doc *value);
