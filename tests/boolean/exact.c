/* The exact tests, on determinants that are known by construction and far too small for plain arithmetic. */
#include "mesh/boolean/exact.h"
#include "support/test.h"

#define STEP 0x1p-52

/* Adding a multiple of one row to another keeps the determinant, and makes the entries huge. */
static void shear_rows(uint64_t *seed, dvec3 *rows, uint32_t count)
{
    for (int i = 0; i < 1000; i++) {
        const uint32_t to = random_next(seed) % count, from = (to + 1 + random_next(seed) % (count - 1)) % count;
        const dvec3 sum = dvec3_step(rows[to], rows[from], random_next(seed) % 2 ? 1 : -1);
        if (dvec3_length(sum) < 0.5)
            rows[to] = sum;
    }
}

TEST(volumes_of_a_few_grid_steps_are_exact)
{
    uint64_t seed = 1;
    int plainly_wrong = 0;
    for (int trial = 0; trial < 500; trial++) {
        const int steps = trial % 5 - 2;
        dvec3 r[3] = { { STEP, 0, 0 }, { 0, STEP, 0 }, { STEP, STEP, steps * STEP } };
        shear_rows(&seed, r, 3);
        const double volume = steps * STEP * STEP * STEP;
        assert_true(exact_volume(r[0], r[1], r[2]) == volume);
        if (steps)
            assert_int_equal(exact_side(r[0], r[1], r[2], trial % 2 ? 1 : -1), steps > 0 ? 1 : -1);
        plainly_wrong += dvec3_dot(dvec3_cross(r[0], r[1]), r[2]) != volume;
    }
    assert_true(plainly_wrong > 100);
}

TEST(turns_of_one_grid_step_are_exact)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 300; trial++) {
        const int turn = trial % 3 - 1;
        dvec3 r[2] = { { STEP, 0, 0 }, { STEP, turn * STEP, 0 } };
        shear_rows(&seed, r, 2);
        const flat_point a = { 0.25, -0.125 }, b = { a.x + r[0].x, a.y + r[0].y }, c = { a.x + r[1].x, a.y + r[1].y };
        assert_int_equal(exact_turn(a, b, c), turn);
    }
}

TEST(ties_go_by_the_drift_along_x_then_y_then_z)
{
    const dvec3 x = { 0.5, 0, 0 }, y = { 0, 0.5, 0 }, z = { 0, 0, 0.5 }, zero = { 0 };
    for (int drift = -1; drift <= 1; drift += 2) {
        assert_int_equal(exact_side(dvec3_add(x, y), z, zero, drift), drift);
        assert_int_equal(exact_side(x, dvec3_add(y, z), zero, drift), -drift);
        assert_int_equal(exact_side(x, y, x, drift), drift);
        assert_int_equal(exact_side(x, x, y, drift), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(volumes_of_a_few_grid_steps_are_exact),
        cmocka_unit_test(turns_of_one_grid_step_are_exact),
        cmocka_unit_test(ties_go_by_the_drift_along_x_then_y_then_z),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
