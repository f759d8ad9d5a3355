/* Tiles, pages, samples, uniforms, and the caller's textures and state. */
#include "support/budget.h"
#include "support/gpu_rig.h"

#define RASTER_OF(input, more) "{'operator': 'raster', 'parameters': {'input': " input ", " more "}}"
#define NOISE                                                                                                          \
    "'p': {'operator': 'position'},"                                                                                   \
    "'n': {'operator': 'noise', 'parameters': {'input': @p, 'min_level': 2, 'max_level': 2}},"

static const char tinted[] = "{'parameters': {'tint': '#ff8000', 'gain': 0.5, 'radius': 0.02},"
                             " 'operators': {'uv': {'operator': 'uvw_coordinate'},"
                             "  'lit': {'operator': 'multiply', 'parameters': {'factor_1': @uv, 'factor_2': $gain}},"
                             "  'sum': {'operator': 'add', 'parameters': {'summand_1': @lit, 'summand_2': $tint}},"
                             "  'soft': {'operator': 'box_blur', 'parameters': {'input': @sum, 'radius': $radius}}},"
                             " 'outputs': {'base_color': @sum, 'soft': @soft}}";

static void tiles_and_pages_leave_no_seam(void **state)
{
    kiln_gl *gl = *state;
    const kiln_recipe *recipe = recipe_of_nodes(NOISE "'half': " RASTER_OF(
        "@n",
        "'storage': 'half', 'size': [150, 75]") ","
                                                "'soft': {'operator': 'gaussian_blur', 'parameters': {'input': @half, "
                                                "'radius': [0.09, 0.13]}},"
                                                "'out': {'operator': 'normal_map', 'parameters': {'input': @soft}}");
    const int longest_side = gl->longest_side;
    gl->longest_side = 32;
    const agreement found = compare_back_ends(gl, recipe, (kiln_bake_options){ 71, 50 }, "pages of 32");
    gl->longest_side = longest_side;
    assert_true(found.share_within == 1 && found.mean_error < 0.01);
}

static void a_side_may_pass_the_drivers_limit(void **state)
{
    const kiln_recipe *recipe =
        recipe_of_nodes("'uv': {'operator': 'uvw_coordinate'}, 'out': " RASTER_OF("@uv", "'storage': 'unorm16'"));
    const kiln_bake_options options = { gl_integer(GL_MAX_TEXTURE_SIZE) + 1001, 3 };
    assert_true(compare_back_ends(*state, recipe, options, "a long strip").share_identical == 1);
}

static void samples_are_averaged(void **state)
{
    kiln_gl *gl = *state;
    const kiln_recipe *recipe = recipe_of_nodes("'out': {'operator': 'white_noise'}");
    const int longest_side = gl->longest_side;
    gl->longest_side = 32;
    const agreement found = compare_back_ends(gl, recipe, (kiln_bake_options){ 23, 17, .samples = 3 }, "samples");
    gl->longest_side = longest_side;
    assert_true(found.mean_error < 0.001);
}

static void more_rasters_than_a_shader_has_units(void **state)
{
    const char *nodes = "'s0': {'operator': 'uvw_coordinate'}, 'uv': {'operator': 'uvw_coordinate'}";
    for (int i = 1; i <= 20; i++)
        nodes = text_of("%s, 'r%d': " RASTER_OF(
                            "@uv", "'size': %d, 'filter': 'nearest'") ","
                                                                      "'s%d': {'operator': 'subtract', 'parameters': "
                                                                      "{'minuend': @r%d, 'subtrahend': @s%d}}",
                        nodes, i, i + 1, i, i, i - 1);
    const kiln_recipe *recipe =
        recipe_of_nodes(text_of("%s, 'out': {'operator': 'abs', 'parameters': {'input': @s20}}", nodes));
    assert_true(compare_back_ends(*state, recipe, (kiln_bake_options){ 40, 30 }, "20 rasters").share_identical == 1);
}

static void pictures_and_long_ramps_are_looked_up(void **state)
{
    uint64_t random = 1;
    uint8_t pixels[37 * 21 * 3];
    for (size_t i = 0; i < sizeof pixels; i++)
        pixels[i] = (uint8_t)random_next(&random);
    assert_int_equal(
        kiln_write_png(scratch_path("dots.png"), &(kiln_image){ .pixels = pixels, .channels = 3 }, 37, 21, true, NULL),
        KILN_OK);
    const char *keys = "[0, 0, 0, 0, 1]";
    for (int i = 1; i <= 40; i++)
        keys = text_of("%s, [%g, %g, 0.5, 0.5, 1]", keys, i / 41.0, random_between(&random, 0, 1));
    const kiln_recipe *recipe =
        recipe_of_nodes(text_of("'dots': {'operator': 'image', 'parameters': {'path': 'dots.png'}},"
                                "'out': {'operator': 'colorize', 'parameters': {'input': @dots, 'keys': [%s]}}",
                                keys));
    assert_true(compare_back_ends(*state, recipe, (kiln_bake_options){ 50, 9 }, "a picture").mean_error < 0.01);
}

static void a_new_value_compiles_nothing(void **state)
{
    kiln_gl *gl = *state;
    kiln_recipe *recipe = recipe_of(tinted);
    const kiln_bake_options options = { 40, 40 };
    compare_back_ends(gl, recipe, options, "as declared");
    const uint64_t compilations = gl->compilations;
    assert_int_equal(kiln_set(recipe, "gain", (double[]){ 0 }, 1, NULL), KILN_OK);
    assert_int_equal(kiln_set_text(recipe, "tint", "#2040a0", NULL), KILN_OK);
    compare_back_ends(gl, recipe, options, "with new values");
    assert_int_equal(gl->compilations, compilations);

    assert_int_equal(kiln_set(recipe, "radius", (double[]){ 0.2 }, 1, NULL), KILN_OK);
    compare_back_ends(gl, recipe, options, "with another plan");
    assert_true(gl->compilations > compilations);
}

/* ---- kiln/gl.h ---- */

enum { WIDTH = 24, HEIGHT = 10 };

static GLuint new_texture(GLenum format)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, format, WIDTH, HEIGHT);
    return texture;
}

static void assert_holds_output(GLuint texture, const kiln_recipe *recipe, const char *output)
{
    uint8_t expected[WIDTH * HEIGHT * 4], found[sizeof expected];
    assert_int_equal(
        kiln_bake(recipe, &(kiln_image){ output, expected, 4 }, 1, &(kiln_bake_options){ WIDTH, HEIGHT }, NULL),
        KILN_OK);
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, found);
    glDeleteFramebuffers(1, &framebuffer);
    for (size_t i = 0; i < sizeof found; i++)
        assert_near(found[i], expected[i], 1);
}

static void leaves_the_callers_state_and_ignores_it(void **state)
{
    static const GLenum switches[] = { GL_BLEND, GL_SCISSOR_TEST, GL_CULL_FACE, GL_RASTERIZER_DISCARD };
    static const GLenum watched[] = { GL_BLEND,
                                      GL_SCISSOR_TEST,
                                      GL_CULL_FACE,
                                      GL_RASTERIZER_DISCARD,
                                      GL_DITHER,
                                      GL_VIEWPORT,
                                      GL_COLOR_WRITEMASK,
                                      GL_ACTIVE_TEXTURE,
                                      GL_TEXTURE_BINDING_2D,
                                      GL_SAMPLER_BINDING,
                                      GL_CURRENT_PROGRAM,
                                      GL_VERTEX_ARRAY_BINDING,
                                      GL_DRAW_FRAMEBUFFER_BINDING,
                                      GL_READ_FRAMEBUFFER_BINDING,
                                      GL_PIXEL_UNPACK_BUFFER_BINDING,
                                      GL_UNPACK_ROW_LENGTH,
                                      GL_PACK_ALIGNMENT };
    const kiln_recipe *recipe = recipe_of(tinted);
    kiln_gl_texture textures[] = { { "soft", new_texture(GL_RGBA8) }, { "base_color", .mipmaps = true } };
    GLuint sampler, buffer, framebuffer;
    glGenSamplers(1, &sampler);
    glGenBuffers(1, &buffer);
    glGenFramebuffers(1, &framebuffer);
    glBindSampler(0, sampler);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    glBlendFunc(GL_ZERO, GL_ZERO);
    glScissor(0, 0, 1, 1);
    glCullFace(GL_FRONT_AND_BACK);
    glColorMask(GL_FALSE, GL_TRUE, GL_FALSE, GL_TRUE);
    glViewport(1, 2, 3, 4);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 7);
    for (size_t i = 0; i < COUNT_OF(switches); i++)
        glEnable(switches[i]);

    GLint before[COUNT_OF(watched)][4] = { 0 }, after[COUNT_OF(watched)][4] = { 0 };
    for (size_t i = 0; i < COUNT_OF(watched); i++)
        glGetIntegerv(watched[i], before[i]);
    kiln_error error;
    require(kiln_gl_bake(*state, recipe, textures, 2, &(kiln_bake_options){ WIDTH, HEIGHT }, &error) == KILN_OK, "%s",
            error.message);
    for (size_t i = 0; i < COUNT_OF(watched); i++)
        glGetIntegerv(watched[i], after[i]);
    assert_memory_equal(before, after, sizeof before);
    assert_int_equal(glGetError(), GL_NO_ERROR);
    assert_holds_output(textures[0].name, recipe, "soft");
    assert_holds_output(textures[1].name, recipe, "base_color");
}

static bool refuse(void *user, float done)
{
    (void)user;
    return done < 0;
}

static void assert_refused(kiln_gl *gl, const kiln_recipe *recipe, kiln_gl_texture texture, kiln_bake_options options,
                           kiln_status status, const char *words)
{
    kiln_error error;
    const unsigned name = texture.name;
    assert_int_equal(kiln_gl_bake(gl, recipe, &texture, 1, &options, &error), status);
    assert_contains(error.message, words);
    assert_int_equal(texture.name, name);
}

static void says_what_is_wrong(void **state)
{
    const kiln_recipe *recipe = recipe_of(tinted);
    const kiln_bake_options size = { WIDTH, HEIGHT };
    assert_refused(*state, recipe, (kiln_gl_texture){ "sift" }, size, KILN_BAD_OPTION, "no output");
    assert_refused(*state, recipe, (kiln_gl_texture){ "soft", 12345 }, size, KILN_BAD_OPTION, "no GL_TEXTURE_2D");
    assert_refused(*state, recipe, (kiln_gl_texture){ "soft", new_texture(GL_RGBA8UI) }, size, KILN_BAD_OPTION,
                   "integers");
    assert_refused(*state, recipe, (kiln_gl_texture){ "soft", new_texture(GL_RGB9_E5) }, size, KILN_UNSUPPORTED,
                   "cannot draw");
    assert_refused(*state, recipe, (kiln_gl_texture){ "soft" }, (kiln_bake_options){ 1 << 20, 1 }, KILN_UNSUPPORTED,
                   "at most");
    assert_refused(*state, recipe, (kiln_gl_texture){ "soft" }, (kiln_bake_options){ 8, 8, .progress = refuse },
                   KILN_CANCELLED, "cancelled");

    const char *text = recipe_text(tinted);
    kiln_recipe *limited =
        kiln_recipe_parse(text, strlen(text), &(kiln_load_options){ .limits.memory = 4 << 20 }, NULL);
    assert_refused(*state, limited, (kiln_gl_texture){ "soft" }, (kiln_bake_options){ 1024, 1024 }, KILN_OVER_LIMIT,
                   "\"memory\" limit");
    kiln_recipe_free(limited);
}

static void any_allocation_may_fail(void **state)
{
    budget b = { .allowed = -1, .stays_empty = true };
    int allowed = 0;
    const char *text = recipe_text(tinted);
    const kiln_load_options options = { budget_allocator(&b) };
    kiln_recipe *recipe = kiln_recipe_parse(text, strlen(text), &options, NULL);
    kiln_gl_texture texture = { "soft" };
    for (kiln_status status = KILN_NO_MEMORY; status != KILN_OK; allowed++) {
        assert_int_equal(status, KILN_NO_MEMORY);
        assert_int_equal(texture.name, 0);
        b.allowed = allowed;
        status = kiln_gl_bake(*state, recipe, &texture, 1, &(kiln_bake_options){ WIDTH, HEIGHT }, NULL);
    }
    assert_true(allowed > 10);
    b.allowed = -1;
    assert_holds_output(texture.name, recipe, "soft");
    kiln_recipe_free(recipe);
}

int main(void)
{
    kiln_error error;
    if (kiln_gl_create(NULL, &error) || error.status != KILN_UNSUPPORTED) {
        puts("a baker was made without a context");
        return EXIT_FAILURE;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiles_and_pages_leave_no_seam),
        cmocka_unit_test(a_side_may_pass_the_drivers_limit),
        cmocka_unit_test(samples_are_averaged),
        cmocka_unit_test(more_rasters_than_a_shader_has_units),
        cmocka_unit_test(pictures_and_long_ramps_are_looked_up),
        cmocka_unit_test(a_new_value_compiles_nothing),
        cmocka_unit_test(says_what_is_wrong),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(leaves_the_callers_state_and_ignores_it),
    };
    return run_gpu_tests(tests, COUNT_OF(tests));
}
