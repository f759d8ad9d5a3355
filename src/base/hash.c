#include "base/hash.h"

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    const char *next = bytes;
    uint64_t word;
    hash = hash_add(hash + 1, size);
    for (; size >= sizeof word; size -= sizeof word, next += sizeof word) {
        memcpy(&word, next, sizeof word);
        hash = hash_add(hash, word);
    }
    word = 0;
    if (size)
        memcpy(&word, next, size);
    return hash_add(hash, word);
}

static void insert(hash_index *index, hash_slot slot)
{
    uint32_t at = slot.hash;
    while (index->slots[at & (index->capacity - 1)].position_plus_one)
        at++;
    index->slots[at & (index->capacity - 1)] = slot;
    index->count++;
}

bool hash_index_add(zone *z, hash_index *index, uint64_t hash, size_t position)
{
    if (index->count >= index->capacity / 2) {
        if (index->capacity > UINT32_MAX / 2)
            return zone_fail(z, KILN_OVER_LIMIT, "a table would pass a billion entries");
        hash_index grown = { .capacity = MAX(2 * index->capacity, 64) };
        grown.slots = ZONE_NEW(z, hash_slot, grown.capacity);
        if (!grown.slots)
            return false;
        for (uint32_t i = 0; i < index->capacity; i++)
            if (index->slots[i].position_plus_one)
                insert(&grown, index->slots[i]);
        zone_free(z, index->slots);
        *index = grown;
    }
    insert(index, (hash_slot){ (uint32_t)hash, (uint32_t)position + 1 });
    return true;
}

void hash_index_clear(hash_index *index)
{
    if (index->count)
        memset(index->slots, 0, index->capacity * sizeof *index->slots);
    index->count = 0;
}
