/* Decodes a pack's stream. After an error, which the zone records, every bit reads as 0. */
#pragma once

#include "base/array.h"
#include "pack/format.h"

typedef struct pack_reader {
    pack_model model; /* first, so that the coder can find its reader */
    zone *zone;
    const uint8_t *data;
    size_t size, next;
    uint32_t window; /* the four bytes before `next` */
    uint64_t room;   /* bytes that documents may still grow to */
    word_list words;
    ARRAY(const char *) earlier;
    ARRAY(char) letters;
    pack_tables tables;
    double last_number;
} pack_reader;

/* The reader lives in the zone. Gives NULL on failure. */
pack_reader *reader_open(zone *z, const uint8_t *data, size_t size, size_t recipe_count);

/* Fails, calling the pack damaged, unless `sound`. Also false after any earlier error. */
bool reader_expect(pack_reader *r, bool sound);

/* Fails if the rest of the stream is too short for so many things, before memory is spent on them. */
bool reader_holds(pack_reader *r, uint64_t count);
/* Counts bytes against the "file_size" limit. */
bool reader_grow(pack_reader *r, uint64_t size);

/* Gives 0 after failing if the number is not below `end`. */
uint32_t read_below(pack_reader *r, pack_role role, uint64_t end);
uint32_t read_count(pack_reader *r, pack_role role);

double read_number(pack_reader *r);
const char *read_text(pack_reader *r, pack_role role); /* NULL if absent */
const char *read_name(pack_reader *r, pack_role role); /* never NULL */
bool read_document(pack_reader *r, doc *root);

/* These build a resource in `own`, and give NULL once either zone has recorded why. */
const void *read_image(pack_reader *r, zone *own);
const void *read_shaped_text(pack_reader *r, zone *own);
const void *read_mesh_file(pack_reader *r, zone *own);
