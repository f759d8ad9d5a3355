#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for O_TMPFILE */
#include "formats/file.h"

#include "base/array.h"
#include "base/c_locale.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_SAFE_NAME = 200 };

static bool fail_on(zone *z, const char *verb, const char *path)
{
    const int cause = errno;
    const host_locale host = c_locale_enter();
    zone_fail(z, KILN_IO_ERROR, "cannot %s \"%.280s\": %s", verb, path, strerror(cause));
    c_locale_leave(host);
    return false;
}

static bool read_all(zone *z, int file, const char *path, bytes *contents)
{
    ARRAY(uint8_t) buffer = { 0 };
    struct stat status;
    /* A pipe has no size, so the size is only a first guess. */
    const uint64_t guess = fstat(file, &status) == 0 && S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    for (;;) {
        const uint64_t known_size = MAX(guess, buffer.count);
        if (known_size > z->limits.file_size)
            return zone_fail(z, KILN_OVER_LIMIT, "\"%s\" is larger than the \"file_size\" limit of %llu bytes", path,
                             (unsigned long long)z->limits.file_size);
        if (!ARRAY_RESERVE(z, &buffer, (size_t)known_size + 2) || !buffer.items)
            return false;
        const ssize_t got = read(file, buffer.items + buffer.count, buffer.capacity - buffer.count - 1);
        if (got == 0)
            break;
        if (got < 0 && errno != EINTR)
            return fail_on(z, "read", path);
        buffer.count += (size_t)MAX(got, 0);
    }
    buffer.items[buffer.count] = 0;
    *contents = (bytes){ buffer.items, buffer.count };
    return true;
}

bool file_read(zone *z, const char *path, bytes *contents)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return fail_on(z, "read", path);
    const bool done = read_all(z, file, path, contents);
    close(file);
    return done;
}

static bool write_pieces(int file, const bytes *pieces, size_t piece_count)
{
    for (size_t i = 0; i < piece_count; i++) {
        for (size_t done = 0; done < pieces[i].size;) {
            const ssize_t written = write(file, pieces[i].data + done, pieces[i].size - done);
            if (written < 0 && errno != EINTR)
                return false;
            done += (size_t)MAX(written, 0);
        }
    }
    return true;
}

/* Where it can, a file is written with no name and given one when it is whole, so a kill leaves nothing behind. */
static int open_nameless(const char *directory)
{
#if defined(O_TMPFILE)
    if (access("/proc/self/fd", X_OK) == 0)
        return open(directory, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
#endif
    (void)directory;
    return -1;
}

/* Takes an unused name in the directory: for the nameless *file, or for a new one if that is -1. */
static const char *claim_draft(zone *z, const char *directory, int *file)
{
    const char *link = zone_format(z, "/proc/self/fd/%d", *file);
    for (int attempt = 0; link; attempt++) {
        const char *draft = zone_format(z, "%s/.kiln-%ld-%d.tmp", directory, (long)getpid(), attempt);
        if (!draft || (*file >= 0 ? linkat(AT_FDCWD, link, AT_FDCWD, draft, AT_SYMLINK_FOLLOW) == 0
                                  : (*file = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) >= 0))
            return draft;
        if (errno != EEXIST)
            break;
    }
    return NULL;
}

bool file_write(zone *z, const char *path, const bytes *pieces, size_t piece_count)
{
    const char *directory = path_directory(z, path), *draft = NULL;
    if (!directory)
        return false;
    int file = open_nameless(directory);
    bool whole = (file >= 0 || (draft = claim_draft(z, directory, &file))) && write_pieces(file, pieces, piece_count) &&
                 (draft || (draft = claim_draft(z, directory, &file)));
    if (!whole)
        fail_on(z, "write", path);
    if ((file >= 0 && close(file) != 0) || (whole && rename(draft, path) != 0))
        whole = fail_on(z, "write", path);
    if (!whole && draft)
        unlink(draft);
    return whole;
}

bool directory_make(zone *z, const char *path)
{
    const size_t length = strlen(path);
    char *prefix = zone_keep_text(z, path, length);
    if (!prefix)
        return false;
    for (size_t end = 1; end <= length; end++) {
        if (end < length && path[end] != '/')
            continue;
        struct stat status;
        prefix[end] = 0;
        if (mkdir(prefix, 0777) != 0 && !(stat(prefix, &status) == 0 && S_ISDIR(status.st_mode)))
            return fail_on(z, "make the folder", prefix);
        prefix[end] = path[end];
    }
    return true;
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_directory(zone *z, const char *path)
{
    const size_t length = (size_t)(path_name(path) - path);
    return length ? zone_keep_text(z, path, MAX(length - 1, 1)) : ".";
}

bool path_has_extension(const char *path, const char *extension)
{
    const size_t length = strlen(path), extension_length = strlen(extension);
    return length >= extension_length && same_letters(path + length - extension_length, extension);
}

static bool lies_under(const char *path, const char *directory)
{
    char root[PATH_MAX];
    if (!realpath(directory, root))
        return false;
    const size_t length = strlen(root);
    return strncmp(path, root, length) == 0 && (path[length] == '/' || length == 1);
}

const char *path_resolve(zone *z, const char *directory, const char *relative, bool allow_outside)
{
    if (!directory) {
        zone_fail(z, KILN_BAD_INPUT, "cannot read \"%s\": this was loaded from memory with no directory", relative);
        return NULL;
    }
    char *joined = relative[0] == '/' ? zone_format(z, "%s", relative) : zone_format(z, "%s/%s", directory, relative);
    if (!joined)
        return NULL;
    /* Files written on Windows separate with backslashes. */
    for (char *c = joined + strlen(joined) - strlen(relative); (c = strchr(c, '\\'));)
        *c = '/';
    char real[PATH_MAX];
    struct stat status;
    if (!realpath(joined, real))
        fail_on(z, "read", joined);
    else if (stat(real, &status) != 0 || !S_ISREG(status.st_mode))
        zone_fail(z, KILN_BAD_INPUT, "\"%s\" is not an ordinary file", relative);
    else if (!allow_outside && !lies_under(real, directory))
        zone_fail(z, KILN_BAD_INPUT,
                  "\"%s\" lies outside the folder of the file that names it; move it there or allow outside paths "
                  "(--allow-outside-paths)",
                  relative);
    else
        return zone_keep_text(z, real, strlen(real));
    return NULL;
}

const char *path_safe_name(zone *z, const char *name)
{
    char *safe = zone_format(z, "%.*s", LONGEST_SAFE_NAME, name[0] ? name : "_");
    if (!safe)
        return NULL;
    text_make_printable(safe);
    for (char *c = safe; *c; c++)
        if (strchr("/\\:*?\"<>|", *c) || (c == safe && *c == '.'))
            *c = '_';
    return safe;
}
