/* How many k-points to solve at once, by a model of the time that each choice would take. */
#ifndef CLI_SCHEDULE_H
#define CLI_SCHEDULE_H

#include <stdbool.h>

struct shape_of_work {
    int kpoints, n;
    bool dense;
    bool first_is_cheap; /* a real Gamma point before complex ones */
};

/* From 1 to `most`. */
int fastest_workers(const struct shape_of_work *work, int threads, int most);

/* The threads inside each of their solves. */
int threads_per_worker(const struct shape_of_work *work, int threads, int workers);

#endif
