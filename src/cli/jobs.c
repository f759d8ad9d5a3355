#include "cli/jobs.h"

#include "recipe/families.h"

/* A bake holds the rasters of all its outputs at once. So outputs that share no node go together only while they are
 * few and small, which lets their files be written in parallel, and a long run of related ones is cut up too. */
enum { FEW_OUTPUTS = 8, SMALL_BYTES = 8 << 20, RELATED_BYTES = 64 << 20, MOST_BYTES = 1 << 30 };

enum { WORK_PER_BYTE_SAVED = 100, WORK_PER_INSTRUCTION_COMPILED = 30000 };

/* The last job of one size that took a family; under NO_NODE, the last of all. */
typedef struct last_job {
    struct job_key {
        uint32_t family;
        int width, height;
    } key;
    size_t job; /* plus one, or 0 */
} last_job;

typedef struct job_maker {
    zone *z;
    job_list *jobs;
    const uint32_t *families;
    ARRAY(last_job) lasts;
    hash_index index;
} job_maker;

static size_t *last_job_of(job_maker *m, struct job_key key)
{
    const uint64_t hash = hash_bytes(0, &key, sizeof key);
    for (hash_probe probe = { .hash = hash }; hash_index_next(&m->index, &probe);)
        if (memcmp(&m->lasts.items[probe.position].key, &key, sizeof key) == 0)
            return &m->lasts.items[probe.position].job;
    return hash_index_add(m->z, &m->index, hash, m->lasts.count) && ARRAY_PUSH(m->z, &m->lasts, (last_job){ key })
               ? &ARRAY_LAST(&m->lasts).job
               : NULL;
}

static bool has_room(const bake_job *job, bool is_related, uint64_t size)
{
    const bool few = job->requests.count < FEW_OUTPUTS;
    return is_related ? job->image_bytes + size <= (few ? MOST_BYTES : RELATED_BYTES)
                      : few && job->image_bytes + size <= SMALL_BYTES;
}

static bake_job *job_for(job_maker *m, uint32_t node, const picture *p, uint64_t size)
{
    if (!ARRAY_RESERVE(m->z, &m->lasts, m->lasts.count + 2))
        return NULL;
    size_t *related = last_job_of(m, (struct job_key){ m->families[node], p->width, p->height });
    size_t *any = related ? last_job_of(m, (struct job_key){ NO_NODE, p->width, p->height }) : NULL;
    if (!any)
        return NULL;
    size_t chosen = *related ? *related : *any;
    if (!chosen || !has_room(&m->jobs->items[chosen - 1], *related, size)) {
        if (!ARRAY_PUSH(m->z, m->jobs, (bake_job){ 0 }))
            return NULL;
        chosen = *any = m->jobs->count;
    }
    *related = chosen;
    return &m->jobs->items[chosen - 1];
}

static bool add_output(job_maker *m, const command *c, const graph_output *output, kiln_sample_type type)
{
    zone *z = m->z;
    const kiln_output *about = &output->about;
    const picture p = { c->bake.width ? c->bake.width : about->width, c->bake.height ? c->bake.height : about->height,
                        about->channels, type };
    if (!picture_check_size(z, p.width, p.height))
        return false;
    const uint64_t size = (uint64_t)picture_row_size(&p) * (uint64_t)p.height;
    bake_job *job = job_for(m, output->node, &p, size);
    if (!job)
        return false;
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
    job_maker maker = { z, jobs, families };
    const bool all = !option_text(c, "output");
    for (size_t i = 0; i < recipe->graph.outputs.count; i++)
        if ((all || wanted[i]) && !add_output(&maker, c, &outputs[i], type))
            return false;
    return true;
}

static bool rehearse(zone *z, const command *c, const kiln_recipe *recipe, const job_list *jobs, run_report *total)
{
    double besides = 0; /* what is no part of a bake's own cost */
    for (size_t i = 0; i < jobs->count; i++)
        besides += WORK_PER_BYTE_SAVED * (double)jobs->items[i].image_bytes;
    *total = (run_report){ 0 };
    for (size_t i = 0; i < jobs->count && (i == 0 || total->cost + besides <= (double)z->limits.work); i++) {
        const bake_job *job = &jobs->items[i];
        run_report report;
        if (!bake_nodes(z, recipe, job->requests.items, job->requests.count, &c->bake, BAKE_DRY, &report))
            return false;
        *total = (run_report){ report.isa,
                               total->passes + report.passes,
                               total->stages + report.stages,
                               total->instructions + report.instructions,
                               MAX(total->most_rasters, report.most_rasters),
                               MAX(total->peak_memory, report.peak_memory),
                               total->cost + report.cost };
        besides += WORK_PER_INSTRUCTION_COMPILED * (double)report.instructions;
    }
    return jobs->count == 1 || total->cost + besides <= (double)z->limits.work ||
           zone_fail(z, KILN_OVER_LIMIT,
                     "the outputs together take over %.3g steps, more than the \"work\" limit of %.3g; bake fewer "
                     "with --output",
                     total->cost + besides, (double)z->limits.work);
}

bool jobs_check_work(zone *z, const command *c, const kiln_recipe *recipe, const job_list *jobs)
{
    return jobs->count == 1 || rehearse(z, c, recipe, jobs, &(run_report){ 0 });
}

bool jobs_rehearse(const command *c, const kiln_recipe *recipe, run_report *total, kiln_error *error)
{
    zone z = recipe_call_zone(recipe);
    job_list jobs = { 0 };
    *total = (run_report){ 0 };
    if (jobs_make(&z, c, recipe, KILN_U8, &jobs) && rehearse(&z, c, recipe, &jobs, total) &&
        total->peak_memory > z.limits.memory)
        zone_fail(&z, KILN_OVER_LIMIT, "baking this needs %.0f MB, over the \"memory\" limit of %.0f MB",
                  (double)total->peak_memory / (1 << 20), (double)z.limits.memory / (1 << 20));
    return zone_close(&z, error) == KILN_OK;
}
