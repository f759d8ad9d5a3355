/* The models of three real projects, against the figures that apEx's own mesh generation gives. */
#include "formats/file.h"
#include "kiln/io.h"
#include "support/models.h"

enum { GUID = 1, NAME, ALL_FIGURES, VISIBLE_FIGURES = ALL_FIGURES + 8, COLUMNS = VISIBLE_FIGURES + 9 };

static void split_row(const char *row, const char **cells)
{
    for (int i = 0; i < COLUMNS; i++) {
        const size_t length = strcspn(row, "\t\n");
        cells[i] = text_of("%.*s", (int)length, row);
        row += length + 1;
    }
}

/* A dash stands for a figure that the table does not give. */
static bool is_near(double actual, const char *cell, double tolerance)
{
    return same_text(cell, "-") || fabs(actual - strtod(cell, NULL)) <= tolerance;
}

static bool agrees(const kiln_recipe *recipe, const char **cells, int first)
{
    const model_facts facts = facts_of_model(recipe, cells[GUID]);
    const char **box = cells + first + 1, *area = cells[first + 7];
    double squares = 0;
    for (int axis = 0; axis < 3; axis++)
        squares += pow(strtod(box[3 + axis], NULL) - strtod(box[axis], NULL), 2);
    bool same = is_near((double)facts.triangles, cells[first], 0);
    same &= is_near(facts.area, area, 1e-4 * strtod(area, NULL));
    for (int i = 0; i < 6; i++)
        same &= is_near(facts.box[i], box[i], 1e-4 * sqrt(squares));
    if (!same)
        print_message("%s \"%s\", from column %d: %zu triangles for %s, area %g for %s\n", cells[GUID], cells[NAME],
                      first, facts.triangles, cells[first], facts.area, area);
    return same;
}

/* An object with no <Material> is drawn, so renaming those elements shows every object. */
static kiln_recipe *load(const char *project, bool show_all)
{
    bytes file;
    kiln_error error;
    require(file_read(test_zone(), shared_path(text_of("apx/projects/%s.apx", project)), &file), "no %s", project);
    for (char *at = (char *)file.data; show_all && (at = strstr(at, "<Material GUID"));)
        at[1] = 'X';
    kiln_recipe *recipe = kiln_recipe_parse((const char *)file.data, file.size, NULL, &error);
    require(recipe, "%s:%d: %s", project, error.line, error.message);
    return recipe;
}

static void check_columns(int first)
{
    static const char *const projects[] = { "supermode", "offscreen", "darkness" };
    bytes table;
    int tried = 0, missed = 0;
    require(file_read(test_zone(), shared_path("apx/models.tsv"), &table), "no table");
    for (size_t i = 0; i < COUNT_OF(projects); i++) {
        kiln_recipe *recipe = load(projects[i], first == ALL_FIGURES);
        for (const char *row = (const char *)table.data; (row = strstr(row, text_of("\n%s", projects[i])));) {
            const char *cells[COLUMNS];
            split_row(++row, cells);
            tried++;
            missed += !agrees(recipe, cells, first);
        }
        kiln_recipe_free(recipe);
    }
    assert_int_equal(tried, 191);
    assert_int_equal(missed, 0);
}

TEST(all_objects_of_each_model_give_its_figures)
{
    check_columns(ALL_FIGURES);
}

TEST(the_visible_objects_of_each_model_give_their_figures)
{
    check_columns(VISIBLE_FIGURES);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_objects_of_each_model_give_its_figures),
        cmocka_unit_test(the_visible_objects_of_each_model_give_their_figures),
    };
    return shared_path("apx") ? cmocka_run_group_tests(tests, NULL, NULL) : EXIT_SKIPPED;
}
