/* Runs a plan on the CPU. */
#pragma once

#include "cpu/kernels.h"
#include "ir/plan.h"

typedef struct run_report {
    const char *isa;
    size_t passes, stages, instructions;
    size_t most_rasters;  /* channels held at once */
    uint64_t peak_memory; /* bytes, without the outputs */
    double cost;
} run_report;

/* Fills one picture for each output of the plan, using the options' samples, threads, progress and cache.
 * With no pictures it computes nothing, and only fills the report. */
bool cpu_run(zone *z, const ir_plan *plan, const picture *pictures, const kiln_bake_options *options,
             run_report *report);
