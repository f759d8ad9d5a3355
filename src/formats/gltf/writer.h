/* What the parts of the glTF writer share. Errors stick in the zone: the writing goes on, and its result is dropped. */
#pragma once

#include "formats/file_set.h"
#include "formats/gltf/gltf.h"
#include "formats/gltf/names.h"

#include <jansson.h>

typedef struct gltf_writer {
    const kiln_scene *scene;
    zone *z;
    bool binary;
    json_t *root;
    ARRAY(bytes) pieces; /* of the buffer, which is never copied together */
    size_t buffer_size;
    file_set files;
    /* For each of the scene's: 1 + its index in the file, once it is written. */
    int *images, *materials, *meshes, *skins;
} gltf_writer;

bool gltf_conform(kiln_scene *scene);

/* write_data.c. Those that take a json_t value also take over the reference to it. */

void gltf_put(gltf_writer *w, json_t *object, const char *key, json_t *value);
void gltf_put_index(gltf_writer *w, json_t *object, const char *key, int64_t index);
void gltf_put_text(gltf_writer *w, json_t *object, const char *key, const char *text); /* nothing for NULL */
/* These two put nothing for a default, or for numbers that are NULL. `defaults` may be NULL. */
void gltf_put_number(gltf_writer *w, json_t *object, const char *key, float number, float fallback);
void gltf_put_numbers(gltf_writer *w, json_t *object, const char *key, const float *numbers, const float *defaults,
                      size_t count);
/* Appends to the array under `key`, which it makes if need be, and gives the new item's index. */
int gltf_append(gltf_writer *w, json_t *object, const char *key, json_t *item);
json_t *gltf_child(gltf_writer *w, json_t *object, const char *key); /* the object under `key`, likewise */
json_t *gltf_use_extension(gltf_writer *w, json_t *object, const char *name);
json_t *gltf_named(gltf_writer *w, const char *name); /* a new object */
json_t *gltf_uri(gltf_writer *w, const char *file_name);

typedef struct gltf_array {
    const void *data; /* must last until the file is written */
    size_t count, width;
    int type, target;
    bool bounded; /* states its least and greatest floats */
} gltf_array;

int gltf_add_view(gltf_writer *w, bytes contents, int target);
int gltf_add_accessor(gltf_writer *w, gltf_array array);

/* Each writes the thing unless it has already, and gives its index in the file. */
int gltf_write_material(gltf_writer *w, int index);
int gltf_write_mesh(gltf_writer *w, int index);
