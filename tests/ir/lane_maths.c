/* The IR's own functions against libm. Constants fold through the same code that the kernels run. */
#include "base/maths.h"
#include "ir/maths.h"
#include "ir/optimise.h"
#include "support/test.h"

static ir_builder ir;

static ir_value number(double value)
{
    if (!ir.zone)
        ir_begin(&ir, test_zone(), true);
    return ir_const(&ir, (float)value);
}

static double folded(ir_value value)
{
    float result;
    assert_true(ir_known(&ir, value, &result));
    return result;
}

TEST(functions_are_accurate)
{
    uint64_t random = 1;
    for (int i = 0; i < 5000; i++) {
        const float x = (float)random_between(&random, -8, 8), y = (float)random_between(&random, -8, 8);
        const float base = (float)random_between(&random, 0, 1), exponent = (float)random_between(&random, 0.05, 20);
        assert_near(folded(ir_exp2(&ir, number(8 * x))) / exp2(8.0 * x), 1, 3e-7);
        assert_near(folded(ir_log2(&ir, number(fabsf(x)))), log2(fabs((double)x)), 1e-6);
        assert_near(folded(ir_sin_turns(&ir, number(x))), sin(2 * MATHS_PI * x), 3e-7);
        assert_near(folded(ir_atan2_turns(&ir, number(y), number(x))), atan2((double)y, (double)x) / (2 * MATHS_PI),
                    1e-7);
        assert_near(folded(ir_pow(&ir, number(base), number(exponent))), pow((double)base, (double)exponent), 6e-7);
    }
}

TEST(edge_cases_are_as_documented)
{
    assert_near(folded(ir_pow(&ir, number(0), number(0))), 0, 0);
    assert_near(folded(ir_pow(&ir, number(0), number(0.01))), 0, 0);
    assert_near(folded(ir_pow(&ir, number(1), number(7.3))), 1, 0);
    assert_near(folded(ir_pow(&ir, number(0.5), number(INFINITY))), 0, 0);
    assert_true(isinf(folded(ir_pow(&ir, number(1.5), number(INFINITY)))));
    assert_near(folded(ir_saturate(&ir, number(NAN))), 0, 0);
    assert_near(folded(ir_div_or_zero(&ir, number(3), number(-0.0))), 0, 0);
    assert_near(folded(ir_floor(&ir, number(-3e9))), -3e9, 0);
    assert_near(folded(ir_floor(&ir, number(-1e-30))), -1, 0);
    assert_near(folded(ir_to_float(&ir, ir_to_int(&ir, number(1e30)))), 0x1p31, 128);
    assert_near(folded(ir_wrap_whole(&ir, number(-49), number(49))), 0, 0);
}

TEST(halves_round_toward_zero)
{
    uint64_t random = 2;
    for (int i = 0; i < 20000; i++) {
        const float x = (float)(exp2(random_between(&random, -27, 18)) * (i % 2 ? 1 : -1));
        const double step = ldexp(1, MAX(ilogbf(x), -14) - 10);
        assert_near(ir_fold_storage(x, IR_HALF), fmax(fmin(trunc(x / step) * step, 65504), -65504), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(functions_are_accurate),
        cmocka_unit_test(edge_cases_are_as_documented),
        cmocka_unit_test(halves_round_toward_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
