/* Disjoint sets of indices. Each entry names another member of its set, or itself if it is the lowest. */
#pragma once

#include "base/zone.h"

static inline uint32_t *sets_new(zone *z, size_t count)
{
    uint32_t *sets = zone_alloc_raw(z, count, sizeof *sets);
    for (uint32_t i = 0; sets && i < count; i++)
        sets[i] = i;
    return sets;
}

static inline uint32_t sets_find(uint32_t *sets, uint32_t member)
{
    while (sets[member] != member)
        member = sets[member] = sets[sets[member]];
    return member;
}

static inline void sets_join(uint32_t *sets, uint32_t a, uint32_t b)
{
    a = sets_find(sets, a);
    b = sets_find(sets, b);
    sets[MAX(a, b)] = MIN(a, b);
}

static inline void sets_join_three(uint32_t *sets, const uint32_t members[3])
{
    const uint32_t a = sets_find(sets, members[0]), b = sets_find(sets, members[1]), c = sets_find(sets, members[2]);
    sets[a] = sets[b] = sets[c] = MIN(a, MIN(b, c));
}
