#include "plan.h"

#include "memory.h"
#include "options.h"
#include "terminal.h"

enum {
    SMALL_ORDER = 1500,      /* below this, threads gain little inside one solve */
    MANY_PER_THREAD = 4,     /* with this many k-points each, threads seldom wait for the last */
    DENSE_COPIES = 16,       /* no method holds more than this many complex n by n arrays */
    PROGRAM_BYTES = 16 << 20 /* code, libraries, stacks, and the buffers of the BLAS */
};

/* The memory for one k-point. */
struct need {
    int64_t solver, files;
};

static int workers_for_speed(const struct workload *w, int n)
{
    int threads = w->options->threads;
    bool dense = w->options->method == HPC_METHOD_DENSE;
    if (n < SMALL_ORDER) return w->kpoints < threads ? w->kpoints : threads;
    return w->kpoints >= (dense ? 1 : MANY_PER_THREAD) * threads ? threads : 1;
}

static hpc_status raise_need(const struct workload *w, struct feeder *feeder, int k,
                             int64_t memory_limit, struct need *need, hpc_io_log *log)
{
    hpc_options options = problem_options(w->options, feeder->run, k, w->first_step);
    options.memory_limit = memory_limit;
    hpc_status status = feeder_restart(feeder, &options, log);
    if (status == HPC_OK) status = feeder_load(feeder, k, w->first_step, log);
    if (status != HPC_OK) return status;

    int64_t solver = 0, files = feeder_bytes(feeder);
    double began = now();
    status = hpc_estimate_memory(feeder->solver, feeder->H.matrix, &solver);
    if (solver > need->solver) need->solver = solver;
    if (files > need->files) need->files = files;
    return feeder_after_call(feeder, status, began, log);
}

/* The first k-point is often the only real one, so the last is asked too. */
static hpc_status find_need(const struct workload *w, struct feeder *feeder, int64_t memory_limit,
                            struct need *need, hpc_io_log *log)
{
    *need = (struct need){0};
    hpc_status status = raise_need(w, feeder, w->first_k, memory_limit, need, log);
    if (status == HPC_OK && w->last_k != w->first_k)
        status = raise_need(w, feeder, w->last_k, memory_limit, need, log);
    return status;
}

static hpc_status fit_budget(const struct workload *w, struct feeder *feeder, struct plan *plan,
                             hpc_io_log *log)
{
    struct need need;
    hpc_status status = find_need(w, feeder, 0, &need, log);
    if (status != HPC_OK) return status;
    int64_t room = w->budget - PROGRAM_BYTES, fitting = room / (need.solver + need.files + 1);
    if (fitting < plan->workers) plan->workers = fitting > 1 ? (int)fitting : 1;
    plan->memory_limit = room / plan->workers - need.files;

    /* Under a limit that it cannot meet, a solver estimates the least that it can do with. */
    if (fitting < 1)
        status = find_need(w, feeder, plan->memory_limit > 0 ? plan->memory_limit : 1, &need, log);
    plan->peak_bytes = PROGRAM_BYTES + plan->workers * (need.solver + need.files);
    if (status != HPC_OK || plan->peak_bytes <= w->budget) return status;
    return fail(log, HPC_NO_MEMORY, "this run needs at least %s of memory, but may take only %s",
                size_text(plan->peak_bytes).text, size_text(w->budget).text);
}

hpc_status make_plan(const struct workload *w, struct feeder *feeder, struct plan *plan,
                     hpc_io_log *log)
{
    int n = 0;
    hpc_status status = HPC_OK;
    if (w->options->threads > 1 && w->kpoints > 1)
        status = feeder_peek_order(feeder, w->first_k, w->first_step, &n, log);
    if (status != HPC_OK) return status;
    *plan = (struct plan){.workers = workers_for_speed(w, n)};
    plan->memory_limit = w->budget / plan->workers;

    /* An estimate costs an ordering. A lone solver refuses by itself what the machine lacks. */
    bool may_not_fit = DENSE_COPIES * 16.0 * n * n > (double)plan->memory_limit;
    if (w->estimate || (plan->workers > 1 && may_not_fit))
        status = fit_budget(w, feeder, plan, log);
    plan->threads = plan->workers > 1 ? 1 : w->options->threads;
    return status;
}
