/* A model file and the files beside it that it names. Nothing is written until all of them are ready. */
#pragma once

#include "base/hash.h"
#include "formats/file.h"
#include "scene/scene.h"

/* Start with { zone, path of the model }. */
typedef struct file_set {
    zone *z;
    const char *path;
    ARRAY(new_file) files;
    hash_index names;
} file_set;

/* Adds a file and gives its name, which has no folder and no space and is no other's: "chair.wood.png" for the label
 * "wood" and the extension ".png" beside "chair.obj". The label may be NULL, or any text from an input.
 * The pieces must last until the set is written. */
const char *file_set_add(file_set *set, const char *label, const char *extension, const bytes *pieces,
                         size_t piece_count);

/* Writes all or none, and the model last, so that it never names a file that is not there. */
bool file_set_write(file_set *set, const bytes *pieces, size_t piece_count);

/* The image as a PNG or JPEG file: the one it came from, if there is one. */
bool scene_image_file(zone *z, const scene_image *image, bytes *file);

/* Adds such a file, labelled with the image's name or else with what it is used for. */
const char *file_set_add_image(file_set *set, const scene_image *image, const char *use);
const char *scene_map_name(scene_map map); /* such a use */
