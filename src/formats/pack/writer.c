#include "formats/pack/writer.h"

#include <math.h>
#include <stdio.h>

int64_t text_set_find(const text_set *set, const char *text)
{
    for (hash_probe probe = { .hash = hash_text(text) }; set && hash_index_next(&set->index, &probe);)
        if (same_text(set->texts.items[probe.position], text))
            return probe.position;
    return NOT_IN_SET;
}

int64_t text_set_add(zone *z, text_set *set, const char *text)
{
    const int64_t known = text_set_find(set, text);
    if (known != NOT_IN_SET)
        return known;
    const bool added =
        ARRAY_PUSH(z, &set->texts, text) && hash_index_add(z, &set->index, hash_text(text), set->texts.count - 1);
    return added ? (int64_t)set->texts.count - 1 : NOT_IN_SET;
}

/* ---- Bits ---- */

static int encode_bit(pack_model *m, uint32_t probability, int bit)
{
    pack_writer *w = (pack_writer *)m;
    const uint32_t split = pack_split(m, probability);
    if (bit)
        m->high = split;
    else
        m->low = split + 1;
    for (; (m->low ^ m->high) >> 24 == 0; m->low <<= 8, m->high = m->high << 8 | 0xff)
        (void)ARRAY_PUSH(w->zone, &w->stream, (uint8_t)(m->low >> 24));
    return bit;
}

pack_writer *writer_open(zone *z, size_t recipe_count)
{
    pack_writer *w = ZONE_NEW(z, pack_writer, 1);
    word_list words = { 0 };
    if (!w || !pack_model_begin(z, &w->model, recipe_count) || !pack_list_words(z, &words))
        return NULL;
    w->model.code = encode_bit;
    w->zone = z;
    for (size_t i = 0; i < words.count; i++)
        text_set_add(z, &w->words, words.items[i]);
    return zone_failed(z) ? NULL : w;
}

/* The ends of the interval differ in their first byte, so one more byte, followed by zeros, lies inside it. */
bool writer_finish(pack_writer *w, bytes *stream)
{
    if (zone_failed(w->zone) || !ARRAY_PUSH(w->zone, &w->stream, (uint8_t)(w->model.high >> 24)))
        return false;
    *stream = (bytes){ w->stream.items, w->stream.count };
    return true;
}

/* ---- Numbers and texts ---- */

typedef struct spelt_number {
    pack_form form;
    uint64_t places, digits;
} spelt_number;

/* Any finite double is an odd number times a power of two. */
static spelt_number in_binary(double size)
{
    int exponent;
    uint64_t digits = (uint64_t)ldexp(frexp(size, &exponent), 53);
    for (exponent -= 53; digits && digits % 2 == 0; digits /= 2)
        exponent++;
    return (spelt_number){ PACKED_BINARY, fold_sign((uint32_t)exponent), digits };
}

static spelt_number shortest_spelling(double size)
{
    enum { ROUND = 10000 }; /* fewer digits than this are what people write, and so what the model expects */
    const spelt_number binary = in_binary(size);
    const double most = MAX((double)binary.digits, size == floor(size) ? 0x1p32 : binary.digits < 16 ? ROUND : 100);
    double power = 1;
    for (uint64_t places = 0; places <= MOST_PLACES && size * power <= most; places++, power *= 10) {
        const uint64_t digits = (uint64_t)(size * power + 0.5);
        for (pack_form form = PACKED_DECIMAL; form <= PACKED_FLOAT; form++)
            if (pack_number_of(form, places, digits) == size)
                return (spelt_number){ form, places, digits };
    }
    return binary;
}

void write_number(pack_writer *w, double number)
{
    if (!isfinite(number)) {
        zone_fail(w->zone, KILN_BAD_INPUT, "a pack holds only finite numbers, not %g", number);
        return;
    }
    const spelt_number spelt = shortest_spelling(fabs(number));
    pack_bits(&w->model, ROLE_FORM, FORM_BITS, 2 * spelt.form + (signbit(number) != 0));
    pack_integer(&w->model, ROLE_PLACES, spelt.places);
    pack_integer(&w->model, ROLE_DIGITS, spelt.digits);
}

void write_text(pack_writer *w, pack_role role, const char *text)
{
    pack_model *m = &w->model;
    int64_t position;
    if (!text) {
        pack_bits(m, role, SPELLING_BITS, PACKED_ABSENT);
    } else if ((position = text_set_find(&w->words, text)) != NOT_IN_SET) {
        pack_bits(m, role, SPELLING_BITS, PACKED_WORD);
        pack_integer(m, ROLE_WORD, (uint64_t)position);
    } else if ((position = text_set_find(&w->earlier, text)) != NOT_IN_SET) {
        pack_bits(m, role, SPELLING_BITS, PACKED_EARLIER);
        pack_integer(m, ROLE_EARLIER, (uint64_t)position);
    } else {
        pack_bits(m, role, SPELLING_BITS, PACKED_LETTERS);
        for (const char *letter = text; pack_bits(m, ROLE_LETTER, 8, (uint8_t)*letter); letter++)
            continue;
        text_set_add(w->zone, &w->earlier, text);
    }
}

/* ---- Documents ---- */

static void write_kind(pack_writer *w, pack_kind kind)
{
    pack_bits(&w->model, ROLE_KIND, KIND_BITS, kind);
}

static int64_t position_in(const doc *table, const text_set *keys, const char *table_name, const char *key)
{
    return table && key && same_text(table->key, table_name) ? text_set_find(keys, key) : NOT_IN_SET;
}

/* "#/TABLE/NAME" */
static void write_reference(pack_writer *w, const char *table_name, const char *name)
{
    const pack_tables *t = &w->tables;
    const char *slash = strrchr(name, '/');
    const char *call = slash ? zone_keep_text(w->zone, name, (size_t)(slash - name)) : NULL;
    const int64_t parameter = position_in(t->declarations, w->declared_keys, table_name, name);
    const int64_t node = position_in(t->nodes, w->node_keys, table_name, call ? call : name);
    if (parameter != NOT_IN_SET) {
        write_kind(w, PACKED_TO_PARAMETER);
        pack_integer(&w->model, ROLE_PARAMETER, (uint64_t)parameter);
    } else if (node != NOT_IN_SET) {
        write_kind(w, call ? PACKED_TO_OUTPUT : PACKED_TO_NODE);
        pack_integer(&w->model, ROLE_NODE, fold_sign((uint32_t)node - t->position));
        if (call)
            write_text(w, ROLE_TEXT, slash + 1);
    } else {
        write_kind(w, PACKED_POINTER);
        write_text(w, ROLE_KEY, table_name);
        write_text(w, ROLE_TEXT, name);
    }
}

static void write_text_value(pack_writer *w, const char *text)
{
    static const char hex[] = "0123456789abcdef";
    const char *slash = strncmp(text, "#/", 2) == 0 ? strchr(text + 2, '/') : NULL;
    const char *table_name = slash ? zone_keep_text(w->zone, text + 2, (size_t)(slash - text) - 2) : NULL;
    if (table_name) {
        write_reference(w, table_name, slash + 1);
    } else if (text[0] == '#' && strspn(text + 1, hex) == 6 && !text[7]) {
        write_kind(w, PACKED_COLOR);
        for (int i = 1; i < 7; i++)
            pack_bits(&w->model, ROLE_COLOR, 4, (uint32_t)(strchr(hex, text[i]) - hex));
    } else {
        write_kind(w, PACKED_TEXT);
        write_text(w, ROLE_TEXT, text);
    }
}

static bool is_numbered(const doc *table)
{
    DOC_FOR_EACH (entry, table) {
        char number[24];
        snprintf(number, sizeof number, "%td", entry - table->items);
        if (!same_text(entry->key, number))
            return false;
    }
    return true;
}

static bool takes_arguments(const doc *entry)
{
    return doc_get(entry, "operator") || doc_get(entry, "operation") || doc_get(entry, "primitive") ||
           doc_get(entry, "filter");
}

/* A wrong guess costs only bytes. */
static pack_kind container_kind(const doc *value, const doc *holder)
{
    if (value->kind == DOC_ARRAY)
        return PACKED_ARRAY;
    const char *key = holder && value->key ? value->key : "";
    if (same_text(key, "operators") || same_text(key, "operations"))
        return is_numbered(value) ? PACKED_NUMBERED_NODES : PACKED_NODES;
    return same_text(key, "parameters") && !takes_arguments(holder) ? PACKED_DECLARATIONS : PACKED_OBJECT;
}

static void write_table_keys(pack_writer *w, const doc *table, pack_kind kind)
{
    text_set *keys = ZONE_KEEP(w->zone, text_set, 1);
    DOC_FOR_EACH (entry, table) {
        if (kind != PACKED_NUMBERED_NODES)
            write_text(w, ROLE_KEY, entry->key);
        if (keys && text_set_add(w->zone, keys, entry->key) != entry - table->items)
            zone_fail(w->zone, KILN_BAD_INPUT, "the key \"%.80s\" stands twice in one table", entry->key);
    }
    *(kind == PACKED_DECLARATIONS ? &w->tables.declarations : &w->tables.nodes) = table;
    *(kind == PACKED_DECLARATIONS ? &w->declared_keys : &w->node_keys) = keys;
}

static void write_value(pack_writer *w, const doc *value, const doc *holder, int depth);

static void write_items(pack_writer *w, const doc *holder, pack_kind kind, int depth)
{
    pack_model *m = &w->model;
    const uint32_t field = m->field, owner = m->owner;
    pack_integer(m, ROLE_COUNT, holder->count);
    if (depth >= PACK_DEEPEST)
        zone_fail_at(w->zone, KILN_OVER_LIMIT, doc_place(holder, NULL), "a pack holds values at most %d deep",
                     PACK_DEEPEST);
    if (kind > PACKED_OBJECT)
        write_table_keys(w, holder, kind);
    const pack_tables outer = w->tables;
    const text_set *declared_keys = w->declared_keys, *node_keys = w->node_keys;
    for (uint32_t i = 0; i < holder->count && !zone_failed(w->zone); i++) {
        const doc *item = &holder->items[i];
        if (kind == PACKED_OBJECT) {
            write_text(w, ROLE_KEY, item->key);
            m->field = pack_hash_text(item->key);
        } else {
            m->field = kind == PACKED_ARRAY ? pack_item_field(field, i) : field + 1;
        }
        if (kind >= PACKED_NODES)
            w->tables.position = i;
        write_value(w, item, holder, depth + 1);
        if (kind == PACKED_OBJECT && i == 0 && pack_names_owner(item))
            m->owner = pack_hash_text(item->text);
    }
    w->tables = outer;
    w->declared_keys = declared_keys;
    w->node_keys = node_keys;
    if (kind >= PACKED_NODES)
        w->tables.position = holder->count;
    m->field = field;
    m->owner = owner;
}

static void write_value(pack_writer *w, const doc *value, const doc *holder, int depth)
{
    if (value->kind == DOC_ARRAY || value->kind == DOC_OBJECT) {
        const pack_kind kind = container_kind(value, holder);
        write_kind(w, kind);
        write_items(w, value, kind, depth);
    } else if (value->kind == DOC_TEXT) {
        write_text_value(w, value->text);
    } else if (value->kind != DOC_NUMBER) {
        write_kind(w, value->kind == DOC_NULL ? PACKED_NULL : value->number ? PACKED_TRUE : PACKED_FALSE);
    } else if (value->number == w->last_number && !signbit(value->number) == !signbit(w->last_number)) {
        write_kind(w, PACKED_SAME_NUMBER);
    } else {
        write_kind(w, PACKED_NUMBER);
        write_number(w, w->last_number = value->number);
    }
}

void write_document(pack_writer *w, const doc *root)
{
    w->model.field = w->model.owner = 0;
    w->tables = (pack_tables){ 0 };
    write_value(w, root, NULL, 0);
}
