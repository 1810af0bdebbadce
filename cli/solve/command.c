/* hybridpc solve: reads the run, opens the folder, shares out the k-points, and publishes. */
#include "../arguments.h"
#include "../commands.h"
#include "../memory.h"
#include "../terminal.h"
#include "display.h"
#include "folder.h"
#include "interrupt.h"
#include "sequence.h"
#include "team.h"

#include <omp.h>
#include <signal.h>
#include <stdlib.h>

static hpc_status prepare(struct job *job, int argc, char **argv, hpc_io_log *log)
{
    const struct settings *s = &job->settings;
    hpc_status status = parse_settings(argc, argv, job->ranks_here, &job->settings, log);
    if (status != HPC_OK) return status;
    omp_set_num_threads(s->options.threads); /* the BLAS follows this */
    if (s->memory)
        return_freed_memory_at_once();
    else
        keep_small_freed_blocks();
    job->plan = (struct plan){.workers = 1, .threads = s->options.threads};

    double began = now();
    status = s->manifest ? read_run(s->manifest, &job->run, log)
                         : hpc_io_run_of_files(s->H, s->S, s->F, s->G, s->options.eigenpairs,
                                               &job->run, log);
    stopwatch_lap(&job->stopwatch, READING, began);
    if (status == HPC_BAD_INPUT && s->manifest && !names_a_run(s->manifest)) {
        hpc_io_log cause = *log;
        return fail(log, status, "%s; a matrix goes after --H", cause.error);
    }
    if (status != HPC_OK) return status;
    job->info.size = sizeof job->info;
    hpc_io_describe_run(job->run, &job->info);
    return parse_selection(s->kpoints, s->steps, &job->info, &job->selection, log);
}

static hpc_status plan_job(struct job *job, struct feeder *feeder, hpc_io_log *log)
{
    const struct selection *selection = &job->selection;
    int64_t share_of_machine = memory_allowed() / job->ranks_here;
    struct workload workload = {.options = &job->settings.options,
                                .kpoints = (selection->count + job->ranks - 1) / job->ranks,
                                .first_k = selection->kpoints[0],
                                .last_k = selection->kpoints[selection->count - 1],
                                .first_step = selection->first_step,
                                .budget =
                                    job->settings.memory ? job->settings.memory : share_of_machine,
                                .estimate = job->settings.memory > 0};
    return make_plan(&workload, feeder, &job->plan, log);
}

/* A worker takes k-points as it falls free, whether its rivals are threads or ranks. */
static void work(struct job *job, struct feeder *feeder)
{
    struct worker worker = {.feeder = feeder};
    hpc_io_log log = terminal_log();
    for (int k = team_next_kpoint(job, 0); k != 0; k = team_next_kpoint(job, k)) {
        hpc_status status = solve_sequence(job, &worker, k, &log);
        if (status != HPC_OK && status != HPC_CANCELLED) job_fail(job, status, log.error);
    }
    feeder_free(feeder);
}

static void solve_kpoints(struct job *job, struct feeder *feeder)
{
    if (job->plan.workers == 1) {
        work(job, feeder);
        return;
    }
    feeder_free(feeder);
    omp_set_max_active_levels(job->plan.threads > 1 ? 2 : 1);
    /* OpenMP's threads and not our own, because inside them the BLAS starts no others. */
#pragma omp parallel num_threads(job->plan.workers)
    {
        omp_set_num_threads(job->plan.threads);
        struct feeder own = {job->run, &job->stopwatch, .threads = job->plan.threads};
        work(job, &own);
    }
}

/* Publishes whatever the outcome, and judges it. */
static hpc_status finish(struct job *job, hpc_io_log *log)
{
    hpc_status status = job_publish(job, log);
    if (job->failure != HPC_OK) {
        if (status != HPC_OK && job->failure != HPC_CANNOT_WRITE) warn("%s", log->error);
        return fail(log, job->failure, "%s", job->failure_log.error);
    }
    if (status != HPC_OK) return status;

    hpc_io_totals totals = {.size = sizeof totals};
    hpc_io_results_totals(job->results, &totals);
    long long planned = selected_steps(&job->selection);
    if (totals.steps < planned)
        return fail(log, HPC_CANNOT_WRITE,
                    "%s: only %lld of %lld steps arrived; every rank must see this same folder",
                    job->settings.out, (long long)totals.steps, planned);
    display_summary(job);
    if (totals.unconverged_steps == 0) return HPC_OK;
    return fail(log, HPC_NOT_CONVERGED,
                "%lld of %lld steps did not converge; %s has their best pairs",
                (long long)totals.unconverged_steps, planned, job->settings.out);
}

static hpc_status run_job(struct job *job, struct feeder *feeder, hpc_io_log *log)
{
    hpc_status status = open_folder(job, feeder, log);
    if (status != HPC_OK) return status;

    status = team_agree(plan_job(job, feeder, log), log);
    if (status == HPC_OK) {
        display_heading(job);
        publish_on_interrupt(job);
        team_begin(job);
        solve_kpoints(job, feeder);
        team_end(job);
        publish_on_interrupt(NULL);
    } else {
        job_fail(job, status, log->error);
    }
    return team_agree(job->rank == 0 ? finish(job, log) : HPC_OK, log);
}

int solve_command(int argc, char **argv)
{
    if (wants_help(argc, argv)) {
        fputs(solve_help, stdout);
        return 0;
    }
    signal(SIGPIPE, SIG_IGN); /* the results matter more than the reader of the rows */
    watch_for_interrupts();

    struct job job = {.lock = PTHREAD_MUTEX_INITIALIZER};
    team_join(&job.rank, &job.ranks);
    job.ranks_here = team_ranks_on_this_machine();
    stopwatch_start(&job.stopwatch);
    hpc_io_log log = job.rank == 0 ? terminal_log() : (hpc_io_log){0};
    hpc_status status = team_agree(prepare(&job, argc, argv, &log), &log);
    if (status == HPC_OK) {
        struct feeder feeder = {job.run, &job.stopwatch, .threads = job.settings.options.threads};
        status = run_job(&job, &feeder, &log);
        feeder_free(&feeder);
    }
    int result = job.rank == 0 ? conclude(status, &log) : exit_status(status);

    hpc_io_results_close(job.results);
    hpc_io_run_destroy(job.run);
    free(job.selection.kpoints);
    stopwatch_free(&job.stopwatch);
    team_leave();
    return result;
}
