/* Shapes text with a font, for the runtime to draw or extrude. */
#pragma once

#include "ops/outline.h"
#include "ops/resource.h"

/* Answers a RESOURCE_TEXT request:
 *   text     UTF-8, with "\n" between lines
 *   path     a font file or a data: URI, or NULL
 *   font     installed families with commas between, of which the first found is used; NULL means "sans-serif"
 *   options  text_options
 * With both, the file comes first. Characters that the font lacks come from other installed fonts. */
const shaped_text *font_shape(zone *z, const resource_request *request, resource_access *access);
