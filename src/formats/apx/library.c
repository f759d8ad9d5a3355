/* A file of the library has "filters" as a recipe has, but for what depends on the project: no entry says how it
 * stores, "inputs" are absent where there are none, and "apex" holds the filter's identity. Its "parameters" are
 * apEx's, in order. A line of code "#include NAME" stands for a part, which may bring parameters with it. */
#include "formats/apx/library.h"

#include "base/text.h"
#include "formats/json.h"

/* The builds between which behaviour is known to have changed. */
enum { FIRST_BUILD_WITH_FINE_SINE = 313, FIRST_BUILD_WITH_SRGB = 416 };

extern const char apx_library_parts[], apx_library_generators[], apx_library_distortions[], apx_library_colors[];
static const char *const texts[] = { apx_library_parts, apx_library_generators, apx_library_distortions,
                                     apx_library_colors };

struct apx_library {
    doc files[COUNT_OF(texts)];
    ARRAY(const doc *) entries;
    ARRAY(const xml *) embedded; /* the project's own definitions */
    apx_table by_guid, by_name, embedded_by_guid;
};

static const char *identity(const doc *entry, const char *key)
{
    const char *text = doc_get_text(doc_get(entry, "apex"), key);
    return text ? text : "";
}

static void index_entry(zone *z, struct apx_library *l, const doc *entry)
{
    apx_table_add(z, &l->by_guid, identity(entry, "guid"), l->entries.count);
    if (*identity(entry, "name"))
        apx_table_add(z, &l->by_name, identity(entry, "name"), l->entries.count);
    (void)ARRAY_PUSH(z, &l->entries, entry);
}

bool apx_open_library(apx_project *p)
{
    zone *z = p->z;
    struct apx_library *l = p->library = ZONE_KEEP(z, struct apx_library, 1);
    if (!l)
        return false;
    const uint64_t file_size = z->limits.file_size; /* which is for the user's files */
    z->limits.file_size = UINT64_MAX;
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (json_read(z, (bytes){ (const uint8_t *)texts[i], strlen(texts[i]) }, &l->files[i]))
            DOC_FOR_EACH (entry, doc_get(&l->files[i], "filters"))
                index_entry(z, l, entry);
    z->limits.file_size = file_size;
    XML_FOR_EACH (definition, p->root, "texturefilter")
        if (ARRAY_PUSH(z, &l->embedded, definition))
            apx_table_add(z, &l->embedded_by_guid, xml_word(z, definition, "GUID"), l->embedded.count - 1);
    return !zone_failed(z);
}

/* ---- Identity ---- */

static const doc *entry_under(const struct apx_library *l, const apx_table *table, const char *text)
{
    const size_t *index = apx_table_find(table, text);
    return index ? l->entries.items[*index] : NULL;
}

static apx_filter filter_from(const doc *entry)
{
    static const char *const lookups[] = { "", "image", "text", "splines", "random" };
    apx_filter filter = { entry, *identity(entry, "name") ? identity(entry, "name") : entry->key };
    for (size_t i = 0; i < COUNT_OF(lookups); i++)
        if (same_text(identity(entry, "lookup"), lookups[i]))
            filter.lookup = (apx_lookup)i;
    const bool has_picture = filter.lookup == LOOKUP_IMAGE || filter.lookup == LOOKUP_TEXT;
    filter.input_count = has_picture ? 0 : (int)doc_count(doc_get(entry, "inputs"));
    return filter;
}

/* A filter kept its GUID when its behaviour changed, so the variant follows from what else the file says. */
static apx_filter variant_for(const apx_project *p, const doc *entry, const xml *definition)
{
    const bool is_undecoded = same_text(entry->key, "image") && p->build < FIRST_BUILD_WITH_SRGB;
    const doc *raw = entry_under(p->library, &p->library->by_name, "Image Raw");
    apx_filter filter = filter_from(is_undecoded && raw ? raw : entry);
    const char *hash = identity(entry, p->build < FIRST_BUILD_WITH_FINE_SINE ? "oldest_hash" : "old_hash");
    if (*hash && apx_integer(p, definition, "LookupType", LOOKUP_NONE) != LOOKUP_RANDOM)
        filter.hash = zone_keep_text(p->keep, hash, strlen(hash));
    return filter;
}

apx_filter apx_find_filter(const apx_project *p, const char *guid)
{
    const struct apx_library *l = p->library;
    const doc *entry = entry_under(l, &l->by_guid, guid);
    const size_t *index = apx_table_find(&l->embedded_by_guid, guid);
    if (!index)
        return entry ? filter_from(entry) : (apx_filter){ .label = guid };
    const xml *definition = l->embedded.items[*index];
    const char *name = xml_word(p->z, definition, "Name");
    const int input_count = apx_integer(p, definition, "InputCount", 0);
    const doc *namesake = entry_under(l, &l->by_name, name);
    if (!entry && namesake && filter_from(namesake).input_count == input_count)
        entry = namesake;
    return entry ? variant_for(p, entry, definition) : (apx_filter){ .label = *name ? name : guid };
}

/* ---- Copying ---- */

/* The library's own lines and columns would mislead in an error about the project. */
static void add_copy(zone *z, doc *container, const doc *value)
{
    doc copy;
    if (!value || !doc_copy(z, &copy, value))
        return;
    doc_forget_places(&copy);
    doc_add(z, container, copy.key, copy);
}

static void add_parts(const apx_project *p, const doc *entry, doc *code, doc *parameters)
{
    DOC_FOR_EACH (parameter, doc_get(entry, "parameters"))
        add_copy(p->keep, parameters, parameter);
    DOC_FOR_EACH (line, doc_get(entry, "code")) {
        const char *part = text_after(line->text, "#include ");
        if (part)
            add_parts(p, doc_get(doc_get(&p->library->files[0], "parts"), part), code, parameters);
        else
            add_copy(p->keep, code, line);
    }
}

static const char *name_with(const apx_project *p, const apx_filter *filter, int index, const char *suffix)
{
    const doc *input = doc_at(doc_get(filter->entry, "inputs"), (size_t)index);
    return input ? zone_format(p->keep, "%s%s", input->key ? input->key : input->text, suffix) : NULL;
}

const char *apx_input_name(const apx_project *p, const apx_filter *filter, int index)
{
    return name_with(p, filter, index, "");
}

const char *apx_ratio_name(const apx_project *p, const apx_filter *filter, int index)
{
    return name_with(p, filter, index, "_ratio");
}

static doc inputs_of(const apx_project *p, const apx_filter *filter, apx_storage storage, doc *parameters)
{
    zone *z = p->keep;
    const doc *listed = doc_get(filter->entry, "inputs");
    doc inputs = EMPTY_OBJECT;
    for (int i = 0; i < (int)doc_count(listed); i++) {
        doc input = EMPTY_OBJECT;
        DOC_FOR_EACH (member, doc_at(listed, (size_t)i))
            add_copy(z, &input, member);
        /* Floats hold both of the 16-bit forms exactly. */
        if (i < filter->input_count && !storage.hdr_inputs)
            doc_add(z, &input, "storage", doc_of_text("unorm16"));
        const char *scale = storage.scaled_inputs ? apx_ratio_name(p, filter, i) : NULL;
        if (scale) {
            doc_add(z, &input, "size", doc_of_text(zone_format(z, "clamp(resolution * %s, 1, 16384)", scale)));
            doc_add(z, parameters, scale, doc_of_numbers(z, (double[]){ 1, 1 }, 2));
        } else if (i < filter->input_count && storage.hdr_inputs) {
            doc_add(z, &input, "size", doc_of_number(0)); /* so that it is read as a raster all the same */
        }
        doc_add(z, &inputs, apx_input_name(p, filter, i), input);
    }
    return inputs;
}

const char *apx_use_filter(apx_project *p, const apx_filter *filter, apx_storage storage)
{
    zone *z = p->keep;
    const char *name = zone_format(z, "apex_%s%s%s%s", filter->entry->key, storage.hdr ? "_hdr" : "",
                                   storage.hdr_inputs ? "_from_hdr" : "", storage.scaled_inputs ? "_scaled" : "");
    if (!name || doc_get(&p->filters, name))
        return name;
    doc entry = EMPTY_OBJECT, code = EMPTY_ARRAY, parameters = EMPTY_OBJECT;
    add_parts(p, filter->entry, &code, &parameters);
    add_copy(z, &entry, doc_get(filter->entry, "description"));
    doc_add(z, &entry, "inputs", inputs_of(p, filter, storage, &parameters));
    if (parameters.count)
        doc_add(z, &entry, "parameters", parameters);
    add_copy(z, &entry, doc_get(filter->entry, "passes"));
    doc_add(z, &entry, "storage", doc_of_text(storage.hdr ? "half" : "unorm16"));
    doc_add(z, &entry, "code", code);
    doc_add(z, &p->filters, name, entry);
    return name;
}
