#include "formats/encoding.h"

#include <errno.h>
#include <iconv.h>

typedef struct encoding {
    const char *name, *mark;
    size_t unit;       /* bytes of a code unit, and of the mark */
    size_t ascii_byte; /* the only byte of an ASCII character that is not zero */
} encoding;

enum { SAMPLED_BYTES = 4096 };

static bool is_ascii(const uint8_t *unit, const encoding *e)
{
    for (size_t i = 0; i < e->unit; i++)
        if ((unit[i] != 0) != (i == e->ascii_byte))
            return false;
    return true;
}

/* Every format has ASCII between its words, whatever script those are in. A final zero alone proves nothing. */
static bool has_much_ascii(bytes raw, const encoding *e)
{
    const size_t units = MIN(raw.size, SAMPLED_BYTES) / e->unit;
    size_t count = 0;
    for (size_t i = 0; i < units; i++)
        count += is_ascii(raw.data + i * e->unit, e);
    return count >= MAX(units / 4, 2);
}

static bool ends_text(uint8_t byte)
{
    return byte == 0 || byte == '\x1a';
}

static const encoding *wide_encoding_of(bytes raw)
{
    static const encoding encodings[] = {
        { "UTF-32LE", "\xff\xfe\0\0", 4, 0 },
        { "UTF-32BE", "\0\0\xfe\xff", 4, 3 },
        { "UTF-16LE", "\xff\xfe", 2, 0 },
        { "UTF-16BE", "\xfe\xff", 2, 1 },
    };
    for (const encoding *e = encodings; e < encodings + COUNT_OF(encodings); e++)
        if (raw.size >= e->unit && (memcmp(raw.data, e->mark, e->unit) == 0 || has_much_ascii(raw, e)))
            return e;
    return NULL;
}

bool text_convert(zone *z, bytes raw, const char *from, bytes *utf8)
{
    const size_t capacity = raw.size * 3;
    char *converted = zone_alloc(z, capacity + 1, 1);
    if (!converted)
        return false;
    iconv_t converter = iconv_open("UTF-8", from);
    if ((intptr_t)converter == -1)
        return zone_fail(z, errno == ENOMEM ? KILN_NO_MEMORY : KILN_UNSUPPORTED,
                         "this system cannot convert %s; save the file as UTF-8", from);
    char *in = (char *)raw.data, *out = converted;
    size_t in_left = raw.size, out_left = capacity;
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv(converter, NULL, NULL, &out, &out_left);
    iconv_close(converter);
    if (in_left)
        return zone_fail(z, KILN_BAD_INPUT, "the file starts as %s text but is not at byte %zu; save it as UTF-8", from,
                         raw.size - in_left);
    *utf8 = (bytes){ (const uint8_t *)converted, capacity - out_left };
    return true;
}

bool text_decode(zone *z, bytes raw, bytes *utf8)
{
    const encoding *wide = wide_encoding_of(raw);
    while (wide && raw.size % wide->unit && ends_text(raw.data[raw.size - 1]))
        raw.size--;
    if (wide && !text_convert(z, raw, wide->name, &raw))
        return false;
    while (raw.size >= 3 && memcmp(raw.data, "\xef\xbb\xbf", 3) == 0)
        raw = (bytes){ raw.data + 3, raw.size - 3 };
    while (raw.size && ends_text(raw.data[raw.size - 1]))
        raw.size--;
    *utf8 = raw;
    return true;
}

bool text_encode_like(zone *z, bytes utf8, bytes model, bytes *raw)
{
    const encoding *wide = wide_encoding_of(model), *e = wide ? wide : &(encoding){ "UTF-8", "\xef\xbb\xbf", 3 };
    const size_t mark = model.size >= e->unit && memcmp(model.data, e->mark, e->unit) == 0 ? e->unit : 0;
    char *converted = zone_alloc_raw(z, utf8.size + 1, 4);
    if (!converted)
        return false;
    iconv_t converter = iconv_open(e->name, "UTF-8");
    if ((intptr_t)converter == -1)
        return zone_fail(z, errno == ENOMEM ? KILN_NO_MEMORY : KILN_UNSUPPORTED, "this system cannot write %s",
                         e->name);
    memcpy(converted, e->mark, mark);
    char *in = (char *)utf8.data, *out = converted + mark;
    size_t in_left = utf8.size, out_left = utf8.size * 4;
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    *raw = (bytes){ (const uint8_t *)converted, (size_t)(out - converted) };
    return !in_left || zone_fail(z, KILN_BAD_INPUT, "the text is not UTF-8 at byte %zu", utf8.size - in_left);
}
