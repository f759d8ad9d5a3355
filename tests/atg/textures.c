/* ATG files against the SHA-256 of what Aardbei's own library makes of them. */
#include "formats/file.h"
#include "support/baking.h"

static int check_hashes(const char *folder)
{
    FILE *list = fopen(text_of("%s/expected-rgb.sha256.txt", folder), "r");
    require(list, "no hashes in %s", folder);
    int count = 0;
    for (char hash[65], name[100]; fscanf(list, "%64s %99s", hash, name) == 2; count++) {
        const picture p =
            bytes_of(recipe_at(text_of("%s/%s", folder, name)), "base_color", (kiln_bake_options){ 256, 256 });
        file_write(test_zone(), scratch_path("rgb"), &(bytes){ p.pixels, 256 * 256 * 3 }, 1);
        require(strncmp(run_command("sha256sum rgb").out, hash, 64) == 0, "%s differs from the original", name);
    }
    fclose(list);
    return count;
}

TEST(each_command_gives_the_originals_bytes)
{
    assert_true(check_hashes(KILN_SOURCE_DIR "/tests/data/atg") >= 25);
}

TEST(so_do_real_files)
{
    if (!shared_path("atg"))
        skip();
    assert_int_equal(check_hashes(shared_path("atg")), 47);
}

static const char *write_atg(const char *name, const void *data, size_t size)
{
    file_write(test_zone(), scratch_path(name), &(bytes){ data, size }, 1);
    return name;
}

TEST(it_bakes_at_256_and_serves_as_an_image_and_survives_export)
{
    scratch_write("uses.oll", recipe_text("{'size': 256, 'outputs': {'base_color': @i}, 'operators': {'i': "
                                          "{'operator': 'image', 'parameters': {'path': 'twirl.atg'}}}}"));
    const command_result result =
        run_command("cp " KILN_SOURCE_DIR "/tests/data/atg/twirl.atg . && kiln export twirl.atg -o copy.oll &&"
                    "kiln bake twirl.atg uses.oll copy.oll && diff -r twirl uses && diff -r twirl copy");
    require(result.status == 0, "%s", result.err);
    assert_int_equal(picture_at(scratch_path("twirl/base_color.png")).width, 256);
}

TEST(text_lies_inside_its_cell)
{
    static const uint8_t file[4 + 9 + 128] = { 'A', 'T', 'G', 1, 0x29, 0, 0, 20, 7, 30, 100, 0, 0, 'H', 0xe9, 'g' };
    const picture p = picture_at(scratch_path(write_atg("text.atg", file, sizeof file)));
    int inked = 0;
    for (int i = 0; i < 256 * 256; i++) {
        if (((const uint8_t *)p.pixels)[3 * i] > 127) {
            assert_true(i % 256 >= 30 && i % 256 < 30 + 3 * 40 && i / 256 >= 100 && i / 256 < 140);
            inked++;
        }
    }
    assert_in_range(inked, 200, 1600);
}

TEST(faults_name_the_record)
{
    static const struct {
        const char *data, *message;
        size_t size;
    } cases[] = {
        { "ATG", "cut short", 3 },
        { "ATG\2\6\0\0\0\0\0\0\0\0\6", "record 2 of 2", 14 },
        { "ATG\1\x28\0\0\0\0\0\0\0\0", "record 1 of 1", 13 },
        { "ATG\1\x1a\0\4\0\0\0\0\0\0", "record 1 (add, at byte 4): it names layer 4", 13 },
        { "ATG\1\5\0\0\3\0\0\0\0\0", "power of two", 13 },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const command_result result =
            run_command(text_of("kiln bake %s", write_atg("bad.atg", cases[i].data, cases[i].size)));
        assert_int_equal(result.status, 1);
        assert_contains(result.err, cases[i].message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_command_gives_the_originals_bytes),
        cmocka_unit_test(so_do_real_files),
        cmocka_unit_test(it_bakes_at_256_and_serves_as_an_image_and_survives_export),
        cmocka_unit_test(text_lies_inside_its_cell),
        cmocka_unit_test(faults_name_the_record),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
