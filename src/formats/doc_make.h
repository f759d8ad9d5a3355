/* Builds documents, for the translators of other formats. Values are made whole and then added to their container.
 * Nothing here copies text, so keys and texts must last as long as the document. */
#pragma once

#include "base/doc.h"

#define EMPTY_OBJECT ((doc){ DOC_OBJECT })
#define EMPTY_ARRAY ((doc){ DOC_ARRAY })

static inline doc doc_of_number(double number)
{
    return (doc){ DOC_NUMBER, .number = number };
}

static inline doc doc_of_bool(bool truth)
{
    return (doc){ DOC_BOOL, .number = truth };
}

/* NULL, as from a zone that has failed, gives null. */
static inline doc doc_of_text(const char *text)
{
    return text ? (doc){ DOC_TEXT, (uint32_t)strlen(text), .text = text } : (doc){ DOC_NULL };
}

static inline doc doc_placed(doc value, place where)
{
    value.line = where.line;
    value.column = where.column;
    return value;
}

doc doc_of_numbers(zone *z, const double *numbers, size_t count);

/* Appends to a container that started empty and has grown only by this. An array's `key` is NULL.
 * Gives false once the zone has failed, so a run of calls needs one check. */
bool doc_add(zone *z, doc *container, const char *key, doc value);
