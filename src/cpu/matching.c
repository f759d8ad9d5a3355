#include "cpu/matching.h"

enum { TERM_A = IR_SELECT + 1, TERM_SPAN, TERM_NUMBER, MOST_INNER = 4 };

/* An ir_op and its operands, or one of the three leaves. */
typedef struct term {
    uint8_t op, slot;
    const struct term *args[3];
} term;

#define TERM(...) (&(const term){ __VA_ARGS__ })
#define F_A TERM(TERM_A)
#define F_S(n) TERM(TERM_SPAN, n)
#define F_K(n) TERM(TERM_NUMBER, n)
#define F_UNARY(op, a) TERM(op, 0, { a })
#define F_BINARY(op, a, b) TERM(op, 0, { a, b })
#define F_SELECT(a, b, c) TERM(IR_SELECT, 0, { a, b, c })
#define FORMULA(name, formula) formula,

static const term *const formulas[] = { SPAN_FUSIONS(FORMULA) };

typedef struct matcher {
    const ir_instr *code;
    const uint8_t *kinds;
    ir_value root;
    operand_kind inner_kind; /* of the values that a formula's inner operations must fall on */
    fusion_match found;
    ir_value inner[MOST_INNER];
    int inner_count;
} matcher;

/* The parts of a formula that are still to fit. */
typedef struct awaited {
    const term *term;
    ir_value value;
    const struct awaited *next;
} awaited;

static bool all_fit(matcher *m, const awaited *list);

static bool leaf_fits(matcher *m, const awaited *list)
{
    const term *leaf = list->term;
    const operand_kind kind = m->kinds[list->value];
    /* A select has no plain op to fall back on, so its accumulator may hold a number. */
    const bool either_kind = leaf->op == TERM_A && m->code[m->root].op == IR_SELECT;
    if (kind == OPERAND_FUSED || (!either_kind && (kind == OPERAND_NUMBER) != (leaf->op == TERM_NUMBER)))
        return false;
    ir_value *bound = leaf->op == TERM_A ? &m->found.accumulator : &m->found.operands[leaf->slot];
    const ir_value before = *bound;
    if (before != NO_VALUE && before != list->value)
        return false;
    *bound = list->value;
    if (all_fit(m, list->next)) {
        m->found.accumulator_reads += leaf->op == TERM_A;
        return true;
    }
    *bound = before;
    return false;
}

static bool all_fit(matcher *m, const awaited *list)
{
    if (!list)
        return true;
    if (list->term->op >= TERM_A)
        return leaf_fits(m, list);
    const ir_instr *instr = &m->code[list->value];
    const bool is_inner = list->value != m->root;
    if (instr->op != list->term->op || (is_inner && m->kinds[list->value] != m->inner_kind))
        return false;
    for (int swap = 0; swap <= ir_commutes(instr->op); swap++) {
        awaited args[3];
        const awaited *rest = list->next;
        for (int a = instr->arg_count; a-- > 0; rest = &args[a])
            args[a] = (awaited){ list->term->args[a], instr->args[a ^ swap], rest };
        if (!all_fit(m, rest))
            continue;
        if (is_inner)
            m->inner[m->inner_count++] = list->value;
        return true;
    }
    return false;
}

/* `accumulator` may be NO_VALUE, for any. */
static bool find_formula(matcher *m, ir_value accumulator)
{
    for (int fusion = 0; fusion < FUSION_COUNT; fusion++) {
        if (formulas[fusion]->op != m->code[m->root].op)
            continue;
        m->found = (fusion_match){ fusion, accumulator, { NO_VALUE, NO_VALUE, NO_VALUE, NO_VALUE } };
        if (all_fit(m, &(awaited){ formulas[fusion], m->root }))
            return true;
    }
    return false;
}

void fusion_claim(const ir_instr *code, uint8_t *kinds, ir_value root)
{
    matcher m = { code, kinds, root, OPERAND_INNER };
    find_formula(&m, NO_VALUE);
    for (int i = 0; i < m.inner_count; i++)
        kinds[m.inner[i]] = OPERAND_FUSED;
}

bool fusion_choose(const ir_instr *code, const uint8_t *kinds, ir_value root, ir_value held, fusion_match *match)
{
    matcher m = { code, kinds, root, OPERAND_FUSED };
    const bool found = find_formula(&m, held) || find_formula(&m, NO_VALUE);
    *match = m.found;
    return found;
}
