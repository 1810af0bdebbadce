#ifndef KERNELS_HARNESS_H
#define KERNELS_HARNESS_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef void action(void *context);

/* The median of at least three timed calls, after one that warms up. Each follows an untimed call
 * of `prepare`, unless that is NULL. */
double median_seconds(action *timed, action *prepare, void *context);

/* Ends the benchmark with a message, unless `holds`. */
static inline void require(bool holds, const char *message)
{
    if (holds) return;
    fprintf(stderr, "kernels: %s\n", message);
    exit(EXIT_FAILURE);
}

#endif
