/* Text as editors save it: with or without a byte-order mark, in UTF-8, UTF-16 or UTF-32. */
#ifndef FORMATS_TEXT_H
#define FORMATS_TEXT_H

#include "common/input.h"

/* Before any read: makes the input yield UTF-8 without a mark. Wide text is converted whole, and
 * refused beyond `limit` bytes. *encoding says what it was; NULL for unmarked bytes. */
hpc_status hpc_io_decode_text(struct hpc_io_input *input, size_t limit, const char **encoding);

/* A whole file, unpacked and decoded, with a NUL after its *length bytes; the caller frees *text.
 * Line ends stay as they are. A file of more than `limit` bytes is refused. */
hpc_status hpc_io_load_text(const char *path, size_t limit, char **text, size_t *length,
                            hpc_io_log *log);

#endif
