#include "formats/uri.h"

#include "base/text.h"

static const char base64_digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static int digit_value(const char *digits, char c)
{
    const char *found = c ? strchr(digits, c) : NULL;
    return found ? (int)(found - digits) : -1;
}

static int hex_value(char c)
{
    return MAX(digit_value("0123456789abcdef", c), digit_value("0123456789ABCDEF", c));
}

size_t uri_unescape(char *text)
{
    size_t length = 0;
    for (const char *c = text; *c; c++) {
        const bool escaped = *c == '%' && hex_value(c[1]) >= 0 && hex_value(c[2]) >= 0;
        text[length++] = escaped ? (char)(hex_value(c[1]) * 16 + hex_value(c[2])) : *c;
        c += escaped ? 2 : 0;
    }
    text[length] = 0;
    return length;
}

/* In place. Takes both the standard alphabet and the one for URLs. */
static bool decode_base64(char *text, size_t *length)
{
    uint8_t values_plus_one[256] = { ['-'] = 63, ['_'] = 64 };
    for (int i = 0; i < 64; i++)
        values_plus_one[(uint8_t)base64_digits[i]] = (uint8_t)(i + 1);
    uint32_t bits = 0, bit_count = 0;
    *length = 0;
    for (const char *c = text; *c; c++) {
        const uint32_t value_plus_one = values_plus_one[(uint8_t)*c];
        if (!value_plus_one && !strchr("= \t\r\n", *c))
            return false;
        if (!value_plus_one)
            continue;
        bits = bits << 6 | (value_plus_one - 1);
        if ((bit_count += 6) >= 8)
            text[(*length)++] = (char)(bits >> (bit_count -= 8));
    }
    return true;
}

bool uri_is_data(const char *text)
{
    return starts_with_letters(text, "data:");
}

bool uri_read_data(zone *z, const char *uri, bytes *contents)
{
    const char *comma = strchr(uri, ',');
    if (!comma)
        return zone_fail(z, KILN_BAD_INPUT, "this data URI has no comma before its data");
    const size_t length = strlen(comma + 1);
    char *data = zone_alloc_raw(z, length + 1, 1);
    if (!data)
        return false;
    size_t size = uri_unescape(memcpy(data, comma + 1, length + 1));
    if (comma - uri >= 7 && starts_with_letters(comma - 7, ";base64") && !decode_base64(data, &size))
        return zone_fail(z, KILN_BAD_INPUT, "this data URI is damaged: it is not base64");
    *contents = (bytes){ (const uint8_t *)data, size };
    return true;
}

bool uri_or_file_read(zone *z, const char *directory, const char *name, bool allow_outside, bytes *contents)
{
    if (uri_is_data(name))
        return uri_read_data(z, name, contents);
    if (strstr(name, "://"))
        return zone_fail(z, KILN_BAD_INPUT,
                         "kiln does not fetch \"%.200s\"; put that file beside this one and name it by its path", name);
    const char *path = path_resolve(z, directory, name, allow_outside);
    return path && file_read(z, path, contents);
}

const char *uri_for_message(const char *name)
{
    return uri_is_data(name) ? "the data URI" : name;
}

const char *uri_of_data(zone *z, const char *media_type, bytes contents)
{
    const char *prefix = zone_format(z, "data:%s;base64,", media_type);
    char *uri = prefix ? zone_keep(z, strlen(prefix) + (contents.size + 2) / 3 * 4 + 1, 1) : NULL;
    if (!uri)
        return NULL;
    char *out = stpcpy(uri, prefix);
    for (size_t at = 0; at < contents.size; at += 3) {
        const size_t count = MIN(contents.size - at, 3);
        uint32_t group = 0;
        for (size_t i = 0; i < count; i++)
            group |= (uint32_t)contents.data[at + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++)
            *out++ = i <= count ? base64_digits[group >> (18 - 6 * i) & 63] : '=';
    }
    return uri;
}
