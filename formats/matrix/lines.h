/* A text file as a stream of whole lines: one by one for its header, then in blocks. */
#ifndef FORMATS_LINES_H
#define FORMATS_LINES_H

#include "matrix/reading.h"

enum {
    BLOCK_BYTES = 1 << 18, /* also the limit on a line, with its newline */
    BLOCK_PADDING = 32,    /* so that a parser may load whole words up to the last newline */
    TAIL_BYTES = 1024
};

struct lines {
    struct reading *reading;
    char *held; /* text that was read and not yet handed out */
    size_t start, end;
    int64_t count; /* of the lines before it, as far as they have been counted */
    bool bare_carriage_returns;
    bool at_end;
    bool last_line_open;       /* the file lacked its last newline, and was given one */
    char tail[TAIL_BYTES + 1]; /* the last bytes of the file so far, then a NUL */
    size_t tail_length;
};

hpc_status hpc_io_start_lines(struct lines *lines, struct reading *r, struct hpc_io_buffer *room);

/* *line ends in a newline and lasts until the next call; NULL at the end of the file. */
hpc_status hpc_io_take_line(struct lines *lines, const char **line);

/* Puts back the line that was just taken. */
void hpc_io_unread_line(struct lines *lines, const char *line);

/* Fills `block`, of BLOCK_BYTES + BLOCK_PADDING, and leaves the counting to the caller. *length is
 * 0 at the end. A line that is too long comes as a block that does not end in a newline. */
hpc_status hpc_io_take_block(struct lines *lines, char *block, size_t *length);

#endif
