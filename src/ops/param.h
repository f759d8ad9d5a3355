/* One parameter of a table row. Texture operators, mesh primitives and mesh filters all describe theirs this way,
 * and loading, checking, `kiln ops` and the manual read the description. */
#pragma once

#include "base/doc.h"

typedef enum param_type {
    PARAM_VECTOR, /* four lanes; one number fills them all, two or three leave the rest at the default */
    PARAM_COLOR,  /* a vector that may also be written "#rrggbb" or "#rrggbbaa" */
    PARAM_SCALAR, /* lane x */
    PARAM_INT,    /* lane x, cut toward zero */
    PARAM_BOOL,
    PARAM_CHOICE, /* one of `choices`, by name or by number */
    PARAM_TABLE,  /* any count of numbers, flat or in rows */
    PARAM_TEXT,
    PARAM_MESH, /* a reference to an entry of "meshes" */
} param_type;

typedef enum param_flags {
    PARAM_CONSTANT = 1 << 0, /* may not vary over the image; implied for int, bool and choice */
    PARAM_FIELD = 1 << 1,    /* a node that the operator evaluates itself, at coordinates of its choosing */
    PARAM_BOUNDED = 1 << 2,  /* outside min..max is an error; without this they only suggest a slider's range */
    PARAM_REQUIRED = 1 << 3,
    PARAM_TILE = 1 << 4, /* a field that is evaluated over one whole tile, at the size of the image being made */
} param_flags;

/* A build that shows no help keeps only the fact that there was some, and the texts drop out of the program. */
#if defined(KILN_NO_HELP)
typedef bool help_text;
#define HELP_TEXT(help) ((const char *)NULL)
#else
typedef const char *help_text;
#define HELP_TEXT(help) (help)
#endif

typedef struct param_def {
    const char *name;
    param_type type;
    float initial[4]; /* scalar types read initial[0] */
    float min, max;   /* for a choice, a max above 0 is the last one that may be given by number */
    unsigned flags;
    const char *choices; /* separated by '|' */
    const char *alias;
    help_text help;
} param_def;

#define ALL_LANES(value)                                                                                               \
    {                                                                                                                  \
        value, value, value, value                                                                                     \
    }

/* The value of a parameter that is written out in the recipe, or left at its default. */
typedef struct param_value {
    double lanes[4];     /* every type but table and text; a choice is its index */
    const double *table; /* `count` numbers; NULL if absent */
    const char *text;    /* NULL if absent */
    size_t count;
    uint32_t shortest_row, longest_row; /* of a table that is written in rows; else 0 */
} param_value;

static inline bool param_is_constant(const param_def *def)
{
    return def->flags & PARAM_CONSTANT || def->type >= PARAM_INT;
}

param_value param_default(const param_def *def);

/* Reads a literal and checks it against the row. Errors carry the literal's place; zone_locate adds the node. */
bool param_read(zone *z, const param_def *def, const doc *literal, param_value *value);

bool param_is_hex_color(const doc *literal);

/* Rounds and checks lanes that did not come from a literal, as param_read would have. */
bool param_accept(zone *z, const param_def *def, double lanes[4]);

/* The name of choice `index` and its length, or NULL past the last. */
const char *param_choice(const param_def *def, int index, int *length);

const char *param_type_name(param_type type);
