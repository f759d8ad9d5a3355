/* Shared by the parser's files. Nothing here gives NULL: after an error there is a stand-in, and the tokens end. */
#pragma once

#include "language/tokens.h"

typedef ARRAY(const syntax *) syntax_list;

typedef struct parser {
    scanner in;
    ARRAY(symbol) symbols; /* innermost last */
    size_t scope_start;    /* the first symbol of the innermost block */
    uint32_t frame_lanes;
    int nesting, loop_depth;
    bool breaks;          /* the innermost loop has a break */
    const char *function; /* the one being defined, or NULL */
    value_type result;    /* of that */
    syntax stand_in;
} parser;

/* ---- tree.c ---- */

syntax *syntax_make(parser *p, syntax shape, const syntax *const *children, size_t count);

const syntax *syntax_literal(parser *p, base_type base, uint32_t bits);

/* Goes one level deeper, or fails. The caller decrements `nesting` afterwards in either case. */
bool parser_descend(parser *p);

bool type_named(const char *name, value_type *type);
const char *type_name(value_type type);
bool type_converts(value_type from, value_type to);

/* Fails for an array, and for the call of a function that gives nothing. */
const syntax *as_value(parser *p, const syntax *node);
const syntax *as_type(parser *p, const syntax *node, value_type type);
const syntax *as_target(parser *p, const syntax *node);

/* ---- calls.c ---- */

const syntax *call_builtin(parser *p, const char *name, uint32_t offset, const syntax **args, size_t count);
const syntax *call_named(parser *p, const token *name, const syntax **args, size_t count);
const syntax *call_constructor(parser *p, value_type type, uint32_t offset, const syntax **args, size_t count);

/* Fails, and suggests the nearest name there is. */
const syntax *fail_on_name(parser *p, const token *name, const char *what);

/* ---- expressions.c ---- */

const syntax *parse_expression(parser *p);
/* Takes the comma after `count` arguments, if there is one. */
bool has_next_argument(parser *p, size_t count);

/* For an int that is plain from the text alone: literals, consts, +, - and *. */
bool is_plain_int(const syntax *node, uint32_t *bits);
