/* JSON values, and the views and accessors that describe the buffer. */
#include "formats/gltf/writer.h"

#include "base/text.h"

#include <math.h>
#include <stdio.h>

static void check(gltf_writer *w, int result)
{
    if (result != 0)
        zone_fail(w->z, KILN_NO_MEMORY, "out of memory while writing JSON");
}

void gltf_put(gltf_writer *w, json_t *object, const char *key, json_t *value)
{
    check(w, json_object_set_new(object, key, value));
}

void gltf_put_index(gltf_writer *w, json_t *object, const char *key, int64_t index)
{
    gltf_put(w, object, key, json_integer(index));
}

void gltf_put_text(gltf_writer *w, json_t *object, const char *key, const char *text)
{
    if (!text)
        return;
    json_t *value = json_string(text);
    char *mended = value ? NULL : zone_keep_text(w->z, text, strlen(text)); /* a name that is not UTF-8 */
    if (mended) {
        text_make_printable(mended);
        value = json_string(mended);
    }
    gltf_put(w, object, key, value);
}

static bool check_finite(gltf_writer *w, float number)
{
    return isfinite(number) ||
           zone_fail(w->z, KILN_BAD_INPUT, "the scene holds a number that is infinite or undefined, which glTF cannot");
}

static json_t *real(gltf_writer *w, float number)
{
    return json_real(check_finite(w, number) ? number : 0);
}

void gltf_put_number(gltf_writer *w, json_t *object, const char *key, float number, float fallback)
{
    if (number != fallback)
        gltf_put(w, object, key, real(w, number));
}

void gltf_put_numbers(gltf_writer *w, json_t *object, const char *key, const float *numbers, const float *defaults,
                      size_t count)
{
    bool needed = numbers && !defaults;
    for (size_t i = 0; numbers && defaults && i < count; i++)
        needed |= numbers[i] != defaults[i];
    for (size_t i = 0; needed && i < count; i++)
        gltf_append(w, object, key, real(w, numbers[i]));
}

int gltf_append(gltf_writer *w, json_t *object, const char *key, json_t *item)
{
    if (!json_object_get(object, key))
        gltf_put(w, object, key, json_array());
    json_t *array = json_object_get(object, key);
    check(w, json_array_append_new(array, item));
    return (int)json_array_size(array) - 1;
}

json_t *gltf_child(gltf_writer *w, json_t *object, const char *key)
{
    if (!json_object_get(object, key))
        gltf_put(w, object, key, json_object());
    return json_object_get(object, key);
}

json_t *gltf_use_extension(gltf_writer *w, json_t *object, const char *name)
{
    const json_t *used = json_object_get(w->root, "extensionsUsed");
    bool listed = false;
    for (size_t i = 0; i < json_array_size(used); i++)
        listed |= same_text(json_string_value(json_array_get(used, i)), name);
    if (!listed)
        gltf_append(w, w->root, "extensionsUsed", json_string(name));
    return gltf_child(w, gltf_child(w, object, "extensions"), name);
}

json_t *gltf_named(gltf_writer *w, const char *name)
{
    json_t *object = json_object();
    gltf_put_text(w, object, "name", name);
    return object;
}

/* A file_set's names need escapes only for what is not ASCII. */
json_t *gltf_uri(gltf_writer *w, const char *file_name)
{
    char *uri = file_name ? zone_keep(w->z, strlen(file_name) + 1, 3) : NULL;
    for (char *end = uri; uri && *file_name; file_name++) {
        if (*file_name & 0x80)
            end += snprintf(end, 4, "%%%02X", (uint8_t)*file_name);
        else
            *end++ = *file_name;
    }
    return json_string(uri);
}

int gltf_add_view(gltf_writer *w, bytes contents, int target)
{
    static const uint8_t zeros[4];
    const bytes padding = { zeros, -contents.size % 4 };
    json_t *view = json_object();
    gltf_put_index(w, view, "buffer", 0);
    gltf_put_index(w, view, "byteOffset", (int64_t)w->buffer_size);
    gltf_put_index(w, view, "byteLength", (int64_t)contents.size);
    if (target)
        gltf_put_index(w, view, "target", target);
    if (ARRAY_PUSH(w->z, &w->pieces, contents) && ARRAY_PUSH(w->z, &w->pieces, padding))
        w->buffer_size += contents.size + padding.size;
    return gltf_append(w, w->root, "bufferViews", view);
}

static void describe_floats(gltf_writer *w, json_t *accessor, gltf_array array)
{
    const float *numbers = array.data;
    float low[16], high[16];
    for (size_t i = 0; i < array.count; i++) {
        for (size_t c = 0; c < array.width; c++, numbers++) {
            check_finite(w, *numbers);
            low[c] = i ? MIN(low[c], *numbers) : *numbers;
            high[c] = i ? MAX(high[c], *numbers) : *numbers;
        }
    }
    if (array.bounded && array.count) {
        gltf_put_numbers(w, accessor, "min", low, NULL, array.width);
        gltf_put_numbers(w, accessor, "max", high, NULL, array.width);
    }
}

int gltf_add_accessor(gltf_writer *w, gltf_array array)
{
    if (!array.data)
        return 0; /* the zone has recorded why */
    const bytes contents = { array.data, array.count * array.width * gltf_component_size(array.type) };
    json_t *accessor = json_object();
    gltf_put_index(w, accessor, "bufferView", gltf_add_view(w, contents, array.target));
    gltf_put_index(w, accessor, "componentType", array.type);
    gltf_put_index(w, accessor, "count", (int64_t)array.count);
    gltf_put_text(w, accessor, "type", gltf_type_name(array.width));
    if (array.type == GLTF_F32)
        describe_floats(w, accessor, array);
    return gltf_append(w, w->root, "accessors", accessor);
}
