/* Conversions that several operators share. */
#pragma once

#include "ir/maths.h"

ir_value srgb_from_linear(ir_builder *ir, ir_value linear);
ir_value srgb_to_linear(ir_builder *ir, ir_value encoded);

/* The hue of a colour in turns, 0 for a grey, with its largest and smallest lanes. */
typedef struct hue_extremes {
    ir_value hue, largest, smallest;
} hue_extremes;

hue_extremes hue_of(ir_builder *ir, const ir_value rgb[3]);

/* Channel 0, 1 or 2 of the pure colour of a hue, from 0 to 1. */
ir_value hue_channel(ir_builder *ir, ir_value hue, int channel);
