/* apEx's filters and three real projects, against pictures made by the projects' own shaders.
 * Textures of more than a megapixel take most of a minute, so they wait for KILN_TEST_ALL. */
#include "formats/file.h"
#include "support/baking.h"

enum { REDUCED_SIDE = 256, MOST_PIXELS = 1 << 20 };

typedef struct difference {
    double mean, far_share; /* in 255ths; of the values more than 2 away */
} difference;

static double box_mean(picture p, int x, int y, int channel, int across, int down)
{
    uint64_t sum = 0;
    for (int j = 0; j < down; j++)
        for (int i = 0; i < across; i++)
            sum += ((const uint16_t *)picture_row(&p, y * down + j))[4 * (x * across + i) + channel];
    return (double)sum / 65535 / (across * down);
}

static difference compare(picture baked, picture expected)
{
    require(expected.width == MIN(baked.width, REDUCED_SIDE) && expected.height == MIN(baked.height, REDUCED_SIDE) &&
                expected.channels == 4,
            "the reference is %d x %d", expected.width, expected.height);
    const double count = 4.0 * expected.width * expected.height;
    difference d = { 0 };
    for (int y = 0; y < expected.height; y++) {
        for (int i = 0; i < 4 * expected.width; i++) {
            const double mean =
                box_mean(baked, i / 4, y, i % 4, baked.width / expected.width, baked.height / expected.height);
            const double off = fabs(floor(255 * mean + 0.5) - ((const uint8_t *)picture_row(&expected, y))[i]);
            d.mean += off / count;
            d.far_share += (off > 2) / count;
        }
    }
    return d;
}

typedef struct tally {
    int listed, tried, missed;
    difference worst;
} tally;

/* A row of an index: project, GUID, page, name, native size. */
static void check_row(const kiln_recipe *recipe, const char *folder, const char *row, tally *t)
{
    char project[32], guid[33];
    picture baked = { .channels = 4, KILN_U16 };
    const char *size = row;
    for (int i = 0; i < 4; i++)
        size += strcspn(size, "\t") + 1;
    char *end;
    baked.width = (int)strtol(size, &end, 10);
    baked.height = (int)strtol(end + 1, NULL, 10);
    require(sscanf(row, "%31[^\t]\t%32[^\t]", project, guid) == 2, "a bad row");
    t->listed++;
    if (baked.width * baked.height > MOST_PIXELS && !getenv("KILN_TEST_ALL"))
        return;

    zone z = zone_open(NULL, NULL);
    const graph_output *output = recipe_find_output(&z, recipe, guid);
    require(output && picture_allocate(&z, &baked), "%s: %s", guid, z.error.message);
    require(output->about.width == baked.width && output->about.height == baked.height, "%s has the wrong size", guid);
    kiln_error error;
    require(kiln_bake(recipe, &(kiln_image){ guid, baked.pixels, .type = KILN_U16 }, 1,
                      &(kiln_bake_options){ .threads = 2 }, &error) == KILN_OK,
            "%s: %s", guid, error.message);
    const difference d = compare(baked, picture_at(shared_path(text_of("%s/%s/%s.png", folder, project, guid))));
    const bool passes = d.mean < 0.1 && d.far_share <= 0.005;
    if (!passes)
        print_message("%s %s \"%s\": mean error %.3f, %.2f%% off by more than 2\n", project, guid, output->about.name,
                      d.mean, 100 * d.far_share);
    zone_close(&z, NULL);
    t->tried++;
    t->missed += !passes;
    t->worst = (difference){ fmax(t->worst.mean, d.mean), fmax(t->worst.far_share, d.far_share) };
}

static void check_project(const char *path, const char *folder, const char *project, tally *t)
{
    bytes index;
    kiln_error error;
    if (!shared_path(path))
        skip();
    kiln_recipe *recipe = kiln_recipe_load(shared_path(path), NULL, &error);
    require(recipe, "%s:%d: %s: %s", path, error.line, error.node, error.message);
    require(file_read(test_zone(), shared_path(text_of("%s/index.tsv", folder)), &index), "no index");
    for (const char *row = (const char *)index.data; (row = strstr(row, text_of("\n%s\t", project)));)
        check_row(recipe, folder, ++row, t);
    kiln_recipe_free(recipe);
}

static void check_tally(tally t, int count)
{
    print_message("%d of %d tried; at worst a mean error of %.3f, and %.3f%% off by more than 2\n", t.tried, t.listed,
                  t.worst.mean, 100 * t.worst.far_share);
    assert_int_equal(t.listed, count);
    assert_true(t.tried > count / 2);
    assert_int_equal(t.missed, 0);
}

TEST(every_filter_gives_its_reference)
{
    tally t = { 0 };
    check_project("apx/filters/filters.apx", "apx/filters/expected", "filters", &t);
    check_tally(t, 95);
}

TEST(real_projects_give_their_references)
{
    static const char *const projects[] = { "supermode", "offscreen", "darkness" };
    tally t = { 0 };
    for (size_t i = 0; i < COUNT_OF(projects); i++)
        check_project(text_of("apx/projects/%s.apx", projects[i]), "apx/expected", projects[i], &t);
    check_tally(t, 252);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_filter_gives_its_reference),
        cmocka_unit_test(real_projects_give_their_references),
    };
    return shared_path("apx") ? cmocka_run_group_tests(tests, NULL, NULL) : EXIT_SKIPPED;
}
