#include "base/array.h"

bool array_grow(zone *z, void *items, size_t *capacity, size_t count, size_t wanted, size_t item_size)
{
    const size_t grown = MAX(wanted, MAX(2 * *capacity, 16));
    void *old, *fresh = zone_alloc_raw(z, grown, item_size);
    if (!fresh)
        return false;
    memcpy(&old, items, sizeof old);
    if (count)
        memcpy(fresh, old, count * item_size);
    zone_free(z, old);
    memcpy(items, &fresh, sizeof fresh);
    *capacity = grown;
    return true;
}
