/* Each recipe in tests/data/oll against the picture that an independent evaluator made of it. */
#include "support/baking.h"

#include <glob.h>

static void check_case(const char *recipe_path)
{
    const picture expected = picture_at(text_of("%.*s.png", (int)strlen(recipe_path) - 4, recipe_path));
    const picture baked =
        bytes_of(recipe_at(recipe_path), "base_color", (kiln_bake_options){ expected.width, expected.height });
    assert_int_equal(baked.channels, expected.channels);
    for (int y = 0; y < baked.height; y++) {
        const uint8_t *ours = picture_row(&baked, y), *theirs = picture_row(&expected, y);
        for (int i = 0; i < baked.width * baked.channels; i++)
            require(abs(ours[i] - theirs[i]) <= 2, "%s: (%d, %d) is %d, not %d", recipe_path, i / 3, y, ours[i],
                    theirs[i]);
    }
}

TEST(every_case_is_within_2_of_255)
{
    glob_t found;
    assert_int_equal(glob(KILN_SOURCE_DIR "/tests/data/oll/*.oll", 0, NULL, &found), 0);
    assert_int_equal(found.gl_pathc, 30);
    for (size_t i = 0; i < found.gl_pathc; i++)
        check_case(found.gl_pathv[i]);
    globfree(&found);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(every_case_is_within_2_of_255) };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
