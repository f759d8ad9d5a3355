/* Stands in for the table of operators. Link-time optimisation then drops those that chosen.h does not list. */
#include "ops/op.h"

/* chosen.h, which web/tools/choose-operators.js writes, has a line CHOSEN(family, row) for each operator. */
#define CHOSEN(family, row) +1 /* NOLINT(bugprone-macro-parentheses) */
static op_def chosen[0
#include "chosen.h"
];
#undef CHOSEN

extern const op_family ops_code;

/* Field by field, which the optimiser can work out: a pointer to one row would keep its whole family. */
__attribute__((always_inline)) static void copy_row(op_def *to, const op_def *from)
{
    *to = (op_def){ from->name,  from->lower,          from->params,         from->param_count,
                    from->flags, .alias = from->alias, .check = from->check, .request = from->request };
}

const op_def *op_find(const char *name)
{
    /* This row is known by its address, so a copy will not do. */
    if (same_text(name, ops_code.ops->name))
        return ops_code.ops;
    op_def *next = chosen;
#define CHOSEN(family, row) copy_row(next++, &op_family_at(family)->ops[row]);
#include "chosen.h"
    for (const op_def *def = chosen; def < next; def++)
        if (same_text(def->name, name) || (def->alias && same_text(def->alias, name)))
            return def;
    return NULL;
}
