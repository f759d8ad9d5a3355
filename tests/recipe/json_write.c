#include "formats/json_write.h"
#include "formats/json.h"
#include "support/test.h"

static const char *rewritten(const char *text)
{
    doc root;
    bytes written;
    require(json_read(test_zone(), (bytes){ (const uint8_t *)text, strlen(text) }, &root) &&
                json_write(test_zone(), &root, &written),
            "%s", test_zone()->error.message);
    return text_of("%.*s", (int)written.size, (const char *)written.data);
}

TEST(each_node_and_each_line_of_code_gets_a_line)
{
    static const char text[] =
        "{\n"
        "  \"size\": [2, 3],\n"
        "  \"operators\": {\n"
        "    \"a\\\"\\n\\u0001é\": { \"parameters\": { \"keys\": [[0, 1]], \"on\": true }, \"x\": {} },\n"
        "    \"b\": {\n"
        "      \"code\": [\n"
        "        \"one\",\n"
        "        \"two\"\n"
        "      ]\n"
        "    }\n"
        "  }\n"
        "}\n";
    assert_string_equal(rewritten(text), text);
}

TEST(numbers_are_short_and_exact)
{
    assert_string_equal(rewritten("[0.10, 1e2, 0.30000000000000004, 0.3333333333333333, -2.5e-30]"),
                        "[0.1, 100, 0.30000000000000004, 0.3333333333333333, -2.5e-30]\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_node_and_each_line_of_code_gets_a_line),
        cmocka_unit_test(numbers_are_short_and_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
