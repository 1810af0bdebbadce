/* The vector type of one build of multiply.c, set by HPC_VECTOR_BYTES, HPC_SINGLE and HPC_COMPLEX.
 */
#ifndef HPC_LANES_H
#define HPC_LANES_H

#include <stdint.h>
#if HPC_VECTOR_BYTES > 16
#include <immintrin.h>
#endif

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

/* The first `count` lanes, from 1 to LANES. Memory beyond them is not touched. */
#if HPC_VECTOR_BYTES == 64
ALWAYS_INLINE __mmask16 first_lanes(int count) { return (1U << (count * sizeof(real) / 4)) - 1; }

ALWAYS_INLINE vector load_first(const real *from, int count)
{
    return (vector)_mm512_maskz_loadu_ps(first_lanes(count), from);
}

ALWAYS_INLINE void store_first(real *to, vector x, int count)
{
    _mm512_mask_storeu_ps(to, first_lanes(count), (__m512)x);
}
#elif HPC_VECTOR_BYTES == 32
ALWAYS_INLINE __m256i first_lanes(int count)
{
    const __m256i words = _mm256_set1_epi32(count * (int)sizeof(real) / 4);
    return _mm256_cmpgt_epi32(words, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

ALWAYS_INLINE vector load_first(const real *from, int count)
{
    return (vector)_mm256_maskload_ps((const float *)from, first_lanes(count));
}

ALWAYS_INLINE void store_first(real *to, vector x, int count)
{
    if (count == LANES) /* a masked store is slow on AMD's processors */
        *(vector *)to = x;
    else
        _mm256_maskstore_ps((float *)to, first_lanes(count), (__m256)x);
}
#else
ALWAYS_INLINE vector load_first(const real *from, int count)
{
    vector x = {0};
#pragma GCC unroll 4
    for (int lane = 0; lane < LANES; lane++) x[lane] = from[lane < count ? lane : 0];
    return x;
}

ALWAYS_INLINE void store_first(real *to, vector x, int count)
{
#pragma GCC unroll 4
    for (int lane = LANES - 1; lane >= 0; lane--) to[lane < count ? lane : 0] = x[lane];
}
#endif

#endif
