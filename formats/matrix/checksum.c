#include "matrix/checksum.h"

#include <stdbool.h>
#include <zlib.h>

#ifdef __x86_64__
#include <immintrin.h>

enum { LANES = 4, STRIDE = LANES * sizeof(__m128i) };
enum { WIDE_FROM = 256 }; /* bytes; so that one processor can test both ways */

/* x^(512 - 32) and x^(512 + 32) modulo the polynomial, in the CRC's reversed bit order. */
static const int64_t LOWER_POWER = 0x1C6E41596, HIGHER_POWER = 0x154442BD4;

/* A CRC is a remainder, so the leading 512 bits may be multiplied by x^512 modulo the polynomial
 * and added to the next 512. zlib then finishes the 512 that are left. */
__attribute__((target("pclmul"))) static uint32_t fold(uint32_t crc, const __m128i *from,
                                                       size_t strides)
{
    const __m128i powers = _mm_set_epi64x(LOWER_POWER, HIGHER_POWER);
    __m128i sum[LANES];
    for (int lane = 0; lane < LANES; lane++) sum[lane] = _mm_loadu_si128(from++);
    sum[0] ^= _mm_cvtsi32_si128((int)~crc);
    while (--strides) {
#pragma GCC unroll 4
        for (int lane = 0; lane < LANES; lane++)
            sum[lane] = _mm_clmulepi64_si128(sum[lane], powers, 0x00) ^
                        _mm_clmulepi64_si128(sum[lane], powers, 0x11) ^ _mm_loadu_si128(from++);
    }
    return (uint32_t)crc32_z(UINT32_MAX, (const Bytef *)sum, STRIDE);
}

/* The same, two lanes at a time. */
__attribute__((target("avx2,vpclmulqdq"))) static uint32_t
fold_wide(uint32_t crc, const __m256i *from, size_t strides)
{
    const __m256i powers = _mm256_set_epi64x(LOWER_POWER, HIGHER_POWER, LOWER_POWER, HIGHER_POWER);
    __m256i sum[LANES / 2];
    for (int lane = 0; lane < LANES / 2; lane++) sum[lane] = _mm256_loadu_si256(from++);
    sum[0] ^= _mm256_set_epi64x(0, 0, 0, ~crc);
    while (--strides) {
#pragma GCC unroll 2
        for (int lane = 0; lane < LANES / 2; lane++)
            sum[lane] = _mm256_clmulepi64_epi128(sum[lane], powers, 0x00) ^
                        _mm256_clmulepi64_epi128(sum[lane], powers, 0x11) ^
                        _mm256_loadu_si256(from++);
    }
    return (uint32_t)crc32_z(UINT32_MAX, (const Bytef *)sum, STRIDE);
}
#endif

uint32_t hpc_io_crc32(uint32_t crc, const void *bytes, size_t length)
{
    size_t done = 0;
#ifdef __x86_64__
    if (length >= STRIDE && __builtin_cpu_supports("pclmul")) {
        bool wide = length >= WIDE_FROM && __builtin_cpu_supports("avx2") &&
                    __builtin_cpu_supports("vpclmulqdq");
        crc = wide ? fold_wide(crc, bytes, length / STRIDE) : fold(crc, bytes, length / STRIDE);
        done = length - length % STRIDE;
    }
#endif
    return done < length ? (uint32_t)crc32_z(crc, (const Bytef *)bytes + done, length - done) : crc;
}
