#include "cpu/cache.h"

enum { DEFAULT_CACHE_SIZE = 512 << 20, MOST_ENTRIES = 1024 };

typedef struct cache_entry {
    uint64_t key, last_bake;
    ir_margin margin;
    void *texels;
    size_t size;
    bool committed;
} cache_entry;

struct kiln_cache {
    zone zone;
    size_t capacity, held, count;
    uint64_t bake;
    /* Counts entries by the top of their keys, so that nearly every miss is told without a search. */
    uint16_t filter[1 << 14];
    cache_entry entries[MOST_ENTRIES];
};

static size_t filter_index(uint64_t key)
{
    return (size_t)(key >> 50);
}

kiln_cache *kiln_cache_new(size_t capacity, const kiln_allocator *allocator)
{
    zone z = zone_open(allocator, &(kiln_limits){ .memory = UINT64_MAX });
    kiln_cache *cache = ZONE_NEW(&z, kiln_cache, 1);
    if (cache) {
        cache->zone = z;
        cache->capacity = capacity ? capacity : DEFAULT_CACHE_SIZE;
    }
    return cache;
}

void kiln_cache_free(kiln_cache *cache)
{
    if (cache) {
        zone z = cache->zone;
        zone_close(&z, NULL);
    }
}

static size_t find(const kiln_cache *cache, uint64_t key, ir_margin least)
{
    for (size_t i = 0; cache->filter[filter_index(key)] && i < cache->count; i++) {
        const cache_entry *entry = &cache->entries[i];
        if (entry->key == key && entry->committed && entry->margin.x >= least.x && entry->margin.y >= least.y)
            return i;
    }
    return SIZE_MAX;
}

static bool recall(void *self, uint64_t key, ir_margin *margin)
{
    kiln_cache *cache = self;
    const size_t i = find(cache, key, *margin);
    if (i == SIZE_MAX)
        return false;
    cache->entries[i].last_bake = cache->bake;
    *margin = cache->entries[i].margin;
    return true;
}

ir_memory cache_begin(kiln_cache *cache)
{
    cache->bake++;
    return (ir_memory){ recall, cache };
}

void *cache_find(const kiln_cache *cache, uint64_t key, ir_margin margin)
{
    for (const cache_entry *entry = cache->entries; entry < cache->entries + cache->count; entry++)
        if (entry->key == key && entry->committed && entry->margin.x == margin.x && entry->margin.y == margin.y)
            return entry->texels;
    return NULL;
}

static bool evict_oldest(kiln_cache *cache)
{
    cache_entry *oldest = NULL;
    for (cache_entry *entry = cache->entries; entry < cache->entries + cache->count; entry++)
        if (entry->last_bake < cache->bake && (!oldest || entry->last_bake < oldest->last_bake))
            oldest = entry;
    if (!oldest)
        return false;
    zone_free(&cache->zone, oldest->texels);
    cache->held -= oldest->size;
    cache->filter[filter_index(oldest->key)]--;
    *oldest = cache->entries[--cache->count];
    return true;
}

void *cache_reserve(kiln_cache *cache, const ir_planned_raster *planned)
{
    const size_t size = raster_level_size(planned->grid, 0);
    if (size > cache->capacity)
        return NULL;
    while (cache->count == MOST_ENTRIES || size > cache->capacity - cache->held)
        if (!evict_oldest(cache))
            return NULL;
    void *texels = zone_alloc_raw(&cache->zone, size, 1);
    if (texels) {
        cache->entries[cache->count++] = (cache_entry){ planned->key, cache->bake, planned->margin, texels, size };
        cache->filter[filter_index(planned->key)]++;
        cache->held += size;
    }
    return texels;
}

void cache_commit(kiln_cache *cache, const void *texels)
{
    for (size_t i = 0; i < cache->count; i++)
        cache->entries[i].committed |= cache->entries[i].texels == texels;
}
