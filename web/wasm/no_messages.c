/* Errors with a status and no text. Link-time optimisation then drops each message and the code that fills it in. */
#include "base/text.h"
#include "language/filter.h"
#include "language/tokens.h"
#include "recipe/binder.h"

#include <stdio.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

void error_set(kiln_error *error, kiln_status status, place where, const char *format, ...)
{
    if (error)
        error->status = status;
}

bool script_fail(zone *z, const script *s, uint32_t offset, kiln_status status, const char *message)
{
    return zone_fail(z, status, "%s", message);
}

bool scan_fail(scanner *s, uint32_t offset, const char *format, ...)
{
    s->token = (token){ TOKEN_END, offset };
    return script_fail(s->zone, s->script, offset, KILN_BAD_INPUT, format);
}

/* What a trial would find when the recipe is loaded, the bake still finds. */
bool filter_try(zone *z, const filter *f, const op_arg *args, uint64_t *steps)
{
    return true;
}

/* Only messages are written with it. */
int snprintf(char *text, size_t size, const char *format, ...)
{
    *text = '\0';
    return 0;
}

void zone_locate(zone *z, place where)
{
}

void warn_of_unknown_members(binder *b, const doc *object, const char *known, const char *node)
{
}

void suggestion_offer(suggestion *s, const char *candidate)
{
}

const char *suggestion_phrase(suggestion *s, const char *otherwise)
{
    return otherwise;
}

const char *doc_kind_name(const doc *value)
{
    return "";
}

/* Only suggestions walk the table. */
const op_def *op_at(size_t index)
{
    return NULL;
}
