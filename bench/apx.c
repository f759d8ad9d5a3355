/* Every texture of three real apEx projects at its own size, beside the same graphs on llvmpipe, and the memory that
 * the largest takes. Both use one thread. KILN_APX_STEP=N takes every Nth texture, for a shorter run. */
#include "gl/baker.h"
#include "kiln/io.h"
#include "support/bench.h"

#include <time.h>

typedef struct totals {
    size_t textures, most_passes;
    double pixels, cpu, gpu_first, gpu_again;
    uint64_t peak;
    double peak_bytes_a_pixel; /* of the texture with that peak */
} totals;

/* llvmpipe may work on threads of its own. */
static double process_time(void)
{
    return 1000.0 * (double)clock() / CLOCKS_PER_SEC;
}

static double time_gpu(zone *z, kiln_gl *gl, const kiln_recipe *recipe, const bake_request *request)
{
    const double start = process_time();
    if (!bake_nodes_on(z, gl, recipe, request, 1, &(kiln_bake_options){ 0 }))
        bench_fail(&z->error);
    return process_time() - start;
}

static void measure_texture(kiln_gl *gl, const kiln_recipe *recipe, const graph_output *output, totals *t)
{
    zone images = zone_open(NULL, NULL), z = recipe_call_zone(recipe);
    bake_request request = { output->node, 4, { output->about.width, output->about.height, 4, KILN_U8 } };
    const double pixels = (double)request.picture.width * request.picture.height;
    if (!picture_allocate(&images, &request.picture))
        bench_fail(&images.error);
    run_report report;
    const double start = process_time();
    if (!bake_nodes(&z, recipe, &request, 1, NULL, BAKE_NORMALLY, &report))
        bench_fail(&z.error);
    t->cpu += process_time() - start;
    if (z.peak > t->peak) {
        t->peak = z.peak;
        t->peak_bytes_a_pixel = (double)z.peak / pixels;
        t->most_passes = report.passes;
    }
    if (gl) {
        t->gpu_first += time_gpu(&z, gl, recipe, &request);
        t->gpu_again += time_gpu(&z, gl, recipe, &request);
    }
    t->textures++;
    t->pixels += pixels;
    zone_close(&z, NULL);
    zone_close(&images, NULL);
}

static void measure_project(kiln_gl *gl, const char *name, size_t step)
{
    const char *path = shared_path(zone_format(bench_zone(), "apx/projects/%s.apx", name));
    if (!path)
        return;
    kiln_error error;
    const double start = process_time();
    kiln_recipe *recipe = kiln_recipe_load(path, NULL, &error);
    if (!recipe)
        bench_fail(&error);
    const double load = process_time() - start;
    totals t = { 0 };
    for (size_t i = 0; i < recipe->graph.outputs.count; i += step)
        measure_texture(gl, recipe, &recipe->graph.outputs.items[i], &t);
    printf("%s: %zu textures, %.0f megapixels, loaded in %.2f s and baked in %.2f s\n", name, t.textures,
           t.pixels / 1e6, load / 1000, t.cpu / 1000);
    printf("    the peak is %.0f MB, as much as %.1f of that texture's RGBA16 rasters, over %zu passes\n",
           (double)t.peak / (1 << 20), t.peak_bytes_a_pixel / 8, t.most_passes);
    if (gl)
        printf("    llvmpipe takes %.2f s, and %.2f s once its shaders are compiled: the CPU takes %.2fx that "
               "(at most 1: %s)\n",
               t.gpu_first / 1000, t.gpu_again / 1000, t.cpu / t.gpu_again, verdict(t.cpu <= t.gpu_again));
    fflush(stdout);
    kiln_recipe_free(recipe);
}

int main(void)
{
    static const char *const projects[] = { "supermode", "darkness", "offscreen" };
    const char *asked = getenv("KILN_APX_STEP");
    const long step = asked ? strtol(asked, NULL, 10) : 1;
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
    setenv("LP_NUM_THREADS", "1", 1);
    zone z = zone_open(NULL, NULL);
    gl_context context = { 0 };
    kiln_gl *gl = gl_context_open(&z, GL_API_ANY, &context) ? kiln_gl_create(NULL, &z.error) : NULL;
    if (!gl)
        printf("without llvmpipe: %s\n", z.error.message);
    for (size_t i = 0; i < COUNT_OF(projects); i++)
        measure_project(gl, projects[i], (size_t)MAX(step, 1));
    kiln_gl_free(gl);
    gl_context_close(&context);
    zone_close(&z, NULL);
    return bench_status();
}
