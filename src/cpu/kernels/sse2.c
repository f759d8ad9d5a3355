#define LANES_X86
#define LANES 4
#define ACCUMULATORS 8
#include "cpu/kernels/all.h"

const cpu_kernels kernels_sse2 = KERNEL_TABLE("sse2");
