/* Pictures that an operator draws itself, while it is lowered. */
#pragma once

#include "ops/op.h"
#include "ops/outline.h"

/* Gives each channel of a picture of that shape as a raster. `content_hash` must stand for all that will be drawn.
 * Returns zeroed pixels to draw on, or NULL if there is nothing to do: the zone has failed, or the program has this
 * picture already, as it does when several transforms read one node. */
picture *drawing_begin(ir_builder *ir, picture shape, uint64_t content_hash, op_vec *rasters);

/* Sets each pixel of a grey KILN_U16 picture to the share of its area that the outline covers. The points are in
 * pixels. What lies past an edge comes back at the opposite one, or is cut off. */
bool draw_outline(zone *z, const picture *canvas, const outline *shape, bool wrap);
