/* What the parts of the translator share: the XML that is read, and the recipe that is written. */
#pragma once

#include "formats/apx/xml.h"
#include "formats/doc_make.h"
#include "recipe/recipe.h"

/* Texts that each stand for a number. { 0 } is an empty table. */
typedef struct apx_table {
    ARRAY(struct apx_row {
        const char *text;
        size_t number;
    }) rows;
    hash_index index;
} apx_table;

/* What a node of a texture page comes to. */
typedef struct apx_texture {
    const char *problem;   /* why it cannot be baked; if set, only `where` holds too */
    place where;           /* of the node at fault */
    const char *reference; /* "#/operators/KEY" */
    const char *output;    /* the name of the output, for a Save */
    int width, height;
    bool hdr;
} apx_texture;

typedef struct apx_project {
    zone *z;    /* for the work; closed when the translation ends */
    zone *keep; /* the recipe's, for all that goes into the document */
    kiln_recipe *recipe;
    const kiln_load_options *options;
    const xml *root;
    int build; /* of the editor that saved the file */
    doc filters, operators, outputs;
    apx_table keys;              /* of the operators */
    struct apx_graph *graph;     /* graph.c's */
    struct apx_library *library; /* library.c's */
    uint32_t fonts_seen;         /* a bit for each */
} apx_project;

static inline bool apx_failed(const apx_project *p)
{
    return zone_failed(p->z) || zone_failed(p->keep);
}

/* `where` may name the texture or object as its node. */
void apx_warn(const apx_project *p, place where, const char *format, ...) PRINTF_LIKE(3);

/* The number in a child element, or `otherwise`. Text that is no number fails the translation. */
int apx_integer(const apx_project *p, const xml *parent, const char *name, int otherwise);

/* A binary16, which apEx writes as the integer of its bits. Infinities and NaN give 0. */
double apx_half_of_bits(int bits);
double apx_half(const apx_project *p, const xml *element, double otherwise);

/* The child of that name whose "id" is `id`, or that has none and comes at that position; else NULL. */
const xml *apx_numbered_child(const apx_project *p, const xml *parent, const char *name, int id);

/* Of equal texts, the first that was added is found. The table does not copy them. */
bool apx_table_add(zone *z, apx_table *table, const char *text, size_t number);
size_t *apx_table_find(const apx_table *table, const char *text); /* NULL if absent */

/* `wanted` if `taken` lacks it, or else "wanted-2" and so on; in the recipe's zone. Empty after a failure. */
const char *apx_unique_name(apx_project *p, apx_table *taken, const char *wanted);

/* A label as lower-case letters, digits and underscores, which need no escape in a reference or in --set. */
const char *apx_plain_name(const apx_project *p, const char *label);

/* Adds an entry to "operators", under a key like `wanted`, and gives the reference to it. */
const char *apx_add_operator(apx_project *p, const char *wanted, const char *operator, doc parameters, place where);

/* ---- payloads.c ---- */

/* Closes a zone in which something was tried. Bad input is a problem of one texture or object, which is returned;
 * all else ends the translation. */
const char *apx_problem_in(const apx_project *p, zone *trial, const char *what);

/* Loads it now, as binding will ask for it, so that one bad picture does not refuse the whole recipe. */
const void *apx_preload(const apx_project *p, zone *trial, resource_request request);

bool apx_decode_base64(zone *z, const char *text, bytes *decoded);

/* The families for one of apEx's font numbers. Warns once of each font that is not installed. */
const char *apx_font(apx_project *p, int number, const xml *element);

/* An element's one line of text: its <textblob>, in Windows' Western code page, or else its `plain_name` child. */
const char *apx_line(const apx_project *p, zone *trial, const xml *element, const char *plain_name);

/* ---- graph.c ---- */

/* Adds an output for each Save that can be baked, and warns of the others. */
bool apx_add_textures(apx_project *p);

/* After that: the Save with this GUID, or NULL. */
const apx_texture *apx_find_texture(const apx_project *p, const char *guid);
