/* export, check and info on a glTF, as a user runs them. */
#include "support/scenes.h"

#include "kiln/io.h"

static command_result run_on_tube(const char *command, int status)
{
    kiln_scene *scene = tube_scene(4);
    assert_int_equal(kiln_scene_save(scene, scratch_path("tube.glb"), NULL, NULL), KILN_OK);
    kiln_scene_free(scene);
    const command_result result = run_command(command);
    require(result.status == status, "%s gave %d: %s", command, result.status, result.err);
    return result;
}

/* Fully curled, the four joints are the corners of a square: the last is at (-1, 0). */
TEST(export_writes_the_pose_that_is_asked_for)
{
    static const char *const ways[] = { "--animation 0 --time 1", "--animation curl --time=99", "--time 1" };
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        const command_result result = run_on_tube(text_of("kiln export tube.glb -o new/pose.obj %s", ways[i]), 0);
        assert_string_equal(result.out, "new/pose.obj\n");
        assert_string_equal(result.err, "");
        run_on_tube("awk '$1 == \"v\" && ($2 + 1)^2 + $3^2 + ($4 - 0.25)^2 < 1e-10' new/pose.obj | grep .", 0);
    }
    run_on_tube("kiln export tube.glb -o a.obj --animation swell --time 2 && grep '^v 3 0 0.5 ' a.obj", 0);
    run_on_tube("kiln export tube.glb -o a.obj && grep '^v 0 3 0.25 ' a.obj", 0);
}

TEST(export_gives_the_same_bytes_every_time)
{
    run_on_tube("kiln export tube.glb -o a.glb --simplify 0.7 && kiln export tube.glb -o b.glb --simplify 0.7 -j 1 && "
                "cmp a.glb b.glb && ! cmp a.glb tube.glb",
                0);
    assert_contains(run_on_tube("kiln export tube.glb -o a.glb --simplify 0.01", 0).err, "warning: kept");
}

TEST(export_explains_what_it_refuses)
{
    assert_contains(run_on_tube("kiln export tube.glb", 2).err, "-o");
    assert_contains(run_on_tube("kiln export tube.glb -o no.stl", 2).err, ".gltf");
    assert_contains(run_on_tube("kiln export tube.glb -o ./tube.glb", 2).err, "the input itself");
    assert_contains(run_on_tube("kiln export tube.glb -o no.obj --time soon", 2).err, "--time takes a number");
    assert_contains(run_on_tube("kiln export tube.glb -o no.obj --simplify 50", 2).err, "--simplify");
    assert_contains(run_on_tube("kiln export tube.glb -o no.obj --mesh tube --time 1", 2).err, "--mesh");
    assert_contains(run_on_tube("kiln export tube.glb -o no.obj --animation 2", 1).err, "no animation \"2\"");
    assert_contains(run_on_tube("kiln export tube.glb -o no.obj --animation curly", 1).err, "did you mean \"curl\"");
    assert_contains(run_on_tube("kiln export tube.glb -o no.obj --mesh box", 1).err, "no mesh \"box\"");
    assert_contains(run_on_tube("kiln export tube.glb -o no.obj --limit faces=9", 1).err, "\"faces\" limit");
    run_on_tube("! ls no.*", 0);
}

TEST(check_reads_everything)
{
    const command_result result = run_on_tube("head -c 900 tube.glb >cut.glb && kiln export tube.glb -o t.gltf && "
                                              "rm t.bin && kiln check cut.glb tube.glb t.gltf",
                                              1);
    assert_contains(result.out, "tube.glb: ok");
    assert_contains(result.err, "cut.glb: error: the file is truncated");
    assert_contains(result.err, "t.bin");
    assert_contains(run_on_tube("kiln check --json cut.glb", 1).out, "\"ok\": false");
}

TEST(info_lists_what_is_inside)
{
    const char *text = run_on_tube("kiln info tube.glb | tr -s ' '", 0).out;
    assert_contains(text, "size at rest 0.5 x 3 x 0.5\n");
    assert_contains(text, "0 tube 36 vertices, 48 triangles, up to 4 joints a vertex, 1 morph target\n");
    assert_contains(text, "0 curl 1 s\n 1 swell 2 s\n");
    const char *json = run_on_tube("kiln info --json tube.glb | tr -d ' \\n'", 0).out;
    assert_contains(json, "\"skins\":[{\"name\":\"spine\",\"joints\":4}]");
    assert_contains(json, "\"max\":[0.25,3.0,0.25]");
}

TEST(the_example_runs)
{
    assert_contains(run_on_tube(KILN_BUILD_DIR "/examples/animate tube.glb", 0).out, "1.0 s: 3\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(export_writes_the_pose_that_is_asked_for),
        cmocka_unit_test(export_gives_the_same_bytes_every_time),
        cmocka_unit_test(export_explains_what_it_refuses),
        cmocka_unit_test(check_reads_everything),
        cmocka_unit_test(info_lists_what_is_inside),
        cmocka_unit_test(the_example_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
