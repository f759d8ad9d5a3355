#include "formats/as_json.h"

#include "base/text.h"
#include "mesh/op.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

json_t *text_as_json(const char *text)
{
    json_t *value = text ? json_string(text) : json_null();
    char *mended = value || !text ? NULL : strdup(text);
    if (mended) {
        text_make_printable(mended);
        value = json_string(mended);
        free(mended);
    }
    return value;
}

static json_t *number_as_json(double number)
{
    return number == floor(number) && fabs(number) < 1e15 ? json_integer((json_int_t)number) : json_real(number);
}

static json_t *doc_as_json(const doc *value)
{
    if (value->kind == DOC_NUMBER)
        return number_as_json(value->number);
    if (value->kind == DOC_TEXT)
        return text_as_json(value->text);
    if (value->kind == DOC_BOOL || value->kind == DOC_NULL)
        return value->kind == DOC_NULL ? json_null() : json_boolean(value->number != 0);
    json_t *container = value->kind == DOC_ARRAY ? json_array() : json_object();
    DOC_FOR_EACH (item, value) {
        if (value->kind == DOC_ARRAY)
            json_array_append_new(container, doc_as_json(item));
        else
            json_object_set_new(container, item->key, doc_as_json(item));
    }
    return container;
}

static json_t *choice_as_json(const param_def *def, int index)
{
    int length;
    const char *name = param_choice(def, index, &length);
    return name ? json_stringn(name, (size_t)length) : NULL;
}

static json_t *default_as_json(const param_def *def)
{
    const float *lanes = def->initial;
    if (def->type >= PARAM_TABLE || def->flags & PARAM_REQUIRED)
        return json_null();
    if (def->type == PARAM_CHOICE)
        return choice_as_json(def, (int)lanes[0]);
    if (def->type == PARAM_BOOL)
        return json_boolean(lanes[0] != 0);
    if (def->type >= PARAM_SCALAR || (lanes[0] == lanes[1] && lanes[1] == lanes[2] && lanes[2] == lanes[3]))
        return number_as_json(lanes[0]);
    return json_pack("[oooo]", number_as_json(lanes[0]), number_as_json(lanes[1]), number_as_json(lanes[2]),
                     number_as_json(lanes[3]));
}

json_t *param_value_as_json(const param_def *def, const doc *value)
{
    return value ? doc_as_json(value) : default_as_json(def);
}

static json_t *bound_as_json(const param_def *def, float bound)
{
    return def->type <= PARAM_INT && def->min < def->max && fabsf(bound) < FLT_MAX ? number_as_json(bound) : NULL;
}

json_t *param_as_json(const param_def *def, const doc *value)
{
    json_t *choices = def->choices ? json_array() : NULL, *choice;
    for (int i = 0; choices && (choice = choice_as_json(def, i)); i++)
        json_array_append_new(choices, choice);
    return json_pack("{s:s, s:s*, s:s, s:o, s:o*, s:o*, s:b, s:b, s:b, s:o*, s:s*}", "name", def->name, "alias",
                     def->alias, "type", param_type_name(def->type), "default", param_value_as_json(def, value), "min",
                     bound_as_json(def, def->min), "max", bound_as_json(def, def->max), "bounded",
                     (def->flags & PARAM_BOUNDED) != 0, "constant", param_is_constant(def), "required",
                     (def->flags & PARAM_REQUIRED) != 0, "choices", choices, "help", def->help);
}

json_t *op_as_json(const op_family *family, const op_def *def)
{
    json_t *params = json_array();
    for (int i = 0; i < def->param_count; i++)
        json_array_append_new(params, param_as_json(&def->params[i], NULL));
    return json_pack("{s:s, s:s*, s:s, s:s, s:b, s:b, s:b, s:o}", "name", def->name, "alias", def->alias, "family",
                     family->title, "help", def->help, "tiles", (def->flags & OP_TILES) != 0, "depends_on_resolution",
                     (def->flags & OP_DEPENDS_ON_RESOLUTION) != 0, "chaotic", (def->flags & OP_CHAOTIC) != 0,
                     "parameters", params);
}

const char *mesh_op_family(const mesh_op *op)
{
    return op->flags & MESH_OP_PRIMITIVE ? "Mesh primitives" : "Mesh filters";
}

json_t *mesh_op_as_json(const mesh_op *op)
{
    json_t *params = json_array();
    for (int i = 0; i < mesh_op_param_count(op); i++)
        json_array_append_new(params, param_as_json(&op->params[i], NULL));
    return json_pack("{s:s, s:s, s:s, s:s, s:o}", "name", op->name, "mesh",
                     op->flags & MESH_OP_PRIMITIVE ? "primitive" : "filter", "family", mesh_op_family(op), "help",
                     op->help, "parameters", params);
}
