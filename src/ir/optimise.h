/* The three things the builder asks about each new instruction. */
#pragma once

#include "ir/ir.h"

/* The bits of an instruction whose arguments are all constant. */
uint32_t ir_fold(const ir_builder *ir, const ir_instr *instr);
/* What a raster gives back for a number stored in it. */
float ir_fold_storage(float number, ir_storage storage);

/* Bounds that hold for the rounded result, not just the exact one. */
ir_range ir_range_of(const ir_builder *ir, const ir_instr *instr);

/* True if a cheaper value, *simpler, gives the same result. The instruction's range and variance are set. */
bool ir_simplify(ir_builder *ir, const ir_instr *instr, ir_value *simpler);
