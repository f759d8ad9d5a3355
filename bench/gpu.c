/* The CPU back end against kiln's own GLSL on llvmpipe, Mesa's software renderer. This says nothing of a real GPU. */
#include "gl/context.h"
#include "kiln/gl.h"
#include "kiln/io.h"
#include "support/maps.h"

#include <glob.h>
#include <math.h>
#include <time.h>

enum { SIZE = 1024, RUNS = 3, MOST_RECIPES = 64, LIBRARY_STRIDE = 4 };

static double process_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return now.tv_sec * 1e3 + now.tv_nsec * 1e-6;
}

static double time_glsl(kiln_gl *gl, const kiln_recipe *recipe, kiln_gl_texture *textures, size_t count)
{
    kiln_error error;
    const double start = process_time();
    if (kiln_gl_bake(gl, recipe, textures, count, &(kiln_bake_options){ SIZE, SIZE }, &error))
        bench_fail(&error);
    glFinish();
    return process_time() - start;
}

/* Gives how many times as fast the CPU back end is. */
static double compare(kiln_gl *gl, const char *path)
{
    kiln_error error;
    kiln_recipe *recipe = kiln_recipe_load(path, NULL, &error);
    if (!recipe)
        bench_fail(&error);
    maps m = maps_open(path, SIZE);
    kiln_gl_texture textures[MOST_MAPS];
    for (size_t i = 0; i < m.count; i++)
        textures[i] = (kiln_gl_texture){ m.images[i].output };
    const double first = time_glsl(gl, recipe, textures, m.count);
    double cpu = INFINITY, glsl = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        const double start = process_time();
        maps_bake(&m, 1);
        cpu = fmin(cpu, process_time() - start);
        glsl = fmin(glsl, time_glsl(gl, recipe, textures, m.count));
    }
    printf("%-36s %4zu %8.1f %9.1f %7.1fx %11.0f\n", path_name(path), m.count, cpu, glsl, glsl / cpu, first);
    for (size_t i = 0; i < m.count; i++)
        glDeleteTextures(1, &textures[i].name);
    maps_close(&m);
    kiln_recipe_free(recipe);
    return glsl / cpu;
}

int main(void)
{
    static const char *const published[] = { "marble.json",       "natural_half_croupon_leather",
                                             "concrete_raw_grey", "wood.json",
                                             "plaster.json",      "plastic.json",
                                             "satin_fabric.json" };
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
    setenv("LP_NUM_THREADS", "1", 1);
    setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
    zone *z = bench_zone();
    gl_context context;
    kiln_gl *gl = gl_context_open(z, GL_API_ANY, &context) ? kiln_gl_create(NULL, &z->error) : NULL;
    if (!gl)
        bench_fail(&z->error);
    printf("%s; %dx%d, one thread each; ms of CPU time, best of %d\n", glGetString(GL_RENDERER), SIZE, SIZE, RUNS);
    printf("The CPU starts from the recipe's text. llvmpipe has its shaders compiled and reads nothing back.\n");
    printf("%-36s %4s %8s %9s %8s %11s\n", "", "maps", "CPU", "llvmpipe", "ratio", "first bake");

    double ratios[MOST_RECIPES];
    size_t count = 0;
    const char *folder = shared_path("oll/real");
    for (size_t i = 0; folder && i < COUNT_OF(published); i++)
        ratios[count++] = compare(gl, zone_format(z, "%s/%s.oll", folder, published[i]));
    glob_t library = { 0 };
    glob(KILN_SOURCE_DIR "/library/*.oll", 0, NULL, &library);
    for (size_t i = 0; i < library.gl_pathc && count < MOST_RECIPES; i += LIBRARY_STRIDE)
        ratios[count++] = compare(gl, library.gl_pathv[i]);
    globfree(&library);

    const double median = median_of(ratios, count);
    printf("median: the CPU back end is %.1fx as fast (target 2: %s)\n", median, verdict(median >= 2));
    kiln_gl_free(gl);
    gl_context_close(&context);
    return bench_status();
}
