#include "pack/reader.h"

#include "base/text.h"

#include <float.h>

/* No bit is coded as more certain than 4095 in 4096, so a byte holds fewer than this. */
enum { MOST_BITS_IN_A_BYTE = 1 << 15, WINDOW_SIZE = 4 };
enum { VALUE_SIZE = 32 }; /* as it counts against the limit, on every machine */

/* ---- Bits ---- */

bool reader_expect(pack_reader *r, bool sound)
{
    return sound ? !zone_failed(r->zone) : zone_fail(r->zone, KILN_BAD_INPUT, "the pack is damaged; export it again");
}

/* The writer leaves out zeros that end the last window. */
static void take_byte(pack_reader *r)
{
    r->window = r->window << 8 | (r->next < r->size ? r->data[r->next] : 0);
    reader_expect(r, r->next++ < r->size + WINDOW_SIZE);
}

static int decode_bit(pack_model *m, uint32_t probability, int ignored)
{
    (void)ignored;
    pack_reader *r = (pack_reader *)m;
    if (zone_failed(r->zone))
        return 0;
    const uint32_t split = pack_split(m, probability);
    const int bit = r->window <= split;
    if (bit)
        m->high = split;
    else
        m->low = split + 1;
    for (; (m->low ^ m->high) >> 24 == 0; m->low <<= 8, m->high = m->high << 8 | 0xff)
        take_byte(r);
    return bit;
}

pack_reader *reader_open(zone *z, const uint8_t *data, size_t size, size_t recipe_count)
{
    pack_reader *r = ZONE_NEW(z, pack_reader, 1);
    if (!r || !pack_model_begin(z, &r->model, recipe_count) || !pack_list_words(z, &r->words))
        return NULL;
    r->model.code = decode_bit;
    r->zone = z;
    r->data = data;
    r->size = size;
    r->room = z->limits.file_size;
    for (int i = 0; i < WINDOW_SIZE; i++)
        take_byte(r);
    return r;
}

/* ---- Numbers and texts ---- */

uint32_t read_below(pack_reader *r, pack_role role, uint64_t end)
{
    const uint64_t value = pack_integer(&r->model, role, 0);
    return reader_expect(r, value < end) ? (uint32_t)value : 0;
}

bool reader_holds(pack_reader *r, uint64_t count)
{
    return reader_expect(r, count / MOST_BITS_IN_A_BYTE + r->next <= r->size + 2 * (uint64_t)WINDOW_SIZE);
}

uint32_t read_count(pack_reader *r, pack_role role)
{
    const uint32_t count = read_below(r, role, INT32_MAX);
    return reader_holds(r, count) ? count : 0;
}

bool reader_grow(pack_reader *r, uint64_t size)
{
    if (size > r->room)
        return zone_fail(r->zone, KILN_OVER_LIMIT, "the pack expands past the \"file_size\" limit");
    r->room -= size;
    return !zone_failed(r->zone);
}

double read_number(pack_reader *r)
{
    const uint32_t form = pack_bits(&r->model, ROLE_FORM, FORM_BITS, 0);
    const uint64_t places = pack_integer(&r->model, ROLE_PLACES, 0);
    const double size = pack_number_of((pack_form)(form >> 1), places, pack_integer(&r->model, ROLE_DIGITS, 0));
    return !reader_expect(r, size <= DBL_MAX) ? 0 : form & 1 ? -size : size;
}

static const char *read_letters(pack_reader *r)
{
    zone *z = r->zone;
    r->letters.count = 0;
    for (char letter = 1; letter;) {
        letter = (char)pack_bits(&r->model, ROLE_LETTER, 8, 0);
        if (!reader_grow(r, 1) || !ARRAY_PUSH(z, &r->letters, letter))
            return NULL;
    }
    const size_t length = r->letters.count - 1;
    for (size_t at = 0, step; at < length; at += step)
        if (!reader_expect(r, (step = (size_t)utf8_length(r->letters.items + at, length - at)) > 0))
            return NULL;
    const char *text = zone_keep_text(z, r->letters.items, length);
    return text && ARRAY_PUSH(z, &r->earlier, text) ? text : NULL;
}

const char *read_text(pack_reader *r, pack_role role)
{
    const uint32_t spelling = pack_bits(&r->model, role, SPELLING_BITS, 0);
    if (spelling == PACKED_WORD) {
        const uint64_t id = pack_integer(&r->model, ROLE_WORD, 0);
        if (id < r->words.count)
            return r->words.items[id];
        zone_fail(r->zone, KILN_UNSUPPORTED, "the pack uses a name from a newer kiln; update kiln");
    } else if (spelling == PACKED_EARLIER) {
        const uint32_t index = read_below(r, ROLE_EARLIER, r->earlier.count);
        if (!zone_failed(r->zone) && reader_grow(r, strlen(r->earlier.items[index])))
            return r->earlier.items[index];
    }
    return spelling == PACKED_LETTERS ? read_letters(r) : NULL;
}

const char *read_name(pack_reader *r, pack_role role)
{
    const char *text = read_text(r, role);
    reader_expect(r, text != NULL);
    return text ? text : "";
}

/* ---- Documents ---- */

static const char *read_color(pack_reader *r)
{
    char text[7] = "#";
    for (int i = 1; i < 7; i++)
        text[i] = "0123456789abcdef"[pack_bits(&r->model, ROLE_COLOR, 4, 0)];
    return zone_keep_text(r->zone, text, sizeof text);
}

static const char *read_reference(pack_reader *r, pack_kind kind)
{
    const char *table_name, *name;
    if (kind == PACKED_POINTER) {
        table_name = read_name(r, ROLE_KEY);
        name = read_name(r, ROLE_TEXT);
    } else {
        const bool to_node = kind != PACKED_TO_PARAMETER;
        const doc *table = to_node ? r->tables.nodes : r->tables.declarations;
        const uint64_t coded = pack_integer(&r->model, to_node ? ROLE_NODE : ROLE_PARAMETER, 0);
        const doc *entry = doc_at(table, to_node ? r->tables.position + unfold_sign(coded) : (uint32_t)coded);
        if (!entry || !table->key) {
            reader_expect(r, false);
            return NULL;
        }
        table_name = table->key;
        name = entry->key;
    }
    const bool has_output = kind == PACKED_TO_OUTPUT;
    const char *output = has_output ? read_name(r, ROLE_TEXT) : "";
    return reader_grow(r, strlen(table_name) + strlen(name))
               ? zone_format(r->zone, "#/%s/%s%s%s", table_name, name, has_output ? "/" : "", output)
               : NULL;
}

static bool read_value(pack_reader *r, doc *value, int depth);

/* A table's keys come before its values, so that references can point forward. */
static void read_table_keys(pack_reader *r, doc *table, pack_kind kind)
{
    for (uint32_t i = 0; i < table->count && !zone_failed(r->zone); i++)
        table->items[i].key = kind == PACKED_NUMBERED_NODES ? zone_format(r->zone, "%u", i) : read_name(r, ROLE_KEY);
    if (kind == PACKED_DECLARATIONS)
        r->tables.declarations = table;
    else
        r->tables.nodes = table;
}

static bool read_items(pack_reader *r, doc *holder, pack_kind kind, int depth)
{
    pack_model *m = &r->model;
    const uint32_t field = m->field, owner = m->owner, count = read_count(r, ROLE_COUNT);
    if (!reader_expect(r, depth < PACK_DEEPEST) || !reader_grow(r, (uint64_t)count * VALUE_SIZE) ||
        !(holder->items = ZONE_KEEP(r->zone, doc, count)))
        return false;
    holder->kind = kind == PACKED_ARRAY ? DOC_ARRAY : DOC_OBJECT;
    holder->count = count;
    if (kind > PACKED_OBJECT)
        read_table_keys(r, holder, kind);
    const pack_tables outer = r->tables;
    for (uint32_t i = 0; i < count; i++) {
        doc *item = &holder->items[i];
        if (kind == PACKED_OBJECT)
            m->field = pack_hash_text(item->key = read_name(r, ROLE_KEY));
        else
            m->field = kind == PACKED_ARRAY ? pack_item_field(field, i) : field + 1;
        if (kind >= PACKED_NODES)
            r->tables.position = i;
        if (!read_value(r, item, depth + 1))
            return false;
        if (kind == PACKED_OBJECT && i == 0 && pack_names_owner(item))
            m->owner = pack_hash_text(item->text);
    }
    r->tables = outer;
    if (kind >= PACKED_NODES)
        r->tables.position = count;
    m->field = field;
    m->owner = owner;
    return true;
}

static bool read_value(pack_reader *r, doc *value, int depth)
{
    const pack_kind kind = (pack_kind)pack_bits(&r->model, ROLE_KIND, KIND_BITS, 0);
    if (kind >= PACKED_ARRAY && kind <= PACKED_NUMBERED_NODES)
        return read_items(r, value, kind, depth);
    if (kind <= PACKED_TRUE) {
        value->kind = kind == PACKED_NULL ? DOC_NULL : DOC_BOOL;
        value->number = kind == PACKED_TRUE;
    } else if (kind == PACKED_NUMBER || kind == PACKED_SAME_NUMBER) {
        value->kind = DOC_NUMBER;
        value->number = r->last_number = kind == PACKED_NUMBER ? read_number(r) : r->last_number;
    } else {
        value->kind = DOC_TEXT;
        value->text = kind == PACKED_TEXT    ? read_name(r, ROLE_TEXT)
                      : kind == PACKED_COLOR ? read_color(r)
                                             : read_reference(r, kind);
        value->count = value->text ? (uint32_t)strlen(value->text) : 0;
    }
    return !zone_failed(r->zone);
}

bool read_document(pack_reader *r, doc *root)
{
    r->model.field = r->model.owner = 0;
    r->tables = (pack_tables){ 0 };
    return read_value(r, root, 0);
}
