#define LANES_X86
#define LANES 8
#define ACCUMULATORS 8
#include "cpu/kernels/all.h"

const cpu_kernels kernels_avx2 = KERNEL_TABLE("avx2");
