/* A document: the tree of values that JSON describes, with the place of each in its file.
 * Recipes are kept as documents, so the runtime binds, checks and edits them without a parser. */
#pragma once

#include "base/array.h"
#include "base/hash.h"

typedef enum doc_kind { DOC_NULL, DOC_BOOL, DOC_NUMBER, DOC_TEXT, DOC_ARRAY, DOC_OBJECT } doc_kind;

typedef struct doc {
    doc_kind kind;
    uint32_t count;  /* items of an array or object; bytes of text */
    const char *key; /* in the object that holds this value, or NULL */
    int line, column;
    union {
        double number; /* a bool is 0 or 1 */
        const char *text;
        struct doc *items;
    };
} doc;

static inline bool doc_is(const doc *value, doc_kind kind)
{
    return value && value->kind == kind;
}

/* The items of an array or object; 0 for anything else, NULL included. */
static inline size_t doc_count(const doc *value)
{
    return doc_is(value, DOC_ARRAY) || doc_is(value, DOC_OBJECT) ? value->count : 0;
}

/* Gives NULL past the end. */
static inline const doc *doc_at(const doc *container, size_t index)
{
    return container && index < doc_count(container) ? &container->items[index] : NULL;
}

#define DOC_FOR_EACH(item, container)                                                                                  \
    for (const doc *item = doc_at(container, 0); item; /* NOLINT(bugprone-macro-parentheses) */                        \
         (item) = doc_at(container, (size_t)((item) - (container)->items) + 1))

static inline place doc_place(const doc *value, const char *node)
{
    return value ? (place){ value->line, value->column, node } : (place){ .node = node };
}

/* A linear search. Gives NULL if the member is absent or `object` is no object. */
const doc *doc_get(const doc *object, const char *key);
const char *doc_get_text(const doc *object, const char *key); /* NULL unless the member is text */

/* For many searches of objects that may be large, and that do not change meanwhile. { 0 } is an empty index. */
typedef struct doc_index {
    ARRAY(const doc *) members;
    hash_index hashes;
} doc_index;

/* As doc_get. It also gives NULL once the zone has recorded a failure to index the object. */
const doc *doc_find(zone *z, doc_index *index, const doc *object, const char *key);

/* The member, added as null if absent; a null `object` becomes an empty one. Moves the object's other members. */
doc *doc_put(zone *z, doc *object, const char *key);

/* Copies a value and all below it into one block of a zone, and gives that block, or NULL on failure. */
void *doc_copy(zone *z, doc *to, const doc *from);

/* For a value that is not from the file that an error would name. */
void doc_forget_places(doc *value);

/* For messages: "a number", "an array" and so on. */
const char *doc_kind_name(const doc *value);
