/* Exported shaders, judged by glslangValidator, a GL driver and Chromium; and the command line. */
#include "formats/file.h"
#include "gl/program.h"
#include "support/gl_rig.h"
#include "support/gpu_rig.h"
#include "support/scenes.h"

#define PEBBLES KILN_SOURCE_DIR "/examples/pebbles.oll"

/* A picture, 16-bit storage, mip levels, a wide blur and a neighbour. */
static const char many_passes[] =
    "{'parameters': {'gain': 0.5}, 'operators': {"
    " 'dots': {'operator': 'image', 'parameters': {'path': 'dots.png'}},"
    " 'cells': {'operator': 'perlin'},"
    " 'dim': {'operator': 'multiply', 'parameters': {'factor_1': @cells, 'factor_2': $gain}},"
    " 'fine': {'operator': 'raster', 'parameters': {'input': @dim, 'size': 200, 'storage': 'half'}},"
    " 'soft': {'operator': 'gaussian_blur', 'parameters': {'input': @dots, 'radius': [0.02, 0.13]}},"
    " 'sum': {'operator': 'add', 'parameters': {'summand_1': @fine, 'summand_2': @soft}},"
    " 'normal': {'operator': 'normal_map', 'parameters': {'input': @sum}}},"
    " 'outputs': {'base_color': @sum, 'normal': @normal}}";

static const char *succeed(const char *command)
{
    const command_result result = run_command(command);
    require(result.status == 0, "%s\n%.900s%.900s", command, result.out, result.err);
    return result.out;
}

static void skip_without(const char *program)
{
    if (run_command(text_of("command -v %s", program)).status != 0)
        skip();
}

static const char *scratch_text(const char *name)
{
    bytes file;
    assert_true(file_read(test_zone(), scratch_path(name), &file));
    return (const char *)file.data;
}

static void validate(const char *recipe)
{
    succeed(text_of("kiln export '%s' -o x.glsl --passes && rm -f *.frag", recipe));
    const char *source = scratch_text("x.glsl");
    for (int pass = -2; pass < 0 || strstr(source, text_of("KILN_PASS == %d\n", pass)); pass++) {
        const char *define = pass >= 0    ? text_of("#define KILN_PASS %d", pass)
                             : pass == -1 ? "#define KILN_UNIFORMS"
                                          : "";
        for (int es = 0; es < 2; es++) {
            FILE *file = fopen(scratch_path(text_of("pass%d-%d.frag", pass, es)), "w");
            require(file, "cannot write");
            fprintf(file, "#version %s\n%s\n%s%s", es ? "300 es" : "330 core", define, source,
                    pass < 0 ? "void main() {}\n" : "");
            fclose(file);
        }
    }
    const command_result result = run_command("glslangValidator *.frag");
    require(result.status == 0 && !strstr(result.out, "WARNING"), "%s: %.900s", recipe, result.out);
}

static void write_many_passes(void)
{
    const uint8_t pixels[] = { 0, 120, 0, 90, 0, 0, 0, 0, 100, 20, 30, 40, 0, 0, 0, 110, 110, 0 };
    assert_int_equal(kiln_write_png(scratch_path("dots.png"), &(kiln_image){ .pixels = (void *)pixels, .channels = 3 },
                                    3, 2, true, NULL),
                     KILN_OK);
    scratch_write("many.oll", recipe_text(many_passes));
}

TEST(glslang_accepts_both_versions)
{
    skip_without("glslangValidator");
    write_many_passes();
    validate("many.oll");
    validate(scratch_write("names.oll",
                           recipe_text("{'asset': {'description': 'two\\nlines'}, 'parameters': {'a b': 0.5, 'a_b': "
                                       "[1, 2], '__': 0.25}, 'operators': {"
                                       " 'gl_2': {'operator': 'position', 'parameters': {'scale': '#/parameters/a b', "
                                       "'offset': '#/parameters/a_b'}},"
                                       " '3 é__x': {'operator': 'voronoi', 'parameters': {'input': '#/operators/gl_2', "
                                       "'randomness': '#/parameters/__'}}},"
                                       " 'outputs': {'float': '#/operators/3 é__x', 'a-b': '#/operators/gl_2'}}")));
    const char **paths = all_recipe_paths();
    for (size_t i = 0; paths[i]; i++)
        if (testing_all() || i % 8 == 0)
            validate(paths[i]);
}

/* The plane z = 0.3 of the function is what the CPU bakes from a recipe that is moved there. */
TEST(a_pure_field_is_a_function_of_a_position)
{
    enum { SIDE = 64 };
    static const char format[] =
        "{'parameters': {'rings': %g}, 'operators': {'p': {'operator': 'position', 'parameters': {'scale': $rings}},"
        " 'n': {'operator': 'noise', 'parameters': {'input': @p, 'min_level': 0, 'max_level': 1}},"
        " 'moved': {'operator': 'transform', 'parameters': {'input': @n, 'translate': [0, 0, %g]}}},"
        " 'outputs': {'wood': {'\\$ref': '#/operators/moved', 'channels': 'rgba'}}}";
    scratch_write("solid.oll", recipe_text(text_of(format, 1.0, 0.0)));
    assert_string_equal(succeed("kiln export solid.oll -o solid.glsl"), "solid.glsl\n");

    zone z = zone_open(NULL, NULL);
    gl_context context;
    if (!gl_context_open(&z, GL_API_ANY, &context))
        skip();
    const GLuint program = gl_program_build(
        &z, &(gl_program_source){
                { gl_cover_vertex_source },
                { "#define KILN_UNIFORMS\n", scratch_text("solid.glsl"),
                  "in vec2 cover_uv; out vec4 color; void main() { color = kiln_wood(vec3(cover_uv, 0.3)); }" } });
    assert_zone_ok(&z);
    GLuint framebuffer, texture, vertex_array;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, SIDE, SIDE);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    glViewport(0, 0, SIDE, SIDE);
    glUseProgram(program);
    gl_set_float(program, "u_rings", 3);
    gl_draw_cover();
    uint8_t found[SIDE * SIDE * 4];
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, found);
    gl_context_close(&context);

    const picture expected = bytes_of(recipe_of(text_of(format, 3.0, 0.3)), "wood", (kiln_bake_options){ SIDE, SIDE });
    for (size_t i = 0; i < sizeof found; i++)
        assert_near(found[i], ((const uint8_t *)expected.pixels)[i], 1);
}

static float *colors_in(const char *file, size_t *count)
{
    const picture p = picture_at(scratch_path(file));
    *count = 3 * (size_t)p.width * (size_t)p.height;
    float *values = ZONE_NEW(test_zone(), float, *count);
    require(values && p.channels >= 3 && p.type == KILN_U8, "%s holds no 8-bit colour", file);
    for (size_t i = 0; i < *count; i++)
        values[i] =
            ((const uint8_t *)picture_row(&p, (int)(i / 3 / p.width)))[i / 3 % p.width * p.channels + i % 3] / 255.0f;
    return values;
}

static void assert_files_agree(const char *a, const char *b)
{
    size_t count, other_count;
    const float *first = colors_in(a, &count), *second = colors_in(b, &other_count);
    assert_int_equal(count, other_count);
    require_agreement(agreement_of(first, second, count), a);
}

TEST(the_webgl_page_runs_exported_passes)
{
    skip_without("chromium");
    write_many_passes();
    assert_string_equal(succeed("kiln export many.oll -o web/recipe.glsl --size 80x64"),
                        "web/recipe.json\nweb/recipe.glsl\n");
    run_node("webgl-example.js", "web base_color gain 0.8");
    succeed("kiln bake many.oll -o cpu --size 80x64 --set gain=0.8");
    assert_files_agree("web/canvas.png", "cpu/base_color.png");
}

TEST(bake_takes_a_backend)
{
    if (!rig_has_driver())
        skip();
    succeed("unset DISPLAY; for b in cpu gpu; do kiln bake " PEBBLES
            " -o $b --size 50x40 --samples 2 --backend $b || exit; done");
    assert_files_agree("gpu/base_color.png", "cpu/base_color.png");
    assert_files_agree("gpu/normal.png", "cpu/normal.png");
    assert_int_equal(run_command("kiln bake " PEBBLES " --backend tpu").status, 2);
}

TEST(bake_without_a_driver_writes_nothing)
{
    const command_result result =
        run_command("__EGL_VENDOR_LIBRARY_FILENAMES=none.json kiln bake " PEBBLES " -o none --backend gpu");
    assert_int_equal(result.status, 1);
    assert_contains(result.err, "no OpenGL 3.3 or OpenGL ES 3.0 driver");
    assert_int_not_equal(run_command("test -e none").status, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(glslang_accepts_both_versions),
        cmocka_unit_test(a_pure_field_is_a_function_of_a_position),
        cmocka_unit_test(the_webgl_page_runs_exported_passes),
        cmocka_unit_test(bake_takes_a_backend),
        cmocka_unit_test(bake_without_a_driver_writes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
