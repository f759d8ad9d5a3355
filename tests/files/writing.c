/* A limit on the size of files stands in for a full disk, and its signal for a kill in mid-write. */
#include "formats/file.h"
#include "support/baking.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* Its first files are smaller than 8 KiB in every format, and a later one is larger. */
static int write_recipes(void **state)
{
    (void)state;
    scratch_write("grain.oll", recipe_text("{'size': 160, 'operators': {'n': {'operator': 'white_noise'}},"
                                           " 'outputs': {'o': @n}}"));
    scratch_write(
        "ball.oll",
        recipe_text("{'size': 4, 'parameters': {'level': 0.5}, 'operators': {"
                    " 'i': {'operator': 'image', 'parameters': {'path': 'grain/o.png'}},"
                    " 'j': {'operator': 'image', 'parameters': {'path': 'dot/o.exr'}},"
                    " 'k': {'operator': 'add', 'parameters': {'summand_1': @j, 'summand_2': @i}},"
                    " 'n': {'operator': 'multiply', 'parameters': {'factor_1': @k, 'factor_2': $level}}},"
                    " 'outputs': {'o': @n}, 'materials': {'m': {'base_color': '#/outputs/o', 'metallic': $level}},"
                    " 'meshes': {'m': {'primitive': 'sphere', 'material': '#/materials/m'}}}"));
    scratch_write("rows.csv", "recipe,name\ngrain.oll,row\n");
    run_expecting(0, "kiln bake grain.oll && kiln bake grain.oll --size 1 --format exr -o dot &&"
                     " kiln export ball.oll -o ball.kiln");
    return 0;
}

/* Replaces all that the command writes with other bytes, and then runs it again on a full disk. */
static void assert_nothing_changes(const char *command, int blocks)
{
    run_expecting(0, text_of("rm -rf out old && %s && for f in $(find out -type f); do echo old >$f; done &&"
                             " rm -f out/row/.kiln-stamp && cp -r out old",
                             command));
    const char *err = run_expecting(1, text_of("ulimit -f %d && %s", blocks, command)).err;
    assert_contains(err, "cannot write \"out/");
    assert_contains(err, "File too large");
    run_expecting(0, "diff -r out old");
}

TEST(a_full_disk_leaves_the_old_images)
{
    static const char *const formats[] = { "png", "png16", "tga", "jpg", "exr", "ktx2" };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        assert_nothing_changes(text_of("kiln bake grain.oll -o out --format %s", formats[i]), 16);
    assert_nothing_changes("kiln batch rows.csv -o out", 16);
}

TEST(a_full_disk_leaves_every_file_of_an_export)
{
    static const char *const formats[] = { "glb", "gltf", "obj", "glsl", "kiln", "h" };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        assert_nothing_changes(text_of("kiln export ball.oll -o out/ball.%s", formats[i]), 16);
    assert_nothing_changes("kiln export ball.kiln -o out/ball.oll", 16);
    assert_nothing_changes("kiln export bricks -o out/bricks.oll", 1);
}

/* Writes `count` files, of which the last passes the limit, in a process that this kills. */
static void write_until_killed(const char *folder, size_t count)
{
    static const uint8_t zeros[2048];
    const bytes small = { zeros, 1 }, large = { zeros, sizeof zeros };
    new_file *files = ZONE_NEW(test_zone(), new_file, count);
    for (size_t i = 0; i < count; i++)
        files[i] = (new_file){ scratch_write(text_of("%s/%zu", folder, i), "old"), i + 1 < count ? &small : &large, 1 };
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGXFSZ, SIG_DFL);
        setrlimit(RLIMIT_CORE, &(struct rlimit){ 0, 0 });
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){ 1024, 1024 });
        _exit(files_write(test_zone(), files, count));
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGXFSZ);
    for (size_t i = 0; i < count; i++)
        assert_string_equal(scratch_read(text_of("%s/%zu", folder, i)), "old");
}

TEST(a_kill_leaves_the_old_files_and_the_next_write_tidies_up)
{
    write_until_killed("one", 1);
    /* So many that some drafts must have names, as all do on a file system that makes no nameless files. */
    write_until_killed("many", 70);
    run_expecting(0, "ls -A many | grep -q draft");
    scratch_write("one/0", "new");
    scratch_write("many/0", "new");
    assert_string_equal(run_expecting(0, "ls -A one; ls -A many | wc -l").out, "0\n70\n");
}

TEST(drafts_of_other_computers_are_left_for_a_day)
{
    run_expecting(0, "mkdir shared && cd shared && touch .kiln-draft-other-1-0 &&"
                     " touch -d '2 days ago' .kiln-draft-other-2-0 .kiln-stamp");
    scratch_write("shared/file", "");
    assert_string_equal(run_expecting(0, "LC_ALL=C ls -A shared").out, ".kiln-draft-other-1-0\n.kiln-stamp\nfile\n");
}

TEST(what_is_in_the_way_is_found_before_anything_is_replaced)
{
    scratch_write("way/ball.mtl", "old");
    assert_contains(run_expecting(1, "mkdir way/ball.obj && kiln export ball.oll -o way/ball.obj").err,
                    "a folder has that name");
    assert_contains(run_expecting(1, "mkfifo way/p.glb && kiln export ball.oll -o way/p.glb").err,
                    "a pipe has that name");
    assert_string_equal(run_expecting(0, "cat way/ball.mtl; ls -A way | wc -l").out, "old3\n");
    assert_contains(run_expecting(1, "cp ball.oll b.json && kiln export b.json -o b.glsl").err,
                    "would replace the recipe");
    run_expecting(0, "cmp ball.oll b.json");
}

TEST(a_replaced_file_keeps_its_permissions)
{
    scratch_write("private", "old");
    run_expecting(0, "chmod 600 private");
    scratch_write("private", "new");
    assert_string_equal(run_expecting(0, "stat -c %a private").out, "600\n");
}

TEST(a_failed_write_to_the_standard_output_is_an_error)
{
    static const char *const arguments[] = {
        "--version", "bake --help", "ops", "info grain.oll --json", "bake grain.oll -o out", "batch rows.csv -o listed",
    };
    for (size_t i = 0; i < COUNT_OF(arguments); i++)
        assert_contains(run_expecting(1, text_of("kiln %s >/dev/full", arguments[i])).err,
                        "cannot write the standard output");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_disk_leaves_the_old_images),
        cmocka_unit_test(a_full_disk_leaves_every_file_of_an_export),
        cmocka_unit_test(a_kill_leaves_the_old_files_and_the_next_write_tidies_up),
        cmocka_unit_test(drafts_of_other_computers_are_left_for_a_day),
        cmocka_unit_test(what_is_in_the_way_is_found_before_anything_is_replaced),
        cmocka_unit_test(a_replaced_file_keeps_its_permissions),
        cmocka_unit_test(a_failed_write_to_the_standard_output_is_an_error),
    };
    return cmocka_run_group_tests(tests, write_recipes, NULL);
}
