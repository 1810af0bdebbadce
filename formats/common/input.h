/* A file's bytes, from start to end, unpacked if they are gzip or zstd. */
#ifndef FORMATS_INPUT_H
#define FORMATS_INPUT_H

#include "common/buffer.h"
#include "common/log.h"

enum hpc_io_compression { HPC_IO_PLAIN, HPC_IO_GZIP, HPC_IO_ZSTD };

struct hpc_io_input {
    const char *path;
    hpc_io_log *log;
    int descriptor;
    enum hpc_io_compression compression;
    int64_t file_bytes;            /* -1 for a pipe */
    int64_t bytes_read;            /* from the file, before unpacking */
    struct hpc_io_buffer ahead;    /* bytes that were peeked at ... */
    size_t ahead_start, ahead_end; /* ... and those of them that are not yet read */
    struct hpc_io_unpacker *unpacker;
};

/* Close the input whether or not this succeeds. */
hpc_status hpc_io_input_open(struct hpc_io_input *input, const char *path, hpc_io_log *log);
void hpc_io_input_close(struct hpc_io_input *input);

/* *got falls short of `wanted` only at the end. */
hpc_status hpc_io_input_read(struct hpc_io_input *input, void *to, size_t wanted, size_t *got);

/* Before any read: makes `ahead` hold the first `wanted` bytes, or all that there are. */
hpc_status hpc_io_input_peek(struct hpc_io_input *input, size_t wanted);

/* No file of this size and compression yields more bytes. */
int64_t hpc_io_input_bound(const struct hpc_io_input *input);

hpc_status hpc_io_input_no_memory(const struct hpc_io_input *input);

#endif
