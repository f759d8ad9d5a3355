#include "formats/image_write.h"

#include "base/maths.h"
#include "formats/png_write.h"

double linear_light_of(double srgb)
{
    return srgb <= 0.04045 ? srgb / 12.92 : maths_pow((srgb + 0.055) / 1.055, 2.4);
}

static bool write_png(zone *z, const char *path, picture *p, image_content content)
{
    bytes file;
    return png_encode_in_place(z, p, content == CONTENT_COLOR ? PNG_SRGB : PNG_LINEAR, &file) &&
           file_write(z, path, &file, 1);
}

/* Uncompressed, top row first. TGA has no marking that readers agree on. */
static bool write_tga(zone *z, const char *path, picture *p, image_content content)
{
    enum { TRUE_COLOR = 2, GREY = 3, TOP_FIRST = 0x20 };
    (void)content;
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
        { "png", ".png", KILN_U8, INT32_MAX, 4, write_png },  { "png16", ".png", KILN_U16, INT32_MAX, 4, write_png },
        { "tga", ".tga", KILN_U8, UINT16_MAX, 4, write_tga }, { "jpg", ".jpg", KILN_U8, 65500, 3, jpeg_save },
        { "exr", ".exr", KILN_F32, INT32_MAX, 4, exr_save },  { "ktx2", ".ktx2", KILN_U8, INT32_MAX, 4, ktx2_save },
    };
    return index < COUNT_OF(formats) ? &formats[index] : NULL;
}
