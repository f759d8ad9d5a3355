#include "cli/describe.h"

#include "cli/report.h"

#include <float.h>
#include <stdlib.h>

void print_param(const param_def *def, const doc *value)
{
    json_t *current = param_value_as_json(def, value);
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
