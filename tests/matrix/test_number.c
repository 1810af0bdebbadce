/* Parsing and printing against the C library, which rounds correctly. */
#include "common/decimal.h"
#include "common/number.h"
#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void expect_as_strtod(const char *text)
{
    char *end;
    double expected = strtod(text, &end), found = NAN;
    assert_ptr_equal(hpc_io_parse_number(text, &found), end);
    if (!same_bits(found, expected)) fail_msg("%s gave %a, not %a", text, found, expected);
}

static void test_hard_cases_round_correctly(void **state)
{
    (void)state;
    static const char *const cases[] = {"0",
                                        "-0.0",
                                        "12.",
                                        ".30",
                                        "+1.0e+000",
                                        "1e",
                                        "1e+",
                                        "1e23",
                                        "9007199254740993",
                                        "9007199254740995",
                                        "9007199254740993.0000000000000000001",
                                        "4.9e-324",
                                        "2.47e-324",
                                        "2.48e-324",
                                        "2.2250738585072011e-308",
                                        "1.7976931348623158e308",
                                        "1.7976931348623159e308",
                                        "1e-99999999999999999999",
                                        "1e99999999999999999999",
                                        "0e999",
                                        "18446744073709551616",
                                        "0.000000000000000000000000012345678901234567890",
                                        "9999999999999999999.9"};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) expect_as_strtod(cases[i]);
    double value;
    assert_null(hpc_io_parse_number(".", &value));
    assert_null(hpc_io_parse_number("-e5", &value));
    assert_null(hpc_io_parse_number("nan", &value));
    assert_non_null(hpc_io_parse_number("0.1D-02", &value));
    assert_true(value == 0.001);
}

static void test_random_numbers_and_ties_round_correctly(void **state)
{
    (void)state;
    uint64_t seed = 1;
    char text[1000];
    for (int i = 0; i < 100000; i++) {
        double value = random_double(&seed);
        snprintf(text, sizeof text, "%.*e", i % 22, value);
        expect_as_strtod(text);
        long double tie = ((long double)value + nextafter(value, 0)) / 2;
        snprintf(text, sizeof text, "%.*Le", i % 100 ? 17 + i % 8 : 900, tie);
        expect_as_strtod(text);
        if (i % 100) continue;
        strchr(text, 'e')[-1] = '1';
        expect_as_strtod(text);
    }
}

/* Each entry is ten times the one before, to within what rounding down loses. */
static void test_table_of_powers(void **state)
{
    (void)state;
    const struct wide *one = &hpc_io_powers_of_ten[-SMALLEST_POWER];
    assert_true(one->high == UINT64_C(1) << 63 && one->low == 0);
    for (int k = SMALLEST_POWER; k < LARGEST_POWER; k++) {
        int shift = binary_exponent_of_power(k + 1) - binary_exponent_of_power(k);
        struct wide next = multiply_by_power(UINT64_C(10) << 60, one + k), stored = one[k + 1];
        if (shift == 3)
            stored = (struct wide){stored.high >> 1, stored.high << 63 | stored.low >> 1};
        assert_true(stored.low - next.low <= 1);
        assert_true(next.high + (stored.low < next.low) == stored.high);
    }
}

static void test_printing_reads_back_exactly(void **state)
{
    (void)state;
    uint64_t seed = 2;
    char text[HPC_IO_NUMBER_BYTES];
    for (int i = 0; i < 100000; i++) {
        double value = i < 632 ? pow(10, i - 323) : random_double(&seed);
        char *end = hpc_io_print_scientific(text, value);
        assert_int_equal(end - text, snprintf(NULL, 0, "%.16e", value));
        assert_true(same_bits(strtod(text, NULL), value));
        assert_int_equal(*hpc_io_print_number(text, value), '\0');
        assert_true(same_bits(strtod(text, NULL), value));
    }
}

static void test_short_forms(void **state)
{
    (void)state;
    static const char *const forms[] = {"0",
                                        "-0",
                                        "0.1",
                                        "22",
                                        "1e-08",
                                        "0.0001",
                                        "-1234.5",
                                        "1e+23",
                                        "0.30000000000000004",
                                        "100000",
                                        "1.7976931348623157e+308",
                                        "nan",
                                        "-inf"};
    char text[HPC_IO_NUMBER_BYTES];
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        hpc_io_print_number(text, strtod(forms[i], NULL));
        assert_string_equal(text, forms[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_hard_cases_round_correctly),
        cmocka_unit_test(test_random_numbers_and_ties_round_correctly),
        cmocka_unit_test(test_table_of_powers),
        cmocka_unit_test(test_printing_reads_back_exactly),
        cmocka_unit_test(test_short_forms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
