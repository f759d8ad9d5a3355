/* Typed access to a glTF's JSON, and errors that say where in it they are. */
#include "base/c_locale.h"
#include "formats/gltf/reader.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* Searches the whole tree, which costs nothing until there is something to report. */
static bool find_path(const doc *at, const doc *wanted, char *path, size_t size)
{
    if (at == wanted)
        return true;
    const size_t length = strlen(path);
    DOC_FOR_EACH (item, at) {
        if (item != wanted && !doc_count(item))
            continue;
        if (item->key)
            snprintf(path + length, size - length, "%s%s", length ? "." : "", item->key);
        else
            snprintf(path + length, size - length, "[%td]", item - at->items);
        if (find_path(item, wanted, path, size))
            return true;
    }
    path[length] = 0;
    return false;
}

void gltf_report(gltf_reader *r, kiln_status status, const doc *value, const char *format, ...)
{
    if (!gltf_ok(r) || (status == KILN_OK && !r->options.warn))
        return;
    kiln_error report;
    char message[sizeof report.message], path[96] = "";
    va_list arguments;
    va_start(arguments, format);
    c_vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    find_path(&r->root, value, path, sizeof path);
    error_set(&report, status, doc_place(r->binary ? NULL : value, NULL), "%s%s%s", path, path[0] ? ": " : "", message);
    if (status == KILN_OK)
        r->options.warn(r->options.user, &report);
    else
        r->keep->error = report;
}

bool gltf_blame(gltf_reader *r, const doc *value, const char *subject)
{
    const kiln_error cause = zone_failed(r->keep) ? r->keep->error : r->scratch.error;
    r->keep->error = r->scratch.error = (kiln_error){ 0 };
    gltf_report(r, cause.status, value, "%s: %s", subject, cause.message);
    return false;
}

bool gltf_require(gltf_reader *r, const doc *object, const char *key)
{
    return doc_get(object, key) || gltf_fail(r, object, "\"%s\" is missing; glTF requires it here", key);
}

static const doc *expect(gltf_reader *r, const doc *value, doc_kind kind)
{
    if (!value || value->kind == kind)
        return value;
    gltf_fail(r, value, "expected %s, not %s", doc_kind_name(&(doc){ .kind = kind }), doc_kind_name(value));
    return NULL;
}

/* Some exporters write null for what they do not have. */
const doc *gltf_member(gltf_reader *r, const doc *object, const char *key, doc_kind kind)
{
    const doc *member = doc_get(object, key);
    return doc_is(member, DOC_NULL) ? NULL : expect(r, member, kind);
}

const doc *gltf_objects(gltf_reader *r, const doc *object, const char *key)
{
    const doc *array = gltf_member(r, object, key, DOC_ARRAY);
    DOC_FOR_EACH (item, array)
        if (!expect(r, item, DOC_OBJECT))
            return NULL;
    return array;
}

const doc *gltf_extension(gltf_reader *r, const doc *object, const char *name)
{
    return gltf_member(r, gltf_member(r, object, "extensions", DOC_OBJECT), name, DOC_OBJECT);
}

const char *gltf_name(gltf_reader *r, const doc *object)
{
    const doc *name = gltf_member(r, object, "name", DOC_TEXT);
    return name ? zone_keep_text(r->keep, name->text, name->count) : NULL;
}

bool gltf_flag(gltf_reader *r, const doc *object, const char *key)
{
    const doc *flag = gltf_member(r, object, key, DOC_BOOL);
    return flag && flag->number != 0;
}

static float as_float(gltf_reader *r, const doc *value, float fallback)
{
    if (!expect(r, value, DOC_NUMBER))
        return fallback;
    if (fabs(value->number) <= FLT_MAX)
        return (float)value->number;
    gltf_fail(r, value, "%g is too large for a 32-bit float", value->number);
    return fallback;
}

float gltf_number(gltf_reader *r, const doc *object, const char *key, float fallback)
{
    return as_float(r, gltf_member(r, object, key, DOC_NUMBER), fallback);
}

bool gltf_numbers(gltf_reader *r, const doc *object, const char *key, float *to, size_t count)
{
    const doc *array = gltf_member(r, object, key, DOC_ARRAY);
    if (!array)
        return false;
    if (array->count != count)
        return gltf_fail(r, array, "expected %zu numbers, not %u", count, array->count);
    for (size_t i = 0; i < count; i++)
        to[i] = as_float(r, &array->items[i], 0);
    return true;
}

static bool is_whole_below(double number, double limit)
{
    return number >= 0 && number < limit && number == floor(number);
}

size_t gltf_size(gltf_reader *r, const doc *object, const char *key, size_t fallback)
{
    const doc *value = gltf_member(r, object, key, DOC_NUMBER);
    if (!value)
        return fallback;
    if (is_whole_below(value->number, UINT32_MAX))
        return (size_t)value->number;
    gltf_fail(r, value, "%.17g is out of range; expected a whole number from 0 to %u", value->number, UINT32_MAX - 1);
    return fallback;
}

int gltf_choice(gltf_reader *r, const doc *object, const char *key, const char *const *names)
{
    const doc *value = gltf_member(r, object, key, DOC_TEXT);
    if (!value)
        return 0;
    char choices[96] = "";
    for (int i = 0; names[i]; i++) {
        if (same_text(names[i], value->text))
            return i;
        const size_t length = strlen(choices);
        snprintf(choices + length, sizeof choices - length, "%s%s", i ? ", " : "", names[i]);
    }
    gltf_fail(r, value, "\"%.60s\" is not one of %s", value->text, choices);
    return 0;
}

int gltf_index(gltf_reader *r, const doc *value, const char *list)
{
    if (!expect(r, value, DOC_NUMBER))
        return SCENE_NONE;
    const size_t count = doc_count(doc_get(&r->root, list));
    if (is_whole_below(value->number, (double)count))
        return (int)value->number;
    gltf_fail(r, value, "%s[%.17g] is out of range; the file has %zu of them, numbered from 0", list, value->number,
              count);
    return SCENE_NONE;
}

const doc *gltf_follow(gltf_reader *r, const doc *value, const char *list)
{
    return doc_at(doc_get(&r->root, list), (size_t)gltf_index(r, value, list));
}
