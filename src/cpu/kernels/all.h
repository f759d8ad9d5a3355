/* The whole kernel source. The including file defines LANES, and ACCUMULATORS: how many vector registers the
 * interpreter's accumulator takes. */
#pragma once

#include "cpu/kernels/interpreter.h"
#include "cpu/kernels/pixels.h"
#include "cpu/kernels/sums.h"

#define KERNEL_TABLE(name)                                                                                             \
    {                                                                                                                  \
        name, run_spans, noise_block, voronoi_block, weigh_down, weigh_across, weigh, accumulate, pack_pixels,         \
            encode_texels, decode_texels                                                                               \
    }
