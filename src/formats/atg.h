/* Aardbei's textures (.atg): programs for a machine of four 256 x 256 layers of RGB bytes.
 * Every command cuts its result to 8 bits and later ones magnify the error, so they run on that machine, not on the IR.
 */
#pragma once

#include "base/doc.h"
#include "base/picture.h"
#include "formats/file.h"

bool atg_is_texture(bytes file);

/* Runs the program and gives layer 0, as image_read gives a picture. */
bool atg_decode(zone *z, bytes file, picture *result);

/* A recipe whose base_color is that picture, with the file embedded. */
bool atg_translate(zone *z, bytes file, doc *root);
