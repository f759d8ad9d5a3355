#include "support/gpu_rig.h"

#include "support/gl_rig.h"

#include <glob.h>

bool testing_all(void)
{
    return getenv("KILN_TEST_ALL") != NULL;
}

static int gpu_setup(void **state)
{
    return (*state = kiln_gl_create(NULL, NULL)) == NULL;
}

static int gpu_teardown(void **state)
{
    kiln_gl_free(*state);
    return 0;
}

int run_gpu_tests(const struct CMUnitTest *tests, size_t count)
{
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 0);
    return run_on_both_apis(tests, count, gpu_setup, gpu_teardown);
}

static double as_stored(float value)
{
    return value > 0 ? fmin(value, 1) * 255 : 0;
}

agreement agreement_of(const float *a, const float *b, size_t count)
{
    agreement sum = { 0 };
    for (size_t i = 0; i < count; i++) {
        const double error = fabs(as_stored(a[i]) - as_stored(b[i]));
        sum =
            (agreement){ sum.mean_error + error, sum.share_within + (error <= 2), sum.share_identical + (error == 0) };
    }
    return (agreement){ sum.mean_error / count, sum.share_within / count, sum.share_identical / count };
}

void require_agreement(agreement found, const char *what)
{
    require(found.mean_error < 0.5 && found.share_within >= 0.99,
            "%s: the mean error is %.3f/255, and %.2f%% are within 2/255", what, found.mean_error,
            100 * found.share_within);
}

static bake_request *requests_for(zone *z, const kiln_recipe *recipe, kiln_bake_options options)
{
    bake_request *requests = ZONE_NEW(z, bake_request, kiln_output_count(recipe));
    for (size_t i = 0; requests && i < kiln_output_count(recipe); i++) {
        const graph_output *output = &recipe->graph.outputs.items[i];
        requests[i] = (bake_request){ output->node,
                                      output->about.channels,
                                      { options.width, options.height, output->about.channels, KILN_F32 } };
        picture_allocate(z, &requests[i].picture);
    }
    require(requests && !zone_failed(z), "no memory");
    return requests;
}

agreement compare_back_ends(kiln_gl *gl, const kiln_recipe *recipe, kiln_bake_options options, const char *what)
{
    zone z = recipe_call_zone(recipe);
    const size_t count = kiln_output_count(recipe);
    const bake_request *on_cpu = requests_for(&z, recipe, options), *on_gpu = requests_for(&z, recipe, options);
    require(bake_nodes(&z, recipe, on_cpu, count, &options, BAKE_NORMALLY, NULL) &&
                bake_nodes_on(&z, gl, recipe, on_gpu, count, &options),
            "%s: %s", what, z.error.message);
    agreement worst = { 0, 1, 1 };
    for (size_t i = 0; i < count; i++) {
        const picture *p = &on_cpu[i].picture;
        const agreement found =
            agreement_of(p->pixels, on_gpu[i].picture.pixels, (size_t)p->width * p->height * p->channels);
        require_agreement(found, text_of("%s, output %s", what, kiln_output_at(recipe, i).name));
        worst = (agreement){ fmax(worst.mean_error, found.mean_error), fmin(worst.share_within, found.share_within),
                             fmin(worst.share_identical, found.share_identical) };
    }
    zone_close(&z, NULL);
    if (testing_all())
        printf("error %.5f/255, %.3f%% within 2/255, %7.3f%% identical: %.60s\n", worst.mean_error,
               100 * worst.share_within, 100 * worst.share_identical, what);
    return worst;
}

const char **all_recipe_paths(void)
{
    glob_t found = { 0 };
    glob(KILN_SOURCE_DIR "/library/*.oll", 0, NULL, &found);
    glob(KILN_SOURCE_DIR "/library/*/*.oll", GLOB_APPEND, NULL, &found);
    glob(KILN_SOURCE_DIR "/examples/*.oll", GLOB_APPEND, NULL, &found);
    if (shared_path("oll"))
        glob(text_of("%s/*/*.oll", shared_path("oll")), GLOB_APPEND, NULL, &found);
    const char **paths = ZONE_NEW(test_zone(), const char *, found.gl_pathc + 1);
    require(paths && found.gl_pathc, "no recipes");
    for (size_t i = 0, count = 0; i < found.gl_pathc; i++) {
        kiln_recipe *recipe =
            strstr(found.gl_pathv[i], "/library/parts/") ? NULL : kiln_recipe_load(found.gl_pathv[i], NULL, NULL);
        if (kiln_output_count(recipe))
            paths[count++] = text_of("%s", found.gl_pathv[i]);
        kiln_recipe_free(recipe);
    }
    globfree(&found);
    return paths;
}
