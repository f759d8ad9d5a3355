/* What an operator's name stands for: a subroutine, a filter, an imported recipe, something inside one, or a built-in
 * row. A recipe's own names come first, so that no operator added to kiln can change an existing recipe. */
#include "base/text.h"
#include "recipe/binder.h"

#define RECIPE_MEMBERS                                                                                                 \
    "asset|operators|operations|outputs|offset|scale|size|parameters|subroutines|filters|imports|meshes|materials|"    \
    "joints|scene|animations|extras|$schema"

static bool refuse_recursion(binder *b, const scope *s)
{
    zone *z = b->zone;
    if (s->depth > z->limits.nesting)
        return zone_fail(z, KILN_OVER_LIMIT, "calls lie more than the \"nesting\" limit of %llu deep",
                         (unsigned long long)z->limits.nesting);
    for (const scope *outer = s->caller; s->call && outer; outer = outer->caller)
        if (outer->body == s->body && outer->call)
            return zone_fail_at(z, KILN_BAD_INPUT, doc_place(s->call, s->name),
                                "\"%.80s\" calls itself, directly or through others; subroutines cannot be recursive",
                                operator_member_of(s->call)->text);
    return true;
}

static scope *open_scope(binder *b, const doc *body, scope *file, scope *caller, const doc *call)
{
    zone *z = b->zone;
    const doc *nodes = binder_member(b, body, "operators"), *declarations = binder_member(b, body, "parameters");
    const doc *arguments = binder_member(b, call, "parameters");
    nodes = nodes ? nodes : binder_member(b, body, "operations");
    scope *s = ZONE_KEEP(z, scope, 1);
    if (!s || !expect_object(z, body) || !expect_object(z, nodes) || !expect_object(z, declarations) ||
        !expect_object(z, arguments))
        return NULL;
    *s = (scope){
        body, nodes, declarations, arguments, file ? file : s, caller, call, .depth = caller ? caller->depth + 1 : 0
    };
    s->name = !call                    ? (caller ? caller->name : NULL)
              : caller && caller->name ? zone_format(z, "%.60s/%.120s", caller->name, call->key)
                                       : call->key;
    if (!refuse_recursion(b, s))
        return NULL;
    warn_of_unknown_arguments(b, arguments, declarations, s->name);
    return zone_failed(z) ? NULL : s;
}

static bool read_window(binder *b, const doc *root, double window[6])
{
    static const param_def rows[] = { { "offset", PARAM_VECTOR, { -1, -1, 0 } },
                                      { "scale", PARAM_VECTOR, ALL_LANES(2) } };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        param_value value = param_default(&rows[i]);
        const doc *given = binder_member(b, root, rows[i].name);
        if (given && !param_read(b->zone, &rows[i], given, &value))
            return false;
        memcpy(window + 3 * i, value.lanes, 3 * sizeof *window);
    }
    return true;
}

static bool check_version(zone *z, const doc *asset)
{
    const doc *version = doc_get(asset, "version");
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
    scope *s = check_version(z, binder_member(b, root, "asset")) ? open_scope(b, root, NULL, caller, call) : NULL;
    if (!s)
        return NULL;
    s->import = import;
    b->current = s;
    warn_of_unknown_members(b, root, RECIPE_MEMBERS, NULL);
    if (!read_window(b, root, s->window) || !expect_object(z, binder_member(b, root, "subroutines")) ||
        !expect_object(z, binder_member(b, root, "filters")) || !expect_object(z, binder_member(b, root, "imports")))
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

typedef struct path_list {
    ARRAY(const char *) paths;
    hash_index index;
} path_list;

static bool is_in(const path_list *list, const char *path)
{
    for (hash_probe probe = { .hash = hash_text(path) }; list->paths.items && hash_index_next(&list->index, &probe);)
        if (same_text(list->paths.items[probe.position], path))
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
    const doc *imports = binder_member(b, &import->root, "imports");
    if (doc_is(imports, DOC_OBJECT))
        DOC_FOR_EACH (inner, imports)
            if (!check_import(b, inner, import->directory, &(import_chain){ chain, import->path, chain->depth + 1 },
                              checked))
                return false;
    return hash_index_add(z, &checked->index, hash_text(import->path), checked->paths.count) &&
           ARRAY_PUSH(z, &checked->paths, import->path);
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
        const doc *imports = binder_member(b, file->body, "imports"), *found;
        if ((found = binder_member(b, binder_member(b, file->body, "subroutines"), name))) {
            if (!file->import)
                warn_of_unknown_members(b, found, "parameters|operators|operations|output|outputs|description|extras",
                                        NULL);
            return (*expansion = open_scope(b, found, file, s, entry)) != NULL;
        }
        if ((found = binder_member(b, binder_member(b, file->body, "filters"), name)))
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
