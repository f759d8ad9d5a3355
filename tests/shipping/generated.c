/* What `kiln generate` prints, read by ajv, groff and bash. */
#include "support/baking.h"

#include <unistd.h>

#define NODE_TESTS KILN_SOURCE_DIR "/tests/node"

static const char *output_of(const char *command)
{
    const command_result result = run_command(command);
    if (result.status == 127)
        skip();
    require(result.status == 0 && !result.err[0], "`%s` gave %d: %s", command, result.status, result.err);
    return result.out;
}

#define NODE(text) "{'operators': {'n': {" text "}}, 'outputs': {'base_color': @n}}"

TEST(the_schema_takes_the_library_and_refuses_what_kiln_complains_of)
{
    static const char *const mistakes[] = {
        NODE("'operator': 'perlim'"),
        NODE("'operator': 'perlin', 'parameters': {'octavez': 3}"),
        NODE("'operator': 'perlin', 'parameters': {'octaves': 3000}"),
        NODE("'operator': 'perlin', 'parameters': {'count': [4, -1]}"),
        NODE("'operator': 'perlin', 'parameters': {'gain': 'high'}"),
        NODE("'operation': 'bricks', 'parameters': {'output': 'mortar?'}"),
        NODE("'parameters': {}"),
        "{'meshes': {'m': {'primitive': 'teapot?'}}}",
        "{'meshes': {'m': {'primitive': 'cube', 'filters': [{'filter': 'subdivide', 'parameters': {'level': 1}}]}}}",
        "{'meshes': {'m': {'primitive': 'cube'}}, 'materials': {'paint': {'shine': 1}}}",
        "{'meshes': {'m': {'primitive': 'cube'}}, 'sceen': []}",
    };
    if (access(NODE_TESTS "/node_modules/ajv", F_OK) != 0)
        skip();
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        scratch_write(text_of("bad-%zu.oll", i), recipe_text(mistakes[i]));
        require(run_command(text_of("kiln check bad-%zu.oll", i)).err[0], "kiln accepts %s", mistakes[i]);
    }
    const char *verdicts =
        output_of("kiln generate schema >schema.json && node " NODE_TESTS "/validate-recipes.js schema.json bad-*.oll"
                  " $(find " KILN_SOURCE_DIR "/library " KILN_SOURCE_DIR
                  "/examples -name node_modules -prune -o -name '*.oll' -print)");
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        require(strstr(verdicts, text_of("invalid bad-%zu.oll", i)), "the schema accepts %s", mistakes[i]);
    const char *refused = strstr(verdicts, "invalid " KILN_SOURCE_DIR);
    require(!refused, "%.1000s", refused);
    assert_contains(verdicts, "\nvalid " KILN_SOURCE_DIR "/library/bricks.oll");
}

TEST(the_man_page_is_clean_and_has_every_option)
{
    const char *page = output_of("kiln generate man >kiln.1 && groff -man -ww -Tascii -P-cbou kiln.1");
    assert_contains(page, "-o, --directory DIR");
    scratch_write("page.txt", page);
    assert_string_equal(
        output_of("for verb in $(kiln --help | awk '/^  [a-z]/ { print $1 }'); do kiln $verb --help; done |"
                  " grep -o -e '--[a-z-]*' | sort -u | while read -r o; do grep -q -e $o page.txt || echo $o; done"),
        "");
}

static const char *completed(const char *words)
{
    return output_of(
        text_of("bash -c '. <(kiln generate bash); COMP_WORDS=(kiln %s); COMP_CWORD=$((${#COMP_WORDS[@]} - 1));"
                " _kiln; IFS=,; echo \"${COMPREPLY[*]}\"'",
                words));
}

TEST(bash_completes_verbs_options_values_recipes_and_files)
{
    scratch_write("my list.csv", "");
    assert_string_equal(completed("ba"), "bake,batch\n");
    assert_string_equal(completed("batch --sh"), "--shard\n");
    assert_string_equal(completed("bake --preset un"), "unity,unreal\n");
    assert_string_equal(completed("bake --format = k"), "ktx2\n");
    assert_string_equal(completed("batch my"), "my list.csv\n");
    assert_contains(completed("bake bri"), "bricks");
    assert_contains(completed("ops perl"), "perlin");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_schema_takes_the_library_and_refuses_what_kiln_complains_of),
        cmocka_unit_test(the_man_page_is_clean_and_has_every_option),
        cmocka_unit_test(bash_completes_verbs_options_values_recipes_and_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
