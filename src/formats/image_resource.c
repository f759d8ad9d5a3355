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
    image->hash = hash_bytes(0, file.data, file.size);
    image->opaque = is_opaque(&image->pixels);
    zone_free(z, (void *)file.data);
    return image;
}
