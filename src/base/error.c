#include "base/c_locale.h"
#include "base/text.h"
#include "base/zone.h"

#include <stdarg.h>
#include <stdio.h>

static void set_place(kiln_error *error, place where)
{
    if (error->line == 0) {
        error->line = where.line;
        error->column = where.column;
    }
    if (where.node && !error->node[0]) {
        snprintf(error->node, sizeof error->node, "%s", where.node);
        text_make_printable(error->node);
    }
}

__attribute__((format(printf, 3, 0))) static kiln_error make_error(kiln_status status, place where, const char *format,
                                                                   va_list arguments)
{
    kiln_error made = { .status = status };
    c_vsnprintf(made.message, sizeof made.message, format, arguments);
    text_make_printable(made.message);
    set_place(&made, where);
    return made;
}

void error_set(kiln_error *error, kiln_status status, place where, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    /* Built aside, because an argument may be the message being replaced. */
    const kiln_error made = make_error(status, where, format, arguments);
    va_end(arguments);
    *error = made;
}

bool reserved_is_zero(const uint64_t *reserved, size_t count, kiln_error *error)
{
    while (count && !reserved[count - 1])
        count--;
    if (count)
        error_set(error, KILN_BAD_OPTION, (place){ 0 },
                  "a struct's \"reserved\" is not zero: it was not initialized, or it asks for a newer kiln");
    return count == 0;
}

void zone_warn(const zone *z, place where, const char *format, ...)
{
    if (!z->warner.warn || zone_failed(z))
        return;
    va_list arguments;
    va_start(arguments, format);
    const kiln_error warning = make_error(KILN_OK, where, format, arguments);
    va_end(arguments);
    z->warner.warn(z->warner.user, &warning);
}

void zone_locate(zone *z, place where)
{
    if (zone_failed(z))
        set_place(&z->error, where);
}

void zone_move_error(zone *from, zone *to)
{
    if (!zone_failed(to))
        to->error = from->error;
    from->error = (kiln_error){ 0 };
}
