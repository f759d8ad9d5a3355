/* Declared parameters, subroutines and imports. */
#include "support/baking.h"

#define AFFINE                                                                                                         \
    "'affine': {'parameters': {'input': {}, 'gain': {'default': 2, 'max': 10}, 'bias': 1}, 'operators': {"             \
    "'m': {'operator': 'multiply', 'parameters': {'factor_1': $input, 'factor_2': $gain}},"                            \
    "'a': {'operator': 'add', 'parameters': {'summand_1': @m, 'summand_2': $bias}}}, 'outputs': {'sum': @a, "          \
    "'product': @m}}"

static double value_of(const char *recipe)
{
    return field_of(recipe_of(recipe), 2, 1).lanes[0]; /* at x = 1/4 */
}

TEST(calls_take_defaults_overrides_and_nodes_and_can_nest)
{
    static const char recipe[] =
        "{'parameters': {'offset': 100}, 'subroutines': {" AFFINE
        ", 'twice': {'parameters': {'input': {}, 'gain': 3}, 'operators': {"
        "'one': {'operator': 'affine', 'parameters': {'input': $input, 'gain': $gain}},"
        "'two': {'operator': 'affine', 'parameters': {'input': @one, 'bias': $offset}}}, 'output': @two}},"
        "'operators': {'uv': {'operator': 'uvw_coordinate'}, 'plain': {'operator': 'affine', 'parameters': {'input': "
        "@uv}},"
        "'nested': {'operator': 'twice', 'parameters': {'input': @uv}}, 'driven': {'operator': 'twice', 'parameters': "
        "{'input': 8, 'gain': @uv}}},"
        "'outputs': {'o': @%s}}";
    assert_near(value_of(text_of(recipe, "plain")), 0.25 * 2 + 1, 0);
    assert_near(value_of(text_of(recipe, "plain/product")), 0.25 * 2, 0);
    assert_near(value_of(text_of(recipe, "nested")), (0.25 * 3 + 1) * 2 + 100, 0);
    assert_near(value_of(text_of(recipe, "driven")), (8 * 0.25 + 1) * 2 + 100, 0);
}

TEST(a_transform_in_a_subroutine_moves_its_input)
{
    assert_near(value_of("{'subroutines': {'shift': {'parameters': {'input': {}}, 'output': @t, 'operators': {"
                         "'t': {'operator': 'transform', 'parameters': {'input': $input, 'translate': [0.5, 0]}}}}},"
                         "'operators': {'uv': {'operator': 'uvw_coordinate'}, 's': {'operator': 'shift', 'parameters': "
                         "{'input': @uv}}},"
                         "'outputs': {'o': @s}}"),
                0.75, 0);
}

TEST(a_recipes_own_name_hides_a_built_in_one)
{
    assert_near(value_of("{'subroutines': {'noise': {'parameters': {'v': 7}, 'output': $v}}, 'operators': {'n': "
                         "{'operator': 'noise'}}, 'outputs': {'o': @n}}"),
                7, 0);
}

TEST(declared_parameters_have_types)
{
    static const char recipe[] =
        "{'parameters': {'count': {'type': 'int', 'default': 3.9}, 'on': true, 'tint': '#336699',"
        "'mode': {'choices': ['screen', 'multiply'], 'default': 'multiply'}, 'ramp': [[0, '#000'], [4, '#fff']]},"
        "'operators': {'b': {'operator': 'blend', 'parameters': {'foreground': $tint, 'background': 0.5, 'blend_mode': "
        "$mode}},"
        "'c': {'operator': 'colorize', 'parameters': {'input': $count, 'keys': $ramp}}}, 'outputs': {'o': %s}}";
    assert_near(value_of(text_of(recipe, "$count")), 3, 0);
    assert_near(value_of(text_of(recipe, "$on")), 1, 0);
    assert_near(value_of(text_of(recipe, "$mode")), 1, 0);
    assert_near(value_of(text_of(recipe, "@b")), 0.2 * 0.5, 1e-7);
    assert_near(value_of(text_of(recipe, "@c")), 0.75, 0);
}

TEST(every_declaration_on_the_way_applies)
{
    static const char recipe[] =
        "{'parameters': {'z': %s}, 'subroutines': {'s': {'parameters': {'v': %s}, 'output': $v}},"
        "'operators': {'n': {'operator': 's', 'parameters': {'v': $z}}}, 'outputs': {'o': @n}}";
    assert_near(value_of(text_of(recipe, "2.6", "{'type': 'int'}")), 2, 0);
    assert_near(value_of(text_of(recipe, "{'choices': ['light', 'dark']}", "{'choices': ['dark', 'light']}")), 1, 0);
    assert_near(value_of(text_of(recipe, "{'min': 0.5, 'max': 1}", "{}")), 0.5, 0);
    assert_contains(error_of(text_of(recipe, "9", "{'max': 1}")).message, "\"v\" is 9");
}

TEST(a_declared_type_cuts_a_constant_node_as_it_does_a_literal)
{
    static const char recipe[] =
        "{'subroutines': {'f': {'parameters': {'n': {'type': '%s'}}, 'output': @m, 'operators': {"
        "'m': {'operator': 'l2_norm', 'parameters': {'input': @a}},"
        "'a': {'operator': 'add', 'parameters': {'summand_1': $n, 'summand_2': [3, 4, 0, 0]}}}}},"
        "'operators': {'k': {'operator': 'uniform_color', 'parameters': {'output_color': %s}},"
        "'s': {'operator': 'f', 'parameters': {'n': %s}}}, 'outputs': {'o': @s}}";
    static const char *const values[] = { "2.75", "-2.75", "0.25", "0", "[1.5, 9, 9, 9]" };
    for (size_t i = 0; i < 2 * COUNT_OF(values); i++) {
        const char *type = i % 2 ? "bool" : "int", *value = values[i / 2];
        assert_near(value_of(text_of(recipe, type, value, "@k")), value_of(text_of(recipe, type, value, value)), 0);
    }
    assert_near(value_of(text_of(recipe, "int", "-0.75", "@k")), 5, 0);
}

TEST(text_can_come_from_a_parameter_by_the_short_form)
{
    assert_near(
        value_of("{'parameters': {'formula': '1.5 + 2.0'}, 'outputs': {'o': @e},"
                 "'operators': {'e': {'operator': 'expression', 'parameters': {'code': '#/parameters/formula'}}}}"),
        3.5, 0);
}

TEST(a_node_can_give_a_count_of_two_lanes)
{
    static const char nodes[] = "'n': {'operator': 'combine', 'parameters': {'red': 3, 'green': 5}},"
                                "'out': {'operator': 'checker', 'parameters': {'count': %s}}";
    assert_true(same_field(field_of(recipe_of_nodes(text_of(nodes, "@n")), 16, 16),
                           field_of(recipe_of_nodes(text_of(nodes, "[3, 5]")), 16, 16)));
}

TEST(imports_lend_their_subroutines_and_themselves)
{
    scratch_write("parts/maths.oll", recipe_text("{'subroutines': {" AFFINE "}}"));
    scratch_write(
        "parts/slope.oll",
        recipe_text(
            "{'imports': {'m': 'maths.oll'}, 'offset': 10, 'parameters': {'gain': 1}, 'operators': {"
            "'p': {'operator': 'position'}, 'a': {'operator': 'm/affine', 'parameters': {'input': @p, 'gain': $gain}}},"
            "'outputs': {'base_color': @p, 'height': @a}}"));
    static const char recipe[] = "{'imports': {'slope': 'parts/slope.oll'}, 'operators': {"
                                 "'s': {'operator': 'slope', 'parameters': {'gain': 4}}, 'far': {'operator': "
                                 "'slope/m/affine', 'parameters': {'input': 5}}},"
                                 "'outputs': {'o': @%s}}";
    assert_near(value_of(text_of(recipe, "s/height")), (10 + 2 * 0.25) * 4 + 1, 0);
    assert_near(value_of(text_of(recipe, "far")), 11, 0);
}

TEST(a_name_without_an_extension_imports_from_the_library)
{
    scratch_write("shelf/parts/maths.oll", recipe_text("{'subroutines': {" AFFINE "}}"));
    scratch_write("shelf/five.oll", recipe_text("{'imports': {'m': 'parts/maths'}, 'outputs': {'o': @a}, 'operators': "
                                                "{'a': {'operator': 'm/affine', 'parameters': {'input': 2}}}}"));
    const char *path = scratch_write(
        "mine/user.oll",
        recipe_text("{'imports': {'f': 'five'}, 'operators': {'n': {'operator': 'f'}}, 'outputs': {'o': @n}}"));
    kiln_error error;
    kiln_recipe *recipe = kiln_recipe_load(path, &(kiln_load_options){ .library = scratch_path("shelf") }, &error);
    require(recipe, "%s", error.message);
    assert_near(field_of(recipe, 1, 1).lanes[0], 2 * 2 + 1, 0);
    kiln_recipe_free(recipe);
    assert_null(kiln_recipe_load(path, NULL, &error));
    assert_contains(error.message, "no library was given");
    assert_int_equal(run_command("KILN_LIBRARY=shelf kiln check mine/user.oll").status, 0);
}

TEST(faults_are_told_plainly)
{
    scratch_write("a.oll", recipe_text("{'imports': {'b': 'b.oll'}}"));
    scratch_write("b.oll", recipe_text("{'imports': {'a': './a.oll'}}"));
    scratch_write("broken.oll", "{\n\"operators\" 1}");
    scratch_write("typo.oll", recipe_text("{'outputs': {'o': @n},\n\n'operators': {'n': {'operator': 'nosie'}}}"));
    static const char *const cases[][2] = {
        { "'subroutines': {'f': {'output': @n, 'operators': {'n': {'operator': 'g'}}}, 'g': {'output': @n, "
          "'operators': {'n': {'operator': 'f'}}}}",
          "calls itself" },
        { "'subroutines': {'f': {'parameters': {'input': {}}, 'output': $input}}", "cycle" },
        { "'subroutines': {'f': {'parameters': {'gain': {'default': 0, 'max': 1}}, 'output': $gain}}",
          "\"gain\" is 5" },
        { "'subroutines': {'f': {}}", "an output that does not exist" },
        { "'imports': {'f': 'a.oll'}", "imports itself" },
        { "'imports': {'f': 'absent.oll'}", "absent.oll" },
        { "'imports': {'f': 'briks'}", "the library has no recipe \"briks\"; did you mean \"bricks\"?" },
        { "'imports': {'f': '" KILN_SOURCE_DIR "/examples/pebbles'}", "the library has no recipe" },
        { "'imports': {'f': 'broken.oll'}", "in broken.oll:2:" },
        { "'imports': {'f': 'typo.oll'}", "typo.oll:3:" },
        { "'imports': {'f': '" KILN_SOURCE_DIR "/examples/pebbles.oll'}", "outside the folder" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const kiln_error error = error_of(text_of(
            "{'outputs': {'o': @n}, 'operators': {'n': {'operator': 'f', 'parameters': {'input': @n, 'gain': 5}}}, %s}",
            cases[i][0]));
        assert_contains(error.message, cases[i][1]);
        assert_int_equal(error.line, 1);
    }
}

TEST(calls_that_double_at_each_level_are_refused)
{
    const char *subroutines = "'f0': {'output': @n, 'operators': {'n': {'operator': 'position'}}}";
    for (int level = 1; level <= 50; level++)
        subroutines =
            text_of("%s, 'f%d': {'output': @n, 'operators': {'a': {'operator': 'f%d'}, 'b': {'operator': 'f%d'},"
                    "'n': {'operator': 'add', 'parameters': {'summand_1': @a, 'summand_2': @b}}}}",
                    subroutines, level, level - 1, level - 1);
    const kiln_error error = error_of(
        text_of("{'subroutines': {%s}, 'operators': {'n': {'operator': 'f50'}}, 'outputs': {'o': @n}}", subroutines));
    assert_contains(error.message, "\"nodes\" limit");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(calls_take_defaults_overrides_and_nodes_and_can_nest),
        cmocka_unit_test(a_transform_in_a_subroutine_moves_its_input),
        cmocka_unit_test(a_recipes_own_name_hides_a_built_in_one),
        cmocka_unit_test(declared_parameters_have_types),
        cmocka_unit_test(every_declaration_on_the_way_applies),
        cmocka_unit_test(a_declared_type_cuts_a_constant_node_as_it_does_a_literal),
        cmocka_unit_test(text_can_come_from_a_parameter_by_the_short_form),
        cmocka_unit_test(a_node_can_give_a_count_of_two_lanes),
        cmocka_unit_test(imports_lend_their_subroutines_and_themselves),
        cmocka_unit_test(a_name_without_an_extension_imports_from_the_library),
        cmocka_unit_test(faults_are_told_plainly),
        cmocka_unit_test(calls_that_double_at_each_level_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
