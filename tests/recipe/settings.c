/* Many settings at once. */
#include "support/baking.h"

/* Its output is a + b + the sum's second term. */
static const char source[] = "{'parameters': {'a': 1, 'b': {'default': 2, 'max': 100}}, 'operators': {"
                             "'pair': {'operator': 'add', 'parameters': {'summand_1': $a, 'summand_2': $b}},"
                             "'sum': {'operator': 'add', 'parameters': {'summand_1': @pair}, 'remark': 0},"
                             "'spare': {'operator': 'abs'}}, 'outputs': {'o': @sum}}";

static recipe_setting number(const char *name, double value)
{
    return (recipe_setting){ name, { DOC_NUMBER, .number = value } };
}

static double value_of(const kiln_recipe *recipe)
{
    return field_of(recipe, 1, 1).lanes[0];
}

TEST(the_last_of_two_counts_and_an_unreached_node_is_told)
{
    kiln_recipe *recipe = recipe_of(source);
    recipe_setting settings[] = { number("a", 5), number("sum.summand_2", 7), number("spare.input", 1), number("b", 20),
                                  number("sum.summand_2", 300) };
    assert_int_equal(recipe_set_many(recipe, settings, COUNT_OF(settings), NULL), COUNT_OF(settings));
    assert_near(value_of(recipe), 325, 0);
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        assert_int_equal(settings[i].is_idle, i == 2);
}

TEST(those_before_a_bad_one_hold_and_no_others)
{
    static const char *const faults[][2] = { { "b", "from" }, { "sum.summand_3", "summand_3" }, { "c", "\"c\"" } };
    enum { COUNT = 12 };
    for (size_t bad = 0; bad < COUNT; bad++) {
        kiln_recipe *recipe = recipe_of(source);
        recipe_setting settings[COUNT];
        for (size_t i = 0; i < COUNT; i++)
            settings[i] = i == bad ? number(faults[bad % 3][0], 101) : number("sum.summand_2", (double)i + 1);
        kiln_error error;
        assert_int_equal(recipe_set_many(recipe, settings, COUNT, &error), bad);
        assert_int_equal(error.status, KILN_BAD_OPTION);
        assert_contains(error.message, faults[bad % 3][1]);
        assert_near(value_of(recipe), 3 + (double)bad, 0);
        assert_int_equal(recipe->set_values.count, bad > 0);
    }
}

TEST(the_command_line_warns_of_an_unreached_node)
{
    scratch_write("a.oll", recipe_text(source));
    const command_result result = run_command("kiln check a.oll --set sum.summand_2=1 --set spare.input=2");
    assert_int_equal(result.status, 0);
    assert_contains(result.err, "--set spare.input=2 changes nothing");
    assert_null(strstr(result.err, "summand_2"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_last_of_two_counts_and_an_unreached_node_is_told),
        cmocka_unit_test(those_before_a_bad_one_hold_and_no_others),
        cmocka_unit_test(the_command_line_warns_of_an_unreached_node),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
