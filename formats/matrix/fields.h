/* The numbers on one line, in any of the forms that Fortran, C++ and editors give them. */
#ifndef FORMATS_FIELDS_H
#define FORMATS_FIELDS_H

#include "matrix/deviations.h"

enum { PROBLEM_BYTES = 200 };

/* Set the first three, and leave the rest zero. */
struct fields {
    const char *next; /* within a line that ends in a newline */
    int64_t line;
    struct deviations *deviations;

    double value;    /* the latest number */
    double other;    /* after r*value or r*(re,im), the number that comes next ... */
    int64_t repeats; /* ... and how many are still to come */
    int enclosed;    /* numbers since the latest opening parenthesis */
    bool started, in_parentheses, saw_parentheses, saw_comment;
    bool saw_point, saw_tight_comma, saw_other_gap; /* together these tell a decimal comma */
    char problem[PROBLEM_BYTES];                    /* "" unless the line is malformed */
};

/* False at the end of the line, or with `problem` set. Every value is finite. */
bool hpc_io_next_field(struct fields *fields);

/* Stores the first `capacity` numbers that are left and returns how many there are, but stops
 * counting at 1000. */
int hpc_io_all_fields(struct fields *fields, double *numbers, int capacity);

/* Past blanks and whatever else may separate numbers. */
const char *hpc_io_skip_separators(const char *text);

static inline bool starts_comment(char c) { return c == '%' || c == '#' || c == '!'; }

#endif
