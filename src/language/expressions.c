/* Parses expressions, by precedence climbing. */
#include "language/builtins.h"
#include "language/parser.h"

static const syntax *parse_variable(parser *p, const token *name)
{
    size_t i = p->symbols.count;
    while (i > 0 && (!same_text(p->symbols.items[i - 1].name, name->text) ||
                     p->symbols.items[i - 1].meaning.kind == SYNTAX_FUNCTION))
        i--;
    if (i == 0)
        return fail_on_name(p, name, "variable");
    const symbol *found = &p->symbols.items[i - 1];
    syntax use = found->meaning;
    use.offset = name->offset;
    if (found->initial && is_plain_int(found->initial, &use.value))
        use.kind = SYNTAX_LITERAL;
    script *s = p->in.script;
    const bool is_given = use.kind == SYNTAX_GIVEN, is_parameter = use.kind == SYNTAX_PARAMETER;
    s->reads_coordinate |= is_given && use.value <= GIVEN_PIXEL;
    s->needs_grid |= (is_given && use.value == GIVEN_PIXEL) || (is_parameter && use.value == PREVIOUS_PASS);
    s->read_in_place |= is_parameter ? 1u << use.value : 0;
    return syntax_make(p, use, NULL, 0);
}

bool has_next_argument(parser *p, size_t count)
{
    return scan_accept(&p->in, ",") &&
           (count < MAX_ARGUMENTS ||
            scan_fail(&p->in, p->in.token.offset, "a function takes at most %d arguments", MAX_ARGUMENTS));
}

static const syntax *parse_call(parser *p, const token *name)
{
    const syntax *args[MAX_ARGUMENTS];
    size_t count = 0;
    if (!scan_is(&p->in, ")"))
        do
            args[count++] = as_value(p, parse_expression(p));
        while (has_next_argument(p, count));
    scan_expect(&p->in, ")");
    value_type type;
    return type_named(name->text, &type) ? call_constructor(p, type, name->offset, args, count)
                                         : call_named(p, name, args, count);
}

static const syntax *parse_primary(parser *p)
{
    const token first = p->in.token;
    if (scan_accept(&p->in, "(")) {
        const syntax *inner = parse_expression(p);
        scan_expect(&p->in, ")");
        return inner;
    }
    if (first.kind != TOKEN_NUMBER && first.kind != TOKEN_NAME) {
        scan_fail_to_find(&p->in, "a value");
        return &p->stand_in;
    }
    const syntax *number = first.kind == TOKEN_NUMBER ? syntax_literal(p, first.base, first.bits) : NULL;
    scan_next(&p->in);
    return number ? number : scan_accept(&p->in, "(") ? parse_call(p, &first) : parse_variable(p, &first);
}

static const syntax *parse_length(parser *p, const syntax *array)
{
    scan_expect(&p->in, "(");
    scan_expect(&p->in, ")");
    if (!(array->flags & IS_TABLE))
        return syntax_literal(p, TYPE_INT, array->length);
    return syntax_make(p, (syntax){ SYNTAX_LENGTH, .type = { TYPE_INT, 1 }, .offset = array->offset, array->value },
                       NULL, 0);
}

static const syntax *parse_swizzle(parser *p, const syntax *vector)
{
    static const char sets[][5] = { "xyzw", "rgba" };
    if (vector->length && scan_accept(&p->in, "length"))
        return parse_length(p, vector);
    vector = as_value(p, vector);
    const char *name = p->in.token.text, *set = sets[strchr(sets[1], *name) != NULL];
    const size_t width = strlen(name);
    bool fits = width >= 1 && width <= 4 && strspn(name, set) == width && vector->type.base != TYPE_MATRIX;
    syntax shape = { SYNTAX_SWIZZLE, vector->flags & ASSIGNABLE, .type = { vector->type.base, (uint8_t)width },
                     .offset = vector->offset };
    for (size_t i = 0; fits && i < width; i++) {
        const uint32_t lane = (uint32_t)(strchr(set, name[i]) - set);
        fits = lane < vector->type.width;
        shape.value |= lane << 2 * i;
        shape.flags = strchr(name + i + 1, name[i]) ? 0 : shape.flags;
    }
    if (!fits)
        scan_fail(&p->in, p->in.token.offset,
                  "%s has no lanes \"%s\"; pick one to four of its lanes, from xyzw or rgba", type_name(vector->type),
                  name);
    scan_next(&p->in);
    return syntax_make(p, shape, &vector, 1);
}

bool is_plain_int(const syntax *node, uint32_t *bits)
{
    uint32_t x, y = 0;
    if (node->type.base != TYPE_INT || node->type.width != 1)
        return false;
    if (node->kind == SYNTAX_LITERAL) {
        *bits = node->value;
        return true;
    }
    const builtin_op op = node->value;
    if (node->kind != SYNTAX_BUILTIN || (op > DO_MULTIPLY && op != DO_NEGATE) || !is_plain_int(node->child[0], &x) ||
        (node->count == 2 && !is_plain_int(node->child[1], &y)))
        return false;
    *bits = op == DO_ADD ? x + y : op == DO_SUBTRACT ? x - y : op == DO_MULTIPLY ? x * y : 0 - x;
    return true;
}

static const syntax *parse_index(parser *p, const syntax *whole)
{
    const syntax *index = as_value(p, parse_expression(p));
    scan_expect(&p->in, "]");
    value_type type = whole->type;
    if (!whole->length)
        type = type.base == TYPE_MATRIX ? TYPE(TYPE_FLOAT, 2) : TYPE(type.base, 1);
    const uint32_t count = whole->length ? whole->length : whole->type.width / type.width;
    uint32_t plain;
    if (!whole->length && count < 2)
        scan_fail(&p->in, whole->offset, "%s cannot be indexed", type_name(whole->type));
    else if (is_plain_int(index, &plain) && plain >= count && !(whole->flags & IS_TABLE))
        scan_fail(&p->in, index->offset, "the index is %d; it must be from 0 to %u", (int)plain, count - 1);
    index = as_type(p, index, TYPE(index->type.base == TYPE_UINT ? TYPE_UINT : TYPE_INT, 1));
    return syntax_make(p, (syntax){ SYNTAX_INDEX, whole->flags & ASSIGNABLE, .type = type, .offset = whole->offset },
                       (const syntax *[]){ whole, index }, 2);
}

/* `operation` is empty for a plain assignment. */
static const syntax *assignment(parser *p, const syntax *target, const char *operation, const syntax *value,
                                bool gives_old)
{
    target = as_target(p, target);
    if (*operation) {
        const syntax *old = syntax_make(p, (syntax){ SYNTAX_OLD_VALUE, .type = target->type }, NULL, 0);
        value = call_builtin(p, operation, value->offset, (const syntax *[]){ old, value }, 2);
    }
    const syntax shape = { SYNTAX_ASSIGN, HAS_EFFECTS, .type = target->type, .offset = target->offset, gives_old };
    return syntax_make(p, shape, (const syntax *[]){ target, as_type(p, value, target->type) }, 2);
}

/* Takes "++" or "--", and gives its operator; else NULL. */
static const char *accept_step(parser *p)
{
    return scan_accept(&p->in, "++") ? "+" : scan_accept(&p->in, "--") ? "-" : NULL;
}

static const syntax *parse_postfix(parser *p)
{
    const char *step;
    for (const syntax *node = parse_primary(p);;) {
        if (scan_accept(&p->in, "."))
            node = parse_swizzle(p, node);
        else if (scan_accept(&p->in, "["))
            node = parse_index(p, node);
        else if ((step = accept_step(p)))
            node = assignment(p, node, step, syntax_literal(p, TYPE_INT, 1), true);
        else
            return node;
    }
}

static const syntax *parse_unary(parser *p)
{
    const uint32_t offset = p->in.token.offset;
    const char mark[] = { p->in.token.text[0], 0 }, *step = accept_step(p);
    if (!step && !(*mark && strchr("+-!~", *mark) && scan_accept(&p->in, mark)))
        return parse_postfix(p);
    const syntax *operand = parser_descend(p) ? parse_unary(p) : &p->stand_in;
    p->nesting--;
    return step ? assignment(p, operand, step, syntax_literal(p, TYPE_INT, 1), false)
                : call_builtin(p, mark, offset, &operand, 1);
}

/* A condition with several lanes chooses for each. */
static const syntax *choice(parser *p, const syntax *condition, const syntax *yes, const syntax *no)
{
    const uint8_t lanes = as_value(p, condition)->type.width;
    const value_type a = as_value(p, yes)->type, b = as_value(p, no)->type;
    const value_type type = { MAX(a.base, b.base), MAX(MAX(a.width, b.width), lanes) };
    const syntax *children[] = { as_type(p, condition, TYPE(TYPE_BOOL, lanes > 1 ? type.width : 1)), NULL, NULL };
    children[1] = as_type(p, yes, type);
    children[2] = as_type(p, no, type);
    return syntax_make(p, (syntax){ SYNTAX_CHOOSE, .type = type, .offset = condition->offset }, children, 3);
}

typedef struct binary_operator {
    char mark[3];
    int8_t precedence;
} binary_operator;

static const binary_operator *binary_operator_at(const parser *p)
{
    static const binary_operator operators[] = {
        { "||", 1 }, { "&&", 2 }, { "|", 3 }, { "^", 4 },  { "&", 5 },  { "==", 6 },
        { "!=", 6 }, { "<", 7 },  { ">", 7 }, { "<=", 7 }, { ">=", 7 }, { "<<", 8 },
        { ">>", 8 }, { "+", 9 },  { "-", 9 }, { "*", 10 }, { "/", 10 }, { "%", 10 },
    };
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (scan_is(&p->in, operators[i].mark))
            return &operators[i];
    return NULL;
}

static const syntax *parse_binary(parser *p, int least_precedence)
{
    const syntax *left = parse_unary(p);
    for (const binary_operator *op; (op = binary_operator_at(p)) && op->precedence >= least_precedence;) {
        const uint32_t offset = p->in.token.offset;
        scan_next(&p->in);
        const syntax *right = parser_descend(p) ? parse_binary(p, op->precedence + 1) : &p->stand_in;
        p->nesting--;
        if (op->precedence > 2) {
            left = call_builtin(p, op->mark, offset, (const syntax *[]){ left, right }, 2);
            continue;
        }
        const bool is_or = op->precedence == 1;
        const syntax *settled = syntax_literal(p, TYPE_BOOL, float_bits(is_or));
        right = as_type(p, right, TYPE(TYPE_BOOL, right->type.width));
        left = choice(p, left, is_or ? settled : right, is_or ? right : settled);
    }
    return left;
}

const syntax *parse_expression(parser *p)
{
    const syntax *node = parser_descend(p) ? parse_binary(p, 1) : &p->stand_in;
    const size_t length = strlen(p->in.token.text);
    if (scan_accept(&p->in, "?")) {
        const syntax *yes = parse_expression(p);
        scan_expect(&p->in, ":");
        node = choice(p, node, yes, parse_expression(p));
    } else if (p->in.token.kind == TOKEN_MARK && p->in.token.text[length - 1] == '=' && !zone_failed(p->in.zone)) {
        char operation[3] = "";
        memcpy(operation, p->in.token.text, length - 1);
        scan_next(&p->in);
        node = assignment(p, node, operation, parse_expression(p), false);
    }
    p->nesting--;
    return node;
}
