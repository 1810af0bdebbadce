/* The ways in which a file that can be read departs from its format's specification. */
#ifndef FORMATS_DEVIATIONS_H
#define FORMATS_DEVIATIONS_H

#include "hybridpc_io/log.h"

#include <stdbool.h>

enum deviation {
    /* These have one meaning. */
    MARKED_OR_WIDE_TEXT,
    BARE_CARRIAGE_RETURNS,
    ODD_BANNER,
    ODD_BANNER_WORD,
    NO_BANNER,
    LONG_SIZE_LINE,
    COMMENT_AMONG_ENTRIES,
    ODD_SEPARATOR,
    PARENTHESES,
    REPEAT_COUNT,
    FORTRAN_EXPONENT,
    UPPER_TRIANGLE,
    /* The meaning of these is inferred, so they get a warning. */
    FIRST_INFERRED,
    NO_ENTRY_COUNT = FIRST_INFERRED,
    EXPONENT_WITHOUT_LETTER,
    SEVERAL_VALUES_ON_A_LINE,
    UNDECLARED_COMPLEX,
    UNDECLARED_TRIANGLE,
    ZERO_BASED,
    REPEATED_ENTRIES,
    BOTH_TRIANGLES,
    NO_VALUES,
    MORE_OBJECTS,
    SINGLE_PRECISION,
    OPEN_LAST_LINE,
    DEVIATION_COUNT
};

/* Start from zeros. */
struct deviations {
    uint32_t seen;
    int64_t first_line[DEVIATION_COUNT]; /* 0 where no line applies */
};

enum { DEVIATION_LIST_BYTES = 128 * DEVIATION_COUNT };

static inline bool has_deviation(const struct deviations *found, enum deviation kind)
{
    return found->seen >> kind & 1;
}

static inline void note_deviation(struct deviations *found, enum deviation kind, int64_t line)
{
    if (!has_deviation(found, kind)) found->first_line[kind] = line;
    found->seen |= UINT32_C(1) << kind;
}

/* Adds those of a part of the file that has `lines_before` it. */
void hpc_io_merge_deviations(struct deviations *found, const struct deviations *part,
                             int64_t lines_before);

/* Lists them all, one to a line, and warns of those that were inferred. */
void hpc_io_report_deviations(const struct deviations *found, const char *path, hpc_io_log *log,
                              char list[DEVIATION_LIST_BYTES]);

#endif
