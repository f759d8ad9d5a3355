/* Pictures that an operator draws itself. */
#pragma once

#include "ops/op.h"
#include "ops/outline.h"

/* Gives each channel of a picture of that shape as a raster. `content_hash` must stand for all that will be painted,
 * and `subject` must outlive the bake. */
op_vec drawing_of(ir_builder *ir, picture shape, uint64_t content_hash, ir_painter *paint, const void *subject);

/* Sets each pixel of a grey KILN_U16 picture to the share of its area that the outline covers. The points are in
 * pixels. What lies past an edge comes back at the opposite one, or is cut off. */
bool draw_outline(zone *z, const picture *canvas, const outline *shape, bool wrap);

/* Fails as that would for an outline that is too long, without drawing it. */
bool check_outline(zone *z, const picture *canvas, const outline *shape);
