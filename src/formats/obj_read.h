/* Wavefront OBJ text to a polygon mesh. */
#pragma once

#include "formats/file.h"
#include "mesh/mesh.h"

/* Reads vertices with their colours, texture coordinates, normals, faces, lines and the names of materials, and passes
 * over everything else. Objects and groups all go into the one mesh. Errors carry a line and a column. */
bool obj_read(zone *z, bytes file, mesh_file *result);
