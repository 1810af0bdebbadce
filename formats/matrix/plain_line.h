/* The quick way through a line as C's printf writes it. Each function returns the end of what it
 * took, or NULL for anything unusual, which is then left to fields.h. The text must be padded. */
#ifndef FORMATS_PLAIN_LINE_H
#define FORMATS_PLAIN_LINE_H

#include "common/decimal.h"
#include "common/number.h"

#include <math.h>

static inline unsigned digit_at(const char *p) { return (unsigned)(unsigned char)*p - '0'; }
static inline bool is_gap(char c) { return c == ' ' || c == '\t'; }

static inline const char *skip_gap(const char *p)
{
    while (is_gap(*p)) p++;
    return p;
}

/* Appends eight digits to *digits, if so many follow, with three multiplications. */
static inline bool take_eight_digits(const char *p, uint64_t *digits)
{
    const uint64_t ones = 0x0101010101010101;
    uint64_t word;
    memcpy(&word, p, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    word ^= '0' * ones;
    if ((word | (word + (0x80 - 10) * ones)) & 0x80 * ones) return false;
    word = (word * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
    word = (word * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    *digits = *digits * 100000000 + (word * (1 + (UINT64_C(10000) << 32)) >> 32);
    return true;
}

static inline const char *take_digits(const char *p, uint64_t *digits)
{
    for (unsigned digit; (digit = digit_at(p)) < 10; p++) *digits = *digits * 10 + digit;
    return p;
}

/* An index from 1 to `size`, which is stored counting from 0. */
static inline const char *take_index(const char *p, int64_t size, int32_t *index)
{
    uint64_t number = 0;
    const char *first = digit_at(p) < 10 ? p : skip_gap(p);
    p = take_digits(first, &number);
    *index = (int32_t)((number - 1) & INT32_MAX);
    return p - first < 10 && number - 1 < (uint64_t)size ? p : NULL;
}

__attribute__((always_inline)) static inline const char *take_number(const char *p, double *value)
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
        while (take_eight_digits(p, &digits)) p += 8;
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

static inline const char *take_line_end(const char *p)
{
    if (*p == '\n') return p + 1;
    p = skip_gap(p);
    p += *p == '\r';
    return *p == '\n' ? p + 1 : NULL;
}

#endif
