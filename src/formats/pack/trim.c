/* Takes out of documents what no pixel or vertex depends on. Whatever is in doubt stays. */
#include "base/text.h"
#include "formats/pack/pack.h"
#include "formats/pack/writer.h"
#include "language/tokens.h"
#include "recipe/binder.h"

typedef struct trimming {
    zone *zone;
    unsigned keep;
    text_set called; /* the operators that kept nodes name, also without the imports that lead to them */
} trimming;

/* The documents are this file's own copies. */
static doc *member_of(const doc *object, const char *key)
{
    return (doc *)doc_get(object, key);
}

static void drop(doc *object, const char *key)
{
    doc *member = member_of(object, key);
    if (member)
        memmove(member, member + 1, (size_t)(object->items + --object->count - member) * sizeof(doc));
}

static bool is_one_of(const char *key, const char *const *list)
{
    while (key && *list && !same_text(key, *list))
        list++;
    return key && *list;
}

/* ---- Notes ---- */

/* Entries and tables of entries alternate. In a table, "description" is only somebody's choice of name. */
static void drop_notes(doc *entry, unsigned keep)
{
    static const char *const tables[] = { "parameters", "operators",  "operations", "subroutines", "filters",
                                          "inputs",     "outputs",    "meshes",     "materials",   "scene",
                                          "children",   "animations", "tracks",     "joints",      NULL };
    if (!(keep & KEEP_EXTRAS))
        drop(entry, "extras");
    if (!(keep & KEEP_DESCRIPTIONS)) {
        drop(entry, "description");
        if (operator_member_of(entry))
            drop(entry, "name");
    }
    DOC_FOR_EACH (member, entry)
        for (size_t i = 0; is_one_of(member->key, tables) && i < doc_count(member); i++)
            drop_notes(&member->items[i], keep);
}

/* ---- Code ---- */

static bool would_merge(const token *before, const token *after)
{
    if (before->kind == TOKEN_MARK && after->kind == TOKEN_MARK)
        return strchr("+-*/%&|^<>=!", before->text[0]) && strchr("+-*/&|<>=", after->text[0]) &&
               (after->text[0] != '-' || before->text[0] == '-');
    if (before->kind == TOKEN_MARK)
        return before->text[0] == '.' && after->kind == TOKEN_NUMBER;
    return after->kind != TOKEN_MARK || (before->kind == TOKEN_NUMBER && after->text[0] == '.');
}

/* The same tokens, with no comments and only the spaces that part them. Code that has errors is left. */
static void squeeze_code(zone *z, doc *code)
{
    if (!code || (code->kind == DOC_TEXT && reference_in(code)))
        return;
    zone work = zone_open_inside(z);
    ARRAY(char) text = { 0 };
    token before = { TOKEN_MARK, .text = ";" };
    scanner s;
    script source = { "", .text = code };
    for (bool begun = scan_begin(&s, &work, &source); begun && s.token.kind != TOKEN_END; scan_next(&s)) {
        if (would_merge(&before, &s.token))
            (void)ARRAY_PUSH(&work, &text, ' ');
        before = s.token;
        const bool idle_zero = strncmp(before.text, "0.", 2) == 0 && before.text[2] >= '0' && before.text[2] <= '9';
        for (const char *letter = before.text + idle_zero; *letter; letter++)
            (void)ARRAY_PUSH(&work, &text, *letter);
    }
    const char *squeezed = zone_failed(&work) || !text.count ? NULL : zone_keep_text(z, text.items, text.count);
    if (squeezed)
        *code = (doc){ DOC_TEXT, (uint32_t)text.count, code->key, .text = squeezed };
    zone_close(&work, NULL);
}

static void squeeze_expressions(zone *z, const doc *body)
{
    DOC_FOR_EACH (node, node_table_of(body)) {
        const doc *name = operator_member_of(node);
        if (doc_is(name, DOC_TEXT) && same_text(name->text, "expression"))
            squeeze_code(z, member_of(doc_get(node, "parameters"), "code"));
    }
}

static void squeeze_all_code(zone *z, const doc *root)
{
    const doc *filters = doc_get(root, "filters"), *subroutines = doc_get(root, "subroutines");
    DOC_FOR_EACH (filter, filters)
        squeeze_code(z, filter->kind == DOC_OBJECT ? member_of(filter, "code") : (doc *)filter);
    if (doc_get(filters, "expression") || doc_get(subroutines, "expression") ||
        doc_get(doc_get(root, "imports"), "expression"))
        return;
    squeeze_expressions(z, root);
    DOC_FOR_EACH (body, subroutines)
        squeeze_expressions(z, body);
}

/* ---- Nodes ---- */

typedef struct node_survey {
    zone *zone;
    doc *table;
    text_set keys;
    bool *used;
    ARRAY(uint32_t) queue; /* the used nodes */
    uint32_t *numbers;     /* once these are set, references are rewritten to them */
    bool needs_keys;       /* something that looks like a reference may be a label to draw */
} node_survey;

static int64_t find_key(node_survey *s, const char *name, size_t length)
{
    char *key = zone_keep_text(s->zone, name, length), *out = key;
    const int64_t found = key && !name[length] ? text_set_find(&s->keys, key) : NOT_IN_SET;
    if (!key || found != NOT_IN_SET)
        return found;
    for (const char *in = key; *in; in++) {
        if (in[0] == '~' && (in[1] == '0' || in[1] == '1'))
            *out++ = *++in == '0' ? '~' : '/';
        else
            *out++ = *in;
    }
    *out = 0;
    return text_set_find(&s->keys, key);
}

/* The node that a text refers to, as the binder would find it, and the "/OUTPUT" that may follow. */
static int64_t node_named(node_survey *s, const char *text, const char **rest)
{
    if (!text_after(text, "#/operators/") && !text_after(text, "#/operations/"))
        return NOT_IN_SET;
    const char *name = strchr(text + 2, '/') + 1, *slash = strrchr(name, '/');
    const int64_t whole = find_key(s, name, strlen(name));
    *rest = whole != NOT_IN_SET || !slash ? "" : slash;
    return **rest ? find_key(s, name, (size_t)(slash - name)) : whole;
}

static void use_node(node_survey *s, uint32_t node)
{
    if (!s->used[node])
        s->used[node] = ARRAY_PUSH(s->zone, &s->queue, node);
}

static void visit_references(node_survey *s, doc *value)
{
    const char *rest;
    const int64_t node = value->kind == DOC_TEXT ? node_named(s, value->text, &rest) : NOT_IN_SET;
    if (node != NOT_IN_SET && s->numbers) {
        const char *text = zone_format(s->zone, "#/%s/%u%s", s->table->key, s->numbers[node], rest);
        value->count = (uint32_t)strlen(value->text = text ? text : "");
    } else if (node != NOT_IN_SET) {
        use_node(s, (uint32_t)node);
        s->needs_keys |= value->key && same_text(value->key, "text");
    }
    for (size_t i = 0; i < doc_count(value); i++)
        visit_references(s, &value->items[i]);
}

/* Subroutines have nodes of their own. */
static void visit_outside_nodes(node_survey *s, doc *body)
{
    for (doc *member = body->items; member < ARRAY_END(body); member++)
        if (member != s->table && !same_text(member->key, "subroutines"))
            visit_references(s, member);
}

static void note_call(trimming *t, const doc *node)
{
    const doc *given = operator_member_of(node);
    for (const char *name = doc_is(given, DOC_TEXT) ? given->text : NULL; name;) {
        text_set_add(t->zone, &t->called, name);
        name = strchr(name, '/') ? strchr(name, '/') + 1 : NULL;
    }
}

static void number_nodes(node_survey *s, doc *body)
{
    if (!(s->numbers = ZONE_KEEP(s->zone, uint32_t, s->table->count)))
        return;
    for (uint32_t i = 0, next = 0; i < s->table->count; next += s->used[i++]) {
        s->numbers[i] = next;
        const char *key = zone_format(s->zone, "%u", next);
        s->table->items[i].key = key ? key : "";
    }
    visit_outside_nodes(s, body);
    visit_references(s, s->table);
}

static void trim_nodes(trimming *t, doc *body)
{
    node_survey s = { t->zone, (doc *)node_table_of(body) };
    if (!doc_is(s.table, DOC_OBJECT) || !(s.used = ZONE_KEEP(t->zone, bool, s.table->count)))
        return;
    DOC_FOR_EACH (node, s.table)
        text_set_add(t->zone, &s.keys, node->key);
    visit_outside_nodes(&s, body);
    for (uint32_t i = 0; t->keep & KEEP_UNUSED && i < s.table->count; i++)
        use_node(&s, i);
    for (size_t i = 0; i < s.queue.count; i++) {
        note_call(t, &s.table->items[s.queue.items[i]]);
        visit_references(&s, &s.table->items[s.queue.items[i]]);
    }
    if (!(t->keep & KEEP_KEYS) && !s.needs_keys)
        number_nodes(&s, body);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < s.table->count; i++)
        if (s.used[i])
            s.table->items[kept++] = s.table->items[i];
    s.table->count = kept;
}

/* ---- Subroutines and filters ---- */

static bool is_called(const trimming *t, const doc *entry)
{
    return t->keep & KEEP_UNUSED || (entry->key && text_set_find(&t->called, entry->key) != NOT_IN_SET);
}

/* A subroutine that is called may call others, in any file. `line` marks those that have been trimmed. */
static void trim_called_subroutines(trimming *t, doc *documents, size_t count)
{
    enum { TRIMMED = -1 };
    for (bool found = true; found;) {
        found = false;
        for (size_t i = 0; i < count; i++) {
            doc *table = member_of(&documents[i], "subroutines");
            for (size_t s = 0; s < doc_count(table); s++) {
                doc *body = &table->items[s];
                if (body->line != TRIMMED && is_called(t, body)) {
                    trim_nodes(t, body);
                    body->line = TRIMMED;
                    found = true;
                }
            }
        }
    }
}

static void drop_uncalled(const trimming *t, doc *root, const char *key)
{
    doc *table = member_of(root, key);
    if (!doc_is(table, DOC_OBJECT) || t->keep & KEEP_UNUSED)
        return;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < table->count; i++)
        if (is_called(t, &table->items[i]))
            table->items[kept++] = table->items[i];
    table->count = kept;
    if (!kept)
        drop(root, key);
}

void trim_documents(zone *z, doc *documents, size_t count, unsigned keep)
{
    trimming t = { z, keep };
    for (doc *root = documents; root < documents + count; root++) {
        drop_notes(root, keep);
        if (!(keep & KEEP_DESCRIPTIONS)) {
            drop(root, "asset");
            drop(root, "$schema");
            squeeze_all_code(z, root);
        }
        trim_nodes(&t, root);
    }
    trim_called_subroutines(&t, documents, count);
    for (doc *root = documents; root < documents + count; root++) {
        drop_uncalled(&t, root, "subroutines");
        drop_uncalled(&t, root, "filters");
    }
}
