#include "cli/describe.h"

#include "cli/report.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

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
                     def->alias, "type", param_type_name(def->type), "default",
                     value ? doc_as_json(value) : default_as_json(def), "min", bound_as_json(def, def->min), "max",
                     bound_as_json(def, def->max), "bounded", (def->flags & PARAM_BOUNDED) != 0, "constant",
                     param_is_constant(def), "required", (def->flags & PARAM_REQUIRED) != 0, "choices", choices, "help",
                     def->help);
}

void print_param(const param_def *def, const doc *value)
{
    json_t *current = value ? doc_as_json(value) : default_as_json(def);
    char *text = json_dumps(current, JSON_ENCODE_ANY | JSON_REAL_PRECISION(6));
    printf("  %-18s %-7s", shown(def->name).text, param_type_name(def->type));
    if (text && !json_is_null(current))
        printf(" = %.60s%s", shown(text).text, strlen(text) > 60 ? "..." : "");
    if (def->flags & PARAM_BOUNDED && def->min > -FLT_MAX)
        printf(", from %g", (double)def->min);
    if (def->flags & PARAM_BOUNDED && def->max < FLT_MAX)
        printf("%s to %g", def->min > -FLT_MAX ? "" : ", up", (double)def->max);
    printf("%s%s\n", def->flags & PARAM_REQUIRED ? " required" : "", def->flags & PARAM_CONSTANT ? ", constant" : "");
    if (def->choices)
        printf("  %18s one of %s\n", "", shown(def->choices).text);
    if (def->help)
        printf("  %18s %s\n", "", shown(def->help).text);
    free(text);
    json_decref(current);
}
