#include "formats/uri.h"

#include "base/text.h"
#include "formats/names.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* ---- Data URIs ---- */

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

/* ---- Paths ---- */

typedef struct path_walk {
    char root[PATH_MAX], at[PATH_MAX]; /* with no links in them */
    bool allow_outside, ignored_case;
} path_walk;

static bool is_allowed(const path_walk *w)
{
    const size_t length = strlen(w->root);
    return w->allow_outside || (strncmp(w->at, w->root, length) == 0 && (length == 1 || strchr("/", w->at[length])));
}

/* Stays where it was if that fails, and errno says why. */
static bool step_to(path_walk *w, const char *name)
{
    char joined[2 * PATH_MAX], real[PATH_MAX];
    snprintf(joined, sizeof joined, "%s/%s", w->at, name);
    return realpath(joined, real) && memcpy(w->at, real, strlen(real) + 1);
}

static uint64_t hash_unescaped(const char *name, uint64_t (*hash)(const char *))
{
    char plain[PATH_MAX];
    snprintf(plain, sizeof plain, "%s", name);
    uri_unescape(plain);
    return hash(plain);
}

static bool step_to_only_match(path_walk *w, const char *name, uint64_t (*hash)(const char *))
{
    const uint64_t wanted = hash_unescaped(name, hash);
    char match[NAME_MAX + 1];
    int count = 0;
    DIR *folder = opendir(w->at);
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (hash_unescaped(entry->d_name, hash) == wanted && count++ == 0)
            snprintf(match, sizeof match, "%s", entry->d_name);
    if (folder)
        closedir(folder);
    errno = ENOENT;
    return count == 1 && step_to(w, match);
}

static bool step(path_walk *w, const char *name)
{
    if (step_to(w, name))
        return true;
    return errno == ENOENT && is_allowed(w) &&
           (step_to_only_match(w, name, name_hash) ||
            (w->ignored_case = step_to_only_match(w, name, name_hash_caseless)));
}

/* Files written on Windows separate with backslashes. */
static bool walk(path_walk *w, const char *path)
{
    snprintf(w->at, sizeof w->at, "%s", path[0] == '/' ? "/" : w->root);
    while (*(path += strspn(path, "/\\"))) {
        char name[PATH_MAX];
        const size_t length = strcspn(path, "/\\");
        snprintf(name, sizeof name, "%.*s", (int)length, path);
        if (!step(w, name))
            return false;
        path += length;
    }
    return true;
}

static void fail_to_find(zone *z, const char *directory, const char *relative)
{
    const int cause = errno;
    if (relative[strcspn(relative, "\b\f\n\r\t")])
        zone_fail(z, KILN_IO_ERROR,
                  "there is no file \"%.200s\": in JSON a backslash starts an escape, so separate folders with /",
                  relative);
    else if (relative[0] && relative[1] == ':' && strspn(relative + 2, "/\\"))
        zone_fail(z, KILN_IO_ERROR,
                  "\"%.200s\" is a path on a Windows drive; put that file beside this one and give just its name",
                  relative);
    const char *joined = relative[0] == '/' ? relative : zone_format(z, "%s/%s", directory, relative);
    errno = cause;
    if (joined)
        file_fail(z, "read", joined);
}

static bool check_path(zone *z, const char *directory, const char *relative)
{
    if (strstr(relative, "://"))
        return zone_fail(z, KILN_BAD_INPUT,
                         "kiln does not fetch \"%.200s\"; put that file beside this one and name it by its path",
                         relative);
    if (!directory)
        return zone_fail(z, KILN_BAD_INPUT, "cannot read \"%.200s\": this was loaded from memory with no directory",
                         relative);
    return strlen(relative) < PATH_MAX ||
           zone_fail(z, KILN_BAD_INPUT, "the path \"%.60s...\" is longer than %d bytes", relative, PATH_MAX - 1);
}

const char *path_resolve(zone *z, const char *directory, const char *relative, bool allow_outside)
{
    path_walk w = { .allow_outside = allow_outside };
    if (!check_path(z, directory, relative) || !(realpath(directory, w.root) || file_fail(z, "read", directory)))
        return NULL;
    const bool found = walk(&w, relative);
    struct stat status;
    /* This comes first, so that the message does not tell whether a file out there exists. */
    if (!is_allowed(&w))
        zone_fail(z, KILN_BAD_INPUT,
                  "\"%.200s\" lies outside the folder of the file that names it; move it there or allow outside paths "
                  "(--allow-outside-paths)",
                  relative);
    else if (!found)
        fail_to_find(z, directory, relative);
    else if (stat(w.at, &status) != 0 || !S_ISREG(status.st_mode))
        zone_fail(z, KILN_BAD_INPUT, "\"%.200s\" is not an ordinary file", relative);
    else if (w.ignored_case)
        zone_warn(z, (place){ 0 }, "\"%.200s\" was found only in another letter case; spell it as it is on disk",
                  relative);
    return zone_failed(z) ? NULL : zone_keep_text(z, w.at, strlen(w.at));
}

bool uri_or_file_read(zone *z, const char *directory, const char *name, bool allow_outside, bytes *contents)
{
    if (uri_is_data(name))
        return uri_read_data(z, name, contents);
    const char *path = path_resolve(z, directory, name, allow_outside);
    return path && file_read(z, path, contents);
}
