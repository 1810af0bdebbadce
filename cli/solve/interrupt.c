/* A thread waits for the signals, in place of a handler. It may then write files, it need not wait
 * for a factorization to end, and METIS, which sets a SIGTERM handler of its own, sees nothing. */
#include "interrupt.h"

#include "../terminal.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

static sigset_t watched;
static pthread_mutex_t job_lock = PTHREAD_MUTEX_INITIALIZER;
static struct job *watched_job;

/* Keeps the job's lock, so that no step is added to what was published. */
static void publish_last_words(struct job *job, int number)
{
    hpc_io_log log = {0};
    fail(&log, HPC_CANCELLED, "stopped by a signal (%s); --resume goes on from the finished steps",
         strsignal(number));
    pthread_mutex_lock(&job->lock);
    if (job->failure == HPC_OK) {
        job->failure = HPC_CANCELLED;
        job->failure_log = log;
    }
    job_publish(job, &log);
    if (job->rank == 0) conclude(HPC_CANCELLED, &log);
}

static void *await_signal(void *unused)
{
    int number = 0;
    if (sigwait(&watched, &number) != 0) return unused;
    pthread_mutex_lock(&job_lock);
    if (watched_job) publish_last_words(watched_job, number);
    signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &watched, NULL);
    raise(number);
    _exit(128 + number); /* the first process of a container outlives its own signals */
}

void watch_for_interrupts(void)
{
    const int numbers[] = {SIGTERM, SIGINT, SIGHUP};
    sigemptyset(&watched);
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        struct sigaction action; /* what nohup ignores stays ignored */
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&watched, numbers[i]);
    }
    pthread_t watcher;
    pthread_sigmask(SIG_BLOCK, &watched, NULL);
    if (pthread_create(&watcher, NULL, await_signal, NULL) == 0)
        pthread_detach(watcher);
    else
        pthread_sigmask(SIG_UNBLOCK, &watched, NULL);
}

void publish_on_interrupt(struct job *job)
{
    pthread_mutex_lock(&job_lock);
    watched_job = job;
    pthread_mutex_unlock(&job_lock);
}
