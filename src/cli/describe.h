/* Table rows, for people and as JSON. */
#pragma once

#include "ops/param.h"

#include <jansson.h>

/* `value` is what a recipe declares; NULL shows the row's own default. */
json_t *param_as_json(const param_def *def, const doc *value);
void print_param(const param_def *def, const doc *value);
