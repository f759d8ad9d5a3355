/* A document to JSON that people can read and compare: one node a line, members in the document's order. */
#pragma once

#include "base/doc.h"
#include "formats/file.h"

/* Numbers get the fewest digits that read back the same. The text is a block of the zone, for zone_free. */
bool json_write(zone *z, const doc *root, bytes *text);
