#include "formats/doc_make.h"

doc doc_of_numbers(zone *z, const double *numbers, size_t count)
{
    doc array = EMPTY_ARRAY;
    for (size_t i = 0; i < count; i++)
        doc_add(z, &array, NULL, doc_of_number(numbers[i]));
    return array;
}

bool doc_add(zone *z, doc *container, const char *key, doc value)
{
    if (zone_failed(z))
        return false;
    /* The room is the count rounded up to a power of two, so it need not be kept. */
    const size_t count = container->count;
    if ((count & (count - 1)) == 0) {
        doc *items = ZONE_KEEP(z, doc, MAX(2 * count, 1));
        if (!items)
            return false;
        container->items = count ? memcpy(items, container->items, count * sizeof(doc)) : items;
    }
    value.key = key;
    container->items[container->count++] = value;
    return true;
}
