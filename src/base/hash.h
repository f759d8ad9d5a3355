/* Hashes, and an index from a hash to positions in an array that the caller keeps. */
#pragma once

#include "base/zone.h"

/* Scrambles 32 bits, one to one. Seeds pass through it, so it is part of the recipe format.
 * The constants are those of Chris Wellons's lowbias32. */
static inline uint32_t hash_mix32(uint32_t x)
{
    x = (x ^ x >> 16) * 0x7feb352du;
    x = (x ^ x >> 15) * 0x846ca68bu;
    return x ^ x >> 16;
}

/* An unrelated seed for each `stream`. */
static inline uint32_t seed_for(uint32_t seed, uint32_t stream)
{
    return hash_mix32(hash_mix32(seed + 0x9e3779b9u) + stream);
}

static inline uint64_t hash_add(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    hash = (hash ^ hash >> 32) * UINT64_C(0xd6e8feb86659fd93);
    return hash ^ hash >> 32;
}

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size);

static inline uint64_t hash_text(const char *text)
{
    return hash_bytes(0, text, strlen(text));
}

typedef struct hash_slot {
    uint32_t hash, position_plus_one;
} hash_slot;

/* { 0 } is an empty index. */
typedef struct hash_index {
    hash_slot *slots;
    uint32_t count, capacity;
} hash_index;

/* Walks the positions stored under a hash; the caller compares keys:
 *     for (hash_probe p = { .hash = h }; hash_index_next(&index, &p);)
 *         if (matches(items[p.position])) ... */
typedef struct hash_probe {
    uint64_t hash;
    uint32_t step, position;
} hash_probe;

static inline bool hash_index_next(const hash_index *index, hash_probe *probe)
{
    while (index->capacity) {
        const hash_slot slot = index->slots[((uint32_t)probe->hash + probe->step++) & (index->capacity - 1)];
        if (!slot.position_plus_one)
            break;
        if (slot.hash == (uint32_t)probe->hash) {
            probe->position = slot.position_plus_one - 1;
            return true;
        }
    }
    return false;
}

bool hash_index_add(zone *z, hash_index *index, uint64_t hash, size_t position);
void hash_index_clear(hash_index *index);
