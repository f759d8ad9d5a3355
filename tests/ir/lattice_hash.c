/* The lattice hash against what independent uniform numbers would do. Bounds are 5.5 standard errors, which a perfect
 * hash passes in all of these tests together with odds of about 10,000 to 1. */
#define LANES 1
#include "base/maths.h"
#include "ir/lane_lattice.h"
#include "support/test.h"

enum { SIDE = 128, CELLS = SIDE * SIDE, STREAMS = 9 };
#define BOUND (5.5 / SIDE)

static const int corners[][3] = {
    { 0, 0, 0 },
    { -SIDE / 2, -SIDE / 2, 0 },
    { -70000, -SIDE, -3 },
    { 1 << 20, -(1 << 20), 17 },
    { (1 << 30) - 999, 1 - (1 << 30), 1 << 24 },
};

/* Scaled to variance 1. A stream is one axis of one field. */
static double draw(int x, int y, int z, uint32_t seed, int stream)
{
    const vu sum = lattice_axis_hash((vi){ x }, 0, seed) + lattice_axis_hash((vi){ y }, 1, seed) +
                   lattice_axis_hash((vi){ z }, 2, seed);
    return lattice_draw(lattice_hash(sum, stream / 3), stream % 3)[0] * 0x1p-31 * sqrt(3);
}

typedef struct patch {
    double at[CELLS];
} patch;

static void fill(patch *p, const int corner[3], int dx, int dy, int dz, uint32_t seed, int stream)
{
    for (int i = 0; i < CELLS; i++)
        p->at[i] = draw(corner[0] + i % SIDE + dx, corner[1] + i / SIDE + dy, corner[2] + dz, seed, stream);
}

static double mean_product(const patch *a, const patch *b)
{
    double sum = 0;
    for (int i = 0; i < CELLS; i++)
        sum += a->at[i] * b->at[i];
    return sum / CELLS;
}

static patch first, second;

TEST(draws_are_uniform)
{
    enum { BINS = 64 };
    for (size_t c = 0; c < COUNT_OF(corners); c++) {
        for (int stream = 0; stream < STREAMS; stream++) {
            double counts[BINS] = { 0 }, chi_square = 0, mean = 0;
            fill(&first, corners[c], 0, 0, 0, seed_for(0, (uint32_t)c), stream);
            for (int i = 0; i < CELLS; i++) {
                counts[MIN((int)((first.at[i] / sqrt(3) + 1) * BINS / 2), BINS - 1)]++;
                mean += first.at[i] / CELLS;
            }
            for (int bin = 0; bin < BINS; bin++)
                chi_square += pow(counts[bin] - (double)CELLS / BINS, 2) * BINS / CELLS;
            assert_near(mean, 0, BOUND);
            assert_near(chi_square, BINS - 1, 5.5 * sqrt(2 * BINS));
        }
    }
}

TEST(lanes_and_seeds_are_uncorrelated)
{
    for (size_t c = 0; c < COUNT_OF(corners); c++) {
        for (int a = 0; a < STREAMS; a++) {
            fill(&first, corners[c], 0, 0, 0, seed_for(1, 0), a);
            for (int b = 0; b < a; b++) {
                fill(&second, corners[c], 0, 0, 0, seed_for(1, 0), b);
                assert_near(mean_product(&first, &second), 0, BOUND);
            }
            fill(&second, corners[c], 0, 0, 0, seed_for(1, 1), a);
            assert_near(mean_product(&first, &second), 0, BOUND);
        }
    }
}

TEST(no_shift_repeats_the_field)
{
    for (size_t c = 0; c < COUNT_OF(corners) - 1; c++) {
        for (int stream = 0; stream < 3; stream++) {
            fill(&first, corners[c], 0, 0, 0, seed_for(2, 0), stream);
            for (int bit = 0; bit < 30; bit++) {
                for (int axis = 0; axis < 3; axis++) {
                    fill(&second, corners[c], (axis == 0) << bit, (axis == 1) << bit, (axis == 2) << bit,
                         seed_for(2, 0), stream);
                    assert_near(mean_product(&first, &second), 0, BOUND);
                }
            }
        }
    }
}

/* Hashes that combine axes by sum or exclusive or are prone to these. */
TEST(there_is_no_mirror_symmetry_and_no_rectangle_rule)
{
    for (int stream = 0; stream < STREAMS; stream++) {
        double through_origin = 0, across_diagonal = 0, rectangles = 0;
        for (int i = 0; i < CELLS; i++) {
            const int x = i % SIDE + 1, y = i / SIDE + SIDE + 1;
            const uint32_t seed = seed_for(3, 0);
            const double here = draw(x, y, 0, seed, stream);
            through_origin += here * draw(-x, -y, 0, seed, stream) / CELLS;
            across_diagonal += here * draw(y, x, 0, seed, stream) / CELLS;
            rectangles += here * draw(x + 1, y, 0, seed, stream) * draw(x, y + 1, 0, seed, stream) *
                          draw(x + 1, y + 1, 0, seed, stream) / CELLS;
        }
        assert_near(through_origin, 0, BOUND);
        assert_near(across_diagonal, 0, BOUND);
        assert_near(rectangles, 0, BOUND);
    }
}

/* Stripes and grids, the patterns an eye finds, are peaks in the spectrum. The power of white noise at one frequency is
 * exponential, so it passes 26 times its mean once in 2e11. */
static double highest_power(const patch *p)
{
    static double real[CELLS], imaginary[CELLS];
    double cosines[SIDE], sines[SIDE], highest = 0;
    for (int k = 0; k < SIDE; k++) {
        cosines[k] = cos(2 * MATHS_PI * k / SIDE);
        sines[k] = sin(2 * MATHS_PI * k / SIDE);
    }
    for (int i = 0; i < CELLS; i++) {
        real[i] = imaginary[i] = 0;
        for (int x = 0; x < SIDE; x++) {
            real[i] += p->at[i / SIDE * SIDE + x] * cosines[i % SIDE * x % SIDE];
            imaginary[i] += p->at[i / SIDE * SIDE + x] * sines[i % SIDE * x % SIDE];
        }
    }
    for (int i = 0; i < CELLS; i++) {
        double a = 0, b = 0;
        for (int y = 0; y < SIDE; y++) {
            const int from = y * SIDE + i % SIDE, phase = i / SIDE * y % SIDE;
            a += real[from] * cosines[phase] - imaginary[from] * sines[phase];
            b += real[from] * sines[phase] + imaginary[from] * cosines[phase];
        }
        highest = fmax(highest, (a * a + b * b) / CELLS);
    }
    return highest;
}

TEST(the_spectrum_has_no_peak)
{
    for (size_t c = 0; c < COUNT_OF(corners); c++) {
        for (int stream = 0; stream < STREAMS; stream++) {
            fill(&first, corners[c], 0, 0, 0, seed_for(4, (uint32_t)stream), stream);
            assert_near(highest_power(&first), 0, 26);
        }
    }
}

static float noise_value(const ir_octave *octave, float x, float y)
{
    const noise_axis axes[3] = { noise_axis_at((vf){ x }, octave, 0), noise_axis_at((vf){ y }, octave, 1),
                                 noise_axis_at((vf){ 0 }, octave, 2) };
    return noise_at(axes, octave, 0, false)[0];
}

TEST(a_period_repeats_the_noise_and_nothing_shorter_does)
{
    for (int period = 1; period < 70; period++) {
        const ir_octave octave = {
            { 1, 1, 1 }, .period = { (float)period, (float)period + 2 }, .amplitude = 1, .seed = 7
        };
        for (int cell = -period; cell < period; cell++) {
            const float x = (float)cell + 0.625f, y = 0.25f, here = noise_value(&octave, x, y);
            assert_near(noise_value(&octave, x + (float)period, y), here, 0);
            assert_near(noise_value(&octave, x - 1000.0f * (float)period, y - 3.0f * (float)(period + 2)), here, 0);
            assert_true(period == 1 || noise_value(&octave, x + 1, y) != here);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(draws_are_uniform),
        cmocka_unit_test(lanes_and_seeds_are_uncorrelated),
        cmocka_unit_test(no_shift_repeats_the_field),
        cmocka_unit_test(there_is_no_mirror_symmetry_and_no_rectangle_rule),
        cmocka_unit_test(the_spectrum_has_no_peak),
        cmocka_unit_test(a_period_repeats_the_noise_and_nothing_shorter_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
