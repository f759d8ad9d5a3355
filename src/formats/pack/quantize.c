/* Rounds the parameters of built-in operators to a byte over their range, and transforms to half floats. The results
 * are ordinary numbers that have fewer bits, so the reader knows nothing of this. */
#include "base/text.h"
#include "formats/pack/pack.h"
#include "recipe/binder.h"

#include <math.h>

enum { BYTE_STEPS = 256, HALF_BITS = 11, SHORT_DIGITS = 1000 };

static double to_half(double value)
{
    int exponent;
    const double fraction = frexp(value, &exponent);
    return ldexp(round(ldexp(fraction, HALF_BITS)), exponent - HALF_BITS);
}

/* Steps are a power of two, so that 0, 1 and the like stay as they are. */
static double to_byte(double value, double range)
{
    int exponent;
    const double step = frexp(range / BYTE_STEPS, &exponent) == 0.5 ? range / BYTE_STEPS : ldexp(1, exponent);
    return round(value / step) * step;
}

/* A number that somebody typed, such as 0.35, would cost no less if it were rounded. */
static bool is_short(double value)
{
    double power = 1;
    for (int places = 0; places < 8 && fabs(value) * power < SHORT_DIGITS; places++, power *= 10)
        if (round(value * power) / power == value || (float)(round(value * power) / power) == value)
            return true;
    return value == floor(value);
}

static bool is_transform(const param_def *def)
{
    static const char *const endings[] = { "scale", "rotate", "translate", "offset", "matrix" };
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (text_ends_with(def->name, endings[i]))
            return true;
    return false;
}

static double rounded(const param_def *def, double value)
{
    const bool in_range = def->max > def->min && value >= def->min && value <= def->max;
    double result = in_range && !is_transform(def) ? to_byte(value, (double)def->max - def->min) : 0;
    /* A small value may be a factor or a divisor, for which a step is too much. */
    if (fabs(result - value) > fabs(value) / 100)
        result = to_half(value);
    const bool allowed = !(def->flags & PARAM_BOUNDED) || (result >= def->min && result <= def->max);
    return allowed && !is_short(value) ? result : value;
}

static void round_numbers(const param_def *def, doc *value)
{
    if (value->kind == DOC_NUMBER)
        value->number = rounded(def, value->number);
    for (size_t i = 0; value->kind == DOC_ARRAY && i < value->count; i++)
        round_numbers(def, &value->items[i]);
}

static void round_members(const doc *object, const param_def *defs, int count)
{
    for (const param_def *def = defs; def && def < defs + count; def++) {
        const doc *given = doc_get(object, def->name);
        given = given || !def->alias ? given : doc_get(object, def->alias);
        if (given && (def->type <= PARAM_SCALAR || def->type == PARAM_TABLE))
            round_numbers(def, (doc *)given);
    }
}

static void round_nodes(const doc *root, const doc *body)
{
    DOC_FOR_EACH (node, node_table_of(body)) {
        const doc *name = operator_member_of(node), *given = doc_get(node, "parameters");
        const op_def *def = doc_is(name, DOC_TEXT) ? op_find(name->text) : NULL;
        if (!def || doc_get(doc_get(root, "subroutines"), name->text) ||
            doc_get(doc_get(root, "filters"), name->text) || doc_get(doc_get(root, "imports"), name->text))
            continue;
        round_members(given, def->params, def->param_count);
        round_members(given, op_input_transform.params + 1, op_input_transform.param_count - 1);
    }
}

/* Meshes may be written in place, at any depth. */
static void round_model(const doc *value)
{
    const char *primitive = doc_get_text(value, "primitive");
    const char *name = primitive ? primitive : doc_get_text(value, "filter");
    const mesh_op *op = name ? mesh_op_find(name) : NULL;
    if (op)
        round_members(doc_get(value, "parameters"), op->params, mesh_op_param_count(op));
    round_members(value, node_members, NODE_MEMBER_COUNT);
    DOC_FOR_EACH (item, value)
        if (!item->key || !same_text(item->key, "extras"))
            round_model(item);
}

void quantize_document(doc *root)
{
    round_nodes(root, root);
    DOC_FOR_EACH (body, doc_get(root, "subroutines"))
        round_nodes(root, body);
    round_model(doc_get(root, "meshes"));
    round_model(doc_get(root, "scene"));
}
