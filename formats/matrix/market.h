/* The parts of reading Matrix Market text, and the text of FEAST and CHOLMOD that has no banner. */
#ifndef FORMATS_MARKET_H
#define FORMATS_MARKET_H

#include "matrix/batch.h"
#include "matrix/lines.h"

/* Reads every line after the header into the contents. */
hpc_status hpc_io_read_entries(struct lines *lines, const struct entry_form *form);

/* For a file that ends without a newline: was its last number cut short? */
hpc_status hpc_io_check_last_line(struct lines *lines, const struct entry_form *form);

void hpc_io_release_text_buffers(struct text_buffers *buffers);

#endif
