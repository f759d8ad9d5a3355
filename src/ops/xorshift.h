/* apEx's table of random bytes. */
#pragma once

#include "ops/op.h"

/* The entry of a table of count[0] x count[1], filled from the state `first`. `cell` is whole and inside the table. */
op_vec xorshift_read(ir_builder *ir, uint32_t first, const ir_value cell[2], const int count[2]);
