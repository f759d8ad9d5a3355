#include "base/hash.h"
#include "pack/reader.h"

static void read_row(pack_reader *r, const picture *p, int y)
{
    void *row = picture_row(p, y);
    size_t index = 0;
    for (int x = 0; x < p->width; x++) {
        for (int channel = 0; channel < p->channels; channel++, index++) {
            const uint32_t guess = pack_guess_sample(&r->model, p, x, y, channel);
            const uint32_t sample = guess + unfold_sign(pack_integer(&r->model, ROLE_RESOURCE, 0));
            if (p->type == KILN_U8)
                ((uint8_t *)row)[index] = (uint8_t)sample;
            else if (p->type == KILN_U16)
                ((uint16_t *)row)[index] = (uint16_t)sample;
            else
                ((uint32_t *)row)[index] = sample;
        }
    }
}

const void *read_image(pack_reader *r, zone *own)
{
    decoded_image *image = ZONE_KEEP(own, decoded_image, 1);
    if (!image)
        return NULL;
    picture *p = &image->pixels;
    p->width = (int)read_below(r, ROLE_RESOURCE, INT32_MAX);
    p->height = (int)read_below(r, ROLE_RESOURCE, INT32_MAX);
    p->channels = 1 + (int)read_below(r, ROLE_RESOURCE, 4);
    p->type = (kiln_sample_type)read_below(r, ROLE_RESOURCE, KILN_F32 + 1);
    image->opaque = read_below(r, ROLE_RESOURCE, 2);
    if (!picture_check_size(own, p->width, p->height) || !reader_holds(r, (uint64_t)p->width * (uint64_t)p->height) ||
        !picture_allocate(own, p))
        return NULL;
    image->hash = hash_add(p->type, (uint64_t)p->channels);
    for (int y = 0; y < p->height && !zone_failed(r->zone); y++) {
        read_row(r, p, y);
        image->hash = hash_bytes(image->hash, picture_row(p, y), picture_row_size(p));
    }
    return image;
}
