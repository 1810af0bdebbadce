/* Splits wall time into solving, reading and writing, however many threads do them at once. */
#ifndef CLI_STOPWATCH_H
#define CLI_STOPWATCH_H

#include <pthread.h>
#include <stddef.h>

/* A moment belongs to the first of these that anyone is doing. */
enum activity { SOLVING, READING, WRITING, ACTIVITY_COUNT };

struct lap_edge {
    double time; /* since the stopwatch started */
    int activity;
    int change; /* 1 where a lap begins, -1 where it ends */
};

struct stopwatch {
    pthread_mutex_t lock;
    double start;
    struct lap_edge *edges;
    size_t count, capacity;
};

/* Seconds on a clock that never jumps. */
double now(void);

void stopwatch_start(struct stopwatch *stopwatch);
void stopwatch_free(struct stopwatch *stopwatch);

/* Notes that the caller has been at `activity` since the time `began`, and returns how long.
 * The stopwatch may be NULL. */
double stopwatch_lap(struct stopwatch *stopwatch, enum activity activity, double began);

/* Adds the laps of a stopwatch that started at the same moment. */
void stopwatch_merge(struct stopwatch *stopwatch, const struct lap_edge *edges, size_t count);

void stopwatch_read(struct stopwatch *stopwatch, double seconds[ACTIVITY_COUNT]);

#endif
