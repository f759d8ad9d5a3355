#include "formats/image_read.h"

#include "formats/atg.h"

static bool starts_with(bytes file, const char *signature)
{
    return file.size >= strlen(signature) && memcmp(file.data, signature, strlen(signature)) == 0;
}

image_format image_format_of(bytes file)
{
    if (starts_with(file, "\x89PNG"))
        return IMAGE_PNG;
    if (starts_with(file, "\xff\xd8\xff"))
        return IMAGE_JPEG;
    if (atg_is_texture(file))
        return IMAGE_ATG;
    if (starts_with(file, "GIF8"))
        return IMAGE_GIF;
    return starts_with(file, "\x76\x2f\x31\x01") ? IMAGE_EXR : IMAGE_UNKNOWN;
}

bool image_read(zone *z, bytes file, picture *result)
{
    *result = (picture){ 0 };
    switch (image_format_of(file)) {
    case IMAGE_PNG:
        return png_decode(z, file, result);
    case IMAGE_JPEG:
        return jpeg_decode(z, file, result);
    case IMAGE_EXR:
        return exr_decode(z, file, result);
    case IMAGE_GIF:
        return gif_decode(z, file, result);
    case IMAGE_ATG:
        return atg_decode(z, file, result);
    default:
        return zone_fail(z, KILN_BAD_INPUT, "%s",
                         file.size ? "not a PNG, JPEG, EXR, GIF or ATG image; convert it to one of these"
                                   : "the image is empty");
    }
}
