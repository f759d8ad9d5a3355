/* What every test program includes. */
#pragma once

#include "base/zone.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* The exit status by which a whole test program reports itself skipped. */
enum { EXIT_SKIPPED = 77 };

/* Fails the test. Unlike cmocka's own, analysers know that it does not return. */
_Noreturn void test_fail(const char *file, int line, const char *format, ...) PRINTF_LIKE(3);

#define require(condition, ...) ((condition) ? (void)0 : test_fail(__FILE__, __LINE__, __VA_ARGS__))
#define assert_near(actual, expected, tolerance) check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
#define assert_zone_ok(z) require(!zone_failed(z), "%s", (z)->error.message)

void check_near(double actual, double expected, double tolerance, const char *what, const char *file, int line);
void check_contains(const char *text, const char *part, const char *file, int line);

/* Memory that lasts until the program ends. */
zone *test_zone(void);
#define text_of(...) zone_format(test_zone(), __VA_ARGS__)

/* A path under ../shared, which holds third-party files. NULL if it is absent; the test should then be skipped. */
const char *shared_path(const char *relative);

/* A path in a folder that is made for this program and removed when it ends. */
const char *scratch_path(const char *relative);
const char *scratch_write(const char *relative, const char *text);
const char *scratch_read(const char *relative);

/* Runs a shell command in the scratch folder, with the built kiln first on PATH. */
typedef struct command_result {
    int status;
    const char *out, *err;
} command_result;
command_result run_command(const char *command);
command_result run_expecting(int status, const char *command); /* fails the test on another exit status */

/* Repeatable random numbers, unrelated to kiln's own hashes. */
uint32_t random_next(uint64_t *state);
double random_between(uint64_t *state, double low, double high);
