#include "formats/image_write.h"

#include "formats/png_write.h"

static bool write_png(zone *z, const char *path, picture *p, bool srgb)
{
    bytes file;
    return png_encode_in_place(z, p, srgb ? PNG_SRGB : PNG_LINEAR, &file) && file_write(z, path, &file, 1);
}

/* Uncompressed, top row first. TGA has no marking that readers agree on. */
static bool write_tga(zone *z, const char *path, picture *p, bool srgb)
{
    enum { TRUE_COLOR = 2, GREY = 3, TOP_FIRST = 0x20 };
    (void)srgb;
    const size_t row_size = picture_row_size(p);
    uint8_t *packed = p->pixels;
    for (int y = 0; y < p->height; y++) {
        uint8_t *row = memmove(packed + (size_t)y * row_size, picture_row(p, y), row_size);
        for (size_t i = 0; p->channels >= 3 && i < row_size; i += (size_t)p->channels) {
            const uint8_t red = row[i];
            row[i] = row[i + 2];
            row[i + 2] = red;
        }
    }
    const uint8_t header[18] = {
        [2] = p->channels >= 3 ? TRUE_COLOR : GREY,
        [12] = (uint8_t)p->width,
        (uint8_t)(p->width >> 8),
        (uint8_t)p->height,
        (uint8_t)(p->height >> 8),
        (uint8_t)(8 * p->channels),
        TOP_FIRST | (p->channels % 2 ? 0 : 8),
    };
    static const uint8_t footer[26] = "\0\0\0\0\0\0\0\0TRUEVISION-XFILE.";
    const bytes pieces[] = { { header, sizeof header },
                             { packed, row_size * (size_t)p->height },
                             { footer, sizeof footer } };
    return file_write(z, path, pieces, COUNT_OF(pieces));
}

const save_format *save_format_at(size_t index)
{
    static const save_format formats[] = {
        { "png", ".png", KILN_U8, INT32_MAX, write_png },
        { "png16", ".png", KILN_U16, INT32_MAX, write_png },
        { "tga", ".tga", KILN_U8, UINT16_MAX, write_tga },
    };
    return index < COUNT_OF(formats) ? &formats[index] : NULL;
}
