/* Failure, memory and clocks. This is a program, not a library: it stops when it cannot go on. */
#ifndef PUFE_SUPPORT_H
#define PUFE_SUPPORT_H

#include <stddef.h>

/* Prints the message and exits with the status that hybridpc has for this hpc_status. */
_Noreturn void fail(int status, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Neither returns NULL. allocate zeroes its block. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* A new string, made as by printf. */
char *formatted(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

double wall_seconds(void);
double cpu_seconds(void);

#endif
