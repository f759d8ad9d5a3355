#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_getaffinity */
#include "base/team.h"

#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

typedef struct teammate {
    team *team;
    pthread_t thread;
    int member;
    bool has_job;
} teammate;

struct team {
    pthread_mutex_t lock;
    pthread_cond_t job_posted, job_done;
    team_job *job;
    void *context;
    int size, started, busy;
    bool stopping;
    atomic_uint changes; /* counts what the two conditions announce */
    teammate mates[];
};

/* Waking a thread that sleeps takes as long as a small pass, so this watches for a moment before it sleeps. */
static void wait_for_change(team *t, pthread_cond_t *condition)
{
    enum { MOST_GLANCES = 1000 };
    const unsigned seen = t->changes;
    pthread_mutex_unlock(&t->lock);
    for (int glance = 0; glance < MOST_GLANCES && t->changes == seen; glance++)
        sched_yield();
    pthread_mutex_lock(&t->lock);
    if (t->changes == seen)
        pthread_cond_wait(condition, &t->lock);
}

/* Also releases the lock. */
static void announce(team *t, pthread_cond_t *condition)
{
    t->changes++;
    pthread_mutex_unlock(&t->lock);
    pthread_cond_broadcast(condition);
}

static void *serve(void *argument)
{
    teammate *self = argument;
    team *t = self->team;
    fesetenv(FE_DFL_ENV);
    pthread_mutex_lock(&t->lock);
    while (!t->stopping) {
        if (!self->has_job) {
            wait_for_change(t, &t->job_posted);
            continue;
        }
        self->has_job = false;
        t->busy++;
        pthread_mutex_unlock(&t->lock);
        t->job(t->context, self->member);
        pthread_mutex_lock(&t->lock);
        t->busy--;
        announce(t, &t->job_done);
        pthread_mutex_lock(&t->lock);
    }
    pthread_mutex_unlock(&t->lock);
    return NULL;
}

team *team_start(zone *z, int size)
{
    size = CLAMP(size, 1, TEAM_MAX_SIZE);
    team *t = zone_alloc(z, 1, sizeof(team) + (size_t)size * sizeof(teammate));
    if (!t)
        return NULL;
    pthread_mutex_init(&t->lock, NULL);
    pthread_cond_init(&t->job_posted, NULL);
    pthread_cond_init(&t->job_done, NULL);
    t->size = size;
    t->started = 1;
    return t;
}

static void hire(team *t, int members)
{
    while (t->started < MIN(members, t->size)) {
        teammate *mate = &t->mates[t->started];
        *mate = (teammate){ .team = t, .member = t->started };
        if (pthread_create(&mate->thread, NULL, serve, mate) == 0)
            t->started++;
        else
            t->size = t->started;
    }
}

static void offer_job(team *t, int members, bool offered)
{
    for (int member = 1; member < MIN(members, t->started); member++)
        t->mates[member].has_job = offered;
}

void team_run(team *t, int members, team_job *job, void *context)
{
    if (members <= 1) {
        job(context, 0);
        return;
    }
    hire(t, members);
    pthread_mutex_lock(&t->lock);
    t->job = job;
    t->context = context;
    offer_job(t, members, true);
    announce(t, &t->job_posted);

    job(context, 0);

    pthread_mutex_lock(&t->lock);
    offer_job(t, members, false); /* no work is left for a thread that has not woken yet */
    while (t->busy)
        wait_for_change(t, &t->job_done);
    pthread_mutex_unlock(&t->lock);
}

void team_stop(team *t)
{
    if (!t)
        return;
    pthread_mutex_lock(&t->lock);
    t->stopping = true;
    announce(t, &t->job_posted);
    for (int member = 1; member < t->started; member++)
        pthread_join(t->mates[member].thread, NULL);
    pthread_cond_destroy(&t->job_done);
    pthread_cond_destroy(&t->job_posted);
    pthread_mutex_destroy(&t->lock);
}

int processor_count(void)
{
#if defined(__linux__)
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
#if defined(_SC_NPROCESSORS_ONLN)
    return (int)MAX(sysconf(_SC_NPROCESSORS_ONLN), 1);
#else
    return 1;
#endif
}
