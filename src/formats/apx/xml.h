/* XML text to a tree of elements, through expat. */
#pragma once

#include "formats/file.h"

typedef struct xml {
    const char *name;
    const char *text;        /* of an element with no children; else empty */
    const char **attributes; /* a name, its value, and so on until NULL; NULL if there are none */
    struct xml *parent, *first_child, *last_child, *next;
    int line, column;
} xml;

/* Takes UTF-8, -16, -32 and whatever else the file declares. Refuses declared entities, which can expand without
 * bound or name other files. The tree lives in the zone; expat's working memory comes from malloc. */
const xml *xml_read(zone *z, bytes file);

/* All of these accept NULL for an element, and give NULL for what is absent. */
const xml *xml_find(const xml *first, const char *name); /* `first` or a later sibling */
const xml *xml_child(const xml *parent, const char *name);
const char *xml_attribute(const xml *element, const char *name);

#define XML_FOR_EACH(child, parent, name)                                                                              \
    for (const xml *child = xml_child(parent, name); child; /* NOLINT(bugprone-macro-parentheses) */                   \
         (child) = xml_find((child)->next, name))

/* The text of an element, or of a child, without the space around it; empty if there is none. */
const char *xml_trimmed(zone *z, const xml *element);
const char *xml_word(zone *z, const xml *parent, const char *name);

/* The whole number that an element, or one of its attributes, holds: `otherwise` if that is absent or empty.
 * Other text fails the zone. */
int xml_integer(zone *z, const xml *element, int otherwise);
int xml_integer_attribute(zone *z, const xml *element, const char *name, int otherwise);

static inline place xml_place(const xml *element)
{
    return element ? (place){ element->line, element->column, NULL } : (place){ 0 };
}
