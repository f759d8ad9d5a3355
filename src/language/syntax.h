/* Filter code once it is parsed: a tree in which every name is resolved and every operand has the type it needs. */
#pragma once

#include "ops/op.h"

/* docs/filters.md states these. */
enum {
    MAX_DEPTH = 128, /* of the tree, called functions included; it bounds all recursion here */
    MAX_ARGUMENTS = 16,
    MAX_NAMES = 1024,
    MAX_FRAME_LANES = 4096,
    MAX_ITERATIONS = 1024,
    MAX_PASSES = 4096,
    MAX_SIDE = 65536, /* of a grid */
    STEPS_PER_INSTRUCTION = 8,
};

/* The first four convert to any later one of them unasked. A bool is 0.0 or 1.0; an int or a uint is its bits. */
typedef enum base_type { TYPE_BOOL, TYPE_INT, TYPE_UINT, TYPE_FLOAT, TYPE_MATRIX, TYPE_VOID } base_type;

typedef struct value_type {
    uint8_t base, width;
} value_type;

#define TYPE(base, width) ((value_type){ base, width })

/* What is in `value` and in the children. */
typedef enum syntax_kind {
    SYNTAX_LITERAL,   /* the bits */
    SYNTAX_VARIABLE,  /* its first lane in the frame */
    SYNTAX_PARAMETER, /* its index, or PREVIOUS_PASS */
    SYNTAX_GIVEN,     /* a given_name */
    SYNTAX_OLD_VALUE, /* of the target, as the first operand of += and the like */
    SYNTAX_CONSTRUCT, /* the parts; also converts and widens */
    SYNTAX_SWIZZLE,   /* two bits a lane; the vector */
    SYNTAX_INDEX,     /* what is indexed, the index */
    SYNTAX_LENGTH,    /* the index of a table parameter */
    SYNTAX_BUILTIN,   /* a builtin_op; the arguments */
    SYNTAX_CALL,      /* the function, the arguments */
    SYNTAX_ASSIGN,    /* whether it gives the old value; the target, the new value */
    SYNTAX_CHOOSE,    /* if and ?: alike: the condition, then, else */
    SYNTAX_DECLARE,   /* the initial values, or none for zeros */
    SYNTAX_BLOCK,
    SYNTAX_LOOP, /* the condition, the step, the body */
    SYNTAX_BREAK,
    SYNTAX_CONTINUE,
    SYNTAX_RETURN,   /* the result, if any */
    SYNTAX_FUNCTION, /* a variable for each argument, the body */
} syntax_kind;

typedef enum syntax_flags {
    HAS_EFFECTS = 1 << 0, /* this or something below it may assign */
    NEVER_ENDS = 1 << 1,  /* a statement that the next one cannot follow */
    ASSIGNABLE = 1 << 2,
    GLOBAL = 1 << 3, /* lies in the outermost frame */
    COPIED_OUT = 1 << 4,
    IS_INPUT = 1 << 5,
    IS_TABLE = 1 << 6,
} syntax_flags;

typedef enum given_name {
    GIVEN_UV,
    GIVEN_POINT,
    GIVEN_PIXEL,
    GIVEN_RESOLUTION,
    GIVEN_PASS,
    GIVEN_PASSES,
    GIVEN_RANDOM,
    GIVEN_BAKE_SEED,
} given_name;

/* A frame starts with room for its function's result. */
enum { PREVIOUS_PASS = OP_MAX_PARAMS, RESULT_LANES = 4 };

typedef struct syntax {
    uint8_t kind, flags, height;
    value_type type;
    uint16_t length; /* of an array, whose `type` is that of an element; else 0 */
    uint32_t offset; /* in the code */
    uint32_t value, count;
    const struct syntax **child;
} syntax;

/* A name that the code can use. */
typedef struct symbol {
    const char *name;
    syntax meaning;
    const syntax *initial; /* of a const; for a function, its node */
} symbol;

typedef struct script {
    const char *title; /* for errors */
    const char *path;  /* of the imported file that holds it, or NULL */
    const doc *text;   /* one string, or an array of lines */
    const syntax *body;
    uint32_t read_in_place; /* a bit for each parameter that is named other than to call it */
    bool reads_coordinate;
    bool needs_grid;  /* it works on the pixels of one whole tile */
    bool needs_trial; /* it may have errors that show only when it runs */
} script;

/* Fills in a script whose title, path and text are set. */
bool script_parse(zone *z, script *s, const symbol *parameters, int count);

/* Records an error at an offset in the code, and gives false. */
bool script_fail(zone *z, const script *s, uint32_t offset, kiln_status status, const char *message);
