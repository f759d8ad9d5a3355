/* The file formats that a bake can be saved in. */
#pragma once

#include "base/picture.h"

typedef struct save_format {
    const char *name, *extension;
    kiln_sample_type type;
    int longest_side;
    /* Takes a picture of that type from png_allocate, and may scramble its pixels instead of copying them. */
    bool (*write)(zone *z, const char *path, picture *p, bool srgb);
} save_format;

const save_format *save_format_at(size_t index); /* NULL past the end */
