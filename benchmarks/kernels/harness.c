#include "harness.h"

#include <omp.h>
#include <stdlib.h>

enum { FEWEST_RUNS = 3, MOST_RUNS = 101 };
static const double ENOUGH_SECONDS = 0.2;

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static double time_once(action *timed, action *prepare, void *context)
{
    if (prepare) prepare(context);
    const double began = omp_get_wtime();
    timed(context);
    return omp_get_wtime() - began;
}

double median_seconds(action *timed, action *prepare, void *context)
{
    double seconds[MOST_RUNS], total = 0;
    int runs = 0;
    time_once(timed, prepare, context);
    while (runs < FEWEST_RUNS || (runs < MOST_RUNS && total < ENOUGH_SECONDS))
        total += seconds[runs++] = time_once(timed, prepare, context);
    qsort(seconds, runs, sizeof *seconds, ascending);
    return (seconds[(runs - 1) / 2] + seconds[runs / 2]) / 2;
}
