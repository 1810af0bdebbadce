#include "support.h"

#include <math.h>
#include <string.h>

bool same_bits(double a, double b) { return a == b && !signbit(a) == !signbit(b); }

uint64_t random_bits(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return *seed ^ *seed >> 32;
}

double random_double(uint64_t *seed)
{
    double value = NAN;
    while (!isfinite(value)) {
        uint64_t bits = random_bits(seed);
        memcpy(&value, &bits, sizeof value);
    }
    return value;
}
