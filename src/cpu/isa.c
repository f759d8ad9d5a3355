#include "cpu/kernels.h"

#include <stdlib.h>

const cpu_kernels *cpu_choose_kernels(zone *z)
{
    const struct {
        const cpu_kernels *kernels;
        bool runs;
    } choices[] = {
#if defined(KILN_X86_KERNELS)
        { &kernels_avx512, __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") },
        { &kernels_avx2, __builtin_cpu_supports("avx2") },
        { &kernels_sse2, true },
#endif
        { &kernels_portable, true },
    };
    const char *forced = getenv("KILN_ISA");
    for (size_t i = 0; i < COUNT_OF(choices); i++)
        if (choices[i].runs && (!forced || !forced[0] || same_text(forced, choices[i].kernels->name)))
            return choices[i].kernels;
    zone_fail(z, KILN_UNSUPPORTED,
              "KILN_ISA is \"%.40s\", which this machine cannot run; unset it, or choose from avx512, avx2, sse2 and "
              "portable",
              forced);
    return NULL;
}
