#include "base/maths.h"
#include "support/test.h"

TEST(agrees_with_libm)
{
    uint64_t random = 1;
    for (int i = 0; i < 20000; i++) {
        const double x = random_between(&random, -9, 9), y = random_between(&random, -9, 9);
        assert_near(maths_sin_turns(x), sin(2 * MATHS_PI * x), 2e-14);
        assert_near(maths_cos_turns(x), cos(2 * MATHS_PI * x), 2e-14);
        assert_near(maths_atan2_turns(y, x), atan2(y, x) / (2 * MATHS_PI), 1e-15);
        assert_near(maths_exp2(x) / exp2(x), 1, 1e-15);
        assert_near(maths_log2(fabs(x)), log2(fabs(x)), 4e-15);
        assert_near(maths_pow(fabs(x), y) / pow(fabs(x), y), 1, 1e-13);
    }
}

TEST(quarter_turns_are_exact)
{
    static const double sines[] = { 0, 1, 0, -1 };
    for (int quarter = -8; quarter <= 8; quarter++) {
        assert_near(maths_sin_turns(quarter / 4.0), sines[(quarter + 8) % 4], 0);
        assert_near(maths_cos_turns(quarter / 4.0), sines[(quarter + 9) % 4], 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agrees_with_libm),
        cmocka_unit_test(quarter_turns_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
