/* The vector type of one build of multiply.c, set by HPC_VECTOR_BYTES, HPC_SINGLE and HPC_COMPLEX.
 */
#ifndef HPC_LANES_H
#define HPC_LANES_H

#include <stdint.h>

#if HPC_SINGLE
typedef float real;
typedef int32_t lane_index;
#else
typedef double real;
typedef int64_t lane_index;
#endif

typedef real vector
    __attribute__((vector_size(HPC_VECTOR_BYTES), aligned(sizeof(real)), may_alias));
typedef lane_index permutation
    __attribute__((vector_size(HPC_VECTOR_BYTES), aligned(sizeof(real)), may_alias));

enum {
    LANES = HPC_VECTOR_BYTES / sizeof(real),
    PARTS = HPC_COMPLEX ? 2 : 1,
    /* Registers for sums: three quarters of the 32 that AVX-512 has, or of the others' 16. */
    SUMS = HPC_VECTOR_BYTES == 64 ? 24 : 12
};

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Multiplies each (re, im) pair of lanes by i. */
ALWAYS_INLINE vector times_i(vector x)
{
    static const real signs[16] = {-1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1};
    static const lane_index partners[16] = {1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14};
#ifdef __clang__
    vector swapped = x;
#pragma GCC unroll 16
    for (int lane = 0; lane < LANES; lane++) swapped[lane] = x[partners[lane]];
#else
    vector swapped = __builtin_shuffle(x, *(const permutation *)partners);
#endif
    return swapped * *(const vector *)signs;
}

#endif
