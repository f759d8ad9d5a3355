/* Finding the members of a recipe's objects, and warning of those that mean nothing. */
#include "base/text.h"
#include "recipe/binder.h"

/* A suggestion compares a name with all that are known, so a flood of warnings goes without. */
enum { MOST_SUGGESTIONS = 100 };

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

const doc *binder_member(binder *b, const doc *object, const char *key)
{
    return doc_find(b->zone, &b->members, object, key);
}

/* A subroutine's body is bound once for each call, but checked only once. An imported file is not the user's to mend.
 */
static bool wants_check(binder *b, const doc *object)
{
    if (!doc_count(object) || b->current->file->import || (!b->is_edited && !(b->options && b->options->warn)))
        return false;
    const uint64_t hash = hash_add(1, (uintptr_t)object);
    for (hash_probe probe = { .hash = hash }; hash_index_next(&b->checked_index, &probe);)
        if (b->checked.items[probe.position] == object)
            return false;
    return ARRAY_PUSH(b->zone, &b->checked, object) &&
           hash_index_add(b->zone, &b->checked_index, hash, b->checked.count - 1);
}

/* Whether to report an unknown member. One that was just set is an error, and the others were warned of at the load. */
static bool is_news(const binder *b, const doc *member)
{
    return !b->is_edited || (!zone_failed(b->zone) && recipe_has_set(b->recipe, member));
}

static void warn_of(binder *b, const doc *member, const char *what, suggestion *nearest, const char *node)
{
    if (b->is_edited) {
        zone_fail_at(b->zone, KILN_BAD_OPTION, doc_place(NULL, node), "there is no %s \"%.80s\" to set%s", what,
                     member->key, suggestion_phrase(nearest, ""));
        return;
    }
    kiln_error warning;
    error_set(&warning, KILN_OK, doc_place(member, node), "unknown %s \"%.80s\" is ignored%s", what, member->key,
              suggestion_phrase(nearest, ""));
    b->options->warn(b->options->user, &warning);
    b->warning_count++;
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
    if (!wants_check(b, object))
        return;
    DOC_FOR_EACH (member, object) {
        if (!member->key || is_listed(known, member->key) || !is_news(b, member))
            continue;
        if (!names && !(names = zone_keep_text(b->zone, known, strlen(known))))
            return;
        suggestion nearest = { .wanted = member->key };
        for (size_t at = 0, length; at < strlen(known) && b->warning_count < MOST_SUGGESTIONS; at += length + 1) {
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
    if (!wants_check(b, parameters))
        return;
    DOC_FOR_EACH (member, parameters) {
        if (names_one_of(defs, count, member->key) || !is_news(b, member))
            continue;
        if (names_one_of(defs, count, "input") && names_one_of(op_input_transform.params + 1, 3, member->key))
            continue;
        suggestion nearest = { .wanted = member->key };
        for (int i = 0; i < count && b->warning_count < MOST_SUGGESTIONS; i++)
            suggestion_offer(&nearest, defs[i].name);
        warn_of(b, member, "parameter", &nearest, node);
    }
}

void warn_of_unknown_arguments(binder *b, const doc *given, const doc *declarations, const char *node)
{
    if (!wants_check(b, given))
        return;
    DOC_FOR_EACH (member, given) {
        if (binder_member(b, declarations, member->key) || !is_news(b, member))
            continue;
        suggestion nearest = { .wanted = member->key };
        for (size_t i = 0; i < doc_count(declarations) && b->warning_count < MOST_SUGGESTIONS; i++)
            suggestion_offer(&nearest, declarations->items[i].key);
        warn_of(b, member, "parameter", &nearest, node);
    }
}
