#include "support/test.h"

#include "formats/file.h"

#include <ftw.h>
#include <sys/wait.h>
#include <unistd.h>

void test_fail(const char *file, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

void check_near(double actual, double expected, double tolerance, const char *what, const char *file, int line)
{
    if (!(fabs(actual - expected) <= tolerance))
        test_fail(file, line, "%s is %.9g, not within %g of %.9g", what, actual, tolerance, expected);
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (!strstr(text, part))
        test_fail(file, line, "\"%s\" does not contain \"%s\"", text, part);
}

zone *test_zone(void)
{
    static zone z;
    if (!z.allocator.allocate)
        z = zone_open(NULL, NULL);
    return &z;
}

const char *shared_path(const char *relative)
{
    const char *path = text_of("%s/../shared/%s", KILN_SOURCE_DIR, relative);
    return access(path, R_OK) == 0 ? path : NULL;
}

static char *scratch_folder;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

static void remove_scratch(void)
{
    nftw(scratch_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *relative)
{
    if (!scratch_folder) {
        scratch_folder = text_of("%s/scratch-XXXXXX", KILN_BUILD_DIR);
        require(mkdtemp(scratch_folder), "cannot make %s", scratch_folder);
        atexit(remove_scratch);
    }
    return text_of("%s/%s", scratch_folder, relative);
}

const char *scratch_write(const char *relative, const char *text)
{
    const char *path = scratch_path(relative);
    directory_make(test_zone(), path_directory(test_zone(), path));
    file_write(test_zone(), path, &(bytes){ (const uint8_t *)text, strlen(text) }, 1);
    assert_zone_ok(test_zone());
    return path;
}

const char *scratch_read(const char *relative)
{
    bytes contents = { 0 };
    require(file_read(test_zone(), scratch_path(relative), &contents), "cannot read %s", relative);
    return (const char *)contents.data;
}

command_result run_command(const char *command)
{
    const int status = system(text_of("cd '%s' && PATH='%s':$PATH && (%s) >.out 2>.err </dev/null", scratch_path(""),
                                      KILN_BUILD_DIR, command));
    return (command_result){ WIFEXITED(status) ? WEXITSTATUS(status) : -1, scratch_read(".out"), scratch_read(".err") };
}

command_result run_expecting(int status, const char *command)
{
    const command_result result = run_command(command);
    require(result.status == status, "`%.400s` gave %d, not %d: %.400s%.600s", command, result.status, status,
            result.out, result.err);
    return result;
}

/* The high half of Knuth's MMIX generator, with one more round so that small seeds part at once. */
uint32_t random_next(uint64_t *state)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)((*state ^ *state >> 29) * UINT64_C(0xbf58476d1ce4e5b9) >> 32);
}

double random_between(uint64_t *state, double low, double high)
{
    return low + (high - low) * (random_next(state) / 4294967296.0);
}
