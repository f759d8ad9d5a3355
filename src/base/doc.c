#include "base/doc.h"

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

bool doc_copy(zone *z, doc *to, const doc *from)
{
    doc copy = *from;
    if (from->key && !(copy.key = zone_keep_text(z, from->key, strlen(from->key))))
        return false;
    if (from->kind == DOC_TEXT && !(copy.text = zone_keep_text(z, from->text, from->count)))
        return false;
    if (doc_count(from) && !(copy.items = ZONE_KEEP(z, doc, from->count)))
        return false;
    for (size_t i = 0; i < doc_count(from); i++)
        if (!doc_copy(z, &copy.items[i], &from->items[i]))
            return false;
    *to = copy;
    return true;
}

const char *doc_kind_name(const doc *value)
{
    static const char *const names[] = { "null", "true or false", "a number", "text", "an array", "an object" };
    return value ? names[value->kind] : "nothing";
}
