/* The mip levels of an 8-bit picture, as a GPU takes them. */
#pragma once

#include "formats/image_write.h"

enum { MOST_MIP_LEVELS = 32 };

typedef struct mip_chain {
    int count;
    picture levels[MOST_MIP_LEVELS]; /* from the full size down to 1 x 1; grey or RGBA, with no padding */
} mip_chain;

/* Takes 1, 3 or 4 channels. A pixel of a level is the mean of the area it covers in the level above: colour in linear
 * light and weighed by alpha, normals brought back to unit length. */
bool mip_chain_make(zone *z, const picture *p, image_content content, mip_chain *chain);
