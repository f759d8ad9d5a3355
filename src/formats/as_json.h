/* The operator tables as JSON, for `kiln ops`, `kiln info` and the editor. */
#pragma once

#include "ops/op.h"

#include <jansson.h>

struct mesh_op;

json_t *text_as_json(const char *text); /* takes broken UTF-8, as paths may be */

/* `value` is what a recipe declares; NULL gives the row's own default. */
json_t *param_as_json(const param_def *def, const doc *value);
json_t *param_value_as_json(const param_def *def, const doc *value);

json_t *op_as_json(const op_family *family, const op_def *def);
json_t *mesh_op_as_json(const struct mesh_op *op);
const char *mesh_op_family(const struct mesh_op *op);
