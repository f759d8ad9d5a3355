/* A team of threads that lasts for one call into kiln. The calling thread is member 0. */
#pragma once

#include "base/zone.h"

enum { TEAM_MAX_SIZE = 256 };

typedef struct team team;
typedef void team_job(void *context, int member);

/* Threads start when a job first needs them. The team must be stopped before its zone closes. */
team *team_start(zone *z, int size);
void team_stop(team *t); /* accepts NULL */

/* Runs job on up to `members` members and waits for them. The system may grant fewer threads, so a job claims its
 * work from a shared counter and does not count on any member but 0. */
void team_run(team *t, int members, team_job *job, void *context);

/* The processors this process may run on. */
int processor_count(void);
