#include "exports.h"

#include "recipe/recipe.h"

/* For choose-operators.js: the family and the row of a node's operator, or -1 if it is not in the table. */
EXPORT(node) const double *node_row(const kiln_recipe *recipe, size_t index)
{
    if (index >= recipe->graph.nodes.count)
        return NULL;
    const op_def *def = op_find(recipe->graph.nodes.items[index].def->name);
    const op_family *family;
    for (size_t i = 0; (family = op_family_at(i)); i++)
        for (size_t row = 0; row < family->count; row++)
            if (def == &family->ops[row])
                return ROW(i, row, ADDRESS(def->name));
    return ROW(-1);
}
