/* How much memory this process may take, and how much it took. */
#ifndef CLI_MEMORY_H
#define CLI_MEMORY_H

#include <stdint.h>

/* The least of the machine's memory and the limits of the process's control groups. */
int64_t memory_allowed(void);

int64_t memory_peak(void);

/* The C library keeps freed blocks for reuse. This trades that speed for a lower peak. */
void return_freed_memory_at_once(void);

/* Small solves otherwise spend a seventh of their time faulting their scratch space in again. */
void keep_small_freed_blocks(void);

/* About how much it otherwise keeps, beside so many bytes in use. */
int64_t memory_kept_for_reuse(int64_t in_use);

/* Such as "12.5 MiB"; returned by value so that it fits into a printf call. */
struct size_text {
    char text[24];
};
struct size_text size_text(int64_t bytes);

#endif
