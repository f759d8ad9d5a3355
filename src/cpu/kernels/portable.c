/* Plain vector syntax, which compilers turn into NEON, wasm SIMD or scalar code. */
#define LANES 4
#define ACCUMULATORS 8
#include "cpu/kernels/all.h"

const cpu_kernels kernels_portable = KERNEL_TABLE("portable");
