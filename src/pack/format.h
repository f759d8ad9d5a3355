/* What reading and writing a pack agree on. docs/packed.md describes the format, and all of this is part of it. */
#pragma once

#include "base/doc.h"
#include "base/picture.h"
#include "mesh/mesh.h"
#include "ops/outline.h"
#include "ops/resource.h"
#include "pack/model.h"

#define PACK_MAGIC "kiln"
#define PACK_FOLDER "pack:" /* with a number, stands for a folder other than the recipe's own */

enum { PACK_VERSION = 1, PACK_VERSION_AT = 4, PACK_CHECKSUM_AT = 5, PACK_NAMES_AT = 9, PACK_DEEPEST = 200 };

typedef enum pack_kind {
    PACKED_NULL,
    PACKED_FALSE,
    PACKED_TRUE,
    PACKED_POINTER, /* "#/TABLE/NAME", as two texts */
    PACKED_NUMBER,
    PACKED_SAME_NUMBER, /* as the last one */
    PACKED_TEXT,
    PACKED_COLOR, /* "#rrggbb" */
    PACKED_ARRAY,
    PACKED_OBJECT,
    PACKED_DECLARATIONS, /* objects whose members can be referred to by position, until their holder ends */
    PACKED_NODES,
    PACKED_NUMBERED_NODES, /* the keys are "0", "1" and so on */
    PACKED_TO_PARAMETER,
    PACKED_TO_NODE,
    PACKED_TO_OUTPUT, /* of a node */
} pack_kind;

typedef enum pack_spelling { PACKED_WORD, PACKED_EARLIER, PACKED_LETTERS, PACKED_ABSENT } pack_spelling;

/* Digits divided by a power of ten, that rounded to a float, or digits times a power of two. */
typedef enum pack_form { PACKED_DECIMAL, PACKED_FLOAT, PACKED_BINARY } pack_form;

typedef enum pack_curve { PACKED_LINE, PACKED_CONIC, PACKED_CUBIC } pack_curve; /* its count of control points */
typedef enum pack_corner { PACKED_AS_AT_VERTEX, PACKED_AS_BEFORE, PACKED_NEW_VALUE } pack_corner;

/* By their ids. */
enum { PACK_RESOURCE_KINDS = 5 };
extern const resource_kind pack_resource_kinds[PACK_RESOURCE_KINDS];

static inline bool is_import(resource_kind kind)
{
    return kind == RESOURCE_RECIPE || kind == RESOURCE_LIBRARY_RECIPE;
}

enum { KIND_BITS = 4, SPELLING_BITS = 2, FORM_BITS = 3, MOST_PLACES = 22, OUTLINE_UNITS = 1 << 16 };

/* The `field` of each part of a resource. */
enum { IN_HEADER, IN_CURVE, IN_POINT, IN_GLYPH, IN_POSITION, IN_FACE, IN_CORNER, IN_LAYER, IN_PIXEL = 32 };

/* The tables that references count in, and the node that is being coded. */
typedef struct pack_tables {
    const doc *declarations, *nodes;
    uint32_t position;
} pack_tables;

typedef ARRAY(const char *) word_list;

/* The names that have ids, in the order of those. */
bool pack_list_words(zone *z, word_list *words);

uint32_t pack_checksum(const uint8_t *data, size_t size); /* CRC-32 */

double pack_number_of(pack_form form, uint64_t places, uint64_t digits);

/* The `field` of an array's item. */
static inline uint32_t pack_item_field(uint32_t field, uint32_t index)
{
    return pack_hash(field, MIN(index, 3));
}

/* Whether the first member of an object, such as "operator", says what the others mean. */
static inline bool pack_names_owner(const doc *first)
{
    return first->kind == DOC_TEXT && first->text[0] != '#';
}

/* The same corner of the face before, or else the corner before. */
static inline uint32_t pack_guess_vertex(const mesh *m, uint32_t face, uint32_t corner)
{
    const uint32_t back = face ? mesh_sides(m, face - 1) : 1;
    return corner ? m->vertices[corner - back] : 0;
}

/* A sample's bits, and 0 outside the picture. */
uint32_t pack_sample_at(const picture *p, int x, int y, int channel);

/* Guesses a sample from those before it, and sets the model's `field` by how busy they are. */
uint32_t pack_guess_sample(pack_model *m, const picture *p, int x, int y, int channel);
