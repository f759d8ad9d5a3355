/* A small ASCII font, so that the viewer can speak on a machine that has none installed. */
#pragma once

#include <stdbool.h>

enum { PIXEL_FONT_WIDTH = 6, PIXEL_FONT_HEIGHT = 9 }; /* the width includes the gap between letters */

/* From the top left of a character. One that the font lacks is a question mark. */
bool pixel_font_covers(unsigned char character, int x, int y);
