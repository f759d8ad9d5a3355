/* Runs of instructions that the interpreter takes as one op. That saves storing what lies between them, and keeps a
 * long program's jumps few enough for the CPU to predict. Every step still rounds, so no result changes.
 *
 * The compiler matches these formulas and the kernels evaluate them, each with its own meaning for the macros.
 * A is the accumulator, S(n) the span in slot n and K(n) the number there. Where two fit, the earlier wins, and
 * formulas of one shape follow each other, so that whichever operand was computed last can stay in the accumulator. */
#pragma once

#define F_ADD(a, b) F_BINARY(IR_ADD, a, b)
#define F_SUB(a, b) F_BINARY(IR_SUB, a, b)
#define F_MUL(a, b) F_BINARY(IR_MUL, a, b)
#define F_CLAMP(a, low, high) F_BINARY(IR_MIN, F_BINARY(IR_MAX, a, low), high)
#define F_AFFINE(a, scale, offset) F_ADD(F_MUL(a, scale), offset)
#define F_BITS(op) F_UNARY(IR_TO_FLOAT, F_BINARY(op, F_A, F_K(0)))
#define F_BLEND(mode, under, over) F_ADD(F_MUL(mode(under, over), F_K(1)), F_MUL(under, F_K(2)))
#define F_MIX(from, to, share) F_ADD(from, F_MUL(F_SUB(to, from), share))

/* clang-format off */
#define ARITHMETIC_FUSIONS(X)                                                         \
    X(ADD_ONTO_A,        F_BLEND(F_ADD, F_A, F_S(0)))                                 \
    X(ADD_ONTO_S,        F_BLEND(F_ADD, F_S(0), F_A))                                 \
    X(SUB_ONTO_A,        F_BLEND(F_SUB, F_A, F_S(0)))                                 \
    X(SUB_ONTO_S,        F_BLEND(F_SUB, F_S(0), F_A))                                 \
    X(MUL_ONTO_A,        F_BLEND(F_MUL, F_A, F_S(0)))                                 \
    X(MUL_ONTO_S,        F_BLEND(F_MUL, F_S(0), F_A))                                 \
    X(MIX_FROM_A,        F_MIX(F_A, F_S(0), F_S(1)))                                  \
    X(MIX_TO_A,          F_MIX(F_S(0), F_A, F_S(1)))                                  \
    X(MIX_BY_A,          F_MIX(F_S(0), F_S(1), F_A))                                  \
    X(SMOOTH,            F_MUL(F_MUL(F_AFFINE(F_A, F_K(0), F_K(1)), F_A), F_A))       \
    X(LEVELS,            F_CLAMP(F_MUL(F_SUB(F_A, F_K(0)), F_K(1)), F_K(2), F_K(3)))  \
    X(SHIFT_AND_CLAMP,   F_CLAMP(F_ADD(F_A, F_K(0)), F_K(1), F_K(2)))                 \
    X(CLAMP,             F_CLAMP(F_A, F_K(0), F_K(1)))                                \
    X(HIGH_BITS_AFFINE,  F_AFFINE(F_BITS(IR_SHIFT_RIGHT), F_K(1), F_K(2)))            \
    X(LOW_BITS_AFFINE,   F_AFFINE(F_BITS(IR_AND), F_K(1), F_K(2)))                    \
    X(HIGH_BITS_SCALED,  F_MUL(F_BITS(IR_SHIFT_RIGHT), F_K(1)))                       \
    X(SUM_OF_SQUARES,    F_ADD(F_MUL(F_A, F_A), F_MUL(F_S(0), F_S(0))))               \
    X(SUM_OF_SCALED,     F_ADD(F_MUL(F_A, F_K(0)), F_MUL(F_S(1), F_K(2))))            \
    X(SUM_OF_PRODUCTS,   F_ADD(F_MUL(F_A, F_S(0)), F_MUL(F_S(1), F_S(2))))            \
    X(AFFINE,            F_AFFINE(F_A, F_K(0), F_K(1)))                               \
    X(SCALE_AND_ADD,     F_AFFINE(F_A, F_K(0), F_S(1)))                               \
    X(ADD_SCALED,        F_AFFINE(F_S(0), F_K(1), F_A))                               \
    X(MULTIPLY_AND_ADD,  F_AFFINE(F_A, F_S(0), F_S(1)))                               \
    X(ADD_PRODUCT,       F_AFFINE(F_S(0), F_S(1), F_A))                               \
    X(SHIFT_AND_SCALE,   F_MUL(F_SUB(F_A, F_K(0)), F_K(1)))                           \
    X(SCALE_DIFFERENCE,  F_MUL(F_SUB(F_A, F_S(0)), F_K(1)))                           \
    X(SCALE_SHORTFALL,   F_MUL(F_SUB(F_S(0), F_A), F_K(1)))                           \
    X(FRACTION,          F_SUB(F_A, F_UNARY(IR_FLOOR, F_A)))                          \
    X(SQUARE,            F_MUL(F_A, F_A))

#define SELECT_FUSIONS(X)                                                             \
    X(CHOOSE_SPANS,      F_SELECT(F_A, F_S(0), F_S(1)))                               \
    X(KEEP_OR_SPAN,      F_SELECT(F_S(0), F_A, F_S(1)))                               \
    X(SPAN_OR_KEEP,      F_SELECT(F_S(0), F_S(1), F_A))                               \
    X(SPAN_OR_NUMBER,    F_SELECT(F_A, F_S(0), F_K(1)))                               \
    X(KEEP_OR_NUMBER,    F_SELECT(F_S(0), F_A, F_K(1)))                               \
    X(NUMBER_OR_SPAN,    F_SELECT(F_A, F_K(0), F_S(1)))                               \
    X(NUMBER_OR_KEEP,    F_SELECT(F_S(0), F_K(1), F_A))                               \
    X(CHOOSE_NUMBERS,    F_SELECT(F_A, F_K(0), F_K(1)))
/* clang-format on */

/* A select has no other op. The rest can go where size counts, if the kernels and matching.c are built alike. */
#if defined(KILN_SMALL)
#define SPAN_FUSIONS(X) SELECT_FUSIONS(X)
#else
#define SPAN_FUSIONS(X) SELECT_FUSIONS(X) ARITHMETIC_FUSIONS(X)
#endif

#define FUSION_NAME(name, formula) FUSED_##name,
enum { SPAN_FUSIONS(FUSION_NAME) FUSION_COUNT, MOST_OPERANDS = 4 };
