/* The public API, as a program that embeds kiln uses it. */
#include "support/baking.h"
#include "support/budget.h"

/* The value at q is (x, y, 2x - 0.5, 0.25). */
static kiln_recipe *ramps(void)
{
    return recipe_of("{'size': [37, 5], 'parameters': {'shift': {'default': [0, 0, -0.5, 0.25], 'min': -1, 'max': 1}}, "
                     "'operators': {"
                     "'uv': {'operator': 'uvw_coordinate'},"
                     "'m': {'operator': 'matrix_multiply', 'parameters': {'vector': @uv, 'matrix': [1,0,2,0, 0,1,0,0, "
                     "0,0,0,0, 0,0,0,0]}},"
                     "'out': {'operator': 'add', 'parameters': {'summand_1': @m, 'summand_2': $shift}}},"
                     "'outputs': {'12345678rgb': @out, 'roughness': @out, 'normal': @out, 'decal': {'\\$ref': "
                     "'#/operators/out', 'channels': 'rgba'}}}");
}

TEST(outputs_describe_themselves)
{
    const kiln_recipe *recipe = ramps();
    static const kiln_output expected[] = {
        { "base_color", 3, true }, { "roughness", 1, false }, { "normal", 3, false }, { "decal", 4, true }
    };
    assert_int_equal(kiln_output_count(recipe), 4);
    for (size_t i = 0; i < 4; i++) {
        const kiln_output output = kiln_output_at(recipe, i);
        assert_string_equal(output.name, expected[i].name);
        assert_true(output.channels == expected[i].channels && output.srgb == expected[i].srgb && output.width == 37 &&
                    output.height == 5);
    }
    assert_null(kiln_output_at(recipe, 4).name);
}

static double sample_at(const uint8_t *row, int index, kiln_sample_type type)
{
    uint16_t word;
    float number;
    memcpy(&word, row + 2 * index, sizeof word);
    memcpy(&number, row + 4 * index, sizeof number);
    return type == KILN_U8 ? row[index] / 255.0 : type == KILN_U16 ? word / 65535.0 : number;
}

static void check_layout(const kiln_recipe *recipe, kiln_output output, int channels, kiln_sample_type type)
{
    enum { STRIDE = 37 * 16 + 3, UNTOUCHED = 0xa5 };
    static uint8_t pixels[6][STRIDE];
    memset(pixels, UNTOUCHED, sizeof pixels);
    assert_int_equal(kiln_bake(recipe, &(kiln_image){ output.name, pixels, channels, type, STRIDE }, 1, NULL, NULL),
                     KILN_OK);
    for (int y = 0; y < 5; y++) {
        for (int i = 0; i < 37 * channels; i++) {
            const int c = i % channels, x = i / channels;
            const double lanes[] = { (x + 0.5) / 37, (y + 0.5) / 5, 2 * (x + 0.5) / 37 - 0.5 };
            const double wanted = channels % 2 == 0 && c == channels - 1 ? (output.channels == 4 ? 0.25 : 1)
                                                                         : lanes[output.channels == 1 ? 0 : c];
            assert_near(sample_at(pixels[y], i, type), type == KILN_F32 ? wanted : CLAMP(wanted, 0, 1),
                        1e-6 + (type == KILN_U8    ? 0.5 / 255
                                : type == KILN_U16 ? 0.5 / 65535
                                                   : 0));
        }
        for (size_t i = 37 * (size_t)channels * sample_size(type); i < STRIDE; i++)
            assert_int_equal(pixels[y][i], UNTOUCHED);
    }
    assert_int_equal(pixels[5][0], UNTOUCHED);
}

TEST(every_layout_is_filled_and_nothing_beside_it)
{
    const kiln_recipe *recipe = ramps();
    for (size_t output = 0; output < 4; output++)
        for (int channels = 1; channels <= 4; channels++)
            for (int type = KILN_U8; type <= KILN_F32; type++)
                check_layout(recipe, kiln_output_at(recipe, output), channels, (kiln_sample_type)type);
}

TEST(a_parameter_can_be_set_and_a_bad_one_changes_nothing)
{
    kiln_recipe *recipe = ramps();
    kiln_error error;
    assert_int_equal(kiln_set(recipe, "shift", (double[]){ 0, 0, 0, 0.75 }, 4, NULL), KILN_OK);
    assert_int_equal(kiln_set(recipe, "shift", (double[]){ 5 }, 1, &error), KILN_BAD_OPTION);
    assert_contains(error.message, "from -1 to 1");
    assert_int_equal(kiln_set(recipe, "shift", (double[]){ NAN }, 1, &error), KILN_BAD_OPTION);
    assert_int_equal(kiln_set(recipe, "shfit", (double[]){ 0 }, 1, &error), KILN_BAD_OPTION);
    assert_contains(error.message, "did you mean \"shift\"");
    assert_int_equal(kiln_set(recipe, "m.vectr", (double[]){ 0 }, 1, &error), KILN_BAD_OPTION);
    assert_contains(error.message, "did you mean \"vector\"");
    assert_int_equal(kiln_set(recipe, "m.matrix", (double[]){ 0, 1 }, 2, &error), KILN_BAD_OPTION);
    assert_int_equal(kiln_set_text(recipe, "m.vector", "#/operators/out", &error), KILN_BAD_OPTION);
    assert_contains(error.message, "cycle");
    assert_int_equal(kiln_set_text(recipe, "m.vector", "#ff3300", NULL), KILN_OK);
    const float *pixel = field_of(recipe, 1, 1).lanes;
    assert_true(pixel[0] == 1 && pixel[1] == 0.2f && pixel[2] == 2 && pixel[3] == 0.75f);
}

TEST(setting_again_and_again_takes_no_more_memory)
{
    kiln_recipe *recipe = ramps();
    size_t used = 0;
    for (int i = 0; i < 2000; i++) {
        assert_int_equal(kiln_set(recipe, "m.vector", (double[]){ i, 0, 0 }, 3, NULL), KILN_OK);
        used = i == 0 ? recipe_call_zone(recipe).used : used;
    }
    assert_int_equal(recipe_call_zone(recipe).used, used);
}

TEST(supersampling_is_the_mean_of_a_larger_bake)
{
    const kiln_recipe *recipe = recipe_at(KILN_SOURCE_DIR "/examples/pebbles.oll");
    const field large = field_of(recipe, 3 * 410, 3 * 41);
    const field small = field_with(recipe, (kiln_bake_options){ 410, 41, .samples = 3, .threads = 7 }, BAKE_NORMALLY);
    for (int i = 0; i < 410 * 41; i++) {
        double mean = 0;
        for (int k = 0; k < 9; k++)
            mean += field_at(large, i % 410 * 3 + k % 3, i / 410 * 3 + k / 3)[1] / 9.0;
        assert_near(small.lanes[4 * i + 1], mean, 1e-6);
    }
}

TEST(bad_arguments_are_refused)
{
    const kiln_recipe *recipe = ramps();
    uint8_t pixels[37 * 5 * 4];
    kiln_error error;
    static const kiln_bake_options bad_options[] = { { 4, 0 }, { -1, 4 }, { .samples = 17 }, { .threads = -1 } };
    for (size_t i = 0; i < COUNT_OF(bad_options); i++)
        assert_int_equal(kiln_bake(recipe, &(kiln_image){ "normal", pixels }, 1, &bad_options[i], NULL),
                         KILN_BAD_OPTION);
    const kiln_image bad_images[] = {
        { NULL, pixels }, { "normal" }, { "normal", pixels, 5 }, { "normal", pixels, .stride = 3 }, { "nromal", pixels }
    };
    for (size_t i = 0; i < COUNT_OF(bad_images); i++)
        assert_int_equal(kiln_bake(recipe, &bad_images[i], 1, NULL, &error), KILN_BAD_OPTION);
    assert_contains(error.message, "did you mean \"normal\"");
    assert_int_equal(
        kiln_bake(recipe, &(kiln_image){ "normal", pixels }, 1, &(kiln_bake_options){ 1 << 15, 1 << 15 }, NULL),
        KILN_OVER_LIMIT);
    assert_int_equal(kiln_bake(NULL, NULL, 0, NULL, NULL), KILN_BAD_OPTION);
    assert_null(kiln_recipe_parse(NULL, 0, NULL, NULL));
}

typedef struct watcher {
    float last, stop_at;
    int calls;
} watcher;

static bool watch(void *user, float done)
{
    watcher *w = user;
    assert_true(done >= w->last && done <= 1);
    w->last = done;
    w->calls++;
    return done < w->stop_at;
}

TEST(progress_rises_to_one_and_can_cancel)
{
    const kiln_recipe *recipe = recipe_at(KILN_SOURCE_DIR "/examples/pebbles.oll");
    static uint8_t pixels[256][256][3];
    const kiln_image image = { "normal", pixels };
    watcher patient = { .stop_at = 2 }, hasty = { .stop_at = 0.2f };
    assert_int_equal(
        kiln_bake(recipe, &image, 1, &(kiln_bake_options){ 256, 256, .progress = watch, .user = &patient }, NULL),
        KILN_OK);
    assert_true(patient.last == 1 && patient.calls > 4);
    assert_int_equal(
        kiln_bake(recipe, &image, 1, &(kiln_bake_options){ 256, 256, .progress = watch, .user = &hasty }, NULL),
        KILN_CANCELLED);
    assert_true(hasty.last < 0.5);
}

static kiln_status load_set_and_bake(budget *b, uint64_t memory_limit, int width)
{
    static uint8_t pixels[4096 * 40 * 3];
    const kiln_load_options options = { budget_allocator(b), { .memory = memory_limit } };
    kiln_error error = { 0 };
    kiln_recipe *recipe = kiln_recipe_load(KILN_SOURCE_DIR "/examples/pebbles.oll", &options, &error);
    if (recipe && kiln_set_text(recipe, "sand", "#123456", &error) == KILN_OK &&
        kiln_set(recipe, "p.scale", (double[]){ 1, 2 }, 2, &error) == KILN_OK)
        kiln_bake(recipe, &(kiln_image){ "normal", pixels }, 1, &(kiln_bake_options){ width, 40, .threads = 2 },
                  &error);
    kiln_recipe_free(recipe);
    assert_true(b->live == 0 && b->bytes == 0);
    return error.status;
}

TEST(failing_each_allocation_in_turn_leaks_nothing)
{
    budget counted = { .allowed = -1 };
    assert_int_equal(load_set_and_bake(&counted, 0, 40), KILN_OK);
    assert_true(counted.allowed < -20);
    for (int allowed = 0; allowed < -1 - counted.allowed; allowed++)
        assert_int_equal(load_set_and_bake(&(budget){ .allowed = allowed }, 0, 40), KILN_NO_MEMORY);
}

TEST(the_memory_limit_holds)
{
    budget tight = { .allowed = -1 }, enough = { .allowed = -1 };
    assert_int_equal(load_set_and_bake(&tight, 150000, 4096), KILN_OVER_LIMIT);
    assert_true(tight.peak <= 150000);
    assert_int_equal(load_set_and_bake(&enough, 1000000, 4096), KILN_OK);
    assert_true(enough.peak <= 1000000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(outputs_describe_themselves),
        cmocka_unit_test(every_layout_is_filled_and_nothing_beside_it),
        cmocka_unit_test(a_parameter_can_be_set_and_a_bad_one_changes_nothing),
        cmocka_unit_test(setting_again_and_again_takes_no_more_memory),
        cmocka_unit_test(supersampling_is_the_mean_of_a_larger_bake),
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(progress_rises_to_one_and_can_cancel),
        cmocka_unit_test(failing_each_allocation_in_turn_leaks_nothing),
        cmocka_unit_test(the_memory_limit_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
