#include "base/picture.h"

/* Pixel indices pass through floats, with room for margins and half pixels. */
enum { LONGEST_SIDE = 1 << 20 };

bool picture_check_size(zone *z, int64_t width, int64_t height)
{
    if (width < 1 || height < 1 || width > LONGEST_SIDE || height > LONGEST_SIDE)
        return zone_fail(z, KILN_OVER_LIMIT, "an image cannot be %lld x %lld; each side must be from 1 to %d",
                         (long long)width, (long long)height, LONGEST_SIDE);
    if ((uint64_t)(width * height) > z->limits.pixels)
        return zone_fail(z, KILN_OVER_LIMIT, "%lld x %lld is more than the \"pixels\" limit of %llu", (long long)width,
                         (long long)height, (unsigned long long)z->limits.pixels);
    return true;
}

bool picture_allocate(zone *z, picture *p)
{
    if (!picture_check_size(z, p->width, p->height))
        return false;
    p->stride = picture_row_size(p);
    p->pixels = zone_alloc_raw(z, (size_t)p->height, p->stride);
    return p->pixels != NULL;
}
