/* The cases of ../shared/mesh/csg, whose volumes, areas and topology were measured with Manifold. */
#include "base/array.h"
#include "support/solids.h"

typedef struct shared_case {
    char name[64], files[2][80], operation[16];
    solid_report expected;
} shared_case;

static FILE *open_shared(const char *name)
{
    FILE *file = fopen(shared_path(text_of("mesh/csg/%s", name)), "r");
    require(file, "cannot read %s", name);
    return file;
}

/* These files hold only plain vertices and triangles. */
static boolean_solid read_operand(const char *name)
{
    ARRAY(double) positions = { 0 };
    ARRAY(uint32_t) triangles = { 0 };
    FILE *file = open_shared(name);
    for (char line[256]; fgets(line, sizeof line, file);) {
        char *next = line + 1;
        for (int i = 0; i < 3 && line[0] == 'v'; i++)
            assert_true(ARRAY_PUSH(test_zone(), &positions, strtod(next, &next)));
        for (int i = 0; i < 3 && line[0] == 'f'; i++)
            assert_true(ARRAY_PUSH(test_zone(), &triangles, strtol(next, &next, 10) - 1));
    }
    fclose(file);
    return (boolean_solid){ name, positions.items, triangles.items, positions.count / 3, triangles.count / 3 };
}

static void check_result(const shared_case *c, boolean_solid result)
{
    const solid_report actual = inspect_solid(result), expected = c->expected;
    require(fabs(actual.volume - expected.volume) <= 1e-8 * expected.volume &&
                fabs(actual.area - expected.area) <= 1e-8 * expected.area,
            "%s has volume %.10g and area %.10g, not %.10g and %.10g", c->name, actual.volume, actual.area,
            expected.volume, expected.area);
    require(actual.components == expected.components && actual.genus == expected.genus,
            "%s has %d components and genus %d, not %d and %d", c->name, actual.components, actual.genus,
            expected.components, expected.genus);
    require(actual.least_height > 0, "%s has a triangle without area", c->name);
}

/* Turning both operands replaces each exact contact with one that is off by rounding. */
static void check_case(const shared_case *c)
{
    zone *z = test_zone();
    const boolean_operation operation = same_text(c->operation, "union")        ? BOOLEAN_UNION
                                        : same_text(c->operation, "difference") ? BOOLEAN_DIFFERENCE
                                                                                : BOOLEAN_INTERSECTION;
    const boolean_solid a = read_operand(c->files[0]), b = read_operand(c->files[1]);
    check_result(c, combined_solid(z, operation, a, b));
    if (operation != BOOLEAN_DIFFERENCE)
        check_result(c, combined_solid(z, operation, b, a));
    uint64_t seed = 1;
    for (int i = 0; i < 4; i++) {
        const affine turn = random_turn(&seed);
        check_result(c, combined_solid(z, operation, mapped_solid(z, a, turn), mapped_solid(z, b, turn)));
    }
}

TEST(every_case_matches_as_given_swapped_and_turned)
{
    FILE *table = open_shared("cases.tsv");
    int count = 0;
    for (char line[512]; fgets(line, sizeof line, table);) {
        shared_case c = { 0 };
        if (sscanf(line, "%63s %79s %79s %15s %lf %lf %d %d", c.name, c.files[0], c.files[1], c.operation,
                   &c.expected.volume, &c.expected.area, &c.expected.components, &c.expected.genus) == 8) {
            check_case(&c);
            count++;
        }
    }
    fclose(table);
    assert_true(count >= 24);
}

int main(void)
{
    if (!shared_path("mesh/csg/cases.tsv"))
        return EXIT_SKIPPED;
    const struct CMUnitTest tests[] = { cmocka_unit_test(every_case_matches_as_given_swapped_and_turned) };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
