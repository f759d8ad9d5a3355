#include "cli/jobs.h"

#define MOST_IMAGE_BYTES (UINT64_C(1) << 30)

static bool add_output(zone *z, const command *c, const graph_output *output, kiln_sample_type type, job_list *jobs)
{
    const kiln_output *about = &output->about;
    const picture p = { c->bake.width ? c->bake.width : about->width, c->bake.height ? c->bake.height : about->height,
                        about->channels, type };
    if (!picture_check_size(z, p.width, p.height))
        return false;
    const uint64_t size = (uint64_t)picture_row_size(&p) * (uint64_t)p.height;
    bake_job *job = NULL;
    for (size_t i = jobs->count; i-- > 0 && !job;) {
        const picture *first = &jobs->items[i].requests.items[0].picture;
        if (first->width == p.width && first->height == p.height)
            job = &jobs->items[i];
    }
    if (!job || job->image_bytes + size > MOST_IMAGE_BYTES) {
        if (!ARRAY_PUSH(z, jobs, (bake_job){ 0 }))
            return false;
        job = &ARRAY_LAST(jobs);
    }
    job->image_bytes += size;
    return ARRAY_PUSH(z, &job->requests, (bake_request){ output->node, about->channels, p }) &&
           ARRAY_PUSH(z, &job->outputs, output);
}

bool jobs_make(zone *z, const command *c, const kiln_recipe *recipe, kiln_sample_type type, job_list *jobs)
{
    const graph_output *outputs = recipe->graph.outputs.items;
    bool *wanted = ZONE_NEW(z, bool, recipe->graph.outputs.count);
    const char *name;
    if (!wanted)
        return false;
    for (size_t cursor = 0; (name = option_next(c, "output", &cursor));) {
        const graph_output *output = recipe_find_output(z, recipe, name);
        if (!output)
            return false;
        wanted[output - outputs] = true;
    }
    *jobs = (job_list){ 0 };
    const bool all = !option_text(c, "output");
    for (size_t i = 0; i < recipe->graph.outputs.count; i++)
        if ((all || wanted[i]) && !add_output(z, c, &outputs[i], type, jobs))
            return false;
    return true;
}

bool jobs_rehearse(const command *c, const kiln_recipe *recipe, run_report *total, kiln_error *error)
{
    zone z = recipe_call_zone(recipe);
    job_list jobs = { 0 };
    *total = (run_report){ 0 };
    const bool listed = jobs_make(&z, c, recipe, KILN_U8, &jobs);
    for (size_t i = 0; listed && i < jobs.count; i++) {
        run_report report;
        if (!bake_nodes(&z, recipe, jobs.items[i].requests.items, jobs.items[i].requests.count, &c->bake, BAKE_DRY,
                        &report))
            break;
        *total = (run_report){ report.isa,
                               total->passes + report.passes,
                               total->stages + report.stages,
                               total->instructions + report.instructions,
                               MAX(total->most_rasters, report.most_rasters),
                               MAX(total->peak_memory, report.peak_memory),
                               total->cost + report.cost };
    }
    if (total->peak_memory > z.limits.memory)
        zone_fail(&z, KILN_OVER_LIMIT, "baking this needs %.0f MB, over the \"memory\" limit of %.0f MB",
                  (double)total->peak_memory / (1 << 20), (double)z.limits.memory / (1 << 20));
    return zone_close(&z, error) == KILN_OK;
}
