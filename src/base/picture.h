/* Pixels in memory: top row first, channels interleaved, native byte order, straight alpha. */
#pragma once

#include "base/zone.h"

typedef struct picture {
    int width, height;
    int channels; /* grey, grey and alpha, RGB or RGBA */
    kiln_sample_type type;
    size_t stride; /* bytes from one row to the next */
    void *pixels;
} picture;

static inline size_t sample_size(kiln_sample_type type)
{
    return type == KILN_U8 ? 1 : type == KILN_U16 ? 2 : 4;
}

static inline size_t picture_row_size(const picture *p)
{
    return (size_t)p->width * (size_t)p->channels * sample_size(p->type);
}

static inline void *picture_row(const picture *p, int y)
{
    return (char *)p->pixels + (size_t)y * p->stride;
}

/* Refuses a size that is empty or over the zone's pixel limit. */
bool picture_check_size(zone *z, int64_t width, int64_t height);

/* Gives a picture whose size, channels and type are set its stride and its pixels, which start undefined. */
bool picture_allocate(zone *z, picture *p);
