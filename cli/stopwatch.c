#include "stopwatch.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

void stopwatch_start(struct stopwatch *stopwatch)
{
    *stopwatch = (struct stopwatch){.start = now()};
    pthread_mutex_init(&stopwatch->lock, NULL);
}

void stopwatch_free(struct stopwatch *stopwatch)
{
    free(stopwatch->edges);
    pthread_mutex_destroy(&stopwatch->lock);
}

/* Laps that find no memory are dropped: a timing is no reason to fail a run. */
void stopwatch_merge(struct stopwatch *stopwatch, const struct lap_edge *edges, size_t count)
{
    pthread_mutex_lock(&stopwatch->lock);
    size_t needed = stopwatch->count + count;
    if (needed > stopwatch->capacity) {
        struct lap_edge *grown = realloc(stopwatch->edges, 2 * needed * sizeof *grown);
        if (grown) {
            stopwatch->edges = grown;
            stopwatch->capacity = 2 * needed;
        }
    }
    if (count > 0 && needed <= stopwatch->capacity) {
        memcpy(stopwatch->edges + stopwatch->count, edges, count * sizeof *edges);
        stopwatch->count = needed;
    }
    pthread_mutex_unlock(&stopwatch->lock);
}

double stopwatch_lap(struct stopwatch *stopwatch, enum activity activity, double began)
{
    double ended = now();
    if (stopwatch) {
        struct lap_edge lap[] = {{began - stopwatch->start, activity, 1},
                                 {ended - stopwatch->start, activity, -1}};
        stopwatch_merge(stopwatch, lap, 2);
    }
    return ended - began;
}

static int by_time(const void *left, const void *right)
{
    const struct lap_edge *a = left, *b = right;
    return (a->time > b->time) - (a->time < b->time);
}

void stopwatch_read(struct stopwatch *stopwatch, double seconds[ACTIVITY_COUNT])
{
    int open_laps[ACTIVITY_COUNT] = {0};
    memset(seconds, 0, ACTIVITY_COUNT * sizeof *seconds);
    pthread_mutex_lock(&stopwatch->lock);
    struct lap_edge *edges = stopwatch->edges;
    if (edges) qsort(edges, stopwatch->count, sizeof *edges, by_time);
    for (size_t i = 0; edges && i + 1 < stopwatch->count; i++) {
        open_laps[edges[i].activity] += edges[i].change;
        int first = 0;
        while (first < ACTIVITY_COUNT && open_laps[first] <= 0) first++;
        if (first < ACTIVITY_COUNT) seconds[first] += edges[i + 1].time - edges[i].time;
    }
    pthread_mutex_unlock(&stopwatch->lock);
}
