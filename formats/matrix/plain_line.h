/* The quick way through a line as C's printf writes it. Each function returns the end of what it
 * took, or NULL for anything unusual, which is then left to fields.h. The text must be padded. */
#ifndef FORMATS_PLAIN_LINE_H
#define FORMATS_PLAIN_LINE_H

#include "common/decimal.h"
#include "common/number.h"

#include <math.h>

#ifdef __x86_64__
#include <emmintrin.h>
#endif

static inline unsigned digit_at(const char *p) { return (unsigned)(unsigned char)*p - '0'; }
static inline bool is_gap(char c) { return c == ' ' || c == '\t'; }

static inline const char *skip_gap(const char *p)
{
    while (is_gap(*p)) p++;
    return p;
}

/* ---- Eight characters at a time ---- */

static const uint64_t EACH_BYTE = 0x0101010101010101;

/* With the first character lowest, and each digit as its value. */
static inline uint64_t word_at(const char *p)
{
    uint64_t word;
    memcpy(&word, p, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word ^ '0' * EACH_BYTE;
}

/* 0 if all are digits; else the lowest bit that is set lies in the first that is not. */
static inline uint64_t non_digits(uint64_t word)
{
    return (word | (word + (0x80 - 10) * EACH_BYTE)) & 0x80 * EACH_BYTE;
}

/* Joins neighbouring digits, then pairs, then fours. */
static inline uint64_t value_of_eight(uint64_t word)
{
    word = (word * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
    word = (word * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    return word * (1 + (UINT64_C(10000) << 32)) >> 32;
}

static inline bool value_of_sixteen(const char *p, uint64_t *value)
{
#ifdef __x86_64__
    __m128i digits = _mm_sub_epi8(_mm_loadu_si128((const __m128i *)p), _mm_set1_epi8('0'));
    __m128i pairs = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(1 + (10 << 8))), 8);
    __m128i fours = _mm_madd_epi16(pairs, _mm_set1_epi32(100 + (1 << 16)));
    fours = _mm_packs_epi32(fours, fours);
    uint64_t eights = _mm_cvtsi128_si64(_mm_madd_epi16(fours, _mm_set1_epi32(10000 + (1 << 16))));
    *value = (eights & UINT32_MAX) * 100000000 + (eights >> 32);
    return !_mm_movemask_epi8(_mm_adds_epu8(digits, _mm_set1_epi8(0x80 - 10)));
#else
    *value = value_of_eight(word_at(p)) * 100000000 + value_of_eight(word_at(p + 8));
    return !non_digits(word_at(p)) && !non_digits(word_at(p + 8));
#endif
}

/* ---- Indices ---- */

static inline const char *take_digits(const char *p, uint64_t *digits)
{
    for (unsigned digit; (digit = digit_at(p)) < 10; p++) *digits = *digits * 10 + digit;
    return p;
}

/* An index from 1 to `size`, which is stored counting from 0, and the gap after it. */
static inline const char *take_index(const char *p, int64_t size, int32_t *index)
{
    uint64_t word = word_at(p), others = non_digits(word), number = 0;
    if (__builtin_expect(others && !(others & 0x80), 1)) {
        int length = __builtin_ctzll(others) / 8;
        number = value_of_eight(word << (64 - 8 * length));
        p += length;
    } else {
        const char *first = skip_gap(p);
        p = take_digits(first, &number);
        if (p - first > 10) return NULL;
    }
    *index = (int32_t)((number - 1) & INT32_MAX);
    return number - 1 < (uint64_t)size && is_gap(*p) ? p + 1 : NULL;
}

/* The latest row index and its text, since most lines begin as the one before did. */
struct known_index {
    uint64_t text, mask;
    int64_t length;
    int32_t index;
};

static const struct known_index NO_KNOWN_INDEX = {.text = 1};

static inline const char *take_row(const char *p, int64_t size, struct known_index *known)
{
    if (__builtin_expect((word_at(p) & known->mask) == known->text, 1)) return p + known->length;
    const char *end = take_index(p, size, &known->index);
    if (!end) return NULL;
    known->length = end - p;
    known->mask = known->length <= 8 ? UINT64_MAX >> (64 - 8 * known->length) : 0;
    known->text = known->mask ? word_at(p) & known->mask : NO_KNOWN_INDEX.text;
    return end;
}

/* ---- Values ---- */

static inline const char *take_any_number(const char *p, double *value)
{
    const char *start = p = skip_gap(p);
    bool negative = *p == '-';
    const char *first = p + negative;
    uint64_t digits = 0;
    int64_t exponent = 0;
    p = take_digits(first, &digits);
    int64_t count = p - first;
    if (*p == '.') {
        const char *fraction = ++p;
        for (; !non_digits(word_at(p)); p += 8)
            digits = digits * 100000000 + value_of_eight(word_at(p));
        p = take_digits(p, &digits);
        exponent = fraction - p;
        count -= exponent;
    }
    bool usual = count > 0 && count <= EXACT_DIGITS;
    if ((*p | 0x20) == 'e') {
        bool below_one = p[1] == '-';
        const char *power = p + 1 + (below_one | (p[1] == '+'));
        uint64_t size = 0;
        p = take_digits(power, &size);
        usual &= p > power && p - power < 5;
        exponent += (int64_t)(size & 0xFFFF) * (below_one ? -1 : 1);
    }
    if (usual && round_decimal(negative, digits, exponent, value)) return p;
    return hpc_io_parse_number(start, value) == p && isfinite(*value) ? p : NULL;
}

/* %.16e is the shortest fixed format that is exact. Each of its characters has a known place. */
__attribute__((always_inline)) static inline const char *take_number(const char *p, double *value)
{
    bool negative = *p == '-';
    const char *q = p + negative;
    uint64_t fraction;
    int sign = ',' - q[19]; /* the comma lies between '+' and '-' */
    bool fits = q[18] == 'e' && q[1] == '.' && value_of_sixteen(q + 2, &fraction) &&
                digit_at(q) < 10 && ((sign + 1) & ~2) == 0 && digit_at(q + 20) < 10 &&
                digit_at(q + 21) < 10 && digit_at(q + 22) >= 10;
    if (__builtin_expect(fits, 1)) {
        int exponent = sign * (int)(10 * digit_at(q + 20) + digit_at(q + 21));
        uint64_t digits = digit_at(q) * UINT64_C(10000000000000000) + fraction;
        if (round_decimal(negative, digits, exponent - 16, value)) return q + 22;
    }
    return take_any_number(p, value);
}

static inline const char *take_line_end(const char *p)
{
    if (__builtin_expect(*p == '\n', 1)) return p + 1;
    p = skip_gap(p);
    p += *p == '\r';
    return *p == '\n' ? p + 1 : NULL;
}

#endif
