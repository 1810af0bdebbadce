/* Memory that grows on demand and is kept from one file to the next. */
#ifndef FORMATS_BUFFER_H
#define FORMATS_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Start from zeros. */
struct hpc_io_buffer {
    void *data;
    size_t capacity; /* bytes */
};

/* Makes room for `count` items and keeps the contents. False if memory ran out. */
bool hpc_io_reserve(struct hpc_io_buffer *buffer, uint64_t count, size_t item_size);

/* The same with room to spare, for a buffer that is filled piece by piece. */
bool hpc_io_grow(struct hpc_io_buffer *buffer, uint64_t count, size_t item_size);

void hpc_io_release(struct hpc_io_buffer *buffer);

#endif
