/* What the parts of the glTF reader share.
 *
 * Errors stick: a getter that meets a bad value records the first error and gives a harmless one, so callers read on
 * and ask gltf_ok before they rely on what they have read. An absent object (NULL) has no members. */
#pragma once

#include "base/doc.h"
#include "formats/gltf/gltf.h"
#include "formats/gltf/names.h"

/* An accessor is decoded once for each of these, however many things use it. */
typedef enum gltf_form {
    GLTF_PLAIN,
    GLTF_UNIT,       /* each element has length 1 */
    GLTF_TANGENTS,   /* x y z has length 1, and w is 1 or -1 */
    GLTF_UNIT_CUBIC, /* the middle element of every three has length 1 */
    GLTF_FORM_COUNT
} gltf_form;

typedef struct gltf_reader {
    kiln_scene *scene;
    zone *keep;   /* the scene's */
    zone scratch; /* for the file and its JSON */
    kiln_load_options options;
    doc root;
    bool binary;
    bytes binary_chunk;
    bytes *buffers;
    float *(*decoded)[GLTF_FORM_COUNT]; /* for each accessor */
    int *scene_images;                  /* for each image of the file: 1 + its index in the scene, once it is read */
    uint64_t triangle_count;
} gltf_reader;

/* read_json.c */

static inline bool gltf_ok(const gltf_reader *r)
{
    return !zone_failed(r->keep) && !zone_failed(&r->scratch);
}

/* Messages name `value` by its path, such as meshes[0].primitives[2].indices. */
void gltf_report(gltf_reader *r, kiln_status status, const doc *value, const char *format, ...) PRINTF_LIKE(4);
#define gltf_fail(r, value, ...) zone_false((gltf_report(r, KILN_BAD_INPUT, value, __VA_ARGS__), 0))
#define gltf_warn(r, value, ...) gltf_report(r, KILN_OK, value, __VA_ARGS__)

/* Gives an error that was recorded with no place that of `value`, and starts its message with `subject`. */
bool gltf_blame(gltf_reader *r, const doc *value, const char *subject);

bool gltf_require(gltf_reader *r, const doc *object, const char *key);
const doc *gltf_member(gltf_reader *r, const doc *object, const char *key, doc_kind kind); /* NULL if absent */
const doc *gltf_objects(gltf_reader *r, const doc *object, const char *key);               /* an array of objects */
const doc *gltf_extension(gltf_reader *r, const doc *object, const char *name);
const char *gltf_name(gltf_reader *r, const doc *object); /* copied to the scene */
bool gltf_flag(gltf_reader *r, const doc *object, const char *key);
float gltf_number(gltf_reader *r, const doc *object, const char *key, float fallback);
size_t gltf_size(gltf_reader *r, const doc *object, const char *key, size_t fallback);
int gltf_choice(gltf_reader *r, const doc *object, const char *key, const char *const *names); /* 0 if absent */
/* False, with `to` left alone, if the member is absent. */
bool gltf_numbers(gltf_reader *r, const doc *object, const char *key, float *to, size_t count);

/* `value` as an index into one of the file's lists, such as "nodes". SCENE_NONE if it is NULL or bad. */
int gltf_index(gltf_reader *r, const doc *value, const char *list);
const doc *gltf_follow(gltf_reader *r, const doc *value, const char *list); /* the object it names, or NULL */

/* read_data.c */

typedef struct gltf_accessor {
    const doc *json;
    int index, type;
    size_t count, width;
    bool normalized;
} gltf_accessor;

bool gltf_read_buffers(gltf_reader *r);
bool gltf_read_uri(gltf_reader *r, const doc *uri, bytes *contents);
bool gltf_view(gltf_reader *r, const doc *reference, bytes *contents);

/* The accessor that `reference` names, whose elements must have from `narrowest` to `widest` components. */
bool gltf_find_accessor(gltf_reader *r, const doc *reference, size_t narrowest, size_t widest, gltf_accessor *found);
/* Both are in the scene's zone. The floats are shared by all who ask; the integers are the caller's. */
float *gltf_floats(gltf_reader *r, const gltf_accessor *accessor, gltf_form form);
uint32_t *gltf_integers(gltf_reader *r, const gltf_accessor *accessor);

/* Scales a vector to length 1. One that has no direction comes to point along its last axis. */
void gltf_make_unit(float *vector, size_t width);

/* read_meshes.c: the "weights" of a mesh or node, or NULL. */
float *gltf_weights(gltf_reader *r, const doc *object, uint32_t target_count);

/* In the order they must be called. */
bool gltf_read_materials(gltf_reader *r);
bool gltf_read_meshes(gltf_reader *r);
bool gltf_read_nodes(gltf_reader *r);
bool gltf_read_skins(gltf_reader *r);
bool gltf_read_clips(gltf_reader *r);
