/* Finds where the formulas of fusions.h fit a pass's code. */
#pragma once

#include "cpu/fusions.h"
#include "ir/ir.h"

#define NO_VALUE UINT32_MAX

/* What a value is to the span program that is being written. */
typedef enum operand_kind {
    OPERAND_SPAN,
    OPERAND_NUMBER, /* the same all along a span */
    OPERAND_INNER,  /* a span with one reader, which may compute it as a part of itself */
    OPERAND_FUSED,  /* the same, once its reader does */
} operand_kind;

typedef struct fusion_match {
    int fusion;
    ir_value accumulator, operands[MOST_OPERANDS];
    int accumulator_reads;
} fusion_match;

/* Marks what the first formula that fits `root` takes in as OPERAND_FUSED. */
void fusion_claim(const ir_instr *code, uint8_t *kinds, ir_value root);

/* A formula for `root` and all that it has claimed; one with `held` as its accumulator if there is any. */
bool fusion_choose(const ir_instr *code, const uint8_t *kinds, ir_value root, ir_value held, fusion_match *match);
