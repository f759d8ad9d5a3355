#include "formats/file.h"

#include "base/array.h"
#include "base/c_locale.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

bool file_fail(zone *z, const char *verb, const char *path)
{
    const int cause = errno;
    const host_locale host = c_locale_enter();
    zone_fail(z, cause == ENOMEM ? KILN_NO_MEMORY : KILN_IO_ERROR, "cannot %s \"%.280s\": %s", verb, path,
              strerror(cause));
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
            return file_fail(z, "read", path);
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
        return file_fail(z, "read", path);
    const bool done = read_all(z, file, path, contents);
    close(file);
    return done;
}

bool same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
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
            return file_fail(z, "make the folder", prefix);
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
