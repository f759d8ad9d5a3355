/* Finding the members of a recipe's objects, and warning of those that mean nothing. */
#include "base/text.h"
#include "recipe/binder.h"

enum { LARGEST_SEARCHED = 16 };

const char *reference_in(const doc *value)
{
    const char *text = doc_is(value, DOC_TEXT) ? value->text : doc_get_text(value, "$ref");
    return text && (value->kind == DOC_OBJECT || strncmp(text, "#/", 2) == 0) ? text : NULL;
}

const doc *node_table_of(const doc *body)
{
    const doc *table = doc_get(body, "operators");
    return table ? table : doc_get(body, "operations");
}

const doc *operator_member_of(const doc *entry)
{
    const doc *name = doc_get(entry, "operator");
    return name ? name : doc_get(entry, "operation");
}

bool expect_object(zone *z, const doc *value)
{
    return !value || value->kind == DOC_OBJECT ||
           zone_fail_at(z, KILN_BAD_INPUT, doc_place(value, NULL), "\"%.80s\" must be an object, {...}, not %s",
                        value->key ? value->key : "this", doc_kind_name(value));
}

static uint64_t member_hash(const doc *object, const char *key)
{
    return hash_add(hash_text(key), (uintptr_t)object->items);
}

static const doc *find_indexed(const binder *b, const doc *object, const char *key)
{
    for (hash_probe probe = { .hash = member_hash(object, key) }; hash_index_next(&b->members, &probe);) {
        const doc *member = b->seen.items[probe.position];
        if ((uintptr_t)member - (uintptr_t)object->items < object->count * sizeof(doc) && same_text(member->key, key))
            return member;
    }
    return NULL;
}

static bool remember(binder *b, hash_index *index, uint64_t hash, const doc *member)
{
    return ARRAY_PUSH(b->zone, &b->seen, member) && hash_index_add(b->zone, index, hash, b->seen.count - 1);
}

const doc *binder_member(binder *b, const doc *object, const char *key)
{
    if (!doc_is(object, DOC_OBJECT) || object->count <= LARGEST_SEARCHED)
        return doc_get(object, key);
    if (!find_indexed(b, object, object->items[0].key))
        DOC_FOR_EACH (member, object)
            if (!remember(b, &b->members, member_hash(object, member->key), member))
                return NULL;
    return find_indexed(b, object, key);
}

/* A subroutine's body is bound once for each call, but warned of only once. */
static bool is_first_warning(binder *b, const doc *member)
{
    const uint64_t hash = hash_add(1, (uintptr_t)member);
    for (hash_probe probe = { .hash = hash }; hash_index_next(&b->warned, &probe);)
        if (b->seen.items[probe.position] == member)
            return false;
    return remember(b, &b->warned, hash, member);
}

static void warn_of(binder *b, const doc *member, const char *what, suggestion *nearest, const char *node)
{
    if (member == b->edited) {
        zone_fail_at(b->zone, KILN_BAD_OPTION, doc_place(NULL, node), "there is no %s \"%.80s\" to set%s", what,
                     member->key, suggestion_phrase(nearest, ""));
    } else if (b->options && b->options->warn && !b->current->file->import && is_first_warning(b, member)) {
        kiln_error warning;
        error_set(&warning, KILN_OK, doc_place(member, node), "unknown %s \"%.80s\" is ignored%s", what, member->key,
                  suggestion_phrase(nearest, ""));
        b->options->warn(b->options->user, &warning);
    }
}

static bool is_listed(const char *list, const char *key)
{
    const size_t length = strlen(key);
    for (const char *at = list; length && (at = strstr(at, key)); at++)
        if ((at == list || at[-1] == '|') && (at[length] == '|' || !at[length]))
            return true;
    return false;
}

void warn_of_unknown_members(binder *b, const doc *object, const char *known, const char *node)
{
    char *names = NULL;
    DOC_FOR_EACH (member, object) {
        if (!member->key || is_listed(known, member->key))
            continue;
        if (!names && !(names = zone_keep_text(b->zone, known, strlen(known))))
            return;
        suggestion nearest = { .wanted = member->key };
        for (size_t at = 0, length; at < strlen(known); at += length + 1) {
            length = strcspn(known + at, "|");
            names[at + length] = 0;
            suggestion_offer(&nearest, names + at);
        }
        warn_of(b, member, "member", &nearest, node);
    }
}

static bool names_one_of(const param_def *defs, int count, const char *key)
{
    for (int i = 0; i < count; i++)
        if (same_text(defs[i].name, key) || (defs[i].alias && same_text(defs[i].alias, key)))
            return true;
    return false;
}

void warn_of_unknown_parameters(binder *b, const doc *parameters, const param_def *defs, int count, const char *node)
{
    DOC_FOR_EACH (member, parameters) {
        if (names_one_of(defs, count, member->key))
            continue;
        if (names_one_of(defs, count, "input") && names_one_of(op_input_transform.params + 1, 3, member->key))
            continue;
        suggestion nearest = { .wanted = member->key };
        for (int i = 0; i < count; i++)
            suggestion_offer(&nearest, defs[i].name);
        warn_of(b, member, "parameter", &nearest, node);
    }
}
