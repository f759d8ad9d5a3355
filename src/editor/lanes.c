#include "editor/lanes.h"

#include <time.h>

enum { CACHE_SIZE = 256 << 20, LOOK_EVERY_NS = 10000000, SECOND_NS = 1000000000 };

struct lanes {
    pthread_mutex_t lock; /* guards `wanted` and `running`; the rest of a lane is its running request's */
    pthread_cond_t changed;
    lane lanes[LANE_COUNT];
};

struct lanes *lanes_open(zone *z)
{
    struct lanes *all = ZONE_NEW(z, struct lanes, 1);
    if (!all)
        return NULL;
    *all = (struct lanes){ PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER };
    for (int i = 0; i < LANE_COUNT; i++)
        all->lanes[i].cache = kiln_cache_new(CACHE_SIZE, NULL);
    return all;
}

void lanes_close(struct lanes *all)
{
    for (int i = 0; i < LANE_COUNT; i++) {
        kiln_cache_free(all->lanes[i].cache);
        kiln_recipe_free(all->lanes[i].recipe);
    }
}

static bool must_give_way(const struct lanes *all, const lane *own)
{
    for (const lane *other = all->lanes; other < own; other++)
        if (other->wanted)
            return true;
    return false;
}

/* Call with the lock held. A socket cannot signal a condition, so this wakes now and then to look at it. */
static bool wait_for_way(struct lanes *all, const turn *t, bool for_lane)
{
    while (!exchange_abandoned(t->exchange)) {
        if (!must_give_way(all, t->lane) && !(for_lane && t->lane->running))
            return true;
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_sec += (until.tv_nsec + LOOK_EVERY_NS) / SECOND_NS;
        until.tv_nsec = (until.tv_nsec + LOOK_EVERY_NS) % SECOND_NS;
        pthread_cond_timedwait(&all->changed, &all->lock, &until);
    }
    return false;
}

static bool cancel(exchange *x)
{
    return zone_fail(&x->zone, KILN_CANCELLED, "the request was cancelled");
}

json_t *take_turn(exchange *x, lane_name name, json_t *(*work)(turn *t))
{
    struct lanes *all = x->editor->lanes;
    turn t = { x, &all->lanes[name] };
    json_t *answer = NULL;
    pthread_mutex_lock(&all->lock);
    t.lane->wanted++;
    if (wait_for_way(all, &t, true) || cancel(x)) {
        t.lane->running = true;
        pthread_mutex_unlock(&all->lock);
        t.began = milliseconds_now();
        answer = work(&t);
        pthread_mutex_lock(&all->lock);
        t.lane->running = false;
    }
    t.lane->wanted--;
    pthread_cond_broadcast(&all->changed);
    pthread_mutex_unlock(&all->lock);
    return answer;
}

static bool on_progress(void *user, float done)
{
    turn *t = user;
    struct lanes *all = t->exchange->editor->lanes;
    const double before = milliseconds_now();
    (void)done;
    pthread_mutex_lock(&all->lock);
    const bool continues = wait_for_way(all, t, false);
    pthread_mutex_unlock(&all->lock);
    t->paused += milliseconds_now() - before;
    return continues;
}

bool turn_continues(turn *t)
{
    return !zone_failed(&t->exchange->zone) && (on_progress(t, 0) || cancel(t->exchange));
}

kiln_bake_options turn_bake_options(turn *t)
{
    /* Only the calling thread pauses, so thumbnails get no other. */
    const editor *e = t->exchange->editor;
    const int threads = t->lane == &e->lanes->lanes[LANE_THUMBNAILS] ? 1 : e->options.threads;
    return (kiln_bake_options){ .threads = threads, .progress = on_progress, .user = t, .cache = t->lane->cache };
}

double turn_milliseconds(const turn *t)
{
    return milliseconds_now() - t->began - t->paused;
}
