/* kiln batch, held to what `kiln bake` writes for the same settings. */
#include "support/baking.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static void expect_summary(const char *command, int baked, int current, int failed)
{
    assert_contains(text_of("\n%s", run_expecting(failed > 0, command).err),
                    text_of("\n%d baked, %d up to date, %d failed", baked, current, failed));
}

static void expect_same_as_bake(const char *folder, const char *options)
{
    run_expecting(0, text_of("rm -rf single && kiln bake cloth.oll -o single %s && diff -r -x .kiln-stamp single %s",
                             options, folder));
}

static int start_afresh(void **state)
{
    (void)state;
    run_expecting(0, "rm -rf out list whole parts");
    scratch_write(
        "cloth.oll",
        recipe_text("{'size': 8, 'parameters': {'tint': '#808080', 'wear': {'default': 0.5, 'min': 0, 'max': 1}, "
                    "'count': [2, 2],"
                    "  'size': 1, 'lit': true},"
                    " 'operators': {'n': {'operator': 'perlin', 'parameters': {'count': $count}},"
                    "  'c': {'operator': 'expression', 'parameters': {'a': @n, 'b': $tint, 'c': $wear, 'd': $lit, "
                    "'code': '(a * b + c) * (0.3 + 0.3 * d)'}},"
                    "  'r': {'operator': 'expression', 'parameters': {'a': @n, 'b': $size, 'code': 'a * b'}}},"
                    " 'outputs': {'base_color': @c, 'roughness': @r}}"));
    return 0;
}

TEST(a_row_is_a_bake_and_leaves_nothing_to_the_next)
{
    scratch_write("list.csv", "recipe,name,seed,size,tint,n.gain,set:size,format,preset,outputs,# price\n"
                              "cloth.oll,red,3,12x5,#ff0000,0.9,,,,,9.99\n"
                              "cloth.oll,blue,,,#0000ff,0.2,,,,,\n"
                              "cloth.oll,,,,,,0.5,tga,unity,,\n"
                              "cloth.oll,../up,,,,,,,,roughness\n");
    expect_summary("kiln batch list.csv --set wear=0.1 --set tint=#00ff00 --seed 9", 4, 0, 0);
    expect_same_as_bake("list/red", "--set wear=0.1 --seed 3 --size 12x5 --set tint=#ff0000 --set n.gain=0.9");
    expect_same_as_bake("list/blue", "--set wear=0.1 --seed 9 --set tint=#0000ff --set n.gain=0.2");
    expect_same_as_bake("list/cloth-3",
                        "--set wear=0.1 --seed 9 --set tint=#00ff00 --set size=0.5 --format tga --preset unity");
    expect_same_as_bake("list/_._up", "--seed 9 --output roughness");
}

TEST(manifests_work_as_spreadsheets_save_them)
{
    static const char *const spellings[] = {
        "recipe,name,wear,count,lit,tint\ncloth.oll,a,0.25,\"3,5\",false,#123456",
        "\xef\xbb\xbfRecipe;NAME;Wear;Count;Lit;Tint\r\n.\\cloth.oll;a;0,25;3 5;FALSE;123456\r\n",
        "sep=;\rSpring \"colours;;\r;;\r\"recipe\";name;wear;count;lit;tint;;\r\r cloth.oll ;\"a\";25%;\"3,0; "
        "5\";0;#123456;;\r",
        "\tname\trecipe\twear\tcount\tlit\ttint\t#note\n# a remark\n0\ta\tcloth.oll\t2.5E-01\t[3, "
        "5]\tFalse\t#123456\t\"two\n\"\"lines\"\"\"\n",
        "[ // one row\n{\"Recipe\": \"cloth.oll\", \"name\": \"a\", \"wear\": 0.25, \"#note\": \"}\", \"seed\": null,"
        " \"parameters\": {\"count\": [3, 5], \"lit\": false, \"tint\": \"#123456\"}},\n]",
    };
    for (size_t i = 0; i < 2 * COUNT_OF(spellings); i++) {
        scratch_write("typed", spellings[i / 2]);
        expect_summary(text_of("rm -rf out; %s typed >list.txt && kiln batch list.txt -o out",
                               i % 2 ? "iconv -f UTF-8 -t UTF-16" : "cat"),
                       1, 0, 0);
        expect_same_as_bake("out/a", "--set wear=0.25 --set count=3,5 --set lit=false --set tint=#123456");
    }
}

TEST(what_cannot_be_read_is_named)
{
    static const char *const cases[][2] = {
        { " \n", "the manifest is empty" },
        { "cloth.oll,a\n", "no column is headed \"recipe\"" },
        { "PK\3\4", "save the sheet as CSV" },
        { "recipe,name\ncloth.oll,\xea\xee\xf4\xe5\n", "does not look like Windows-1252" },
        { "recipe,wear,Wear\n", "two columns are headed \"Wear\"" },
        { "recipe,wear\ncloth.oll,0,5\n", "cell 3, \"5\", has no heading" },
        { "recipe,seed\ncloth.oll,\"1,200\"\n", "may be thousands or a fraction" },
        { "recipe;seed\ncloth.oll;1.200\n", "may be thousands or a fraction" },
        { "recipe;count\ncloth.oll;3,5\n", "may be one number or two" },
        { "recipe,seed\ncloth.oll,1.5\n", "takes a whole number" },
        { "recipe,wear\ncloth.oll,1 cm\n", "takes one number" },
        { "recipe,waer\ncloth.oll,1\n", "did you mean \"wear\"?" },
        { "recipe,format\ncloth.oll,gif\n", "format takes one of" },
        { "[{\"recipe\": \"cloth.oll\",\n\n \"seed\" 1}]", "list.csv:3:1: error: malformed JSON" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_write("list.csv", cases[i][0]);
        assert_contains(run_expecting(1, "kiln batch list.csv").err, cases[i][1]);
    }
    run_expecting(2, "kiln batch list.csv --shard 3/2");
    run_expecting(2, "kiln batch list.csv --shard 1");
}

TEST(bad_rows_are_listed_and_the_rest_are_baked)
{
    scratch_write("list.csv", "recipe,name,wear\ncloth.oll,a,0.1\ncloth.oll,b,7\nnone.oll,c,0\ncloth.oll,\"d,0\n"
                              "cloth.oll,A,0.2\n,e,0\ncloth.oll,\"f\",0.3\n");
    const char *report = run_expecting(1, "kiln batch list.csv").err;
    assert_contains(report, "list.csv:3:1: error: b: ");
    assert_contains(report,
                    "2 baked, 0 up to date, 5 failed:\n  line 3, b\n  line 4, c\n  line 5\n  line 6, A\n  line 7\n");
    assert_string_equal(run_expecting(0, "ls list").out, "a\nf\n");
    expect_same_as_bake("list/a", "--set wear=0.1");
    expect_same_as_bake("list/f", "--set wear=0.3");

    scratch_write("list.json", recipe_text("[{'recipe': 'cloth.oll, 'seed': 1},\n{'recipe': 'cloth.oll'},\n"
                                           "{'recipe': 'cloth.oll', 'parameters': {'wear': 1},\n{'recipe': "
                                           "'cloth.oll'}, 5, {'recipe': 'cloth.oll'}]"));
    expect_summary("kiln batch list.json -o out", 3, 0, 3);
}

TEST(only_rows_whose_content_changed_are_baked_again)
{
    scratch_write("framed.oll",
                  recipe_text("{'size': 8, 'imports': {'cloth': 'cloth.oll'},"
                              " 'operators': {'c': {'operator': 'cloth'}}, 'outputs': {'base_color': @c}}"));
    scratch_write(
        "photo.oll",
        recipe_text("{'size': 8, 'operators': {'p': {'operator': 'image', 'parameters': {'path': 'p/base_color.png'}}},"
                    " 'outputs': {'base_color': @p}}"));
    scratch_write("list.csv", "recipe,name,seed\ncloth.oll,a,1\nframed.oll,b,1\nphoto.oll,c,1\n");
    expect_summary("kiln bake cloth.oll -o p && kiln batch list.csv", 3, 0, 0);
    expect_summary(
        "touch *.oll p/* && echo '// a comment' >>cloth.oll && mv list out && kiln batch list.csv -o out -j 1", 0, 3,
        0);
    expect_summary("mv out list && sed -i s/808080/909090/ cloth.oll && kiln batch list.csv", 2, 1, 0);
    expect_summary("kiln bake cloth.oll -o p && kiln batch list.csv", 1, 2, 0);
    expect_summary("sed -i s/a,1/a,2/ list.csv && kiln batch list.csv", 1, 2, 0);
    expect_summary("rm list/a/roughness.png && : >list/b/base_color.png && kiln batch list.csv", 2, 1, 0);
    expect_summary("kiln batch list.csv --force", 3, 0, 0);
    expect_summary("kiln batch list.csv --format png16", 3, 0, 0);
}

static void write_rows(const char *path, int count, bool json)
{
    FILE *file = fopen(scratch_path(path), "w");
    assert_non_null(file);
    fputs(json ? "[\n" : "recipe,seed,tint,outputs\n", file);
    for (int i = 0; i < count; i++)
        fprintf(file,
                json
                    ? "{\"recipe\": \"cloth.oll\", \"seed\": %d, \"tint\": \"#%06x\", \"outputs\": [\"base_color\"]},\n"
                    : "cloth.oll,%d,#%06x,base_color\n",
                i / 7, i * 1601);
    fputs(json ? "]\n" : "", file);
    fclose(file);
}

TEST(a_killed_batch_resumes)
{
    /* Nobody reads the paths past the 20th, so the batch stalls on the full pipe and cannot finish before the kill. */
    write_rows("list.csv", 400, false);
    const char *folder = text_of("out/%0200d/%0200d", 1, 2);
    run_expecting(137, text_of("rm -f pipe; mkfifo pipe; kiln batch list.csv -o %s >pipe & exec 3<pipe;"
                               " for i in $(seq 20); do read -r path <&3; done; kill -9 $!; wait $!",
                               folder));
    const int finished = (int)strtol(run_expecting(0, "find out -name .kiln-stamp | wc -l").out, NULL, 10);
    assert_in_range(finished, 20, 399);
    expect_summary(text_of("kiln batch list.csv -o %s", folder), 400 - finished, finished, 0);
    run_expecting(0, text_of("kiln batch list.csv -o whole && diff -r -x '*.tmp' whole %s", folder));
}

/* In KiB. The command runs under a process of its own, whose children are counted apart from this one's. */
static long peak_memory_of(const char *command)
{
    int channel[2];
    long peak = 0;
    assert_int_equal(pipe(channel), 0);
    const pid_t child = fork();
    if (child == 0) {
        struct rusage usage;
        peak = run_command(command).status == 0 && getrusage(RUSAGE_CHILDREN, &usage) == 0 ? usage.ru_maxrss : 0;
        _exit(write(channel[1], &peak, sizeof peak) < 0);
    }
    close(channel[1]);
    require(read(channel[0], &peak, sizeof peak) == sizeof peak && peak > 0, "`%s` failed", command);
    close(channel[0]);
    waitpid(child, NULL, 0);
    return peak;
}

TEST(ten_thousand_rows_run_in_flat_memory_and_their_shards_add_up)
{
#if defined(ADDRESS_SANITIZER)
    skip(); /* it would take minutes, and hold on to what was freed */
#endif
#define MEASURED "kiln batch -j 1 >/dev/null "
    write_rows("few.csv", 200, false);
    write_rows("list.csv", 10000, false);
    write_rows("list.json", 10000, true);
    const long few = peak_memory_of(MEASURED "few.csv -o out"), allowed = 2048;
    assert_in_range(peak_memory_of(MEASURED "list.csv -o whole"), 1, few + allowed);
    assert_in_range(peak_memory_of(MEASURED "list.json -o parts --shard 1/3"), 1, few + allowed);
    expect_summary("kiln batch list.csv -o parts --shard 2/3 >/dev/null", 3333, 0, 0);
    expect_summary("kiln batch list.csv -o parts --shard 0/3 >/dev/null", 3333, 0, 0);
    assert_string_equal(run_expecting(0, "diff -r whole parts && ls parts | wc -l").out, "10000\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_row_is_a_bake_and_leaves_nothing_to_the_next, start_afresh),
        cmocka_unit_test_setup(manifests_work_as_spreadsheets_save_them, start_afresh),
        cmocka_unit_test_setup(what_cannot_be_read_is_named, start_afresh),
        cmocka_unit_test_setup(bad_rows_are_listed_and_the_rest_are_baked, start_afresh),
        cmocka_unit_test_setup(only_rows_whose_content_changed_are_baked_again, start_afresh),
        cmocka_unit_test_setup(a_killed_batch_resumes, start_afresh),
        cmocka_unit_test_setup(ten_thousand_rows_run_in_flat_memory_and_their_shards_add_up, start_afresh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
