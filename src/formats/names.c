#include "formats/names.h"

#include "base/hash.h"
#include "base/text.h"

#include <fontconfig/fontconfig.h>
#include <hb.h>

enum { LONGEST_SAFE_NAME = 200 };

static uint64_t add_lower_case(uint64_t hash, uint32_t character)
{
    if (character < 0x80)
        return hash_add(hash, character >= 'A' && character <= 'Z' ? character | 0x20 : character);
    FcChar8 utf8[FC_UTF8_MAX_LEN + 1] = { 0 };
    FcUcs4ToUtf8(character, utf8);
    FcChar8 *lower = FcStrDowncase(utf8);
    for (const FcChar8 *byte = lower ? lower : utf8; *byte; byte++)
        hash = hash_add(hash, *byte);
    FcStrFree(lower);
    return hash;
}

static uint64_t add_decomposed(uint64_t hash, uint32_t character, bool caseless)
{
    hb_codepoint_t base, mark;
    if (character < 0x80 || !hb_unicode_decompose(hb_unicode_funcs_get_default(), character, &base, &mark))
        return caseless ? add_lower_case(hash, character) : hash_add(hash, character);
    hash = add_decomposed(hash, base, caseless);
    return mark ? add_decomposed(hash, mark, caseless) : hash;
}

/* A byte that is not UTF-8 counts as Latin-1, which is how an old archive may have left a file's name. */
static uint64_t hash_of(const char *name, bool caseless)
{
    uint64_t hash = 0;
    for (const char *end = name + strlen(name); name < end;) {
        const int length = utf8_length(name, (size_t)(end - name));
        hash = add_decomposed(hash, length ? utf8_character(name, length) : (uint8_t)*name, caseless);
        name += MAX(length, 1);
    }
    return hash;
}

uint64_t name_hash(const char *name)
{
    return hash_of(name, false);
}

uint64_t name_hash_caseless(const char *name)
{
    return hash_of(name, true);
}

/* Windows takes these for devices, whatever extension follows. */
static bool is_device(const char *name)
{
    static const char *const devices[] = { "con", "prn", "aux", "nul", "conin$", "conout$", "com", "lpt" };
    enum { FIRST_NUMBERED = 6 };
    for (size_t i = 0; i < COUNT_OF(devices); i++) {
        const char *rest = starts_with_letters(name, devices[i]) ? name + strlen(devices[i]) : NULL;
        if (rest && i >= FIRST_NUMBERED)
            rest = *rest >= '0' && *rest <= '9' ? rest + 1 : NULL;
        if (rest && strchr(".", rest[strspn(rest, " ")]))
            return true;
    }
    return false;
}

const char *name_for_file(zone *z, const char *name)
{
    char *safe = zone_format(z, "%s%.*s", !name[0] || is_device(name) ? "_" : "", LONGEST_SAFE_NAME, name);
    if (!safe)
        return NULL;
    text_make_printable(safe);
    /* A first dot hides a file and a first hyphen makes it an option. Windows drops a last dot or space. */
    for (char *c = safe; *c; c++)
        if (strchr("/\\:*?\"<>|", *c) || (c == safe && strchr(".-", *c)) || (!c[1] && strchr(". ", *c)))
            *c = '_';
    return safe;
}
