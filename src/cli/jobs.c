#include "cli/jobs.h"

#include "recipe/families.h"

/* A bake holds the rasters of all its outputs at once. So outputs that share no node go together only while they are
 * few and small, which lets their files be written in parallel, and a long run of related ones is cut up too. */
enum { FEW_OUTPUTS = 8, SMALL_BYTES = 8 << 20, RELATED_BYTES = 64 << 20, MOST_BYTES = 1 << 30 };

static bool holds_family(const bake_job *job, const uint32_t *families, uint32_t family)
{
    for (size_t i = job->requests.count; i-- > 0;)
        if (families[job->requests.items[i].node] == family)
            return true;
    return false;
}

/* The last job of this size and family if it has room; with none, any job of this size that is small. */
static bake_job *job_for(job_list *jobs, const uint32_t *families, uint32_t node, const picture *p, uint64_t size)
{
    bake_job *small = NULL;
    for (size_t i = jobs->count; i-- > 0;) {
        bake_job *job = &jobs->items[i];
        const picture *first = &job->requests.items[0].picture;
        const bool few = job->requests.count < FEW_OUTPUTS;
        if (first->width != p->width || first->height != p->height)
            continue;
        if (holds_family(job, families, families[node]))
            return job->image_bytes + size <= (few ? MOST_BYTES : RELATED_BYTES) ? job : NULL;
        if (few && job->image_bytes + size <= SMALL_BYTES)
            small = job;
    }
    return small;
}

static bool add_output(zone *z, const command *c, const graph_output *output, kiln_sample_type type,
                       const uint32_t *families, job_list *jobs)
{
    const kiln_output *about = &output->about;
    const picture p = { c->bake.width ? c->bake.width : about->width, c->bake.height ? c->bake.height : about->height,
                        about->channels, type };
    if (!picture_check_size(z, p.width, p.height))
        return false;
    const uint64_t size = (uint64_t)picture_row_size(&p) * (uint64_t)p.height;
    bake_job *job = job_for(jobs, families, output->node, &p, size);
    if (!job) {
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
    const uint32_t *families = graph_families(z, &recipe->graph);
    const char *name;
    if (!wanted || !families)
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
        if ((all || wanted[i]) && !add_output(z, c, &outputs[i], type, families, jobs))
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
