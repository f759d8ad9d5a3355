#include "base/text.h"

#include <stdio.h>

enum { LONGEST_COMPARED = 63 };

int utf8_length(const char *text, size_t available)
{
    static const uint32_t smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    const int length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || (size_t)length > available)
        return 0;
    for (int i = 1; i < length; i++)
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
    const uint32_t code = utf8_character(text, length);
    const bool surrogate = code >= 0xd800 && code < 0xe000;
    return code >= smallest[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

uint32_t utf8_character(const char *text, int length)
{
    uint32_t character = (uint8_t)text[0] & (length == 1 ? 0x7fu : 0x7fu >> length);
    for (int i = 1; i < length; i++)
        character = character << 6 | (text[i] & 0x3fu);
    return character;
}

static bool is_control(uint32_t c)
{
    return c < ' ' || (c >= 0x7f && c < 0xa0) || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
}

void text_make_printable(char *text)
{
    for (const char *end = text + strlen(text); text < end;) {
        const int length = utf8_length(text, (size_t)(end - text));
        if (length == 0 || is_control(utf8_character(text, length)))
            *text++ = '?';
        else
            text += length;
    }
}

const char *text_after(const char *text, const char *prefix)
{
    const size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

bool text_ends_with(const char *text, const char *suffix)
{
    const size_t length = strlen(text), suffix_length = strlen(suffix);
    return length >= suffix_length && same_text(text + length - suffix_length, suffix);
}

static int lower_case(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool starts_with_letters(const char *text, const char *prefix)
{
    for (; *prefix && lower_case(*text) == lower_case(*prefix); prefix++)
        text++;
    return !*prefix;
}

bool same_letters(const char *a, const char *b)
{
    return starts_with_letters(a, b) && !a[strlen(b)];
}

/* Levenshtein distance, blind to letter case. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int row[LONGEST_COMPARED + 1] = { 0 };
    for (int j = 0; j <= b_length; j++)
        row[j] = j;
    for (int i = 1; i <= a_length; i++) {
        int diagonal = row[0];
        row[0] = i;
        for (int j = 1; j <= b_length; j++) {
            const int replaced = diagonal + (lower_case(a[i - 1]) != lower_case(b[j - 1]));
            diagonal = row[j];
            row[j] = MIN(replaced, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[b_length];
}

void suggestion_offer(suggestion *s, const char *candidate)
{
    const size_t wanted_length = strlen(s->wanted), length = strlen(candidate);
    if (wanted_length > LONGEST_COMPARED || length > LONGEST_COMPARED)
        return;
    const int distance = edit_distance(s->wanted, (int)wanted_length, candidate, (int)length);
    const bool close = distance <= (int)(MAX(wanted_length, length) + 1) / 3 + (wanted_length > 3) ||
                       (wanted_length > 2 && strstr(candidate, s->wanted));
    if (close && (!s->best || distance < s->distance)) {
        s->best = candidate;
        s->distance = distance;
    }
}

const char *suggestion_phrase(suggestion *s, const char *otherwise)
{
    if (!s->best)
        return otherwise;
    /* The first bytes of the combining accents. Two names that differ only in those look the same. */
    const bool one_is_decomposed = !strpbrk(s->wanted, "\xcc\xcd") != !strpbrk(s->best, "\xcc\xcd");
    snprintf(s->phrase, sizeof s->phrase, "; did you mean \"%s\"%s?", s->best,
             one_is_decomposed ? ", whose accents are encoded another way" : "");
    return s->phrase;
}
