#ifndef TESTS_PUFE_CLOSE_H
#define TESTS_PUFE_CLOSE_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

static inline void assert_close(double found, double expected, double within)
{
    if (!(fabs(found - expected) <= within))
        fail_msg("%.15g is not within %g of %.15g", found, within, expected);
}

#endif
