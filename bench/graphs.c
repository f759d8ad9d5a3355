/* What a long graph holds in memory, and what the cache saves after a late change. */
#include "cpu/bake.h"
#include "kiln/io.h"
#include "support/bench.h"

#include <math.h>

enum { SIZE = 1024, RUNS = 7 };

#define TEXT(...) zone_format(bench_zone(), __VA_ARGS__)

static kiln_recipe *parse(const char *nodes, const char *output)
{
    kiln_error error;
    const char *text =
        TEXT("{\"operators\": {\"n0\": {\"operator\": \"perlin\"}%s}, \"outputs\": {%s}}", nodes, output);
    kiln_recipe *recipe = kiln_recipe_parse(text, strlen(text), NULL, &error);
    if (!recipe)
        bench_fail(&error);
    return recipe;
}

static const char *and_node(const char *nodes, int index, const char *op, const char *parameters)
{
    return TEXT("%s, \"n%d\": {\"operator\": \"%s\", \"parameters\": {%s}}", nodes, index, op, parameters);
}

static void measure_chain(void)
{
    static const char *const ops[] = { "raster", "gaussian_blur", "emboss", "box_blur", "motion_blur" };
    static uint8_t pixels[SIZE * SIZE];
    const char *nodes = "";
    for (int i = 1; i <= 50; i++)
        nodes = and_node(nodes, i, ops[i % COUNT_OF(ops)], TEXT("\"input\": \"#/operators/n%d\"", i - 1));
    kiln_recipe *recipe = parse(nodes, "\"height\": \"#/operators/n50\"");
    zone z = recipe_call_zone(recipe);
    run_report report;
    const bake_request request = { recipe->graph.outputs.items[0].node, 1, { SIZE, SIZE, 1, KILN_U8, SIZE, pixels } };
    if (!bake_nodes(&z, recipe, &request, 1, NULL, BAKE_NORMALLY, &report))
        bench_fail(&z.error);
    printf("a chain of 50 raster operators: %zu passes, %zu rasters at once (at most 3: %s), %.1f MB at the peak\n",
           report.passes, report.most_rasters, verdict(report.most_rasters <= 3), (double)z.peak / (1 << 20));
    kiln_recipe_free(recipe);
}

static double time_bake(const kiln_recipe *recipe, kiln_cache *cache)
{
    static uint8_t pixels[SIZE * SIZE * 3];
    kiln_error error;
    const double start = thread_time();
    if (kiln_bake(recipe, &(kiln_image){ "base_color", pixels }, 1, &(kiln_bake_options){ SIZE, SIZE, .cache = cache },
                  &error))
        bench_fail(&error);
    return thread_time() - start;
}

/* Layer upon layer of a noise, its levels and a blend, with a blur now and then; the last node tints it all. */
static void measure_cache(void)
{
    const char *nodes = and_node("", 1, "invert", "\"input\": \"#/operators/n0\"");
    int last = 1;
    for (int layer = 0; layer < 28; layer++, last += 3) {
        nodes = and_node(nodes, last + 1, "perlin", TEXT("\"seed\": %d, \"count\": %d", layer + 1, 2 + layer % 7));
        nodes = and_node(nodes, last + 2, "levels", TEXT("\"input\": \"#/operators/n%d\", \"gamma\": 1.3", last + 1));
        nodes =
            and_node(nodes, last + 3, "blend",
                     TEXT("\"background\": \"#/operators/n%d\", \"foreground\": \"#/operators/n%d\", \"opacity\": 0.2",
                          last, last + 2));
        if (layer % 2 && layer < 27) {
            nodes = and_node(nodes, last + 4, "gaussian_blur",
                             TEXT("\"input\": \"#/operators/n%d\", \"radius\": 0.002", last + 3));
            last++;
        }
    }
    nodes = and_node(nodes, last + 1, "multiply",
                     TEXT("\"factor_1\": \"#/operators/n%d\", \"factor_2\": \"#c08040\"", last));
    kiln_recipe *recipe = parse(nodes, TEXT("\"base_color\": \"#/operators/n%d\"", last + 1));
    double plain = INFINITY, first = INFINITY, second = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        kiln_cache *cache = kiln_cache_new(0, NULL);
        plain = fmin(plain, time_bake(recipe, NULL));
        first = fmin(first, time_bake(recipe, cache));
        kiln_set(recipe, TEXT("n%d.factor_2", last + 1), (double[]){ 0.1 * run, 0.4, 0.9 }, 3, NULL);
        second = fmin(second, time_bake(recipe, cache));
        kiln_cache_free(cache);
    }
    const double ratio = second / fmin(plain, first);
    printf("a graph of %zu nodes: %.1f ms with no cache, %.1f ms filling one, %.1f ms after changing its last colour: "
           "%.3fx (at most 0.25: %s)\n",
           recipe->graph.nodes.count, plain, first, second, ratio, verdict(ratio <= 0.25));
    kiln_recipe_free(recipe);
}

int main(void)
{
    measure_chain();
    measure_cache();
    return bench_status();
}
