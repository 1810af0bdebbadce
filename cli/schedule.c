#include "schedule.h"

#include <math.h>

/* The share of a solve that threads do not shorten: all of it up to SERIAL_ORDER, then less and
 * less, down to these. */
static const double SERIAL_SHARE = 0.15, DENSE_SERIAL_SHARE = 0.4;
enum { SERIAL_ORDER = 400 };

/* Side by side, solves compete for the cache, and one's reading takes a core from the others. */
static const double CROWDING = 1.2;

/* A real k-point, against a complex one. */
static const double CHEAP_COST = 0.4;

/* A nested team starts its threads anew for every loop, which only long loops repay. */
enum { NESTED_ORDER = 5000 };

int threads_per_worker(const struct shape_of_work *work, int threads, int workers)
{
    if (workers == 1) return threads;
    /* Inside a parallel region the BLAS keeps to one thread. */
    return work->dense || work->n < NESTED_ORDER ? 1 : threads / workers;
}

/* In units of one k-point on one thread. */
static double predicted_time(const struct shape_of_work *work, int threads, int workers)
{
    int costly = work->kpoints - work->first_is_cheap;
    double rounds = ceil((double)costly / workers);
    if (work->first_is_cheap && costly % workers == 0) rounds += CHEAP_COST;

    double serial = fmax(SERIAL_ORDER / fmax(work->n, SERIAL_ORDER),
                         work->dense ? DENSE_SERIAL_SHARE : SERIAL_SHARE);
    double round = serial + (1 - serial) / threads_per_worker(work, threads, workers);
    return rounds * round * (workers > 1 ? CROWDING : 1);
}

int fastest_workers(const struct shape_of_work *work, int threads, int most)
{
    int best = 1;
    for (int workers = 2; workers <= most && workers <= threads && workers <= work->kpoints;
         workers++)
        if (predicted_time(work, threads, workers) < predicted_time(work, threads, best))
            best = workers;
    return best;
}
