#include "editor/signatures.h"

#include "formats/doc_make.h"
#include "language/filter.h"
#include "recipe/binder.h"

json_t *panel_row(const param_def *def, const doc *value, bool is_input)
{
    json_t *row = param_as_json(def, value);
    if (is_input)
        json_object_set_new(row, "input", json_true());
    return row;
}

/* Forgets a failure, since `check` finds it again where it matters. */
static bool succeeded(binder *b)
{
    const bool failed = zone_failed(b->zone);
    b->zone->error = (kiln_error){ 0 };
    b->current = b->root;
    return !failed;
}

static json_t *declared_rows(binder *b, const doc *body)
{
    json_t *rows = json_array();
    const doc *table = doc_get(body, "parameters");
    DOC_FOR_EACH (entry, table) {
        declared_parameter declared;
        if (!entry->key)
            continue;
        declare_parameter(b, entry, &declared);
        /* A default that is out of range leaves a row that is still good for mending it. */
        if (succeeded(b) || declared.def.type != PARAM_CHOICE || declared.def.choices)
            json_array_append_new(
                rows, panel_row(&declared.def, declared.value, !declared.value && declared.def.type == PARAM_VECTOR));
    }
    return rows;
}

static json_t *filter_rows(binder *b, const op_def *def, const doc *entry)
{
    json_t *rows = json_array();
    for (int i = 0; i < def->param_count; i++) {
        const doc *written = doc_get(doc_get(entry, "parameters"), def->params[i].name);
        declared_parameter declared = { 0 };
        if (written)
            declare_parameter(b, written, &declared);
        json_array_append_new(rows, panel_row(&def->params[i], declared.value, i < filter_of(def)->input_count));
    }
    return rows;
}

static json_t *output_names(const doc *body)
{
    json_t *names = json_array();
    const doc *outputs = doc_get(body, "output") ? NULL : doc_get(body, "outputs");
    DOC_FOR_EACH (output, outputs)
        if (output->key)
            json_array_append_new(names, json_string(output_name_of(output->key)));
    return names;
}

static bool look_up(binder *b, const char *name, const op_def **def, scope **expansion)
{
    doc *call = ZONE_KEEP(b->zone, doc, 1);
    if (call && name) {
        *call = (doc){ DOC_OBJECT, .key = name };
        if (doc_add(b->zone, call, "operator", doc_of_text(name)))
            find_callee(b, b->root, call, def, expansion);
    }
    return succeeded(b) && call && name;
}

static void add_signature(json_t *list, const char *name, const char *kind, const char *family, const char *help,
                          json_t *rows, json_t *outputs)
{
    json_array_append_new(list, json_pack("{s:s, s:s, s:s, s:s, s:o, s:o}", "name", name, "kind", kind, "family",
                                          family, "help", help ? help : "", "parameters", rows, "outputs", outputs));
}

/* `import` is the name that the file goes by, or NULL for the recipe itself. */
static void add_callees(binder *b, json_t *list, const doc *file, const char *import)
{
    const doc *subroutines = doc_get(file, "subroutines"), *filters = doc_get(file, "filters");
    const char *prefix = import ? zone_format(b->zone, "%s/", import) : "",
               *family = import ? "Imports" : "This recipe";
    DOC_FOR_EACH (body, subroutines)
        if (prefix && body->key)
            add_signature(list, zone_format(b->zone, "%s%s", prefix, body->key), "subroutine", family,
                          doc_get_text(body, "description"), declared_rows(b, body), output_names(body));
    DOC_FOR_EACH (entry, filters) {
        const char *name = prefix && entry->key ? zone_format(b->zone, "%s%s", prefix, entry->key) : NULL;
        const op_def *def = NULL;
        scope *expansion;
        if (look_up(b, name, &def, &expansion) && def && filter_of(def))
            add_signature(list, name, "filter", family, def->help, filter_rows(b, def, entry), json_array());
    }
}

static void add_imports(binder *b, json_t *list, const doc *root)
{
    const doc *imports = doc_get(root, "imports");
    DOC_FOR_EACH (entry, imports) {
        const op_def *def;
        scope *file = NULL;
        if (!look_up(b, entry->key, &def, &file) || !file || file->file != file)
            continue;
        if (doc_count(doc_get(file->body, "outputs")))
            add_signature(list, entry->key, "import", "Imports",
                          doc_get_text(doc_get(file->body, "asset"), "description"), declared_rows(b, file->body),
                          output_names(file->body));
        add_callees(b, list, file->body, entry->key);
    }
}

/* A filter keeps its panel while its code is half typed. */
static void blank_filter_code(doc *root)
{
    const doc *filters = doc_get(root, "filters");
    DOC_FOR_EACH (entry, filters) {
        doc *code = (doc *)(entry->kind == DOC_OBJECT ? doc_get(entry, "code") : entry);
        if (code)
            *code = (doc){ DOC_TEXT, 1, code->key, .text = "0" };
    }
}

void add_signatures(source *s, json_t *answer)
{
    json_t *list = json_array();
    doc *root = source_copy(s);
    recipe_graph graph = { .zone = zone_open(NULL, NULL) };
    binder b = { s->recipe, &graph, &graph.zone };
    if (root && (b.root = open_file_scope(&b, root, NULL, NULL, NULL))) {
        blank_filter_code(root);
        add_callees(&b, list, root, NULL);
        add_imports(&b, list, root);
        json_object_set_new(answer, "parameters", declared_rows(&b, root));
    }
    json_object_set_new(answer, "signatures", list);
    zone_close(&graph.zone, NULL);
}
