#include "common/decimal.h"
#include "common/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* No tie between two doubles has more significant digits than this. */
enum { DECISIVE_DIGITS = 770 };

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

/* Returns `text` itself if no exponent begins there. */
static const char *parse_exponent(const char *text, int64_t *exponent)
{
    *exponent = 0;
    if (*text == '\0' || !strchr("eEdDqQ", *text)) return text;
    const char *p = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!is_digit(*p)) return text;
    for (; is_digit(*p); p++)
        if (*exponent < INT64_MAX / 100) *exponent = *exponent * 10 + (*p - '0');
    if (text[1] == '-') *exponent = -*exponent;
    return p;
}

/* The rare hard cases go to strtod, without the decimal point that depends on the locale. */
static double round_slowly(const char *digits, const char *end, int64_t exponent)
{
    char text[DECISIVE_DIGITS + HPC_IO_NUMBER_BYTES];
    int length = 0;
    for (; digits < end; digits++) {
        if (*digits == '.' || (*digits == '0' && length == 0)) continue;
        if (length < DECISIVE_DIGITS) {
            text[length++] = *digits;
        } else {
            exponent++;
            if (*digits != '0') text[length - 1] = '1'; /* enough to break a tie */
        }
    }
    snprintf(text + length, HPC_IO_NUMBER_BYTES, "e%" PRId64, exponent);
    return strtod(text, NULL);
}

const char *hpc_io_parse_number(const char *text, double *value)
{
    bool negative = *text == '-', inexact = false;
    const char *first = text + (negative || *text == '+'), *point = NULL, *last = first;
    uint64_t digits = 0;
    int64_t kept = 0, dropped = 0, exponent;
    for (; is_digit(*last) || (*last == '.' && !point); last++) {
        if (*last == '.') {
            point = last;
        } else if (kept < EXACT_DIGITS) {
            digits = digits * 10 + (uint64_t)(*last - '0');
            kept += digits != 0;
        } else {
            dropped++;
            inexact |= *last != '0';
        }
    }
    if (last - first == (point != NULL)) return NULL;
    const char *end = parse_exponent(last, &exponent);
    if (point) exponent -= last - point - 1;

    /* Dropped digits do not matter if the number rounds alike whatever they are. */
    double above;
    if (round_decimal(negative, digits, exponent + dropped, value) &&
        round_decimal(negative, digits + inexact, exponent + dropped, &above) && *value == above)
        return end;
    *value = (negative ? -1 : 1) * round_slowly(first, last, exponent);
    return end;
}
