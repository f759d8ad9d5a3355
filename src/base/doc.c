#include "base/doc.h"

enum { LARGEST_SEARCHED = 16 };

const doc *doc_get(const doc *object, const char *key)
{
    if (doc_is(object, DOC_OBJECT))
        DOC_FOR_EACH (member, object)
            if (same_text(member->key, key))
                return member;
    return NULL;
}

const char *doc_get_text(const doc *object, const char *key)
{
    const doc *member = doc_get(object, key);
    return doc_is(member, DOC_TEXT) ? member->text : NULL;
}

static uint64_t member_hash(const doc *object, const char *key)
{
    return hash_add(hash_text(key), (uintptr_t)object->items);
}

static const doc *find_indexed(const doc_index *index, const doc *object, const char *key)
{
    for (hash_probe probe = { .hash = member_hash(object, key) }; hash_index_next(&index->hashes, &probe);) {
        const doc *member = index->members.items[probe.position];
        if ((uintptr_t)member - (uintptr_t)object->items < object->count * sizeof(doc) && same_text(member->key, key))
            return member;
    }
    return NULL;
}

const doc *doc_find(zone *z, doc_index *index, const doc *object, const char *key)
{
    if (!doc_is(object, DOC_OBJECT) || object->count <= LARGEST_SEARCHED)
        return doc_get(object, key);
    if (!find_indexed(index, object, object->items[0].key))
        DOC_FOR_EACH (member, object)
            if (!ARRAY_PUSH(z, &index->members, member) ||
                !hash_index_add(z, &index->hashes, member_hash(object, member->key), index->members.count - 1))
                return NULL;
    return find_indexed(index, object, key);
}

doc *doc_put(zone *z, doc *object, const char *key)
{
    const doc *found = doc_get(object, key);
    if (found)
        return &object->items[found - object->items];
    const size_t count = doc_is(object, DOC_OBJECT) ? object->count : 0;
    doc *members = ZONE_KEEP(z, doc, count + 1);
    if (!members || !(members[count].key = zone_keep_text(z, key, strlen(key))))
        return NULL;
    if (count)
        memcpy(members, object->items, count * sizeof(doc));
    object->kind = DOC_OBJECT;
    object->items = members;
    object->count = (uint32_t)count + 1;
    return &members[count];
}

/* A block holds the items of a copy, then its texts. */
typedef struct doc_room {
    size_t items, text;
} doc_room;

static void measure(const doc *value, doc_room *room)
{
    room->items += doc_count(value);
    room->text += (value->key ? strlen(value->key) + 1 : 0) + (value->kind == DOC_TEXT ? (size_t)value->count + 1 : 0);
    DOC_FOR_EACH (item, value)
        measure(item, room);
}

static const char *copy_text(char **next, const char *text, size_t length)
{
    char *copy = *next;
    *next += length + 1;
    return length ? memcpy(copy, text, length) : copy;
}

static doc copy_value(doc value, doc **next_item, char **next_text)
{
    if (value.kind == DOC_TEXT)
        value.text = copy_text(next_text, value.text, value.count);
    if (value.key)
        value.key = copy_text(next_text, value.key, strlen(value.key));
    if (doc_count(&value)) {
        doc *items = *next_item;
        *next_item += value.count;
        for (size_t i = 0; i < value.count; i++)
            items[i] = copy_value(value.items[i], next_item, next_text);
        value.items = items;
    }
    return value;
}

void *doc_copy(zone *z, doc *to, const doc *from)
{
    doc_room room = { 0 };
    measure(from, &room);
    doc *block = ZONE_NEW(z, doc, room.items + room.text / sizeof(doc) + 1);
    if (block)
        *to = copy_value(*from, &(doc *){ block }, &(char *){ (char *)(block + room.items) });
    return block;
}

void doc_forget_places(doc *value)
{
    value->line = value->column = 0;
    for (size_t i = 0; i < doc_count(value); i++)
        doc_forget_places(&value->items[i]);
}

const char *doc_kind_name(const doc *value)
{
    static const char *const names[] = { "null", "true or false", "a number", "text", "an array", "an object" };
    return value ? names[value->kind] : "nothing";
}
