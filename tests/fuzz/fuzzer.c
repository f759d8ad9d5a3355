/* What a target needs to run under libFuzzer. Time is counted on the CPU, so that a busy machine gives no false
 * finding and no shorter run. */
#include "base/hash.h"
#include "fuzz/fuzzing.h"

#include <signal.h>
#include <sys/time.h>

enum { LONGEST_SECONDS = 10, FULL_CHECK_EVERY = 4 };

int LLVMFuzzerInitialize(int *argument_count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    setitimer(ITIMER_PROF, &(struct itimerval){ .it_value.tv_sec = LONGEST_SECONDS }, NULL);
    fuzz_one((bytes){ data, size }, hash_bytes(0, data, size) % FULL_CHECK_EVERY == 0);
    return 0;
}

/* libFuzzer stops after the current input on SIGUSR1, and keeps that input on SIGABRT. */
static void forward(int number)
{
    raise(number == SIGXCPU ? SIGUSR1 : SIGABRT);
}

int LLVMFuzzerInitialize(int *argument_count, char ***arguments)
{
    (void)argument_count;
    (void)arguments;
    const struct sigaction action = { .sa_handler = forward, .sa_flags = SA_RESTART };
    sigaction(SIGXCPU, &action, NULL);
    sigaction(SIGPROF, &action, NULL);
    return 0;
}
