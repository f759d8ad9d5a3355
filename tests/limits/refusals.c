/* Each case of refusals.txt is refused with its limit's name, writes nothing, and goes through once that is raised. */
#include "support/script.h"
#include "support/test.h"

static command_result run_script(const char *text, long count)
{
    assert_true(script_write(scratch_path("script"), text, count));
    return run_command("cd case && sh -e ../script");
}

static void try_case(void **state)
{
    const script_case *c = *state;
    const int name_length = (int)strcspn(c->note, " ");
    run_command("rm -rf case && mkdir case");
    command_result result = run_script(c->setup, c->count);
    require(result.status == 0, "the setup failed: %s", result.err);
    const char *before = run_command("find case -type f | sort").out;

    result = run_script(c->command, c->count);
    require(result.status == 1, "it gave %d: %s", result.status, result.err);
    assert_contains(result.err, text_of("\"%.*s\" limit", name_length, c->note));
    assert_string_equal(run_command("find case -type f | sort").out, before);
    if (!c->note[name_length])
        return;
    result = run_script(text_of("%s --limit %.*s=%s", c->command, name_length, c->note, c->note + name_length + 1),
                        c->count);
    require(result.status == 0, "with the limit raised it gave %d: %s", result.status, result.err);
}

int main(void)
{
    const script_case *cases = script_cases(test_zone(), KILN_SOURCE_DIR "/tests/limits/refusals.txt");
    struct CMUnitTest tests[64];
    size_t count = 0;
    setenv("KILN_SOURCE", KILN_SOURCE_DIR, 1);
    for (; cases && cases[count].title && count < COUNT_OF(tests); count++)
        tests[count] = (struct CMUnitTest){ cases[count].title, try_case, .initial_state = (void *)&cases[count] };
    return count == 0 || cases[count].title || _cmocka_run_group_tests("refusals", tests, count, NULL, NULL);
}
