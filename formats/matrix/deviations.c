#include "matrix/deviations.h"

#include "common/log.h"

#include <inttypes.h>
#include <stdio.h>

static const char descriptions[DEVIATION_COUNT][96] = {
    [MARKED_OR_WIDE_TEXT] = "a byte-order mark, UTF-16 or UTF-32",
    [BARE_CARRIAGE_RETURNS] = "lines end in a carriage return alone",
    [ODD_BANNER] = "the file does not begin with exactly %%MatrixMarket",
    [ODD_BANNER_WORD] = "the banner has words that the specification does not allow",
    [NO_BANNER] = "no banner",
    [LONG_SIZE_LINE] = "more than three numbers on the size line",
    [COMMENT_AMONG_ENTRIES] = "a comment among the entries",
    [ODD_SEPARATOR] = "separators other than blanks",
    [PARENTHESES] = "complex values in parentheses",
    [REPEAT_COUNT] = "a Fortran repeat count, r*value",
    [FORTRAN_EXPONENT] = "a Fortran exponent with D or Q",
    [UPPER_TRIANGLE] = "entries above the diagonal, which were mirrored",
    [NO_ENTRY_COUNT] = "no count of entries, so missing lines would go unnoticed",
    [EXPONENT_WITHOUT_LETTER] = "a number such as 1.0-100, taken as Fortran's 1.0e-100",
    [SEVERAL_VALUES_ON_A_LINE] = "several values on a line, taken to run down the columns",
    [UNDECLARED_COMPLEX] = "two numbers for each entry, taken as its real and imaginary parts",
    [UNDECLARED_TRIANGLE] = "one triangle and no stated symmetry, taken as half a Hermitian matrix",
    [ZERO_BASED] = "index 0 occurs, so all indices were taken to count from 0",
    [REPEATED_ENTRIES] = "repeated entries, which were summed",
    [BOTH_TRIANGLES] =
        "a symmetry is declared but both triangles are stored; each pair counts once",
    [NO_VALUES] = "a pattern without values; every entry was taken as 1",
    [MORE_OBJECTS] = "more data follow the matrix, and were not read",
    [SINGLE_PRECISION] =
        "the values were taken to be in single precision, from the size of the file",
    [OPEN_LAST_LINE] = "no newline at the end, so the last number may have been cut short",
};

void hpc_io_merge_deviations(struct deviations *found, const struct deviations *part,
                             int64_t lines_before)
{
    for (int kind = 0; part->seen >> kind; kind++)
        if (has_deviation(part, kind))
            note_deviation(found, kind, lines_before + part->first_line[kind]);
}

void hpc_io_report_deviations(const struct deviations *found, const char *path, hpc_io_log *log,
                              char list[DEVIATION_LIST_BYTES])
{
    char *end = list;
    *end = '\0';
    for (int kind = 0; kind < DEVIATION_COUNT; kind++) {
        if (!has_deviation(found, kind)) continue;
        if (end > list) *end++ = '\n';
        const char *item = end;
        if (found->first_line[kind])
            end += sprintf(end, "line %" PRId64 ": ", found->first_line[kind]);
        end += sprintf(end, "%s", descriptions[kind]);
        if (kind >= FIRST_INFERRED) hpc_io_warn(log, "%s: %s", path, item);
    }
}
