/* Bad recipes get an error that says where and why. */
#include "support/baking.h"

/* The node under test is "bad", on line 3. */
static kiln_error error_in(const char *node)
{
    return error_of(
        text_of("{'outputs': {'o': @bad}, 'parameters': {'word': 'hello'}, 'operators': {\n"
                "'p': {'operator': 'position'}, 'eight': {'operator': 'add', 'parameters': {'summand_1': 8}},\n"
                "'bad': %s,\n'back': {'operator': 'abs', 'parameters': {'input': @bad}}}}",
                node));
}

TEST(a_faulty_node_is_named_with_its_line)
{
    static const char *const cases[][2] = {
        { "{'operator': 'nosie'}", "unknown operator \"nosie\"; did you mean \"noise\"?" },
        { "{'parameters': {}}", "an \"operator\"" },
        { "7", "a node is an object" },
        { "{'operator': 'abs', 'parameters': []}", "must be an object" },
        { "{'operator': 'abs', 'parameters': {'input': @eigth}}", "does not exist; did you mean \"eight\"?" },
        { "{'operator': 'abs', 'parameters': {'input': $wrod}}", "does not exist; did you mean \"word\"?" },
        { "{'operator': 'abs', 'parameters': {'input': {'\\$ref': 'p'}}}", "is no reference" },
        { "{'operator': 'abs', 'parameters': {'input': @back}}", "bad -> back -> bad" },
        { "{'operator': 'abs', 'parameters': {'input': @bad}}", "cycle" },
        { "{'operator': 'abs', 'parameters': {'input': 'red'}}", "not the text \"red\"" },
        { "{'operator': 'abs', 'parameters': {'input': []}}", "an empty array" },
        { "{'operator': 'abs', 'parameters': {'input': [1, null]}}", "not null" },
        { "{'operator': 'abs', 'parameters': {'input': true}}", "not true or false" },
        { "{'operator': 'abs', 'parameters': {'input': 1e39}}", "single precision" },
        { "{'operator': 'blend', 'parameters': {'blend_mode': 8}}", "has no choice 8" },
        { "{'operator': 'blend', 'parameters': {'blend_mode': @eight}}", "has no choice 8" },
        { "{'operator': 'blend', 'parameters': {'blend_mode': 'glow'}}", "normal|add" },
        { "{'operator': 'blur', 'parameters': {'intensity': @p}}", "must be constant" },
        { "{'operator': 'colorize'}", "\"keys\" is missing" },
        { "{'operator': 'colorize', 'parameters': {'keys': [0, 0, 0, 0, 1]}}", "two or more" },
        { "{'operator': 'colorize', 'parameters': {'keys': [[1, '#fff'], [0, '#000']]}}", "sort them" },
        { "{'operator': 'colorize', 'parameters': {'keys': [[0,0,0,0], [1,1,0,0], [2,1,1,0], [3,1,1,1], [4,1,1,1]]}}",
          "has 4 numbers" },
        { "{'operator': 'colorize', 'parameters': {'keys': @p}}", "cannot come from a node" },
        { "{'operator': 'curve', 'parameters': {'red': [0, 0, 1, 1]}}", "8 for each" },
        { "{'operator': 'matrix_multiply', 'parameters': {'matrix': [1]}}", "it takes 16" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const kiln_error error = error_in(cases[i][0]);
        assert_contains(error.message, cases[i][1]);
        require(error.status == KILN_BAD_INPUT && error.line == 3 && same_text(error.node, "bad"),
                "%s: line %d, node %s", cases[i][0], error.line, error.node);
    }
}

TEST(a_faulty_document_has_a_line_and_a_column)
{
    static const struct {
        const char *text, *message;
        int line, column;
    } cases[] = {
        { "", "empty or cut short", 1, 1 },
        { "{\n 'operators' {}}", "malformed JSON", 2, 14 },
        { "{'a': 1,\n'a': 2}", "duplicate", 2, 3 },
        { "\n  [1]", "a recipe is an object", 2, 3 },
        { "{'operators': {}}", "no outputs", 1, 1 },
        { "{'é': 0, 'operators': 4}", "must be an object", 1, 23 },
        { "{'outputs': {'o': 1}}", "must be a reference", 1, 19 },
        { "{'asset': {'version': '2.0'}}", "update kiln", 1, 23 },
        { "{'operators': {'p': {'operator': 'position'}}, 'outputs': {'rgb': @p,\n'base_color': @p}}", "two outputs", 2,
          15 },
        { "{\n'\xea\xee\xf4\xe5': 1}", "legacy code page", 2, 9 },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const kiln_error error = error_of(cases[i].text);
        assert_contains(error.message, cases[i].message);
        require(error.line == cases[i].line && error.column == cases[i].column, "%s: at %d:%d", cases[i].text,
                error.line, error.column);
    }
}

static void append_warning(void *user, const kiln_error *warning)
{
    const char **all = user;
    *all = text_of("%s%d %s: %s\n", *all, warning->line, warning->node, warning->message);
}

TEST(what_is_unknown_is_ignored_with_a_warning)
{
    const char *warnings = "";
    const char *text =
        recipe_text("// a comment\n{'paramters': {}, 'outputs': {'o': @n,}, /* another */ 'operators': {\n"
                    "'n': {'operator': 'noise', 'parameters': {'max_levle': 3, 'input_scale': 2}}, 'unused': 1}}");
    kiln_recipe *recipe =
        kiln_recipe_parse(text, strlen(text), &(kiln_load_options){ .warn = append_warning, .user = &warnings }, NULL);
    assert_non_null(recipe);
    assert_string_equal(warnings, "2 : unknown member \"paramters\" is ignored; did you mean \"parameters\"?\n"
                                  "3 n: unknown parameter \"max_levle\" is ignored; did you mean \"max_level\"?\n");
    kiln_recipe_free(recipe);
}

/* Nodes n1 to n`count`, each made from `pattern` with the number before it, after a first one. */
static const char *chain(const char *pattern, int count)
{
    char *text = zone_alloc(test_zone(), (size_t)count + 2, strlen(pattern) + 100), *out = text;
    out += sprintf(out, "{'outputs': {'o': @n%d}, 'operators': {'n0': {'operator': 'uvw_coordinate'}", count);
    for (int i = 1; i <= count; i++) {
        *out++ = ',';
        for (const char *in = pattern; *in; in++)
            out += *in == '#' || *in == '<' ? sprintf(out, "%d", i - (*in == '<')) : sprintf(out, "%c", *in);
    }
    memcpy(out, "}}", 3);
    return text;
}

TEST(a_chain_of_100000_nodes_bakes)
{
    const field f = field_of(
        recipe_of(chain("'n#': {'operator': 'add', 'parameters': {'summand_1': @n<, 'summand_2': 1}}", 100000)), 1, 1);
    assert_near(f.lanes[0], 100000.5, 0);
}

TEST(runaway_expansion_is_refused_by_a_named_limit)
{
    const kiln_error deep =
        error_of(chain("'n#': {'operator': 'transform', 'parameters': {'input': @n<, 'scale': 1.001}}", 2000));
    assert_int_equal(deep.status, KILN_OVER_LIMIT);
    assert_contains(deep.message, "\"nesting\" limit");
    const kiln_error wide =
        error_of(chain("'t#': {'operator': 'transform', 'parameters': {'input': @n<, 'translate': [0.#7, 0]}},"
                       "'n#': {'operator': 'add', 'parameters': {'summand_1': @n<, 'summand_2': @t#}}",
                       60));
    assert_int_equal(wide.status, KILN_OVER_LIMIT);
    assert_contains(wide.message, "\"nodes\" limit");
    assert_true(wide.line > 0 && wide.node[0]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_faulty_node_is_named_with_its_line),
        cmocka_unit_test(a_faulty_document_has_a_line_and_a_column),
        cmocka_unit_test(what_is_unknown_is_ignored_with_a_warning),
        cmocka_unit_test(a_chain_of_100000_nodes_bakes),
        cmocka_unit_test(runaway_expansion_is_refused_by_a_named_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
