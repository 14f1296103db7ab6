#include "velocity/simd/kernels.h"

#include <stddef.h>

#define KERNEL_SET(set, bytes)                                                                     \
    extern const PairKernels pairs_##set##_double, pairs_##set##_float;                            \
    extern const ExpansionKernels expansions_##set##_double;                                       \
    static const SimdKernels set = {                                                               \
        #set, bytes, {&pairs_##set##_double, &pairs_##set##_float}, &expansions_##set##_double}

KERNEL_SET(portable, 16);
#ifdef __x86_64__
KERNEL_SET(avx2, 32);
KERNEL_SET(avx512, 64);
#endif

const SimdKernels *simd_kernels(int which) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && which-- == 0) return &avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && which-- == 0)
        return &avx2;
#endif
    return which == 0 ? &portable : NULL;
}
