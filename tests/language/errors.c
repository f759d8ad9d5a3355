/* Every error of the language and of "filters": its words, its place, and that loading finds it. */
#include "support/baking.h"

static const char *recipe_with(const char *entry)
{
    return text_of("{'filters': {'f': %s},\n'operators': {'u': {'operator': 'uvw_coordinate'}, "
                   "'out': {'operator': 'f', 'parameters': {'input': @u}}}, 'outputs': {'out': @out}}",
                   entry);
}

static kiln_error load_error(const char *shorthand)
{
    const char *text = recipe_text(shorthand);
    kiln_error error = { 0 };
    require(!kiln_recipe_parse(text, strlen(text), &(kiln_load_options){ .directory = scratch_path("") }, &error),
            "this loads: %.200s", shorthand);
    return error;
}

static kiln_error code_error(const char *code)
{
    return load_error(recipe_with(text_of("'%s'", code)));
}

static const char *repeated(const char *text, size_t count)
{
    char *all = zone_keep(test_zone(), strlen(text) * count + 1, 1);
    for (size_t i = 0; i < strlen(text) * count; i++)
        all[i] = text[i % strlen(text)];
    return all;
}

TEST(errors_in_code_point_at_their_cause)
{
    /* A ` stands before the place. */
    static const char *const cases[][2] = {
        { "`", "can end without a result" },
        { "input;`", "can end without a result" },
        { "if (uv.x > 0) return 1;`", "can end without a result" },
        { "1 `/* open", "never closed" },
        { "1 + `1x", "malformed number" },
        { "`0x", "malformed number" },
        { "`1e+", "malformed number" },
        { "`017", "malformed number" },
        { "`4294967296", "does not fit" },
        { "`1e39", "does not fit" },
        { "`#define A 1", "no preprocessor" },
        { "1 `é", "no meaning" },
        { "1 +`", "expected a value, but the code ends" },
        { "(1 `2)", "expected \")\", not \"2\"" },
        { "float x = 1` x", "expected \";\"" },
        { "true ? 1 `; 2", "expected \":\"" },
        { "{ return 1;`", "expected \"}\"" },
        { "`inptu", "unknown variable \"inptu\"; did you mean \"input\"?" },
        { "{ float inner; } `inner", "unknown variable" },
        { "`smothstep(0, 1, 2)", "did you mean \"smoothstep\"?" },
        { "`uv(1)", "\"uv\" is not a function" },
        { "uv `+ point", "\"+\" cannot take (vec2, vec3)" },
        { "uv.x `% 2", "use mod()" },
        { "uv.x `& 2", "ints or uints" },
        { "`min(1)", "\"min\" cannot take (int)" },
        { "`texture(input * 2, uv)", "the name of an input" },
        { "`input(input)", "takes a point" },
        { "`vec3(uv)", "one for each lane" },
        { "`vec2(1, 2, 3)", "one for each lane" },
        { "uv.`z", "vec2 has no lanes \"z\"" },
        { "input.`xg", "no lanes" },
        { "float x = `input; x", "this is vec4, where float is needed; pick lanes" },
        { "int i = `1.5; i", "convert it" },
        { "if (`uv.x) return 1; 0", "compare it" },
        { "`mat2(1)", "where vec4 is needed" },
        { "`uv = 1; uv", "cannot be assigned" },
        { "const int n = 1; `n++; n", "cannot be assigned" },
        { "vec2 v; `v.xx = uv; v", "cannot be assigned" },
        { "void g(out int i) {} g(`1); 0", "cannot be assigned" },
        { "float x, `x; 0", "declared twice" },
        { "void g() {} void `g() {} 0", "declared twice" },
        { "float `for; 0", "a name of your own" },
        { "const `x = 1; 0", "expected a type" },
        { "void `v; 0", "cannot be void" },
        { "const float `k; 0", "needs an initial value" },
        { "float w[`0]; 0", "length must be" },
        { "int n = 2; float w[`n]; 0", "length must be" },
        { "float `w[2] = {1}; 0", "has 2 elements, but is given 1" },
        { "float w[2] = `1; 0", "elements in { }" },
        { "float w[2]; `w", "cannot be used whole" },
        { "float w[2]; w[`2]", "must be from 0 to 1" },
        { "`PI[0]", "float cannot be indexed" },
        { "vec4 `w[2000]; 0", "more than 4096 numbers" },
        { "void g() {} 1 + `g()", "gives no value" },
        { "int `g() { if (uv.x > 0) return 1; } 0", "without a return" },
        { "int g(`x) { return 1; } 0", "the type of an argument" },
        { "int g(int i) { return i; } `g(uv)", "\"g\" cannot take (vec2)" },
        { "int g(int i) { return `g(i); } 0", "cannot be recursive" },
        { "int `g(); 0", "before its first call" },
        { "{ void `g() {} } 0", "inside a block" },
        { "`break; 0", "inside a loop" },
        { "`else return 0;", "follows no" },
        { "`switch (1) {} 0", "filters have no \"switch\"" },
        { "`while (true) {} 0", "unbounded: it has not ended after 1024 rounds" },
        { "`for (int i = 0; i < 1025; i++); 0", "make it end sooner" },
        { "int i; `while (i < input.x * 9) i++; i", "a constant bound" },
        { "noise(uv, `input.x)", "the same all over the image" },
        { "texelFetch(input, pixel, `1)", "level must be 0" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const int at = (int)strcspn(cases[i][0], "`");
        const kiln_error error = code_error(text_of("%.*s%s", at, cases[i][0], cases[i][0] + at + 1));
        assert_contains(error.message, cases[i][1]);
        assert_contains(error.message, text_of("filter \"f\", line 1, column %d: ", at + 1));
        assert_int_equal(error.column, strlen("{'filters': {'f': '") + at + 1);
        assert_string_equal(error.node, "out");
    }
}

TEST(lines_are_counted_in_the_code_and_in_the_file)
{
    kiln_error error = load_error(recipe_with("[\n  'float x;',\n  '/* é */ x + oops']"));
    assert_contains(error.message, "line 2, column 13");
    assert_true(error.line == 3 && error.column == 16);
    error = code_error("float x;\\n\\toops");
    assert_contains(error.message, "line 2, column 2");
    assert_true(error.line == 1 && error.column == 32);
    error = load_error(
        "{'outputs': {'o': @o}, 'operators': {'o': {'operator': 'expression', 'parameters': {'code':\n'a + e'}}}}");
    assert_contains(error.message, "the expression, line 1, column 5: unknown variable \"e\"");
    assert_true(error.line == 2 && error.column == 6);
}

TEST(errors_in_an_imported_filter_name_its_file)
{
    scratch_write("tools.oll", recipe_text("{'filters': {\n'typo': 'oops',\n'endless': 'for (;;);'}}"));
    for (int i = 0; i < 2; i++) {
        const kiln_error error = load_error(text_of(
            "{'imports': {'t': 'tools.oll'}, 'outputs': {'o': @o},\n\n\n'operators': {'o': {'operator': 't/%s'}}}",
            i ? "endless" : "typo"));
        assert_contains(error.message, i ? "tools.oll:3:13: filter \"endless\"" : "tools.oll:2:10: filter \"typo\"");
        assert_int_equal(error.line, 4);
    }
}

TEST(errors_in_an_entry)
{
    static const char *const cases[][2] = {
        { "{}", "needs \"code\"" },
        { "7", "not a number" },
        { "['1', null]", "an array of lines" },
        { "{'code': '1', 'inputs': 'a'}", "\"inputs\" must be" },
        { "{'code': '1', 'inputs': [1]}", "an array of names" },
        { "{'code': '1', 'inputs': ['a', 'a']}", "distinct names" },
        { "{'code': '1', 'parameters': {'two words': 1}}", "letters, digits and _" },
        { "{'code': '1', 'parameters': {'seed': 0.5}}", "\"type\": \"int\"" },
        { "{'code': '1', 'storage': 'byte'}", "float|unorm16|half" },
        { "{'code': '1', 'inputs': {'input': {'edges': 'mirror'}}}", "has no choice" },
        { "{'code': '1', 'passes': 5000}", "from 0 to 4096" },
        { "{'code': '1', 'size': [8, -1]}", "from 0 to 65536" },
        { "{'code': '1', 'passes': '0 - 1'}", "\"passes\" of filter \"f\", line 1, column 1: this is -1" },
        { "{'code': '1', 'passes': $absent}", "unknown variable \"absent\"" },
        { "{'code': '1', 'size': 'uv'}", "only parameters" },
        { "{'code': '1', 'size': 'input.x'}", "only parameters" },
        { "{'code': '1', 'passes': 'input', 'parameters': {'input': 1}}", "the same all over the image" },
        { "{'code': '1', 'parameters': {'input': true}}", "must be constant" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const kiln_error error = load_error(recipe_with(cases[i][0]));
        assert_contains(error.message, cases[i][1]);
        assert_true(error.line > 0);
    }
}

TEST(deep_code_is_refused)
{
    static const char *const pieces[] = { "(",           "- ",   "{",   "if (true) ", "for (;;) ", "1 + ",
                                          "true ? 1 : ", "abs(", "uv[", "v = ",       ".x",        "if (true); else ",
                                          "1 || 1 * (" };
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        const char *code = text_of("float v; %s%s 1", *pieces[i] == '.' ? "v" : "", repeated(pieces[i], 5000));
        assert_contains(code_error(code).message, "more than 128 deep");
    }
    const char *calls = "int f0() { return 0; }";
    for (int i = 1; i < 100; i++)
        calls = text_of("%s int f%d() { return f%d(); }", calls, i, i - 1);
    assert_contains(code_error(calls).message, "more than 128 deep");
}

TEST(deep_code_in_a_deep_chain_is_refused)
{
    const char *nodes = "'n0': {'operator': 'position'}";
    for (int i = 1; i < 400; i++)
        nodes = text_of("%s, 'n%d': {'operator': 'f', 'parameters': {'input': @n%d}}", nodes, i, i - 1);
    const kiln_error error = error_of(text_of(
        "{'filters': {'f': '%sinput(uv)'}, 'operators': {%s}, 'outputs': {'o': @n399}}", repeated("- ", 120), nodes));
    assert_contains(error.message, "\"nesting\" limit");
}

TEST(large_code_is_refused)
{
    const char *names = "", *inputs = "'i'";
    for (int i = 0; i < 1100; i++)
        names = text_of("%sint n%d;", names, i);
    for (int i = 0; i < 23; i++)
        inputs = text_of("%s, 'i%d'", inputs, i);
    assert_contains(code_error(names).message, "more than 1024 names");
    assert_contains(code_error(repeated("n", 64)).message, "at most 63 characters");
    assert_contains(code_error(repeated(" ", 1 << 20)).message, "longer than 1 MiB");
    assert_contains(code_error(text_of("vec2(%s1)", repeated("1,", 16))).message, "at most 16 arguments");
    assert_contains(load_error(recipe_with(text_of("{'code': '1', 'inputs': [%s]}", inputs))).message, "more than 24");
    const kiln_error error = code_error(text_of("%s; 0", repeated("for (int i = 0; i < 1000; i++) ", 4)));
    assert_contains(error.message, "unrolling");
    assert_int_equal(error.status, KILN_OVER_LIMIT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_in_code_point_at_their_cause),
        cmocka_unit_test(lines_are_counted_in_the_code_and_in_the_file),
        cmocka_unit_test(errors_in_an_imported_filter_name_its_file),
        cmocka_unit_test(errors_in_an_entry),
        cmocka_unit_test(deep_code_is_refused),
        cmocka_unit_test(deep_code_in_a_deep_chain_is_refused),
        cmocka_unit_test(large_code_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
