/* Colours are written as sRGB in recipes; vertices and material factors hold them linear. */
#pragma once

#include "base/maths.h"

static inline double linear_from_srgb(double value)
{
    return value <= 0.04045 ? value / 12.92 : value == 1 ? 1 : maths_pow((value + 0.055) / 1.055, 2.4);
}
