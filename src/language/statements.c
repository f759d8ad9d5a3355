/* Parses statements, declarations and functions. A function must be defined before it is called, which rules out
 * recursion. */
#include "base/maths.h"
#include "language/parser.h"

static const syntax *parse_body(parser *p);
static void parse_statement(parser *p, syntax_list *list);

static bool is_in_list(const char *word, const char *list)
{
    for (size_t length; *list; list += length + 1)
        if ((length = strcspn(list, " ")) == strlen(word) && memcmp(list, word, length) == 0)
            return true;
    return false;
}

/* Each word is followed by a space. */
static const char keywords[] = "if else for while break continue return const in out inout true false ";
static const char reserved[] = "do switch case default struct discard uniform mat3 mat4 ";

static void add(parser *p, syntax_list *list, const syntax *statement)
{
    (void)ARRAY_PUSH(p->in.zone, list, statement);
}

static const syntax *make_from_list(parser *p, syntax shape, syntax_list *list)
{
    const syntax *node = syntax_make(p, shape, list->items, list->count);
    zone_free(p->in.zone, list->items);
    return node;
}

/* ---- Names and scopes ---- */

typedef struct outer_scope {
    size_t start;
    uint32_t frame_lanes, offset;
} outer_scope;

static outer_scope open_scope(parser *p)
{
    const outer_scope outer = { p->scope_start, p->frame_lanes, p->in.token.offset };
    p->scope_start = p->symbols.count;
    return outer;
}

/* Gives the statements of the scope as a block. */
static const syntax *close_scope(parser *p, outer_scope outer, syntax_list *list)
{
    syntax block = { SYNTAX_BLOCK, .type = { TYPE_VOID }, .offset = outer.offset };
    p->symbols.count = p->scope_start;
    p->scope_start = outer.start;
    p->frame_lanes = outer.frame_lanes;
    for (size_t i = 0; i < list->count; i++)
        block.flags |= list->items[i]->flags & NEVER_ENDS;
    return make_from_list(p, block, list);
}

/* A name that is about to be declared. */
typedef struct new_name {
    const char *text;
    uint32_t offset;
} new_name;

static new_name parse_new_name(parser *p)
{
    const token *t = &p->in.token;
    value_type type;
    if (t->kind != TOKEN_NAME || is_in_list(t->text, keywords) || is_in_list(t->text, reserved) ||
        type_named(t->text, &type))
        scan_fail_to_find(&p->in, "a name of your own");
    const char *kept = zone_keep_text(p->in.zone, t->text, strlen(t->text));
    const new_name name = { kept ? kept : "", t->offset };
    scan_next(&p->in);
    return name;
}

static bool is_overload(const syntax *a, const syntax *b)
{
    if (a->kind != SYNTAX_FUNCTION || b->kind != SYNTAX_FUNCTION)
        return false;
    for (uint32_t i = 0; a->count == b->count && i + 1 < a->count; i++)
        if (type_name(a->child[i]->type) != type_name(b->child[i]->type))
            return true;
    return a->count != b->count;
}

static void declare(parser *p, new_name name, syntax meaning, const syntax *initial)
{
    for (size_t i = p->scope_start; i < p->symbols.count; i++)
        if (same_text(p->symbols.items[i].name, name.text) && !is_overload(&p->symbols.items[i].meaning, &meaning))
            scan_fail(&p->in, name.offset, "\"%s\" is declared twice; rename one of the two", name.text);
    if (p->symbols.count >= MAX_NAMES)
        scan_fail(&p->in, name.offset, "more than %d names are in use at once", MAX_NAMES);
    (void)ARRAY_PUSH(p->in.zone, &p->symbols, (symbol){ name.text, meaning, initial });
}

static syntax declare_variable(parser *p, new_name name, syntax variable, const syntax *initial)
{
    variable.kind = SYNTAX_VARIABLE;
    variable.flags |= p->function ? 0 : GLOBAL;
    variable.value = p->frame_lanes;
    p->frame_lanes += (uint32_t)variable.type.width * MAX(variable.length, 1);
    if (variable.type.base == TYPE_VOID)
        scan_fail(&p->in, name.offset, "a variable cannot be void");
    if (p->frame_lanes > RESULT_LANES + MAX_FRAME_LANES)
        scan_fail(&p->in, name.offset, "the variables here hold more than %d numbers", MAX_FRAME_LANES);
    declare(p, name, variable, initial);
    return variable;
}

/* ---- Declarations ---- */

enum { NO_ARRAY = -1, LENGTH_LEFT_OPEN };

static int parse_array_length(parser *p)
{
    uint32_t length = LENGTH_LEFT_OPEN;
    if (!scan_accept(&p->in, "["))
        return NO_ARRAY;
    const syntax *given = scan_is(&p->in, "]") ? NULL : parse_expression(p);
    if (given && (!is_plain_int(given, &length) || length < 1 || length > MAX_FRAME_LANES))
        scan_fail(&p->in, given->offset, "an array's length must be an int from 1 to %d, written out or const",
                  MAX_FRAME_LANES);
    scan_expect(&p->in, "]");
    return (int)MIN(length, MAX_FRAME_LANES);
}

/* {1, 2, 3} or float[](1, 2, 3). */
static void parse_elements(parser *p, value_type type, syntax_list *elements)
{
    const bool braces = scan_accept(&p->in, "{");
    if (!braces &&
        !(scan_accept(&p->in, type_name(type)) && parse_array_length(p) != NO_ARRAY && scan_accept(&p->in, "(")))
        scan_fail_to_find(&p->in, "the array's elements in { }");
    do
        add(p, elements, as_type(p, parse_expression(p), type));
    while (scan_accept(&p->in, ",") && !scan_is(&p->in, "}"));
    scan_expect(&p->in, braces ? "}" : ")");
}

static const syntax *parse_declarator(parser *p, new_name name, value_type type, int length, bool is_const)
{
    syntax_list initial = { 0 };
    length = length == NO_ARRAY ? parse_array_length(p) : length;
    if (scan_accept(&p->in, "=")) {
        if (length == NO_ARRAY)
            add(p, &initial, as_type(p, parse_expression(p), type));
        else
            parse_elements(p, type, &initial);
    }
    if (!initial.count && (is_const || length == LENGTH_LEFT_OPEN))
        scan_fail(&p->in, name.offset, "\"%s\" needs an initial value", name.text);
    else if (initial.count && length > 0 && (size_t)length != initial.count)
        scan_fail(&p->in, name.offset, "\"%s\" has %d elements, but is given %zu", name.text, length, initial.count);
    length = length == LENGTH_LEFT_OPEN ? (int)MIN(initial.count, MAX_FRAME_LANES + 1) : MAX(length, 0);
    const syntax shape = { SYNTAX_DECLARE, is_const ? 0 : ASSIGNABLE, .type = type, (uint16_t)length, name.offset };
    declare_variable(p, name, shape, is_const && !length && initial.count ? initial.items[0] : NULL);
    return make_from_list(p, shape, &initial);
}

static const syntax *parse_argument(parser *p)
{
    syntax variable = { .flags = scan_accept(&p->in, "const") ? 0 : ASSIGNABLE };
    if (!scan_accept(&p->in, "in") && (scan_accept(&p->in, "out") || scan_accept(&p->in, "inout")))
        variable.flags |= COPIED_OUT;
    if (!type_named(p->in.token.text, &variable.type))
        scan_fail_to_find(&p->in, "the type of an argument");
    scan_next(&p->in);
    return syntax_make(p, declare_variable(p, parse_new_name(p), variable, NULL), NULL, 0);
}

static void parse_until_brace(parser *p, syntax_list *list)
{
    while (!scan_is(&p->in, "}") && p->in.token.kind != TOKEN_END && !zone_failed(p->in.zone))
        parse_statement(p, list);
    scan_expect(&p->in, "}");
}

static void parse_function(parser *p, new_name name, value_type result)
{
    syntax_list parts = { 0 }, statements = { 0 };
    if (p->nesting > 1)
        scan_fail(&p->in, name.offset, "a function cannot be defined inside a block");
    const outer_scope outer = open_scope(p);
    p->frame_lanes = RESULT_LANES;
    p->function = name.text;
    p->result = result;
    if (!scan_accept(&p->in, "void") && !scan_is(&p->in, ")"))
        do
            add(p, &parts, parse_argument(p));
        while (has_next_argument(p, parts.count));
    scan_expect(&p->in, ")");
    if (scan_is(&p->in, ";"))
        scan_fail(&p->in, name.offset, "define \"%s\" here, before its first call; functions cannot be recursive",
                  name.text);
    scan_expect(&p->in, "{");
    parse_until_brace(p, &statements);
    const syntax *body = close_scope(p, outer, &statements);
    if (result.base != TYPE_VOID && !(body->flags & NEVER_ENDS))
        scan_fail(&p->in, name.offset, "\"%s\" can reach its end without a return", name.text);
    add(p, &parts, body);
    p->function = NULL;
    const syntax *function =
        make_from_list(p, (syntax){ SYNTAX_FUNCTION, .type = result, .offset = name.offset }, &parts);
    declare(p, name, *function, function);
}

static bool starts_declaration(const parser *p)
{
    value_type type;
    if (!type_named(p->in.token.text, &type))
        return scan_is(&p->in, "const");
    scanner ahead = p->in;
    scan_next(&ahead);
    return !scan_is(&ahead, "(");
}

static void parse_declaration(parser *p, syntax_list *list)
{
    const bool is_const = scan_accept(&p->in, "const");
    value_type type = { TYPE_FLOAT, 1 };
    if (!type_named(p->in.token.text, &type))
        scan_fail_to_find(&p->in, "a type");
    scan_next(&p->in);
    const int length = parse_array_length(p);
    const new_name name = parse_new_name(p);
    if (length == NO_ARRAY && scan_accept(&p->in, "(")) {
        parse_function(p, name, type);
        return;
    }
    add(p, list, parse_declarator(p, name, type, length, is_const));
    while (scan_accept(&p->in, ","))
        add(p, list, parse_declarator(p, parse_new_name(p), type, length, is_const));
    scan_expect(&p->in, ";");
}

/* ---- Control flow ---- */

static const syntax *parse_condition(parser *p)
{
    scan_expect(&p->in, "(");
    const syntax *condition = as_type(p, parse_expression(p), TYPE(TYPE_BOOL, 1));
    scan_expect(&p->in, ")");
    return condition;
}

static const syntax *nothing(parser *p)
{
    return syntax_make(p, (syntax){ SYNTAX_BLOCK, .type = { TYPE_VOID } }, NULL, 0);
}

static const syntax *parse_if(parser *p, uint32_t offset)
{
    const syntax *parts[3] = { parse_condition(p) };
    parts[1] = parse_body(p);
    parts[2] = scan_accept(&p->in, "else") ? parse_body(p) : nothing(p);
    const uint8_t flags = parts[1]->flags & parts[2]->flags & NEVER_ENDS;
    return syntax_make(p, (syntax){ SYNTAX_CHOOSE, flags | HAS_EFFECTS, .type = { TYPE_VOID }, .offset = offset },
                       parts, 3);
}

static const syntax *parse_loop_body(parser *p, uint32_t offset, const syntax *condition, const syntax *step)
{
    const bool outer_breaks = p->breaks;
    p->in.script->needs_trial = true;
    p->breaks = false;
    p->loop_depth++;
    const syntax *parts[] = { condition, step, parse_body(p) };
    const bool endless = condition->kind == SYNTAX_LITERAL && condition->value && !p->breaks;
    p->loop_depth--;
    p->breaks = outer_breaks;
    return syntax_make(p, (syntax){ SYNTAX_LOOP, endless ? NEVER_ENDS : 0, .type = { TYPE_VOID }, .offset = offset },
                       parts, 3);
}

/* Expressions between commas, up to and including `end`. */
static const syntax *parse_expressions(parser *p, const char *end)
{
    syntax_list list = { 0 };
    if (!scan_is(&p->in, end))
        do
            add(p, &list, parse_expression(p));
        while (scan_accept(&p->in, ","));
    scan_expect(&p->in, end);
    return make_from_list(p, (syntax){ SYNTAX_BLOCK, .type = { TYPE_VOID }, .offset = p->in.after_previous }, &list);
}

static const syntax *parse_for(parser *p, uint32_t offset)
{
    syntax_list list = { 0 };
    const outer_scope outer = open_scope(p);
    scan_expect(&p->in, "(");
    p->nesting++;
    if (starts_declaration(p))
        parse_declaration(p, &list);
    else
        add(p, &list, parse_expressions(p, ";"));
    p->nesting--;
    const syntax *condition = scan_is(&p->in, ";") ? syntax_literal(p, TYPE_BOOL, float_bits(1))
                                                   : as_type(p, parse_expression(p), TYPE(TYPE_BOOL, 1));
    scan_expect(&p->in, ";");
    add(p, &list, parse_loop_body(p, offset, condition, parse_expressions(p, ")")));
    return close_scope(p, outer, &list);
}

/* The filter's own result is a vec4. A scalar fills it; other vectors are completed from (0, 0, 0, 1). */
static const syntax *return_of(parser *p, const syntax *value, uint32_t offset)
{
    const uint8_t width = as_value(p, value)->type.width;
    if (!p->function && (width == 2 || width == 3)) {
        const syntax *zero = syntax_literal(p, TYPE_FLOAT, 0), *one = syntax_literal(p, TYPE_FLOAT, float_bits(1));
        value = call_constructor(p, TYPE(TYPE_FLOAT, 4), value->offset,
                                 (const syntax *[]){ value, width == 2 ? zero : one, one }, 5 - width);
    }
    value = as_type(p, value, p->function ? p->result : TYPE(TYPE_FLOAT, 4));
    return syntax_make(p, (syntax){ SYNTAX_RETURN, NEVER_ENDS, .type = { TYPE_VOID }, .offset = offset }, &value, 1);
}

static const syntax *parse_jump(parser *p, syntax_kind kind, uint32_t offset)
{
    const bool has_value = kind == SYNTAX_RETURN && !(p->function && p->result.base == TYPE_VOID);
    if (kind != SYNTAX_RETURN && !p->loop_depth)
        scan_fail(&p->in, offset, "\"%s\" belongs inside a loop", kind == SYNTAX_BREAK ? "break" : "continue");
    p->breaks |= kind == SYNTAX_BREAK;
    const syntax *jump = has_value ? return_of(p, parse_expression(p), offset)
                                   : syntax_make(p, (syntax){ kind, NEVER_ENDS, .type = { TYPE_VOID } }, NULL, 0);
    if (p->in.token.kind != TOKEN_END)
        scan_expect(&p->in, ";");
    return jump;
}

/* The last expression of the code is its result, unless a semicolon follows. */
static const syntax *parse_expression_statement(parser *p, uint32_t offset)
{
    const syntax *expression = parse_expression(p);
    if (p->in.token.kind == TOKEN_END && p->nesting == 1)
        return return_of(p, expression, offset);
    scan_expect(&p->in, ";");
    return expression->length ? as_value(p, expression) : expression;
}

static const syntax *parse_action(parser *p)
{
    scanner *in = &p->in;
    const uint32_t offset = in->token.offset;
    if (scan_is(in, "{"))
        return parse_body(p);
    if (scan_accept(in, "if"))
        return parse_if(p, offset);
    if (scan_accept(in, "for"))
        return parse_for(p, offset);
    if (scan_accept(in, "while"))
        return parse_loop_body(p, offset, parse_condition(p), nothing(p));
    if (scan_accept(in, "break"))
        return parse_jump(p, SYNTAX_BREAK, offset);
    if (scan_accept(in, "continue"))
        return parse_jump(p, SYNTAX_CONTINUE, offset);
    if (scan_accept(in, "return"))
        return parse_jump(p, SYNTAX_RETURN, offset);
    if (scan_is(in, "else"))
        scan_fail(in, offset, "this \"else\" follows no \"if\"");
    if (is_in_list(in->token.text, reserved))
        scan_fail(in, offset, "filters have no \"%s\"", in->token.text);
    return scan_accept(in, ";") ? nothing(p) : parse_expression_statement(p, offset);
}

static void parse_statement(parser *p, syntax_list *list)
{
    if (parser_descend(p)) {
        if (starts_declaration(p))
            parse_declaration(p, list);
        else
            add(p, list, parse_action(p));
    }
    p->nesting--;
}

/* One statement, or several in braces, in a scope of their own. */
static const syntax *parse_body(parser *p)
{
    syntax_list list = { 0 };
    const outer_scope outer = open_scope(p);
    if (scan_accept(&p->in, "{"))
        parse_until_brace(p, &list);
    else
        parse_statement(p, &list);
    return close_scope(p, outer, &list);
}

/* ---- The whole ---- */

static void declare_givens(parser *p, const symbol *parameters, int count)
{
    const struct {
        const char *name;
        uint8_t kind;
        value_type type;
        uint32_t value;
    } givens[] = {
        { "uv", SYNTAX_GIVEN, { TYPE_FLOAT, 2 }, GIVEN_UV },
        { "point", SYNTAX_GIVEN, { TYPE_FLOAT, 3 }, GIVEN_POINT },
        { "pixel", SYNTAX_GIVEN, { TYPE_INT, 2 }, GIVEN_PIXEL },
        { "resolution", SYNTAX_GIVEN, { TYPE_FLOAT, 2 }, GIVEN_RESOLUTION },
        { "pass", SYNTAX_GIVEN, { TYPE_INT, 1 }, GIVEN_PASS },
        { "passes", SYNTAX_GIVEN, { TYPE_INT, 1 }, GIVEN_PASSES },
        { "random", SYNTAX_GIVEN, { TYPE_FLOAT, 4 }, GIVEN_RANDOM },
        { "bakeSeed", SYNTAX_GIVEN, { TYPE_UINT, 1 }, GIVEN_BAKE_SEED },
        { "previous", SYNTAX_PARAMETER, { TYPE_FLOAT, 4 }, PREVIOUS_PASS },
        { "PI", SYNTAX_LITERAL, { TYPE_FLOAT, 1 }, float_bits((float)MATHS_PI) },
        { "TAU", SYNTAX_LITERAL, { TYPE_FLOAT, 1 }, float_bits((float)(2 * MATHS_PI)) },
        { "true", SYNTAX_LITERAL, { TYPE_BOOL, 1 }, float_bits(1) },
        { "false", SYNTAX_LITERAL, { TYPE_BOOL, 1 }, 0 },
    };
    for (size_t i = 0; i < COUNT_OF(givens); i++) {
        const syntax meaning = { givens[i].kind, givens[i].kind == SYNTAX_PARAMETER ? IS_INPUT : 0,
                                 .type = givens[i].type, .value = givens[i].value };
        (void)ARRAY_PUSH(p->in.zone, &p->symbols, (symbol){ givens[i].name, meaning });
    }
    for (int i = 0; i < count; i++)
        (void)ARRAY_PUSH(p->in.zone, &p->symbols, parameters[i]);
}

bool script_parse(zone *z, script *s, const symbol *parameters, int count)
{
    parser p = { .frame_lanes = RESULT_LANES, .stand_in = { SYNTAX_LITERAL, .type = { TYPE_FLOAT, 1 } } };
    syntax_list list = { 0 };
    if (!scan_begin(&p.in, z, s))
        return false;
    declare_givens(&p, parameters, count);
    const outer_scope outer = open_scope(&p);
    while (p.in.token.kind != TOKEN_END && !zone_failed(z))
        parse_statement(&p, &list);
    const syntax *body = close_scope(&p, outer, &list);
    if (!(body->flags & NEVER_ENDS))
        scan_fail(&p.in, p.in.after_previous,
                  "the code can end without a result; finish with a return, or an expression with no \";\" after it");
    zone_free(z, p.symbols.items);
    zone_free(z, (void *)p.in.code);
    s->body = zone_failed(z) ? NULL : body;
    return s->body != NULL;
}
