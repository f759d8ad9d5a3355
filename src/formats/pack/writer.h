/* Encodes a pack's stream: the mirror of pack/reader.h. Errors go to the zone. */
#pragma once

#include "base/hash.h"
#include "formats/file.h"
#include "ops/resource.h"
#include "pack/format.h"

/* Texts, each with the position at which it was added. { 0 } is an empty set. */
typedef struct text_set {
    ARRAY(const char *) texts;
    hash_index index;
} text_set;

enum { NOT_IN_SET = -1 };

int64_t text_set_find(const text_set *set, const char *text);
/* Gives its position, whether or not it is new. The text must outlive the set. */
int64_t text_set_add(zone *z, text_set *set, const char *text);

typedef struct pack_writer {
    pack_model model; /* first, so that the coder can find its writer */
    zone *zone;
    ARRAY(uint8_t) stream;
    text_set words, earlier;
    pack_tables tables;
    const text_set *declared_keys, *node_keys; /* of those tables */
    double last_number;
} pack_writer;

/* The writer lives in the zone. Gives NULL on failure. */
pack_writer *writer_open(zone *z, size_t recipe_count);
bool writer_finish(pack_writer *w, bytes *stream);

void write_number(pack_writer *w, double number);
void write_text(pack_writer *w, pack_role role, const char *text); /* which may be NULL */
void write_document(pack_writer *w, const doc *root);

void write_image(pack_writer *w, const decoded_image *image);
void write_shaped_text(pack_writer *w, const shaped_text *text);
void write_mesh_file(pack_writer *w, const mesh_file *file);
