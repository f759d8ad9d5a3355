/* Linked into every program of a KILN_SANITIZE build. The sanitizers call these before anything else runs. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for syscall */
#include <sys/auxv.h>
#include <sys/syscall.h>
#include <unistd.h>

#define HOOK __attribute__((visibility("default"))) const char *

/* NOLINTBEGIN(bugprone-reserved-identifier) */

/* A finding's status is one that kiln never gives. Freed memory is reused sooner, since fresh pages are slow. */
HOOK __asan_default_options(void)
{
    return "exitcode=99:quarantine_size_mb=32:malloc_context_size=12:allocator_release_to_os_interval_ms=-1";
}

HOOK __ubsan_default_options(void)
{
    return "exitcode=99:print_stacktrace=1";
}

HOOK __lsan_default_options(void)
{
    return "print_suppressions=0";
}

/* Fontconfig never frees some of what it parses. */
HOOK __lsan_default_suppressions(void)
{
    return "leak:libfontconfig\n";
}

extern void *__libc_stack_end; /* where the count of arguments lies, then those, then the environment */

/* ThreadSanitizer needs the libraries in the top 1.5 TiB, and newer kernels spread them over 16. A container may not
 * be allowed to turn that off, so the program starts again until they land there, which takes about a dozen tries. */
HOOK __tsan_default_options(void)
{
#if defined(__x86_64__)
    const unsigned long loader = getauxval(AT_BASE);
    char **arguments = (char **)__libc_stack_end + 1;
    if (loader > 0x6f0000000000 && loader < 0x7e9000000000)
        syscall(SYS_execve, "/proc/self/exe", arguments, arguments + *(long *)__libc_stack_end + 1);
#endif
    return "exitcode=99:halt_on_error=1";
}

/* NOLINTEND(bugprone-reserved-identifier) */
