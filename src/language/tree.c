/* Builds the nodes of the tree, and holds the rules for types. */
#include "language/parser.h"

static bool fail_on_depth(parser *p, uint32_t offset)
{
    return scan_fail(&p->in, offset,
                     "operations, blocks and calls lie more than %d deep here; put parts of this in variables",
                     MAX_DEPTH);
}

bool parser_descend(parser *p)
{
    return ++p->nesting <= MAX_DEPTH ? !zone_failed(p->in.zone) : fail_on_depth(p, p->in.token.offset);
}

syntax *syntax_make(parser *p, syntax shape, const syntax *const *children, size_t count)
{
    zone *z = p->in.zone;
    syntax *node = zone_failed(z) ? NULL : ZONE_KEEP(z, syntax, 1);
    if (!node || (count && !(shape.child = ZONE_KEEP(z, const syntax *, count))))
        return &p->stand_in;
    shape.count = (uint32_t)count;
    for (size_t i = 0; i < count; i++) {
        shape.child[i] = children[i];
        shape.height = MAX(shape.height, children[i]->height + 1);
        shape.flags |= children[i]->flags & HAS_EFFECTS;
    }
    if (shape.height > MAX_DEPTH)
        fail_on_depth(p, shape.offset);
    *node = shape;
    return node;
}

const syntax *syntax_literal(parser *p, base_type base, uint32_t bits)
{
    return syntax_make(p, (syntax){ SYNTAX_LITERAL, .type = { base, 1 }, .offset = p->in.token.offset, .value = bits },
                       NULL, 0);
}

static const char type_names[][5][6] = {
    [TYPE_BOOL] = { "", "bool", "bvec2", "bvec3", "bvec4" },
    [TYPE_INT] = { "", "int", "ivec2", "ivec3", "ivec4" },
    [TYPE_UINT] = { "", "uint", "uvec2", "uvec3", "uvec4" },
    [TYPE_FLOAT] = { "", "float", "vec2", "vec3", "vec4" },
    [TYPE_MATRIX] = { [4] = "mat2" },
    [TYPE_VOID] = { "void" },
};

const char *type_name(value_type type)
{
    return type_names[type.base][type.width];
}

bool type_named(const char *name, value_type *type)
{
    for (int i = 0; *name && i < 5 * (TYPE_VOID + 1); i++) {
        *type = TYPE(i / 5, i % 5);
        if (same_text(name, type_name(*type)))
            return true;
    }
    return false;
}

bool type_converts(value_type from, value_type to)
{
    if (from.base > TYPE_FLOAT || to.base > TYPE_FLOAT)
        return from.base == to.base;
    return from.base <= to.base && (from.width == to.width || from.width == 1);
}

const syntax *as_value(parser *p, const syntax *node)
{
    if (node->length)
        scan_fail(&p->in, node->offset, "an array cannot be used whole; pick an element with [ ]");
    else if (node->type.base == TYPE_VOID)
        scan_fail(&p->in, node->offset, "this function gives no value");
    return zone_failed(p->in.zone) ? &p->stand_in : node;
}

const syntax *as_type(parser *p, const syntax *node, value_type type)
{
    node = as_value(p, node);
    const value_type from = node->type;
    if (from.base == type.base && from.width == type.width)
        return node;
    if (!type_converts(from, type))
        scan_fail(&p->in, node->offset, "this is %s, where %s is needed; %s", type_name(from), type_name(type),
                  from.width > type.width  ? "pick lanes, as in .x or .xy"
                  : type.base == TYPE_BOOL ? "compare it with something"
                                           : "convert it with a constructor, such as int(x) or vec3(p, 0)");
    return syntax_make(p, (syntax){ SYNTAX_CONSTRUCT, .type = type, .offset = node->offset }, &node, 1);
}

const syntax *as_target(parser *p, const syntax *node)
{
    if (!(node->flags & ASSIGNABLE))
        scan_fail(&p->in, node->offset,
                  "this cannot be assigned to; only variables that are not const can, and their elements and distinct "
                  "lanes");
    return as_value(p, node);
}
