/* Arrays that grow in a zone. { 0 } is an empty one. */
#pragma once

#include "base/zone.h"

#define ARRAY(type)                                                                                                    \
    struct {                                                                                                           \
        type *items;                                                                                                   \
        size_t count, capacity;                                                                                        \
    }

/* Both give false once the zone has recorded why. `array` is a pointer and is evaluated more than once. */
#define ARRAY_RESERVE(z, array, wanted)                                                                                \
    ((wanted) <= (array)->capacity ||                                                                                  \
     array_grow(z, &(array)->items, &(array)->capacity, (array)->count, wanted, sizeof(__typeof__(*(array)->items))))
#define ARRAY_PUSH(z, array, ...)                                                                                      \
    (ARRAY_RESERVE(z, array, (array)->count + 1) &&                                                                    \
     ((array)->items[(array)->count] = (__VA_ARGS__), (array)->count++, true))

#define ARRAY_LAST(array) ((array)->items[(array)->count - 1])
/* Past the last item. An empty array's items may be NULL, to which C does not let even 0 be added. */
#define ARRAY_END(array) ((array)->count ? (array)->items + (array)->count : (array)->items)

/* `items` is the address of the array's pointer. */
bool array_grow(zone *z, void *items, size_t *capacity, size_t count, size_t wanted, size_t item_size);
