#include "core/base/cpu.h"

#include <stdlib.h>
#include <string.h>

static hm_cpu supported_level(void)
{
#ifdef HM_X86
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
        !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("fma"))
        return HM_CPU_PORTABLE;
    if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512dq") ||
        !__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512vl"))
        return HM_CPU_AVX2;
    return HM_CPU_AVX512;
#else
    return HM_CPU_PORTABLE;
#endif
}

hm_cpu hm_cpu_level(void)
{
    hm_cpu level = supported_level();
    const char *cap = getenv("HAUSMEANS_CPU");
    if (cap && strcmp(cap, "portable") == 0)
        return HM_CPU_PORTABLE;
    if (cap && strcmp(cap, "avx2") == 0 && level > HM_CPU_AVX2)
        return HM_CPU_AVX2;
    return level;
}
