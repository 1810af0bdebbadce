/* Structs that begin with their size, as either side was compiled. */
#ifndef FORMATS_SIZED_H
#define FORMATS_SIZED_H

#include <string.h>

/* Copies the fields that both have. `to` keeps its size and its other fields. */
static inline void copy_sized(void *to, const void *from)
{
    size_t to_size = *(const size_t *)to, from_size = *(const size_t *)from;
    size_t shared = to_size < from_size ? to_size : from_size;
    if (shared > sizeof(size_t))
        memcpy((size_t *)to + 1, (const size_t *)from + 1, shared - sizeof(size_t));
}

#endif
