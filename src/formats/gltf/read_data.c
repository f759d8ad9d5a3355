/* Buffers, views of them, and the accessors that give them meaning. */
#include "formats/gltf/reader.h"
#include "formats/uri.h"

#include <math.h>

bool gltf_read_uri(gltf_reader *r, const doc *uri, bytes *contents)
{
    if (uri_is_data(uri->text))
        return uri_read_data(&r->scratch, uri->text, contents) || gltf_blame(r, uri, "its data cannot be read");
    char *text = zone_keep_text(&r->scratch, uri->text, uri->count);
    if (!text)
        return false;
    uri_unescape(text);
    const char *path = path_resolve(&r->scratch, r->options.directory, text, r->options.allow_outside_paths);
    return (path && file_read(&r->scratch, path, contents)) || gltf_blame(r, uri, "missing or unusable file");
}

static bool read_buffer(gltf_reader *r, const doc *json, bool first, bytes *buffer)
{
    const doc *uri = gltf_member(r, json, "uri", DOC_TEXT);
    const size_t size = gltf_size(r, json, "byteLength", 0);
    if (!gltf_require(r, json, "byteLength") || !gltf_ok(r))
        return false;
    if (!uri && !(first && r->binary_chunk.data))
        return gltf_fail(r, json, "this buffer is missing: it has no \"uri\", and no binary chunk of a .glb stands in");
    *buffer = r->binary_chunk;
    if (uri && !gltf_read_uri(r, uri, buffer))
        return false;
    if (buffer->size < size)
        return gltf_fail(r, json, "this buffer is truncated: it should hold %zu bytes but has %zu", size, buffer->size);
    buffer->size = size;
    return true;
}

/* Accessors may share their bytes or have none, so a small file can stand for any amount. */
static bool check_decoded_size(gltf_reader *r)
{
    const doc *accessors = doc_get(&r->root, "accessors");
    double size = 0;
    DOC_FOR_EACH (json, accessors) {
        const doc *count = doc_get(json, "count");
        const char *type = doc_get_text(json, "type");
        const int width = type && strncmp(type, "VEC", 3) == 0 ? CLAMP(type[3] - '0', 2, 4) : 1;
        /* A count that is wrong in itself gets a better message when it is read. */
        if (doc_is(count, DOC_NUMBER) && count->number > 0 && count->number / 3 <= (double)r->keep->limits.faces)
            size += count->number * width * sizeof(float);
    }
    if (size > (double)r->keep->limits.memory)
        gltf_report(r, KILN_OVER_LIMIT, accessors, "these need %.0f MB, over the \"memory\" limit of %.0f MB",
                    size / (1 << 20), (double)r->keep->limits.memory / (1 << 20));
    return gltf_ok(r);
}

bool gltf_read_buffers(gltf_reader *r)
{
    const doc *buffers = doc_get(&r->root, "buffers");
    r->buffers = ZONE_NEW(&r->scratch, bytes, doc_count(buffers));
    r->decoded = zone_alloc(&r->scratch, doc_count(doc_get(&r->root, "accessors")), sizeof *r->decoded);
    for (size_t i = 0; i < doc_count(buffers) && gltf_ok(r); i++)
        read_buffer(r, doc_at(buffers, i), i == 0, &r->buffers[i]);
    return gltf_ok(r) && check_decoded_size(r);
}

bool gltf_view(gltf_reader *r, const doc *reference, bytes *contents)
{
    const doc *view = gltf_follow(r, reference, "bufferViews");
    if (!view || !gltf_require(r, view, "buffer") || !gltf_require(r, view, "byteLength"))
        return false;
    const int buffer = gltf_index(r, doc_get(view, "buffer"), "buffers");
    const size_t offset = gltf_size(r, view, "byteOffset", 0), size = gltf_size(r, view, "byteLength", 0);
    if (!gltf_ok(r))
        return false;
    if ((uint64_t)offset + size > r->buffers[buffer].size)
        return gltf_fail(r, view,
                         "this buffer view is out of range: it takes %zu bytes from byte %zu of a buffer of %zu", size,
                         offset, r->buffers[buffer].size);
    *contents = (bytes){ r->buffers[buffer].data + offset, size };
    return true;
}

static int component_type(gltf_reader *r, const doc *json)
{
    const size_t type = gltf_size(r, json, "componentType", 0);
    if ((type >= GLTF_I8 && type <= GLTF_U16) || type == GLTF_U32 || type == GLTF_F32)
        return (int)type;
    gltf_fail(r, json, "\"componentType\" must be 5120, 5121, 5122, 5123, 5125 or 5126");
    return GLTF_U8;
}

bool gltf_find_accessor(gltf_reader *r, const doc *reference, size_t narrowest, size_t widest, gltf_accessor *found)
{
    const doc *json = gltf_follow(r, reference, "accessors");
    if (!json || !gltf_require(r, json, "type") || !gltf_require(r, json, "count"))
        return false;
    *found = (gltf_accessor){ .json = json,
                              .index = (int)reference->number,
                              .type = component_type(r, json),
                              .count = gltf_size(r, json, "count", 0),
                              .normalized = gltf_flag(r, json, "normalized") };
    const char *type = doc_get_text(json, "type");
    for (size_t width = narrowest; type && width <= widest; width++)
        if (same_text(type, gltf_type_name(width)))
            found->width = width;
    if (!found->width)
        return gltf_fail(r, reference, "this needs an accessor of type %s, and accessors[%d] is %.20s",
                         gltf_type_name(widest), found->index, type ? type : "of none");
    return gltf_ok(r);
}

typedef struct elements {
    const uint8_t *first;
    size_t stride;
    int type;
} elements;

/* Where `count` elements lie, by the "bufferView" and "byteOffset" of `json`. */
static bool locate(gltf_reader *r, const doc *json, int type, size_t width, size_t count, elements *found)
{
    const doc *reference = doc_get(json, "bufferView");
    bytes view;
    if (!gltf_require(r, json, "bufferView") || !gltf_view(r, reference, &view))
        return false;
    const size_t size = width * gltf_component_size(type), offset = gltf_size(r, json, "byteOffset", 0);
    const size_t stated = gltf_size(r, gltf_follow(r, reference, "bufferViews"), "byteStride", 0);
    const size_t stride = stated ? stated : size;
    if (stride < size)
        return gltf_fail(r, json, "elements of %zu bytes overlap at the \"byteStride\" of %zu", size, stride);
    const uint64_t end = offset + (count ? (uint64_t)(count - 1) * stride + size : 0);
    if (end > view.size)
        return gltf_fail(r, json,
                         "this accessor is out of range: its %zu elements end at byte %llu of a buffer view of %zu",
                         count, (unsigned long long)end, view.size);
    *found = (elements){ view.data + offset, stride, type };
    return gltf_ok(r);
}

static uint32_t unsigned_at(const uint8_t *at, size_t size)
{
    uint32_t value = at[0];
    for (size_t i = 1; i < size; i++)
        value |= (uint32_t)at[i] << 8 * i;
    return value;
}

static float to_float(uint32_t raw, int type, bool normalized)
{
    if (type == GLTF_F32)
        return float_from_bits(raw);
    const float value = type == GLTF_I8 ? (float)(int8_t)raw : type == GLTF_I16 ? (float)(int16_t)raw : (float)raw;
    if (!normalized || type == GLTF_U32)
        return value;
    static const float largest[] = { 127, 255, 32767, 65535 };
    return MAX(value / largest[type - GLTF_I8], -1);
}

/* Copies one element, each component to a word of its own, as a float's bits if `floats` is set. */
static void copy_element(const gltf_accessor *a, elements from, size_t index, bool floats, uint8_t *to)
{
    const size_t size = gltf_component_size(a->type);
    for (size_t c = 0; c < a->width; c++) {
        const uint32_t raw = unsigned_at(from.first + index * from.stride + c * size, size);
        const uint32_t word = floats ? float_bits(to_float(raw, a->type, a->normalized)) : raw;
        memcpy(to + c * sizeof word, &word, sizeof word);
    }
}

static bool apply_sparse(gltf_reader *r, const gltf_accessor *a, const doc *sparse, bool floats, uint8_t *words)
{
    if (!gltf_require(r, sparse, "count") || !gltf_require(r, sparse, "indices") || !gltf_require(r, sparse, "values"))
        return false;
    const doc *index_json = doc_get(sparse, "indices");
    const size_t count = gltf_size(r, sparse, "count", 0);
    elements indices, values;
    if (!locate(r, index_json, component_type(r, index_json), 1, count, &indices) ||
        !locate(r, doc_get(sparse, "values"), a->type, a->width, count, &values))
        return false;
    for (size_t i = 0; i < count; i++) {
        const size_t index = unsigned_at(indices.first + i * indices.stride, gltf_component_size(indices.type));
        if (index >= a->count)
            return gltf_fail(r, index_json, "sparse index %zu is out of range; the accessor has %zu elements", index,
                             a->count);
        copy_element(a, values, i, floats, words + index * a->width * 4);
    }
    return true;
}

static void *decode(gltf_reader *r, const gltf_accessor *a, bool floats)
{
    const doc *sparse = gltf_member(r, a->json, "sparse", DOC_OBJECT);
    elements dense = { 0 };
    if (doc_get(a->json, "bufferView") && !locate(r, a->json, a->type, a->width, a->count, &dense))
        return NULL;
    if (!dense.first && a->count / 3 > r->keep->limits.faces) {
        gltf_report(r, KILN_OVER_LIMIT, a->json, "%zu elements are more than the \"faces\" limit allows", a->count);
        return NULL;
    }
    uint8_t *words = zone_alloc(r->keep, a->count, a->width * 4);
    for (size_t i = 0; words && dense.first && i < a->count; i++)
        copy_element(a, dense, i, floats, words + i * a->width * 4);
    return words && (!sparse || apply_sparse(r, a, sparse, floats, words)) ? words : NULL;
}

uint32_t *gltf_integers(gltf_reader *r, const gltf_accessor *accessor)
{
    if (accessor->type == GLTF_U8 || accessor->type == GLTF_U16 || accessor->type == GLTF_U32)
        return decode(r, accessor, false);
    gltf_fail(r, accessor->json, "indices and joints must be unsigned integers: \"componentType\" 5121, 5123 or 5125");
    return NULL;
}

void gltf_make_unit(float *vector, size_t width)
{
    double square = 0;
    for (size_t i = 0; i < width; i++)
        square += (double)vector[i] * vector[i];
    const bool has_direction = square > 0 && isfinite(square);
    /* What is as near to unit as floats get is left alone, so that reading and writing again changes nothing. */
    if (fabs(square - 1) < 0x1p-22)
        return;
    for (size_t i = 0; i < width; i++)
        vector[i] = has_direction ? (float)(vector[i] / sqrt(square)) : (float)(i + 1 == width);
}

float *gltf_floats(gltf_reader *r, const gltf_accessor *accessor, gltf_form form)
{
    float **cached = &r->decoded[accessor->index][form];
    if (*cached)
        return *cached;
    float *numbers = decode(r, accessor, true);
    for (size_t i = 0; numbers && i < accessor->count; i++) {
        float *element = numbers + i * accessor->width;
        if (form == GLTF_TANGENTS) {
            gltf_make_unit(element, 3);
            element[3] = element[3] < 0 ? -1 : 1;
        } else if (form == GLTF_UNIT || (form == GLTF_UNIT_CUBIC && i % 3 == 1)) {
            gltf_make_unit(element, accessor->width);
        }
        for (size_t c = 0; c < accessor->width; c++) {
            if (!isfinite(element[c])) {
                gltf_fail(r, accessor->json, "element %zu is not a finite number; the data is damaged", i);
                return NULL;
            }
        }
    }
    return *cached = numbers;
}
