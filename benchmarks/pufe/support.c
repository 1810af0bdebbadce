#include "support.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "hybridpc.h"

void fail(int status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("pufe: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    fflush(NULL);
    /* Not exit: other threads may be inside BLAS, whose exit handler frees their buffers. */
    _Exit(status == HPC_CANNOT_WRITE ? HPC_NO_MEMORY : status);
}

static void *checked(void *block, size_t count, size_t size)
{
    if (!block) fail(HPC_NO_MEMORY, "no memory for %.3g bytes", (double)count * (double)size);
    return block;
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size), count, size);
}

void *reallocate(void *block, size_t count, size_t size)
{
    return checked(realloc(block, (count ? count : 1) * size), count, size);
}

char *formatted(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = allocate(size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

static double read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double wall_seconds(void) { return read_clock(CLOCK_MONOTONIC); }
double cpu_seconds(void) { return read_clock(CLOCK_PROCESS_CPUTIME_ID); }
