/* Mutations of any document, and some that draw on the operator tables where it is a recipe. */
#include "base/array.h"
#include "formats/doc_make.h"
#include "formats/json.h"
#include "formats/json_write.h"
#include "fuzz/mutation.h"
#include "mesh/op.h"
#include "ops/op.h"

typedef ARRAY(doc *) value_list;

static void list_values(zone *z, doc *value, value_list *values)
{
    (void)ARRAY_PUSH(z, values, value);
    for (size_t i = 0; i < doc_count(value); i++)
        list_values(z, &value->items[i], values);
}

/* One with this key, if that is given and there is any. */
static doc *draw_value(mutator *m, doc *root, const char *key)
{
    value_list values = { 0 };
    list_values(&m->zone, root, &values);
    const size_t first = draw_below(m, values.count);
    for (size_t i = 0; key && i < values.count; i++) {
        doc *value = values.items[(first + i) % values.count];
        if (value->key && same_text(value->key, key))
            return value;
    }
    return values.items[first];
}

static void assign(mutator *m, doc *to, doc value)
{
    value.key = to->key;
    doc_copy(&m->zone, to, &value);
}

static void insert(mutator *m, doc *container, const char *key, doc value)
{
    if (container->kind == DOC_OBJECT) {
        assign(m, doc_put(&m->zone, container, key), value);
        return;
    }
    const size_t count = doc_count(container);
    doc *items = ZONE_KEEP(&m->zone, doc, count + 1);
    for (size_t i = 0; i < count; i++)
        items[i] = container->items[i];
    assign(m, &items[count], value);
    *container = (doc){ DOC_ARRAY, (uint32_t)count + 1, container->key, .items = items };
}

static doc draw_reference(mutator *m, const doc *root, const char *table)
{
    const doc *entries = doc_get(root, table), *entry = doc_at(entries, draw_below(m, doc_count(entries)));
    return entry && entry->key ? doc_of_text(zone_format(&m->zone, "#/%s/%s", table, entry->key))
                               : doc_of_number(draw_number(m, 1));
}

static doc draw_numbers(mutator *m, size_t count, double near)
{
    doc numbers = EMPTY_ARRAY;
    for (size_t i = 0; i < count; i++)
        insert(m, &numbers, NULL, doc_of_number(draw_below(m, 3) ? (double)i / (double)count : draw_number(m, near)));
    return numbers;
}

static doc draw_argument(mutator *m, const doc *root, const param_def *def)
{
    int length, count = 0;
    switch (def->type) {
    case PARAM_MESH:
        return draw_reference(m, root, "meshes");
    case PARAM_BOOL:
        return doc_of_bool(draw_below(m, 2));
    case PARAM_TEXT:
        return doc_of_text(draw_word(m));
    case PARAM_TABLE:
        return draw_numbers(m, draw_below(m, 17), 1);
    case PARAM_CHOICE: {
        while (param_choice(def, count, &length))
            count++;
        const char *name = param_choice(def, (int)draw_below(m, (size_t)count), &length);
        return doc_of_text(zone_keep_text(&m->zone, name, (size_t)length));
    }
    default:
        break;
    }
    if (draw_below(m, def->flags & PARAM_FIELD || same_text(def->name, "input") ? 1 : 5) == 0)
        return draw_reference(m, root, "operators");
    if (def->type <= PARAM_COLOR && draw_below(m, 2))
        return draw_numbers(m, 2 + draw_below(m, 3), def->initial[0]);
    const double number = draw_below(m, 4) ? draw_number(m, def->initial[0]) : draw_below(m, 2) ? def->min : def->max;
    return doc_of_number(def->flags & PARAM_BOUNDED ? CLAMP(number, def->min, def->max) : number);
}

/* Gives an entry one more parameter, and if it is new, all that it needs. */
static void add_arguments(mutator *m, const doc *root, doc *entry, const param_def *params, int count)
{
    const bool is_new = !doc_get(entry, "parameters");
    doc *arguments = doc_put(&m->zone, entry, "parameters");
    *arguments = arguments->kind == DOC_OBJECT ? *arguments : (doc){ DOC_OBJECT, .key = "parameters" };
    const int chosen = (int)draw_below(m, (size_t)count);
    for (int i = 0; i < count; i++)
        if (i == chosen || (is_new && (params[i].flags & PARAM_REQUIRED || same_text(params[i].name, "input"))))
            insert(m, arguments, params[i].name, draw_argument(m, root, &params[i]));
}

static doc draw_entry(mutator *m, const doc *root, const char *kind)
{
    doc entry = EMPTY_OBJECT;
    const op_def *op = NULL;
    const mesh_op *step = NULL;
    while (same_text(kind, "operator") && !op)
        op = op_at(draw_below(m, 256));
    while (!op && (!step || same_text(kind, "filter") == !!(step->flags & MESH_OP_PRIMITIVE)))
        step = mesh_op_at(draw_below(m, 64));
    insert(m, &entry, kind, doc_of_text(op ? op->name : step->name));
    add_arguments(m, root, &entry, op ? op->params : step->params, op ? op->param_count : mesh_op_param_count(step));
    return entry;
}

/* False unless the value is a node, a mesh or a mesh filter. */
static bool mutate_entry(mutator *m, const doc *root, doc *entry)
{
    const char *kind = doc_get(entry, "operator") ? "operator" : doc_get(entry, "filter") ? "filter" : "primitive";
    const char *name = doc_get_text(entry, kind);
    const op_def *op = name && *kind == 'o' ? op_find(name) : NULL;
    const mesh_op *step = name && *kind != 'o' ? mesh_op_find(name) : NULL;
    const size_t choice = draw_below(m, 8);
    if (!op && !step)
        return false;
    if (choice == 0)
        assign(m, entry, draw_entry(m, root, kind));
    else if (choice < 3 && *kind == 'p')
        insert(m, doc_put(&m->zone, entry, "filters"), "more", draw_entry(m, root, "filter"));
    else
        add_arguments(m, root, entry, op ? op->params : step->params, op ? op->param_count : mesh_op_param_count(step));
    return true;
}

static bool mutate_recipe(mutator *m, doc *root)
{
    if (draw_below(m, 6) == 0 && doc_is(doc_get(root, "operators"), DOC_OBJECT) && doc_get(root, "outputs")) {
        const char *key = zone_format(&m->zone, "n%zu", draw_below(m, 100));
        insert(m, doc_put(&m->zone, root, "operators"), key, draw_entry(m, root, "operator"));
        insert(m, doc_put(&m->zone, root, "outputs"), "base_color",
               doc_of_text(zone_format(&m->zone, "#/operators/%s", key)));
        return true;
    }
    value_list values = { 0 };
    list_values(&m->zone, root, &values);
    for (int attempt = 0; attempt < 40; attempt++)
        if (mutate_entry(m, root, values.items[draw_below(m, values.count)]))
            return true;
    return false;
}

static doc changed_leaf(mutator *m, const doc *root, const doc *leaf)
{
    if (leaf->kind != DOC_TEXT)
        return leaf->kind == DOC_BOOL ? doc_of_bool(leaf->number == 0) : doc_of_number(draw_number(m, leaf->number));
    if (strncmp(leaf->text, "#/", 2) == 0 && draw_below(m, 4))
        return draw_reference(m, root, zone_keep_text(&m->zone, leaf->text + 2, strcspn(leaf->text + 2, "/")));
    return doc_of_text((const char *)mutate_text(m, (bytes){ (const uint8_t *)leaf->text, leaf->count }).data);
}

static void change_container(mutator *m, doc *container, doc *donor)
{
    const doc *twin = draw_value(m, donor, container->key), *item = doc_at(twin, draw_below(m, doc_count(twin)));
    const size_t choice = draw_below(m, 4), at = draw_below(m, container->count);
    if (choice == 0 && container->count)
        memmove(&container->items[at], &container->items[at + 1], (--container->count - at) * sizeof(doc));
    else if (choice == 1 || !item)
        insert(m, container, draw_word(m),
               draw_below(m, 2) ? doc_of_number(draw_number(m, 1)) : *draw_value(m, donor, NULL));
    else
        insert(m, container, item->key && choice == 2 ? item->key : draw_word(m), *item);
}

void mutate_doc(mutator *m, doc *root, doc *donor)
{
    if (donor == root && draw_below(m, 2) && mutate_recipe(m, root))
        return;
    doc *value = draw_value(m, root, NULL);
    const bool is_container = value->kind == DOC_ARRAY || value->kind == DOC_OBJECT;
    if (draw_below(m, donor == root ? 8 : 2) == 0 && value != root)
        assign(m, value, *draw_value(m, donor, draw_below(m, 4) ? value->key : NULL));
    else if (is_container)
        change_container(m, value, donor);
    else
        assign(m, value, changed_leaf(m, root, value));
}

bytes mutate_json(mutator *m, bytes text, bytes donor)
{
    doc root, other;
    bytes result = { 0 };
    const bool has_donor = donor.data != text.data;
    if (!json_read(&m->zone, text, &root) || (has_donor && !json_read(&m->zone, donor, &other)))
        return result;
    mutate_doc(m, &root, has_donor ? &other : &root);
    return json_write(&m->zone, &root, &result) ? result : (bytes){ 0 };
}

size_t mutate_json_file(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    mutator m = mutator_open(seed);
    const bytes text = { data, size };
    const size_t fresh = mutator_close(&m, seed / 4 % 8 ? mutate_json(&m, text, text) : (bytes){ 0 }, data, capacity);
    return fresh ? fresh : mutate_text_file(data, size, capacity, seed);
}
