#include "formats/image_strip.h"

#include "formats/image_read.h"

static size_t big_endian(const uint8_t *at, int size)
{
    size_t value = 0;
    for (int i = 0; i < size; i++)
        value = value << 8 | at[i];
    return value;
}

/* Both give the size of the copy, or 0. */
static size_t strip_png(bytes file, uint8_t *copy)
{
    enum { SIGNATURE = 8, FRAME = 12, ANCILLARY = 0x20 };
    size_t size = MIN(SIGNATURE, file.size);
    memcpy(copy, file.data, size);
    for (size_t at = size; file.size - at >= FRAME;) {
        const uint8_t *chunk = file.data + at, *type = chunk + 4;
        const size_t length = big_endian(chunk, 4);
        if (length > file.size - at - FRAME)
            break;
        if (!(type[0] & ANCILLARY) || memcmp(type, "tRNS", 4) == 0) {
            memcpy(copy + size, chunk, FRAME + length);
            size += FRAME + length;
        }
        if (memcmp(type, "IEND", 4) == 0)
            return size;
        at += FRAME + length;
    }
    return 0;
}

static size_t strip_jpeg(bytes file, uint8_t *copy)
{
    enum { BASELINE = 0xc0, PROGRESSIVE = 0xc2, SCAN = 0xda, JFIF = 0xe0, ADOBE = 0xee };
    enum { COMPONENTS_AT = 9, DENSITY_AT = 11 };
    static const uint8_t square_pixels[] = { 0, 0, 1, 0, 1 };
    bool ordinary = false;
    size_t size = 2;
    memcpy(copy, file.data, size);
    for (size_t at = size; file.size - at >= 4 && file.data[at] == 0xff;) {
        const uint8_t *segment = file.data + at, marker = segment[1];
        const size_t length = marker == SCAN ? file.size - at : 2 + big_endian(segment + 2, 2);
        if (length > file.size - at)
            break;
        if (marker >= BASELINE && marker <= PROGRESSIVE && length > COMPONENTS_AT)
            ordinary = segment[COMPONENTS_AT] == 1 || segment[COMPONENTS_AT] == 3;
        if (marker <= JFIF || marker == ADOBE) {
            memcpy(copy + size, segment, length);
            if (marker == JFIF && length >= DENSITY_AT + sizeof square_pixels && memcmp(segment + 4, "JFIF", 4) == 0)
                memcpy(copy + size + DENSITY_AT, square_pixels, sizeof square_pixels);
            size += length;
        }
        if (marker == SCAN)
            return ordinary ? size : 0;
        at += length;
    }
    return 0;
}

bool image_strip(zone *z, bytes file, bytes *bare)
{
    const image_format format = image_format_of(file);
    uint8_t *copy = zone_alloc_raw(z, file.size, 1);
    if (!copy)
        return false;
    *bare = (bytes){ copy, format == IMAGE_PNG    ? strip_png(file, copy)
                           : format == IMAGE_JPEG ? strip_jpeg(file, copy)
                                                  : 0 };
    return true;
}
