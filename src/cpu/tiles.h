/* Splits a pass into tiles and runs them on a team. Tiles share nothing: each computes its own margins. */
#pragma once

#include "base/team.h"
#include "cpu/worker.h"

typedef struct tiling {
    int across, down, workers;
    uint64_t worker_size; /* bytes */
} tiling;

/* Chooses the split that should finish first, and sets the job's tile size. */
tiling tiling_choose(const zone *z, pass_job *job, int threads);

/* Reports a pass's progress as a part of a whole bake's. */
typedef struct progress {
    bool (*report)(void *user, float done);
    void *user;
    double before, share;
} progress;

/* `memory` is workers * worker_size bytes. Gives false if the caller's callback stopped it. */
bool tiles_run(const pass_job *job, const tiling *split, char *memory, team *threads, const progress *p);
