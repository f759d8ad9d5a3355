/* The file formats that a bake can be saved in. */
#pragma once

#include "base/picture.h"
#include "formats/file.h"

/* What the samples mean, which decides how a file is marked and how its pixels may be mixed. */
typedef enum image_content {
    CONTENT_DATA,   /* linear; alpha is coverage */
    CONTENT_COLOR,  /* sRGB; alpha is coverage */
    CONTENT_NORMAL, /* a unit vector, scaled to 0..1 */
    CONTENT_PACKED, /* an unrelated map in each channel, alpha included */
} image_content;

typedef struct save_format {
    const char *name, *extension;
    kiln_sample_type type;
    int longest_side, most_channels;
    /* Takes a picture of that type from png_allocate, and may scramble its pixels instead of copying them. */
    bool (*write)(zone *z, const char *path, picture *p, image_content content);
} save_format;

const save_format *save_format_at(size_t index); /* NULL past the end */

/* The writers that have a file to themselves. */
bool jpeg_save(zone *z, const char *path, picture *p, image_content content);
bool exr_save(zone *z, const char *path, picture *p, image_content content);
bool ktx2_save(zone *z, const char *path, picture *p, image_content content);

bool exr_encode(zone *z, picture *p, image_content content, bytes *file);

double linear_light_of(double srgb);
