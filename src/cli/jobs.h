/* The outputs that a verb was asked for, sorted into bakes. */
#pragma once

#include "cli/command.h"
#include "cpu/bake.h"

/* Outputs of one size, few enough to be in memory together. */
typedef struct bake_job {
    ARRAY(bake_request) requests; /* their pictures have no pixels yet */
    ARRAY(const graph_output *) outputs;
    uint64_t image_bytes;
} bake_job;

typedef ARRAY(bake_job) job_list;

/* Follows --output and --size. */
bool jobs_make(zone *z, const command *c, const kiln_recipe *recipe, kiln_sample_type type, job_list *jobs);

/* Each bake holds itself to the work limit. This holds several to it together, before any of them runs. */
bool jobs_check_work(zone *z, const command *c, const kiln_recipe *recipe, const job_list *jobs);

/* Compiles every job without running it. Peaks are the largest of any job, and the rest is summed. */
bool jobs_rehearse(const command *c, const kiln_recipe *recipe, run_report *total, kiln_error *error);
