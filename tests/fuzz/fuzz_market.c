/* Matrix Market and FEAST text, with their encodings, compression and numbers. */
#include "common/number.h"
#include "read_matrix.h"

#include <stdlib.h>
#include <string.h>

/* Every number in the text must round as strtod rounds it. */
static void compare_numbers(const char *text)
{
    while (*text) {
        double value;
        char *expected_end;
        const char *end = hpc_io_parse_number(text, &value);
        if (end && strtod(text, &expected_end) != value && expected_end == end) abort();
        text = end ? end : text + 1;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    if (text) compare_numbers(text);
    free(text);
    read_in_both_roles(data, size);
    return 0;
}
