#include "matrix/reading.h"

#include <stdarg.h>
#include <stdio.h>

hpc_status hpc_io_refuse(const struct reading *r, int64_t line, const char *format, ...)
{
    char place[32] = "", cause[512];
    if (line) snprintf(place, sizeof place, "line %" PRId64 ": ", line);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    /* A cause may quote the file, whose bytes must not steer a terminal. */
    for (char *c = cause; *c; c++)
        if (*c < ' ' || *c > '~') *c = '?';
    return hpc_io_fail(r->input.log, HPC_BAD_INPUT, "%s: %s%s", r->input.path, place, cause);
}

hpc_status hpc_io_set_size(struct reading *r, int64_t line, int64_t rows, int64_t columns)
{
    struct contents *c = r->contents;
    if (rows < 0 || columns < 0 || rows > MAX_ORDER || columns > MAX_ORDER)
        return hpc_io_refuse(r, line,
                             "the size %" PRId64 " by %" PRId64
                             " is outside the limits of 0 and %" PRId64 " rows or columns",
                             rows, columns, MAX_ORDER);
    bool mirrored = c->symmetry != GENERAL && c->symmetry != UNSTATED;
    if (rows != columns && (mirrored || r->role == HPC_IO_HERMITIAN))
        return hpc_io_refuse(
            r, line, "a %s matrix must be square, but the size is %" PRId64 " by %" PRId64,
            mirrored ? hpc_io_symmetry_name(c->symmetry) : "Hermitian", rows, columns);
    c->rows = rows;
    c->columns = columns;
    return HPC_OK;
}

int hpc_io_threads_worth_using(const struct reading *r)
{
    enum { BYTES_PER_THREAD = 1 << 19, TYPICAL_PACKING = 3 };
    int64_t bytes = r->input.file_bytes;
    if (bytes < 0) return r->threads;
    if (r->input.compression != HPC_IO_PLAIN) bytes *= TYPICAL_PACKING;
    int64_t worth = 1 + bytes / BYTES_PER_THREAD;
    return worth < r->threads ? (int)worth : r->threads;
}
