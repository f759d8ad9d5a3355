#include "editor/source.h"

#include "editor/folder.h"
#include "formats/doc_make.h"
#include "formats/json.h"
#include "formats/resources.h"
#include "recipe/binder.h"

/* Decoded files are kept for the length of a drag, and read again after a pause, in which they may have changed. */
enum { KEEP_FILES_MS = 1000, DEEPEST_CALL = 32 };

static kiln_recipe *take_recent(lane *from, const char *directory)
{
    kiln_recipe *recent = from->recipe;
    from->recipe = NULL;
    if (recent && same_text(recent->directory, directory) && milliseconds_now() - from->recipe_used < KEEP_FILES_MS)
        return recent;
    kiln_recipe_free(recent);
    return NULL;
}

bool source_open(source *s, exchange *x, turn *t)
{
    *s = (source){ x, .copy = zone_open(NULL, NULL), .options.library = x->editor->options.library };
    bytes text;
    if (!required_bytes(x, "text", &text) ||
        !(s->options.directory = base_directory(x, optional_text(x, x->body, "base"))))
        return false;
    if (!t || !(s->recipe = take_recent(t->lane, s->options.directory)))
        s->recipe = recipe_open(&s->options, load_resource, &x->zone.error);
    if (!s->recipe || json_read(&x->zone, text, &s->root))
        return s->recipe != NULL;
    s->root = (doc){ DOC_NULL };
    s->error = x->zone.error;
    x->zone.error = (kiln_error){ 0 };
    return false;
}

void source_close(source *s, turn *t)
{
    if (t && s->recipe) {
        t->lane->recipe = s->recipe;
        t->lane->recipe_used = milliseconds_now();
    } else {
        kiln_recipe_free(s->recipe);
    }
    zone_close(&s->copy, NULL);
}

doc *source_copy(source *s)
{
    zone_close(&s->copy, NULL);
    s->copy = zone_open(NULL, NULL);
    if (doc_copy(&s->copy, &s->recipe->root, &s->root))
        return &s->recipe->root;
    s->error = s->copy.error;
    return NULL;
}

bool source_bind(source *s)
{
    s->error = s->copy.error;
    return !zone_failed(&s->copy) && recipe_bind(s->recipe, &s->options, false, &s->error) == KILN_OK;
}

bool source_bind_whole(source *s)
{
    return source_copy(s) && source_bind(s);
}

/* ---- Altering the copy ---- */

static void remove_member(doc *object, const char *key)
{
    doc *member = (doc *)doc_get(object, key);
    if (member)
        memmove(member, member + 1, (size_t)(object->items + --object->count - member) * sizeof *member);
}

static doc *copy_without_model(source *s)
{
    static const char *const model[] = { "meshes", "materials", "scene", "joints", "animations" };
    doc *root = source_copy(s);
    for (size_t i = 0; root && i < COUNT_OF(model); i++)
        remove_member(root, model[i]);
    return root;
}

/* The member, as an empty object if it was absent. NULL if `object` is none, which is for the binder to report. */
static doc *object_in(zone *z, const doc *object, const char *key)
{
    const doc *found = doc_get(object, key);
    doc *member = doc_is(object, DOC_OBJECT) ? doc_put(z, (doc *)object, key) : NULL;
    if (member && !found)
        member->kind = DOC_OBJECT;
    return doc_is(member, DOC_OBJECT) ? member : NULL;
}

static void put(zone *z, doc *object, const char *key, doc value)
{
    doc *member = object && key ? doc_put(z, object, key) : NULL;
    if (member) {
        value.key = member->key;
        *member = value;
    }
}

/* Adds a node to the recipe under a key that no one would choose, and gives the key. */
static const char *add_own_node(zone *z, doc *root, const char *operator_name)
{
    doc node = EMPTY_OBJECT;
    const doc *table = node_table_of(root);
    const char *key = zone_format(z, "(editor %zu)", doc_count(table));
    doc_add(z, &node, "operator", doc_of_text(operator_name));
    put(z, object_in(z, root, table ? table->key : "operators"), key, node);
    return key;
}

static const char *reference_to(zone *z, const char *node, const char *output)
{
    char *escaped = node ? zone_keep(z, 2 * strlen(node) + 1, 1) : NULL, *out = escaped;
    for (; escaped && *node; node++) {
        *out++ = *node == '/' ? '~' : *node;
        if (*node == '/' || *node == '~')
            *out++ = *node == '/' ? '1' : '0';
    }
    return escaped ? zone_format(z, "#/operators/%s%s%s", escaped, output ? "/" : "", output ? output : "") : NULL;
}

static const char *call_in(const doc *body, const char *subroutine)
{
    const doc *table = node_table_of(body);
    DOC_FOR_EACH (node, table) {
        const doc *name = operator_member_of(node);
        if (node->key && doc_is(name, DOC_TEXT) && same_text(name->text, subroutine))
            return node->key;
    }
    return NULL;
}

/* The first call to a subroutine: in the recipe itself, else in another subroutine, else one that is added. */
static node_target find_call(zone *z, doc *root, const char *subroutine, bool may_be_nested)
{
    const doc *subroutines = doc_get(root, "subroutines");
    const char *call = call_in(root, subroutine);
    if (call)
        return (node_target){ call };
    DOC_FOR_EACH (body, subroutines)
        if (may_be_nested && body->key && (call = call_in(body, subroutine)))
            return (node_target){ call, body->key };
    return (node_target){ add_own_node(z, root, subroutine) };
}

/* A reference that reaches the node from the top. One in a subroutine is led out through a new output of each call. */
static const char *expose(zone *z, doc *root, node_target target)
{
    for (int depth = 0; target.subroutine && !zone_failed(z); depth++) {
        doc *outputs = object_in(z, doc_get(doc_get(root, "subroutines"), target.subroutine), "outputs");
        const char *output = zone_format(z, "(editor %zu)", doc_count(outputs));
        put(z, outputs, output, doc_of_text(reference_to(z, target.node, target.output)));
        target = find_call(z, root, target.subroutine, depth < DEEPEST_CALL);
        target.output = output;
    }
    return reference_to(z, target.node, target.output);
}

/* A reference that needs none of the recipe's nodes. */
static doc blank_reference(zone *z, doc *root)
{
    put(z, object_in(z, root, "parameters"), "(editor)", doc_of_number(0));
    return doc_of_text("#/parameters/(editor)");
}

bool source_bind_nodes(source *s, const node_target *targets, size_t count)
{
    zone *z = &s->copy;
    doc *root = copy_without_model(s), outputs = EMPTY_OBJECT;
    if (!root)
        return false;
    for (size_t i = 0; i < count; i++)
        doc_add(z, &outputs, zone_format(z, "%zu", i), doc_of_text(expose(z, root, targets[i])));
    if (count == 0)
        doc_add(z, &outputs, "blank", blank_reference(z, root));
    if (root->kind == DOC_OBJECT)
        put(z, root, "outputs", outputs);
    return source_bind(s);
}

static bool is_among(const char *const *names, const char *name)
{
    while (*names && !same_text(*names, name))
        names++;
    return *names != NULL;
}

bool source_bind_outputs(source *s, const char *const *only)
{
    doc *root = copy_without_model(s), *outputs = (doc *)doc_get(root, "outputs");
    if (only && doc_is(outputs, DOC_OBJECT)) {
        uint32_t kept = 0;
        DOC_FOR_EACH (output, outputs)
            if (is_among(only, output_name_of(output->key)))
                outputs->items[kept++] = *output;
        outputs->count = kept;
    }
    return root && source_bind(s);
}

json_t *bound_outputs(const source *s)
{
    json_t *list = json_array();
    const doc *written = doc_get(&s->recipe->root, "outputs");
    for (size_t i = 0; i < kiln_output_count(s->recipe); i++) {
        const kiln_output output = kiln_output_at(s->recipe, i);
        json_array_append_new(list, json_pack("{s:s, s:s, s:i, s:b, s:i, s:i}", "name", output.name, "key",
                                              written->items[i].key, "channels", output.channels, "srgb", output.srgb,
                                              "width", output.width, "height", output.height));
    }
    return list;
}

json_t *source_outputs(source *s)
{
    zone *z = &s->copy;
    doc *root = copy_without_model(s);
    if (!root)
        return json_array();
    const doc blank = blank_reference(z, root);
    doc *outputs = (doc *)doc_get(root, "outputs");
    for (size_t i = 0; doc_is(outputs, DOC_OBJECT) && i < outputs->count; i++)
        put(z, &outputs->items[i], "$ref", blank);
    return source_bind(s) ? bound_outputs(s) : json_array();
}
