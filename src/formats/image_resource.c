#include "formats/image_resource.h"

#include "base/hash.h"
#include "formats/image_read.h"
#include "formats/uri.h"

static bool is_full(const void *row, size_t index, kiln_sample_type type)
{
    return type == KILN_U8    ? ((const uint8_t *)row)[index] == UINT8_MAX
           : type == KILN_U16 ? ((const uint16_t *)row)[index] == UINT16_MAX
                              : ((const float *)row)[index] == 1;
}

static bool is_opaque(const picture *p)
{
    for (int y = 0; p->channels % 2 == 0 && y < p->height; y++)
        for (int x = 1; x <= p->width; x++)
            if (!is_full(picture_row(p, y), (size_t)x * (size_t)p->channels - 1, p->type))
                return false;
    return true;
}

/* Zero past the end. */
static uint32_t number_at(bytes data, size_t at, size_t size, bool big_endian)
{
    uint32_t number = 0;
    for (size_t i = 0; at < data.size && size <= data.size - at && i < size; i++)
        number = number << 8 | data.data[at + (big_endian ? i : size - 1 - i)];
    return number;
}

static uint32_t tiff_orientation(bytes tiff)
{
    enum { ORIENTATION_TAG = 0x112, ENTRY_SIZE = 12 };
    const bool big_endian = number_at(tiff, 0, 1, true) == 'M';
    const size_t table = number_at(tiff, 4, 4, big_endian);
    for (size_t i = 0; i < number_at(tiff, table, 2, big_endian); i++)
        if (number_at(tiff, table + 2 + i * ENTRY_SIZE, 2, big_endian) == ORIENTATION_TAG)
            return number_at(tiff, table + 2 + i * ENTRY_SIZE + 8, 2, big_endian);
    return 0;
}

/* Whether EXIF tells viewers to turn or mirror the picture, as it does for most taken with a phone. */
static bool is_shown_turned(bytes jpeg)
{
    enum { FIRST_APP = 0xffe0, EXIF_APP = 0xffe1, HEADER_SIZE = 10 };
    for (size_t at = 2; number_at(jpeg, at, 2, true) >= FIRST_APP; at += 2 + number_at(jpeg, at + 2, 2, true))
        if (number_at(jpeg, at, 2, true) == EXIF_APP && jpeg.size - at > HEADER_SIZE &&
            memcmp(jpeg.data + at + 4, "Exif", sizeof "Exif") == 0)
            return tiff_orientation((bytes){ jpeg.data + at + HEADER_SIZE, jpeg.size - at - HEADER_SIZE }) > 1;
    return false;
}

const decoded_image *image_load(zone *z, const resource_request *request, bool allow_outside_paths)
{
    decoded_image *image = ZONE_KEEP(z, decoded_image, 1);
    bytes file;
    if (!image || !uri_or_file_read(z, request->directory, request->path, allow_outside_paths, &file))
        return NULL;
    if (!image_read(z, file, &image->pixels)) {
        const kiln_error inner = z->error;
        error_set(&z->error, inner.status, (place){ 0 }, "in %.120s: %s", uri_for_message(request->path),
                  inner.message);
        return NULL;
    }
    if (image_format_of(file) == IMAGE_JPEG && is_shown_turned(file))
        zone_warn(
            z, (place){ 0 },
            "in %.120s: viewers turn or mirror this picture by its EXIF orientation, but kiln takes it as stored; "
            "`jpegtran` or an image editor can store it upright",
            uri_for_message(request->path));
    image->hash = hash_bytes(0, file.data, file.size);
    image->opaque = is_opaque(&image->pixels);
    zone_free(z, (void *)file.data);
    return image;
}
