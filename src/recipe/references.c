/* Follows a reference, through declared parameters and calls, to the node or the literal at its end. */
#include "base/text.h"
#include "recipe/binder.h"

/* What reading a literal counts for, in the steps of binder_spend. */
enum { ITEMS_PER_STEP = 2, BYTES_PER_STEP = 128 };

/* A declared parameter that a reference has led through, and the one before it, which reads its value. */
typedef struct passed_parameter {
    declared_parameter declared;
    const struct passed_parameter *inner;
} passed_parameter;

/* Where the search stands. It ends at a node, at a literal, or at nothing, which leaves the default. */
typedef struct trail {
    scope *scope;
    const doc *value;
    uint32_t node;
    const passed_parameter *passed; /* the last one */
    const doc *own;                 /* its entry, if it is one of the recipe's own */
} trail;

uint64_t steps_to_read(const doc *value)
{
    uint64_t steps = doc_is(value, DOC_TEXT) ? value->count / BYTES_PER_STEP : doc_count(value) / ITEMS_PER_STEP;
    DOC_FOR_EACH (item, value)
        steps += steps_to_read(item);
    return steps;
}

const doc *binder_find_named(binder *b, const doc *object, const char *name, size_t length)
{
    const doc *found = name[length] ? NULL : binder_member(b, object, name);
    char *key = found ? NULL : zone_keep_text(b->zone, name, length), *out = key;
    if (!key)
        return found;
    for (const char *in = key; *in; in++) {
        if (in[0] == '~' && (in[1] == '0' || in[1] == '1'))
            *out++ = *++in == '0' ? '~' : '/';
        else
            *out++ = *in;
    }
    *out = 0;
    return binder_member(b, object, key);
}

static bool fail_to_find(binder *b, const trail *t, const char *what, const doc *table, const char *name)
{
    suggestion nearest = { .wanted = name };
    DOC_FOR_EACH (member, table)
        suggestion_offer(&nearest, member->key ? member->key : "");
    return zone_fail_at(b->zone, KILN_BAD_INPUT, doc_place(t->value, NULL),
                        "\"%.120s\" refers to %s that does not exist%s", reference_in(t->value), what,
                        suggestion_phrase(&nearest, ""));
}

static bool follow_parameter(binder *b, trail *t, const char *name)
{
    scope *s = t->scope;
    const doc *entry = binder_find_named(b, s->declarations, name, strlen(name));
    if (!entry && !(entry = binder_find_named(b, (s = s->file)->declarations, name, strlen(name))))
        return fail_to_find(b, t, "a parameter", t->scope->declarations, name);
    passed_parameter *passed = ZONE_KEEP(b->zone, passed_parameter, 1);
    if (!passed || !binder_spend(b, steps_to_read(entry)) || !declare_parameter(b, entry, &passed->declared))
        return false;
    /* An input that is declared as {} says nothing about what passes through it. */
    passed->inner = t->passed;
    if (passed->declared.value || passed->declared.def.type != PARAM_VECTOR)
        t->passed = passed;
    const doc *argument = binder_member(b, s->arguments, entry->key);
    t->value = argument ? argument : passed->declared.value;
    t->scope = argument ? s->caller : s;
    t->own = s == b->root ? entry : NULL;
    return true;
}

static bool follow_output(binder *b, trail *t, scope *callee, const char *name)
{
    const doc *outputs = binder_member(b, callee->body, "outputs");
    const doc *found = name ? find_output_entry(b, outputs, name) : binder_member(b, callee->body, "output");
    if (!found && !name && doc_is(outputs, DOC_OBJECT))
        found = doc_at(outputs, 0);
    if (!found)
        return fail_to_find(b, t, "an output", outputs, name ? name : "output");
    t->value = found;
    t->scope = callee;
    return true;
}

static bool expand_entry(binder *b, scope *s, const doc *entry)
{
    zone *z = b->zone;
    const size_t index = (size_t)(entry - s->node_table->items);
    const op_def *def;
    /* Not sooner, since a file that only lends a subroutine seldom needs its own nodes. */
    const size_t count = s->node_table->count;
    if (!s->calls && (!binder_spend(b, count) || !(s->bound = ZONE_KEEP(z, uint32_t, count)) ||
                      !(s->calls = ZONE_KEEP(z, scope *, count))))
        return false;
    if (s->bound[index] || s->calls[index])
        return true;
    if (!binder_spend(b, doc_count(entry) / ITEMS_PER_STEP) || !find_callee(b, s, entry, &def, &s->calls[index])) {
        zone_locate(z, doc_place(entry, entry->key));
        return false;
    }
    warn_of_unknown_members(b, entry, "operator|operation|parameters|name|description|extras", entry->key);
    if (def)
        s->bound[index] = add_node(b, s, def, entry) + 1;
    return !zone_failed(z);
}

static bool follow_node(binder *b, trail *t, const char *path)
{
    scope *s = t->scope;
    const char *slash = strrchr(path, '/');
    const doc *entry = binder_find_named(b, s->node_table, path, strlen(path));
    const char *output = entry || !slash ? NULL : slash + 1;
    if (!entry && !(slash && (entry = binder_find_named(b, s->node_table, path, (size_t)(slash - path)))))
        return fail_to_find(b, t, "a node", s->node_table, path);
    if (!expand_entry(b, s, entry))
        return false;
    const size_t index = (size_t)(entry - s->node_table->items);
    if (s->calls[index])
        return follow_output(b, t, s->calls[index], output);
    t->node = s->bound[index] - 1;
    return !output || fail_to_find(b, t, "an output", NULL, output);
}

static bool follow(binder *b, trail *t)
{
    zone *z = b->zone;
    const char *reference, *rest;
    /* Brent's method: a trail that goes round comes back to one of the places marked at doubling distances. */
    trail mark = { 0 };
    for (uint64_t steps = 1; t->node == NO_NODE && (reference = reference_in(t->value)); steps++) {
        b->current = t->scope;
        if (t->value == mark.value && t->scope == mark.scope)
            return zone_fail_at(z, KILN_BAD_INPUT, doc_place(t->value, NULL),
                                "\"%.120s\" leads back to itself: break the cycle", reference);
        if ((steps & (steps - 1)) == 0)
            mark = *t;
        if (!binder_spend(b, 1 + steps_to_read(t->value)))
            return false;
        if ((rest = text_after(reference, "#/operators/")) || (rest = text_after(reference, "#/operations/"))) {
            if (!follow_node(b, t, rest))
                return false;
        } else if ((rest = text_after(reference, "#/parameters/"))) {
            if (!follow_parameter(b, t, rest))
                return false;
        } else {
            return zone_fail_at(
                z, KILN_BAD_INPUT, doc_place(t->value, NULL),
                "\"%.120s\" is no reference to a value; write \"#/operators/KEY\" or \"#/parameters/NAME\"", reference);
        }
    }
    b->current = t->scope;
    return true;
}

/* Each declaration on the way checks and converts the literal in turn, from the outermost in. */
static bool read_end_of_trail(binder *b, const trail *t, const param_def *def, op_arg *arg)
{
    const doc *literal = t->value;
    bool converted_inside = false;
    if (!binder_spend(b, steps_to_read(literal)))
        return false;
    for (const passed_parameter *p = t->passed; p; p = p->inner) {
        const doc *given = literal;
        if (!(literal = declared_value(b, &p->declared, given, p->inner ? &p->inner->declared.def : def)))
            return false;
        converted_inside |= p != t->passed && literal != given && p->declared.def.type != PARAM_COLOR;
    }
    if (t->own && t->passed && t->value == t->passed->declared.value && !converted_inside) {
        arg->declared = (uint32_t)(t->own - b->root->declarations->items);
        arg->declared_lanes = t->passed->declared.lanes;
    }
    return param_read(b->zone, def, literal, &arg->literal);
}

/* The same for a node, whose value only lowering knows. */
static bool convert_end_of_trail(binder *b, trail *t)
{
    for (const passed_parameter *p = t->passed; p && t->node != NO_NODE; p = p->inner) {
        const param_type type = p->declared.def.type;
        if (type == PARAM_INT || type == PARAM_BOOL || type == PARAM_CHOICE)
            t->node = add_conversion(b, type == PARAM_BOOL ? &op_as_bool : &op_as_int, t->node);
    }
    return t->node != NO_NODE;
}

bool bind_arg(binder *b, scope *s, const param_def *def, const doc *given, op_arg *arg)
{
    zone *z = b->zone;
    *arg = (op_arg){ NO_NODE, .source = given, .literal = param_default(def) };
    trail t = { s, given, NO_NODE };
    const bool is_plain_text =
        def->type == PARAM_TEXT && doc_is(given, DOC_TEXT) && !text_after(given->text, "#/parameters/");
    if (!is_plain_text && !follow(b, &t))
        return false;
    if (t.node != NO_NODE && !convert_end_of_trail(b, &t))
        return false;
    arg->node = t.node;
    if (t.node != NO_NODE && def->type >= PARAM_TABLE) {
        b->current = s;
        return zone_fail_at(z, KILN_BAD_INPUT, doc_place(given, NULL),
                            "\"%s\" cannot come from a node; write the %s out", def->name,
                            def->type == PARAM_TABLE ? "table" : "value");
    }
    if (t.node == NO_NODE && t.value && !read_end_of_trail(b, &t, def, arg))
        return false;
    if (!t.value)
        arg->source = NULL;
    b->current = s;
    const char *help = HELP_TEXT(def->help);
    return arg->source || !(def->flags & PARAM_REQUIRED) ||
           zone_fail(z, KILN_BAD_INPUT, "the parameter \"%s\" is missing%s%s", def->name, help ? ": " : "",
                     help ? help : "");
}
