/* One `hybridpc solve`: what its threads share, and how they hand in their work. */
#ifndef CLI_SOLVE_JOB_H
#define CLI_SOLVE_JOB_H

#include "../plan.h"
#include "selection.h"
#include "settings.h"

#include <stdatomic.h>

struct job {
    struct settings settings;
    hpc_io_run *run;
    hpc_io_run_info info;
    struct selection selection;
    struct plan plan;
    struct stopwatch stopwatch;
    int rank, ranks; /* rank 0 leads: it alone publishes */
    int ranks_here;  /* on this machine */

    atomic_int kpoints_taken;
    atomic_bool stopping;

    pthread_mutex_t lock; /* guards what follows, and standard output */
    hpc_io_results *results;
    double next_publication;
    int64_t steps_done, steps_resumed;
    int64_t peak_memory_elsewhere; /* of the other ranks */
    hpc_status failure;            /* the first one, with its message */
    hpc_io_log failure_log;
};

/* Saving what is done waits until it has earned this many times its own cost. That keeps it to
 * about one per cent of a run, however quick the steps and however many. */
enum { WORK_PER_SAVE = 100 };

/* The next k-point that nobody has taken, or 0. */
int job_take_kpoint(struct job *job);

/* Keeps a finished step and shows its row. */
hpc_status job_add_step(struct job *job, const hpc_io_step *step, hpc_io_log *log);

/* Takes over the steps of k-point k from the rank that solves it. */
hpc_status job_reload_kpoint(struct job *job, int k, hpc_io_log *log);

/* Tells every worker to stop. The first failure is the one that is reported. */
void job_fail(struct job *job, hpc_status status, const char *message);

/* Writes stats.json and eigenvalues.csv now. The caller holds the lock, or is alone. */
hpc_status job_publish(struct job *job, hpc_io_log *log);

#endif
