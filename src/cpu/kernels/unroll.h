#pragma once

#include "cpu/kernels.h"
#include "ir/lanes.h"

/* A loop over a constant count, unrolled so that an array of vectors can live in registers. */
#define EACH_VECTOR(i, count)                                                                                          \
    _Pragma("GCC unroll 16") for (int i = 0; i < (count); i++) /* NOLINT(bugprone-macro-parentheses) */
