#include "glsl/source.h"

#include <fenv.h>

typedef struct wanted {
    const bake_request *requests;
    size_t count;
    uint32_t seed;
    int width, height;
    glsl_domain domain;
} wanted;

static ir_output *lower_outputs(zone *z, const wanted *w, glsl_source *s)
{
    ir_output *outputs = ZONE_NEW(z, ir_output, w->count);
    if (!outputs || !ir_begin(&s->ir, z, true) || !(s->lowering = lowering_begin(&s->ir, s->graph, w->seed)))
        return NULL;
    s->ir.pinned = &s->pinned;
    for (size_t i = 0; i < w->count; i++) {
        const op_vec value = (w->domain == GLSL_SOLID ? lower_solid : lower_image)(s->lowering, w->requests[i].node,
                                                                                   w->width, w->height);
        outputs[i] = bake_channels(&s->ir, value, &w->requests[i]);
    }
    return zone_failed(z) ? NULL : outputs;
}

/* An operator that asks for a uniform's number pins it and goes on with a wrong one, so trials repeat until none asks.
 * A trial that fails even then may need what only constants fold to. */
static void find_pinned(zone *z, const wanted *w, glsl_source *s)
{
    uint64_t before;
    do {
        before = s->pinned;
        zone trial = zone_open_inside(z);
        if (!lower_outputs(&trial, w, s) && s->pinned == before)
            before = s->pinned = UINT64_MAX;
        zone_close(&trial, trial.error.status == KILN_NO_MEMORY ? zone_first_error(z) : NULL);
    } while (s->pinned != before);
}

bool glsl_source_make(zone *z, const kiln_recipe *recipe, const bake_request *requests, size_t count,
                      const kiln_bake_options *options, glsl_domain domain, glsl_source *source)
{
    if (!bake_check(z, &requests->picture, options))
        return false;
    const int samples = MAX(options->samples, 1);
    const wanted w = {
        requests, count, options->seed, requests->picture.width * samples, requests->picture.height * samples, domain
    };
    *source = (glsl_source){ &recipe->graph };

    /* Constants must fold as they do for the CPU, whatever rounding the host program has set. */
    fenv_t environment;
    fegetenv(&environment);
    fesetenv(FE_DFL_ENV);
    if (recipe->graph.parameters.count)
        find_pinned(z, &w, source);
    const ir_output *outputs = lower_outputs(z, &w, source);
    const bool made = outputs && ir_make_plan(&source->ir, outputs, count, w.width, w.height, NULL, &source->plan);
    fesetenv(&environment);
    return made;
}
