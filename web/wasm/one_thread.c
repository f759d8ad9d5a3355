/* Stands in for base/team.c. A page gets more cores by baking in several workers. */
#include "base/team.h"

team *team_start(zone *z, int size)
{
    (void)size;
    return (team *)z; /* anything but NULL */
}

void team_stop(team *t)
{
    (void)t;
}

void team_run(team *t, int members, team_job *job, void *context)
{
    (void)t;
    (void)members;
    job(context, 0);
}
