/* A block of lines and the entries on them. Batches share nothing, so each thread parses one. */
#ifndef FORMATS_BATCH_H
#define FORMATS_BATCH_H

#include "matrix/fields.h"
#include "matrix/triplets.h"

/* What the header says of the lines that follow it. */
struct entry_form {
    int indices; /* on a line: 2, 1 for a vector, 0 for an array */
    int numbers; /* in a value: 1, 2 if complex, 0 for a pattern */
    int64_t rows, columns;
    int64_t declared;   /* entries; -1 if not stated */
    bool is_packed;     /* an array of one triangle */
    bool order_matters; /* an array that would be another matrix if it ran along the rows */
    bool has_trailer;   /* other objects follow the entries */
};

struct batch {
    struct hpc_io_buffer text;
    size_t length;
    bool ends_open; /* the file ends with this text, and lacked its last newline */
    int64_t limit;  /* an entry beyond so many is a problem */

    struct triplets entries; /* index 0 in the file is -1 here */
    int64_t lines;           /* that were parsed, one with a problem included */
    int64_t values_on_line;  /* of an array: on the latest line that had any */
    struct deviations deviations;
    char problem[PROBLEM_BYTES]; /* "" if there was none */
    bool out_of_memory;
};

void hpc_io_parse_batch(struct batch *batch, const struct entry_form *form);

/* More threads than this would only wait for their turn at the file. */
enum { MOST_BATCHES = 8 };

/* What a reader keeps from one text file to the next. Start from zeros. */
struct text_buffers {
    struct hpc_io_buffer held;
    struct batch batches[MOST_BATCHES];
};

#endif
