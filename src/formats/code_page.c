#include "formats/code_page.h"

#include "base/text.h"

/* From 0x80 to 0x9F; the rest is Latin-1. The five gaps stand for themselves, as in browsers. */
static const uint16_t windows_1252[32] = {
    0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
    0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178,
};

/* What Western text seldom has, and Central European, Turkish, DOS, Macintosh and Japanese text is full of. */
#define RARE                                                                                                           \
    "\x81\x82\x83\x86\x87\x88\x8a\x8d\x8e\x8f\x90\x98\x9a\x9d\x9e\x9f\xa4\xa6\xa8\xac\xaf\xb8\xd0\xdd\xde\xf0\xfd\xfe"
/* Apostrophes, dashes, the ellipsis, the middle dot, the no-break space, the soft hyphen and the times sign. */
#define INSIDE_WORDS "\x92\xb4\x96\x97\x85\xb7\xa0\xad\xd7"
/* Quotes, dashes, the ellipsis and the no-break space. */
#define PUNCTUATION "\x84\x91\x92\x93\x94\xab\xbb\x96\x97\x85\xa0"
/* The letters of German and the Nordic languages that do come several in a row. */
#define UMLAUTS "\xc4\xc5\xd6\xdc\xdf\xe4\xe5\xf6\xfc"

static bool is_letter(uint8_t c)
{
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || (c >= 0xc0 && c != 0xd7 && c != 0xf7) || c == 0x8c || c == 0x9c;
}

static uint8_t byte_at(bytes text, size_t at)
{
    return at < text.size ? text.data[at] : ' ';
}

/* Western accents stand alone or in pairs among plain letters. Other scripts fill whole words with high bytes. */
static bool is_western_run(bytes text, size_t start, size_t end)
{
    size_t letters = 0, umlauts = 0, marks = 0;
    for (size_t at = start; at < end; at++) {
        const uint8_t c = text.data[at];
        const bool in_word = is_letter(byte_at(text, at - 1)) && is_letter(byte_at(text, at + 1));
        if (strchr(RARE, c) || (!is_letter(c) && in_word && !strchr(INSIDE_WORDS, c)))
            return false;
        letters += is_letter(c);
        marks += strchr(PUNCTUATION, c) != NULL;
        umlauts += strchr(UMLAUTS, c) != NULL;
    }
    const bool has_plain_letters = is_letter(byte_at(text, start - 1)) || is_letter(byte_at(text, end));
    /* One UTF-8 character, as where two files were joined. A sharp s before a closing quote only looks like one. */
    if (text.data[start] != 0xdf && (size_t)utf8_length((const char *)text.data + start, end - start) == end - start)
        return false;
    return umlauts == end - start || (letters <= (has_plain_letters ? 2 : 1) && end - start - marks <= 2);
}

static bool is_western(bytes text)
{
    for (size_t start = 0, end; start < text.size; start = end + 1) {
        for (end = start; byte_at(text, end) >= 0x80;)
            end++;
        if (end > start && !is_western_run(text, start, end))
            return false;
    }
    return true;
}

static size_t utf8_prefix(bytes text)
{
    size_t at = 0;
    for (int length = 1; at < text.size && length; at += (size_t)length)
        length = text.data[at] < 0x80 ? 1 : utf8_length((const char *)text.data + at, text.size - at);
    return at;
}

static place place_after(const uint8_t *text, size_t length)
{
    place where = { .line = 1, .column = 1 };
    for (size_t at = 0; at < MIN(length, INT32_MAX - 1); at++) {
        if (text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n'))
            where = (place){ where.line + 1, 1 };
        else
            where.column += (text[at] & 0xc0) != 0x80;
    }
    return where;
}

static uint8_t *put_utf8(uint8_t *out, uint32_t character)
{
    const int more = (character >= 0x80) + (character >= 0x800);
    *out++ = (uint8_t)((more == 2 ? 0xe0 : more ? 0xc0 : 0) | character >> 6 * more);
    for (int i = more; i-- > 0;)
        *out++ = 0x80 | (character >> 6 * i & 0x3f);
    return out;
}

bool code_page_guess(zone *z, bytes *text, bool *doubtful)
{
    const bytes raw = *text;
    const size_t first_odd = utf8_prefix(raw);
    *doubtful = first_odd < raw.size && !is_western(raw);
    if (first_odd == raw.size)
        return true;
    size_t high_bytes = 0;
    for (size_t at = 0; at < raw.size; at++)
        high_bytes += raw.data[at] >> 7;
    uint8_t *utf8 = zone_alloc(z, raw.size + 2 * high_bytes + 1, 1), *out = utf8;
    if (!utf8)
        return false;
    for (const uint8_t *c = raw.data; c < raw.data + raw.size; c++)
        out = put_utf8(out, *c >= 0x80 && *c < 0xa0 ? windows_1252[*c - 0x80] : *c);
    *text = (bytes){ utf8, (size_t)(out - utf8) };
    zone_warn(z, place_after(raw.data, first_odd),
              "byte 0x%02X is not UTF-8, so kiln assumes the legacy code page Windows-1252; save the file as UTF-8",
              raw.data[first_odd]);
    return true;
}

/* The byte that stands for the character at `text`, or -1. */
static int byte_for(const uint8_t *text, size_t available, size_t *length)
{
    for (int c = *text < 0x80 ? *text : 0x80; c < 0x100; c++) {
        uint8_t utf8[3];
        *length = (size_t)(put_utf8(utf8, c >= 0x80 && c < 0xa0 ? windows_1252[c - 0x80] : (uint32_t)c) - utf8);
        if (*length <= available && memcmp(text, utf8, *length) == 0)
            return c;
    }
    return -1;
}

bool code_page_restore(uint8_t *utf8, size_t *size)
{
    size_t length, count = 0;
    for (size_t at = 0; at < *size; at += length)
        if (byte_for(utf8 + at, *size - at, &length) < 0)
            return false;
    for (size_t at = 0; at < *size; at += length)
        utf8[count++] = (uint8_t)byte_for(utf8 + at, *size - at, &length);
    *size = count;
    return true;
}

bool code_page_check_text(zone *z, const char *text, place where)
{
    for (const char *c = text; *c; c++)
        if (*c & 0x80)
            return zone_fail_at(z, KILN_BAD_INPUT, where,
                                "cannot tell what \"%.60s\" should say: the file is in a legacy code page that does "
                                "not look like Windows-1252, or mixes one with UTF-8; save it as UTF-8",
                                text);
    return true;
}

static bool is_remark(const doc *container, const doc *member)
{
    const bool among_parameters = container->key && same_text(container->key, "parameters");
    return member->key && !among_parameters &&
           (same_text(member->key, "description") || same_text(member->key, "extras") ||
            same_text(member->key, "asset"));
}

bool code_page_check(zone *z, const doc *value)
{
    const place where = doc_place(value, NULL);
    if ((value->key && !code_page_check_text(z, value->key, where)) ||
        (value->kind == DOC_TEXT && !code_page_check_text(z, value->text, where)))
        return false;
    DOC_FOR_EACH (item, value)
        if (!is_remark(value, item) && !code_page_check(z, item))
            return false;
    return true;
}
