#include "support/packing.h"

static command_result succeeds(const char *command)
{
    const command_result result = run_command(command);
    require(result.status == 0, "%s: %s%s", command, result.out, result.err);
    return result;
}

static void fails(const char *command, int status, const char *message)
{
    const command_result result = run_command(command);
    assert_int_equal(result.status, status);
    assert_contains(result.err, message);
}

TEST(the_verbs_read_a_pack_without_its_files)
{
    succeeds("cp -r " PACK_DATA " source && kiln export source/everything.oll -o x.kiln &&"
             "kiln bake source/everything.oll --size 16 --set both.c=0.2 -o wanted &&"
             "kiln export source/everything.oll --size 16 -o wanted/m.glb && rm -r source");
    succeeds("kiln bake x.kiln --size 16 --set both.c=0.2 -o got && kiln export x.kiln --size 16 -o got/m.glb &&"
             "diff -r wanted got && kiln check x.kiln && kiln bake x.kiln --size 16 --set label.text=new");
    assert_contains(succeeds("kiln info x.kiln").out, "tint");
}

TEST(a_pack_unpacks_with_its_files)
{
    succeeds("kiln export " PACK_DATA "everything.oll -o y.kiln && kiln export y.kiln -o out/y.oll");
    assert_same_results(recipe_at(PACK_DATA "everything.oll"), recipe_at(scratch_path("out/y.oll")), "unpacked");
    succeeds("! grep -E 'spare|extras|Warm|idle|brighter' out/*.oll");
    succeeds("kiln export " PACK_DATA "everything.oll --keep unused,extras --keep descriptions -o y.kiln &&"
             "kiln export y.kiln -o out/y.oll && for word in spare extras Warm idle brighter; do "
             "grep -q $word out/*.oll || exit 1; done");
}

TEST(library_imports_are_packed)
{
    scratch_write("user.oll", recipe_text("{'imports': {'a': 'tiny/acid'}, 'operators': {'n': {'operator': 'a'}},"
                                          "'outputs': {'out': @n}}"));
    succeeds("kiln export user.oll -o user.kiln && kiln bake user.oll --size 8 -o a && export KILN_LIBRARY=/none &&"
             "kiln bake user.kiln --size 8 -o b && diff -r a b && kiln export user.kiln -o back/user.oll &&"
             "kiln bake back/user.oll --size 8 -o c && diff -r a c");
}

TEST(a_recipe_is_chosen_by_name)
{
    succeeds(
        "kiln export acid hive --drop-keys -o two.kiln && kiln bake two.kiln --recipe hive --size 8 -o p &&"
        "kiln bake hive --size 8 -o q && diff -r p q && kiln bake two.kiln --recipe hive --size 8 --set 0.bevel=0");
    fails("kiln bake two.kiln", 1, "acid, hive");
    fails("kiln bake two.kiln --recipe hove", 1, "acid, hive");
    fails("kiln export acid acid -o z.kiln", 1, "name of its own");
    fails("kiln export acid hive -o z.oll", 2, "one too many");
    fails("kiln export acid --keep more -o z.kiln", 2, "--keep takes");
    fails("kiln export acid --seed 2 -o z.kiln", 2, "when you bake");
    succeeds("! test -e z.kiln");
}

TEST(a_gltf_that_would_lose_its_rig_is_not_packed)
{
    fails("kiln export " KILN_SOURCE_DIR "/tests/release/0.1.0/dressed.oll -o z.kiln", 1,
          "a pack cannot hold the nodes");
}

TEST(a_header_holds_the_same_bytes)
{
    scratch_write("show.c", "#include <stdio.h>\n#include \"3-d.h\"\n"
                            "int main(void) { return !fwrite(pack_3_d_kiln, sizeof pack_3_d_kiln, 1, stdout); }");
    succeeds(
        "kiln export acid -o 3-d.h && kiln export acid -o acid.kiln && cc show.c -o show && ./show | cmp - acid.kiln");
}

/* In steps of 1/256, 0.3019 becomes 77/256; in half floats, 1000.3 becomes 1000.5. */
TEST(quantizing_reports_its_error)
{
    scratch_write(
        "fine.oll",
        recipe_text("{'operators': {'c': {'operator': 'uniform_color', 'parameters': {'output_color': 0.301900123456}},"
                    "'e': {'operator': 'expression', 'parameters': {'a': @c, 'code': '(a - 0.3) * 100'}}},"
                    "'outputs': {'height': @e}, 'meshes': {'m': {'primitive': 'cube'}},"
                    "'scene': [{'mesh': '#/meshes/m', 'translate': [1000.300123456, 0, 0]}]}"));
    const char *report = succeeds("kiln export fine.oll --quantize --size 4 -o rough.kiln").err;
    assert_contains(report, text_of("at most %ld in 255", lround(0.0019 * 25500) - lround((77 / 256.0 - 0.3) * 25500)));
    assert_contains(report, "by at most 0.2\n");
    succeeds("kiln export fine.oll -o fine.kiln && test $(wc -c < rough.kiln) -lt $(wc -c < fine.kiln)");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_verbs_read_a_pack_without_its_files),
        cmocka_unit_test(a_pack_unpacks_with_its_files),
        cmocka_unit_test(library_imports_are_packed),
        cmocka_unit_test(a_recipe_is_chosen_by_name),
        cmocka_unit_test(a_gltf_that_would_lose_its_rig_is_not_packed),
        cmocka_unit_test(a_header_holds_the_same_bytes),
        cmocka_unit_test(quantizing_reports_its_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
