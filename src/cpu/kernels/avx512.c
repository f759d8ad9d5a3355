#define LANES_X86
#define LANES 16
#define ACCUMULATORS 16
#include "cpu/kernels/all.h"

const cpu_kernels kernels_avx512 = KERNEL_TABLE("avx512");
