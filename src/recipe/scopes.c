/* What an operator's name stands for: a subroutine, a filter, an imported recipe, something inside one, or a built-in
 * row. A recipe's own names come first, so that no operator added to kiln can change an existing recipe. */
#include "base/text.h"
#include "recipe/binder.h"

#define RECIPE_MEMBERS                                                                                                 \
    "asset|operators|operations|outputs|offset|scale|size|parameters|subroutines|filters|imports|meshes|materials|"    \
    "joints|scene|animations|extras|$schema"

static bool check_call_arguments(binder *b, const scope *s)
{
    const doc *declarations = doc_get(s->body, "parameters"), *given = doc_get(s->call, "parameters");
    param_def *defs = ZONE_NEW(b->zone, param_def, doc_count(declarations));
    if (!defs || !expect_object(b->zone, given))
        return false;
    for (size_t i = 0; i < doc_count(declarations); i++)
        defs[i].name = declarations->items[i].key;
    warn_of_unknown_parameters(b, given, defs, (int)doc_count(declarations), s->name);
    zone_free(b->zone, defs);
    return !zone_failed(b->zone);
}

static scope *open_scope(binder *b, const doc *body, scope *file, scope *caller, const doc *call)
{
    zone *z = b->zone;
    scope *s = ZONE_KEEP(z, scope, 1);
    if (!s || !expect_object(z, body) || !expect_object(z, node_table_of(body)) ||
        !expect_object(z, doc_get(body, "parameters")))
        return NULL;
    *s = (scope){ body, node_table_of(body), file ? file : s, caller, call, .depth = caller ? caller->depth + 1 : 0 };
    s->name = !call                    ? (caller ? caller->name : NULL)
              : caller && caller->name ? zone_format(z, "%.60s/%s", caller->name, call->key)
                                       : call->key;
    for (const scope *outer = caller; call && outer; outer = outer->caller)
        if (outer->body == body && outer->call)
            zone_fail_at(z, KILN_BAD_INPUT, doc_place(call, s->name),
                         "\"%.80s\" calls itself, directly or through others; subroutines cannot be recursive",
                         operator_member_of(call)->text);
    if (s->depth > z->limits.nesting)
        zone_fail(z, KILN_OVER_LIMIT, "calls lie more than the \"nesting\" limit of %llu deep",
                  (unsigned long long)z->limits.nesting);
    const size_t count = doc_count(s->node_table);
    b->expansion += count + doc_count(doc_get(body, "parameters"));
    if (zone_failed(z) || !(s->bound = ZONE_KEEP(z, uint32_t, count)) || !(s->calls = ZONE_KEEP(z, scope *, count)))
        return NULL;
    return !call || check_call_arguments(b, s) ? s : NULL;
}

static bool read_window(zone *z, const doc *root, double window[6])
{
    static const param_def rows[] = { { "offset", PARAM_VECTOR, { -1, -1, 0 } },
                                      { "scale", PARAM_VECTOR, ALL_LANES(2) } };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        param_value value = param_default(&rows[i]);
        const doc *given = doc_get(root, rows[i].name);
        if (given && !param_read(z, &rows[i], given, &value))
            return false;
        memcpy(window + 3 * i, value.lanes, 3 * sizeof *window);
    }
    return true;
}

static bool check_version(zone *z, const doc *root)
{
    const doc *version = doc_get(doc_get(root, "asset"), "version");
    const bool newer = doc_is(version, DOC_TEXT) && version->text[0] >= '1' && version->text[0] <= '9' &&
                       (version->text[0] != '1' || (version->text[1] >= '0' && version->text[1] <= '9'));
    return !newer ||
           zone_fail_at(
               z, KILN_BAD_INPUT, doc_place(version, NULL),
               "the format version is %.20s and this kiln reads recipes of version 1; if this is a recipe, update kiln",
               version->text);
}

scope *open_file_scope(binder *b, const doc *root, const imported_recipe *import, scope *caller, const doc *call)
{
    zone *z = b->zone;
    if (root->kind != DOC_OBJECT) {
        zone_fail_at(z, KILN_BAD_INPUT, doc_place(root, NULL),
                     "a recipe is an object with \"operators\" and \"outputs\", not %s", doc_kind_name(root));
        return NULL;
    }
    scope *s = check_version(z, root) ? open_scope(b, root, NULL, caller, call) : NULL;
    if (!s)
        return NULL;
    s->import = import;
    b->current = s;
    warn_of_unknown_members(b, root, RECIPE_MEMBERS, NULL);
    if (!read_window(z, root, s->window) || !expect_object(z, doc_get(root, "subroutines")) ||
        !expect_object(z, doc_get(root, "filters")) || !expect_object(z, doc_get(root, "imports")))
        return NULL;
    b->current = caller ? caller : s;
    return s;
}

static const imported_recipe *load_import(binder *b, const char *directory, const doc *entry)
{
    const char *path = doc_is(entry, DOC_TEXT) ? entry->text : doc_get_text(entry, "path");
    if (!path) {
        zone_fail(b->zone, KILN_BAD_INPUT, "import \"%.80s\" must be the path or the name of a recipe, not %s",
                  entry->key, doc_kind_name(entry));
        return NULL;
    }
    const bool is_name = !strchr(path, '.');
    return recipe_resource(b->zone, b->recipe,
                           is_name ? (resource_request){ RESOURCE_LIBRARY_RECIPE, b->recipe->library, path }
                                   : (resource_request){ RESOURCE_RECIPE, directory, path });
}

typedef struct import_chain {
    const struct import_chain *importer;
    const char *path;
    uint32_t depth;
} import_chain;

typedef ARRAY(const char *) path_list;

static bool is_in(const path_list *paths, const char *path)
{
    for (size_t i = 0; i < paths->count; i++)
        if (same_text(paths->items[i], path))
            return true;
    return false;
}

static bool check_import(binder *b, const doc *entry, const char *directory, const import_chain *chain,
                         path_list *checked)
{
    zone *z = b->zone;
    const imported_recipe *import = load_import(b, directory, entry);
    if (!import)
        return false;
    for (const import_chain *link = chain; link->path; link = link->importer)
        if (same_text(link->path, import->path))
            return zone_fail(z, KILN_BAD_INPUT,
                             "\"%.200s\" imports itself, directly or through others; imports cannot be recursive",
                             import->path);
    if (chain->depth >= z->limits.nesting)
        return zone_fail(z, KILN_OVER_LIMIT, "imports lie more than the \"nesting\" limit of %u deep", chain->depth);
    if (is_in(checked, import->path))
        return true;
    const doc *imports = doc_get(&import->root, "imports");
    if (doc_is(imports, DOC_OBJECT))
        DOC_FOR_EACH (inner, imports)
            if (!check_import(b, inner, import->directory, &(import_chain){ chain, import->path, chain->depth + 1 },
                              checked))
                return false;
    return ARRAY_PUSH(z, checked, import->path);
}

bool check_imports(binder *b)
{
    path_list checked = { 0 };
    const doc *imports = doc_get(&b->recipe->root, "imports");
    DOC_FOR_EACH (entry, imports) {
        if (!check_import(b, entry, b->recipe->directory, &(import_chain){ 0 }, &checked)) {
            zone_locate(b->zone, doc_place(entry, NULL));
            return false;
        }
    }
    return true;
}

static scope *open_import(binder *b, const scope *file, const doc *entry, scope *caller, const doc *call)
{
    const imported_recipe *import =
        load_import(b, file->import ? file->import->directory : b->recipe->directory, entry);
    return import ? open_file_scope(b, &import->root, import, caller, call) : NULL;
}

static bool fail_on_operator(binder *b, const scope *file, const doc *given, const char *name)
{
    static const char *const tables[] = { "subroutines", "filters", "imports" };
    suggestion nearest = { .wanted = name };
    for (size_t i = 0; op_at(i); i++)
        suggestion_offer(&nearest, op_at(i)->name);
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        const doc *table = doc_get(file->body, tables[i]);
        DOC_FOR_EACH (member, table)
            suggestion_offer(&nearest, member->key);
    }
    return zone_fail_at(b->zone, KILN_BAD_INPUT, doc_place(given, NULL), "unknown operator \"%.80s\"%s", given->text,
                        suggestion_phrase(&nearest, "; `kiln ops` lists the built-in ones"));
}

bool find_callee(binder *b, scope *s, const doc *entry, const op_def **def, scope **expansion)
{
    const doc *given = operator_member_of(entry);
    if (!doc_is(given, DOC_TEXT))
        return zone_fail_at(
            b->zone, KILN_BAD_INPUT, doc_place(given ? given : entry, NULL),
            "a node is an object with an \"operator\" that names one, such as {\"operator\": \"position\"}");
    *def = NULL;
    *expansion = NULL;
    scope *file = s->file;
    /* "IMPORT/NAME" looks NAME up in an imported file. */
    for (const char *name = given->text; file;) {
        const doc *imports = doc_get(file->body, "imports"), *found;
        if ((found = binder_member(b, doc_get(file->body, "subroutines"), name))) {
            if (!file->import)
                warn_of_unknown_members(b, found, "parameters|operators|operations|output|outputs|description|extras",
                                        NULL);
            return (*expansion = open_scope(b, found, file, s, entry)) != NULL;
        }
        if ((found = binder_member(b, doc_get(file->body, "filters"), name)))
            return (*def = bind_filter(b, file, found, entry)) != NULL;
        if ((found = binder_member(b, imports, name)))
            return (*expansion = open_import(b, file, found, s, entry)) != NULL;
        if (name == given->text && (*def = op_find(name)))
            return true;
        const size_t length = strcspn(name, "/");
        const char *prefix = zone_keep_text(b->zone, name, length);
        if (!prefix || !name[length] || !(found = binder_member(b, imports, prefix)))
            return fail_on_operator(b, file, given, name);
        file = open_import(b, file, found, s, NULL);
        name += length + 1;
    }
    return false;
}
