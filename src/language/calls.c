/* Finds what a call or an operator means for the types of its arguments. */
#include "base/text.h"
#include "language/builtins.h"
#include "language/parser.h"

#include <stdio.h>

/* `shared` is the width that capitals have, and the base type that A, N and W have. */
static value_type type_of_letter(char letter, value_type shared)
{
    static const char letters[] = "biuf234jmsBIUFANWS";
    static const value_type types[] = {
        { TYPE_BOOL, 1 },  { TYPE_INT, 1 }, { TYPE_UINT, 1 },   { TYPE_FLOAT, 1 }, { TYPE_FLOAT, 2 }, { TYPE_FLOAT, 3 },
        { TYPE_FLOAT, 4 }, { TYPE_INT, 2 }, { TYPE_MATRIX, 4 }, { TYPE_FLOAT, 4 }, { TYPE_BOOL },     { TYPE_INT },
        { TYPE_UINT },     { TYPE_FLOAT },  { TYPE_BOOL },      { TYPE_INT },      { TYPE_INT },      { TYPE_UINT },
    };
    value_type type = types[strchr(letters, letter) - letters];
    if (strchr("ANW", letter))
        type.base = CLAMP(shared.base, type.base, letter == 'W' ? TYPE_UINT : TYPE_FLOAT);
    return TYPE(type.base, type.width ? type.width : shared.width);
}

/* If the arguments fit the row, gives the type of its result and then those that they must take. */
static bool fits_builtin(const builtin *row, const syntax **args, size_t count, value_type *types)
{
    char letters[sizeof row->signature] = "";
    for (size_t from = 0, to = 0; row->signature[from]; from++)
        if (row->signature[from] != '|')
            letters[to++] = row->signature[from];
    if (count + 1 < strcspn(row->signature, "|") || count + 1 > strlen(letters))
        return false;
    value_type shared = { TYPE_BOOL, 1 };
    for (size_t i = 0; i < count; i++) {
        if (letters[i + 1] >= 'A' && letters[i + 1] <= 'Z')
            shared.width = MAX(shared.width, args[i]->type.width);
        if (strchr("ANW", letters[i + 1]))
            shared.base = MAX(shared.base, args[i]->type.base);
    }
    for (size_t i = 0; i <= count; i++) {
        types[i] = type_of_letter(letters[i], shared);
        if (i > 0 &&
            (!type_converts(args[i - 1]->type, types[i]) || (letters[i] == 's' && !(args[i - 1]->flags & IS_INPUT))))
            return false;
    }
    return true;
}

static const syntax *fail_on_arguments(parser *p, const char *name, uint32_t offset, const syntax **args, size_t count,
                                       const char *mend)
{
    char list[MAX_ARGUMENTS * sizeof ", float"] = "";
    for (size_t i = 0, used = 0; i < count; i++)
        used += (size_t)snprintf(list + used, sizeof list - used, "%s%s", i ? ", " : "", type_name(args[i]->type));
    scan_fail(&p->in, offset, "\"%s\" cannot take (%s)%s", name, list, mend);
    return &p->stand_in;
}

static const char *mend_for(const builtin *row)
{
    return row->op == DO_REMAINDER       ? "; use mod() for floats"
           : row->op == DO_FIELD         ? "; an input takes a point, a vec2 or a vec3"
           : row->signature[1] == 's'    ? "; it takes the name of an input first, then coordinates"
           : strchr(row->signature, 'W') ? "; it takes ints or uints"
                                         : "";
}

static const syntax *emit_builtin(parser *p, const builtin *row, uint32_t offset, const syntax **args, size_t count,
                                  const value_type *types)
{
    script *s = p->in.script;
    s->needs_grid |= row->op >= DO_TEXTURE || row->op == DO_TABULATE;
    s->needs_trial |= row->op == DO_NOISE || row->op == DO_VALUE_NOISE || row->op == DO_XORSHIFT;
    s->reads_coordinate |= row->op >= DO_DX;
    for (size_t i = 0; i < count; i++)
        args[i] = as_type(p, args[i], types[i + 1]);
    return syntax_make(p, (syntax){ SYNTAX_BUILTIN, .type = types[0], .offset = offset, .value = row->op }, args,
                       count);
}

/* Gives NULL if no row has the name. Errors call it `shown`. */
static const syntax *try_builtin(parser *p, const char *name, const char *shown, uint32_t offset, const syntax **args,
                                 size_t count)
{
    const builtin *row, *named = NULL;
    value_type types[sizeof row->signature];
    for (size_t i = 0; i < count; i++)
        args[i] = as_value(p, args[i]);
    for (size_t i = 0; (row = builtin_at(i)); i++)
        if (same_text(row->name, name) && fits_builtin(named = row, args, count, types))
            return emit_builtin(p, row, offset, args, count, types);
    return named ? fail_on_arguments(p, shown, offset, args, count, mend_for(named)) : NULL;
}

const syntax *call_builtin(parser *p, const char *name, uint32_t offset, const syntax **args, size_t count)
{
    const syntax *call = try_builtin(p, name, name, offset, args, count);
    return call ? call : &p->stand_in;
}

/* How many arguments need converting, or INT32_MAX if one cannot be. */
static int misfit_of(const syntax *function, const syntax **args, size_t count)
{
    int misfit = 0;
    if (function->count != count + 1)
        return INT32_MAX;
    for (size_t i = 0; i < count; i++) {
        const syntax *wanted = function->child[i];
        const bool same = type_converts(wanted->type, args[i]->type);
        if (!type_converts(args[i]->type, wanted->type) || (wanted->flags & COPIED_OUT && !same))
            return INT32_MAX;
        misfit += !same + (wanted->type.width != args[i]->type.width);
    }
    return misfit;
}

static const syntax *call_function(parser *p, const syntax *function, uint32_t offset, const syntax **args,
                                   size_t count)
{
    const syntax *children[1 + MAX_ARGUMENTS] = { function };
    for (size_t i = 0; i < count; i++) {
        const syntax *wanted = function->child[i];
        children[i + 1] = wanted->flags & COPIED_OUT ? as_target(p, args[i]) : as_type(p, args[i], wanted->type);
    }
    return syntax_make(p, (syntax){ SYNTAX_CALL, HAS_EFFECTS, .type = function->type, .offset = offset }, children,
                       count + 1);
}

const syntax *fail_on_name(parser *p, const token *name, const char *what)
{
    suggestion nearest = { .wanted = name->text };
    for (size_t i = 0; i < p->symbols.count; i++)
        suggestion_offer(&nearest, p->symbols.items[i].name);
    for (size_t i = 0; *what == 'f' && builtin_at(i); i++)
        if (builtin_at(i)->name[0] >= 'a' && builtin_at(i)->name[0] <= 'z')
            suggestion_offer(&nearest, builtin_at(i)->name);
    if (nearest.best && same_text(nearest.best, name->text))
        scan_fail(&p->in, name->offset, "\"%s\" is not a %s", name->text, what);
    else
        scan_fail(&p->in, name->offset, "unknown %s \"%s\"%s", what, name->text,
                  suggestion_phrase(&nearest, "; declare it before it is used"));
    return &p->stand_in;
}

/* The code's own functions and inputs hide built-in functions, so that none added later can change a filter. */
const syntax *call_named(parser *p, const token *name, const syntax **args, size_t count)
{
    const syntax *best = NULL, *named = NULL;
    int least = INT32_MAX;
    for (size_t i = p->symbols.count; i-- > 0;) {
        const syntax *meaning = &p->symbols.items[i].meaning;
        if (!same_text(p->symbols.items[i].name, name->text))
            continue;
        if (meaning->flags & IS_INPUT && !named && count == 1) {
            p->in.script->needs_grid |= meaning->value == PREVIOUS_PASS;
            const syntax *both[] = { syntax_make(p, *meaning, NULL, 0), args[0] };
            return try_builtin(p, "()", name->text, name->offset, both, 2);
        }
        const int misfit = meaning->kind == SYNTAX_FUNCTION ? misfit_of(named = meaning, args, count) : INT32_MAX;
        if (misfit < least) {
            least = misfit;
            best = p->symbols.items[i].initial;
        }
    }
    if (best)
        return call_function(p, best, name->offset, args, count);
    if (p->function && same_text(p->function, name->text)) {
        scan_fail(&p->in, name->offset, "\"%s\" calls itself; functions cannot be recursive, so use a loop",
                  name->text);
        return &p->stand_in;
    }
    if (named)
        return fail_on_arguments(p, name->text, name->offset, args, count, "");
    const syntax *call = try_builtin(p, name->text, name->text, name->offset, args, count);
    return call ? call : fail_on_name(p, name, "function");
}

const syntax *call_constructor(parser *p, value_type type, uint32_t offset, const syntax **args, size_t count)
{
    int lanes = 0, before_last = 0;
    for (size_t i = 0; i < count; i++) {
        args[i] = as_value(p, args[i]);
        before_last = lanes;
        lanes += args[i]->type.width;
    }
    if (before_last >= type.width || (lanes < type.width && lanes != 1))
        return fail_on_arguments(p, type_name(type), offset, args, count, "; give one number, or one for each lane");
    return syntax_make(p, (syntax){ SYNTAX_CONSTRUCT, .type = type, .offset = offset }, args, count);
}
