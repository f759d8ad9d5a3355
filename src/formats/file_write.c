/* Files are written as drafts, and take their names only when all of them are whole. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for O_TMPFILE */
#include "base/hash.h"
#include "formats/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define DRAFT_PREFIX ".kiln-draft-"

/* A draft with no name must stay open, and a process may have only so many files open. */
enum { MOST_NAMELESS = 64 };
enum { MOST_ENTRIES_SWEPT = 4096, SECONDS_A_DAY = 24 * 60 * 60 };

typedef struct draft {
    int file;         /* -1 unless it is open */
    const char *path; /* NULL while it has none */
} draft;

typedef struct drafting {
    zone *z;
    const char *directory;
    char prefix[48]; /* of the drafts of this computer, since several may share the folder */
    size_t names_tried;
} drafting;

static bool is_abandoned(const drafting *d, DIR *folder, const char *name)
{
    if (strncmp(name, d->prefix, strlen(d->prefix)) == 0) {
        const long writer = strtol(name + strlen(d->prefix), NULL, 10);
        if (writer > 0 && writer <= INT32_MAX && kill((pid_t)writer, 0) != 0 && errno == ESRCH)
            return true;
    }
    struct stat status;
    return fstatat(dirfd(folder), name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
           status.st_mtime < time(NULL) - SECONDS_A_DAY;
}

/* Reading a large folder for each of its files would take the square of their number, so then only some do. */
static bool is_turn_to_sweep(const drafting *d, const char *path)
{
    enum { SMALL_FOLDER = 4096 };
    struct stat status;
    return stat(d->directory, &status) != 0 || hash_text(path) % (uint64_t)MAX(status.st_size / SMALL_FOLDER, 1) == 0;
}

/* Removes what killed processes left behind. */
static void sweep(const drafting *d)
{
    DIR *folder = opendir(d->directory);
    if (!folder)
        return;
    const struct dirent *entry;
    for (int i = 0; i < MOST_ENTRIES_SWEPT && (entry = readdir(folder)); i++)
        if (strncmp(entry->d_name, DRAFT_PREFIX, strlen(DRAFT_PREFIX)) == 0 && is_abandoned(d, folder, entry->d_name))
            unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
}

/* Where the file system can make such a file, a kill leaves nothing behind. */
static int open_nameless(const char *directory)
{
#if defined(O_TMPFILE)
    if (access("/proc/self/fd", X_OK) == 0)
        return open(directory, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
#endif
    (void)directory;
    return -1;
}

/* Takes an unused name: for the draft's nameless file, or for a new one if it has none. */
static bool name_draft(drafting *d, draft *it)
{
    char link[32];
    snprintf(link, sizeof link, "/proc/self/fd/%d", it->file);
    while (!it->path) {
        const char *path = zone_format(d->z, "%s/%s%ld-%zu", d->directory, d->prefix, (long)getpid(), d->names_tried++);
        if (!path)
            return false;
        if (it->file >= 0 ? linkat(AT_FDCWD, link, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0
                          : (it->file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) >= 0)
            it->path = path;
        else if (errno != EEXIST)
            return false;
    }
    return true;
}

/* A network file system may tell only now that the disk is full. */
static bool close_draft(draft *it)
{
    const int file = it->file;
    it->file = -1;
    return file < 0 || close(file) == 0;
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

static bool write_draft(drafting *d, const new_file *file, bool nameless, draft *it)
{
    struct stat old;
    const bool replaces = lstat(file->path, &old) == 0 && !S_ISLNK(old.st_mode);
    if (replaces && !S_ISREG(old.st_mode))
        return zone_fail(d->z, KILN_IO_ERROR, "cannot write \"%.280s\": a %s has that name", file->path,
                         S_ISDIR(old.st_mode) ? "folder" : "device or a pipe");
    it->file = nameless ? open_nameless(d->directory) : -1;
    if (it->file < 0 && !name_draft(d, it))
        return file_fail(d->z, "write", file->path);
    if (replaces)
        fchmod(it->file, old.st_mode & 0777);
    return (write_pieces(it->file, file->pieces, file->piece_count) && (!it->path || close_draft(it))) ||
           file_fail(d->z, "write", file->path);
}

/* Whatever needs room on the disk comes before the first old file is replaced. */
static bool publish(drafting *d, const new_file *files, draft *drafts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!name_draft(d, &drafts[i]) || !close_draft(&drafts[i]))
            return file_fail(d->z, "write", files[i].path);
    for (size_t i = 0; i < count; i++) {
        if (rename(drafts[i].path, files[i].path) != 0)
            return file_fail(d->z, "write", files[i].path);
        drafts[i].path = NULL;
    }
    return true;
}

static bool publish_undisturbed(drafting *d, const new_file *files, draft *drafts, size_t count)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    const bool published = publish(d, files, drafts, count);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return published;
}

bool files_write(zone *z, const new_file *files, size_t count)
{
    zone work = zone_open_inside(z);
    drafting d = { &work, path_directory(&work, files[0].path) };
    draft *drafts = ZONE_KEEP(&work, draft, count);
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    snprintf(d.prefix, sizeof d.prefix, DRAFT_PREFIX "%08x-", (unsigned)hash_text(host));
    bool whole = d.directory && drafts;
    if (whole && is_turn_to_sweep(&d, files[0].path))
        sweep(&d);
    size_t begun = 0;
    for (; whole && begun < count; begun++) {
        drafts[begun].file = -1;
        whole = write_draft(&d, &files[begun], begun < MOST_NAMELESS, &drafts[begun]);
    }
    if (whole)
        publish_undisturbed(&d, files, drafts, count);
    for (size_t i = 0; i < begun; i++) {
        close_draft(&drafts[i]);
        if (drafts[i].path)
            unlink(drafts[i].path);
    }
    return zone_close_inside(&work, z);
}

bool file_write(zone *z, const char *path, const bytes *pieces, size_t piece_count)
{
    return files_write(z, &(new_file){ path, pieces, piece_count }, 1);
}
