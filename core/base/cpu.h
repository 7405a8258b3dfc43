/* The run-time choice of vector instructions.
 *
 * The build compiles *_avx2.c and *_avx512.c for those instruction sets, on x86-64 only, and then
 * defines HM_X86. Every path must give the same bits as its portable twin. */
#ifndef HM_BASE_CPU_H
#define HM_BASE_CPU_H

typedef enum { HM_CPU_PORTABLE, HM_CPU_AVX2, HM_CPU_AVX512 } hm_cpu;

/* The best level this machine has, capped by HAUSMEANS_CPU=portable|avx2 in the environment. It
 * reads the environment, so ask once a job and not in a loop. */
hm_cpu hm_cpu_level(void);

/* The one of name_portable, name_avx2 and name_avx512 that suits `level`. */
#ifdef HM_X86
#define HM_FOR_CPU(level, name)               \
    ((level) == HM_CPU_AVX512 ? name##_avx512 \
     : (level) == HM_CPU_AVX2 ? name##_avx2   \
                              : name##_portable)
#else
#define HM_FOR_CPU(level, name) ((void)(level), name##_portable)
#endif

#endif
